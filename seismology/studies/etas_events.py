"""The events, study area, magnitude and dates of a space-time ETAS fit, with a default for each that is left blank."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..catalog.events import MAG_TOLERANCE, Catalog
from ..catalog.observation import Observation, Selection
from ..catalog.rupture_length import rupture_length_km
from ..core.arrays import Array
from ..core.errors import InputError, TooLarge
from ..core.messages import Message
from ..core.progress import SILENT, Progress
from ..core.times import iso
from ..geo.area import Area
from ..geo.distance import distance_to
from ..geo.shapes import Shapes
from ..io.reading import read_layer
from ..quality.outages import outages_of
from ..quality.placeholders import placeholder_warnings, without_placeholders
from ..quality.under_recording import complete_since, warn_of_under_recording
from ..recurrence.gutenberg_richter import CUT_AT_MC, OK, fit_recurrence
from ..recurrence.magnitude_law import MagnitudeLaw
from ..spacetime.chosen import ChosenEvents
from ..spacetime.region import Region
from .extents import extent_for
from .selecting import select

FEWEST_EVENTS, MOST_EVENTS = 100, 300_000
LEAD_IN = 0.1
"""Without a start, this share of the record only triggers."""
REACH_LENGTHS, LEAST_REACH = 3.0, 0.05
"""An event outside triggers if it lies within so many rupture lengths, plus this share of the study area's width."""


def study_region(events: Catalog, window: Any, area: Area, progress: Progress) -> Region:
    """The polygons, or the extent, or else a rectangle around the events."""
    if window is None:
        extent = extent_for(area, events, progress)
        if area.extent is None:
            words = {"extent": extent.described()}
            progress.info(Message("No window is given, so it is the rectangle around the events: {extent}.", **words))
        return Region.of(extent)
    if area.extent is not None:
        raise InputError("Give {WINDOW} or {EXTENT}, and not both.")
    return Region.of(window if isinstance(window, Shapes) else read_layer(window, "{WINDOW}").polygons(progress))


def choose_events(
    everything: Catalog,
    window: Any,
    area: Area,
    selection: Selection,
    test_end: np.datetime64 | None,
    progress: Progress,
) -> ChosenEvents:
    """All that trigger, up to the end of the test. Nothing about the fit is chosen from the events of the test."""
    _check_dates(selection, test_end)
    selection = replace(selection, gaps=_outages(everything, selection, test_end, progress))
    candidates, observation = select(everything, selection, progress.quiet())
    region = study_region(candidates, window, area, progress)
    inside = _inside(candidates, region)
    m0 = _completeness(inside, progress) if selection.min_mag is None else selection.min_mag
    inside = inside[inside.mag >= m0 - MAG_TOLERANCE]
    if selection.start is None:
        observation = replace(observation, start=_start(inside, observation, progress))
    fitted = inside[inside.time >= observation.start]
    _check_enough(len(fitted), m0)

    until = observation.end if test_end is None else test_end
    _, whole = select(
        everything, replace(selection, start=observation.start, end=until), replace(progress, info=SILENT.info)
    )
    filters = Selection(end=until, min_mag=m0, max_depth_km=selection.max_depth_km)
    events = filters.keep(everything, filters.exclusions(everything), progress).in_time_order()
    events = events[_within_reach(events, region, progress)]
    if len(events) > MOST_EVENTS:
        raise TooLarge(
            "{count:,} events are too many for space-time ETAS: the limit is {limit:,}. Raise {MIN_MAG}, or choose a "
            "smaller area.",
            count=len(events),
            limit=MOST_EVENTS,
        )
    test = None if test_end is None else Observation(observation.end, test_end, whole.gaps)
    chosen = ChosenEvents(events, region, m0, observation, test)
    _remark(chosen, fitted, progress)
    return chosen


def _check_dates(selection: Selection, test_end: np.datetime64 | None) -> None:
    if test_end is not None and (selection.end is None or test_end <= selection.end):
        raise InputError("The test runs from {END} to {TEST_END}. Set both, the first earlier, or leave the test out.")


def _outages(everything: Catalog, selection: Selection, test_end: np.datetime64 | None, progress: Progress) -> Array:
    """Those given, or else the silences of the whole catalogue."""
    if len(selection.gaps):
        return selection.gaps
    until = selection.end if test_end is None else test_end
    outages, _ = outages_of(everything if until is None else everything[everything.time < until])
    if len(outages):
        progress.info(Message("Every rate uses the time really observed, without the outages."))
    return outages


def _inside(events: Catalog, region: Region) -> Catalog:
    is_inside = region.contains(events.lon, events.lat)
    if not is_inside.any():
        raise InputError(
            "None of the {count:,} events lies in {WINDOW} ({extent}). Check each layer's CRS.",
            count=len(events),
            extent=region.extent.described(),
        )
    return events[is_inside]


def _completeness(events: Catalog, progress: Progress) -> float:
    fit = fit_recurrence(without_placeholders(events, progress.quiet()).mag, 1, None, CUT_AT_MC, progress.quiet())
    mc = round(float(fit.mc[0] if fit.status[0] == OK else events.mag.min()), 5)
    progress.info(Message("{MIN_MAG} is blank, so it is the magnitude of completeness, {mc:g}.", mc=mc))
    return mc


def _start(events: Catalog, observation: Observation, progress: Progress) -> np.datetime64:
    """After a lead-in, and after any years in which the smaller events were missed."""
    start = observation.start + (observation.end - observation.start) * LEAD_IN
    if observation.days > 100:
        start = start.astype("datetime64[D]")
    since = complete_since(events, observation, -np.inf)
    if since is not None and since > start and (events.time >= since).sum() >= FEWEST_EVENTS:
        words = {"start": str(since)}
        progress.info(Message("{START} is blank, so it is {start}: small events were missed before that.", **words))
        return since
    progress.info(Message("{START} is blank, so it is {start}, a tenth of the way into the record.", start=iso(start)))
    return start


def _check_enough(count: int, m0: float) -> None:
    if count < FEWEST_EVENTS:
        raise InputError(
            "Space-time ETAS needs at least {least} events to fit, and there are {count} from M {mag:g} up. Choose a "
            "larger area or a longer time, or lower {MIN_MAG}.",
            least=FEWEST_EVENTS,
            count=count,
            mag=m0,
        )


def _within_reach(events: Catalog, region: Region, progress: Progress) -> Array:
    """The rupture's length is that of Wells and Coppersmith (1994), below the surface."""
    near = region.contains(events.lon, events.lat)
    outside = np.flatnonzero(~near)
    if len(outside):
        km = distance_to(region.shapes, events.lon[outside], events.lat[outside], progress.quiet())
        length_km = rupture_length_km(events.mag[outside])
        near[outside] = km <= REACH_LENGTHS * length_km + LEAST_REACH * np.sqrt(region.area_km2)
    if not near.all():
        progress.info(Message("{count:,} events lie far outside the window and are left out.", count=(~near).sum()))
    return near


def _remark(chosen: ChosenEvents, fitted: Catalog, progress: Progress) -> None:
    history = chosen.history
    progress.info(
        Message("Using {count:,} events, {period}.", count=len(history.targets), period=chosen.observation.described())
    )
    if others := len(history) - len(history.targets):
        progress.info(Message("{count:,} earlier or nearby events trigger, but are not fitted.", count=others))
    for warning in placeholder_warnings(fitted.mag):
        progress.warn(warning)
    warn_of_under_recording(fitted, chosen.observation, progress)
    law = MagnitudeLaw.of(fitted.mag)
    if law.small_share:
        progress.warn(
            Message(
                "The events are complete only from about M {mc:g}, so b and the model's rates are biased. Raise "
                "{MIN_MAG}, or leave it blank.",
                mc=law.mmin,
            )
        )
    if fitted.mag.min() > chosen.m0 + max(history.mag_step, 0.1):
        progress.warn(
            Message(
                "{MIN_MAG} is {mag:g}, but no event is below M {least:g}, so b is biased. Raise it to that.",
                mag=chosen.m0,
                least=fitted.mag.min(),
            )
        )
    if chosen.test is not None and not len(chosen.test_history.targets):
        raise InputError("No event lies between {END} and {TEST_END}, so there is nothing to score. Change the dates.")
