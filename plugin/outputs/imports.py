"""The outputs that importing and downloading share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..job import Job
from .vectors import vector

if TYPE_CHECKING:
    from ...seismology.io.imported import Imported


def events_and_rejected(job: Job, imported: Imported) -> None:
    """Write OUTPUT and REJECTED, and count the rows of each."""
    vector(job, "OUTPUT", imported)
    if job.given("REJECTED"):
        vector(job, "REJECTED", imported.rejected_layer())
    job.set_figures(EVENTS=len(imported.catalog), REJECTED_ROWS=len(imported.rejected))
