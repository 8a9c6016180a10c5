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
FREE = -1


def gardner_knopoff(mag: Array) -> tuple[Array, Array]:
    return 10 ** (0.1238 * mag + 0.983), 10 ** np.where(mag >= 6.5, 0.032 * mag + 2.7389, 0.5409 * mag - 0.547)


def uhrhammer(mag: Array) -> tuple[Array, Array]:
    return np.exp(-1.024 + 0.804 * mag), np.exp(-2.87 + 1.235 * mag)


def gruenthal(mag: Array) -> tuple[Array, Array]:
    """The formulas have no value much below M 0, so smaller events take the window of M 0."""
    mag = np.maximum(mag, 0)
    days = np.where(mag >= 6.5, 10 ** (2.8 + 0.024 * mag), np.exp(-3.95 + np.sqrt(0.62 + 17.32 * mag)))
    return np.exp(1.77 + np.sqrt(0.037 + 1.02 * mag)), days


def _claim_numpy(main: Array, turns: Array, xyz: Array, days: Array, window: Array, starts: Array) -> None:
    for i in turns.tolist():
        if main[i] != FREE:
            continue
        chord, before, after = window[i]
        for strip in range(
            max(int((xyz[i, 0] - chord) / STRIP), 0), min(int((xyz[i, 0] + chord) / STRIP) + 1, len(starts) - 1)
        ):
            times = days[starts[strip] : starts[strip + 1]]
            part = slice(starts[strip] + times.searchsorted(before), starts[strip] + times.searchsorted(after, "right"))
            gaps = xyz[part] - xyz[i]
            main[part][(np.einsum("ij,ij->i", gaps, gaps) <= chord**2) & (main[part] == FREE)] = i


@kernel(twin=_claim_numpy)
def _claim(main: Array, turns: Array, xyz: Array, days: Array, window: Array, starts: Array) -> None:
    """Events are sorted by strip of the first coordinate, then by time."""
    for i in turns:
        if main[i] != FREE:
            continue
        chord, before, after = window[i, 0], window[i, 1], window[i, 2]
        for strip in range(
            max(int((xyz[i, 0] - chord) / STRIP), 0), min(int((xyz[i, 0] + chord) / STRIP) + 1, len(starts) - 1)
        ):
            for j in range(
                starts[strip] + np.searchsorted(days[starts[strip] : starts[strip + 1]], before), starts[strip + 1]
            ):
                if days[j] > after:
                    break
                square = (xyz[i, 0] - xyz[j, 0]) ** 2 + (xyz[i, 1] - xyz[j, 1]) ** 2 + (xyz[i, 2] - xyz[j, 2]) ** 2
                if square <= chord**2 and main[j] == FREE:
                    main[j] = i


def main_shocks(events: Catalog, km: Array, days: Array, foreshock_share: float, progress: Progress = SILENT) -> Array:
    """The index of each event's main shock, for events in time order."""
    xyz, time = unit_vectors(events.lon, events.lat), to_days(events.time)
    xyz = xyz[:, np.argsort(-xyz[:: len(xyz) // 1000 + 1].std(axis=0))]
    xyz[:, 0] -= xyz[:, 0].min()
    strip = (xyz[:, 0] / STRIP).astype(np.int16)
    order = np.argsort(strip, kind="stable")
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    starts = np.append(0, np.cumsum(np.bincount(strip)))
    window = np.column_stack([unit_chord(km), time - foreshock_share * days, time + days])[order]
    turns, main = place[np.argsort(-events.mag, kind="stable")], np.full(len(order), FREE)
    xyz, time = np.ascontiguousarray(xyz[order]), time[order]
    for part in progress.each(slices(len(turns), 4096)):
        _claim(main, turns[part], xyz, time, window, starts, progress=progress)
    return order[main[place]]
