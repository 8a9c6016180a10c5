"""The histogram of distances between events, so that a cluster fit never has to see the events again."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array
from ..geo.earth import cartesian_km
from ..kernels import kernel
from ..parallel import map_chunks, slices
from ..progress import SILENT, Progress


def _histogram_numpy(xyz: Array, start: int, stop: int, reach: float, bins: int) -> Array:
    counts = np.zeros(bins, dtype=np.int64)
    for first in range(start, stop, 64):
        rows = np.arange(first, min(first + 64, stop))
        end = np.searchsorted(xyz[0], xyz[0, rows[-1]] + reach)
        squares = sum((axis[rows, None] - axis[first:end]) ** 2 for axis in xyz)
        near = np.asarray(squares)[(squares < reach**2) & (np.arange(first, end) > rows[:, None])]
        counts += np.bincount(np.minimum((np.sqrt(near) * (bins / reach)).astype(int), bins - 1), minlength=bins)
    return counts


@kernel(twin=_histogram_numpy)
def _histogram(xyz: Array, start: int, stop: int, reach: float, bins: int) -> Array:
    counts = np.zeros(bins, dtype=np.int64)
    x, y, z = xyz[0], xyz[1], xyz[2]
    for i in range(start, stop):
        for j in range(i + 1, len(x)):
            if x[j] - x[i] >= reach:
                break
            square = (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 + (z[i] - z[j]) ** 2
            if square < reach**2:
                counts[min(int(math.sqrt(square) * (bins / reach)), bins - 1)] += 1
    return counts


def pair_histogram(lon: Array, lat: Array, reach_km: float, bins: int, progress: Progress = SILENT) -> Array:
    """The number of unordered pairs in equal steps of distance from 0 to ``reach_km``."""
    xyz = cartesian_km(lon, lat)
    xyz -= xyz.mean(axis=0)
    xyz = xyz @ np.linalg.eigh(xyz.T @ xyz)[1][:, ::-1]  # sweep along the longest axis
    xyz = np.ascontiguousarray(xyz[np.argsort(xyz[:, 0])].T)

    def count(part: slice) -> Array:
        return _histogram(xyz, part.start, part.stop, float(reach_km), bins, progress=progress)

    chunks = slices(len(lon), min(2048, 30_000_000 // len(lon)))
    return np.sum(list(map_chunks(count, chunks, progress)), axis=0)
