"""The chi-squared test of counts in rectangles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.brief import Brief
from ..geo.cells import Cells, rectangles
from ..geo.extent import Extent
from ..geo.raster import RasterGrid
from .window import Window

SLIVER = 0.05
"""An empty quadrat with under this share of the largest one's area is left out."""


@dataclass(frozen=True, repr=False)
class Quadrats(Brief):
    """Those that meet the window; ``index`` counts by rows from the north-west."""

    cells: Cells
    index: Array
    counts: Array
    expected: Array

    def _headline(self) -> dict[str, object]:
        return {"chi2": self.chi2, "degrees_of_freedom": self.degrees_of_freedom, "p_value": self.p_value}

    @property
    def residuals(self) -> Array:
        """Pearson's."""
        return (self.counts - self.expected) / np.sqrt(np.maximum(self.expected, 1e-300))

    @property
    def chi2(self) -> float:
        return float((self.residuals**2).sum())

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.counts) - 1

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.degrees_of_freedom, self.chi2))


def count_quadrats(events: Catalog, window: Window, across: int, down: int, intensity: Array | float = 1.0) -> Quadrats:
    """Divide the window's bounding box. Counts are expected to follow the area, times any ``intensity``."""
    grid = window.grid
    rows, columns = window.bounding_pixels
    west = grid.west + columns.start * grid.pixel_width
    east = grid.west + columns.stop * grid.pixel_width
    north = grid.north - rows.start * grid.pixel_height
    south = grid.north - rows.stop * grid.pixel_height
    width = (east - west) / across
    height = (north - south) / down
    quadrats = RasterGrid(west, north, width, height, down, across, grid.projection)
    quadrat = quadrats.pixel_of(events.lon, events.lat)
    counts = np.bincount(quadrat[quadrat >= 0], minlength=across * down)

    def by_quadrat(by_pixel: Array) -> Array:
        return (_shares(rows, down, grid.rows) @ by_pixel @ _shares(columns, across, grid.columns).T).ravel()

    area = by_quadrat(window.area_km2)
    used = np.flatnonzero((area > SLIVER * area.max()) | ((counts > 0) & (area > 0)))
    mass = by_quadrat(np.nan_to_num(window.area_km2 * intensity))[used]
    box = Extent(west, east, quadrats.extent.south, quadrats.extent.north, grid.projection)
    cells = Cells(rectangles(box, width, height).rings[used], grid.projection)
    return Quadrats(cells, used, counts[used], expected=mass / mass.sum() * len(events))


def _shares(span: slice, parts: int, pixels: int) -> Array:
    """The share of each row or column of pixels that lies in each equal part of a span."""
    edges = np.linspace(span.start, span.stop, parts + 1)
    return np.diff(np.clip(edges[:, None] - np.arange(pixels), 0, 1), axis=0)
