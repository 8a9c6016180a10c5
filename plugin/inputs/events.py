"""The earthquakes of a run, and its filters."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from ...seismology.catalog.dates import as_time
from ...seismology.catalog.from_table import OWN_FIELDS, event_fields
from ...seismology.catalog.interpret import Hints
from ...seismology.catalog.observation import Selection
from ...seismology.core.messages import Message, parameter
from ...seismology.io.importing import ImportOptions, import_catalog
from ...seismology.io.reading import imported_layer
from ...seismology.tables import headings
from ...seismology.tables.columns import PARAMETERS
from ...seismology.tables.layer import Layer
from ..job import Job
from .layers import as_text, features, layer
from .table_files import table_file


def events(job: Job, name: str = "INPUT", every_field: bool = False) -> Layer | None:
    """With the fields that the user chose. An algorithm that writes the events out again needs ``every_field``."""
    roles = {role: job.text(parameter) for role, parameter in PARAMETERS.items()} if name == "INPUT" else {}

    def needed(names: list[str], located: bool) -> set[str]:
        return event_fields(names, located, roles) | {field for field in names if field.lower() in OWN_FIELDS}

    if not job.given(name):
        return None
    job.progress.stage(Message("Reading the catalogue"))
    path = table_file(job, name)
    if path is not None and _is_misread(job, name):
        imported = import_catalog(path, ImportOptions(Hints(roles)), job.progress.part(0, 0))
        return replace(imported_layer(imported, path), given_as=parameter(name).template)
    return replace(features(job, name, None if every_field else needed), roles=roles)


def catalogs(job: Job, name: str) -> list[Layer | None]:
    """Each layer or file of a list, in its order."""
    found = []
    for item in job.items(name):
        single = copy(job)
        single.parameters = {**job.parameters, name: item}
        found.append(events(single, name, every_field=True))
    return found


def _is_misread(job: Job, name: str) -> bool:
    """Whether OGR cannot open a file of events, or has not found its header."""
    opened = job.layer_behind(name)
    return opened is None or not headings.roles_of(*opened.fields().names()) & {"lat", "lon", "latlon"}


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
    return as_time(as_text(job.raw(name)), parameter(name).template) if job.given(name) else None
