"""Point sources whose magnitudes are already folded into their tables: one interpolation for a source and a site."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array
from ...core.kernels import kernel
from ...core.parallel import slices
from ...geo.earth import RADIUS_KM, arc_km, unit_chord
from .exceedance import LEVELS_AT_ONCE, DistanceAxis
from .rows import add_row, teach_numba

TILE = 32


class FarSources(NamedTuple):
    """Unit vectors, annual rates, and which table holds each source's magnitude-frequency distribution."""

    xyz: Array
    rate: Array
    mfd: Array


def _add_numpy(out: Array, sites: Array, sources: FarSources, tables: Array, reach_km: float) -> None:
    axis = DistanceAxis(reach_km, tables.shape[1])
    flat = tables.reshape(-1, LEVELS_AT_ONCE)
    for tile in slices(len(sites), TILE):
        centre = sites[tile].mean(axis=0)
        radius = np.linalg.norm(sites[tile] - centre, axis=1).max() + unit_chord(reach_km)
        near = np.flatnonzero(np.linalg.norm(sources.xyz - centre, axis=1) < radius)
        chord2 = np.maximum(2 - 2 * np.einsum("ik,kj->ij", sites[tile], sources.xyz[near].T.copy()), 0)
        km = arc_km(np.sqrt(chord2))
        site = np.arange(len(km))[:, None]
        out[tile] += axis.interpolator(site, sources.mfd[near], km, sources.rate[near], (len(km), len(tables))) @ flat


@kernel(twin=_add_numpy, prepare=teach_numba)
def add_far_field(out: Array, sites: Array, sources: FarSources, tables: Array, reach_km: float) -> None:
    """Add each source's rate times its table to ``out``. Sites are unit vectors, sorted by place."""
    xyz, rate, mfd = sources
    nodes = tables.shape[1]
    reach = np.float32(2 * math.sin(reach_km / RADIUS_KM / 2))
    nodes_per_root_arc = np.float32(math.sqrt(RADIUS_KM / reach_km)) * np.float32(nodes - 1)
    x, y, z = np.empty(TILE, np.float32), np.empty(TILE, np.float32), np.empty(TILE, np.float32)
    root_arc = np.empty(TILE, np.float32)
    for start in range(0, len(sites), TILE):
        count = min(TILE, len(sites) - start)
        middle = sites[start + count // 2]
        radius = 0.0
        for i in range(count):  # offsets from the tile's middle are exact enough in single precision
            site = sites[start + i]
            x[i], y[i], z[i] = site[0] - middle[0], site[1] - middle[1], site[2] - middle[2]
            radius = max(radius, math.sqrt(x[i] ** 2 + y[i] ** 2 + z[i] ** 2))
        for j in range(len(xyz)):
            sx = np.float32(xyz[j, 0] - middle[0])
            sy = np.float32(xyz[j, 1] - middle[1])
            sz = np.float32(xyz[j, 2] - middle[2])
            if sx * sx + sy * sy + sz * sz > (radius + reach) ** 2:
                continue
            for i in range(count):
                chord2 = (x[i] - sx) * (x[i] - sx) + (y[i] - sy) * (y[i] - sy) + (z[i] - sz) * (z[i] - sz)
                root_arc[i] = np.sqrt(np.sqrt(chord2)) * (np.float32(1) + chord2 * np.float32(1 / 48))
            first_row = mfd[j] * nodes
            weight = np.float32(rate[j])
            for i in range(count):
                at = root_arc[i] * nodes_per_root_arc
                below = np.int32(at)
                if below < nodes - 1:
                    add_row(out, start + i, weight, tables, first_row + below, at - np.float32(below))
