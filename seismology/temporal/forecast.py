"""Simulated futures, and what they say about the coming days."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.progress import SILENT, Progress

MAX_SIMULATED = 5_000_000
"""Events in the runs that are simulated together. A run that takes more than its share is stopped."""
SMALLEST_BATCH = 50
"""The fewest runs that a forecast simulates together, which sets the most events that one may have."""
MAX_WORK, MAX_STOPPED = 20_000_000, 5
"""The events, or the stopped runs, after which a forecast makes do with the runs that it has."""


@dataclass(frozen=True)
class Runs:
    """Each simulated event's run, time and magnitude, and the time after which each run lacks events.

    That is infinite, unless the run was stopped because it grew too large.
    """

    run: Array
    days: Array
    mag: Array
    whole_until: Array

    @property
    def stopped(self) -> Array:
        return np.isfinite(self.whole_until)


@dataclass(frozen=True)
class Forecast:
    """By days ahead. ``counts`` is the mean, median and 95 % range; ``chance`` is of at least one event of ``mag`` and
    up, with the 95 % interval of the simulation's own error. Neither allows for error in the parameters.

    A figure is NaN if it depends on how the ``stopped`` runs would have gone on. So is the chance, if ``mag`` is.
    """

    days: Array
    counts: Array
    chance: Array
    mag: float
    runs: int
    stopped: int


def forecast(
    simulate: Callable[[int, int], Runs],
    start: float,
    horizon_days: float,
    mag: float,
    runs: int,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Forecast:
    """``simulate`` takes a number of runs and a seed.

    If a run outgrows its share, all start again in smaller batches: to redo only that one would favour quiet futures.
    """
    days = np.arange(1.0, horizon_days + 1) if horizon_days in range(1, 91) else np.linspace(0, horizon_days, 31)[1:]
    rng, batch, done, work, stopped = np.random.default_rng(seed), runs, 0, 0, 0
    tallies: list[tuple[Array, Array, Array]] = []
    while done < runs and work < MAX_WORK and stopped < MAX_STOPPED:
        progress.report(max(done / runs, work / MAX_WORK))
        found = simulate(min(batch, runs - done), int(rng.integers(2**63)))
        if found.stopped.any() and batch > SMALLEST_BATCH:
            batch, done, work, tallies = max(batch // 8, SMALLEST_BATCH), 0, 0, []
        else:
            tallies.append(_tally(found, start + days, mag))
            done, work, stopped = done + len(found.stopped), work + len(found.run), stopped + int(found.stopped.sum())
        del found  # before the next batch takes as much memory again
    counts, large, cut = map(np.concatenate, zip(*tallies))
    least, most = _figures(counts, large), _figures(np.where(cut, 1e30, counts), large | cut)
    figures = np.where(np.isclose(least, most, rtol=0.02, atol=0), least, np.nan)
    chance = np.where(np.isnan(figures[4] + mag), np.nan, figures[4:])
    return Forecast(days, figures[:4], chance, mag, done, stopped)


def _tally(runs: Runs, ends: Array, mag: float) -> tuple[Array, Array, Array]:
    """For each run up to each time: its events, whether one is large, and whether some are missing."""
    shape = len(runs.stopped), len(ends)
    cell = runs.run * len(ends) + np.minimum(np.searchsorted(ends, runs.days), len(ends) - 1)
    counts, large = (
        np.bincount(cell[kept], minlength=shape[0] * shape[1]).reshape(shape).cumsum(axis=1)
        for kept in (slice(None), runs.mag >= mag - 1e-5)
    )
    return counts, large > 0, runs.whole_until[:, None] < ends


def _figures(counts: Array, large: Array) -> Array:
    """The rows of a forecast's counts, and then of its chance, with Wilson's interval."""
    share, z2 = large.mean(axis=0), 1.959964**2 / len(large)
    middle, half = (share + z2 / 2) / (1 + z2), np.sqrt(z2 * (share * (1 - share) + z2 / 4)) / (1 + z2)
    spread = np.quantile(counts, [0.5, 0.025, 0.975], axis=0)
    return np.vstack([counts.mean(axis=0), spread, np.clip([share, middle - half, middle + half], 0, 1)])
