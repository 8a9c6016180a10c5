"""Crustal point sources near a site, where it matters which way each of their four vertical ruptures strikes."""

from __future__ import annotations

import math

import numpy as np

from ...core.arrays import Array, expand_ranges
from ...core.kernels import kernel
from ...core.parallel import slices
from ...geo.earth import RADIUS_KM, arc_km
from .exceedance import Axis
from .rows import add_row, add_sequence_row, teach_numba
from .rupture_list import RuptureList

STRIKES = np.radians([0, 45, 90, 135])
COSINES, SINES = np.cos(STRIKES), np.sin(STRIKES)


def list_ruptures(sites: Array, sources: Array, rates: Array, sizes: Array, axis: Axis) -> RuptureList:
    """The ruptures that `add_near_field` adds."""
    half_length, top, limit = sizes
    km = arc_km(np.sqrt(np.maximum(2 - 2 * np.einsum("ik,jk->ij", sites, sources[:, 0]), 0)))
    site, source = np.nonzero(axis.position(km) < limit[-1])
    km = km[site, source]
    north, east = (np.einsum("ik,ik->i", sites[site], sources[source, way]) for way in (1, 2))
    turn = np.arctan2(east, north)[:, None] - STRIKES
    along, across = km[:, None] * np.abs(np.cos(turn)), km[:, None] * np.sin(turn)
    first = np.searchsorted(limit, axis.position(km), "right")
    pair, row = expand_ranges(first, len(limit) - first)
    rate = rates[source[pair], row] * np.minimum(limit[row] - axis.position(km)[pair], 1) / len(STRIKES)
    pair, row, rate = pair[rate > 0], row[rate > 0], rate[rate > 0]
    squares = np.maximum(along[pair] - half_length[row, None], 0) ** 2 + across[pair] ** 2
    rjb, rrup = np.sqrt(squares).ravel(), np.sqrt(squares + top[row, None] ** 2).ravel()
    site, row, rate, km = (np.repeat(values, len(STRIKES)) for values in (site[pair], row, rate, km[pair]))
    return RuptureList(site, row, rate, rjb, rrup, km)


def _add_numpy(
    out: Array,
    sites: Array,
    sources: Array,
    rates: Array,
    sizes: Array,
    by_rjb: bool,
    table: Array,
    reach_km: float,
    after: Array,
    axis_km: float,
) -> None:
    axis = Axis(axis_km, table.shape[1])
    farthest = axis_km * (sizes[2, -1] / (axis.size - 1)) ** 2 / RADIUS_KM
    for tile in slices(len(sites), 32):
        centre = sites[tile].mean(axis=0)
        radius = np.linalg.norm(sites[tile] - centre, axis=1).max() + farthest
        near = np.flatnonzero(np.linalg.norm(sources[:, 0] - centre, axis=1) < radius)
        for part in slices(len(near), 256):
            ruptures = list_ruptures(sites[tile], sources[near[part]], rates[near[part]], sizes, axis)
            ruptures.add_to(out[tile], by_rjb, table, reach_km, after, axis_km)


@kernel(twin=_add_numpy, prepare=teach_numba)
def add_near_field(
    out: Array,
    sites: Array,
    sources: Array,
    rates: Array,
    sizes: Array,
    by_rjb: bool,
    table: Array,
    reach_km: float,
    after: Array,
    axis_km: float,
) -> None:
    """Add the ruptures of ``sources``, which are `local_frames`, with ``rates`` by source and magnitude.

    ``sizes`` has, for each magnitude, half the rupture's length, the depth of its top, and the position on the
    epicentral axis at which the far field has taken over. It does so gradually, over one step.
    """
    nodes, last = table.shape[1], table.shape[1] - 1
    farthest = (axis_km * (sizes[2, -1] / last) ** 2 / RADIUS_KM) ** 2
    along, across2, steps = np.empty(4), np.empty(4), np.float32(last / math.sqrt(reach_km))
    for i in range(len(sites)):
        x, y, z = sites[i, 0], sites[i, 1], sites[i, 2]
        for j in range(len(sources)):
            square = (x - sources[j, 0, 0]) ** 2 + (y - sources[j, 0, 1]) ** 2 + (z - sources[j, 0, 2]) ** 2
            if square >= farthest:
                continue
            position = last * math.sqrt(RADIUS_KM * math.sqrt(square) * (1 + square / 24) / axis_km)
            north = RADIUS_KM * (1 + square / 6) * (x * sources[j, 1, 0] + y * sources[j, 1, 1] + z * sources[j, 1, 2])
            east = RADIUS_KM * (1 + square / 6) * (x * sources[j, 2, 0] + y * sources[j, 2, 1])
            for strike in range(4):
                along[strike] = abs(north * COSINES[strike] + east * SINES[strike])
                across2[strike] = (east * COSINES[strike] - north * SINES[strike]) ** 2
            with_aftershocks, centre = len(after) > 0 and position < last, int(position)
            for row in range(sizes.shape[1] - 1, -1, -1):
                if position >= sizes[2, row]:
                    break
                rate = rates[j, row] * min(sizes[2, row] - position, 1) / 4
                for strike in range(4 if rate > 0 else 0):
                    rjb2 = max(along[strike] - sizes[0, row], 0) ** 2 + across2[strike]
                    rrup2 = rjb2 + sizes[1, row] ** 2
                    if rrup2 < reach_km**2:
                        at = steps * np.sqrt(np.sqrt(np.float32(rjb2 if by_rjb else rrup2)))
                        below = min(int(at), last - 1)
                        main, later = row * nodes + below, row * nodes + centre
                        if with_aftershocks:
                            add_sequence_row(out, i, rate, table, main, at - below, after, later, position - centre)
                        else:
                            add_row(out, i, rate, table, main, at - below)
                    elif with_aftershocks:
                        add_row(out, i, rate, after, row * nodes + centre, position - centre)
