"""The earthquakes of a run, and its filters."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...seismology.catalog.dates import as_time
from ...seismology.catalog.from_table import ORIGINAL_MAG, event_fields
from ...seismology.catalog.observation import Selection
from ...seismology.tables.columns import PARAMETERS
from ...seismology.tables.layer import Layer
from ..job import Job
from .layers import as_text, layer


def events(job: Job, name: str = "INPUT", every_field: bool = False) -> Layer | None:
    """With the fields that the user chose. An algorithm that writes the events out again needs ``every_field``."""
    roles = {role: job.text(parameter) for role, parameter in PARAMETERS.items()} if name == "INPUT" else {}

    def needed(names: list[str], located: bool) -> set[str]:
        return event_fields(names, located, roles) | {field for field in names if field.lower() == ORIGINAL_MAG}

    found = layer(job, name, None if every_field else needed)
    return None if found is None else replace(found, roles=roles)


def selection(job: Job) -> Selection:
    return Selection(
        start=moment(job, "START"),
        end=moment(job, "END"),
        min_mag=job.optional("MIN_MAG"),
        max_depth_km=job.optional("MAX_DEPTH"),
        gaps=layer(job, "GAPS"),
    )


def moment(job: Job, name: str) -> np.datetime64 | None:
    """A time that names no zone is UTC."""
    return as_time(as_text(job.raw(name)), name) if job.given(name) else None
