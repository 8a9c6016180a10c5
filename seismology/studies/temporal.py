"""The rate of earthquakes in time: a Hawkes process or ETAS, with its forecast and its zones."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ..catalog.observation import Selection
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..io.reading import read_events, read_layer
from ..quality.short_records import warn_of_long_forecast, warn_of_short_record
from ..tables.zones import Zones
from ..temporal.fits import etas_fit, forecast_events, hawkes_fit
from ..temporal.result import EtasFit, HawkesFit, TemporalFit
from ..temporal.settings import EtasSettings, ForecastSettings, HawkesSettings
from ..temporal.zones import fit_zones
from .selecting import EVERYTHING, events_for, select_for_rates, select_with_history

Fit = TypeVar("Fit", bound=TemporalFit)


def fit_hawkes(
    catalog: Any,
    zones: Any = None,
    *,
    selection: Selection = EVERYTHING,
    settings: HawkesSettings | None = None,
    external: Any = None,
    forecast: ForecastSettings | None = None,
    progress: Progress = LOGGED,
) -> HawkesFit:
    """Fit Ogata's linear intensity model by maximum likelihood. It takes no account of magnitudes.

    With t in days, and x the time since each earlier event, the conditional intensity is::

        sum T_k t^(k-1)                                                 the trend
        + sum C_(2k-1) cos(2 pi k t / P) + C_(2k) sin(2 pi k t / P)     the cycle
        + sum over own events of exp(-c x) sum a_k x^(k-1)
        + sum over outside events of exp(-d x) sum b_k x^(k-1)

    The fit keeps it from going below 0, between events too.

    Parameters
    ----------
    catalog : path, frame or Catalog
        The events. They need no magnitudes.
    zones : path or GeoDataFrame, optional
        Polygons to fit as well, one by one, for a map of background rate and branching ratio.
    selection : Selection, optional
        The dates, magnitudes, depths and outages.
    settings : HawkesSettings, optional
        By default, a constant background rate and one exponential response.
    external : path, frame or Catalog, optional
        Outside events that may trigger these, such as those of another region. The selection does not apply to them.
    forecast : ForecastSettings, optional
        With these, the result and its report have a forecast, as from `forecast_events`.
    progress : Progress

    Returns
    -------
    HawkesFit
        With ``values``, ``errors``, ``aic``, ``branching_ratio``, ``compensator``, ``ks_test``, ``forecast`` and
        ``zones``. ``to_frame()`` has the intensity at each event in events a day, and ``plot()`` draws it.

    References
    ----------
    Ogata, Katsura and Zhuang (2006). TIMSAC84: statistical analysis of series of events, version 2. Computer Science
    Monographs 32, Institute of Statistical Mathematics.

    Examples
    --------
    >>> catalog, large = sr.load_sample().catalog, sr.Selection(min_mag=5)
    >>> fit = sr.fit_hawkes(catalog, selection=large)
    >>> poisson = sr.fit_hawkes(catalog, selection=large, settings=sr.HawkesSettings(response_order=0))
    >>> list(fit.values), bool(fit.aic < poisson.aic)
    (['T1', 'a1', 'c'], True)
    """
    events = events_for(catalog, selection, progress, required=("time",))
    chosen, observation = select_for_rates(events, selection, progress)
    outside = None if external is None else read_events(external, progress, required=("time",))
    progress.stage(Message("Fitting the model"))
    fit = hawkes_fit(chosen, observation, settings or HawkesSettings(), outside, progress.part(0, 0.7))
    return _with_forecast_and_zones(fit, forecast, zones, progress.part(0.7, 1))


def fit_etas(
    catalog: Any,
    zones: Any = None,
    *,
    selection: Selection = EVERYTHING,
    settings: EtasSettings | None = None,
    history_start: Any = None,
    forecast: ForecastSettings | None = None,
    progress: Progress = LOGGED,
) -> EtasFit:
    """Fit the temporal epidemic-type aftershock sequence model by maximum likelihood.

    With t in days, the conditional intensity is a background rate plus Omori's law for each earlier event, whose
    productivity grows with its magnitude::

        mu + sum K exp(alpha (M_i - M0)) (t - t_i + c)^-p

    Parameters
    ----------
    catalog : path, frame or Catalog
        The events, which must be complete from the smallest magnitude selected.
    zones : path or GeoDataFrame, optional
        Polygons to fit as well, one by one, for a map of background rate and branching ratio.
    selection : Selection, optional
        The dates, magnitudes, depths and outages.
    settings : EtasSettings, optional
        By default all five parameters are fitted.
    history_start : time, optional
        Events from this time (UTC) up to the selection's start trigger too, but are not fitted.
    forecast : ForecastSettings, optional
        With these, the result and its report have a forecast, as from `forecast_events`.
    progress : Progress

    Returns
    -------
    EtasFit
        As for `fit_hawkes`. The branching ratio counts direct aftershocks within the length of the observation, and
        ``omori`` has the Reasenberg-Jones parameters that give as many.

    References
    ----------
    Ogata (1988). Statistical models for earthquake occurrences and residual analysis for point processes. Journal of
    the American Statistical Association 83, 9-27.

    Examples
    --------
    >>> catalog, large = sr.load_sample().catalog, sr.Selection(min_mag=5)
    >>> fit = sr.fit_etas(catalog, selection=large, settings=sr.EtasSettings(fixed_p=1))
    >>> fit.values["p"], 0 < fit.branching_ratio < 1
    (1.0, True)
    """
    settings = settings or EtasSettings()
    if settings.reference_mag is None:
        settings = replace(settings, reference_mag=selection.min_mag)
    events = events_for(catalog, selection, progress)
    chosen, observation = select_with_history(events, selection, history_start, progress)
    progress.stage(Message("Fitting the model"))
    fit = etas_fit(chosen, observation, settings, progress.part(0, 0.7))
    return _with_forecast_and_zones(fit, forecast, zones, progress.part(0.7, 1))


def _with_forecast_and_zones(fit: Fit, forecast: ForecastSettings | None, polygons: Any, progress: Progress) -> Fit:
    """A void likelihood has had its warning, and gives no forecast."""
    ahead = zone_fits = None
    if forecast is not None and np.isfinite(fit.log_likelihood):
        warn_of_long_forecast(fit.observation, forecast.days, progress)
        ahead = forecast_events(fit, forecast, progress.part(0, 0.4))
    if polygons is not None:
        warn_of_short_record(fit.observation, 1, progress)
        zones = Zones.of(read_layer(polygons, "{ZONES}"), fit.catalog.lon, fit.catalog.lat, progress)
        zone_fits = fit_zones(fit.series, zones, fit.refit, fit.simulated, progress.part(0.4, 1))
    return fit if ahead is None and zone_fits is None else replace(fit, forecast=ahead, zones=zone_fits)
