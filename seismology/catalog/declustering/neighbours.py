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
from ...core.messages import Message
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
X, Y, Z, YEARS, WEIGHT, INDEX = range(6)
"""The columns of the events that the loops take. The weight is 10^-M to the `POWER`."""


def _search_numpy(children: Array, candidates: Array, best: Array, parent: Array) -> None:
    least_factor = candidates[:, WEIGHT].min() * CLOSEST_KM2
    earlier_count = np.searchsorted(candidates[:, YEARS], children[:, YEARS])
    active = np.arange(len(children))
    searched, block = 0, 8
    while len(active := active[earlier_count[active] > searched]):
        tried = np.maximum(earlier_count[active, None] - 1 - searched - np.arange(block), 0)
        km2 = sum((candidates[tried, axis] - children[active, axis, None]) ** 2 for axis in (X, Y, Z))
        wait = children[active, YEARS, None] - candidates[tried, YEARS]
        wait *= np.sqrt(np.sqrt(wait))
        eta = wait * np.maximum(km2, CLOSEST_KM2) * candidates[tried, WEIGHT]

        nearest = np.arange(len(active)), eta.argmin(axis=1)
        better = eta[nearest] < best[active]
        best[active[better]] = eta[nearest][better]
        parent[active[better]] = candidates[tried[nearest][better], INDEX]

        active = active[wait[:, -1] * least_factor < best[active]]
        searched += block
        block = min(2 * block, 128)


@kernel(twin=_search_numpy)
def _search(children: Array, candidates: Array, best: Array, parent: Array) -> None:
    """Lower each child's ``best`` eta, looking back through time until no candidate could be nearer."""
    least_factor = candidates[:, WEIGHT].min() * CLOSEST_KM2
    for i in range(len(children)):
        x, y, z = children[i, X], children[i, Y], children[i, Z]
        least = best[i]
        wait = 0.0
        for j in range(np.searchsorted(candidates[:, YEARS], children[i, YEARS]) - 1, -1, -1):
            km2 = (candidates[j, X] - x) ** 2 + (candidates[j, Y] - y) ** 2 + (candidates[j, Z] - z) ** 2
            factor = max(km2, CLOSEST_KM2) * candidates[j, WEIGHT]
            if factor * wait < least or j % 32 == 0:  # an earlier wait is a lower bound of this one
                wait = children[i, YEARS] - candidates[j, YEARS]
                wait *= math.sqrt(math.sqrt(wait))
                if factor * wait < least:
                    least = factor * wait
                    parent[i] = candidates[j, INDEX]
                if wait * least_factor >= least:
                    break
        best[i] = least


def nearest_parents(years: Array, xyz: Array, mag: Array, progress: Progress = SILENT) -> tuple[Array, Array]:
    """Each event's parent, or -1, and log10 eta. Times must ascend; tied events are never each other's parents."""
    rows = np.column_stack([xyz, years, 10 ** (-POWER * mag), np.arange(len(mag))])
    largest_first = [rows[members] for members in groups(np.floor(2 * mag))][::-1]

    def search(part: slice) -> tuple[Array, Array]:
        children = rows[part]
        best = np.full(len(children), np.inf)
        parent = np.full(len(children), -1)
        for candidates in largest_first:
            _search(children, candidates, best, parent, progress=progress)
        return parent, np.log10(best) / POWER

    parent, log_eta = map(np.concatenate, zip(*map_chunks(search, slices(len(rows), 512), progress)))
    return parent, log_eta


def threshold(log_eta: Array, shuffled: Array) -> float:
    """The cut that sorts most events rightly, if the background is like the shuffled catalogue."""
    real = np.sort(log_eta)
    chance = np.sort(shuffled)
    background_share = min(2 * np.mean(real > np.median(chance)), 1)
    linked = np.arange(1, len(real) + 1)
    linked_by_chance = background_share * np.searchsorted(chance, real, "right") * len(real) / len(chance)
    gain = linked - 2 * linked_by_chance
    cut = float(real[gain.argmax()])
    return cut if gain.max() > 2 and np.isfinite(cut) else -np.inf


def main_shocks(events: Catalog, max_days: float, seed: int, progress: Progress = SILENT) -> Array:
    """The index of each event's main shock, for events in time order."""
    years = to_days(events.time) / DAYS_PER_YEAR
    xyz = cartesian_km(events.lon, events.lat)
    parent, log_eta = nearest_parents(years, xyz, events.mag, progress.part(0, 0.4))
    rng = np.random.default_rng(seed)
    shuffles = int(np.clip(SHUFFLED_EVENTS // len(years), 1, MOST_SHUFFLES))

    def cut_by_shuffling(members: Array, progress: Progress) -> float:
        chance = []
        for done in range(shuffles):
            places = xyz[rng.permutation(members)]
            times = np.sort(rng.uniform(years[0], years[-1], len(members)))
            mag = events.mag[rng.permutation(members)]
            step = progress.part(done / shuffles, (done + 1) / shuffles)
            chance.append(nearest_parents(times, places, mag, step)[1])
        return threshold(log_eta, np.concatenate(chance))

    first_cut = cut_by_shuffling(np.arange(len(events)), progress.part(0.4, 0.7))
    background = np.flatnonzero(log_eta > first_cut)
    cut = cut_by_shuffling(background, progress.part(0.7, 1.0))
    if np.isfinite(cut):
        progress.info(Message("Links with log10 eta up to {cut:.2f} join clusters.", cut=cut))
    else:
        progress.info(Message("Events are no closer to each other than at shuffled times, so there are no clusters."))

    link_days = (years - years[parent]) * DAYS_PER_YEAR
    children = np.flatnonzero((log_eta <= cut) & (link_days <= max_days))
    return largest_of_cluster(children, parent[children], events.mag)


def largest_of_cluster(children: Array, parents: Array, mag: Array) -> Array:
    """For each event, the largest that a chain of links joins it to."""
    links = sparse.coo_matrix((np.ones(len(children)), (children, parents)), (len(mag), len(mag)))
    _, cluster = connected_components(links, directed=False)
    largest_first = np.argsort(-mag, kind="stable")
    _, first_of_cluster = np.unique(cluster[largest_first], return_index=True)
    return largest_first[first_of_cluster][cluster]
