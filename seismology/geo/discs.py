"""Sums over the ground within some distance of each pixel."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from .earth import KM_PER_DEGREE
from .raster import RasterGrid


def disc_area_km2(radius_km: float) -> float:
    """On the sphere."""
    return float(4 * np.pi * (np.degrees(KM_PER_DEGREE) * np.sin(np.radians(radius_km / KM_PER_DEGREE) / 2)) ** 2)


def disc_means(grid: RasterGrid, values: Array, radius_km: float) -> Array:
    """The mean by area within a radius of each pixel's centre, as far as a grid of longitude and latitude reaches."""
    lat = np.radians(grid.centres()[1][:, 0])
    radius = radius_km / KM_PER_DEGREE
    reach = int(radius / grid.pixel_height)
    turns = 3 if grid.columns * grid.pixel_width >= 360 - 1e-6 else 1
    running = np.pad(np.cumsum(np.tile(values, turns), axis=1), [(0, 0), (1, 0)])
    edges = np.arange(running.shape[1]) - turns // 2 * grid.columns
    centres = np.arange(grid.columns) + 0.5
    sums, areas = np.zeros((2, *grid.shape))
    for row in range(grid.rows):
        near = np.arange(max(row - reach, 0), min(row + reach + 1, grid.rows))
        cosines = np.cos(np.radians(radius)) - np.sin(lat[row]) * np.sin(lat[near])
        half_widths = np.arccos(np.clip(cosines / (np.cos(lat[row]) * np.cos(lat[near])), -1, 1))
        for other, half in zip(near, np.degrees(half_widths) / grid.pixel_width):
            ends = np.clip([centres - half, centres + half], edges[0], edges[-1])
            west, east = np.interp(ends, edges, running[other])
            sums[row] += (east - west) * np.cos(lat[other])
            areas[row] += (ends[1] - ends[0]) * np.cos(lat[other])
    return sums / areas
