"""The Gutenberg-Richter law in each zone, from a catalogue's file or frame."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Selection
from ..core.checks import check_choice
from ..core.errors import InputError
from ..core.messages import Message
from ..core.number_lists import warn_of_thousands
from ..core.progress import LOGGED, Progress
from ..quality.under_recording import warn_of_early_mc
from ..recurrence.completeness import McMethod
from ..recurrence.gutenberg_richter import TRUSTED_MC_EVENTS, fit_recurrence, warn_of_missed_tail
from ..recurrence.inputs import as_years
from ..recurrence.result import Recurrence
from ..recurrence.settings import RecurrenceMethod, RecurrenceSettings
from ..recurrence.weichert import CompletenessPeriods, start_of
from ..recurrence.zones import HORIZONS, MapField, ZoneRecurrence
from .selecting import EVERYTHING, events_for, for_binning, select_for_rates
from .zoning import zones_for

DEFAULTS = RecurrenceSettings(resamples=None)
SUSPICIOUS_B = 0.75


def gutenberg_richter(
    catalog: Any,
    zones: Any = None,
    *,
    settings: RecurrenceSettings = DEFAULTS,
    selection: Selection = EVERYTHING,
    horizons: Sequence[float] = HORIZONS,
    map_field: MapField | str | int = MapField.RETURN_PERIOD,
    progress: Progress = LOGGED,
) -> ZoneRecurrence:
    """Fit log10 N = a - b M in each zone, and give the rate, return period and probabilities at a target magnitude.

    N is the number of events of magnitude M and up, counted from the zone's magnitude of completeness, Mc. The chance
    of at least one in t years is 1 - exp(-rate t), which takes events to be independent: decluster first for that.
    `fit_recurrence` is the fit alone, on arrays.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        The earthquakes.
    zones : path, GeoDataFrame or the result of `rectangles`, optional
        Polygons in any CRS. By default the whole catalogue is one zone.
    settings : RecurrenceSettings
        The default has ``resamples=None``, which bootstraps the intervals wherever Mc is found from the data.
    selection : Selection
        Filters and outages. For Weichert's method a blank start is the earliest year of the settings' ``periods``.
    horizons : sequence of float
        The spans of the probabilities, in years.
    map_field : {"return period", "b", "a", "rate", "probability"}
        What the map shows.
    progress : Progress

    Returns
    -------
    ZoneRecurrence
        ``to_frame()`` gives the zones with their own columns and the results, and ``plot()`` a map, or for one zone
        its magnitudes and law. ``fit`` is the `fit_recurrence` result, and ``frequency_table()`` has the counts.

    References
    ----------
    Weichert (1980) for unequal periods, van der Elst (2021) for b-positive, and Dinari (2022) for the regressions.

    Examples
    --------
    >>> found = sr.gutenberg_richter(sr.load_sample().catalog, settings=sr.RecurrenceSettings(mc=5))
    >>> found.to_frame()[["status", "mc", "b"]].round(1)
      status   mc    b
    0     ok  5.0  1.0
    """
    if not isinstance(settings, RecurrenceSettings):
        raise InputError("Give the settings as a RecurrenceSettings.")
    if isinstance(settings.periods, CompletenessPeriods):
        raise InputError("Give {COMPLETENESS:periods} as a dict of magnitudes and years. The catalogue has the times.")
    horizons = tuple(dict.fromkeys(as_years(horizons, "{HORIZONS}")))
    warn_of_thousands(horizons, "HORIZONS", progress)
    map_field = check_choice(map_field, MapField, "{MAP_FIELD}")

    events = for_binning(events_for(catalog, selection, progress), progress)
    if settings.periods is not None and selection.start is None:
        selection = replace(selection, start=_start_of_periods(settings.periods, events, progress))
    events, observation = select_for_rates(events, selection, progress, from_mc=True, asked_years=max(horizons))
    zoned = zones_for(zones, events, progress)
    if settings.periods is not None:
        settings = replace(settings, periods=CompletenessPeriods(settings.periods, events.time, observation))
    settings = settings.for_zones(zoned.members)
    _tell_of_intervals(settings, progress)

    fit = fit_recurrence(events.mag, observation.years, zoned.members, settings, progress.part(0.1, 1))
    if settings.periods is None:
        warn_of_early_mc(events, observation, np.where(fit.fitted, fit.mc, np.nan), progress, zoned.members)
    warn_of_missed_tail(fit, progress)
    _warn_of_doubtful_mc(fit, progress)
    return ZoneRecurrence(zoned, fit, events.mag, observation, events.simulated, horizons, map_field)


def _start_of_periods(since: Mapping[float, float], events: Catalog, progress: Progress) -> np.datetime64:
    """The table, not the first event, says when observation began."""
    start = start_of(min(since.values()))
    if events.time.min() - start > np.timedelta64(366, "D"):
        progress.warn(
            Message("{COMPLETENESS:periods} starts over a year before the first event. Check its earliest year.")
        )
    return start


def _tell_of_intervals(settings: RecurrenceSettings, progress: Progress) -> None:
    if settings.resamples:
        progress.info(
            Message(
                "Intervals come from {count:,} bootstrap resamples, each with its own Mc.", count=settings.resamples
            )
        )
    else:
        progress.info(Message("Intervals take Mc as known."))


def _warn_of_doubtful_mc(fit: Recurrence, progress: Progress) -> None:
    settings = fit.settings
    if extrapolated := (fit.mc[fit.fitted] > settings.target_mag + 1e-6).sum():
        progress.warn(
            Message(
                "In {count:,} zones the target magnitude is below Mc, so the rate is extrapolated down to it.",
                count=extrapolated,
            )
        )
    if fit.median_b < SUSPICIOUS_B and settings.mc_method != McMethod.AUTOMATIC:
        progress.warn(
            Message("The median b is only {b_value:.2f}, which usually means that Mc is too low.", b_value=fit.median_b)
        )
    mc_is_searched = settings.mc_method not in (McMethod.FIXED, McMethod.NONE)
    mc_is_each_zones_own = settings.method not in (RecurrenceMethod.HIERARCHICAL, RecurrenceMethod.WEICHERT)
    sparse = (fit.n[fit.fitted] < TRUSTED_MC_EVENTS).sum()
    if mc_is_searched and mc_is_each_zones_own and sparse:
        progress.warn(
            Message(
                "In {count:,} zones Mc rests on under {events} events, so it and b may be too low. Hierarchical Bayes "
                "or a fixed Mc is safer there.",
                count=sparse,
                events=TRUSTED_MC_EVENTS,
            )
        )
