"""Fit the next-event model, and score later events with it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Array
from ...core.brief import Brief
from ...core.errors import InputError
from ...core.progress import SILENT, Progress
from ..history import History
from ..scoring import Score, score
from ..sphere import positions_km
from .blend import Blend, fit_widened, has_copied_epicentres, likely_shares
from .past import Past
from .scales import Scales
from .when import Intervals, TimeModel, fit_times
from .where import Components, PlaceModel, fit_places

MIN_EVENTS = 50
MOST_TO_BLEND = 10_000
"""Up to this many events, plain ETAS is blended in."""
EXTRAPOLATION = 1.0
"""How many units past the largest fitted magnitude the plain model is trusted."""
TRIAL_SHARE = 0.7
"""Both models are fitted to this share of the events, and the rest choose the blend."""


@dataclass(frozen=True, repr=False, eq=False)
class NextEventModel(Brief):
    """Frozen weights. Each method takes a history with the fitted region and ``m0``, which may run on past the fit."""

    events: int
    scales: Scales
    times: TimeModel
    places: PlaceModel
    blend: Blend | None = None

    def _headline(self) -> dict[str, object]:
        return {"events": self.events}

    def score(self, history: History, progress: Progress = SILENT) -> Score:
        """Score the targets, each given all the events that are strictly earlier."""
        past = Past.of(history, self.scales, progress.part(0, 0.5))
        intervals = Intervals.of(history, past)
        rates, expected = self.times.rates(past, intervals)
        rate = np.repeat(rates, intervals.count.astype(np.int64))

        targets, events = history.targets + 1, past.events
        components = Components(past, history.region.area_km2)
        points = events.days[targets], events.xyz[targets], past.neighbours[targets]
        in_space = self.places.density(components, *points, progress.part(0.5, 1))
        own = Score(rate, rate * in_space, float(expected.sum()))
        return own if self.blend is None else self.blend.score(own, history, progress.quiet())

    def in_time(self, history: History, days: ArrayLike) -> tuple[Array, Array]:
        """At times from the start to the end: the rate in events a day, and the number expected since the start."""
        past = Past.of(history, self.scales, SILENT)
        cuts = np.asarray(days, dtype=float)
        intervals = Intervals.of(history, past, cuts)
        rates, expected = self.times.rates(past, intervals)
        index = np.searchsorted(intervals.end, cuts)
        own = rates[index], np.cumsum(expected)[index]
        return own if self.blend is None else self.blend.in_time(own, history, cuts)

    def in_space(self, history: History, day: float, lon: Array, lat: Array) -> Array:
        """At points in the region, the density for a km2 of the place of an event that comes at that time."""
        past = Past.of(history, self.scales, SILENT)
        days, points = np.full(len(lon), day), positions_km(lon, lat)
        xyz = (points - past.events.origin).astype(np.float32)
        neighbours = past.events.neighbours(days, xyz, SILENT)
        own = self.places.density(Components(past, history.region.area_km2), days, xyz, neighbours, SILENT)
        return own if self.blend is None else self.blend.in_space(own, history, day, points)


def fit_next_event(history: History, seed: int = 0, progress: Progress = SILENT) -> NextEventModel:
    """Fit the targets. The ``seed`` starts the networks and orders their batches."""
    if _distinct(history) < MIN_EVENTS:
        raise InputError(
            "Only {count} events differ in both time and place, and the model needs {needed}. "
            "Lower {MIN_MAG}, or widen the period or the region.",
            count=_distinct(history),
            needed=MIN_EVENTS,
        )
    if len(history.targets) > MOST_TO_BLEND:
        return _fit_networks(history, seed, progress)
    model = _fit_networks(history, seed, progress.part(0, 0.4))
    return replace(model, blend=_fit_blend(history, model.scales, seed, progress.part(0.4, 1)))


def _fit_networks(history: History, seed: int, progress: Progress) -> NextEventModel:
    scales, rng = Scales.of(history), np.random.default_rng(seed)
    past = Past.of(history, scales, progress.part(0, 0.25))
    times = fit_times(history, past, rng, progress.part(0.25, 0.35))
    places = fit_places(history, past, rng, progress.part(0.35, 1))
    return NextEventModel(len(history.targets), scales, times, places)


def _fit_blend(history: History, scales: Scales, seed: int, progress: Progress) -> Blend | None:
    if has_copied_epicentres(history, scales):
        return None
    plain, largest_m = fit_widened(history, scales, progress.part(0, 0.2)), scales.largest_m + EXTRAPOLATION
    cut = history.days[history.targets[int(TRIAL_SHARE * len(history.targets))]]
    early, late = history.between(history.start, cut), history.between(cut, history.end)
    if _distinct(early) < MIN_EVENTS:
        return Blend(plain, largest_m, 0.5, 0.5)
    own = _fit_networks(early, seed, progress.part(0.2, 0.7)).score(late, progress.part(0.7, 0.8))
    theirs = score(fit_widened(early, scales, progress.part(0.8, 1)), late, progress=progress.quiet())
    return Blend(plain, largest_m, *likely_shares(own, theirs))


def _distinct(history: History) -> int:
    return min(len(np.unique(values[history.targets], axis=0)) for values in (history.days, history.xyz.round(6)))
