"""Checks on a catalogue that is given to a public function."""

from __future__ import annotations

import numpy as np

from ..core.checks import check_degrees
from ..core.errors import InputError
from .events import Catalog


def check_events(catalog: Catalog, timed: bool = True) -> None:
    """Refuse a catalogue that is empty, or has an event without a position, a magnitude or, if ``timed``, a time."""
    if not isinstance(catalog, Catalog):
        raise InputError("The events are not a Catalog. Make one with catalog_from_frame or import_catalog.")
    if len(catalog) == 0:
        raise InputError("The catalogue has no events. Choose one that has some.")
    check_degrees(catalog.lon, catalog.lat)
    incomplete = ~np.isfinite(catalog.lon + catalog.lat + catalog.mag)
    if timed:
        incomplete |= np.isnat(catalog.time)
    if incomplete.any():
        raise InputError("Row {row} lacks a time, a position or a magnitude. Drop it.", row=incomplete.argmax() + 1)
