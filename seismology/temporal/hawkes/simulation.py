"""Simulation by thinning, of many runs side by side. Where the intensity would fall below 0 it is taken as 0."""

from __future__ import annotations

from itertools import count

import numpy as np

from ...core.progress import SILENT, Progress
from ...recurrence.magnitude_law import MagnitudeLaw
from ..forecast import MAX_SIMULATED, Runs
from ..series import Series
from .model import Hawkes, Intensity
from .responses import advanced


def simulate(
    model: Hawkes,
    past: Series,
    start: float,
    end: float,
    law: MagnitudeLaw,
    runs: int,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Runs:
    """Carry on from the events of ``past`` up to ``start``. Its later outside events come on time."""
    rng, parts = np.random.default_rng(seed), model.orders.parts
    sums = [np.repeat(each.at(np.array([start]), True), runs, axis=1) for each in Intensity(model, past).responses]
    weights = [np.append(model.weights[part], 0) * rate for part, rate in zip(parts[1:], model.rates)]
    ceilings = [np.maximum.accumulate(np.maximum(each, 0)[::-1])[::-1] for each in weights]  # a sum only moves up in k
    grid = np.linspace(
        start, end, int(min(max(2000, 48 * model.orders.harmonics * (end - start) / model.period_days), 2e6))
    )
    highest = 1.02 * max(model.background(grid).max(), 1e-12)
    outside = np.append(past.external[(past.external > start) & (past.external < end)], end)
    run, now, ahead, counts = (
        np.arange(runs),
        np.full(runs, start),
        np.zeros(runs, dtype=int),
        np.zeros(runs, dtype=int),
    )
    found, whole_until, steps = [(run[:0], now[:0])], np.full(runs, np.inf), count()
    most = min(MAX_SIMULATED // runs, 500_000)
    while len(run):
        if next(steps) % 256 == 0:
            progress.report(float(now.min() - start) / (end - start))
        bound = highest + ceilings[0] @ sums[0] + ceilings[1] @ sums[1]
        later = np.minimum(now + rng.standard_exponential(len(run)) / bound, outside[ahead])
        sums = [advanced(each, np.minimum(rate * (later - now), 600)) for each, rate in zip(sums, model.rates)]
        due, now = later == outside[ahead], later
        born = ~due & (
            rng.random(len(run)) * bound < model.background(now) + weights[0] @ sums[0] + weights[1] @ sums[1]
        )
        sums[0][0] += born
        sums[1][0] += due
        ahead, counts[run] = ahead + due, counts[run] + born
        if born.any():
            found.append((run[born], now[born]))
        if not (going := (ahead < len(outside)) & (counts[run] < most)).all():
            whole_until[run] = np.where(counts[run] < most, np.inf, now)
            run, now, ahead, sums = run[going], now[going], ahead[going], [each[:, going] for each in sums]
    run, days = map(np.concatenate, zip(*found))
    return Runs(run, days, law.quantile(rng.random(len(run))), whole_until)
