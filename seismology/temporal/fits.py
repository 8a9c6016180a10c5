"""Fit a Hawkes process or ETAS to a catalogue, and forecast from the fit."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from . import processes, remarks
from .etas import fitting as etas
from .etas.model import Etas
from .forecast import Forecast, days_ahead, forecast_from_runs
from .hawkes import fitting as hawkes
from .hawkes.model import Hawkes
from .result import EtasFit, HawkesFit, TemporalFit
from .runs import Plan
from .series import Series
from .settings import EtasSettings, ForecastSettings, HawkesSettings, parse_parameters


def hawkes_fit(
    catalog: Catalog, observation: Observation, settings: HawkesSettings, external: Catalog | None, progress: Progress
) -> HawkesFit:
    """Fit or evaluate a Hawkes process on events in time order, and say what is doubtful."""
    series = Series.of(catalog, observation, None if external is None else external.time)
    orders = settings.orders(has_external=external is not None)
    rivals: tuple[hawkes.HawkesEstimate, ...] = ()
    if settings.parameters is not None:
        model = Hawkes.named(parse_parameters(settings.parameters), settings.period_days, series.end)
        estimate = hawkes.evaluate(model, series, progress)
    elif settings.select:
        rivals = tuple(hawkes.select_orders(series, orders, settings.period_days, progress))
        estimate = rivals[0]
    else:
        estimate = hawkes.estimate(series, orders, settings.period_days, progress)
    refit = partial(hawkes.estimate, orders=estimate.model.orders, period_days=settings.period_days)
    fit = HawkesFit(catalog, observation, estimate, refit, rivals=rivals)
    remarks.on_unused_settings(settings, orders if rivals else estimate.model.orders, external is not None, progress)
    remarks.on_hawkes(estimate, settings.parameters is None, progress)
    remarks.on_fit(fit, settings.parameters is None, progress)
    return fit


def etas_fit(catalog: Catalog, observation: Observation, settings: EtasSettings, progress: Progress) -> EtasFit:
    """The same for ETAS. Events before the observation are history."""
    series = Series.of(catalog, observation)
    reference_mag = round(float(catalog.mag.min()), 5) if settings.reference_mag is None else settings.reference_mag
    refit = partial(etas.estimate, reference_mag=reference_mag, fixed_p=settings.fixed_p)
    if settings.parameters is None:
        estimate = refit(series, progress=progress)
    else:
        estimate = etas.evaluate(Etas.named(parse_parameters(settings.parameters), reference_mag), series, progress)
        if settings.fixed_p is not None:
            progress.warn(Message("{PARAMETERS} gives p, so {FIXED_P} applies only to the fits of zones."))
    fit = EtasFit(catalog, observation, estimate, refit)
    remarks.on_etas(estimate, fit.magnitudes, fit.omori, progress)
    remarks.on_fit(fit, settings.parameters is None, progress)
    return fit


def forecast_events(
    fit: TemporalFit, settings: ForecastSettings | None = None, progress: Progress = LOGGED
) -> Forecast:
    """Forecast the days after the observation, by simulating many futures that carry on from its events.

    The intervals leave out the error of the parameters.

    Parameters
    ----------
    fit : HawkesFit or EtasFit
        From `fit_hawkes` or `fit_etas`.
    settings : ForecastSettings, optional
        By default, 30 days and the chance of M 6 and up.
    progress : Progress
        Receives the warnings, and can cancel.

    Returns
    -------
    Forecast
        ``to_frame()`` has, by days ahead, the mean number of events, its median and 95 % range, and the chance of a
        large event with the simulation's own 95 % interval. ``plot()`` draws both.

    Examples
    --------
    >>> fit = sr.fit_etas(sr.load_sample().catalog, selection=sr.Selection(min_mag=5))
    >>> week = sr.forecast_events(fit, sr.ForecastSettings(days=7, mag=6.5)).to_frame()
    >>> len(week), week["chance"].is_monotonic_increasing
    (7, True)
    """
    settings = settings or ForecastSettings()
    if not np.isfinite(fit.log_likelihood):
        raise InputError("The likelihood is void, so there is nothing to forecast from. Check {PARAMETERS}.")
    model, past = fit.estimate.model, fit.series
    plan = Plan(past.end, past.end + settings.days, fit.magnitudes, settings.simulations, settings.seed)
    remarks.on_extrapolation(model, plan.end, progress)
    mag = _forecast_mag(fit, settings.mag, progress)
    simulate = partial(processes.simulate, model, past, progress=progress.quiet())
    forecast = forecast_from_runs(simulate, plan, days_ahead(settings.days), mag, progress)
    remarks.on_forecast(forecast, settings.simulations, progress)
    return forecast


def _forecast_mag(fit: TemporalFit, wanted: float, progress: Progress) -> float:
    """The magnitude wanted, or the smallest that the fit can speak for. NaN if no event has a magnitude."""
    known = fit.series.mag[np.isfinite(fit.series.mag)]
    if not len(known):
        progress.info(Message("The events have no magnitudes, so the forecast is of their number only."))
        return np.nan
    smallest = round(float(known.min()), 2)
    if wanted < smallest - 0.05:
        progress.warn(
            Message(
                "No event in the fit is below M {smallest:g}, so {FORECAST_MAG:mag} is raised from {wanted:g} to that.",
                smallest=smallest,
                wanted=wanted,
            )
        )
        return smallest
    if wanted > fit.magnitudes.mmax:
        progress.warn(
            Message(
                "Simulated magnitudes end at {mmax:g}, so the chance of {FORECAST_MAG:mag} comes out as 0.",
                mmax=fit.magnitudes.mmax,
            )
        )
    return wanted
