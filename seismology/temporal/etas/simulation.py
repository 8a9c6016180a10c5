"""Simulation generation by generation, of many runs side by side."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ...recurrence.magnitude_law import MagnitudeLaw
from ..forecast import MAX_SIMULATED, Runs
from ..series import Series
from .model import Etas
from .omori_sums import omori_integral


def simulate(
    model: Etas,
    past: Series,
    start: float,
    end: float,
    law: MagnitudeLaw,
    runs: int,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Runs:
    """Carry on from the events of ``past``, which all come before ``start``."""
    rng, most = np.random.default_rng(seed), MAX_SIMULATED // runs
    low, high = (omori_integral(edge - past.days, model.c, model.p) for edge in (start, end))
    means = np.append(model.K * model.size(past.mag) * (high - low), model.mu * (end - start))
    counts = np.minimum(rng.poisson(min(means.sum(), 1e9), runs), most)
    run, total = np.repeat(np.arange(runs), counts), np.cumsum(means)
    parent = np.minimum(np.searchsorted(total, rng.random(len(run)) * total[-1]), len(past.days))
    days, old = rng.uniform(start, end, len(run)), parent < len(past.days)
    days[old] = past.days[parent[old]] + _delay(rng.uniform(low[parent[old]], high[parent[old]]), model)
    found = [(run, days, law.quantile(rng.random(len(run))))]
    while len(found[-1][0]):
        progress.check()
        run, days, mag = found[-1]
        reach = omori_integral(end - days, model.c, model.p)
        born = rng.poisson(np.minimum(model.K * model.size(mag) * reach, 1e9))
        wanted = np.bincount(run, born, runs).astype(np.int64)
        born = rng.binomial(born, np.minimum(np.maximum(most - counts, 0) / np.maximum(wanted, 1), 1)[run])
        parent, counts = np.repeat(np.arange(len(run)), born), counts + wanted
        found.append(
            (
                run[parent],
                days[parent] + _delay(rng.random(len(parent)) * reach[parent], model),
                law.quantile(rng.random(len(parent))),
            )
        )
    run, days, mag = map(np.concatenate, zip(*found))
    return Runs(run, days, mag, np.where(counts >= most, start, np.inf))


def _delay(integral: Array, model: Etas) -> Array:
    """The inverse of `omori_integral`."""
    power, scaled = 1 - model.p, integral / model.c ** (1 - model.p)
    return model.c * np.expm1(
        np.log1p(np.maximum(power * scaled, -1 + 1e-16)) / power if abs(power) > 1e-12 else scaled
    )
