"""Polygon grids: rectangles, hexagons and quadtrees, numbered by rows from the north-west."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from .earth import ring_area_km2
from .extent import Extent, as_extent
from .geometry import Geometry, geo_frame
from .projection import Projection
from .shapes import Shape, Shapes

MAX_CELLS = 1_000_000
DEEPEST_LEVEL = 24


@dataclass(frozen=True, repr=False)
class Cells(Brief):
    """Closed anticlockwise rings, as an array of cell, vertex and x or y."""

    rings: Array
    projection: Projection

    def __len__(self) -> int:
        return len(self.rings)

    def _headline(self) -> dict[str, object]:
        return {"cells": len(self), "crs": self.projection}

    def geometry(self) -> Geometry:
        return Geometry.of_rings(self.rings, self.projection)

    def to_frame(self) -> Any:
        """A GeoDataFrame of the polygons, with their ``cell_id`` and ``area_km2``."""
        from pandas import DataFrame

        table = DataFrame({"cell_id": np.arange(len(self)) + 1, "area_km2": self.areas_km2()})
        return geo_frame(table, self.geometry())

    def shapes(self) -> Shapes:
        return Shapes([Shape(polygons=[[ring]]) for ring in self.rings], self.projection)

    def areas_km2(self, progress: Progress = SILENT) -> Array:
        """The true area of each cell; NaN where it leaves the area that the CRS covers."""
        pieces = int(np.clip(200 / math.sqrt(max(len(self), 1)), 3, 64))
        along = (np.arange(pieces) / pieces)[:, None]
        areas = np.empty(len(self))
        for part in progress.each(slices(len(self), 4096)):
            rings = self.rings[part]
            dense = (rings[:, :-1, None] + np.diff(rings, axis=1)[:, :, None] * along).reshape(len(rings), -1, 2)
            dense = np.concatenate([dense, dense[:, :1]], axis=1)
            areas[part] = ring_area_km2(*self.projection.to_lonlat(dense[..., 0], dense[..., 1]))
        return areas


def rectangles(extent: Extent, width: float, height: float) -> Cells:
    """Cover an extent with whole cells, numbered by rows from the north-west.

    Parameters
    ----------
    extent : Extent, GeoDataFrame, or west, east, south and north in degrees
    width, height : float
        The sides of a cell, in the units of the extent's CRS.

    Returns
    -------
    Cells
        They serve wherever zones do, and ``to_frame()`` gives a GeoDataFrame.

    Examples
    --------
    >>> len(sr.rectangles(sr.Extent(95, 145, -12, 6), 5, 3).to_frame())
    60
    """
    extent = as_extent(extent)
    rows, columns = extent.divisions(width, height, MAX_CELLS, Message("cells"))
    row, column = np.divmod(np.arange(rows * columns), columns)
    return _boxes(extent, column, row, np.ones(len(row)), width, height)


def hexagons(extent: Extent, width: float, height: float) -> Cells:
    """Hexagons with a vertex to the north, ``width`` across their flat sides; regular when ``height`` is the same."""
    third = height / math.sqrt(3) / 2
    rows, columns = extent.divisions(width, 3 * third, MAX_CELLS, Message("cells"))
    row, column = np.divmod(np.arange((rows + 1) * (columns + 1)), columns + 1)
    across = 2 * column + row % 2
    down = 3 * row
    used = ((across - 1) * width / 2 < extent.width * (1 - 1e-9)) & ((down - 2) * third < extent.height * (1 - 1e-9))
    x = extent.west + (across[used, None] + np.array([0, -1, -1, 0, 1, 1, 0])) * (width / 2)
    y = extent.north - (down[used, None] + np.array([-2, -1, 1, 2, 1, -1, -2])) * third
    return _cells(x, y, extent.projection)


def quadtree(extent: Extent, lon: Array, lat: Array, max_events: int, min_size: float) -> tuple[Cells, Array]:
    """Tile the extent, quartering cells that hold over ``max_events`` while no side would fall below ``min_size``.

    Returns the cells and the number of events in each.
    """
    if max_events < 1 or not min_size > 0:
        raise InputError("The most events in a cell must be at least 1, and the smallest cell size above zero.")
    side = min(extent.width, extent.height)
    rows = min(round(extent.height / side), 1000)
    columns = min(round(extent.width / side), 1000)
    width, height = extent.width / columns, extent.height / rows
    inside = extent.contains(lon, lat)
    x, y = extent.place(lon[inside], lat[inside])
    across = np.minimum((x - extent.west) / width + 1e-10, columns - 1e-10)
    down = np.minimum((extent.north - y) / height + 1e-10, rows - 1e-10)
    keys = np.arange(rows * columns)
    leaves = []
    for level in range(DEEPEST_LEVEL + 1):
        scale = 2**level
        event_keys = (down * scale).astype(np.int64) * columns * scale + (across * scale).astype(np.int64)
        holder = np.searchsorted(keys, event_keys)
        counts = np.bincount(holder, minlength=len(keys))
        may_split = level < DEEPEST_LEVEL and min(width, height) / scale / 2 >= min_size * (1 - 1e-9)
        split = (counts > max_events) & may_split
        row, column = np.divmod(keys, columns * scale)
        leaves.append(np.stack([column / scale, row / scale, np.full(len(keys), 1 / scale), counts])[:, ~split])
        if not split.any():
            break
        across, down = across[split[holder]], down[split[holder]]
        children = (2 * row[split, None] + [0, 0, 1, 1]) * columns * scale * 2 + 2 * column[split, None] + [0, 1, 0, 1]
        keys = np.sort(children.ravel())
        if len(keys) + sum(leaf.shape[1] for leaf in leaves) > MAX_CELLS:
            raise InputError(
                "The grid would pass the limit of {limit:,} cells. Allow more events in a cell.", limit=MAX_CELLS
            )
    table = np.hstack(leaves)
    column, row, size, counts = table[:, np.lexsort(table[:2])]
    return _boxes(extent, column, row, size, width, height), counts.astype(np.int64)


def _boxes(extent: Extent, column: Array, row: Array, size: Array, width: float, height: float) -> Cells:
    x = extent.west + (column[:, None] + size[:, None] * [0, 0, 1, 1, 0]) * width
    y = extent.north - (row[:, None] + size[:, None] * [0, 1, 1, 0, 0]) * height
    return _cells(x, y, extent.projection)


def _cells(x: Array, y: Array, projection: Projection) -> Cells:
    """Rounding makes the edge at 95 + 3 x 0.1 the same number as the 95.3 that a user types."""
    if projection.geographic:
        return Cells(np.round(np.stack([x, np.clip(y, -90, 90)], axis=-1), 11), projection)
    return Cells(np.round(np.stack([x, y], axis=-1), 7), projection)
