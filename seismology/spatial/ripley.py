"""Ripley's K, with the translation correction: a pair counts by one over the area in which it could have been seen."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from ..core.arrays import Array
from ..core.kernels import kernel
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from ..geo.raster import RasterGrid
from .pairs import close_pairs, swept
from .window import Window

STEPS = 128
DOMINATED = "a few remote events dominate K"
FEW = 5


def _sums_numpy(
    rings: Array, each: Array, xyz: Array, more: Array, start: int, stop: int, reach: float, overlap: Array
) -> None:
    for i, j, km in close_pairs(xyz, start, stop, reach):
        lags = np.where(more[0, j] >= more[0, i], 1, -1) * (more[:2, j] - more[:2, i]) + [[0], [overlap.shape[1] // 2]]
        weight = 1 / ndimage.map_coordinates(overlap, lags, order=1, mode="nearest")
        ring, both = np.minimum((km * (STEPS / reach)).astype(int), STEPS - 1), weight * more[2, i] * more[2, j]
        rings += [np.bincount(ring, weight, STEPS), np.bincount(ring, both, STEPS)]
        each += np.bincount(i, both, len(each)) + np.bincount(j, both, len(each))


@kernel(twin=_sums_numpy)
def _sums(
    rings: Array, each: Array, xyz: Array, more: Array, start: int, stop: int, reach: float, overlap: Array
) -> None:
    """``more`` has each event's row, column and weight. ``overlap`` is by rows down, and columns either way."""
    for i in range(start, stop):
        for j in range(i + 1, xyz.shape[1]):
            if xyz[0, j] - xyz[0, i] >= reach:
                break
            square = (xyz[0, i] - xyz[0, j]) ** 2 + (xyz[1, i] - xyz[1, j]) ** 2 + (xyz[2, i] - xyz[2, j]) ** 2
            if square < reach**2:
                way = 1.0 if more[0, j] >= more[0, i] else -1.0
                down = min(way * (more[0, j] - more[0, i]), overlap.shape[0] - 1.000001)
                across = min(
                    max(way * (more[1, j] - more[1, i]) + overlap.shape[1] // 2, 0.0), overlap.shape[1] - 1.000001
                )
                row, column = int(down), int(across)
                upper = overlap[row, column] + (across - column) * (overlap[row, column + 1] - overlap[row, column])
                lower = overlap[row + 1, column] + (across - column) * (
                    overlap[row + 1, column + 1] - overlap[row + 1, column]
                )
                weight = 1 / (upper + (down - row) * (lower - upper))
                ring, both = min(int(math.sqrt(square) * (STEPS / reach)), STEPS - 1), weight * more[2, i] * more[2, j]
                rings[0, ring] += weight
                rings[1, ring] += both
                each[i] += both
                each[j] += both


@dataclass(frozen=True)
class KFunctions:
    """In km2, at `Ripley.r_km`. ``top_share`` is the part of the inhomogeneous K that `FEW` events bring."""

    k: Array
    k_inhom: Array
    top_share: float
    n: int

    @property
    def dominated(self) -> bool:
        return self.top_share > max(0.4, 10 * FEW / self.n)


@dataclass(frozen=True)
class Ripley:
    """A window made ready for many patterns. ``intensity`` is in events per km2."""

    grid: RasterGrid
    area_km2: float
    overlap: Array
    rmax_km: float
    intensity: Array

    @classmethod
    def of(cls, window: Window, rmax_km: float, intensity: Array) -> Ripley:
        grid, total = window.grid, float(window.area_km2.sum())
        field = window.area_km2 / np.sqrt(np.maximum(np.nan_to_num(grid.areas_km2()), 1e-30))
        shape = [fft.next_fast_len(2 * size + 1, real=True) for size in grid.shape]
        shared = fft.irfft2(np.abs(fft.rfft2(field, shape)) ** 2, shape)[
            : grid.rows + 1, np.arange(-grid.columns, grid.columns + 1)
        ]
        return cls(grid, total, np.ascontiguousarray(np.maximum(shared, total / 100)), rmax_km, intensity)

    @property
    def r_km(self) -> Array:
        return np.linspace(0, self.rmax_km, STEPS + 1)

    def measure(self, lon: Array, lat: Array, progress: Progress = SILENT) -> KFunctions:
        """For events in the window. The inhomogeneous K is not renormalised."""
        return self.from_sums(*pair_sums(self.overlap, self.rmax_km, self.placed(lon, lat), progress))

    def placed(self, lon: Array, lat: Array) -> Array:
        """Rows of longitude, latitude, row, column and one over the intensity."""
        if not len(lon):
            return np.empty((5, 0))
        rate = np.maximum(self.intensity.ravel()[self.grid.pixel_of(lon, lat)], 1e-100)
        return np.array([lon, lat, *self.grid.position_of(lon, lat), 1 / rate])

    def from_sums(self, rings: Array, top_share: float, n: int) -> KFunctions:
        plain, weighted = 2 * np.cumsum(np.insert(rings, 0, 0, axis=1), axis=1)
        return KFunctions(plain * self.area_km2**2 / max(n * (n - 1), 1), weighted, top_share, max(n, 1))


def pair_sums(overlap: Array, rmax_km: float, placed: Array, progress: Progress = SILENT) -> tuple[Array, float, int]:
    """The costly part of K, which needs no coordinate system: weighted pairs by ring, the top share, and n."""
    n = placed.shape[1]
    rings, each = np.zeros((2, STEPS)), np.zeros(n)
    if n < 2:
        return rings, 0.0, n
    xyz, order = swept(placed[0], placed[1])
    more = np.ascontiguousarray(placed[2:, order])

    def some(part: slice) -> tuple[Array, Array]:
        found = np.zeros((2, STEPS)), np.zeros(n)
        _sums(*found, xyz, more, part.start, part.stop, float(rmax_km), overlap, progress=progress)
        return found

    for found in map_chunks(some, slices(n, min(2048, 30_000_000 // n)), progress):
        rings, each = rings + found[0], each + found[1]
    return rings, float(min(2 * np.sort(each)[-FEW:].sum() / max(each.sum(), 1e-300), 1)), n


def besag_l(k: Array) -> Array:
    """Equal to r for a Poisson process."""
    return np.sqrt(k / np.pi)


def pair_correlation(k: Array, r_km: Array) -> Array:
    """The growth of K over two steps either way, against that of a circle's area: 1 for a Poisson process."""
    low, high = (np.clip(np.arange(len(r_km)) + shift, 0, len(r_km) - 1) for shift in (-2, 2))
    return (k[high] - k[low]) / (np.pi * (r_km[high] ** 2 - r_km[low] ** 2))
