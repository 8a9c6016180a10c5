"""Events that a catalogue lists more than once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..catalog.events import MAG_TOLERANCE, Catalog
from ..core.checks import check_number
from ..geo.earth import geodesic_km


def exact_repeats(catalog: Catalog) -> dict[int, int]:
    """For each row with the time, position, depth and magnitude of an earlier row, that earlier row."""
    if len(catalog) == 0:
        return {}
    keys = (np.nan_to_num(catalog.depth_km, nan=np.inf), catalog.mag, catalog.lat, catalog.lon, catalog.time)
    order = np.lexsort((catalog.row, *keys))
    same_as_previous = [key[order][1:] == key[order][:-1] for key in keys]
    repeat = np.append(False, np.logical_and.reduce(same_as_previous))
    first = np.maximum.accumulate(np.where(repeat, 0, np.arange(len(order))))
    rows = catalog.row[order]
    return dict(zip(rows[repeat].tolist(), rows[first[repeat]].tolist()))


@dataclass(frozen=True)
class Closeness:
    """How alike two rows must be to be one earthquake, located twice."""

    seconds: float = 5.0
    km: float = 50.0
    mag: float = 1.0

    def __post_init__(self) -> None:
        check_number(self.seconds, "{NEAR_SECONDS:seconds}", 0)
        check_number(self.km, "{NEAR_KM:km}", 0)
        check_number(self.mag, "mag", 0)


NEAR = Closeness()
MAX_AT_ONE_TIME = 200


def near_duplicates(catalog: Catalog, within: Closeness = NEAR) -> dict[int, int]:
    """For each row that is close to a kept row just before it in time, that row.

    Times of exactly midnight are taken to be dates without a time, and match nothing.
    """
    events = catalog.in_time_order()
    events = events[events.time != events.time.astype("datetime64[D]")]
    original_of: dict[int, int] = {}
    for later, earlier in sorted(_close_pairs(events, within)):
        if earlier not in original_of:
            original_of.setdefault(later, earlier)
    return {int(events.row[later]): int(events.row[earlier]) for later, earlier in original_of.items()}


def _close_pairs(events: Catalog, within: Closeness) -> list[tuple[int, int]]:
    """The later and the earlier index of each pair of like events, which are in time order."""
    longest_wait = np.timedelta64(round(within.seconds * 1000), "ms")
    later = np.arange(len(events))
    pairs: list[tuple[int, int]] = []
    for lag in range(1, MAX_AT_ONE_TIME):
        later = later[later >= lag]
        later = later[events.time[later] - events.time[later - lag] <= longest_wait]
        if not len(later):
            break
        earlier = later - lag
        km = geodesic_km(events.lon[later], events.lat[later], events.lon[earlier], events.lat[earlier])
        mag_difference = np.abs(events.mag[later] - events.mag[earlier])
        alike = (km <= within.km) & (mag_difference <= within.mag + MAG_TOLERANCE)
        pairs += zip(later[alike].tolist(), earlier[alike].tolist())
    return pairs
