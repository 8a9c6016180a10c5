"""Point sources whose magnitudes are already folded into their tables: one interpolation for a source and a site."""

from __future__ import annotations

import math

import numpy as np

from ...core.arrays import Array
from ...core.kernels import kernel
from ...core.parallel import slices
from ...geo.earth import RADIUS_KM, arc_km, unit_chord
from .exceedance import LEVELS_AT_ONCE, Axis
from .rows import add_row, teach_numba

TILE = 32


def _add_numpy(
    out: Array, sites: Array, sources: Array, rate: Array, law: Array, tables: Array, reach_km: float
) -> None:
    axis, flat = Axis(reach_km, tables.shape[1]), tables.reshape(-1, LEVELS_AT_ONCE)
    for tile in slices(len(sites), TILE):
        centre = sites[tile].mean(axis=0)
        radius = np.linalg.norm(sites[tile] - centre, axis=1).max() + unit_chord(reach_km)
        near = np.flatnonzero(np.linalg.norm(sources - centre, axis=1) < radius)
        squares = np.maximum(2 - 2 * np.einsum("ik,kj->ij", sites[tile], sources[near].T.copy()), 0)
        site = np.arange(len(squares))[:, None]
        out[tile] += axis.mixer(site, law[near], arc_km(np.sqrt(squares)), rate[near], (len(site), len(tables))) @ flat


@kernel(twin=_add_numpy, prepare=teach_numba)
def add_far_field(
    out: Array, sites: Array, sources: Array, rate: Array, law: Array, tables: Array, reach_km: float
) -> None:
    """Add each source's rate times its law's table to ``out``. Places are unit vectors, sites sorted by place."""
    nodes = tables.shape[1]
    reach, scale = np.float32(2 * math.sin(reach_km / RADIUS_KM / 2)), np.float32(math.sqrt(RADIUS_KM / reach_km))
    x, y, z = np.empty(TILE, np.float32), np.empty(TILE, np.float32), np.empty(TILE, np.float32)
    position = np.empty(TILE, np.float32)
    for start in range(0, len(sites), TILE):
        count = min(TILE, len(sites) - start)
        middle, radius = sites[start + count // 2], 0.0
        for i in range(count):  # offsets from the tile's middle are exact enough in single precision
            site = sites[start + i]
            x[i], y[i], z[i] = site[0] - middle[0], site[1] - middle[1], site[2] - middle[2]
            radius = max(radius, math.sqrt(x[i] ** 2 + y[i] ** 2 + z[i] ** 2))
        for j in range(len(sources)):
            sx = np.float32(sources[j, 0] - middle[0])
            sy = np.float32(sources[j, 1] - middle[1])
            sz = np.float32(sources[j, 2] - middle[2])
            if sx * sx + sy * sy + sz * sz > (radius + reach) ** 2:
                continue
            for i in range(count):
                square = (x[i] - sx) * (x[i] - sx) + (y[i] - sy) * (y[i] - sy) + (z[i] - sz) * (z[i] - sz)
                position[i] = np.sqrt(np.sqrt(square)) * (np.float32(1) + square * np.float32(1 / 48))
            first, weight, steps = law[j] * nodes, np.float32(rate[j]), scale * np.float32(nodes - 1)
            for i in range(count):
                at = position[i] * steps
                below = np.int32(at)
                if below < nodes - 1:
                    add_row(out, start + i, weight, tables, first + below, at - np.float32(below))
