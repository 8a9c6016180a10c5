"""The events that the main job rests on: audited, filtered, and with the years for which their sizes were recorded."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...catalog.declustering.clusters import decluster_apart
from ...catalog.events import MAG_TOLERANCE, Catalog
from ...catalog.observation import Observation, Selection
from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...geo.extent import Extent
from ...quality.audit import Audit, audit
from ...quality.coverage import coverages
from ...quality.detection import Detection, fit_detection, in_busy_epochs
from ...quality.suspects import suspects_of, without_suspects
from ...recurrence.gutenberg_richter import CUT_AT_MC, Recurrence, fit_recurrence
from ...recurrence.settings import RecurrenceSettings
from ...spatial.smoothing.learning import MARGIN_KM
from ..selecting import events_for, for_binning, select, select_for_rates
from .settings import MapSettings

FEWEST_EVENTS = RecurrenceSettings().min_events
SURROUNDINGS_KM = (50, 100, 200, 400, 800)
"""How far round a quiet extent to look for enough events."""


@dataclass(frozen=True)
class Record:
    """``events`` and their ``main_shocks`` are those of the observation, in the extent or not.

    ``region`` is the extent, with as much of its surroundings as it takes to find ``mc`` and ``b``.
    """

    audit: Audit
    extent: Extent
    region: Extent
    observation: Observation
    events: Catalog
    main_shocks: Catalog
    mc: float
    b: float
    nearly_complete: float

    def detection(self, lowest_mag: float, progress: Progress) -> Detection:
        """For all the events in and near the region, from a magnitude up."""
        near = self.region.grown(MARGIN_KM, step=0.1)
        main_shocks, events = _within(near, self.main_shocks), _within(near, self.events)
        if not np.any(main_shocks.mag >= lowest_mag - MAG_TOLERANCE):
            main_shocks = events
        fit = fit_detection(main_shocks, self.observation, lowest_mag, coverages(self.main_shocks), progress)
        return fit.applied_to(events, self.observation)

    def before(self, time: np.datetime64) -> Record:
        """As if the observation had ended then."""
        events, main_shocks = (each[each.time < time] for each in (self.events, self.main_shocks))
        return replace(self, observation=replace(self.observation, end=time), events=events, main_shocks=main_shocks)


def audited(given: Any, settings: MapSettings, progress: Progress) -> tuple[Audit, Catalog, Observation]:
    """Outages and suspects are sought among all the events, before any are left out."""
    selection = settings.selection
    events = events_for(given, selection, progress)
    progress.stage(Message("Auditing the catalogue"))
    everything, span = select(events, Selection(selection.start, selection.end, gaps=selection.gaps), progress.quiet())
    suspects = suspects_of(events, progress)
    skips = settings.find_outages and not len(selection.gaps)
    types = everything.mag_types()
    found = audit(
        everything, span, types, progress=progress, suspects=suspects, needs_one_mc=False, skips_outages=skips
    )
    if skips:
        selection = replace(selection, gaps=found.outages)
    if len(selection.gaps):
        progress.info(Message("Every rate uses the time really observed, without the outages."))
    events = for_binning(events, progress)
    asked_years = max(settings.return_periods)
    chosen, observation = select_for_rates(events, selection, progress, from_mc=True, asked_years=asked_years)
    return found, without_suspects(found.suspects.among(chosen), settings.suspects, progress), observation


def record_of(
    found: Audit, events: Catalog, observation: Observation, extent: Extent, settings: MapSettings, progress: Progress
) -> Record:
    """Mc is found where the catalogue is at its best. Other times and places then count for less."""
    main_shocks = decluster_apart(events, found.suspects.among(events).suspect, progress=progress).main_shocks
    for region in _ever_wider(extent, events):
        local = _within(region, events)
        busy = local[in_busy_epochs(local, _within(region, main_shocks), observation)]
        if fits := [fit for each in (busy, local) if (fit := _fit(each, settings.mc)) is not None]:
            fit = min(fits, key=lambda each: each.mc[0])
            break
    else:
        fit = _fit_to_few(local, settings.mc, progress)
    if region is not extent:
        progress.warn(
            Message(
                "The extent holds {count:,} events, which is too few for a fit. So Mc and the rate map rest on its "
                "surroundings ({region}), and cells may have no recurrence. The hazard map is not affected.",
                count=len(_within(extent, events)),
                region=region.described(),
            )
        )
    mc = float(fit.mc[0])
    progress.info(
        Message(
            "{count:,} events lie in the extent. Where and when the catalogue is at its best, it is complete from "
            "M {mc:g}.",
            count=len(_within(extent, events)),
            mc=mc,
        )
    )
    return Record(found, extent, region, observation, events, main_shocks, mc, fit.b[0], fit.nearly_complete())


def _within(extent: Extent, events: Catalog) -> Catalog:
    return events[extent.contains(events.lon, events.lat)]


def _ever_wider(extent: Extent, events: Catalog) -> Iterator[Extent]:
    """The extent, and then more and more of its surroundings, while there are events beyond."""
    region = extent
    yield region
    for km in SURROUNDINGS_KM:
        if len(_within(region, events)) < len(events):
            region = extent.grown(km, step=0.1)
            yield region


def _fit(events: Catalog, mc: float | None) -> Recurrence | None:
    """For Mc and b alone, so the years do not matter. None if there are too few events."""
    if not len(events):
        return None
    fit = fit_recurrence(events.mag, 1, None, CUT_AT_MC if mc is None else RecurrenceSettings(mc=mc), SILENT)
    return fit if fit.fitted[0] else None


def _fit_to_few(events: Catalog, mc: float | None, progress: Progress) -> Recurrence:
    """An automatic Mc comes down until it leaves enough events."""
    for lower_mc in np.unique(np.round(events.mag[events.mag <= np.median(events.mag)], 1))[::-1]:
        if mc is None and (fit := _fit(events, float(lower_mc))) is not None:
            progress.warn(
                Message(
                    "There are too few events to find Mc, so it is taken to be {mc:g}. Set {MC} if you know it.",
                    mc=fit.mc[0],
                )
            )
            return fit
    raise InputError(
        "The maps take {least} events of several magnitudes from Mc up, in the extent or within {km} km of it, and "
        "there are {count:,}. Use a longer catalogue or one of a larger area, or a lower {MC}.",
        least=FEWEST_EVENTS,
        km=SURROUNDINGS_KM[-1],
        count=len(events) if mc is None else np.sum(events.mag >= mc - MAG_TOLERANCE),
    )
