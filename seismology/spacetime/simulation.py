"""Many futures of a branching model at once, generation by generation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import TooLarge
from ..core.progress import SILENT, Progress
from .history import History
from .model import SpaceTimeModel
from .parameters import Parameters
from .sphere import moved

MAX_EVENTS = 10_000_000
"""In all futures together."""
BACKGROUND = -1
"""The ancestor of a background event and of its descendants."""


@dataclass(frozen=True, repr=False, eq=False)
class Past(Brief):
    """Events that have happened. Each one's direct aftershocks are multiplied by its ``factor``.

    To spread an event along its rupture, list it at several points, with factors that add up to 1.
    Those ``in_sequence`` are also subject to the `Boost` of each future.
    """

    days: Array
    lon: Array
    lat: Array
    mag: Array
    factor: Array | float = 1.0
    in_sequence: Array | bool = False

    @classmethod
    def of(cls, history: History) -> Past:
        return cls(history.days, history.lon, history.lat, history.mag)


class Boost(NamedTuple):
    """Factors on the productivity of the past events in the sequence, and of their simulated descendants.

    Each is one number, or one for each future.
    """

    past: ArrayLike = 1.0
    descendants: ArrayLike = 1.0


NO_BOOST = Boost()


@dataclass(frozen=True, repr=False, eq=False)
class _Events:
    catalog: Array
    days: Array
    lon: Array
    lat: Array
    mag: Array
    ancestor: Array
    generation: Array


@dataclass(frozen=True, repr=False, eq=False)
class Simulated(_Events, Brief):
    """Events in order of ``catalog`` and then of time, including those that fell outside the region.

    ``ancestor`` is the index in the past of the event that each descends from, or `BACKGROUND`. ``generation`` is 0 for
    the background, 1 for direct aftershocks, and so on. ``capped`` has a flag for each future, empty ones included.
    """

    capped: Array

    def _headline(self) -> dict[str, object]:
        return {"catalogs": len(self.capped), "events": len(self.days), "capped": int(self.capped.sum())}

    @property
    def counts(self) -> Array:
        """The number of events in each future."""
        return np.bincount(self.catalog, minlength=len(self.capped))


def simulate(
    model: SpaceTimeModel | Sequence[SpaceTimeModel],
    past: Past | History | None,
    start: float,
    end: float,
    seed: int | np.random.Generator,
    *,
    catalogs: int = 1,
    boost: Boost = NO_BOOST,
    with_background: bool = True,
    given: Simulated | None = None,
    cap: int | None = None,
    progress: Progress = SILENT,
) -> Simulated:
    """Futures from ``start`` to ``end``, in days. Events of the past that are later than the start are not used.

    Several models, such as those of `SpaceTimeModel.drawn`, each make an equal run of the futures. Aftershocks may
    leave the region, and go on triggering there. Events that are ``given`` join their futures, and trigger too.

    A future that would pass ``cap`` events has that generation thinned to about that many, gains no more, and is
    marked as capped. Passing `MAX_EVENTS` in all raises `TooLarge`.
    """
    models = [model] if isinstance(model, SpaceTimeModel) else model
    past = Past(*np.empty((4, 0))) if past is None else Past.of(past) if isinstance(past, History) else past
    run = _Run(past, start, end, np.random.default_rng(seed), catalogs, boost, cap)
    parts = []
    for each, futures in progress.each(list(zip(models, np.array_split(np.arange(catalogs), len(models))))):
        events = [run.aftershocks_of_past(each, kernel, futures) for kernel in each.kernels]
        if with_background:
            events.append(run.background(each, futures))
        if given is not None:
            own = np.isin(given.catalog, futures)
            events.append(_Events(*(getattr(given, field.name)[own] for field in fields(_Events))))
        generations = [_joined(events)]
        while len(generations[-1].days):
            progress.check()
            generations.append(_joined([run.aftershocks(each, kernel, generations[-1]) for kernel in each.kernels]))
        found = _joined(generations)
        order = np.lexsort((found.days, found.catalog))
        parts.append(_Events(*(column[order] for column in vars(found).values())))
    return Simulated(**vars(_joined(parts)), capped=run.capped)


def _joined(parts: list[_Events]) -> _Events:
    return _Events(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(_Events)))


class _Run:
    """The draws of one simulation, and the count of each future so far."""

    def __init__(
        self, past: Past, start: float, end: float, rng: np.random.Generator, count: int, boost: Boost, cap: int | None
    ) -> None:
        self.past, self.start, self.end, self.rng, self.cap = past, start, end, rng, cap
        self.factor = past.factor * (past.days <= start)
        self.in_sequence = np.append(np.broadcast_to(past.in_sequence, len(past.days)), False)  # the last: BACKGROUND
        self.past_boost, self.later_boost = (np.broadcast_to(np.asarray(each, dtype=float), count) for each in boost)
        self.counts, self.capped = np.zeros(count), np.zeros(count, dtype=bool)

    def background(self, model: SpaceTimeModel, futures: Array) -> _Events:
        expected = np.full(len(futures), model.background_rate * (self.end - self.start))
        catalog = futures[self._births(futures, expected)]
        size = len(catalog)
        days, (lon, lat) = self.rng.uniform(self.start, self.end, size), model.background.draw(size, self.rng)
        mag = model.magnitudes.quantile(self.rng.random(size))
        return _Events(catalog, days, lon, lat, mag, np.full(size, BACKGROUND), np.zeros(size, dtype=np.int32))

    def aftershocks_of_past(self, model: SpaceTimeModel, kernel: Parameters, futures: Array) -> _Events:
        """Each future draws its total and then the parents, so the cost is not that of futures times parents."""
        past = self.past
        share = kernel.G(self.end - past.days) - kernel.G(self.start - past.days)
        expected = self.factor * kernel.K(past.mag - model.m0) * kernel.S(past.mag - model.m0) * np.maximum(share, 0)
        catalogs, parents = [], []
        for chosen, boost in ((self.in_sequence[:-1], self.past_boost[futures]), (~self.in_sequence[:-1], 1.0)):
            running = np.append(0, np.cumsum(expected * chosen))
            catalogs.append(futures[self._births(futures, np.full(len(futures), running[-1]) * boost)])
            parents.append(np.searchsorted(running, self.rng.random(len(catalogs[-1])) * running[-1], "right") - 1)
        at = np.concatenate(parents)
        places = past.days[at], past.lon[at], past.lat[at], past.mag[at]
        return self._children(
            model, kernel, _Events(np.concatenate(catalogs), *places, at, np.zeros_like(at, np.int32))
        )

    def aftershocks(self, model: SpaceTimeModel, kernel: Parameters, parents: _Events) -> _Events:
        boost = np.where(self.in_sequence[parents.ancestor], self.later_boost[parents.catalog], 1.0)
        at = self._births(parents.catalog, boost * kernel.offspring(parents.mag - model.m0, self.end - parents.days))
        return self._children(model, kernel, _Events(*(column[at] for column in vars(parents).values())))

    def _births(self, catalog: Array, expected: Array) -> Array:
        """For each new event, its place in these arrays."""
        born = self.rng.poisson(np.minimum(expected, 1e3 * MAX_EVENTS) * ~self.capped[catalog])
        wanted = np.bincount(catalog, born, len(self.counts))
        if self.cap is not None and (over := self.counts + wanted > self.cap).any():
            self.capped |= over
            kept = np.minimum((self.cap - self.counts) / np.maximum(wanted, 1), 1)
            born = self.rng.binomial(born, np.maximum(kept, 0)[catalog])
            wanted = np.bincount(catalog, born, len(self.counts))
        self.counts += wanted
        if self.counts.sum() > MAX_EVENTS:
            raise TooLarge(
                "The simulation would pass {most:,} events. Ask for a shorter time or fewer catalogues, or fit the "
                "model from a larger magnitude.",
                most=MAX_EVENTS,
            )
        return np.repeat(np.arange(len(born)), born)

    def _children(self, model: SpaceTimeModel, kernel: Parameters, parents: _Events) -> _Events:
        """One for each parent listed."""
        when, how_far, which_way, size = self.rng.random((4, len(parents.days)))
        days = parents.days + kernel.delays(when, self.start - parents.days, self.end - parents.days)
        with np.errstate(over="ignore"):
            km = kernel.distances(1 - how_far, parents.mag - model.m0)
        lon, lat = moved(parents.lon, parents.lat, km, 2 * np.pi * which_way)
        days = np.clip(days, self.start, np.nextafter(self.end, -np.inf))
        mag = model.magnitudes.quantile(size)
        return _Events(parents.catalog, days, lon, lat, mag, parents.ancestor, parents.generation + 1)
