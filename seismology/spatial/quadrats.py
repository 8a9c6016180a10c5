"""The chi-squared test of counts in rectangles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..geo.cells import Cells, rectangles
from ..geo.extent import Extent
from ..geo.raster import RasterGrid
from .window import Window


@dataclass(frozen=True)
class Quadrats:
    """Those that meet the window; ``index`` counts by rows from the north-west."""

    cells: Cells
    index: Array
    counts: Array
    expected: Array

    @property
    def residuals(self) -> Array:
        """Pearson's."""
        return (self.counts - self.expected) / np.sqrt(np.maximum(self.expected, 1e-300))

    @property
    def chi2(self) -> float:
        return float((self.residuals**2).sum())

    @property
    def p_value(self) -> float:
        return float(chdtrc(len(self.counts) - 1, self.chi2))


def count_quadrats(events: Catalog, window: Window, across: int, down: int, intensity: Array | float = 1.0) -> Quadrats:
    """Divide the window's bounding box. Counts are expected to follow the area, times any ``intensity``."""
    grid = window.grid
    rows, columns = (np.flatnonzero(window.inside.any(axis=axis))[[0, -1]] + [0, 1] for axis in (1, 0))
    (west, east), (north, south) = grid.west + columns * grid.pixel_width, grid.north - rows * grid.pixel_height
    sizes = (east - west) / across, (north - south) / down
    coarse = RasterGrid(west, north, *sizes, down, across, grid.projection)
    counts = np.bincount(coarse.pixel_of(events.lon, events.lat) + 1, minlength=across * down + 1)[1:]
    by_row, by_column = _overlaps(rows, down, grid.rows), _overlaps(columns, across, grid.columns)
    area, mass = (
        (by_row @ values @ by_column.T).ravel()
        for values in (window.area_km2, np.nan_to_num(window.area_km2 * intensity))
    )
    used = np.flatnonzero((area > 0.05 * area.max()) | ((counts > 0) & (area > 0)))  # empty slivers are left out
    cells = rectangles(Extent(west, east, coarse.extent.south, coarse.extent.north, grid.projection), *sizes)
    return Quadrats(
        Cells(cells.rings[used], grid.projection), used, counts[used], mass[used] / mass[used].sum() * len(events)
    )


def _overlaps(ends: Array, parts: int, pixels: int) -> Array:
    """The share of each row or column of pixels that lies in each part."""
    return np.diff(np.clip(np.linspace(ends[0], ends[1], parts + 1)[:, None] - np.arange(pixels), 0, 1), axis=0)
