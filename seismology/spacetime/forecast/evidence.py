"""The likelihood of the times and magnitudes in an area, given how its sequence differs from the model.

The true rate is the sum of the background, of the aftershocks of each of a few large events (the leaders), of those of
the sequence's other events, and of those of all else. Each part but the last has a factor, and the leaders' aftershocks
may decay faster or slower than the model's. An event is missed if a larger one came within a blind time before it
(Hainzl 2016), which thins the small events of the first hours after any large shock.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.parallel import slices
from ...geo.raster import RasterGrid
from ..history import History
from ..model import SpaceTimeModel
from ..parameters import Parameters
from .cells import share_inside, thin
from .magnitudes import BentModel
from .main_shock import able_to_reach, is_notable
from .result import MainShock

BACKGROUND, SECONDARY, DECAY, ONSET, BLIND_TIME, BETA, LEADERS = range(7)
"""The columns of the unknowns: logarithms of two factors, the two terms of `tilts`, the logarithm of the blind time in
days, b ln 10, and from `LEADERS` on the logarithm of each leader's factor."""
ONSET_DAYS = 1 / 24
MOST_LEADERS = 5
LOOK_BACK_DAYS, FORESHOCK_DAYS = 365.0, 30.0
MOST_OTHER_PARENTS = 300


def log_lag(days: Array) -> Array:
    """What the addition to Omori's p multiplies. It is 0 after a day, and levels off in the first quarter hour."""
    return np.log((np.maximum(days, 0) + 0.01) / 1.01)


def tilts(unknowns: Array, days: Array) -> Array:
    """By row of unknowns and lag, the logarithm of the factor by which a leader's decay departs from the model's.

    One term adds to Omori's p. The other frees the first hour, where the model's c reflects what its catalogue missed.
    """
    return unknowns[:, ONSET, None] / (1 + np.maximum(days, 0) / ONSET_DAYS) - unknowns[:, DECAY, None] * log_lag(days)


@dataclass(frozen=True)
class Roles:
    """Indices in the history. The main shock, if there is one, is the first leader."""

    leaders: Array
    sequence: Array
    """The area's other events, from a month before the main shock."""
    others: Array
    grid: RasterGrid
    """The area whose events are the evidence."""

    @classmethod
    def of(cls, model: SpaceTimeModel, past: History, grid: RasterGrid, main: MainShock | None) -> Roles:
        near = able_to_reach(past, grid)
        inside = near[grid.pixel_of(past.lon[near], past.lat[near]) >= 0]
        origin = past.end if main is None else main.day
        large = inside[is_notable(model, past.mag[inside])]
        if main is not None:
            large = large[large != main.index]
        weight = model.offspring(
            past.mag[large], origin - LOOK_BACK_DAYS - past.days[large], past.end - past.days[large] + 30
        )
        ranked = large[np.argsort(-weight, kind="stable")[: np.sum(weight > 1)]]
        leaders = np.append([] if main is None else [main.index], ranked)[:MOST_LEADERS].astype(np.int64)
        sequence = np.setdiff1d(inside[past.days[inside] >= origin - FORESHOCK_DAYS], leaders)
        return cls(leaders, sequence, np.setdiff1d(near, np.append(leaders, sequence)), grid)


@dataclass(frozen=True)
class Rates:
    """The model's events a day in the area, at some times: a row for each part, and for each leader."""

    background: float
    secondary: Array
    other: Array
    leaders: Array
    lags: Array

    def total(self, unknowns: Array) -> Array:
        """A row for each row of unknowns."""
        factors = np.exp(unknowns[:, [BACKGROUND, SECONDARY]])
        rate = factors[:, :1] * self.background + factors[:, 1:] * self.secondary + self.other
        for at, (leader, lags) in enumerate(zip(self.leaders, self.lags)):
            rate += leader * np.exp(unknowns[:, LEADERS + at, None] + tilts(unknowns, lags))
        return rate + 1e-12


@dataclass(frozen=True)
class Evidence:
    """The area's events from a year before the main shock. Runs of them share one rate, so that the cost is bounded."""

    at_events: Rates
    counts: Array
    larger_share: Array
    """For each run, the sum over its events of the share of all magnitudes that are larger, at ``beta``."""
    larger_slope: Array
    """How fast the logarithm of that sum falls with beta."""
    beta: float
    excess: float
    """The sum of the magnitudes above the lowest bin."""
    mag_step: float
    in_bins: Rates
    bin_days: Array

    @classmethod
    def of(cls, model: BentModel, past: History, roles: Roles, background: float, most_runs: int) -> Evidence:
        """``background`` is the model's, in events a day on the roles' grid."""
        origin, grid = past.days[roles.leaders[0]] if len(roles.leaders) else past.end, roles.grid
        seen = past.between(max(origin - LOOK_BACK_DAYS, min(past.start, origin)), past.end)
        targets = np.union1d(roles.sequence, roles.others)
        targets = targets[grid.pixel_of(past.lon[targets], past.lat[targets]) >= 0]
        targets = targets[np.searchsorted(seen.spells.ravel(), past.days[targets], "right") % 2 == 1]
        parents = _Parents(model, past, roles, seen.start)

        law = model.magnitudes
        beta, excess = law.b * np.log(10), np.maximum(law.bend.straightened(past.mag[targets]) - law.mmin, 0)
        run = _runs(past.days[targets], past.days[roles.leaders], most_runs)
        counts = np.bincount(run)
        times = past.days[targets[np.cumsum(counts) - counts // 2 - 1]]
        above_edge = excess + law.step / 2
        larger = np.exp(-beta * above_edge)
        larger_share = np.bincount(run, larger)
        slope = np.bincount(run, larger * above_edge) / larger_share

        low, high = _bins(seen.spells, past.days[roles.leaders])
        at_events = parents.rates(background, times, lambda kernel, day: _omori(kernel, times - day))
        in_bins = parents.rates(
            background, (low + high) / 2, lambda kernel, day: _mean_omori(kernel, low - day, high - day)
        )
        return cls(at_events, counts, larger_share, slope, beta, float(excess.sum()), law.step, in_bins, high - low)

    def log_likelihood(self, unknowns: Array) -> Array:
        """One for each row."""
        blind, beta = np.exp(unknowns[:, BLIND_TIME, None]), np.maximum(unknowns[:, BETA], 0.1)
        rate = self.at_events.total(unknowns)
        larger = self.larger_share * np.exp((self.beta - beta[:, None]) * self.larger_slope)
        listed = np.log(rate) @ self.counts - (blind * rate * larger).sum(axis=1)
        expected = (-np.expm1(-blind * self.in_bins.total(unknowns)) / blind) @ self.bin_days
        lowest_bin = -np.expm1(-beta * self.mag_step) if self.mag_step else beta
        return listed - expected + self.counts.sum() * np.log(lowest_bin) - beta * self.excess


def productivity_inside(model: SpaceTimeModel, past: History, at: Array, grid: RasterGrid) -> Array:
    """By kernel and event, what multiplies Omori's law to give its direct aftershocks a day on the grid."""
    m = past.mag[at] - model.m0
    return np.array(
        [k.K(m) * k.S(m) * share_inside(past.lon[at], past.lat[at], k.D(m), k.rho, grid) for k in model.kernels]
    )


class _Parents:
    """The events that trigger in the area, with their strengths there."""

    def __init__(self, model: SpaceTimeModel, past: History, roles: Roles, start: float) -> None:
        self.kernels, self.days, self.roles = model.kernels, past.days, roles
        grid, others, factor = roles.grid, roles.others, np.ones(len(roles.others))
        if len(others) > MOST_OTHER_PARENTS:
            # A recent event explains its close followers, so only those from before the start are thinned.
            old = past.days[others] < start
            weight = model.offspring(
                past.mag[others[old]], start - past.days[others[old]], past.end - past.days[others[old]]
            )
            factor[old] = thin(weight, MOST_OTHER_PARENTS)[1] / np.maximum(weight, 1e-300)
        self.others = others[factor > 0]
        self.other = productivity_inside(model, past, self.others, grid) * factor[factor > 0]
        self.secondary = productivity_inside(model, past, roles.sequence, grid)
        self.leaders = productivity_inside(model, past, roles.leaders, grid)

    def rates(self, background: float, times: Array, law: Callable[[Parameters, Array], Array]) -> Rates:
        """``law`` gives a kernel's decay, by time, for a column of parents' days."""

        def summed(strengths: Array, at: Array) -> Array:
            total = np.zeros(len(times))
            for part in slices(len(at), 500):
                total += sum(s[part] @ law(k, self.days[at[part], None]) for k, s in zip(self.kernels, strengths))
            return total

        days = self.days[self.roles.leaders, None]
        leaders = np.sum([s[:, None] * law(k, days) for k, s in zip(self.kernels, self.leaders)], axis=0)
        secondary, other = summed(self.secondary, self.roles.sequence), summed(self.other, self.others)
        return Rates(background, secondary, other, leaders, times - days)


def _omori(kernel: Parameters, lags: Array) -> Array:
    rate = np.zeros(lags.shape)
    rate[lags > 0] = kernel.g(lags[lags > 0])
    return rate


def _mean_omori(kernel: Parameters, first: Array, last: Array) -> Array:
    mean, later = np.zeros(first.shape), last > 0
    mean[later] = (kernel.G(last[later]) - kernel.G(first[later])) / (last - first)[later]
    return mean


def _runs(days: Array, leader_days: Array, most: int) -> Array:
    """Number the events so that a run is short soon after a leader, and never passes one."""
    since = np.searchsorted(np.sort(leader_days), days)
    rank = np.arange(len(days)) - np.searchsorted(since, since)
    if len(days) > most:
        rank = np.floor(np.sqrt(rank) * min(most / np.sqrt(np.bincount(since)).sum(), len(days)))
    return np.cumsum((np.diff(since, prepend=-1) > 0) | (np.diff(rank, prepend=-1) > 0)) - 1


def _bins(spells: Array, leader_days: Array) -> tuple[Array, Array]:
    """The starts and ends of bins that cover the time of recording, and are short soon after each leader."""
    lags = np.append(0, 2e-4 * 1.7 ** np.arange(32))
    edges = np.union1d(spells.ravel(), (leader_days[:, None] + lags).ravel())
    recorded = np.searchsorted(spells.ravel(), (edges[1:] + edges[:-1]) / 2) % 2 == 1
    return edges[:-1][recorded], edges[1:][recorded]
