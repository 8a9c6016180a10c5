"""What a user must be told about a fit in time, or a simulation from it."""

from __future__ import annotations

import numpy as np

from ..core.messages import Message, joined, parameter
from ..core.progress import Progress
from ..core.times import DAYS_PER_YEAR
from ..recurrence.magnitude_law import MagnitudeLaw
from .etas.fitting import EtasEstimate
from .etas.model import Etas
from .forecast import Forecast
from .hawkes.fitting import HawkesEstimate
from .hawkes.model import Hawkes, Orders
from .omori import Omori
from .result import TemporalFit
from .settings import HawkesSettings
from .triggering import acts_as_trend, inhibits

FAR_PAST = 0.25
"""The share of its own length by which a record can be extended without a warning."""


def on_fit(fit: TemporalFit, was_fitted: bool, progress: Progress) -> None:
    """Of either model."""
    if fit.branching_ratio >= 1:
        progress.warn(
            Message(
                "The branching ratio is {ratio:.2f}. At 1 or more, the process grows without end.",
                ratio=fit.branching_ratio,
            )
        )
    p_value = fit.ks_test[1]
    if p_value < 0.05:
        progress.warn(
            Message(
                "The rescaled times fail the KS test (p = {p:.2g}): the model misses part of the pattern.", p=p_value
            )
        )
    if not was_fitted:
        return
    if np.isnan(fit.estimate.errors).all():
        progress.warn(
            Message("The likelihood has no sharp peak, so there are no standard errors. Try a simpler model.")
        )
    if acts_as_trend(fit.estimate, progress.quiet()):
        progress.warn(
            Message(
                "Triggering cannot be told from a changing background here. Do not rely on the branching ratio, the "
                "background rate or p_background. Raise {MIN_MAG} if the network grew, or try a Hawkes process with a "
                "trend."
            )
        )
    elif inhibits(fit.estimate):
        progress.warn(
            Message(
                "A response is negative: events hold later ones back. The background rate and p_background then lose "
                "their meaning. This is often chance, or declustered input: compare the AIC without that response."
            )
        )


def on_unused_settings(settings: HawkesSettings, orders: Orders, has_external: bool, progress: Progress) -> None:
    """Of those that the model with these ``orders`` has no use for."""
    overruled = [*settings.given_orders, "SELECT"] if settings.select else list(settings.given_orders)
    if settings.parameters is not None and overruled:
        names = joined(map(parameter, overruled))
        progress.warn(
            Message("The names in {PARAMETERS} set the orders, so these have no effect: {names}.", names=names)
        )
    if settings.period_days != DAYS_PER_YEAR and not orders.harmonics:
        progress.warn(Message("The model has no cycle, so {PERIOD:period_days} has no effect. Set {HARMONICS}."))
    if has_external and not orders.external:
        progress.warn(Message("The model has no outside response, so {EXTERNAL} has no effect."))


def on_hawkes(estimate: HawkesEstimate, was_fitted: bool, progress: Progress) -> None:
    day, lowest = estimate.lowest
    series, orders = estimate.intensity.series, estimate.model.orders
    if estimate.goes_negative:
        progress.warn(
            Message(
                "The intensity goes negative, to {lowest:.3g} a day at day {day:.1f}, so the likelihood is void.",
                lowest=lowest,
                day=day,
            )
        )
    elif was_fitted and orders.trend and lowest < 1e-3 * series.mean_rate:
        progress.warn(
            Message(
                "The fit is held back where the intensity touches 0, at day {day:.1f}, so its errors are rough.",
                day=day,
            )
        )
    if orders.external and not len(series.external):
        progress.warn(Message("There are no outside events, so the b parameters have no effect."))
    missing = int(np.isnan(series.mag).sum())
    if 0 < missing < len(series.mag):
        progress.warn(
            Message(
                "{count:,} events have no magnitude. They are fitted, and simulations take them to be as large as the "
                "rest. To leave them out, set {MIN_MAG}.",
                count=missing,
            )
        )


def on_etas(estimate: EtasEstimate, magnitudes: MagnitudeLaw, omori: Omori | None, progress: Progress) -> None:
    if estimate.at_bounds:
        names = joined(estimate.at_bounds, " and ")
        progress.warn(
            Message("{names} ended at a limit of the search: the data do not pin the model down.", names=names)
        )
    if magnitudes.small_share:
        progress.warn(
            Message(
                "The catalogue is complete only from magnitude {mc:g}, which biases the fit. Raise {MIN_MAG}.",
                mc=magnitudes.mmin,
            )
        )
    elif magnitudes.b < 0.6:
        progress.warn(
            Message(
                "The magnitudes have a b of only {b:.2f}, so the catalogue is probably not complete. Raise {MIN_MAG}.",
                b=magnitudes.b,
            )
        )
    if omori is None:
        progress.warn(Message("The fit gives no usable Omori values."))
        return
    progress.info(Message("For aftershock hazard, {OMORI_VALUES:omori} is {values}.", values=omori.as_text()))
    excess = estimate.omori_excess(magnitudes)
    if not 0.5 < excess < 2:
        progress.warn(
            Message(
                "{OMORI_VALUES:omori} gives the largest event {excess:.2g} times the direct aftershocks that this fit "
                "does, because alpha is far from b ln 10. For hazard, prefer a published set of Omori values.",
                excess=excess,
            )
        )


def on_extrapolation(model: Hawkes | Etas, end: float, progress: Progress) -> None:
    """For a simulation that goes on to the day ``end``, counted from the start of the record."""
    if not isinstance(model, Hawkes) or end < 1.001 * model.span_days:
        return
    is_far = end > (1 + FAR_PAST) * model.span_days
    if model.orders.trend > 1:
        if is_far:
            progress.warn(
                Message(
                    "The trend was fitted to {years:.3g} years and is carried on to year {end:.3g}, where it may be "
                    "far off. Simulate less time, or fit with {TREND_ORDER} 1.",
                    years=model.span_days / DAYS_PER_YEAR,
                    end=end / DAYS_PER_YEAR,
                )
            )
        days = np.linspace(model.span_days, end, 2000)
        without_background = days[model.trend(days) <= 0]
        if len(without_background):
            year = without_background[0] / DAYS_PER_YEAR
            progress.warn(
                Message("The trend falls to 0 in year {year:.3g}, so the background events die out.", year=year)
            )
    if model.orders.external and is_far:
        progress.warn(
            Message(
                "No outside events are known after the record, so the simulation lacks those that they would trigger."
            )
        )


def on_forecast(forecast: Forecast, wanted_runs: int, progress: Progress) -> None:
    if forecast.runs < wanted_runs:
        progress.warn(
            Message(
                "The forecast has so many events that it uses {runs:,} simulations, not {wanted:,}.",
                runs=forecast.runs,
                wanted=wanted_runs,
            )
        )
    if forecast.stopped:
        progress.warn(
            Message(
                "{stopped:,} of {runs:,} simulations grew too large and were stopped, so the figures that depend on "
                "them are left blank. Lower {FORECAST_DAYS:days} or raise {MIN_MAG}.",
                stopped=forecast.stopped,
                runs=forecast.runs,
            )
        )
