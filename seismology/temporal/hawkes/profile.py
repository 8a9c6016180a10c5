"""The profile likelihood of the decay rates, with the intensity kept from going below 0.

For given c and d the problem is concave, and Newton's method solves it. Guard times enter the likelihood as events
of tiny weight, which bars the intensity from 0 there.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ...core.arrays import Array
from ...core.progress import Progress
from ..series import Series
from .minimum import lowest_minima, regular_times
from .model import Hawkes, Intensity, Orders

GUARD_WEIGHTS = (1e-1, 1e-3, 1e-5)
FASTEST = 1e5
"""A decay rate, a day: about a second."""


class Trial(NamedTuple):
    """The best model at some decay rates. ``cost`` is minus its log-likelihood, with the gradient in ln c and ln d."""

    cost: float
    gradient: Array
    model: Hawkes


class Profile:
    """The best log-likelihood as a function of ln c and ln d."""

    def __init__(self, series: Series, orders: Orders, period_days: float, progress: Progress) -> None:
        self.series = series
        self.progress = progress
        self.blank = Hawkes(orders, period_days, series.end, (1.0, 1.0), np.zeros(orders.weight_count))
        self.has_response = np.array(orders.of_responses) > 0
        before_lulls = series.fitted[np.argsort(np.diff(series.fitted))[-100:]]
        outside = series.external[series.external >= 0][:: len(series.external) // 100 + 1]
        regular = regular_times(Intensity(self.blank, series), each_cycle=6, at_least=200)
        self.guards = np.concatenate([regular[:: len(regular) // 5000 + 1], before_lulls, outside])
        self.anchors = before_lulls[-20:], outside[::5]

    def starts(self) -> list[Array]:
        """The best peaks of a scan over each decay rate."""
        n = len(self.series.fitted)
        log_rates = np.linspace(np.log(3 / self.series.end), np.log(1e3), 9)
        guard_weights = GUARD_WEIGHTS[:1] if n > 2000 else GUARD_WEIGHTS  # heavy guards sway only a few events
        starts = [np.full(2, np.log(n / self.series.end))]
        for response in np.flatnonzero(self.has_response):
            is_scanned = np.arange(2) == response
            scan = [np.where(is_scanned, log_rate, starts[0]) for log_rate in log_rates]
            costs = np.array([self.at(point, guard_weights).cost for point in self.progress.part(0, 0.3).each(scan)])
            runners_up = [np.where(is_scanned, log_rates[costs.argmin()], start) for start in starts[1:]]
            starts = [scan[peak] for peak in lowest_minima(costs, 3)] + runners_up
        if self.blank.orders.response > 1:  # a longer polynomial has peaks close together
            starts += [starts[0] + [shift, 0] for shift in (-0.8, 0.8)]
        return starts

    def climb(self, start: Array) -> Trial:
        """The peak that is reached from some ln c and ln d."""
        if not self.has_response.any():
            return self.at(start)
        bounds = [np.log([0.1 / self.series.end, FASTEST])] * 2
        options = {"ftol": 1e-11, "gtol": 1e-4, "maxiter": 40, "maxls": 10}
        peak = minimize(lambda x: self.at(x)[:2], start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        return self.at(peak.x)

    def at(self, log_rates: Array, guard_weights: tuple[float, ...] = GUARD_WEIGHTS) -> Trial:
        """Fit the weights, under ever lighter guards."""
        model = self.blank.with_log_rates(log_rates)
        intensity = Intensity(model, self.series)
        days, guards = self.series.fitted, self._guards_for(model)
        terms = np.hstack([intensity.terms(days), intensity.terms(guards, just_after=True)])
        totals = intensity.total_terms()
        weights = _positive_weights(model.orders)
        weights *= len(days) / (weights @ totals)
        for guard_weight in guard_weights:
            counts = np.append(np.ones(len(days)), np.full(len(guards), guard_weight * min(200 / len(guards), 1)))
            weights, log_likelihood = _newton(terms, counts, totals, weights, self.progress)
        pull = counts / np.maximum(weights @ terms, 1e-300)
        at_events = intensity.rate_slopes(weights, days, pull[: len(days)])
        at_guards = intensity.rate_slopes(weights, guards, pull[len(days) :], just_after=True)
        gradient: Array = np.nan_to_num(intensity.total_slopes(weights) - (at_events + at_guards))
        return Trial(-log_likelihood, np.where(self.has_response, gradient, 0.0), replace(model, weights=weights))

    def _guards_for(self, model: Hawkes) -> Array:
        """A polynomial response can dip at any multiple of its own time scale, so some guards move with that."""
        moving = [
            (events[:, None] + np.arange(0.5, 2 * order + 4) / rate).ravel()
            for events, rate, order in zip(self.anchors, model.decay_rates, model.orders.of_responses)
            if order > 1
        ]
        guards = np.concatenate([self.guards, *moving])
        earliest = 0 if model.orders.trend else self.series.fitted[0]
        return guards[(guards >= earliest) & (guards <= self.series.end)]


def _positive_weights(orders: Orders) -> Array:
    """A start with a positive intensity: a constant, or without a trend the first term of each response."""
    weights = np.zeros(orders.weight_count)
    if orders.trend:
        weights[0] = 1
    else:
        weights[[part.start for part in orders.response_parts if part.stop > part.start]] = 1
    return weights


def _newton(terms: Array, counts: Array, totals: Array, weights: Array, progress: Progress) -> tuple[Array, float]:
    """Maximise sum of counts x log(weights . terms) - weights . totals, from a start where all logs exist."""

    def log_likelihood(rates: Array, weights: Array) -> float:
        return float(counts @ np.log(rates) - weights @ totals)

    rates = np.maximum(weights @ terms, 1e-300)
    best = log_likelihood(rates, weights)
    for _ in range(60):
        progress.check()
        scaled = terms / rates
        slope = scaled @ counts - totals
        curvature = (scaled * counts) @ scaled.T
        size = np.sqrt(np.maximum(np.diag(curvature), 1e-40))
        step = np.linalg.solve(curvature / np.outer(size, size) + 1e-12 * np.eye(len(size)), slope / size) / size
        if not (slope @ step > 1e-9 and np.abs(step).max() < 1e100):
            break
        change = step @ terms
        length = min(1.0, 0.95 / max(-(change / rates).min(), 1e-12))  # stops short of a rate of 0
        while (reached := log_likelihood(rates + length * change, weights + length * step)) < best - 1e-9:
            length /= 2
        weights = weights + length * step
        rates = rates + length * change
        best = reached
    return weights, best
