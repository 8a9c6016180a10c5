"""The ruptures that `floating.add_fault` adds, listed with numpy: for its twin, and for disaggregation."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Array, expand_ranges
from ...core.parallel import slices
from ...sources.faults.surface import products, squared_km
from .rupture_list import RuptureList

NEAR_KM, MOST_STEPS = 8.0, 20.0
"""Beyond this distance from a site, the step between ruptures grows in proportion, up to so many times."""
_IN_CACHE = 8192


class MagnitudeBins(NamedTuple):
    """A fault's magnitudes: their rows in the tables, annual rates, lengths, and widths as shares of the plane's."""

    row: Array
    rate: Array
    length_km: Array
    width: Array


class FloatingRuptures(NamedTuple):
    """A `Surface` and its ruptures, in a form that numba takes. They are ``step_km`` apart near a site."""

    pieces: Array
    edges_km: Array
    width_km: float
    top_km: float
    bottom_km: float
    step_km: float
    bins: MagnitudeBins


class _Lanes:
    """Distances from sites to a plane or its shadow. A lane is the ruptures of one site, magnitude and depth."""

    def __init__(self, dots: Array, first_dot: Array, low: Array, high: Array, top: Array, bottom: Array) -> None:
        self.dots = dots
        self.first_dot = first_dot
        self.top = top
        self.bottom = bottom
        counts = high - low + 1
        self.first_band = np.cumsum(counts) - counts - low
        self.band = np.full(counts.sum() + 1, np.inf)  # the squared distance to each whole piece in reach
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


class _Bearings:
    """Where sites lie from each piece of a fault's top edge: along the trace, and across it towards the dip."""

    def __init__(self, sites_km: Array, fault: FloatingRuptures, nearest_piece: Array) -> None:
        corner, along, down, _ = np.moveaxis(fault.pieces[1], 1, 0)
        forward = along / np.linalg.norm(along, axis=1, keepdims=True)
        right = np.cross(forward, corner + along / 2)
        right /= np.linalg.norm(right, axis=1, keepdims=True)
        offsets = sites_km[:, None] - corner
        self.along_km = fault.edges_km[:-1] + np.einsum("spk,pk->sp", offsets, forward)
        self.across_km = np.einsum("spk,pk->sp", offsets, right)
        self.shadow_km = np.einsum("pk,pk->p", down, right)
        self.nearest_piece = nearest_piece

    def rx_and_ry0(self, site: Array, pieces: tuple[Array, Array], span_km: tuple[Array, Array], top: Array) -> Array:
        """From the piece of each rupture that is nearest the site. ``top`` is a share of the fault's width."""
        piece = np.clip(self.nearest_piece[site], *pieces)
        along_km = self.along_km[site, piece]
        beyond_km = np.maximum(np.maximum(span_km[0] - along_km, along_km - span_km[1]), 0)
        return np.array([self.across_km[site, piece] - top * self.shadow_km[piece], beyond_km])


def list_ruptures(
    sites_km: Array,
    fault: FloatingRuptures,
    reach_km: float,
    rjb: bool = True,
    centres: bool = True,
    dip: float | None = None,
) -> Iterator[tuple[RuptureList, Array]]:
    """Batches of ruptures, and the depths of their centres.

    Without ``rjb`` or ``centres``, the distance to the rupture stands in for that distance. Given the fault's
    ``dip``, each rupture has its geometry too.
    """
    edges, bins = fault.edges_km, fault.bins
    lengths = np.diff(edges)
    plane_dots = products(sites_km, fault.pieces[0])
    shadow_dots = products(sites_km, fault.pieces[1]) if rjb or centres else plane_dots

    # For each site, the first and last pieces in reach.
    piece_km = np.sqrt(squared_km(plane_dots, 0, 1, 0, 1).reshape(len(sites_km), -1))
    nearest = piece_km.min(axis=1)
    low = (piece_km < reach_km).argmax(axis=1)
    high = len(lengths) - 1 - (piece_km[:, ::-1] < reach_km).argmax(axis=1)
    first_km = np.where(low > 0, piece_km[np.arange(len(low)), low], nearest)

    bearings = None if dip is None else _Bearings(sites_km, fault, piece_km.argmin(axis=1))

    # A lane for each site in reach, magnitude, and place down the dip.
    in_reach = np.flatnonzero(nearest < reach_km)[::-1]
    site = np.repeat(in_reach, len(bins.row))
    mag = np.tile(np.arange(len(bins.row)), len(in_reach))
    dip_step_km = fault.step_km * np.maximum(nearest[site] / NEAR_KM, 1)
    places = np.maximum(np.ceil((1 - bins.width[mag]) * fault.width_km / dip_step_km), 1)
    pair, place = expand_ranges(np.zeros(len(site), dtype=int), places.astype(int))
    site, mag, places = site[pair], mag[pair], places[pair]
    row, rate, length, width = (values[mag] for values in bins)
    km, low, high = first_km[site], low[site], high[site]
    top = (place + 0.5) / places * (1 - width)
    middle = top + width / 2
    first_dot = site * len(lengths)
    layers = (plane_dots, shadow_dots) if rjb else (plane_dots,)
    lanes = [_Lanes(dots, first_dot, low, high, top, top + width) for dots in layers]

    # Each lane's ruptures start from `done` to `stop` km along the strike.
    free_km = np.maximum(edges[-1] - length, 1e-6)
    rate_a_km = rate / places / free_km
    done = np.maximum(edges[low] - length, 0)
    stop = np.minimum(free_km, edges[high + 1])

    def locate(along_km: Array, least: Array | int, most: Array | int) -> tuple[Array, Array]:
        piece = np.minimum(np.maximum(np.searchsorted(edges, along_km, "right") - 1, least), most)
        return piece, np.minimum(np.maximum((along_km - edges[piece]) / lengths[piece], 0), 1)

    def advance(lane: Array) -> tuple[RuptureList, Array]:
        stride = np.minimum(fault.step_km * np.clip(km[lane] / NEAR_KM, 1, MOST_STEPS), stop[lane] - done[lane])
        start = done[lane] + stride / 2
        within = low[lane], high[lane]
        first, begin = locate(start, *within)
        last, end = locate(start + length[lane], *within)
        distances = [layer.km(lane, first, last, begin, end) for layer in lanes]
        rrup_km, rjb_km = distances[0], distances[-1]
        km[lane] = rrup_km
        done[lane] += stride
        centre_km = rrup_km
        if centres:
            piece, along = locate(start + length[lane] / 2, 0, len(lengths) - 1)
            dots = shadow_dots.take(first_dot[lane] + piece, axis=1)
            centre_km = np.sqrt(squared_km(dots, along, along, middle[lane], middle[lane]))
        weight = rate_a_km[lane] * stride * (rrup_km < reach_km)
        depth_km = fault.top_km + middle[lane] * (fault.bottom_km - fault.top_km)
        geometry: dict[str, Any] = {}
        if bearings is not None:
            rx, ry0 = bearings.rx_and_ry0(site[lane], (first, last), (start, start + length[lane]), top[lane])
            ztor = fault.top_km + top[lane] * (fault.bottom_km - fault.top_km)
            geometry = {"rx": rx, "ry0": ry0, "ztor": ztor, "dip": dip, "width": width[lane] * fault.width_km}
        return RuptureList(site[lane], row[lane], weight, rjb_km, rrup_km, centre_km, geometry), depth_km

    going = np.arange(len(site))[::-1]
    while len(going := going[done[going] < stop[going] * (1 - 1e-9)]):
        yield from (advance(going[part]) for part in slices(len(going), 2 * _IN_CACHE))
