"""Ruptures at every place on a fault that holds them whole.

Places are a step apart near a site, and farther apart with distance, where less depends on them.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ...core.arrays import Array
from ...core.kernels import kernel
from ...core.parallel import slices
from .fault_ruptures import MOST_STEPS, NEAR_KM, FloatingRuptures, list_ruptures
from .rows import add_row, add_sequence_row, teach_numba
from .rupture_list import Lookup

PLANE, SHADOW = 0, 1
"""The layers of a surface's pieces. The shadow is the plane's projection on the ground."""
DEPTH_STEP_KM = 2.0
TERMS_AT_ONCE = 4096
"""A longer sum in single precision would drift: by some per cent over a million ruptures."""


def sites_at_once(step_km: float) -> int:
    """So many that the lists of their ruptures stay small."""
    return int(np.clip(300 * step_km**2, 1, 1024))


def _add_numpy(out: Array, sites_km: Array, fault: FloatingRuptures, lookup: Lookup) -> None:
    depths, magnitudes = lookup.main.shape[:2]
    with_aftershocks = len(lookup.aftershocks) > 0
    for part in slices(len(sites_km), sites_at_once(fault.step_km)):
        for ruptures, depth_km in list_ruptures(
            sites_km[part], fault, lookup.reach_km, lookup.by_rjb, with_aftershocks
        ):
            depth_node = np.minimum(np.round(depth_km / DEPTH_STEP_KM).astype(int), depths - 1)
            ruptures.add_to(out[part], lookup, depth_node * magnitudes)


def _squared(dots: Array, layer: int, piece: int, start: float, end: float, top: float, bottom: float) -> float:
    """`squared_km`, for one piece. After its six products, ``dots`` has the nearest share along it, 1/uu and 1/vv."""
    pp, pu, pv = dots[layer, piece, 0], dots[layer, piece, 1], dots[layer, piece, 2]
    uu, uv, vv = dots[layer, piece, 3], dots[layer, piece, 4], dots[layer, piece, 5]
    along = min(max(dots[layer, piece, 6], start), end)
    down = min(max((pv - along * uv) * dots[layer, piece, 8], top), bottom)
    along = min(max((pu - down * uv) * dots[layer, piece, 7], start), end)
    return max(pp + along * (along * uu + 2 * (down * uv - pu)) + down * (down * vv - 2 * pv), 0.0)


def _fill_dots(dots: Array, site_km: Array, pieces: Array, layer: int) -> None:
    """`products` of p, from a piece's corner to the site, u, along its strike, and v, down its dip, with its arch."""
    for j in range(pieces.shape[1]):
        pp, pu, pv, uu, uv, vv = 0.0, 0.0, 0.0, 0.0, 0.0, 1e-6
        nearer = 0.0
        for axis in range(3):
            p, u, v = site_km[axis] - pieces[layer, j, 0, axis], pieces[layer, j, 1, axis], pieces[layer, j, 2, axis]
            pp, pu, pv, uu, uv, vv = pp + p * p, pu + p * u, pv + p * v, uu + u * u, uv + u * v, vv + v * v
            arch = pieces[layer, j, 3, axis]
            nearer += arch * (8 * p - 4 * arch)
        pv += nearer / 2
        vv += nearer
        dots[layer, j, 0], dots[layer, j, 1], dots[layer, j, 2], dots[layer, j, 3] = pp, pu, pv, uu
        dots[layer, j, 4], dots[layer, j, 5], dots[layer, j, 7], dots[layer, j, 8] = uv, vv, 1 / uu, 1 / vv
        dots[layer, j, 6] = (pu * vv - pv * uv) / (uu * vv - uv * uv)


def _pieces_in_reach(squares: Array, reach_km: float) -> tuple[int, int]:
    """The first and the last."""
    low, high = 0, len(squares) - 1
    while squares[low] >= reach_km**2 and low < high:
        low += 1
    while squares[high] >= reach_km**2 and low < high:
        high -= 1
    return low, high


def _piece_at(edges: Array, along_km: float, piece: int, last: int) -> int:
    """The piece that holds a place along the strike, looking on from ``piece`` as far as ``last``."""
    while piece < last and edges[piece + 1] <= along_km:
        piece += 1
    return piece


@cache
def _prepare() -> None:
    from numba.extending import register_jitable

    teach_numba()
    for function in (_squared, _fill_dots, _pieces_in_reach, _piece_at):
        register_jitable(error_model="numpy", _nrt=False)(function)


@kernel(twin=_add_numpy, prepare=_prepare)
def add_fault(out: Array, sites_km: Array, fault: FloatingRuptures, lookup: Lookup) -> None:
    """Add one fault's rates of exceedance. The table of main shocks is by depth, magnitude, distance and level.

    A rupture's distance is the least over the pieces that it covers. Those that it covers from end to end are the
    same for every rupture at one depth, and are kept in ``band``.
    """
    pieces, edges, width_km, top_km, bottom_km, step_km, bins = fault
    by_rjb, main, reach_km, aftershocks, epicentral_reach_km = lookup
    depths, magnitudes, nodes, levels = main.shape
    count = pieces.shape[1]
    layers = 2 if by_rjb else 1
    per_km = 1 / np.diff(edges)
    dots = np.empty((2, count, 9))
    whole, band, least = np.empty(count), np.empty((2, count)), np.empty(2)  # squared distances
    carried = np.zeros(levels)
    for i in range(len(sites_km)):
        _fill_dots(dots, sites_km[i], pieces, PLANE)
        for j in range(count):
            whole[j] = _squared(dots, PLANE, j, 0.0, 1.0, 0.0, 1.0)
        nearest = math.sqrt(whole.min())
        if nearest >= reach_km:
            continue
        if by_rjb or len(aftershocks):
            _fill_dots(dots, sites_km[i], pieces, SHADOW)
        low, high = _pieces_in_reach(whole, reach_km)
        dip_step_km = step_km * max(nearest / NEAR_KM, 1)
        terms = 0
        for m in range(len(bins.row)):
            row, length, width = bins.row[m], bins.length_km[m], bins.width[m]
            places = max(math.ceil((1 - width) * width_km / dip_step_km), 1)
            free_km = max(edges[-1] - length, 1e-6)
            rate_a_km = bins.rate[m] / places / free_km
            stop = min(free_km, edges[high + 1])
            for place in range(places):  # down the dip
                top = (place + 0.5) / places * (1 - width)
                middle = top + width / 2
                bottom = top + width
                depth_node = min(round((top_km + middle * (bottom_km - top_km)) / DEPTH_STEP_KM), depths - 1)
                for layer in range(layers):
                    for j in range(low, high + 1):
                        band[layer, j] = _squared(dots, layer, j, 0.0, 1.0, top, bottom)
                first, last, central = low, low, 0  # the pieces that hold a rupture's ends and its centre
                done = max(edges[low] - length, 0.0)
                rrup_km = math.sqrt(whole[low]) if low else nearest
                while done < stop * (1 - 1e-9):  # along the strike
                    stride = min(step_km * min(max(rrup_km * (1 / NEAR_KM), 1.0), MOST_STEPS), stop - done)
                    start = done + stride / 2
                    done += stride
                    first = _piece_at(edges, start, first, high)
                    last = _piece_at(edges, start + length, last, high)
                    begin = max((start - edges[first]) * per_km[first], 0.0)
                    end = min((start + length - edges[last]) * per_km[last], 1.0)
                    for layer in range(layers):
                        best = np.inf
                        for j in range(first + 1, last):
                            best = min(best, band[layer, j])
                        if band[layer, first] < best:
                            first_end = end if first == last else 1.0
                            best = min(best, _squared(dots, layer, first, begin, first_end, top, bottom))
                        if last > first and band[layer, last] < best:
                            best = min(best, _squared(dots, layer, last, 0.0, end, top, bottom))
                        least[layer] = best
                    rrup_km = math.sqrt(least[PLANE])
                    if rrup_km >= reach_km:
                        continue

                    model_km = math.sqrt(least[SHADOW]) if by_rjb else rrup_km
                    at = (nodes - 1) * math.sqrt(model_km / reach_km)
                    below = min(int(at), nodes - 2)
                    main_row = (depth_node * magnitudes + row) * nodes + below
                    rate = rate_a_km * stride
                    after_at = np.inf
                    if len(aftershocks):
                        central = _piece_at(edges, start + length / 2, central, count - 1)
                        along = (start + length / 2 - edges[central]) * per_km[central]
                        epicentral_km = math.sqrt(_squared(dots, SHADOW, central, along, along, middle, middle))
                        after_at = (nodes - 1) * math.sqrt(epicentral_km / epicentral_reach_km)
                    if after_at < nodes - 1:
                        after_row = row * nodes + int(after_at)
                        after_share = after_at - int(after_at)
                        add_sequence_row(out, i, rate, main, main_row, at - below, aftershocks, after_row, after_share)
                    else:
                        add_row(out, i, rate, main, main_row, at - below)

                    terms += 1
                    if terms % TERMS_AT_ONCE == 0:
                        for level in range(levels):
                            carried[level] += out[i, level]
                            out[i, level] = 0
        if terms >= TERMS_AT_ONCE:
            for level in range(levels):
                out[i, level] += carried[level]
                carried[level] = 0
