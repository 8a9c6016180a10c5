"""Ripley's K, with the translation correction: a pair counts by one over the area in which it could have been seen."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.kernels import kernel
from ..core.messages import Message
from ..core.parallel import map_chunks
from ..core.progress import SILENT, Progress
from ..geo.raster import RasterGrid
from .pairs import close_pairs, pair_chunks, swept
from .window import Window

STEPS = 128
FEW = 5
"""So many events should not make up much of the inhomogeneous K."""


class PairSums(NamedTuple):
    """``rings`` has the weighted pairs at each step of distance: a row for K, and one for the inhomogeneous K."""

    rings: Array
    top_share: float
    n: int


@dataclass(frozen=True, repr=False)
class KFunctions(Brief):
    """In km2, at `KEstimator.r_km`. ``top_share`` is the part of the inhomogeneous K that `FEW` events bring."""

    k: Array
    k_inhom: Array
    top_share: float
    n: int

    @property
    def dominated(self) -> bool:
        """Whether a few events, where the intensity is almost 0, decide the inhomogeneous K."""
        return self.top_share > max(0.4, 10 * FEW / self.n)

    @property
    def dominance_warning(self) -> Message:
        return Message(
            "A few remote events dominate K: {count} events where the intensity is almost 0 make up {share:.0%} of "
            "the inhomogeneous K, so it says little about the rest. Shrink the window, or use composite likelihood.",
            count=FEW,
            share=self.top_share,
        )


@dataclass(frozen=True, repr=False)
class KEstimator(Brief):
    """A window made ready for many patterns. ``intensity`` is in events per km2.

    ``overlap`` is the km2 that the window shares with itself when shifted: by rows down, and columns either way.
    """

    grid: RasterGrid
    area_km2: float
    overlap: Array
    rmax_km: float
    intensity: Array

    @classmethod
    def of(cls, window: Window, rmax_km: float, intensity: Array) -> KEstimator:
        grid = window.grid
        area_km2 = float(window.area_km2.sum())
        field = window.area_km2 / np.sqrt(np.maximum(np.nan_to_num(grid.areas_km2()), 1e-30))
        padded = [fft.next_fast_len(2 * size + 1, real=True) for size in grid.shape]
        autocorrelation = fft.irfft2(np.abs(fft.rfft2(field, padded)) ** 2, padded)
        overlap = autocorrelation[: grid.rows + 1, np.arange(-grid.columns, grid.columns + 1)]
        overlap = np.maximum(overlap, area_km2 / 100)  # no pair counts more than a hundred times
        return cls(grid, area_km2, np.ascontiguousarray(overlap), rmax_km, intensity)

    @property
    def r_km(self) -> Array:
        return np.linspace(0, self.rmax_km, STEPS + 1)

    def measure(self, lon: Array, lat: Array, progress: Progress = SILENT) -> KFunctions:
        """For events in the window. The inhomogeneous K is not renormalised."""
        return self.from_sums(pair_sums(self.overlap, self.rmax_km, self.placed(lon, lat), progress))

    def placed(self, lon: Array, lat: Array) -> Array:
        """Rows of longitude, latitude, row, column and one over the intensity."""
        if not len(lon):
            return np.empty((5, 0))
        intensity = np.maximum(self.intensity.ravel()[self.grid.pixel_of(lon, lat)], 1e-100)
        return np.array([lon, lat, *self.grid.position_of(lon, lat), 1 / intensity])

    def from_sums(self, sums: PairSums) -> KFunctions:
        rings, top_share, n = sums
        plain, k_inhom = 2 * np.cumsum(np.insert(rings, 0, 0, axis=1), axis=1)
        k = plain * self.area_km2**2 / max(n * (n - 1), 1)
        return KFunctions(k, k_inhom, top_share, max(n, 1))


def pair_sums(overlap: Array, rmax_km: float, placed: Array, progress: Progress = SILENT) -> PairSums:
    """The costly part of K, which needs no coordinate system."""
    n = placed.shape[1]
    rings = np.zeros((2, STEPS))
    if n < 2:
        return PairSums(rings, 0.0, n)
    xyz, order = swept(placed[0], placed[1])
    marks = np.ascontiguousarray(placed[2:, order])

    def sum_chunk(part: slice) -> tuple[Array, Array]:
        return _sums(xyz, marks, part.start, part.stop, float(rmax_km), overlap, progress=progress)

    by_event = np.zeros(n)
    for chunk_rings, chunk_by_event in map_chunks(sum_chunk, pair_chunks(n), progress):
        rings += chunk_rings
        by_event += chunk_by_event
    top_share = 2 * np.sort(by_event)[-FEW:].sum() / max(by_event.sum(), 1e-300)
    return PairSums(rings, float(min(top_share, 1)), n)


def besag_l(k: Array) -> Array:
    """Equal to r for a Poisson process."""
    return np.sqrt(k / np.pi)


def pair_correlation(k: Array, r_km: Array) -> Array:
    """The growth of K over two steps either way, against that of a circle's area: 1 for a Poisson process."""
    steps = np.arange(len(r_km))
    low = np.maximum(steps - 2, 0)
    high = np.minimum(steps + 2, steps[-1])
    return (k[high] - k[low]) / (np.pi * (r_km[high] ** 2 - r_km[low] ** 2))


def _sums_numpy(xyz: Array, marks: Array, start: int, stop: int, reach: float, overlap: Array) -> tuple[Array, Array]:
    row, column, inverse_intensity = marks
    rings = np.zeros((2, STEPS))
    by_event = np.zeros(len(row))
    for i, j, km in close_pairs(xyz, start, stop, reach):
        way = np.where(row[j] >= row[i], 1, -1)
        down = way * (row[j] - row[i])
        across = way * (column[j] - column[i]) + overlap.shape[1] // 2
        weight = 1 / ndimage.map_coordinates(overlap, [down, across], order=1, mode="nearest")
        inhom_weight = weight * inverse_intensity[i] * inverse_intensity[j]
        ring = np.minimum((km * (STEPS / reach)).astype(int), STEPS - 1)
        rings[0] += np.bincount(ring, weight, STEPS)
        rings[1] += np.bincount(ring, inhom_weight, STEPS)
        by_event += np.bincount(i, inhom_weight, len(row)) + np.bincount(j, inhom_weight, len(row))
    return rings, by_event


@kernel(twin=_sums_numpy)
def _sums(xyz: Array, marks: Array, start: int, stop: int, reach: float, overlap: Array) -> tuple[Array, Array]:
    """The weights of pairs, summed by ring and by event. ``marks`` are the last three rows of `KEstimator.placed`."""
    x, y, z = xyz[0], xyz[1], xyz[2]
    row, column, inverse_intensity = marks[0], marks[1], marks[2]
    rings = np.zeros((2, STEPS))
    by_event = np.zeros(len(x))
    unshifted = overlap.shape[1] // 2
    most_down = overlap.shape[0] - 1.000001
    most_across = overlap.shape[1] - 1.000001
    for i in range(start, stop):
        for j in range(i + 1, len(x)):
            if x[j] - x[i] >= reach:
                break
            square = (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 + (z[i] - z[j]) ** 2
            if square >= reach**2:
                continue
            way = 1.0 if row[j] >= row[i] else -1.0
            down = min(way * (row[j] - row[i]), most_down)
            across = min(max(way * (column[j] - column[i]) + unshifted, 0.0), most_across)
            top, left = int(down), int(across)
            upper = overlap[top, left] + (across - left) * (overlap[top, left + 1] - overlap[top, left])
            lower = overlap[top + 1, left] + (across - left) * (overlap[top + 1, left + 1] - overlap[top + 1, left])
            weight = 1 / (upper + (down - top) * (lower - upper))
            inhom_weight = weight * inverse_intensity[i] * inverse_intensity[j]
            ring = min(int(math.sqrt(square) * (STEPS / reach)), STEPS - 1)
            rings[0, ring] += weight
            rings[1, ring] += inhom_weight
            by_event[i] += inhom_weight
            by_event[j] += inhom_weight
    return rings, by_event
