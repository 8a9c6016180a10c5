"""A sample of the places where each zone's people live, few enough to work out hazard at every one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..figures.paths import in_lonlat
from ..geo.extent import Extent
from ..geo.raster import RasterGrid
from ..geo.shapes import Shapes
from .people import Population

PIXELS = 1_500_000
"""People are first put on a grid of this many pixels."""
PLACES = 20_000
FEWEST_PLACES, MOST_PLACES = 8, 2000
"""In one zone."""
MAX_ZONES = 100_000


@dataclass(frozen=True)
class Residents:
    """Place i stands for ``share[i]`` of the covered people of zone ``zone[i]``.

    ``totals`` has all the people of each zone, and ``covered`` the share of them for whom shaking can be known.
    A zone ``is_off_map`` if it has people, and all of them live beyond the extent.
    """

    lon: Array
    lat: Array
    zone: Array
    share: Array
    totals: Array
    covered: Array
    is_off_map: Array

    def mean(self, values: Array) -> Array:
        """Each zone's mean over its people, of a value for each place; NaN where it has no place."""
        sums = np.bincount(self.zone, self.share * values, len(self.totals))
        return np.where(self.covered > 0, sums, np.nan)

    def highest(self, values: Array) -> Array:
        """Each zone's highest value; NaN where it has no place."""
        found = np.full(len(self.totals), -np.inf)
        np.maximum.at(found, self.zone, values)
        return np.where(self.covered > 0, found, np.nan)


def sample_residents(
    population: Population, within: Extent | None, is_known: Callable[[Array, Array], Array], progress: Progress
) -> Residents:
    """People count as covered where they are ``within`` the extent and ``is_known(lon, lat)`` holds."""
    if len(population.zones) > MAX_ZONES:
        with population.zones.blamed():
            raise InputError("It is over the limit of {limit:,} features. Filter it.", limit=MAX_ZONES)
    grid = RasterGrid.fitting(_frame(population.shapes, within), PIXELS)
    people = population.on(grid, progress)
    row, column = np.divmod(people.pixel, grid.columns)
    lon, lat = grid.lonlat_at(row + 0.5, column + 0.5)
    kept = np.flatnonzero((people.count > 0) & np.isfinite(lon + lat))
    is_off_map = (people.totals > 0) & (np.bincount(people.zone[kept], minlength=len(people.totals)) == 0)
    kept = kept[is_known(lon[kept], lat[kept])]
    kept = kept[np.lexsort((_z_order(row[kept], column[kept]), people.zone[kept]))]

    counts = np.bincount(people.zone[kept], people.count[kept], len(people.totals))
    drawn, share = _systematic_sample(people.zone[kept], people.count[kept], counts)
    places = kept[drawn]
    covered = np.divide(counts, people.totals, out=np.zeros(len(counts)), where=people.totals > 0)
    zone = people.zone[places]
    return Residents(lon[places], lat[places], zone, share, people.totals, np.minimum(covered, 1), is_off_map)


def note_zones_off_map(residents: Residents, progress: Progress) -> None:
    """They need no warning: a nation's districts are often given for a map of one region."""
    if count := int(residents.is_off_map.sum()):
        progress.info(Message("Zones outside the map get no figures ({count:,} in all).", count=count))


def _frame(shapes: Shapes, within: Extent | None) -> Extent:
    """The zones' own rectangle, unless they reach beyond the given one."""
    lon, lat = np.concatenate([in_lonlat(shapes, ring) for shape in shapes.items for ring in shape.rings]).T
    return Extent.around(lon, lat) if within is None or within.contains(lon, lat).all() else within


def _z_order(row: Array, column: Array) -> Array:
    """Positions along Morton's curve, on which a run of pixels is a compact patch."""
    position = np.zeros(len(row), np.int64)
    for bit in range(int(max(row.max(initial=0), column.max(initial=0))).bit_length()):
        position |= ((row >> bit) & 1) << (2 * bit + 1) | ((column >> bit) & 1) << (2 * bit)
    return position


def _systematic_sample(zone: Array, people: Array, by_zone: Array) -> tuple[Array, Array]:
    """Pixels at equal steps through each zone's people, and the share of the zone that each stands for.

    Zones get places by the square roots of their people and their area, since both large and crowded ones need more.
    """
    peopled = np.flatnonzero(by_zone > 0)
    if not len(peopled):
        return np.empty(0, np.int64), np.empty(0)
    need = np.sqrt(by_zone[peopled] * np.bincount(zone)[peopled])
    places = np.clip(np.round(PLACES * need / need.sum()), FEWEST_PLACES, MOST_PLACES).astype(np.int64)
    steps = np.concatenate([at + (np.arange(count) + 0.5) / count for at, count in enumerate(places)])
    drawn, index = np.unique(np.searchsorted(np.cumsum(people / by_zone[zone]), steps), return_inverse=True)
    return drawn, np.bincount(index, np.repeat(1 / places, places))
