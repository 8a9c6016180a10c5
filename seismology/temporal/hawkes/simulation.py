"""Simulation by thinning, of many runs side by side. Where the intensity would fall below 0 it is taken as 0."""

from __future__ import annotations

from itertools import count

import numpy as np

from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ..runs import MAX_SIMULATED, Plan, Runs
from ..series import Series
from .minimum import MAX_GRID
from .model import Hawkes, Intensity
from .responses import FORGOTTEN, advanced

MAX_IN_ONE_RUN = 500_000


def simulate(model: Hawkes, past: Series, plan: Plan, progress: Progress = SILENT) -> Runs:
    """Carry on from the events of ``past`` up to the plan's start. Its later outside events come on time."""
    rng = np.random.default_rng(plan.seed)
    limit = min(MAX_SIMULATED // plan.runs, MAX_IN_ONE_RUN)
    own_weights, outside_weights = (
        np.append(model.weights[part], 0) * rate for part, rate in zip(model.orders.response_parts, model.decay_rates)
    )
    own_ceiling, outside_ceiling = _ceiling(own_weights), _ceiling(outside_weights)
    highest_background = _highest_background(model, plan)
    stops = np.append(past.external[(past.external > plan.start) & (past.external < plan.end)], plan.end)

    # Each of these has an entry for each run that is still going.
    run = np.arange(plan.runs)
    now = np.full(plan.runs, plan.start)
    next_stop = np.zeros(plan.runs, dtype=int)
    own, outside = (
        np.repeat(response.at(np.array([plan.start]), just_after=True), plan.runs, axis=1)
        for response in Intensity(model, past).responses
    )

    counts = np.zeros(plan.runs, dtype=int)
    complete_until = np.full(plan.runs, np.inf)
    events = [(run[:0], now[:0])]
    steps = count()
    while len(run):
        if next(steps) % 256 == 0:
            progress.report(float(now.min() - plan.start) / (plan.end - plan.start))
        bound = highest_background + own_ceiling @ own + outside_ceiling @ outside
        candidate = np.minimum(now + rng.standard_exponential(len(run)) / bound, stops[next_stop])
        own = advanced(own, np.minimum(model.decay_rates[0] * (candidate - now), FORGOTTEN))
        outside = advanced(outside, np.minimum(model.decay_rates[1] * (candidate - now), FORGOTTEN))
        now = candidate
        at_stop = now == stops[next_stop]
        intensity = model.background(now) + own_weights @ own + outside_weights @ outside
        accepted = ~at_stop & (rng.random(len(run)) * bound < intensity)
        own[0] += accepted
        outside[0] += at_stop
        next_stop += at_stop
        counts[run] += accepted
        if accepted.any():
            events.append((run[accepted], now[accepted]))
        going = (next_stop < len(stops)) & (counts[run] < limit)
        if not going.all():
            complete_until[run] = np.where(counts[run] < limit, np.inf, now)
            run, now, next_stop, own, outside = (state[..., going] for state in (run, now, next_stop, own, outside))
    run, days = map(np.concatenate, zip(*events))
    return Runs(run, days, plan.magnitudes.quantile(rng.random(len(run))), complete_until)


def _ceiling(weights: Array) -> Array:
    """Weights that bound a response until the next event, since time only moves its sums up in k."""
    return np.maximum.accumulate(np.maximum(weights, 0)[::-1])[::-1]


def _highest_background(model: Hawkes, plan: Plan) -> float:
    to_follow_cycle = 48 * model.orders.harmonics * (plan.end - plan.start) / model.period_days
    grid = np.linspace(plan.start, plan.end, int(np.clip(to_follow_cycle, 2000, MAX_GRID)))
    return float(1.02 * max(model.background(grid).max(), 1e-12))
