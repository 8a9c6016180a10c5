"""Fit a Hawkes process or ETAS to a catalogue, and forecast from the fit."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation, Selection
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from . import processes, remarks
from .etas import fitting as etas
from .etas.model import Etas
from .forecast import Forecast, days_ahead, forecast_from_runs
from .hawkes import fitting as hawkes
from .hawkes.model import Hawkes
from .result import TemporalFit
from .runs import Plan
from .series import Series
from .settings import EtasSettings, ForecastSettings, HawkesSettings, parse_parameters


def fit_hawkes(
    catalog: Catalog,
    observation: Observation | None = None,
    settings: HawkesSettings | None = None,
    external: Catalog | None = None,
    progress: Progress = LOGGED,
) -> TemporalFit:
    """Fit Ogata's linear intensity model by maximum likelihood. It takes no account of magnitudes.

    With t in days, and x the time since each earlier event, the conditional intensity is::

        sum T_k t^(k-1)                                                 the trend
        + sum C_(2k-1) cos(2 pi k t / P) + C_(2k) sin(2 pi k t / P)     the cycle
        + sum over own events of exp(-c x) sum a_k x^(k-1)
        + sum over outside events of exp(-d x) sum b_k x^(k-1)

    The fit keeps it from going below 0, between events too.

    Parameters
    ----------
    catalog : Catalog
        The events. Those before the observation are history: they trigger, but are not fitted.
    observation : Observation, optional
        The time of recording, as `Selection.apply` gives it. By default, from the first event to the last.
    settings : HawkesSettings, optional
        By default, a constant background rate and one exponential response.
    external : Catalog, optional
        Outside events that may trigger these, such as those of another region.
    progress : Progress
        Receives the warnings, and can cancel.

    Returns
    -------
    TemporalFit
        With ``values``, ``errors``, ``aic``, ``branching_ratio``, ``compensator`` and ``ks_test``. ``to_frame()`` has
        the intensity at each event, in events a day.

    References
    ----------
    Ogata, Katsura and Zhuang (2006). TIMSAC84: statistical analysis of series of events, version 2. Computer Science
    Monographs 32, Institute of Statistical Mathematics.

    Examples
    --------
    >>> catalog, observation = sr.Selection(min_mag=5).apply(sr.load_sample().catalog)
    >>> fit = sr.fit_hawkes(catalog, observation)
    >>> poisson = sr.fit_hawkes(catalog, observation, sr.HawkesSettings(response_order=0))
    >>> list(fit.values), bool(fit.aic < poisson.aic)
    (['T1', 'a1', 'c'], True)
    """
    settings = settings or HawkesSettings()
    catalog, observation = _observed(catalog, observation, progress)
    if external is not None:
        _check_times(external)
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
    fit = TemporalFit(catalog, observation, estimate, refit, rivals)
    remarks.on_unused_settings(settings, orders if rivals else estimate.model.orders, external is not None, progress)
    remarks.on_hawkes(estimate, settings.parameters is None, progress)
    remarks.on_fit(fit, settings.parameters is None, progress)
    return fit


def fit_etas(
    catalog: Catalog,
    observation: Observation | None = None,
    settings: EtasSettings | None = None,
    progress: Progress = LOGGED,
) -> TemporalFit:
    """Fit the temporal epidemic-type aftershock sequence model by maximum likelihood.

    With t in days, the conditional intensity is a background rate plus Omori's law for each earlier event, whose
    productivity grows with its magnitude::

        mu + sum K exp(alpha (M_i - M0)) (t - t_i + c)^-p

    Parameters
    ----------
    catalog : Catalog
        The events, which must be complete from the smallest magnitude. Those before the observation are history: they
        trigger, but are not fitted.
    observation : Observation, optional
        The time of recording, as `Selection.apply` gives it. By default, from the first event to the last.
    settings : EtasSettings, optional
        By default all five parameters are fitted, and M0 is the smallest magnitude.
    progress : Progress
        Receives the warnings, and can cancel.

    Returns
    -------
    TemporalFit
        As for `fit_hawkes`. The branching ratio counts direct aftershocks within the length of the observation, and
        ``omori`` has the Reasenberg-Jones parameters that give as many.

    References
    ----------
    Ogata (1988). Statistical models for earthquake occurrences and residual analysis for point processes. Journal of
    the American Statistical Association 83, 9-27.

    Examples
    --------
    >>> catalog, observation = sr.Selection(min_mag=5).apply(sr.load_sample().catalog)
    >>> fit = sr.fit_etas(catalog, observation, sr.EtasSettings(fixed_p=1))
    >>> fit.values["p"], 0 < fit.branching_ratio < 1
    (1.0, True)
    """
    settings = settings or EtasSettings()
    catalog, observation = _observed(catalog, observation, progress)
    if missing := int(np.isnan(catalog.mag).sum()):
        raise InputError("ETAS needs magnitudes, and {count:,} events have none. Leave them out.", count=missing)
    series = Series.of(catalog, observation)
    reference_mag = round(float(catalog.mag.min()), 5) if settings.reference_mag is None else settings.reference_mag
    refit = partial(etas.estimate, reference_mag=reference_mag, fixed_p=settings.fixed_p)
    if settings.parameters is None:
        estimate = refit(series, progress=progress)
    else:
        estimate = etas.evaluate(Etas.named(parse_parameters(settings.parameters), reference_mag), series, progress)
        if settings.fixed_p is not None:
            progress.warn(Message("{PARAMETERS} gives p, so {FIXED_P} applies only to the fits of zones."))
    fit = TemporalFit(catalog, observation, estimate, refit)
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
    fit : TemporalFit
        From `fit_hawkes` or `fit_etas`.
    settings : ForecastSettings, optional
        By default, 30 days and the chance of M 6 and up.
    progress : Progress
        Receives the warnings, and can cancel.

    Returns
    -------
    Forecast
        ``to_frame()`` has, by days ahead, the mean number of events, its median and 95 % range, and the chance of a
        large event with the simulation's own 95 % interval.

    Examples
    --------
    >>> fit = sr.fit_etas(*sr.Selection(min_mag=5).apply(sr.load_sample().catalog))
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


def _observed(catalog: Catalog, observation: Observation | None, progress: Progress) -> tuple[Catalog, Observation]:
    """The events of the observation and its history, oldest first."""
    _check_times(catalog)
    if observation is None:
        return Selection().apply(catalog, progress)
    catalog = Selection.keep(
        catalog,
        {
            **Selection(end=observation.end).exclusions(catalog),
            Message("inside an outage"): observation.in_gap(catalog.time),
        },
        progress,
    )
    history = int((catalog.time < observation.start).sum())
    if history == len(catalog):
        raise InputError("Every event is earlier than the observation. Check the dates.")
    if history:
        progress.info(Message("{count:,} earlier events are history: they trigger, but are not fitted.", count=history))
    is_in_order = (catalog.time[1:] >= catalog.time[:-1]).all()
    return catalog if is_in_order else catalog.in_time_order(), observation


def _check_times(catalog: Catalog) -> None:
    if missing := int(np.isnat(catalog.time).sum()):
        raise InputError("{count:,} events have no time. Leave them out.", count=missing)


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
