"""Crustal point sources near a site, where it matters which way each of their four vertical ruptures strikes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, expand_ranges
from ...core.kernels import kernel
from ...core.parallel import slices
from ...geo.earth import RADIUS_KM, arc_km
from .exceedance import DistanceAxis
from .rows import add_row, add_sequence_row, teach_numba
from .rupture_list import Lookup, RuptureList

STRIKES = np.radians([0, 45, 90, 135])
COSINES, SINES = np.cos(STRIKES), np.sin(STRIKES)


class NearRuptures(NamedTuple):
    """By magnitude: half a rupture's length, the depth of its top, and where the far field has taken over.

    ``handover`` is a position on the epicentral axis. The far field takes over gradually, in the step before it.
    """

    half_length_km: Array
    top_km: Array
    handover: Array


def list_ruptures(sites: Array, sources: Array, rates: Array, near: NearRuptures, axis: DistanceAxis) -> RuptureList:
    """The ruptures that `add_near_field` adds."""
    km = arc_km(np.sqrt(np.maximum(2 - 2 * np.einsum("ik,jk->ij", sites, sources[:, 0]), 0)))
    site, source = np.nonzero(axis.position(km) < near.handover[-1])
    km = km[site, source]
    position = axis.position(km)

    north, east = (np.einsum("ik,ik->i", sites[site], sources[source, way]) for way in (1, 2))
    off_strike = np.arctan2(east, north)[:, None] - STRIKES
    along = km[:, None] * np.abs(np.cos(off_strike))
    across = km[:, None] * np.sin(off_strike)

    first_row = np.searchsorted(near.handover, position, "right")
    pair, row = expand_ranges(first_row, len(near.handover) - first_row)
    rate = rates[source[pair], row] * np.minimum(near.handover[row] - position[pair], 1) / len(STRIKES)
    pair, row, rate = pair[rate > 0], row[rate > 0], rate[rate > 0]

    rjb2 = np.maximum(along[pair] - near.half_length_km[row, None], 0) ** 2 + across[pair] ** 2
    rrup2 = rjb2 + near.top_km[row, None] ** 2
    site, row, rate, km = (np.repeat(values, len(STRIKES)) for values in (site[pair], row, rate, km[pair]))
    return RuptureList(site, row, rate, np.sqrt(rjb2).ravel(), np.sqrt(rrup2).ravel(), km)


def _add_numpy(out: Array, sites: Array, sources: Array, rates: Array, near: NearRuptures, lookup: Lookup) -> None:
    axis = DistanceAxis(lookup.epicentral_reach_km, lookup.main.shape[1])
    farthest = axis.reach_km * (near.handover[-1] / (axis.size - 1)) ** 2 / RADIUS_KM
    for tile in slices(len(sites), 32):
        centre = sites[tile].mean(axis=0)
        radius = np.linalg.norm(sites[tile] - centre, axis=1).max() + farthest
        close = np.flatnonzero(np.linalg.norm(sources[:, 0] - centre, axis=1) < radius)
        for part in slices(len(close), 256):
            ruptures = list_ruptures(sites[tile], sources[close[part]], rates[close[part]], near, axis)
            ruptures.add_to(out[tile], lookup)


@kernel(twin=_add_numpy, prepare=teach_numba)
def add_near_field(out: Array, sites: Array, sources: Array, rates: Array, near: NearRuptures, lookup: Lookup) -> None:
    """Add the ruptures of ``sources``, which are `local_frames`, with ``rates`` by source and magnitude."""
    half_length_km, top_km, handover = near
    by_rjb, main, reach_km, aftershocks, epicentral_reach_km = lookup
    nodes = main.shape[1]
    last = nodes - 1
    nodes_per_root_km = np.float32(last / math.sqrt(reach_km))
    farthest2 = (epicentral_reach_km * (handover[-1] / last) ** 2 / RADIUS_KM) ** 2
    along, across2 = np.empty(4), np.empty(4)
    for i in range(len(sites)):
        x, y, z = sites[i, 0], sites[i, 1], sites[i, 2]
        for j in range(len(sources)):
            chord2 = (x - sources[j, 0, 0]) ** 2 + (y - sources[j, 0, 1]) ** 2 + (z - sources[j, 0, 2]) ** 2
            if chord2 >= farthest2:
                continue
            # The terms in chord2 are the series that turn a chord, and a sine, into an arc.
            position = last * math.sqrt(RADIUS_KM * math.sqrt(chord2) * (1 + chord2 / 24) / epicentral_reach_km)
            north = RADIUS_KM * (1 + chord2 / 6) * (x * sources[j, 1, 0] + y * sources[j, 1, 1] + z * sources[j, 1, 2])
            east = RADIUS_KM * (1 + chord2 / 6) * (x * sources[j, 2, 0] + y * sources[j, 2, 1])
            for strike in range(4):
                along[strike] = abs(north * COSINES[strike] + east * SINES[strike])
                across2[strike] = (east * COSINES[strike] - north * SINES[strike]) ** 2
            with_aftershocks = len(aftershocks) > 0 and position < last
            epicentre = int(position)
            for row in range(len(handover) - 1, -1, -1):
                if position >= handover[row]:
                    break
                rate = rates[j, row] * min(handover[row] - position, 1) / 4
                if rate <= 0:
                    continue
                after_row = row * nodes + epicentre
                after_share = position - epicentre
                for strike in range(4):
                    rjb2 = max(along[strike] - half_length_km[row], 0) ** 2 + across2[strike]
                    rrup2 = rjb2 + top_km[row] ** 2
                    if rrup2 < reach_km**2:
                        at = nodes_per_root_km * np.sqrt(np.sqrt(np.float32(rjb2 if by_rjb else rrup2)))
                        below = min(int(at), last - 1)
                        main_row = row * nodes + below
                        if with_aftershocks:
                            add_sequence_row(
                                out, i, rate, main, main_row, at - below, aftershocks, after_row, after_share
                            )
                        else:
                            add_row(out, i, rate, main, main_row, at - below)
                    elif with_aftershocks:
                        add_row(out, i, rate, aftershocks, after_row, after_share)
