"""Which cells of a grid touch a mask."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from shapely.geometry import LineString, Point, Polygon
from shapely.prepared import prep

from ..core.arrays import Array
from ..core.messages import Message
from ..core.progress import Progress
from .cells import Cells
from .projection import Projection, is_same
from .shapes import Shapes

STEP_KM = 10.0
"""An edge is straight in the mask's own CRS, so it is divided before it goes into another."""
INSET = 1e-7
"""The share by which a cell shrinks, so that merely sharing an edge with a polygon is not touching it."""


def touching(cells: Cells, mask: Shapes, progress: Progress) -> Array:
    """The indices of the cells that meet some feature of the mask."""
    touched = np.zeros(len(cells), dtype=bool)
    low = cells.rings.min(axis=1)
    high = cells.rings.max(axis=1)
    turns = (0, 360, -360) if cells.projection.geographic else (0,)
    for part in _parts(mask, cells.projection, progress):
        west, south, east, north = part.bounds
        prepared = prep(part)
        for turn in turns:
            overlaps = (high >= (west - turn, south)) & (low <= (east - turn, north))
            near = np.flatnonzero(overlaps.all(axis=1) & ~touched)
            rings = cells.rings[near] + (turn, 0)
            if part.geom_type == "Polygon":
                rings += (rings[:, :-1].mean(axis=1, keepdims=True) - rings) * INSET
            for index, ring in zip(near, rings):
                progress.check()
                touched[index] = prepared.intersects(Polygon(ring))
    return np.flatnonzero(touched)


def _parts(mask: Shapes, target: Projection, progress: Progress) -> Iterator[Any]:
    """Each point, line and polygon of the mask, in the CRS of the cells."""

    def moved(part: Array) -> Array:
        if is_same(mask.projection, target):
            return part
        x, y = target.from_lonlat(*mask.trace(part, STEP_KM))
        return np.column_stack([np.degrees(np.unwrap(np.radians(x))) if target.geographic else x, y])

    for shape in mask.items:
        points = [moved(point) for point in shape.points]
        lines = [moved(line) for line in shape.lines]
        polygons = [[moved(ring) for ring in rings] for rings in shape.polygons]
        if not all(np.isfinite(part).all() for parts in (points, lines, *polygons) for part in parts):
            progress.warn(Message("Features beyond what the grid's CRS covers are left out of the mask."))
            continue
        yield from (Point(point[0]) for point in points)
        yield from map(LineString, lines)
        yield from (Polygon(outer, holes) for outer, *holes in polygons)
