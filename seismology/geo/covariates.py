"""Rasters of the distance to geological features."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .distance import DistanceIndex
from .raster import Raster, RasterGrid
from .shapes import Shapes


def distance_strips(
    layers: Mapping[str, Shapes], grid: RasterGrid, progress: Progress = SILENT
) -> Iterator[tuple[slice, Array]]:
    """Runs of rows, with a band of kilometres for each layer."""
    indexes = [DistanceIndex(shapes, progress) for shapes in layers.values()]
    for rows in grid.strips():
        lon, lat = grid.centres(rows)
        yield rows, np.stack([index.distance_km(lon, lat, progress.quiet()) for index in indexes])
        progress.report(rows.stop / grid.rows)


def distance_raster(layers: Mapping[str, Shapes], grid: RasterGrid, progress: Progress = SILENT) -> Raster:
    """The distance in km from each pixel's centre to the nearest feature of each layer."""
    strips = [values for _, values in distance_strips(layers, grid, progress)]
    return Raster(grid, np.concatenate(strips, axis=1), tuple(layers))
