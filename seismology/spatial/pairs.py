"""The histogram of distances between events, so that a cluster fit never has to see the events again."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..core.arrays import Array
from ..core.checks import check_number
from ..core.errors import InputError
from ..core.kernels import kernel
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from ..geo.earth import cartesian_km

MIN_EVENTS, MAX_EVENTS = 10, 300_000
MAX_RMAX_KM = 1000.0


def checked_rmax(events: int, rmax_km: float | None, area_km2: float, usual_km: float) -> float:
    """The greatest distance of a pair: as given, or else the usual one, or less in a small window."""
    if not MIN_EVENTS <= events <= MAX_EVENTS:
        raise InputError(
            "The window holds {count:,} events, and this takes {least} to {most:,}. "
            "Change the window or the smallest magnitude.",
            count=events,
            least=MIN_EVENTS,
            most=MAX_EVENTS,
        )
    if rmax_km is None:
        quarter_side_km = float(f"{np.sqrt(area_km2) / 4:.2g}")
        return min(usual_km, quarter_side_km)
    check_number(rmax_km, "{RMAX:rmax_km}")
    if not 0 < rmax_km <= MAX_RMAX_KM:
        raise InputError(
            "{RMAX:rmax_km} is {km:g} km. Give a distance above 0 and up to {most:g} km.", km=rmax_km, most=MAX_RMAX_KM
        )
    return rmax_km


def pair_chunks(count: int) -> list[slice]:
    """Runs of `swept` points, each with few enough pairs that cancelling stays prompt."""
    return slices(count, min(2048, 30_000_000 // count))


def coincident_pairs(lon: Array, lat: Array) -> int:
    """The number of unordered pairs at the very same position."""
    _, repeats = np.unique(lon + 1j * lat, return_counts=True)
    return int(repeats @ (repeats - 1)) // 2


def swept(lon: Array, lat: Array) -> tuple[Array, Array]:
    """Rows of x, y and z in km, turned and sorted so that x ascends along the longest axis, and that order."""
    xyz = cartesian_km(lon, lat)
    xyz -= xyz.mean(axis=0)
    xyz = xyz @ np.linalg.eigh(xyz.T @ xyz)[1][:, ::-1]
    order = np.argsort(xyz[:, 0], kind="stable")
    return np.ascontiguousarray(xyz[order].T), order


def close_pairs(xyz: Array, start: int, stop: int, reach: float) -> Iterator[tuple[Array, Array, Array]]:
    """Batches of pairs of `swept` points, the first from ``start`` to ``stop``, and their distances."""
    for first in range(start, stop, 64):
        rows = np.arange(first, min(first + 64, stop))
        end = np.searchsorted(xyz[0], xyz[0, rows[-1]] + reach)
        squares = np.asarray(sum((axis[rows, None] - axis[first:end]) ** 2 for axis in xyz))
        i, j = np.nonzero((squares < reach**2) & (np.arange(first, end) > rows[:, None]))
        yield i + first, j + first, np.sqrt(squares[i, j])


def _histogram_numpy(xyz: Array, start: int, stop: int, reach: float, bins: int) -> Array:
    counts = np.zeros(bins, dtype=np.int64)
    for _, _, km in close_pairs(xyz, start, stop, reach):
        ring = np.minimum((km * (bins / reach)).astype(int), bins - 1)
        counts += np.bincount(ring, minlength=bins)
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
    xyz, _ = swept(lon, lat)

    def count(part: slice) -> Array:
        return _histogram(xyz, part.start, part.stop, float(reach_km), bins, progress=progress)

    return np.sum(list(map_chunks(count, pair_chunks(len(lon)), progress)), axis=0)
