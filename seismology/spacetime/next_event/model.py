"""Fit the next-event model, and score later events with it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Array
from ...core.brief import Brief
from ...core.errors import InputError
from ...core.progress import SILENT, Progress
from ..history import History
from ..scoring import Score
from ..sphere import positions_km
from .past import Past
from .scales import Scales
from .when import Intervals, TimeModel, fit_times
from .where import Components, PlaceModel, fit_places

MIN_EVENTS = 50


@dataclass(frozen=True, repr=False, eq=False)
class NextEventModel(Brief):
    """Frozen weights. Each method takes a history with the fitted region and ``m0``, which may run on past the fit."""

    events: int
    scales: Scales
    times: TimeModel
    places: PlaceModel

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
        return Score(
            rate, rate * self.places.density(components, *points, progress.part(0.5, 1)), float(expected.sum())
        )

    def in_time(self, history: History, days: ArrayLike) -> tuple[Array, Array]:
        """At times from the start to the end: the rate in events a day, and the number expected since the start."""
        past = Past.of(history, self.scales, SILENT)
        cuts = np.asarray(days, dtype=float)
        intervals = Intervals.of(history, past, cuts)
        rates, expected = self.times.rates(past, intervals)
        index = np.searchsorted(intervals.end, cuts)
        return rates[index], np.cumsum(expected)[index]

    def in_space(self, history: History, day: float, lon: Array, lat: Array) -> Array:
        """At points in the region, the density for a km2 of the place of an event that comes at that time."""
        past = Past.of(history, self.scales, SILENT)
        days = np.full(len(lon), day)
        xyz = (positions_km(lon, lat) - past.events.origin).astype(np.float32)
        neighbours = past.events.neighbours(days, xyz, SILENT)
        return self.places.density(Components(past, history.region.area_km2), days, xyz, neighbours, SILENT)


def fit_next_event(history: History, seed: int = 0, progress: Progress = SILENT) -> NextEventModel:
    """Fit the targets. The ``seed`` starts the networks and orders their batches."""
    targets = history.targets
    distinct = min(len(np.unique(values[targets], axis=0)) for values in (history.days, history.xyz.round(6)))
    if distinct < MIN_EVENTS:
        raise InputError(
            "Only {count} events differ in both time and place, and the model needs {needed}. "
            "Lower {MIN_MAG}, or widen the period or the region.",
            count=distinct,
            needed=MIN_EVENTS,
        )
    scales, rng = Scales.of(history), np.random.default_rng(seed)
    past = Past.of(history, scales, progress.part(0, 0.2))
    times = fit_times(history, past, rng, progress.part(0.2, 0.4))
    places = fit_places(history, past, rng, progress.part(0.4, 1))
    return NextEventModel(len(targets), scales, times, places)
