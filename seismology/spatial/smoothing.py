"""Spread events over a grid with Gaussian kernels."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array
from ..geo.earth import cartesian_km
from ..geo.raster import RasterGrid
from ..kernels import kernel
from ..parallel import map_chunks
from ..progress import SILENT, Progress

REACH = 4.0


def neighbour_distances_km(lon: Array, lat: Array, rank: int) -> Array:
    """The distance from each event to its neighbour of that rank; infinite where there are too few."""
    xyz = cartesian_km(lon, lat)
    return cKDTree(xyz).query(xyz, [rank + 1])[0][:, 0]


def _spread_numpy(places: Array, events: Array, width: Array, weight: Array) -> Array:
    total = np.zeros(len(places))
    for start in range(0, len(events), 256):
        part = slice(start, start + 256)
        squares = sum((places[:, axis, None] - events[part, axis]) ** 2 for axis in range(3)) / width[part] ** 2
        total += np.exp(-squares / 2, where=squares < REACH**2, out=np.zeros(np.shape(squares))) @ weight[part]
    return total


@kernel(twin=_spread_numpy)
def _spread(places: Array, events: Array, width: Array, weight: Array) -> Array:
    total = np.zeros(len(places))
    for j in range(len(events)):
        x, y, z, inverse = events[j, 0], events[j, 1], events[j, 2], 1 / width[j] ** 2
        for i in range(len(places)):
            square = ((places[i, 0] - x) ** 2 + (places[i, 1] - y) ** 2 + (places[i, 2] - z) ** 2) * inverse
            if square < REACH**2:
                total[i] += weight[j] * math.exp(-square / 2)
    return total


def smooth(lon: Array, lat: Array, width_km: Array, grid: RasterGrid, progress: Progress = SILENT) -> Array:
    """Events per km2 at the pixel centres. Kernels are widened to 0.6 pixels, below which a grid would lose mass."""
    events = cartesian_km(lon, lat)
    sides = grid.sides_km(np.array(grid.rows // 2), np.array(grid.columns // 2))
    width = np.maximum(width_km, 0.6 * np.linalg.norm(sides, axis=-1).max())
    weight = 1 / (2 * np.pi * width**2 * -np.expm1(-(REACH**2) / 2))
    places = cartesian_km(*grid.centres())
    tiles = [np.s_[r : r + 32, c : c + 32] for r in range(0, grid.rows, 32) for c in range(0, grid.columns, 32)]

    def one_tile(tile: tuple[slice, slice]) -> Array:
        xyz = np.ascontiguousarray(places[tile].reshape(-1, 3))
        centre = np.nan_to_num(xyz).mean(axis=0)
        radius = np.nan_to_num(np.linalg.norm(xyz - centre, axis=1)).max()
        near = np.linalg.norm(events - centre, axis=1) < radius + REACH * width
        return _spread(xyz, events[near], width[near], weight[near], progress=progress)

    density = np.empty(grid.shape)
    for tile, values in zip(tiles, map_chunks(one_tile, tiles, progress)):
        density[tile] = values.reshape(density[tile].shape)
    return density
