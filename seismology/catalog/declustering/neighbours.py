"""Nearest-neighbour clusters (Zaliapin and others 2008).

An event's parent is the earlier one with the least eta = years x km^1.6 x 10^-M. Links with a small eta join
clusters. "Small" is learned by comparing with the same events at shuffled times, which have no clusters in time.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...core.arrays import Array, groups
from ...core.kernels import kernel
from ...core.parallel import map_chunks, slices
from ...core.progress import SILENT, Progress
from ...core.times import DAYS_PER_YEAR, to_days
from ...geo.earth import cartesian_km
from ..events import Catalog

POWER = 1.25
"""The loops compare eta to this power, in which the distance is simply squared."""
CLOSEST_KM2 = 1.0
"""Epicentres are no better than a kilometre, and rounding makes many coincide."""
SHUFFLED_EVENTS, MOST_SHUFFLES = 60_000, 30
"""A small catalogue is shuffled several times, or the cut would depend on the seed."""


def _search_numpy(children: Array, candidates: Array, best: Array, parent: Array) -> None:
    active, end = np.arange(len(children)), np.searchsorted(candidates[:, 3], children[:, 3])
    lightest, done, width = candidates[:, 4].min() * CLOSEST_KM2, 0, 8
    while len(active := active[end[active] > done]):
        at = np.maximum(end[active, None] - 1 - done - np.arange(width), 0)
        squares = sum((candidates[at, axis] - children[active, axis, None]) ** 2 for axis in range(3))
        wait = children[active, 3, None] - candidates[at, 3]
        wait *= np.sqrt(np.sqrt(wait))
        eta = wait * np.maximum(squares, CLOSEST_KM2) * candidates[at, 4]
        pick = np.arange(len(active)), eta.argmin(axis=1)
        better = eta[pick] < best[active]
        best[active[better]], parent[active[better]] = eta[pick][better], candidates[at[pick][better], 5]
        active, done, width = active[wait[:, -1] * lightest < best[active]], done + width, min(2 * width, 128)


@kernel(twin=_search_numpy)
def _search(children: Array, candidates: Array, best: Array, parent: Array) -> None:
    """Rows are x, y, z, years, weight and index, in time order. Look back until no candidate could be nearer."""
    lightest = candidates[:, 4].min() * CLOSEST_KM2
    for i in range(len(children)):
        x, y, z, wait, least = children[i, 0], children[i, 1], children[i, 2], 0.0, best[i]
        for j in range(np.searchsorted(candidates[:, 3], children[i, 3]) - 1, -1, -1):
            square = (candidates[j, 0] - x) ** 2 + (candidates[j, 1] - y) ** 2 + (candidates[j, 2] - z) ** 2
            far = max(square, CLOSEST_KM2) * candidates[j, 4]
            if far * wait < least or j % 32 == 0:  # an earlier wait is a lower bound of this one
                wait = children[i, 3] - candidates[j, 3]
                wait *= math.sqrt(math.sqrt(wait))
                if far * wait < least:
                    least, parent[i] = far * wait, candidates[j, 5]
                if wait * lightest >= least:
                    break
        best[i] = least


def nearest_parents(years: Array, xyz: Array, mag: Array, progress: Progress = SILENT) -> tuple[Array, Array]:
    """Each event's parent, or -1, and log10 eta. Times must ascend; tied events are never each other's parents."""
    rows = np.column_stack([xyz, years, 10 ** (-POWER * mag), np.arange(len(mag))])
    classes = [rows[members] for members in groups(np.floor(2 * mag))][::-1]

    def one(part: slice) -> tuple[Array, Array]:
        best, parent = np.full(len(rows[part]), np.inf), np.full(len(rows[part]), -1)
        for candidates in classes:
            _search(rows[part], candidates, best, parent, progress=progress)
        return parent, np.log10(best) / POWER

    parent, log_eta = map(np.concatenate, zip(*map_chunks(one, slices(len(rows), 512), progress)))
    return parent, log_eta


def threshold(log_eta: Array, shuffled: Array) -> float:
    """The cut that sorts most events rightly, if the background is like the shuffled catalogue."""
    real, chance = np.sort(log_eta), np.sort(shuffled)
    background = min(2 * np.mean(real > np.median(chance)), 1)
    gain = np.arange(1, len(real) + 1) - 2 * background * np.searchsorted(chance, real, "right") * len(real) / len(
        chance
    )
    return float(real[gain.argmax()]) if gain.max() > 2 and np.isfinite(real[gain.argmax()]) else -np.inf


def main_shocks(events: Catalog, max_days: float, seed: int, progress: Progress = SILENT) -> Array:
    """The index of each event's main shock, for events in time order."""
    years, xyz = to_days(events.time) / DAYS_PER_YEAR, cartesian_km(events.lon, events.lat)
    parent, log_eta = nearest_parents(years, xyz, events.mag, progress.part(0, 0.4))
    rng, cut = np.random.default_rng(seed), float(np.median(log_eta))
    for low, high in ((0.4, 0.7), (0.7, 1.0)):  # the second round shuffles only what the first left as background
        kept = np.flatnonzero(log_eta > (cut if low > 0.5 else -np.inf))
        count, chance = int(np.clip(SHUFFLED_EVENTS // len(years), 1, MOST_SHUFFLES)), []
        for done in range(count):
            places, times = xyz[rng.permutation(kept)], np.sort(rng.uniform(years[0], years[-1], len(kept)))
            step = progress.part(low, high).part(done / count, (done + 1) / count)
            chance.append(nearest_parents(times, places, events.mag[rng.permutation(kept)], step)[1])
        cut = threshold(log_eta, np.concatenate(chance))
    if np.isfinite(cut):
        progress.info(f"Links with log10 eta up to {cut:.2f} join clusters.")
    else:
        progress.info("Events are no closer to each other than at shuffled times, so there are no clusters.")
    child = np.flatnonzero((log_eta <= cut) & ((years - years[parent]) * DAYS_PER_YEAR <= max_days))
    links = sparse.coo_matrix((np.ones(len(child)), (child, parent[child])), (len(years), len(years)))
    cluster = connected_components(links, directed=False)[1]
    by_size = np.argsort(-events.mag, kind="stable")
    return by_size[np.unique(cluster[by_size], return_index=True)[1]][cluster]
