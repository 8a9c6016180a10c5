"""The model of an aftershock forecast: a given one, once it is found to suit, or one fitted around the sequence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..catalog.dates import as_time
from ..catalog.events import Catalog
from ..catalog.observation import Selection
from ..core.arrays import Array
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import SILENT, Progress
from ..core.times import iso
from ..geo.area import Area
from ..geo.extent import Extent
from ..geo.raster import RasterGrid
from ..io.saved_models import saved_summary
from ..quality.placeholders import without_placeholders
from ..recurrence.binning import Bins
from ..recurrence.completeness import automatic, maximum_curvature
from ..recurrence.likelihood import b_value_from_moments, moments_from_each_bin
from ..spacetime.chosen import ChosenEvents
from ..spacetime.fitting import Status
from ..spacetime.map_fitting import fit_map_model
from ..spacetime.model import SpaceTimeModel
from ..spacetime.result import FAILURES, SpaceTimeFit
from .etas_events import choose_events
from .space_time_etas import read_space_time_model

MARGINS_KM = (50, 100, 200, 300, 450, 700, 1000, 1500, 2500, 5000)
ENOUGH_EVENTS, MOST_EVENTS = 250, 10_000
MOST_FITS = 3
LARGE_EVENTS, MOST_EXCESS = 30, 1.3
"""The law of magnitudes may give that many times as many of the largest events, which chance alone could explain."""
MOST_MAG_GAP, LEAST_OUTSIDE = 0.25, 0.05


def fitted_model(
    events: Catalog, now: np.datetime64, extent: Extent, selection: Selection, progress: Progress
) -> SpaceTimeModel:
    """In the narrowest margin around the map that holds enough events, or a wider one if that fit fails."""
    progress.stage(Message("Fitting the model"))
    selection = replace(selection, end=now if selection.end is None else min(selection.end, now))
    status = Status.TOO_FEW
    for chosen in islice(_choices(events, extent.in_lonlat(), selection, progress.quiet()), MOST_FITS):
        fit = fit_map_model(chosen.history, progress)
        if (status := fit.status) is Status.OK and fit.model is not None:
            _describe(chosen, progress)
            if selection.min_mag is not None:  # for any warning that it is too low
                choose_events(
                    events, None, Area(chosen.region.extent), selection, None, replace(progress, info=SILENT.info)
                )
            return fit.model
    raise _no_model(FAILURES[status])


def least_useful_mag(mag: Array) -> float:
    """The lowest magnitude, above the commonest, from which the Gutenberg-Richter law foresees the largest events.

    Where small events fade away gradually, a strict magnitude of completeness leaves too few to learn a sequence from.
    """
    bins = Bins.fitting(mag)
    counts = bins.count(mag, [np.arange(len(mag))])
    moments, commonest = moments_from_each_bin(counts[0]), int(counts.argmax())
    b_value, _ = b_value_from_moments(moments, bins.width)
    large = int(np.flatnonzero(moments.n >= min(LARGE_EVENTS, len(mag)))[-1])
    lowest = int(maximum_curvature(counts, bins.width)[0]) if commonest else 0
    highest = max(int(automatic(counts, bins.width)[0]), lowest)
    for at in range(lowest, min(highest, large)):
        if moments.n[at] * 10 ** (-b_value[at] * bins.width * (large - at)) <= MOST_EXCESS * moments.n[large]:
            highest = at
            break
    affordable = int(np.argmax(moments.n <= MOST_EVENTS))
    return float(bins.label(bins.whole_from(max(highest, affordable))))


def _choices(events: Catalog, extent: Extent, selection: Selection, progress: Progress) -> Iterator[ChosenEvents]:
    """From each margin that has enough events, or holds all that there are."""
    dated = Selection(selection.start, selection.end)
    usable = without_placeholders(dated.keep(events, dated.exclusions(events)), progress)
    for km in MARGINS_KM:
        wide = extent.grown(km, step=0.1)
        inside = usable[wide.contains(usable.lon, usable.lat)]
        is_last = len(inside) == len(usable) or km == MARGINS_KM[-1]
        if len(inside) < ENOUGH_EVENTS and not is_last:
            continue
        try:
            min_mag = least_useful_mag(inside.mag) if selection.min_mag is None else selection.min_mag
            area = Area(_as_far_as_events(extent, wide, usable))
            chosen = choose_events(events, None, area, replace(selection, min_mag=min_mag), None, progress)
        except InputError as error:
            if is_last:
                raise _no_model(error.message) from None
            continue
        if is_last or len(chosen.history.targets) >= ENOUGH_EVENTS:
            yield chosen
        if is_last:
            return


def _as_far_as_events(extent: Extent, wide: Extent, events: Catalog) -> Extent:
    """A margin ends where the catalogue does."""
    lon, lat = wide.place(events.lon, events.lat)
    return Extent(
        float(np.clip(np.floor(10 * lon.min()) / 10, wide.west, max(extent.west, wide.west))),
        float(np.clip(np.ceil(10 * lon.max()) / 10, min(extent.east, wide.east), wide.east)),
        float(np.clip(np.floor(10 * lat.min()) / 10, wide.south, extent.south)),
        float(np.clip(np.ceil(10 * lat.max()) / 10, extent.north, wide.north)),
    )


def _describe(chosen: ChosenEvents, progress: Progress) -> None:
    progress.info(
        Message(
            "{MODEL} is blank, so one is fitted to {count:,} events from M {mag:g}, over {extent}; {period}.",
            count=len(chosen.history.targets),
            mag=chosen.m0,
            extent=chosen.region.extent.described(),
            period=chosen.observation.described(),
        )
    )
    if chosen.observation.years < 1:
        progress.warn(
            Message(
                "The model rests on only {days:,.0f} days, so the table's month and year are guesses. Give a longer "
                "catalogue.",
                days=np.ceil(chosen.observation.days),
            )
        )


def _no_model(reason: str) -> InputError:
    return InputError(
        "No model could be fitted to the events up to {FROM:moment}, so there is no forecast. {reason}", reason=reason
    )


def given_model(
    given: Any, events: Catalog, now: np.datetime64, progress: Progress
) -> tuple[SpaceTimeModel, np.datetime64 | None]:
    """With the start of its fit, if known. It should not have seen what it forecasts, nor come from other events."""
    model = read_space_time_model(given)
    start, end, simulated = _provenance(given)
    if end is not None and end > now + np.timedelta64(1, "s"):
        progress.warn(
            Message(
                "{MODEL} was fitted to events up to {end}, after {FROM:moment}. It has seen what it forecasts, so "
                "this is no fair test. Fit it with an earlier {END}, or leave it blank.",
                end=iso(end),
            )
        )
    if simulated and not events.simulated:
        raise InputError("{MODEL} was fitted to simulated events, and these are real. Give another, or leave it blank.")
    if (least := events.mag.min()) > model.m0 + MOST_MAG_GAP:
        raise InputError(
            "{MODEL} needs the events from M {mag:g}, but none is below M {least:g}. Add them, or leave it blank.",
            mag=model.m0,
            least=least,
        )
    return model, start


def check_covers(model: SpaceTimeModel, leader: Catalog, grid: RasterGrid, progress: Progress) -> None:
    """Refuse a model of another place than the sequence's, and warn where it covers only a part of the map."""
    if not model.region.contains(leader.lon, leader.lat).all():
        raise InputError(
            "{MODEL} is for another region ({region}) than the sequence, at longitude {lon:.2f}, latitude {lat:.2f}. "
            "Leave it blank, or give an {EXTENT} in its region.",
            region=model.region.extent.described(),
            lon=leader.lon[0],
            lat=leader.lat[0],
        )
    lon, lat = grid.centres()
    if (outside := 1 - model.region.contains(lon.ravel(), lat.ravel()).mean()) > LEAST_OUTSIDE:
        progress.warn(
            LocalWarning(
                "{share:.0%} of the map lies outside the region of {MODEL}, and has no background events.",
                share=outside,
            )
        )


def _provenance(given: Any) -> tuple[np.datetime64 | None, np.datetime64 | None, bool]:
    """The start and end of a model's fit, if known, and whether its events were simulated."""
    if isinstance(given, SpaceTimeModel):
        return None, None, False
    if isinstance(given, SpaceTimeFit):
        return given.observation.start, given.observation.end, given.simulated
    with saved_summary(Path(given)) as summary:
        start, end = (as_time(summary["observation"][name], "{MODEL}") for name in ("start", "end"))
        return start, end, bool(summary["simulated"])
