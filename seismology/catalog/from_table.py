"""A layer or frame of earthquakes as a catalogue, whether or not it was imported."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.effects import CountedWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..geo.earth import wrap_longitude
from ..tables import headings
from ..tables.layer import Layer, as_layer
from ..tables.reasons import tally
from ..tables.table import Table
from ..tables.time_search import imported_time
from .damage import check_survivors, check_unplaced
from .events import Catalog, Origin
from .interpret import Hints, interpret
from .provenance import CATALOG, LISTED_IN
from .strays import Source, checked_whole

TIME_AND_MAG = ("time", "mag")
SUSPECT = "suspect"
"""The field that marks events as probably false."""
ORIGINAL_MAG = "mag_original"
"""The field in which the importer keeps magnitudes as they were before it converted them."""
MAG_STEP = "mag_step"
"""The field of a merged catalogue that has the width of the interval for which each magnitude stands."""
OWN_FIELDS = (ORIGINAL_MAG, MAG_STEP, CATALOG, LISTED_IN, SUSPECT)
"""Studies read these too, wherever a layer has them."""


def as_catalog(events: Any, progress: Progress, required: Sequence[str] = TIME_AND_MAG) -> Catalog:
    """From a catalogue, an import, a layer or a frame.

    Rows that lack a position or a ``required`` value ("time", "mag") are set aside with a warning.
    With "depth" among them, the table must have that field.
    """
    if isinstance(events, Catalog):
        return _whole_events(events, _faults_of(events, required), progress)
    layer = as_layer(events, "{INPUT:catalog}")
    catalog = _whole_events(*read_rows(layer, required, progress), progress)
    return catalog if layer.checked else checked_whole(catalog, progress)


def _whole_events(catalog: Catalog, faults: dict[int, str], progress: Progress) -> Catalog:
    if not faults:
        return catalog
    first = min(faults)
    account = Message(
        "{tally} (first: row {row}, {fault})", tally=tally(list(faults.values())), row=first + 1, fault=faults[first]
    )
    if len(faults) == len(catalog):
        with catalog.blamed():
            raise InputError(
                "No row is a whole event: {account}. "
                "Check {TIME_FIELD:columns['time']} and {MAG_FIELD:columns['mag']}.",
                account=account,
            )
    words = {"layer": Source.of(catalog).label, "count": len(faults), "account": account}
    progress.warn(CountedWarning("{layer}: {count:,} rows are set aside: {account}.", **words, out_of=len(catalog)))
    return catalog[~np.isin(np.arange(len(catalog)), list(faults))]


def read_rows(layer: Layer, required: Sequence[str], progress: Progress) -> tuple[Catalog, dict[int, str]]:
    """An event for each row, and what each incomplete row lacks."""
    located = layer.geometry is not None
    roles = (*(role for role in required if role != "depth"), *(() if located else ("lat", "lon")))
    wanted = event_fields(layer.names, located, layer.roles)
    texts = {at: iter(layer.texts(name)) for at, name in enumerate(layer.names) if name in wanted}
    with layer.blamed():
        table = Table.of_columns(layer.names, len(layer), texts)
        read = interpret(table, Hints(layer.roles), roles, progress)
        fields = {role: layer.names[at] for role, at in read.columns.others.items()}
        if "depth" in required and "depth" not in fields:
            raise InputError("No depth field was found for {MAX_DEPTH:max_depth_km}. Name it in {DEPTH_FIELD:columns}.")
        catalog, faults = read.catalog, {**read.faults, **check_survivors(table, read, Source(layer.label), progress)}
        if located:
            lon, lat = layer.positions()
            catalog = replace(catalog, lon=wrap_longitude(lon), lat=lat)
            faults = {**_faults_of(catalog, required=()), **faults}
            check_unplaced(catalog, Source(layer.label), progress)
    type_field = "" if ORIGINAL_MAG in layer.names else fields.get("mag_type", "")
    return replace(catalog, origin=Origin(layer, fields.get("mag", ""), type_field, layer.simulated)), faults


def event_fields(names: Sequence[str], located: bool, chosen: Mapping[str, str]) -> set[str]:
    """The fields that may say something of an event. In a large layer, the others need not be read."""
    if any(chosen.values()) or not _headings_suffice(names, located):
        return set(names)
    roles = [role for role in headings.ROLES if not (located and role in ("lat", "lon", "latlon"))]
    found = {at for role in roles for at in headings.find(names, role)}
    if imported_time(names) is None:
        found.update(at for role in roles for at in headings.resembling(names, role))
        found.update(at + step for at in headings.find(names, "time") for step in range(-3, 3))  # its date or minutes
    if not headings.find(names, "depth"):
        anchors = [at for role in ("lat", "lon", "latlon", "mag") for at in headings.find(names, role)]
        found.update(at + step for at in anchors for step in (-1, 0, 1))
        found.update(at for at, name in enumerate(names) if headings.is_in_km(name))
    return {name for at, name in enumerate(names) if at in found or name.lower() in ("mm", "m")}


def _headings_suffice(names: Sequence[str], located: bool) -> bool:
    """Otherwise any field may turn out, by its cells, to hold the time, the magnitude or the position."""
    named = headings.roles_of(*(name for name in names if not headings.is_terse(name)))
    return {"time", "mag"} <= named and (located or {"lat", "lon"} <= named)


def _faults_of(catalog: Catalog, required: Sequence[str]) -> dict[int, str]:
    lacking = {Message("no position"): np.isnan(catalog.lon + catalog.lat)}
    if "mag" in required:
        lacking[Message("no magnitude")] = np.isnan(catalog.mag)
    if "time" in required:
        lacking[Message("no time")] = np.isnat(catalog.time)
    return {row: reason for reason, rows in lacking.items() for row in np.flatnonzero(rows).tolist()}
