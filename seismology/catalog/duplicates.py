"""Events that a catalogue lists more than once."""

from __future__ import annotations

import numpy as np

from .events import Catalog


def exact_repeats(catalog: Catalog) -> dict[int, int]:
    """For each row with the time, position, depth and magnitude of an earlier row, that earlier row."""
    if len(catalog) == 0:
        return {}
    keys = (np.nan_to_num(catalog.depth_km, nan=np.inf), catalog.mag, catalog.lat, catalog.lon, catalog.time)
    order = np.lexsort((catalog.row, *keys))
    repeat = np.append(False, np.logical_and.reduce([key[order][1:] == key[order][:-1] for key in keys]))
    first = np.maximum.accumulate(np.where(repeat, 0, np.arange(len(order))))
    rows = catalog.row[order]
    return dict(zip(rows[repeat].tolist(), rows[first[repeat]].tolist()))
