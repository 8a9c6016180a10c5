"""Large events that have no foreshock or aftershock, and how usual their places are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..catalog.events import Catalog
from ..catalog.rupture_length import rupture_length_km
from ..core.arrays import Array
from ..core.times import to_days
from ..geo.earth import cartesian_km
from .depths import default_depths

LARGE_MAG = 4.95
"""Only events that round to M 5 and up are judged."""
COMPANY_KM, COMPANY_DAYS = 50.0, 3.0
SAME_EVENT_DAYS = 1 / 1440
GREAT_MAG, SEQUENCE_DAYS = 7.0, 90.0

NEIGHBOURS = 5
WITNESSES_EACH = 10
"""The largest events, this many for each from `LARGE_MAG`, show where earthquakes happen."""
LOCATION_KM, BURST_DAYS = 25.0, 90.0
DEPTH_EDGES_KM = (50.0, 300.0)


@dataclass(frozen=True)
class LoneEvents:
    """The arrays follow the lone events, oldest first, and ``at`` is their place in the catalogue.

    ``band`` is 0 for shallow events and those of unknown depth, 1 for intermediate and 2 for deep ones. ``witnesses``
    has the positions of the other events in each band.
    """

    at: Array
    days: Array
    xyz: Array
    mag: Array
    band: Array
    at_default_depth: Array
    witnesses: list[Array]

    @classmethod
    def of(cls, events: Catalog) -> LoneEvents:
        """From events in time order, some of which are large."""
        days, xyz = to_days(events.time), cartesian_km(events.lon, events.lat)
        large = np.flatnonzero(events.mag >= LARGE_MAG)
        at = _without_company(large, days, xyz, events.mag)
        band = np.digitize(np.nan_to_num(events.depth_km), DEPTH_EDGES_KM)
        is_default = np.isin(np.round(events.depth_km[at], 3), list(default_depths(events.depth_km[large])))

        is_witness = events.mag >= np.sort(events.mag)[-WITNESSES_EACH * len(large) :][0]
        is_witness[at] = False
        chosen = [is_witness & (band == each) for each in range(len(DEPTH_EDGES_KM) + 1)]
        witnesses = [_one_a_burst(xyz[here], days[here]) for here in chosen]
        return cls(at, days[at], xyz[at], events.mag[at], band[at], is_default, witnesses)

    def __len__(self) -> int:
        return len(self.at)

    def density(self, trusted: Array) -> Array:
        """The share of the other earthquakes of its band in a km2 around each. Only ``trusted`` lone ones count."""
        density = np.full(len(self), np.inf)
        for band, others in enumerate(self.witnesses):
            here = self.band == band
            witnesses = np.concatenate([others, self.xyz[here & trusted]])
            if here.any() and len(witnesses) > NEIGHBOURS:
                km = cKDTree(witnesses).query(self.xyz[here], k=[NEIGHBOURS, NEIGHBOURS + 1])[0]
                reach_km = np.where(trusted[here], km[:, 1], km[:, 0])  # an event is no witness for itself
                density[here] = NEIGHBOURS / len(witnesses) / (np.pi * (reach_km**2 + LOCATION_KM**2))
        return density


def _without_company(large: Array, days: Array, xyz: Array, mag: Array) -> Array:
    scaled = np.column_stack([xyz / COMPANY_KM, days / COMPANY_DAYS])
    distance, other = cKDTree(scaled).query(scaled[large], k=5, distance_upper_bound=1.0)
    other = np.where(np.isfinite(distance), other, large[:, None])
    is_companion = np.abs(days[other] - days[large, None]) > SAME_EVENT_DAYS
    has_company = is_companion.any(axis=1)
    records_small_events = len(days) > WITNESSES_EACH * len(large)
    if records_small_events:  # two large events with no small one may both be false
        has_company = (is_companion & (mag[other] < LARGE_MAG)).any(axis=1) | (is_companion.sum(axis=1) > 1)

    large_days = days[large]
    for great in large[has_company & (mag[large] >= GREAT_MAG)]:
        after = slice(*np.searchsorted(large_days, [days[great], days[great] + SEQUENCE_DAYS]))
        rupture_km = rupture_length_km(mag[great])
        has_company[after] |= np.linalg.norm(xyz[large[after]] - xyz[great], axis=1) < COMPANY_KM + rupture_km
    return large[~has_company]


def _one_a_burst(xyz: Array, days: Array) -> Array:
    """Otherwise the aftershocks of a few earthquakes would make every other place look quiet."""
    cells = np.floor(np.column_stack([xyz / LOCATION_KM, days / BURST_DAYS]))
    return xyz[np.unique(cells, axis=0, return_index=True)[1]] if len(xyz) else xyz
