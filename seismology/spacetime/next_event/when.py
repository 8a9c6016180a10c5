"""The rate of events in time.

A sum of fading counts gives the rate at knots in the time since the last event, and a network corrects each by a
bounded factor. Between knots the rate is a straight line, so its integral is exact.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Array
from ...core.parallel import slices
from ...core.progress import Progress
from ..history import History
from .network import Inputs, Training, Weights, backward, forward, new_network, train
from .past import Past
from .scales import Scales

KNOTS = 28
TIME_SCALES = 13
BUMPS = 9
"""The correction is a sum of this many bumps in the log of the time since the last event, and a constant."""
HIDDEN = 32
NETWORKS = 3
PRIORS = {
    "first": (60, 0.005),
    "threshold": (0.1, 0.005),
    "second": (60, 0.005),
    "linear": (600, 0.0015),
    "constant": (10, 0.015),
}
PRIOR_EVENTS = 4.0
"""Shared evenly among the fading counts, so that none is ruled out by a short catalogue."""


@dataclass(frozen=True, eq=False)
class Intervals:
    """The time from the start to the end, cut at every event and at the ends of outages.

    Each comes after the event ``last``, and holds the ``count`` of targets at its ``end``. ``at_end`` and ``integral``
    weigh the rates at the knots into the rate at its end, and into the number expected while the network recorded.
    """

    end: Array
    last: Array
    count: Array
    at_end: Array
    integral: Array

    @classmethod
    def of(cls, history: History, past: Past, cuts: ArrayLike = ()) -> Intervals:
        edges = [history.days, history.spells.ravel(), np.array([history.start, history.end]), np.asarray(cuts)]
        end = np.unique(np.clip(np.concatenate(edges), history.start, history.end))
        begin = np.append(end[0], end[:-1])
        recording = np.searchsorted(history.spells.ravel(), begin, side="right") % 2 == 1
        last = past.events.seen(end) - 1
        since, knots = past.events.days[last], _knots(past.scales)
        integral = (_hat_integrals(end - since, knots) - _hat_integrals(begin - since, knots)) * recording[:, None]
        at_end = np.column_stack([np.interp(end - since, knots, hat) for hat in np.eye(KNOTS)])
        count = np.bincount(np.searchsorted(end, history.days[history.targets]), minlength=len(end))
        return cls(end, last, *(values.astype(np.float32) for values in (count, at_end, integral)))


@dataclass(frozen=True, eq=False)
class TimeModel:
    """``productivity`` weighs the fading counts, ``steady`` is events a day; ``limits`` bound the log correction."""

    productivity: Array
    steady: float
    inputs: Inputs
    networks: list[Weights]
    limits: tuple[float, float]

    def rates(self, past: Past, intervals: Intervals) -> tuple[Array, Array]:
        """The rate at the end of each interval, and the number of events expected in it."""
        log_counts = past.log_counts(_fading_days(past.scales))[intervals.last]
        base = _base_rates(log_counts, self.productivity, self.steady, past.scales)
        x = self.inputs(_features(past, intervals, log_counts, base))
        at_knots = base * np.exp(np.clip(_correction(self.networks, x), *self.limits), dtype=float)
        return (at_knots * intervals.at_end).sum(axis=1), (at_knots * intervals.integral).sum(axis=1)


def fit_times(history: History, past: Past, rng: np.random.Generator, progress: Progress) -> TimeModel:
    intervals = Intervals.of(history, past)
    log_counts = past.log_counts(_fading_days(past.scales))[intervals.last]
    productivity, steady = _fit_base(log_counts, intervals, past.scales, progress.part(0, 0.3))
    base = _base_rates(log_counts, productivity, steady, past.scales)
    features = _features(past, intervals, log_counts, base)
    inputs = Inputs.of(features)
    x, bumps = inputs(features), _bumps()

    def gradient(weights: Weights, rows: Array) -> Weights:
        hidden, outputs = forward(weights, x[rows])
        rates = base[rows] * np.exp(np.clip(outputs @ bumps, -20, 20))
        shares = rates * intervals.at_end[rows]
        shares *= (intervals.count[rows] / shares.sum(axis=1))[:, None]
        return backward(weights, x[rows], hidden, (rates * intervals.integral[rows] - shares) @ bumps.T)

    training = Training(int(np.clip(len(x) / 15, 200, 4000)), 256, PRIORS)
    networks = []
    for _ in progress.part(0.3, 1).each(range(NETWORKS)):
        weights = new_network(x.shape[1], HIDDEN, len(bumps), rng)
        networks.append(train(weights, gradient, np.arange(len(x)), training, rng, progress.quiet()))
    used = _correction(networks, x)[intervals.integral > 0]
    return TimeModel(productivity, steady, inputs, networks, (float(used.min()), float(used.max())))


def _fit_base(log_counts: Array, intervals: Intervals, scales: Scales, progress: Progress) -> tuple[Array, float]:
    """By expectation-maximisation."""
    decay = _decay(scales)
    terms = np.ones((len(log_counts), log_counts[0].size + 1), dtype=np.float32)
    exposure = np.append(np.zeros(log_counts[0].size), intervals.integral.sum(dtype=float))
    for part in slices(len(terms), 4096):
        counts = np.exp(log_counts[part])
        terms[part, :-1] = (counts * (intervals.at_end[part] @ decay.T)[:, None]).reshape(len(counts), -1)
        exposure[:-1] += np.einsum("ijk,ik->jk", counts, intervals.integral[part] @ decay.T, dtype=float).ravel()
    terms *= (1 / exposure).astype(np.float32)
    terms[terms < 1e-20] = 0
    prior = np.append(np.full(len(exposure) - 1, PRIOR_EVENTS / (len(exposure) - 1)), 1)
    events = prior * (intervals.count.sum() / prior.sum())
    for _ in progress.each(range(150)):
        events = events * ((intervals.count / (terms @ events.astype(np.float32))) @ terms) + prior
        events *= intervals.count.sum() / events.sum()
    factors = events / exposure
    return factors[:-1].reshape(log_counts.shape[1:]), float(factors[-1])


def _base_rates(log_counts: Array, productivity: Array, steady: float, scales: Scales) -> Array:
    return (np.einsum("ijk,jk->ik", np.exp(log_counts), productivity) @ _decay(scales) + steady).astype(np.float32)


def _features(past: Past, intervals: Intervals, log_counts: Array, base: Array) -> Array:
    return np.hstack([past.state[intervals.last], log_counts[:, :, :-2:2].reshape(len(base), -1), np.log(base[:, ::6])])


def _correction(networks: list[Weights], x: Array) -> Array:
    return np.mean([forward(weights, x)[1] for weights in networks], axis=0) @ _bumps()


def _knots(scales: Scales) -> Array:
    return np.geomspace(scales.shortest_wait, scales.longest_wait, KNOTS)


def _fading_days(scales: Scales) -> Array:
    return np.geomspace(4 * scales.shortest_wait, scales.span / 4, TIME_SCALES)


def _decay(scales: Scales) -> Array:
    """What is left of each fading count at each knot."""
    return np.exp(-np.minimum(_knots(scales) / _fading_days(scales)[:, None], 40))


def _bumps() -> Array:
    bumps = np.exp(-np.minimum((np.linspace(0, BUMPS - 1, KNOTS) - np.arange(BUMPS)[:, None]) ** 2, 20))
    return np.vstack([bumps / bumps.sum(axis=0), np.ones(KNOTS)]).astype(np.float32)


def _hat_integrals(days: Array, knots: Array) -> Array:
    """From 0 to each time, the integral of the line that is 1 at one knot and 0 at the rest, and flat past the ends."""
    widths = np.diff(knots)
    passed = np.clip((days[:, None] - knots[:-1]) / widths, 0, 1)
    rising = widths * passed**2 / 2
    return np.column_stack([np.minimum(days, knots[0]), rising]) + np.column_stack(
        [widths * passed - rising, np.maximum(days - knots[-1], 0)]
    )
