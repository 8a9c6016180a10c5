"""Events that a catalogue lists more than once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..catalog.events import MAG_TOLERANCE, Catalog
from ..geo.earth import geodesic_km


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


@dataclass(frozen=True)
class Closeness:
    """How alike two rows must be to be one earthquake, located twice."""

    seconds: float = 5.0
    km: float = 50.0
    mag: float = 1.0


NEAR = Closeness()
MAX_AT_ONE_TIME = 200


def near_duplicates(catalog: Catalog, within: Closeness = NEAR) -> dict[int, int]:
    """For each row that is close to a kept row just before it in time, that row.

    Times of exactly midnight are taken to be dates without a time, and match nothing.
    """
    events = catalog.in_time_order()
    events = events[events.time != events.time.astype("datetime64[D]")]
    limit, later, pairs = (
        np.timedelta64(round(within.seconds * 1000), "ms"),
        np.arange(len(events)),
        list[tuple[int, int]](),
    )
    for lag in range(1, MAX_AT_ONE_TIME):
        later = later[later >= lag]
        later = later[events.time[later] - events.time[later - lag] <= limit]
        if not len(later):
            break
        km = geodesic_km(events.lon[later], events.lat[later], events.lon[later - lag], events.lat[later - lag])
        alike = (km <= within.km) & (np.abs(events.mag[later] - events.mag[later - lag]) <= within.mag + MAG_TOLERANCE)
        pairs += zip(later[alike].tolist(), (later[alike] - lag).tolist())
    found: dict[int, int] = {}
    for second, first in sorted(pairs):
        if first not in found:
            found.setdefault(second, first)
    return {int(events.row[second]): int(events.row[first]) for second, first in found.items()}
