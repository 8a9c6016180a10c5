"""The ruptures that `floating.add_fault` adds, listed with numpy: for its twin, and for disaggregation."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Array, expand_ranges
from ...core.parallel import slices
from ...sources.faults.surface import products, squared_km
from .rupture_list import RuptureList

NEAR_KM, MOST_STEPS = 8.0, 20.0
_IN_CACHE = 8192


class _Lanes:
    """Distances from sites to a plane or its shadow. A lane is the ruptures of one site, magnitude and depth."""

    def __init__(self, dots: Array, first_dot: Array, low: Array, high: Array, top: Array, bottom: Array) -> None:
        self.dots, self.first_dot, self.top, self.bottom = dots, first_dot, top, bottom
        counts = high - low + 1
        self.first_band, self.band = np.cumsum(counts) - counts - low, np.full(counts.sum() + 1, np.inf)
        lane, piece = expand_ranges(low, counts)
        for part in slices(len(lane), _IN_CACHE):
            self.band[part] = self._squared(lane[part], piece[part], 0.0, 1.0)

    def _squared(self, lane: Array, piece: Array, begin: Array | float, end: Array | float) -> Array:
        dots = self.dots.take(self.first_dot[lane] + piece, axis=1)
        return squared_km(dots, begin, end, self.top[lane], self.bottom[lane])

    def km(self, lane: Array, first: Array, last: Array, begin: Array, end: Array) -> Array:
        """To ruptures from a share of their first piece to a share of their last. ``lane`` must descend, so that
        `reduceat` does no work between one rupture's pieces and the next one's."""
        at = self.first_band[lane]
        inner = np.minimum.reduceat(self.band, np.column_stack([at + first + 1, at + last]).ravel())[::2]
        best = np.where(last > first + 1, inner, np.inf)
        nearer = np.flatnonzero(self.band[at + first] < best)
        stop = np.where(last[nearer] > first[nearer], 1.0, end[nearer])
        best[nearer] = np.minimum(best[nearer], self._squared(lane[nearer], first[nearer], begin[nearer], stop))
        nearer = np.flatnonzero((last > first) & (self.band[at + last] < best))
        best[nearer] = np.minimum(best[nearer], self._squared(lane[nearer], last[nearer], 0.0, end[nearer]))
        return np.sqrt(best)


def list_ruptures(
    sites_km: Array, pieces: Array, edges: Array, law: Array, plane: Array, rjb: bool = True, centres: bool = True
) -> Iterator[tuple[RuptureList, Array]]:
    """Batches of ruptures, and the depths of their centres. ``plane`` is width, top, bottom, step and reach, in km.

    Without ``rjb`` or ``centres``, the distance to the rupture stands in for that distance.
    """
    width_km, top_km, bottom_km, step_km, reach_km = plane
    lengths, dots = np.diff(edges), [products(sites_km, layer) for layer in pieces[: 1 + (rjb or centres)]]
    whole = np.sqrt(squared_km(dots[0], 0, 1, 0, 1).reshape(len(sites_km), -1))
    nearest, low = whole.min(axis=1), (whole < reach_km).argmax(axis=1)
    high = whole.shape[1] - 1 - (whole[:, ::-1] < reach_km).argmax(axis=1)
    in_reach = np.flatnonzero(nearest < reach_km)[::-1]
    site, row = np.repeat(in_reach, len(law)), np.tile(np.arange(len(law)), len(in_reach))
    counts = np.maximum(np.ceil((1 - law[row, 3]) * width_km / (step_km * np.maximum(nearest[site] / NEAR_KM, 1))), 1)
    pair, place = expand_ranges(np.zeros(len(site), dtype=int), counts.astype(int))
    site, (row, rate, length, width) = site[pair], law.T.take(row[pair], axis=1)
    top, free = (place + 0.5) / counts[pair] * (1 - width), np.maximum(edges[-1] - length, 1e-6)
    rate_a_km, down, first_dot = rate / counts[pair] / free, top + width / 2, site * len(lengths)
    km, low, high = np.where(low > 0, whole[np.arange(len(low)), low], nearest)[site], low[site], high[site]
    lanes = [_Lanes(layer, first_dot, low, high, top, top + width) for layer in dots[: 1 + rjb]]
    done, stop = np.maximum(edges[low] - length, 0), np.minimum(free, edges[high + 1])

    def locate(along_km: Array, least: Array | int, most: Array | int) -> tuple[Array, Array]:
        piece = np.minimum(np.maximum(np.searchsorted(edges, along_km, "right") - 1, least), most)
        return piece, np.minimum(np.maximum((along_km - edges[piece]) / lengths[piece], 0), 1)

    def advance(lane: Array) -> tuple[RuptureList, Array]:
        stride = np.minimum(step_km * np.clip(km[lane] / NEAR_KM, 1, MOST_STEPS), stop[lane] - done[lane])
        start, within = done[lane] + stride / 2, (low[lane], high[lane])
        (first, begin), (last, end) = locate(start, *within), locate(start + length[lane], *within)
        distances = [layer.km(lane, first, last, begin, end) for layer in lanes]
        centre = km[lane] = distances[0]
        done[lane] += stride
        if centres:
            piece, along = locate(start + length[lane] / 2, 0, len(lengths) - 1)
            chosen = dots[1].take(first_dot[lane] + piece, axis=1)
            centre = np.sqrt(squared_km(chosen, along, along, down[lane], down[lane]))
        weight = rate_a_km[lane] * stride * (distances[0] < reach_km)
        found = RuptureList(site[lane], row[lane].astype(int), weight, distances[-1], distances[0], centre)
        return found, top_km + down[lane] * (bottom_km - top_km)

    going = np.arange(len(site))[::-1]
    while len(going := going[done[going] < stop[going] * (1 - 1e-9)]):
        yield from (advance(going[part]) for part in slices(len(going), 2 * _IN_CACHE))
