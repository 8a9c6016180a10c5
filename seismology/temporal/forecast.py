"""Simulated futures, and what they say about the coming days."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array

MAX_SIMULATED = 5_000_000
"""Events in all the runs together. A run that takes more than its share is stopped."""


@dataclass(frozen=True)
class Runs:
    """Each simulated event's run, time and magnitude, and which runs were stopped because they grew too large."""

    run: Array
    days: Array
    mag: Array
    stopped: Array


@dataclass(frozen=True)
class Forecast:
    """By days ahead. ``counts`` is the mean, median and 95 % range; ``chance`` is of at least one large event, with
    the 95 % interval of the simulation's own error. Neither allows for error in the parameters."""

    days: Array
    counts: Array
    chance: Array
    stopped_share: float


def summarise(runs: Runs, start: float, horizon_days: float, mag: float) -> Forecast:
    days = np.arange(1.0, horizon_days + 1) if horizon_days in range(1, 91) else np.linspace(0, horizon_days, 31)[1:]
    cell, n = (
        runs.run * len(days) + np.minimum(np.searchsorted(days, runs.days - start), len(days) - 1),
        len(runs.stopped),
    )
    counts, large = (
        np.bincount(cell[kept], minlength=n * len(days)).reshape(n, -1).cumsum(axis=1)
        for kept in (slice(None), runs.mag >= mag - 1e-5)
    )
    share, z2 = (large > 0).mean(axis=0), 1.959964**2
    middle, half = (
        (share + z2 / (2 * n)) / (1 + z2 / n),
        np.sqrt(z2 * (share * (1 - share) / n + z2 / (4 * n**2))) / (1 + z2 / n),
    )
    spread = np.quantile(counts, [0.5, 0.025, 0.975], axis=0)
    chance = np.array([share, np.maximum(middle - half, 0), middle + half])
    return Forecast(days, np.vstack([counts.mean(axis=0), spread]), chance, float(runs.stopped.mean()))
