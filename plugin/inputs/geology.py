"""Faults, trenches and volcanoes."""

from __future__ import annotations

from ...seismology.core.errors import InputError
from ...seismology.geo.shapes import Shapes
from ..job import Job
from .layers import open_layer

KINDS = {"FAULTS": "fault", "SUBDUCTION": "subduction", "VOLCANOES": "volcano"}


def read_geology(job: Job, at_least_one: bool = False) -> dict[str, Shapes]:
    """The layers that were given, by the name of their distance band."""
    geology = {kind: open_layer(job, name).shapes() for name, kind in KINDS.items() if job.given(name)}
    if at_least_one and not geology:
        raise InputError("There is nothing to measure to. Give at least one of FAULTS, SUBDUCTION and VOLCANOES.")
    return geology
