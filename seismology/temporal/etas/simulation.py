"""Simulation generation by generation, of many runs side by side."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ..runs import MAX_SIMULATED, Plan, Runs
from ..series import Series
from .model import Etas
from .omori_sums import omori_integral

LARGEST_MEAN = 1e9
"""Of a Poisson draw, far past the limit of events."""


def simulate(model: Etas, past: Series, plan: Plan, progress: Progress = SILENT) -> Runs:
    """Carry on from the events of ``past``, which all come before the plan's start."""
    rng = np.random.default_rng(plan.seed)
    limit = MAX_SIMULATED // plan.runs
    run, days = _first_generation(model, past, plan, limit, rng)
    mag = plan.magnitudes.quantile(rng.random(len(run)))
    counts = np.bincount(run, minlength=plan.runs)
    generations = [(run, days, mag)]
    while len(run):
        progress.check()
        time_factor = omori_integral(plan.end - days, model.c, model.p)
        children = rng.poisson(np.minimum(model.K * model.productivity(mag) * time_factor, LARGEST_MEAN))
        wanted = np.bincount(run, children, plan.runs).astype(np.int64)
        share_with_room = np.minimum(np.maximum(limit - counts, 0) / np.maximum(wanted, 1), 1)
        counts = counts + wanted
        parent = np.repeat(np.arange(len(run)), rng.binomial(children, share_with_room[run]))
        run = run[parent]
        days = days[parent] + _delay(rng.random(len(parent)) * time_factor[parent], model)
        mag = plan.magnitudes.quantile(rng.random(len(parent)))
        generations.append((run, days, mag))
    run, days, mag = map(np.concatenate, zip(*generations))
    return Runs(run, days, mag, np.where(counts >= limit, plan.start, np.inf))


def _first_generation(
    model: Etas, past: Series, plan: Plan, limit: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The run and time of each background event, and of each direct aftershock of the past."""
    until_start = omori_integral(plan.start - past.days, model.c, model.p)
    until_end = omori_integral(plan.end - past.days, model.c, model.p)
    aftershocks = model.K * model.productivity(past.mag) * (until_end - until_start)
    means = np.append(aftershocks, model.mu * (plan.end - plan.start))
    counts = np.minimum(rng.poisson(min(means.sum(), LARGEST_MEAN), plan.runs), limit)
    run = np.repeat(np.arange(plan.runs), counts)
    cumulative = np.cumsum(means)
    origin = np.searchsorted(cumulative, rng.random(len(run)) * cumulative[-1])
    is_triggered = origin < len(past.days)
    parent = origin[is_triggered]
    days = rng.uniform(plan.start, plan.end, len(run))
    days[is_triggered] = past.days[parent] + _delay(rng.uniform(until_start[parent], until_end[parent]), model)
    return run, days


def _delay(integral: Array, model: Etas) -> Array:
    """The inverse of `omori_integral`."""
    power = 1 - model.p
    scaled = integral / model.c**power
    if abs(power) <= 1e-12:
        return model.c * np.expm1(scaled)
    return model.c * np.expm1(np.log1p(np.maximum(power * scaled, -1 + 1e-16)) / power)
