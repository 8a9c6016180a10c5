"""Maximum likelihood, with the intensity kept from going below 0.

For given c and d the problem is concave, and Newton's method solves it. Guard times enter the likelihood as events
of tiny weight, which bars the intensity from 0 there; any dip that remains becomes a new guard.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.progress import SILENT, Progress
from ..series import Fit, Series, standard_errors
from .minimum import lowest_points, regular_times
from .model import MAX_ORDER, Hawkes, Intensity, Orders

GUARD_WEIGHTS = (1e-1, 1e-3, 1e-5)
FASTEST = 1e5
"""A decay rate, a day: about a second."""


@dataclass(frozen=True)
class HawkesFit(Fit):
    """``lowest`` is the time and value of the least intensity. Below 0, the likelihood is void and NaN."""

    intensity: Intensity
    lowest: tuple[float, float]

    @property
    def model(self) -> Hawkes:
        return self.intensity.model

    @property
    def branching_ratio(self) -> float:
        return self.model.branching_ratio


def evaluate(model: Hawkes, series: Series, progress: Progress = SILENT) -> HawkesFit:
    """Given parameters, without fitting."""
    intensity, names = Intensity(model, series), model.orders.names
    days, values = lowest_points(intensity, progress.quiet())
    valid = values[0] >= -1e-12 * len(series.fitted) / series.end
    best = intensity.likelihood()[0] if valid else np.nan
    return HawkesFit(
        names, model.values, np.full(len(names), np.nan), best, len(names), intensity, (days[0], values[0])
    )


def fit_hawkes(series: Series, orders: Orders, period_days: float = 365.25, progress: Progress = SILENT) -> HawkesFit:
    series.check_size()
    _check(series, orders, period_days)
    profile = _Profile(series, orders, period_days, progress)
    model = min(
        (profile.climb(start) for start in progress.part(0.3, 0.9).each(profile.starts())), key=lambda found: found[0]
    )[1]
    for _ in range(15):
        days, values = lowest_points(Intensity(model, series), progress.quiet())
        if values[0] > -1e-7 * len(series.fitted) / series.end:
            break
        profile.guards = np.append(profile.guards, days[values < 0])
        model = profile.climb(np.log(model.rates))[1]
    lift = min(lowest_points(Intensity(model, series), progress.quiet())[1][0], 0)
    if orders.trend:
        model = replace(model, weights=model.weights - 1.001 * lift * (np.arange(len(model.weights)) == 0))
    return replace(evaluate(model, series, progress), errors=_errors(model, series, progress))


def select_orders(
    series: Series, most: Orders, period_days: float = 365.25, progress: Progress = SILENT
) -> list[HawkesFit]:
    """The fits tried, least AIC first. Each order in turn is varied up to its most, until none changes."""
    _check(series, most, period_days)
    least, tried = Orders(min(most.trend, 1), 0, 0, 0), dict[Orders, HawkesFit]()
    if not most.trend:
        least = least._replace(external=1)
    best, changed, guess = Orders(least.trend, 0, min(most.response, 1), least.external), True, 2 * sum(most) + 1
    while changed:
        before = best
        for name in ("response", "external", "trend", "harmonics"):
            for order in range(getattr(least, name), getattr(most, name) + 1):
                if (orders := best._replace(**{name: order})) not in tried:
                    progress.report(min(len(tried) / guess, 1))
                    tried[orders] = fit_hawkes(series, orders, period_days, progress.quiet())
            best = min(tried, key=lambda orders: np.nan_to_num(tried[orders].aic, nan=np.inf))
        changed = best != before
    return sorted(tried.values(), key=lambda fit: np.nan_to_num(fit.aic, nan=np.inf))


def _check(series: Series, orders: Orders, period_days: float) -> None:
    if not (min(orders) >= 0 and max(orders) <= MAX_ORDER):
        raise InputError(f"Orders are from 0 to {MAX_ORDER}.")
    if orders.external and not len(series.external):
        raise InputError("EXTERNAL_ORDER needs outside events before the end. Give EXTERNAL, or set it to 0.")
    first = series.fitted[0]
    primed = (orders.external and series.external[0] < first) or (orders.response and series.days[0] < first)
    if not orders.trend and (orders.harmonics or not primed):
        raise InputError("Without a trend the intensity is not above 0 at the first event. Set TREND_ORDER to 1.")
    if orders.harmonics and not series.end / 50_000 < period_days <= 2 * series.end:
        raise InputError(
            f"PERIOD must be from {series.end / 50_000:.2g} to {2 * series.end:.0f} days for this observation."
        )


class _Profile:
    """The best log-likelihood as a function of ln c and ln d."""

    def __init__(self, series: Series, orders: Orders, period_days: float, progress: Progress) -> None:
        self.series, self.progress = series, progress
        self.blank = Hawkes(orders, period_days, series.end, (1.0, 1.0), np.zeros(orders.parts[2].stop))
        self.active = np.array(orders[2:]) > 0
        self.bounds = np.log([0.1 / series.end, FASTEST])
        widest = np.argsort(np.diff(series.fitted))[-100:]
        after_outside = series.external[series.external >= 0][:: len(series.external) // 100 + 1]
        regular = regular_times(Intensity(self.blank, series), 6, 200)
        self.guards = np.concatenate([regular[:: len(regular) // 5000 + 1], series.fitted[widest], after_outside])
        self.anchors = series.fitted[widest[-20:]], after_outside[::5]

    def starts(self) -> list[Array]:
        """The best peaks of a scan over each decay rate."""
        ladder = np.linspace(np.log(3 / self.series.end), np.log(1e3), 9)
        guard_weights = GUARD_WEIGHTS[: 1 if len(self.series.fitted) > 2000 else None]  # heavy guards sway few events
        found = [np.full(2, np.log(len(self.series.fitted) / self.series.end))]
        for which in np.flatnonzero(self.active):
            trials = [np.where(np.arange(2) == which, value, found[0]) for value in ladder]
            costs = np.array([self.cost(trial, guard_weights)[0] for trial in self.progress.part(0, 0.3).each(trials)])
            peaks = np.flatnonzero((costs <= np.append(np.inf, costs[:-1])) & (costs <= np.append(costs[1:], np.inf)))
            others = [np.where(np.arange(2) == which, ladder[costs.argmin()], start) for start in found[1:]]
            found = [trials[at] for at in peaks[np.argsort(costs[peaks])[:3]]] + others
        if self.blank.orders.response > 1:  # a longer polynomial has peaks close together
            found += [found[0] + [shift, 0] for shift in (-0.8, 0.8)]
        return found

    def climb(self, start: Array) -> tuple[float, Hawkes]:
        if self.active.any():
            options = {"ftol": 1e-11, "gtol": 1e-4, "maxiter": 40, "maxls": 10}
            start = minimize(
                lambda x: self.cost(x)[:2],
                start,
                jac=True,
                method="L-BFGS-B",
                bounds=[self.bounds] * 2,
                options=options,
            ).x
        return self.cost(start)[::2]

    def _guards_for(self, model: Hawkes) -> Array:
        """A polynomial response can dip at any multiple of its own time scale, so some guards move with that."""
        sources = zip(self.anchors, model.rates, model.orders[2:])
        moving = [
            (events[:, None] + np.arange(0.5, 2 * order + 4) / rate).ravel()
            for events, rate, order in sources
            if order > 1
        ]
        guards = np.concatenate([self.guards, *moving])
        return guards[(guards >= (0 if model.orders.trend else self.series.fitted[0])) & (guards <= self.series.end)]

    def cost(self, log_rates: Array, guard_weights: tuple[float, ...] = GUARD_WEIGHTS) -> tuple[float, Array, Hawkes]:
        model, days = (
            replace(self.blank, rates=(float(np.exp(log_rates[0])), float(np.exp(log_rates[1])))),
            self.series.fitted,
        )
        intensity, guards = Intensity(model, self.series), self._guards_for(model)
        terms, totals = np.hstack([intensity.terms(days), intensity.terms(guards, True)]), intensity.total_terms()
        weights = np.zeros(len(totals))
        weights[
            [0] if model.orders.trend else [part.start for part in model.orders.parts[1:] if part.stop > part.start]
        ] = 1
        weights *= len(days) / (weights @ totals)
        for guard_weight in guard_weights:
            votes = np.append(np.ones(len(days)), np.full(len(guards), guard_weight * min(200 / len(guards), 1)))
            weights, best = _newton(terms, votes, totals, weights, self.progress)
        pull = votes / np.maximum(weights @ terms, 1e-300)
        slopes = intensity.rate_slopes(weights, days, pull[: len(days)]) + intensity.rate_slopes(
            weights, guards, pull[len(days) :], True
        )
        return (
            -best,
            np.nan_to_num(intensity.total_slopes(weights) - slopes) * self.active,
            replace(model, weights=weights),
        )


def _newton(terms: Array, votes: Array, totals: Array, weights: Array, progress: Progress) -> tuple[Array, float]:
    """Maximise sum of votes x log(weights . terms) - weights . totals, from a start where all logs exist."""
    rates = np.maximum(weights @ terms, 1e-300)
    best = float(votes @ np.log(rates) - weights @ totals)
    for _ in range(60):
        progress.check()
        scaled = terms / rates
        slope, curvature = scaled @ votes - totals, (scaled * votes) @ scaled.T
        size = np.sqrt(np.maximum(np.diag(curvature), 1e-40))
        step = np.linalg.solve(curvature / np.outer(size, size) + 1e-12 * np.eye(len(size)), slope / size) / size
        if not slope @ step > 1e-9 or not np.abs(step).max() < 1e100:
            break
        change = step @ terms
        length = min(1.0, 0.95 / max(-(change / rates).min(), 1e-12))
        while (
            found := float(votes @ np.log(rates + length * change) - (weights + length * step) @ totals)
        ) < best - 1e-9:
            length /= 2
        weights, rates, best = weights + length * step, rates + length * change, found
    return weights, best


def _errors(model: Hawkes, series: Series, progress: Progress) -> Array:
    count, used = len(model.weights), np.append(np.ones(len(model.weights), dtype=bool), np.array(model.orders[2:]) > 0)
    whole = np.append(model.weights, np.log(model.rates))

    def moved(free: Array) -> Hawkes:
        values = whole.copy()
        values[used] = free
        return replace(model, weights=values[:count], rates=(float(np.exp(values[-2])), float(np.exp(values[-1]))))

    def gradient(free: Array) -> Array:
        progress.check()
        return Intensity(moved(free), series).likelihood()[1][used]

    terms = Intensity(model, series).terms(series.fitted)
    sizes = np.sqrt(((terms / (model.weights @ terms)) ** 2).sum(axis=1))
    steps = np.append(1e-3 / np.maximum(sizes, 1e-9), [1e-5, 1e-5])[used]
    jacobian = np.array(
        [moved(whole[used] + step).values - moved(whole[used] - step).values for step in np.diag(steps)]
    ).T / (2 * steps)
    return standard_errors(gradient, whole[used], steps, jacobian)
