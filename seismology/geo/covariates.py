"""Rasters of the distance to geological features."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import LOGGED, SILENT, Progress
from .distance import DistanceIndex
from .raster import Raster, RasterGrid
from .shapes import as_shapes


def distance_raster(layers: Mapping[str, Any], grid: RasterGrid, progress: Progress = LOGGED) -> Raster:
    """Map the ground distance to faults, trenches, volcanoes or any other features.

    Parameters
    ----------
    layers : mapping of str to GeoDataFrame or Shapes
        Points, lines or polygons in any CRS, by the name that their band takes.
    grid : RasterGrid
    progress : Progress

    Returns
    -------
    Raster
        The geodesic distance in km from each pixel's centre to the nearest feature of each layer; 0 inside a polygon.

    Examples
    --------
    >>> grid = sr.RasterGrid.covering(sr.Extent(95, 107, -6, 6), 0.5)
    >>> sr.distance_raster({"trench": sr.load_sample().subduction}, grid)
    Raster(rows=24, columns=24, crs=EPSG:4326, names=('trench',))
    """
    if not (isinstance(layers, Mapping) and layers):
        raise InputError("{LAYERS} takes one or more layers by name, such as dict(faults=frame).")
    if not isinstance(grid, RasterGrid):
        raise InputError("{GRID} takes a RasterGrid. Make one with RasterGrid.covering.")
    strips = [values for _, values in distance_strips(layers, grid, progress)]
    return Raster(grid, np.concatenate(strips, axis=1), tuple(layers))


def distance_strips(
    layers: Mapping[str, Any], grid: RasterGrid, progress: Progress = SILENT
) -> Iterator[tuple[slice, Array]]:
    """Runs of rows, with a band of kilometres for each layer."""
    indexes = [DistanceIndex(as_shapes(features), progress) for features in layers.values()]
    for rows in grid.strips():
        lon, lat = grid.centres(rows)
        yield rows, np.stack([index.distance_km(lon, lat, progress.quiet()) for index in indexes])
        progress.report(rows.stop / grid.rows)
