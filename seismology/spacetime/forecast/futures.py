"""A year of futures of an updated sequence, and the counts that they imply in the area."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Array
from ...core.progress import Progress
from ...geo.raster import RasterGrid
from ..history import History
from ..model import LN10
from ..parameters import Parameters
from ..simulation import BACKGROUND as NO_ANCESTOR
from ..simulation import Boost, Past, Simulated, simulate
from .cells import Kernels, on_grid, share_inside, thin
from .direct import Cells, Leader, in_parts, leaders_of
from .evidence import BACKGROUND, BETA, SECONDARY, Roles
from .magnitudes import BentLaw, BentModel

MODELS = 20
"""Draws of the parameters, each of which makes an equal run of the futures."""
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
STABLE_RATIO = 0.95
"""The update may not raise the branching ratio within the simulated time past this."""
CAP_TIMES_USUAL = 20
MOST_PAST_PARENTS, MOST_MAPPED_PARENTS = 3000, 1500


@dataclass(frozen=True, eq=False)
class Outlook:
    """All that is known when simulation starts, at the end of the history. ``unknowns`` has a row for each future."""

    model: BentModel
    past: History
    roles: Roles
    background: Cells
    surroundings: Cells
    unknowns: Array
    end: float

    @property
    def grid(self) -> RasterGrid:
        return self.background.grid

    @cached_property
    def leaders(self) -> list[Leader]:
        return leaders_of(self.model, self.past, self.grid, self.roles, self.unknowns)

    @cached_property
    def parents(self) -> Past:
        """The past as the simulator takes it. Leaders come first, with no weight: their aftershocks are drawn here."""
        past, roles = self.past, self.roles
        at = np.append(roles.sequence, roles.others)
        factor, age = np.ones(len(at)), past.end - past.days[at]
        if len(at) > MOST_PAST_PARENTS:
            soon, ever = (self.model.offspring(past.mag[at], age, age + days) for days in (1, self.end - past.end))
            weight = soon / max(soon.sum(), 1e-300) + ever / max(ever.sum(), 1e-300)
            factor = thin(weight, MOST_PAST_PARENTS)[1] / np.maximum(weight, 1e-300)
        at, factor = np.append(roles.leaders, at[factor > 0]), np.append(0.0 * roles.leaders, factor[factor > 0])
        in_sequence = ~np.isin(at, roles.others)
        return Past(past.days[at], past.lon[at], past.lat[at], past.mag[at], factor, in_sequence)

    @cached_property
    def background_factor(self) -> Array:
        return np.exp(self.unknowns[:, BACKGROUND])

    @cached_property
    def secondary_factor(self) -> Array:
        return np.exp(self.unknowns[:, SECONDARY])

    @cached_property
    def growth(self) -> float:
        """Roughly, the events that each direct one leads to, itself included."""
        return 1 / (1 - min(self.model.branching_within(self.end - self.past.end), 0.8))

    @cached_property
    def usual_events(self) -> float:
        """Roughly, the size of a future, outside the area too."""
        start, parents = self.past.end, self.parents
        direct = sum(float(leader.expected(start, self.end).mean()) for leader in self.leaders)
        each = self.model.offspring(parents.mag, start - parents.days, self.end - parents.days)
        direct += float(np.sum(parents.factor * each))
        steady = (self.background.rate.sum() + self.surroundings.rate.sum()) * self.background_factor.mean()
        return float(direct + steady * (self.end - start)) * self.growth

    def direct_counts(self, first: float, last: float) -> Array:
        """For each future, the background and the past's direct aftershocks that are expected in the area."""
        counts = self.background_factor * self.background.rate.sum() * (last - first)
        counts += sum(leader.share_inside * leader.expected(first, last) for leader in self.leaders)
        parents = self.parents
        for kernel, shares in zip(self.model.kernels, self._shares_inside):
            each = shares * parents.factor * _offspring(kernel, parents.mag - self.model.m0, parents.days, first, last)
            in_sequence = float(np.sum(each * parents.in_sequence))
            counts += self.secondary_factor * in_sequence + each.sum() - in_sequence
        return counts

    def direct_map(self, first: float, last: float, progress: Progress) -> Array:
        """The mean of `direct_counts`, cell by cell."""
        counts = self.background_factor.mean() * self.background.rate * (last - first)
        parents, m = self.parents, self.parents.mag - self.model.m0
        factor = parents.factor * np.where(parents.in_sequence, self.secondary_factor.mean(), 1.0)
        for kernel in self.model.kernels:
            weight = factor * _offspring(kernel, m, parents.days, first, last)
            parts = [Kernels(parents.lon, parents.lat, kernel.D(m), weight)]
            for leader in (leader for leader in self.leaders if leader.kernel is kernel):
                total = leader.expected(first, last).mean()
                parts.append(replace(leader.outline, weight=leader.outline.weight * total))
            counts += on_grid(Kernels.joined(parts).thinned(MOST_MAPPED_PARENTS), kernel.rho, self.grid, progress)
        return counts

    @cached_property
    def _shares_inside(self) -> list[Array]:
        lon, lat, m = self.parents.lon, self.parents.lat, self.parents.mag - self.model.m0
        return [share_inside(lon, lat, kernel.D(m), kernel.rho, self.grid) for kernel in self.model.kernels]


@dataclass(frozen=True, eq=False)
class Cascades:
    """The simulated events and their pixels, each run's magnitudes, and each future's factor on later triggering."""

    outlook: Outlook
    events: Simulated
    pixel: Array
    laws: list[BentLaw]
    boost: Array

    @classmethod
    def of(cls, outlook: Outlook, rng: np.random.Generator, progress: Progress) -> Cascades:
        """The outlook's futures must be in order of their b-values, as each run of them shares one."""
        model, count = outlook.model, len(outlook.unknowns)
        runs = np.array_split(np.arange(count), min(MODELS, count))
        b_values = [max(float(outlook.unknowns[run, BETA].mean()) / LN10, 0.1) for run in runs]
        bends = model.bends.evenly(len(runs))
        models = [
            replace(model, parameters=drawn.parameters, second=drawn.second, b_value=b).with_bend(bends[at])
            for drawn, b, at in zip(model.drawn(len(runs), rng), b_values, _scattered(len(runs)))
        ]
        days = outlook.end - outlook.past.end
        room = max(STABLE_RATIO, model.branching_ratio) / np.array([each.branching_within(days) for each in models])
        boost = np.minimum(outlook.secondary_factor, np.repeat(room, list(map(len, runs))))
        largest = float(model.offspring(model.mmax, 0, days)) * outlook.growth
        events = simulate(
            models,
            outlook.parents,
            outlook.past.end,
            outlook.end,
            rng,
            catalogs=count,
            boost=Boost(outlook.secondary_factor, boost),
            with_background=False,
            given=_direct_events(outlook, models, runs, rng, progress.quiet()),
            cap=math.ceil(CAP_TIMES_USUAL * outlook.usual_events + 2 * largest) + 100,
            progress=progress,
        )
        pixel = in_parts(lambda at: outlook.grid.pixel_of(events.lon[at], events.lat[at]), len(events.days), progress)
        return cls(outlook, events, pixel, [each.magnitudes for each in models], boost)

    def within(self, first: float, last: float) -> Array:
        """The indices of the area's events between two days."""
        return np.flatnonzero((self.pixel >= 0) & (self.events.days >= first) & (self.events.days < last))

    def later_counts(self, first: float, last: float, progress: Progress) -> Array:
        """For each future, what its own events should trigger in the area. The mean is that of the simulation."""
        events, model = self.events, self.outlook.model
        at = self.within(-np.inf, last)
        each = sum(self._triggered(kernel, at, first, last, progress) for kernel in model.kernels)
        expected = np.bincount(events.catalog[at], each, len(self.boost))
        simulated = np.sum(events.generation[self.within(first, last)] > 1)
        return expected * (simulated + 1) / (expected.sum() + 1)

    def later_map(self, first: float, last: float, progress: Progress) -> Array:
        """The mean of `later_counts`, spread by the kernels of the simulated events."""
        events, model, grid = self.events, self.outlook.model, self.outlook.grid
        at = np.flatnonzero(events.days < last)
        if not len(at):
            return np.zeros(grid.shape)
        at = at[np.argsort(self.pixel[at], kind="stable")]  # so that thinning is even
        m, counts = events.mag[at] - model.m0, np.zeros(grid.shape)
        for kernel in model.kernels:
            weight = self._triggered(kernel, at, first, last, progress)
            kernels = Kernels(events.lon[at], events.lat[at], kernel.D(m), weight).thinned(MOST_MAPPED_PARENTS)
            counts += on_grid(kernels.blurred(kernel.rho), kernel.rho, grid, progress)
        return counts * self.later_counts(first, last, progress).mean() / max(counts.sum(), 1e-300)

    def _triggered(self, kernel: Parameters, at: Array, first: float, last: float, progress: Progress) -> Array:
        """The direct aftershocks that these events should have between two days."""
        m, days = self.events.mag[at] - self.outlook.model.m0, self.events.days[at]
        usual = in_parts(lambda part: _offspring(kernel, m[part], days[part], first, last), len(at), progress)
        in_sequence = np.append(self.outlook.parents.in_sequence, False)[self.events.ancestor[at]]
        return usual * np.where(in_sequence, self.boost[self.events.catalog[at]], 1.0)


def _scattered(count: int) -> Array:
    """An order in which neighbours lie far apart, so that strong bends do not all fall on the lowest b-values."""
    return np.argsort(np.argsort((np.arange(count) * GOLDEN_RATIO + 0.5) % 1))


def _offspring(kernel: Parameters, m: Array, days: Array, first: float, last: float) -> Array:
    """The direct aftershocks, anywhere, between two days."""
    share = kernel.G(last - days)
    earlier = days < first
    share[earlier] -= kernel.G(first - days[earlier])
    return kernel.offspring(0.0) / kernel.G() * np.exp(kernel.alpha * m) * np.maximum(share, 0)


def _direct_events(
    outlook: Outlook, models: list[BentModel], runs: list[Array], rng: np.random.Generator, progress: Progress
) -> Simulated:
    """The background, and the leaders' direct aftershocks. All count as the first generation."""
    span = outlook.past.end, outlook.end
    parts = [cells.draw(outlook.background_factor, *span, rng) for cells in (outlook.background, outlook.surroundings)]
    parts += [leader.draw(*span, rng, progress) for leader in outlook.leaders]
    ancestors = [NO_ANCESTOR] * 2 + [outlook.roles.leaders.tolist().index(each.index) for each in outlook.leaders]
    ancestor = np.repeat(ancestors, [len(part[0]) for part in parts])
    future, days, lon, lat = map(np.concatenate, zip(*parts))
    mag = np.empty(len(future))
    for model, run in zip(progress.each(models), runs):
        own = (future >= run[0]) & (future <= run[-1])
        mag[own] = model.magnitudes.quantile(rng.random(own.sum()))
    generation, capped = np.ones(len(future), dtype=np.int32), np.zeros(len(outlook.unknowns), dtype=bool)
    return Simulated(future, days, lon, lat, mag, ancestor, generation, capped)
