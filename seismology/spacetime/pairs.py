"""For each target, a short weighted list of earlier events that stands for all of them.

Earlier events are gathered into groups, each a cell of a k-d tree during a stretch of time. A group is split while the
most that it could add to the target's rate is above a share of the total. From each group one member is drawn, in
proportion to its productivity, and weighted by the inverse of that chance. So parents that matter stand alone, with
weight 1, and a weighted sum over the list is an unbiased estimate of the whole sum for any kernel. Its noise is least
for kernels like the one that guided the splitting.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from .history import History
from .parameters import Parameters
from .sphere import squared_arc

SHARE = 0.02
"""The largest share of a target's rate that one group may stand for. A list has some 30 to 100 members."""
TARGETS_AT_ONCE = 512


@dataclass(frozen=True, repr=False, eq=False)
class Pairs(Brief):
    """Some consecutive targets, ``rows`` of `History.targets`, and their lists, laid end to end.

    ``counts`` is the length of each list. ``parent`` indexes the history. ``lag`` is in days and above 0. ``r2`` is the
    squared distance in km2; events that share an epicentre are set as far apart as rounding may have hidden.
    """

    rows: slice
    counts: Array
    parent: Array
    weight: Array
    lag: Array
    r2: Array

    def sums(self, values: Array) -> Array:
        """Add up the last axis, which has a value for each pair, by target. It does not apply the weights."""
        listed = self.counts > 0
        sums = np.zeros((*values.shape[:-1], len(self.counts)))
        if listed.any():
            sums[..., listed] = np.add.reduceat(values, (np.cumsum(self.counts) - self.counts)[listed], axis=-1)
        return sums


def find_pairs(
    history: History, guide: Parameters, share: float = SHARE, seed: int = 0, progress: Progress = SILENT
) -> list[Pairs]:
    """The lists of all targets, in parts that fit the processor's cache. ``guide`` need only be roughly right."""
    return list(each_part(history, guide, share, history.resolution_km**2 / 6, seed, progress))


def each_part(
    history: History, guide: Parameters, share: float, least_r2: float, seed: int, progress: Progress
) -> Iterator[Pairs]:
    """The parts one at a time. ``least_r2`` is given to pairs that share an epicentre."""
    if len(history.targets):
        tree, rng = _Tree(history, guide, least_r2, progress), np.random.default_rng(seed)
        for rows in progress.each(slices(len(history.targets), TARGETS_AT_ONCE)):
            yield tree.pairs(rows, share, rng)


class _Groups(NamedTuple):
    """Each is places ``low`` up to ``high`` of the tree's lists, in one ``cell``, as seen from one ``target``."""

    target: Array
    cell: Array
    low: Array
    high: Array

    def at(self, index: Array) -> _Groups:
        return _Groups(*(column[index] for column in self))


def _joined(parts: list[_Groups]) -> _Groups:
    return _Groups(*map(np.concatenate, zip(*parts)))


class _Tree:
    """Cell k has the children 2k and 2k + 1. Each level lists all events by cell, then by time; levels lie end to end.

    ``lefts`` counts the places so far whose event goes to a left child, so a stretch of time is followed down the tree
    without a search.
    """

    def __init__(self, history: History, guide: Parameters, least_r2: float, progress: Progress) -> None:
        self.history, self.guide = history, guide
        n = len(history)
        depth = max(n - 1, 1).bit_length()
        self.xyz = np.ascontiguousarray((history.xyz - history.xyz.mean(axis=0)).T)
        self.centre, self.radius = np.zeros((3, 2 << depth)), np.zeros(2 << depth)
        self.first = np.zeros(2 << depth, dtype=np.int64)
        order, cell = np.arange(n), np.ones(n, dtype=np.int64)
        orders, lefts = [], []
        for level in range(depth + 1):
            progress.check()
            cells, starts, owner, counts = np.unique(cell, return_index=True, return_inverse=True, return_counts=True)
            points = self.xyz[:, order]
            low, high = np.minimum.reduceat(points, starts, axis=1), np.maximum.reduceat(points, starts, axis=1)
            self.centre[:, cells] = (low + high) / 2
            self.radius[cells] = np.sqrt(np.maximum.reduceat(((points - self.centre[:, cell]) ** 2).sum(0), starts))
            self.first[cells] = level * n + starts
            rank = np.empty(n, dtype=np.int64)
            rank[np.lexsort((points[(high - low).argmax(axis=0)[owner], np.arange(n)], owner))] = np.arange(n)
            goes_left = rank - starts[owner] < counts[owner] // 2
            orders.append(order)
            lefts.append(goes_left)
            child = 2 * cell + ~goes_left
            moved = np.argsort(child, kind="stable")
            order, cell = order[moved], child[moved]
        self.event = np.concatenate(orders)
        self.lefts = np.append(0, np.cumsum(np.concatenate(lefts)))
        self.days = history.days[self.event]
        self.K, self.D = guide.K(history.m), guide.D(history.m)
        self.least_D = float(self.D.min())
        self.running_K = np.append(0, np.cumsum(self.K[self.event]))
        self.least_r2 = least_r2

    def pairs(self, rows: slice, share: float, rng: np.random.Generator) -> Pairs:
        targets = self.history.targets[rows]
        groups = self._groups(targets, share)
        groups = groups.at(np.argsort(groups.target.astype(np.uint16), kind="stable"))
        place, weight = groups.low.copy(), np.ones(len(groups.low))
        many = np.flatnonzero(groups.high - groups.low > 1)
        low, high = groups.low[many], groups.high[many]
        total = self.running_K[high] - self.running_K[low]
        drawn = np.searchsorted(self.running_K, self.running_K[low] + rng.random(len(many)) * total, side="right")
        place[many] = np.clip(drawn - 1, low, high - 1)
        parent, child = self.event[place], targets[groups.target]
        weight[many] = total / self.K[parent[many]]
        r2 = squared_arc(np.sum([(axis[child] - axis[parent]) ** 2 for axis in self.xyz], axis=0))
        r2[r2 < 1e-11] = self.least_r2
        lag = self.history.days[child] - self.days[place]
        counts = np.bincount(groups.target, minlength=len(targets))
        return Pairs(rows, counts, parent.astype(np.int32), *(each.astype(np.float32) for each in (weight, lag, r2)))

    def _groups(self, targets: Array, share: float) -> _Groups:
        """Split the largest groups, round by round, until none could add more than its share."""
        earlier = self.history.earlier[targets]
        index = np.flatnonzero(earlier)
        groups = _Groups(index, np.ones_like(index), np.zeros_like(index), earlier[index])
        days, xyz = self.history.days[targets], self.xyz[:, targets]
        most, by_time = self._bounds(groups, days, xyz)
        settled, done = np.full(len(targets), self.guide.mu), [groups.at(index[:0])]
        while len(most):
            limit = share * (settled + np.bincount(groups.target, most, len(targets)))
            alone = groups.high - groups.low == 1
            splits = (most > limit[groups.target]) & ~alone
            finished = np.bincount(groups.target[splits], minlength=len(targets)) == 0
            closed = alone | finished[groups.target] | (most <= share * settled[groups.target])
            ends, waits, opened = map(np.flatnonzero, (closed, ~(closed | splits), splits))
            done.append(groups.at(ends))
            settled += np.bincount(done[-1].target, most[ends], len(targets))
            halves = self._halves(groups.at(opened[by_time[opened]]), groups.at(opened[~by_time[opened]]))
            new_most, new_by_time = self._bounds(halves, days, xyz)
            groups = _joined([groups.at(waits), halves])
            most, by_time = np.append(most[waits], new_most), np.append(by_time[waits], new_by_time)
        return _joined(done)

    def _bounds(self, groups: _Groups, days: Array, xyz: Array) -> tuple[Array, Array]:
        """The most that each group could add to the rate, and whether time leaves that more in doubt than space."""
        p, (target, cell, low, high) = self.guide, groups
        now = days[target]
        newest, oldest = now - self.days[high - 1] + p.c, now - self.days[low] + p.c
        km = np.sqrt(sum((own[target] - centre[cell]) ** 2 for own, centre in zip(xyz, self.centre)))
        radius = self.radius[cell]
        nearest, furthest = np.maximum(km - radius, 0) ** 2 + self.least_D, (km + radius) ** 2 + self.least_D
        K = self.running_K[high] - self.running_K[low]
        alone = np.flatnonzero(high - low == 1)
        event = self.event[low[alone]]
        nearest[alone] = self.D[event] + sum((own[target[alone]] - its[event]) ** 2 for own, its in zip(xyz, self.xyz))
        most = K * np.exp(-(1 + p.omega) * np.log(newest) - (1 + p.rho) * np.log(nearest))
        return most, (oldest * nearest >= newest * furthest) | (radius == 0)

    def _halves(self, in_time: _Groups, in_space: _Groups) -> _Groups:
        middle = (in_time.low + in_time.high + 1) // 2
        target, cell, low, high = in_space
        first = self.first[cell]
        left_low, left_high = self.lefts[low] - self.lefts[first], self.lefts[high] - self.lefts[first]
        left, right = self.first[2 * cell], self.first[2 * cell + 1] - first
        halves = _joined(
            [
                in_time._replace(high=middle),
                in_time._replace(low=middle),
                _Groups(target, 2 * cell, left + left_low, left + left_high),
                _Groups(target, 2 * cell + 1, right + low - left_low, right + high - left_high),
            ]
        )
        return halves.at(np.flatnonzero(halves.high > halves.low))
