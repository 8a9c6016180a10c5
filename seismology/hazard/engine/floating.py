"""Ruptures at every place on a fault that holds them whole.

Places are a step apart near a site, and farther apart with distance, where less depends on them. A ``law`` has a row
for each magnitude: its row in the tables, its rate, its length in km, and its width as a share of the plane's.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ...core.arrays import Array
from ...core.kernels import kernel
from ...core.parallel import slices
from .fault_ruptures import MOST_STEPS, NEAR_KM, list_ruptures
from .rows import add_row, add_sequence_row, teach_numba

DEPTH_STEP_KM = 2.0
TERMS_AT_ONCE = 4096
"""A longer sum in single precision would drift: by some per cent over a million ruptures."""


def _add_numpy(
    out: Array,
    sites_km: Array,
    pieces: Array,
    edges: Array,
    law: Array,
    plane: Array,
    by_rjb: bool,
    tables: Array,
    after: Array,
    after_km: float,
) -> None:
    for part in slices(len(sites_km), int(np.clip(300 * plane[3] ** 2, 1, 1024))):
        for ruptures, depth_km in list_ruptures(sites_km[part], pieces, edges, law, plane, by_rjb, len(after) > 0):
            node = np.minimum(np.round(depth_km / DEPTH_STEP_KM).astype(int), len(tables) - 1)
            flat = tables.reshape(-1, *tables.shape[2:])
            ruptures.add_to(out[part], by_rjb, flat, plane[4], after, after_km, node * tables.shape[1])


def _squared(dots: Array, layer: int, piece: int, start: float, end: float, top: float, bottom: float) -> float:
    """`squared_km`, for one piece. After its six products, ``dots`` has the nearest share along it, 1/uu and 1/vv."""
    pp, pu, pv = dots[layer, piece, 0], dots[layer, piece, 1], dots[layer, piece, 2]
    uu, uv, vv = dots[layer, piece, 3], dots[layer, piece, 4], dots[layer, piece, 5]
    along = min(max(dots[layer, piece, 6], start), end)
    down = min(max((pv - along * uv) * dots[layer, piece, 8], top), bottom)
    along = min(max((pu - down * uv) * dots[layer, piece, 7], start), end)
    return max(pp + along * (along * uu + 2 * (down * uv - pu)) + down * (down * vv - 2 * pv), 0.0)


def _fill_dots(dots: Array, site_km: Array, pieces: Array, layer: int) -> None:
    for j in range(pieces.shape[1]):
        pp, pu, pv, uu, uv, vv = 0.0, 0.0, 0.0, 0.0, 0.0, 1e-6
        for axis in range(3):
            p, u, v = site_km[axis] - pieces[layer, j, 0, axis], pieces[layer, j, 1, axis], pieces[layer, j, 2, axis]
            pp, pu, pv, uu, uv, vv = pp + p * p, pu + p * u, pv + p * v, uu + u * u, uv + u * v, vv + v * v
        dots[layer, j, 0], dots[layer, j, 1], dots[layer, j, 2], dots[layer, j, 3] = pp, pu, pv, uu
        dots[layer, j, 4], dots[layer, j, 5], dots[layer, j, 7], dots[layer, j, 8] = uv, vv, 1 / uu, 1 / vv
        dots[layer, j, 6] = (pu * vv - pv * uv) / (uu * vv - uv * uv)


@cache
def _prepare() -> None:
    from numba.extending import register_jitable

    teach_numba()
    for function in (_squared, _fill_dots):
        register_jitable(error_model="numpy", _nrt=False)(function)


@kernel(twin=_add_numpy, prepare=_prepare)
def add_fault(
    out: Array,
    sites_km: Array,
    pieces: Array,
    edges: Array,
    law: Array,
    plane: Array,
    by_rjb: bool,
    tables: Array,
    after: Array,
    after_km: float,
) -> None:
    """Add one fault's rates of exceedance. ``tables`` is by depth, magnitude, distance and level.

    A rupture's distance is the least over the pieces that it covers. Those that it covers from end to end are the
    same for every rupture at one depth, and are kept in ``band``.
    """
    width_km, top_km, bottom_km, step_km, reach_km = plane[0], plane[1], plane[2], plane[3], plane[4]
    count, nodes, layers, per_km = pieces.shape[1], tables.shape[2], 1 + by_rjb, 1 / np.diff(edges)
    dots, whole, band, least = np.empty((2, count, 9)), np.empty(count), np.empty((2, count)), np.empty(2)
    carried = np.zeros(out.shape[1])
    for i in range(len(sites_km)):
        _fill_dots(dots, sites_km[i], pieces, 0)
        for j in range(count):
            whole[j] = _squared(dots, 0, j, 0.0, 1.0, 0.0, 1.0)
        nearest = math.sqrt(whole.min())
        if nearest >= reach_km:
            continue
        if by_rjb or len(after):
            _fill_dots(dots, sites_km[i], pieces, 1)
        low, high = 0, count - 1  # the first and last pieces in reach
        while whole[low] >= reach_km**2 and low < high:
            low += 1
        while whole[high] >= reach_km**2 and low < high:
            high -= 1
        terms = 0
        for m in range(len(law)):
            row, length, width = int(law[m, 0]), law[m, 2], law[m, 3]
            places = max(math.ceil((1 - width) * width_km / (step_km * max(nearest / NEAR_KM, 1))), 1)
            free = max(edges[-1] - length, 1e-6)
            rate_a_km, stop = law[m, 1] / places / free, min(free, edges[high + 1])
            for place in range(places):
                top = (place + 0.5) / places * (1 - width)
                node = min(round((top_km + (top + width / 2) * (bottom_km - top_km)) / DEPTH_STEP_KM), len(tables) - 1)
                for layer in range(layers):
                    for j in range(low, high + 1):
                        band[layer, j] = _squared(dots, layer, j, 0.0, 1.0, top, top + width)
                done, first, last, middle = max(edges[low] - length, 0.0), low, low, 0
                km = math.sqrt(whole[low]) if low else nearest
                while done < stop * (1 - 1e-9):
                    stride = min(step_km * min(max(km * (1 / NEAR_KM), 1.0), MOST_STEPS), stop - done)
                    start, done = done + stride / 2, done + stride
                    while first < high and edges[first + 1] <= start:
                        first += 1
                    while last < high and edges[last + 1] <= start + length:
                        last += 1
                    begin = max((start - edges[first]) * per_km[first], 0.0)
                    end = min((start + length - edges[last]) * per_km[last], 1.0)
                    for layer in range(layers):
                        best = np.inf
                        for j in range(first + 1, last):
                            best = min(best, band[layer, j])
                        if band[layer, first] < best:
                            best = min(
                                best,
                                _squared(dots, layer, first, begin, end if first == last else 1.0, top, top + width),
                            )
                        if last > first and band[layer, last] < best:
                            best = min(best, _squared(dots, layer, last, 0.0, end, top, top + width))
                        least[layer] = best
                    km = math.sqrt(least[0])
                    if km >= reach_km:
                        continue
                    at, later = (nodes - 1) * math.sqrt((math.sqrt(least[1]) if by_rjb else km) / reach_km), np.inf
                    if len(after):
                        while middle < count - 1 and edges[middle + 1] <= start + length / 2:
                            middle += 1
                        along = (start + length / 2 - edges[middle]) * per_km[middle]
                        centre2 = _squared(dots, 1, middle, along, along, top + width / 2, top + width / 2)
                        later = (nodes - 1) * math.sqrt(math.sqrt(centre2) / after_km)
                    below = min(int(at), nodes - 2)
                    main, rate = (node * tables.shape[1] + row) * nodes + below, rate_a_km * stride
                    if later < nodes - 1:
                        add_sequence_row(
                            out, i, rate, tables, main, at - below, after, row * nodes + int(later), later - int(later)
                        )
                    else:
                        add_row(out, i, rate, tables, main, at - below)
                    terms += 1
                    if terms % TERMS_AT_ONCE == 0:
                        for level in range(len(carried)):
                            carried[level], out[i, level] = carried[level] + out[i, level], 0
        for level in range(len(carried) if terms >= TERMS_AT_ONCE else 0):
            carried[level], out[i, level] = 0, carried[level] + out[i, level]
