"""Maximum likelihood for given orders, and the choice of orders by AIC."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.progress import SILENT, Progress
from ...core.times import DAYS_PER_YEAR
from ..estimates import Estimate, standard_errors
from ..series import Series
from .minimum import lowest_points
from .model import Hawkes, Intensity, Orders
from .profile import Profile

MAX_CYCLES = 50_000


@dataclass(frozen=True, repr=False)
class HawkesEstimate(Estimate):
    """``lowest`` is the time and value of the least intensity. Below 0, the likelihood is void and NaN."""

    intensity: Intensity
    lowest: tuple[float, float]

    @property
    def model(self) -> Hawkes:
        return self.intensity.model

    @property
    def branching_ratio(self) -> float:
        return self.model.branching_ratio

    @property
    def goes_negative(self) -> bool:
        return bool(self.lowest[1] < -1e-9 * self.intensity.series.mean_rate)


def evaluate(model: Hawkes, series: Series, progress: Progress = SILENT) -> HawkesEstimate:
    """Given parameters, without fitting."""
    intensity = Intensity(model, series)
    names = model.orders.names
    days, values = lowest_points(intensity, progress.quiet())
    is_valid = values[0] >= -1e-12 * len(series.fitted) / series.end
    return HawkesEstimate(
        names,
        model.values,
        errors=np.full(len(names), np.nan),
        log_likelihood=intensity.likelihood()[0] if is_valid else np.nan,
        free=len(names),
        intensity=intensity,
        lowest=(days[0], values[0]),
    )


def estimate(
    series: Series, orders: Orders, period_days: float = DAYS_PER_YEAR, progress: Progress = SILENT
) -> HawkesEstimate:
    """Maximise the likelihood. Any dip of the intensity below 0 becomes a new guard, and the fit is made again."""
    series.check_size()
    _check(series, orders, period_days)
    profile = Profile(series, orders, period_days, progress)
    peaks = [profile.climb(start) for start in progress.part(0.3, 0.9).each(profile.starts())]
    model = min(peaks, key=lambda peak: peak.cost).model
    days, values = lowest_points(Intensity(model, series), progress.quiet())
    for _ in range(15):
        if values[0] > -1e-7 * len(series.fitted) / series.end:
            break
        profile.guards = np.append(profile.guards, days[values < 0])
        model = profile.climb(np.log(model.decay_rates)).model
        days, values = lowest_points(Intensity(model, series), progress.quiet())
    if orders.trend and values[0] < 0:
        lifted = model.weights.copy()
        lifted[0] -= 1.001 * values[0]
        model = replace(model, weights=lifted)
    return replace(evaluate(model, series, progress), errors=_errors(model, series, progress))


def select_orders(
    series: Series, most: Orders, period_days: float = DAYS_PER_YEAR, progress: Progress = SILENT
) -> list[HawkesEstimate]:
    """The fits tried, least AIC first. Each order in turn is varied up to its most, until none changes."""
    _check(series, most, period_days)
    least = Orders(1, 0, 0, 0) if most.trend else Orders(0, 0, 0, 1)
    likely_fits = 2 * sum(most) + 1
    tried: dict[Orders, HawkesEstimate] = {}

    def aic_of(orders: Orders) -> float:
        return float(np.nan_to_num(tried[orders].aic, nan=np.inf))

    best = least._replace(response=min(most.response, 1))
    previous = None
    while best != previous:
        previous = best
        for name in ("response", "external", "trend", "harmonics"):
            for order in range(getattr(least, name), getattr(most, name) + 1):
                orders = best._replace(**{name: order})
                if orders not in tried:
                    progress.report(min(len(tried) / likely_fits, 1))
                    tried[orders] = estimate(series, orders, period_days, progress.quiet())
            best = min(tried, key=aic_of)
    return [tried[orders] for orders in sorted(tried, key=aic_of)]


def _check(series: Series, orders: Orders, period_days: float) -> None:
    if orders.external and not len(series.external):
        raise InputError("{EXTERNAL_ORDER} needs outside events before the end. Give {EXTERNAL}, or set it to 0.")
    first = series.fitted[0]
    is_triggered = (orders.external and series.external[0] < first) or (orders.response and series.days[0] < first)
    if not orders.trend and (orders.harmonics or not is_triggered):
        raise InputError("Without a trend the intensity is not above 0 at the first event. Set {TREND_ORDER} to 1.")
    if orders.harmonics and not series.end / MAX_CYCLES < period_days <= 2 * series.end:
        raise InputError(
            "{PERIOD:period_days} must be from {shortest:.2g} to {longest:.0f} days for this observation.",
            shortest=series.end / MAX_CYCLES,
            longest=2 * series.end,
        )


def _errors(model: Hawkes, series: Series, progress: Progress) -> Array:
    """Of the named parameters, from the curvature in the weights, ln c and ln d."""
    peak = np.append(model.weights, np.log(model.decay_rates))
    is_free = np.append(np.ones(len(model.weights), dtype=bool), np.array(model.orders.of_responses) > 0)

    def model_at(free: Array) -> Hawkes:
        values = peak.copy()
        values[is_free] = free
        return replace(model, weights=values[:-2]).with_log_rates(values[-2:])

    def gradient(free: Array) -> Array:
        progress.check()
        return Intensity(model_at(free), series).likelihood()[1][is_free]

    terms = Intensity(model, series).terms(series.fitted)
    root_information = np.sqrt(((terms / (model.weights @ terms)) ** 2).sum(axis=1))
    steps = np.append(1e-3 / np.maximum(root_information, 1e-9), [1e-5, 1e-5])[is_free]
    at = peak[is_free]
    differences = np.array([model_at(at + step).values - model_at(at - step).values for step in np.diag(steps)])
    return standard_errors(gradient, at, steps, jacobian=differences.T / (2 * steps))
