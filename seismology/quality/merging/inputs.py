"""A catalogue, made ready for merging."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...catalog.events import Catalog
from ...catalog.from_table import ORIGINAL_MAG
from ...catalog.provenance import LISTED_IN
from ...catalog.strays import Source
from ...core.arrays import Array
from ...core.effects import MinorWarning
from ...core.errors import InputError
from ...core.progress import Progress
from ...tables import headings
from ...tables.magnitude_columns import type_in
from ...tables.magnitude_types import family_of
from ..duplicates import exact_repeats
from ..suspects import suspects_of

CONVERTED = "converted"
"""The type of a magnitude that an import or an earlier merger has changed."""
PROXIES = ("mwp", "mw(")
"""Quick estimates of Mw, which are scales of their own."""


@dataclass(frozen=True)
class Input:
    """``events`` are in time order, and the other arrays follow them.

    ``types`` label their magnitudes, and ``families`` group the labels. ``rounded`` are the magnitudes before any
    earlier conversion. ``listed_in`` is the name, or the names in an earlier merger. ``suspect`` marks the events that
    look false by this catalogue alone.
    """

    name: str
    events: Catalog
    types: Array
    families: Array
    rounded: Array
    listed_in: Array
    suspect: Array

    @classmethod
    def of(cls, events: Catalog, name: str, progress: Progress) -> Input:
        if not len(events):
            raise InputError('The catalogue "{name}" has no events. Leave it out.', name=name)
        events = _without_repeats(events, progress).in_time_order()
        rounded = _rounded(events)
        types = np.where(np.abs(rounded - events.mag) > 0.005, CONVERTED, _types(events))
        known = {label: label if label.lower().startswith(PROXIES) else family_of(label) for label in set(types)}
        families = np.array([known[label] for label in types], dtype=object)
        listed_in = _texts(events, LISTED_IN)
        listed_in[listed_in == ""] = name
        return cls(name, events, types, families, rounded, listed_in, suspects_of(events).suspect)


def _without_repeats(events: Catalog, progress: Progress) -> Catalog:
    repeats = exact_repeats(events)
    if repeats:
        words = {"layer": Source.of(events).label, "count": len(repeats)}
        progress.warn(MinorWarning("{layer}: {count:,} rows repeat an earlier one exactly, and are left out.", **words))
    return events[~np.isin(events.row, list(repeats))]


def _texts(events: Catalog, name: str) -> Array:
    """Blank where there is no such field."""
    layer = events.origin.layer
    if layer is None or not name or (field := layer.find(name)) is None:
        return np.full(len(events), "", dtype=object)
    return np.array([text.strip() for text in layer.texts(field)], dtype=object)[events.row]


def _rounded(events: Catalog) -> Array:
    layer = events.origin.layer
    if layer is None or (field := layer.find(ORIGINAL_MAG)) is None:
        return events.mag
    with layer.blamed():
        original = layer.numbers(field)[events.row]
    return np.where(np.isnan(original), events.mag, original)


def _types(events: Catalog) -> Array:
    """From the field of types, or else from a heading such as "Mw"."""
    origin = events.origin
    field = origin.type_field
    if origin.layer is not None and not field and origin.layer.find(ORIGINAL_MAG):
        field = next((origin.layer.names[at] for at in headings.find(origin.layer.names, "mag_type")), "")
    types = _texts(events, field or "type")
    if not field and not type_in(Counter(types.tolist()).most_common(1)[0][0]):  # "type" may be that of the event
        types[:] = ""
    types[types == ""] = type_in(origin.mag_field)
    return types
