"""The Gutenberg-Richter law in each zone, from a catalogue's file or frame."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Selection
from ..core.arrays import Array
from ..core.checks import check_choice
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.number_lists import warn_of_thousands
from ..core.progress import LOGGED, Progress
from ..quality.under_recording import warn_of_early_mc
from ..quality.zone_completeness import zone_exposure
from ..recurrence.automatic import ENOUGH_TO_CUT
from ..recurrence.binning import Bins
from ..recurrence.completeness import McMethod
from ..recurrence.exposure import Exposure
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
FEWEST_UNFITTED, UNFITTED_SHARE = 5, 0.25
"""Zones without a fit get a warning if they hold this many, and this share, of the events of the target magnitude."""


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
    `fit_recurrence` is the fit alone, on arrays. By default each magnitude counts only for the years in which its zone
    recorded it, and a zone's Mc is that of its poorly recorded places.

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
    0     ok  5.0  0.9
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
    progress.stage(Message("Fitting recurrence"))
    zoned = zones_for(zones, events, progress)
    if settings.periods is not None:
        settings = replace(settings, periods=CompletenessPeriods(settings.periods, events.time, observation))
    settings = settings.for_zones(zoned.members)
    _tell_of_intervals(settings, progress)

    exposure = None
    if settings.models_fading:
        bins = Bins.fitting(events.mag, settings.bin_width, progress)
        exposure = zone_exposure(events, observation, zoned.members, bins, settings.min_events, progress.part(0.1, 0.5))
    fit = fit_recurrence(
        events.mag, observation.years, zoned.members, settings, progress.part(0.5, 1), exposure=exposure
    )
    has_periods = np.full(len(zoned), settings.periods is not None)
    if exposure is not None:
        has_periods = _tell_of_exposure(exposure, fit, progress)
        _warn_of_unfitted_events(fit, progress)
    if not has_periods.all():
        steady_mc = np.where(fit.fitted & ~has_periods, fit.mc, np.nan)
        warn_of_early_mc(events, observation, steady_mc, progress, zoned.members)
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
    if settings.models_fading:
        progress.info(
            Message(
                "But where recording is uneven, or under {events} events are complete, the fading of detection is "
                "fitted with the law, and the intervals come from that fit.",
                events=ENOUGH_TO_CUT,
            )
        )


def _tell_of_exposure(exposure: Exposure, fit: Recurrence, progress: Progress) -> Array:
    """Returns whether each zone has periods of completeness."""
    has_periods = ((exposure.years > 0) & (exposure.years < fit.years)).any(axis=1)
    if count := (has_periods & fit.fitted).sum():
        progress.warn(
            LocalWarning(
                "In {count:,} zones the early years are under-recorded, so each magnitude counts only for the years "
                "that recorded it: see the field years_at_mc. To set those yourself, use Weichert's method.",
                count=count,
            )
        )
    if count := ((exposure.years[:, 0] == 0) & fit.fitted).sum():
        progress.info(Message("In {count:,} zones Mc is raised to that of their poorly recorded places.", count=count))
    return np.asarray(has_periods)


def _warn_of_unfitted_events(fit: Recurrence, progress: Progress) -> None:
    large = fit.counts[:, max(int(fit.bins.first_from(fit.settings.target_mag)), 0) :].sum(axis=1)
    unfitted = large[~fit.fitted].sum()
    if fit.fitted.any() and unfitted >= max(FEWEST_UNFITTED, UNFITTED_SHARE * large.sum()):
        progress.warn(
            Message(
                "Zones without a fit hold {count:,} of the {total:,} events from M {mag:g} up, so the total rate is "
                "too low. Use larger zones, or hierarchical Bayes.",
                count=unfitted,
                total=large.sum(),
                mag=fit.settings.target_mag,
            )
        )


def _warn_of_doubtful_mc(fit: Recurrence, progress: Progress) -> None:
    settings = fit.settings
    if extrapolated := (fit.mc[fit.fitted] > settings.target_mag + 1e-6).sum():
        progress.warn(
            LocalWarning(
                "In {count:,} zones the target magnitude is below Mc, so the rate is extrapolated down to it.",
                count=extrapolated,
            )
        )
    if fit.median_b < SUSPICIOUS_B and settings.mc_method not in (McMethod.AUTOMATIC, McMethod.AUTOMATIC_CUT):
        progress.warn(
            Message("The median b is only {b_value:.2f}, which usually means that Mc is too low.", b_value=fit.median_b)
        )
    mc_is_searched = settings.mc_method not in (McMethod.FIXED, McMethod.NONE)
    mc_is_each_zones_own = settings.method not in (RecurrenceMethod.HIERARCHICAL, RecurrenceMethod.WEICHERT)
    sparse = (fit.n[fit.fitted] < TRUSTED_MC_EVENTS).sum()
    if mc_is_searched and mc_is_each_zones_own and sparse and not settings.models_fading:
        progress.warn(
            LocalWarning(
                "In {count:,} zones Mc rests on under {events} events, so it and b may be too low. Hierarchical Bayes "
                "or a fixed Mc is safer there.",
                count=sparse,
                events=TRUSTED_MC_EVENTS,
            )
        )
