"""Which points lie in which polygons."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.checks import check_degrees
from ..core.errors import InputError
from ..core.optional import optional_package
from ..core.parallel import slices
from ..core.progress import LOGGED, SILENT, Progress
from .raster import RasterGrid
from .shapes import Shape, Shapes, as_shapes

NUDGES = ((1, -0.7), (-1, -0.7), (1, 0.7), (-1, 0.7))
"""Steps east and north that take a point off an edge. Each is tried on the points that the earlier ones left out."""
NUDGE_DEGREES, NUDGE_METRES = 1e-9, 1e-5
SAMPLES_A_SIDE = 8


def points_in_zones(zones: Any, lon: ArrayLike, lat: ArrayLike, progress: Progress = LOGGED) -> list[Array]:
    """Find the points in each zone.

    Zones may overlap. A point on an edge between two zones goes to the one east or south of it, and a point on an
    outer edge stays inside. The edge is found to a fraction of a millimetre, so rounding cannot move a point over.

    Parameters
    ----------
    zones : GeoDataFrame, Shapes or the result of `rectangles`
        Polygons in any CRS. They may cross 180 degrees.
    lon, lat : array_like
        Degrees. A point that is NaN lies in no zone.
    progress : Progress

    Returns
    -------
    list of ndarray
        For each zone, the ascending indices of its points.

    Examples
    --------
    >>> cells = sr.rectangles(sr.Extent(95, 97, 0, 1), 1, 1)
    >>> [members.tolist() for members in sr.points_in_zones(cells, [95.5, 96, 97, 98], [0.5] * 4)]
    [[0], [1, 2]]
    """
    shapes = as_shapes(zones)
    if len(shapes) and not any(shape.polygons for shape in shapes.items):
        raise InputError("It has no polygons. Choose a polygon layer.")
    lon, lat = np.broadcast_arrays(np.atleast_1d(np.asarray(lon, dtype=float)), np.asarray(lat, dtype=float))
    check_degrees(lon, lat)
    return _members(shapes, lon, lat, progress)


def in_any_zone(zones: Shapes, lon: Array, lat: Array, progress: Progress = SILENT) -> Array:
    """Whether each point is in some zone."""
    inside = np.zeros(np.size(lon), dtype=bool)
    for members in _members(zones, np.ravel(lon), np.ravel(lat), progress):
        inside[members] = True
    return inside.reshape(np.shape(lon))


def coverage(zones: Shapes, grid: RasterGrid, progress: Progress = SILENT) -> Array:
    """The share of each pixel that the zones cover, from 8 x 8 samples in the pixels along their edges."""
    from scipy import ndimage

    inside = np.concatenate([in_any_zone(zones, *grid.centres(rows), progress) for rows in grid.strips(1_000_000)])
    on_edge = ndimage.maximum_filter(inside, 3) != ndimage.minimum_filter(inside, 3)
    step_km = float(np.sqrt(np.nanmedian(grid.areas_km2()))) / 2
    for ring in (ring for shape in zones.items for ring in shape.rings):
        pixels = grid.pixel_of(*zones.trace(ring, step_km))
        on_edge.flat[pixels[pixels >= 0]] = True

    share = inside.astype(float)
    rows, columns = np.nonzero(on_edge)
    offsets = (np.arange(SAMPLES_A_SIDE) + 0.5) / SAMPLES_A_SIDE
    for part in slices(len(rows), 10_000):
        lon, lat = grid.lonlat_at(rows[part, None, None] + offsets[:, None], columns[part, None, None] + offsets)
        share[rows[part], columns[part]] = in_any_zone(zones, lon, lat, progress).mean(axis=(1, 2))
    return share


def _members(zones: Shapes, lon: Array, lat: Array, progress: Progress) -> list[Array]:
    x, y = zones.projection.from_lonlat(lon, lat)
    nudge = NUDGE_DEGREES if zones.projection.geographic else NUDGE_METRES
    turns = (0, 360, -360) if zones.projection.geographic else (0,)
    boxes = np.array([_box(shape) for shape in zones.items]).reshape(-1, 4)
    members: list[list[Array]] = [[np.empty(0, dtype=np.int64)] for _ in zones.items]
    unplaced = np.isfinite(x + y)
    for east, north in progress.each(NUDGES):
        trying = np.flatnonzero(unplaced)
        trying = trying[np.argsort(x[trying], kind="stable")]
        for turn in turns:
            nudged_x = x[trying] + turn + east * nudge
            nudged_y = y[trying] + north * nudge
            for zone, inside in _zone_by_zone(zones, boxes, nudged_x, nudged_y, progress).items():
                members[zone].append(trying[inside])
                unplaced[trying[inside]] = False
    return [np.unique(np.concatenate(parts)) for parts in members]


def _zone_by_zone(zones: Shapes, boxes: Array, x: Array, y: Array, progress: Progress) -> dict[int, Array]:
    """The points strictly inside each zone that has some in its box. ``x`` must ascend."""
    west, east, south, north = boxes.T
    first = np.searchsorted(x, west)
    last = np.searchsorted(x, east, "right")
    found = {}
    for zone in np.flatnonzero(last > first).tolist():
        progress.check()
        level = y[first[zone] : last[zone]]
        near = first[zone] + np.flatnonzero((level >= south[zone]) & (level <= north[zone]))
        if len(near):
            near_x, near_y = x[near], y[near]
            inside = np.zeros(len(near), dtype=bool)
            for polygon in zones.items[zone].outlines:
                inside |= _contains(polygon, near_x, near_y)
            found[zone] = near[inside]
    return found


def _box(shape: Shape) -> tuple[float, ...]:
    if not shape.polygons:
        return np.inf, -np.inf, np.inf, -np.inf
    x, y = np.concatenate(shape.rings).T
    return x.min(), x.max(), y.min(), y.max()


def _contains(polygon: Any, x: Array, y: Array) -> Array:
    west, south, east, north = polygon.bounds
    inside = (x >= west) & (x <= east) & (y >= south) & (y <= north)
    if inside.any():
        inside[inside] = _contains_xy(polygon, x[inside], y[inside])
    return inside


def _contains_xy(polygon: Any, x: Array, y: Array) -> Any:
    """Shapely 1 has this in a module of its own, which a build may lack."""
    if hasattr(shapely, "contains_xy"):
        shapely.prepare(polygon)
        return shapely.contains_xy(polygon, x, y)
    if vectorized := optional_package("shapely.vectorized"):
        return vectorized.contains(polygon, x, y)
    prepared = optional_package("shapely.prepared").prep(polygon)
    return [prepared.contains(shapely.geometry.Point(point)) for point in zip(x, y)]
