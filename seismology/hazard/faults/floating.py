"""Ruptures at every place on a fault that holds them whole.

Places are a step apart near a site, and farther apart with distance, where less depends on them. A ``law`` has a row
for each magnitude: its row in the tables, its rate, its length in km, and its width as a share of the plane's.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from ...arrays import Array, expand_ranges
from ...kernels import kernel
from ...parallel import slices
from ..rows import add_row, add_sequence_row, teach_numba
from ..rupture_list import RuptureList
from .surface import products, squared_km

NEAR_KM, MOST_STEPS = 8.0, 12.0
DEPTH_STEP_KM = 2.0


def _stride(km: Any, step_km: float, reach_km: float) -> Any:
    return np.maximum(step_km * np.minimum(np.maximum(km / NEAR_KM, 1.0), MOST_STEPS), (km - reach_km) / 2)


def list_ruptures(
    sites_km: Array, pieces: Array, edges: Array, law: Array, plane: Array
) -> Iterator[tuple[RuptureList, Array]]:
    """Batches of ruptures, and the depths of their centres. ``plane`` is width, top, bottom, step and reach, in km."""
    width_km, top_km, bottom_km, step_km, reach_km = plane
    dots = np.array([products(sites_km, layer).reshape(-1, 6).T for layer in pieces])
    nearest = np.sqrt(squared_km(dots[0], 0, 1, 0, 1).reshape(len(sites_km), -1).min(axis=1))
    site, row = (index.ravel() for index in np.meshgrid(np.flatnonzero(nearest < reach_km), np.arange(len(law))))
    counts = np.maximum(np.ceil((1 - law[row, 3]) * width_km / (step_km * np.maximum(nearest[site] / NEAR_KM, 1))), 1)
    lane, place = expand_ranges(np.zeros(len(site), dtype=int), counts.astype(int))
    site, (row, rate, length, width) = site[lane], law[row[lane]].T
    top, rate, free = (
        (place + 0.5) / counts[lane] * (1 - width),
        rate / counts[lane],
        np.maximum(edges[-1] - length, 1e-6),
    )
    done, km, going, lengths = np.zeros(len(site)), nearest[site], np.arange(len(site)), np.diff(edges)
    while len(going):
        stride = np.minimum(_stride(km[going], step_km, reach_km), free[going] - done[going])
        start, upper, lower = done[going] + stride / 2, top[going], top[going] + width[going]
        first, last = (
            np.clip(np.searchsorted(edges, at, "right") - 1, 0, len(lengths) - 1)
            for at in (start, start + length[going])
        )
        each, piece = expand_ranges(first, last - first + 1)
        begin, end = (
            np.clip((at[each] - edges[piece]) / lengths[piece], 0, 1) for at in (start, start + length[going])
        )
        chosen, starts = site[going][each] * len(lengths) + piece, np.cumsum(last - first + 1) - (last - first + 1)
        rrup, rjb = (
            np.sqrt(np.minimum.reduceat(squared_km(layer[:, chosen], begin, end, upper[each], lower[each]), starts))
            for layer in dots
        )
        middle, down = start + length[going] / 2, (upper + lower) / 2
        piece = np.clip(np.searchsorted(edges, middle, "right") - 1, 0, len(lengths) - 1)
        along = (middle - edges[piece]) / lengths[piece]
        centre = np.sqrt(squared_km(dots[1][:, site[going] * len(lengths) + piece], along, along, down, down))
        weight = rate[going] * stride / free[going] * (rrup < reach_km)
        yield (
            RuptureList(site[going], row[going].astype(int), weight, rjb, rrup, centre),
            top_km + down * (bottom_km - top_km),
        )
        done[going], km[going] = done[going] + stride, rrup
        going = going[done[going] < free[going] * (1 - 1e-9)]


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
        for ruptures, depth_km in list_ruptures(sites_km[part], pieces, edges, law, plane):
            node = np.minimum(np.round(depth_km / DEPTH_STEP_KM).astype(int), len(tables) - 1)
            flat = tables.reshape(-1, *tables.shape[2:])
            ruptures.add_to(out[part], by_rjb, flat, plane[4], after, after_km, node * tables.shape[1])


def _squared(dots: Array, layer: int, piece: int, start: float, end: float, top: float, bottom: float) -> float:
    """`squared_km`, for one piece."""
    pp, pu, pv = dots[layer, piece, 0], dots[layer, piece, 1], dots[layer, piece, 2]
    uu, uv, vv = dots[layer, piece, 3], dots[layer, piece, 4], dots[layer, piece, 5]
    along = min(max(dots[layer, piece, 6], start), end)
    down = min(max((pv - along * uv) / vv, top), bottom)
    along = min(max((pu - down * uv) / uu, start), end)
    return max(pp + along * (along * uu + 2 * (down * uv - pu)) + down * (down * vv - 2 * pv), 0.0)


@cache
def _prepare() -> None:
    from numba.extending import register_jitable

    teach_numba()
    for function in (_squared, _stride):
        register_jitable(error_model="numpy", inline="always")(function)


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
    """Add one fault's rates of exceedance. ``tables`` is by depth, magnitude, distance and level."""
    width_km, top_km, bottom_km, step_km, reach_km = plane[0], plane[1], plane[2], plane[3], plane[4]
    count, nodes = pieces.shape[1], tables.shape[2]
    dots, whole = np.empty((2, count, 7)), np.empty(count)
    for i in range(len(sites_km)):
        for layer in range(2):
            for j in range(count):
                pp, pu, pv, uu, uv, vv = 0.0, 0.0, 0.0, 0.0, 0.0, 1e-6
                for axis in range(3):
                    p, u, v = (
                        sites_km[i, axis] - pieces[layer, j, 0, axis],
                        pieces[layer, j, 1, axis],
                        pieces[layer, j, 2, axis],
                    )
                    pp, pu, pv, uu, uv, vv = pp + p * p, pu + p * u, pv + p * v, uu + u * u, uv + u * v, vv + v * v
                for k, value in enumerate((pp, pu, pv, uu, uv, vv, (pu * vv - pv * uv) / (uu * vv - uv * uv))):
                    dots[layer, j, k] = value
        for j in range(count):
            whole[j] = _squared(dots, 0, j, 0.0, 1.0, 0.0, 1.0)
        nearest = math.sqrt(whole.min())
        for m in range(len(law) if nearest < reach_km else 0):
            row, length, width = int(law[m, 0]), law[m, 2], law[m, 3]
            places = max(math.ceil((1 - width) * width_km / (step_km * max(nearest / NEAR_KM, 1))), 1)
            free = max(edges[-1] - length, 1e-6)
            for place in range(places):
                top = (place + 0.5) / places * (1 - width)
                node = min(round((top_km + (top + width / 2) * (bottom_km - top_km)) / DEPTH_STEP_KM), len(tables) - 1)
                done, km, first, middle = 0.0, nearest, 0, 0
                while done < free * (1 - 1e-9):
                    stride = min(_stride(km, step_km, reach_km), free - done)
                    start, done = done + stride / 2, done + stride
                    while first < count - 1 and edges[first + 1] <= start:
                        first += 1
                    rrup2, rjb2, j = np.inf, np.inf, first
                    while j < count and edges[j] <= start + length:
                        if by_rjb or whole[j] < rrup2:
                            scale = 1 / (edges[j + 1] - edges[j])
                            begin, end = (
                                max((start - edges[j]) * scale, 0.0),
                                min((start + length - edges[j]) * scale, 1.0),
                            )
                            if whole[j] < rrup2:
                                rrup2 = min(rrup2, _squared(dots, 0, j, begin, end, top, top + width))
                            if by_rjb:
                                rjb2 = min(rjb2, _squared(dots, 1, j, begin, end, top, top + width))
                        j += 1
                    km = math.sqrt(rrup2)
                    if km >= reach_km:
                        continue
                    at = (nodes - 1) * math.sqrt((math.sqrt(rjb2) if by_rjb else km) / reach_km)
                    below, rate, later = min(int(at), nodes - 2), law[m, 1] / places * stride / free, np.inf
                    if len(after):
                        while middle < count - 1 and edges[middle + 1] <= start + length / 2:
                            middle += 1
                        along = (start + length / 2 - edges[middle]) / (edges[middle + 1] - edges[middle])
                        centre2 = _squared(dots, 1, middle, along, along, top + width / 2, top + width / 2)
                        later = (nodes - 1) * math.sqrt(math.sqrt(centre2) / after_km)
                    main = (node * tables.shape[1] + row) * nodes + below
                    if later < nodes - 1:
                        add_sequence_row(
                            out, i, rate, tables, main, at - below, after, row * nodes + int(later), later % 1
                        )
                    else:
                        add_row(out, i, rate, tables, main, at - below)
