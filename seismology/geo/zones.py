"""Which points lie in which polygons."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from ..core.arrays import Array, expand_ranges
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from .raster import RasterGrid
from .shapes import Shape, Shapes


def points_in_zones(zones: Shapes, lon: Array, lat: Array, progress: Progress = SILENT) -> list[Array]:
    """For each zone, the ascending indices of the points in it.

    Zones may overlap. A point on an edge between two zones goes to the one east or south of it, and a point on an
    outer edge stays inside. The edge is found to a fraction of a millimetre, so rounding cannot move a point over.
    """
    x, y = zones.projection.from_lonlat(np.asarray(lon, dtype=float), np.asarray(lat, dtype=float))
    nudge = 1e-9 if zones.projection.geographic else 1e-5
    members: list[list[Array]] = [[np.empty(0, dtype=np.int64)] for _ in zones.items]
    free = np.isfinite(x + y)
    boxes = np.array([_box(shape) for shape in zones.items]).reshape(-1, 4)
    turns = (0, 360, -360) if zones.projection.geographic else (0,)
    for attempt, (east, north) in enumerate([(1, -0.7), (-1, -0.7), (1, 0.7), (-1, 0.7)]):
        for turn in turns:
            left = np.flatnonzero(free)
            left = left[np.argsort(x[left], kind="stable")]
            px, py = x[left] + turn + east * nudge, y[left] + north * nudge
            first, last = np.searchsorted(px, boxes[:, 0]), np.searchsorted(px, boxes[:, 1], "right")
            for zone in np.flatnonzero(last > first):
                progress.check()
                column = py[first[zone] : last[zone]]
                near = first[zone] + np.flatnonzero((column >= boxes[zone, 2]) & (column <= boxes[zone, 3]))
                if len(near):
                    members[zone].append(left[near[_inside(zones.items[zone], px[near], py[near])]])
        for parts in members:
            for part in parts:
                free[part] = False
        progress.report((attempt + 1) / 4)
    return [np.unique(np.concatenate(parts)) for parts in members]


def in_any_zone(zones: Shapes, lon: Array, lat: Array, progress: Progress = SILENT) -> Array:
    """Whether each point is in some zone."""
    inside = np.zeros(np.size(lon), dtype=bool)
    for members in points_in_zones(zones, np.ravel(lon), np.ravel(lat), progress):
        inside[members] = True
    return inside.reshape(np.shape(lon))


def coverage(zones: Shapes, grid: RasterGrid, progress: Progress = SILENT) -> Array:
    """The share of each pixel that the zones cover, from 8 x 8 samples in the pixels along their edges."""
    share = np.concatenate([in_any_zone(zones, *grid.centres(rows), progress) for rows in grid.strips(1_000_000)])
    edge = ndimage.maximum_filter(share, 3) != ndimage.minimum_filter(share, 3)
    step_km = float(np.sqrt(np.nanmedian(grid.areas_km2()))) / 2
    for ring in (ring for shape in zones.items for ring in shape.rings):
        pixels = grid.pixel_of(*zones.trace(ring, step_km))
        edge.flat[pixels[pixels >= 0]] = True
    share = share.astype(float)
    rows, columns = np.nonzero(edge)
    offsets = (np.arange(8) + 0.5) / 8
    for part in slices(len(rows), 10_000):
        lon, lat = grid.lonlat_at(rows[part, None, None] + offsets[:, None], columns[part, None, None] + offsets)
        share[rows[part], columns[part]] = in_any_zone(zones, lon, lat, progress).mean(axis=(1, 2))
    return share


def _box(shape: Shape) -> tuple[float, ...]:
    if not shape.polygons:
        return np.inf, -np.inf, np.inf, -np.inf
    x, y = np.concatenate(shape.rings).T
    return x.min(), x.max(), y.min(), y.max()


def _inside(shape: Shape, x: Array, y: Array) -> Array:
    """Count the edges crossed on the way east. Sorting by y pairs each edge with only the points level with it."""
    order = np.argsort(y)
    x, y = x[order], y[order]
    inside = np.zeros(len(x), dtype=bool)
    for polygon in shape.polygons:
        start = np.concatenate([ring[:-1] for ring in polygon])
        end = np.concatenate([ring[1:] for ring in polygon])
        first = np.searchsorted(y, np.minimum(start[:, 1], end[:, 1]))
        edge, point = expand_ranges(first, np.searchsorted(y, np.maximum(start[:, 1], end[:, 1])) - first)
        a, b = start[edge], end[edge]
        crossed = x[point] < a[:, 0] + (y[point] - a[:, 1]) / (b[:, 1] - a[:, 1]) * (b[:, 0] - a[:, 0])
        inside[order] |= np.bincount(point[crossed], minlength=len(x)) % 2 == 1
    return inside
