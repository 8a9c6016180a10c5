"""Window methods. From the largest event down, each one that is still free claims the free events in its window.

The formulas, in km and days, are those collected by van Stiphout, Zhuang and Marsan (2012).
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.kernels import kernel
from ...core.parallel import slices
from ...core.progress import SILENT, Progress
from ...core.times import to_days
from ...geo.earth import unit_chord, unit_vectors
from ..events import Catalog

STRIP = float(unit_chord(60))
"""Events are searched in strips 60 km wide, here as a chord of the unit sphere."""
FREE = -1


def gardner_knopoff(mag: Array) -> tuple[Array, Array]:
    """The window in km and days."""
    km = 10 ** (0.1238 * mag + 0.983)
    days = 10 ** np.where(mag >= 6.5, 0.032 * mag + 2.7389, 0.5409 * mag - 0.547)
    return km, days


def uhrhammer(mag: Array) -> tuple[Array, Array]:
    """The window in km and days."""
    km = np.exp(-1.024 + 0.804 * mag)
    days = np.exp(-2.87 + 1.235 * mag)
    return km, days


def gruenthal(mag: Array) -> tuple[Array, Array]:
    """The window in km and days. The formulas have no value much below M 0, so smaller events take that of M 0."""
    mag = np.maximum(mag, 0)
    km = np.exp(1.77 + np.sqrt(0.037 + 1.02 * mag))
    days = np.where(mag >= 6.5, 10 ** (2.8 + 0.024 * mag), np.exp(-3.95 + np.sqrt(0.62 + 17.32 * mag)))
    return km, days


def _claim_numpy(main: Array, turns: Array, xyz: Array, days: Array, window: Array, starts: Array) -> None:
    for i in turns.tolist():
        if main[i] != FREE:
            continue
        chord, first_day, last_day = window[i]
        first_strip = max(int((xyz[i, 0] - chord) / STRIP), 0)
        end_strip = min(int((xyz[i, 0] + chord) / STRIP) + 1, len(starts) - 1)
        for strip in range(first_strip, end_strip):
            start = starts[strip]
            times = days[start : starts[strip + 1]]
            in_time = slice(start + times.searchsorted(first_day), start + times.searchsorted(last_day, "right"))
            offsets = xyz[in_time] - xyz[i]
            in_reach = np.einsum("ij,ij->i", offsets, offsets) <= chord**2
            main[in_time][in_reach & (main[in_time] == FREE)] = i


@kernel(twin=_claim_numpy)
def _claim(main: Array, turns: Array, xyz: Array, days: Array, window: Array, starts: Array) -> None:
    """Events are sorted by strip of the first coordinate, then by time. ``starts`` is where each strip begins."""
    for i in turns:
        if main[i] != FREE:
            continue
        chord, first_day, last_day = window[i, 0], window[i, 1], window[i, 2]
        first_strip = max(int((xyz[i, 0] - chord) / STRIP), 0)
        end_strip = min(int((xyz[i, 0] + chord) / STRIP) + 1, len(starts) - 1)
        for strip in range(first_strip, end_strip):
            start, end = starts[strip], starts[strip + 1]
            for j in range(start + np.searchsorted(days[start:end], first_day), end):
                if days[j] > last_day:
                    break
                square = (xyz[i, 0] - xyz[j, 0]) ** 2 + (xyz[i, 1] - xyz[j, 1]) ** 2 + (xyz[i, 2] - xyz[j, 2]) ** 2
                if square <= chord**2 and main[j] == FREE:
                    main[j] = i


def main_shocks(events: Catalog, km: Array, days: Array, foreshock_share: float, progress: Progress = SILENT) -> Array:
    """The index of each event's main shock, for events in time order."""
    xyz = _widest_axis_first(unit_vectors(events.lon, events.lat))
    strip = (xyz[:, 0] / STRIP).astype(np.int16)
    strip_starts = np.append(0, np.cumsum(np.bincount(strip)))
    by_strip = np.argsort(strip, kind="stable")
    place = np.empty_like(by_strip)
    place[by_strip] = np.arange(len(events))

    xyz = np.ascontiguousarray(xyz[by_strip])
    time = to_days(events.time)
    window = np.column_stack([unit_chord(km), time - foreshock_share * days, time + days])[by_strip]
    time = time[by_strip]

    largest_first = place[np.argsort(-events.mag, kind="stable")]
    main = np.full(len(events), FREE)
    for part in progress.each(slices(len(events), 4096)):
        _claim(main, largest_first[part], xyz, time, window, strip_starts, progress=progress)
    return by_strip[main[place]]


def _widest_axis_first(xyz: Array) -> Array:
    """The same points, with the coordinate that spreads most put first, and counted from zero."""
    sample = xyz[:: len(xyz) // 1000 + 1]
    turned = xyz[:, np.argsort(-sample.std(axis=0))]
    turned[:, 0] -= turned[:, 0].min()
    return turned
