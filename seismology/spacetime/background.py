"""Where the events that nothing triggered occur: evenly, or in a mixture of kernels over an even floor."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from ..geo.raster import RasterGrid
from .region import Region
from .sphere import moved, positions_km

RHO = 1.0
"""Each kernel is (r^2 + width^2)^-(1 + RHO), so half of it lies within its width."""
PAIRS_AT_ONCE = 100_000
COLUMNS = ("lon", "lat", "width_km", "weight")


def _no_kernels() -> Array:
    return np.empty(0)


@dataclass(frozen=True, repr=False, eq=False)
class Background(Brief):
    """A density over the region, and 0 outside it. ``Background(region)`` is even.

    ``even_share`` of it is spread evenly. The rest is in round kernels, each of which spreads its ``weight`` over the
    whole plane and is then cut at the region's edge. What is left of the weights adds up to 1 less the even share.
    """

    region: Region
    even_share: float = 1.0
    lon: Array = field(default_factory=_no_kernels)
    lat: Array = field(default_factory=_no_kernels)
    width_km: Array = field(default_factory=_no_kernels)
    weight: Array = field(default_factory=_no_kernels)

    def __post_init__(self) -> None:
        columns = np.array([getattr(self, name) for name in COLUMNS], dtype=float)
        is_mixture = 0 <= self.even_share <= 1 and (self.even_share == 1 or self.weight.sum() > 0)
        if not (is_mixture and np.isfinite(columns).all() and (columns[2:] > 0).all()):
            raise ValueError("not a background")

    def _headline(self) -> dict[str, object]:
        return {"kernels": len(self.weight), "even_share": self.even_share}

    def to_json(self) -> dict[str, Any]:
        """All but the region."""
        return {"even_share": self.even_share, **{name: getattr(self, name).tolist() for name in COLUMNS}}

    @classmethod
    def from_json(cls, saved: dict[str, Any], region: Region) -> Background:
        return cls(region, float(saved["even_share"]), *(np.array(saved[name], dtype=float) for name in COLUMNS))

    def relative(self, lon: Array, lat: Array, progress: Progress = SILENT) -> Array:
        """The density at each point, as a multiple of its mean over the region."""
        relative = np.zeros(len(lon))
        inside = np.flatnonzero(self.region.contains(lon, lat))
        points, centres = positions_km(lon[inside], lat[inside]), positions_km(self.lon, self.lat)
        sums = kernel_sums(points, centres, self.width_km, self.weight, progress=progress)
        relative[inside] = self.even_share + self.region.area_km2 * sums
        return relative

    def on_grid(self, grid: RasterGrid, progress: Progress = SILENT) -> Array:
        """The share of the background in each cell.

        A kernel's peak may be too sharp for the cells' centres to sample. So it is cut off, and put in the kernel's own
        cell. What is left is a wider kernel with the same tail, which is taken at the centres that lie in the region.
        """
        areas = np.broadcast_to(grid.areas_km2(), grid.shape).ravel()
        wider_km = np.sqrt(self.width_km**2 + np.nanmean(areas) / 2)
        blunt = replace(self, width_km=wider_km, weight=self.weight * (self.width_km / wider_km) ** 2)
        lon, lat = (each.ravel() for each in grid.centres())
        shares = blunt.relative(lon, lat, progress) * areas / self.region.area_km2
        cell = grid.pixel_of(self.lon, self.lat)
        peaks = self._weight_inside(cell >= 0) - blunt._weight_inside(cell >= 0)
        shares += np.bincount(cell[cell >= 0], np.maximum(peaks, 0), len(shares))
        return shares.reshape(grid.shape)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Longitudes and latitudes, in no order."""
        from_kernels = np.flatnonzero(rng.random(count) >= self.even_share)
        lon, lat = np.empty(count), np.empty(count)
        even = np.setdiff1d(np.arange(count), from_kernels, assume_unique=True)
        lon[even], lat[even] = self.region.draw(len(even), rng)
        while len(from_kernels):
            size = len(from_kernels)
            kernel = rng.choice(len(self.weight), size, p=self.weight / self.weight.sum())
            km = self.width_km[kernel] * np.sqrt(1 / (1 - rng.random(size)) - 1)
            x, y = moved(self.lon[kernel], self.lat[kernel], km, rng.uniform(0, 2 * np.pi, size))
            lon[from_kernels], lat[from_kernels] = x, y
            from_kernels = from_kernels[~self.region.contains(x, y)]
        return lon, lat

    def _weight_inside(self, at: Array) -> Array:
        return self.weight[at] * self.region.share_inside(self.lon[at], self.lat[at], self.width_km[at] ** 2, RHO)


def kernel_sums(
    points: Array,
    centres: Array,
    width_km: Array,
    weight: Array,
    left_out: Array | None = None,
    progress: Progress = SILENT,
) -> Array:
    """The kernels' density at each point, for each km2. Points and centres are rows of Earth-centred km.

    ``left_out`` has a row for each point: the first kernel that does not count there, and the next that does.
    Distances are chords, over which a kernel's integral on the sphere is just under its weight.
    """
    sums = np.zeros(len(points))
    if not len(centres):
        return sums
    middle = centres.mean(axis=0)
    points, centres = points - middle, centres - middle
    as_point = np.column_stack([points, (points**2).sum(axis=1), np.ones(len(points))])
    as_centre = np.vstack([-2 * centres.T, np.ones(len(centres)), (centres**2).sum(axis=1) + width_km**2])
    heights = (weight * width_km**2 / np.pi).astype(np.float32)
    for rows in slices(len(points), max(PAIRS_AT_ONCE // len(centres), 1)):
        progress.check()
        spread = (as_point[rows] @ as_centre).astype(np.float32)
        terms = np.reciprocal(np.square(spread, out=spread), out=spread)
        if left_out is not None:
            for row, (first, stop) in zip(terms, left_out[rows].tolist()):
                row[first:stop] = 0
        sums[rows] = terms @ heights
    return sums
