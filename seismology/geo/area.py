"""The extent, pixel size and CRS that a user asks of a map, and the defaults for those left blank."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.checks import check_positive
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from .extent import Extent, as_extent
from .projection import LONLAT, Projection, as_projection, is_same
from .raster import MAX_PIXELS, RasterGrid


@dataclass(frozen=True)
class Area:
    """``extent``, if there is one, is in ``projection``, and so is ``pixel_size``."""

    extent: Extent | None = None
    pixel_size: float | None = None
    projection: Projection = LONLAT

    @classmethod
    def of(cls, extent: Any = None, pixel_size: float | None = None, crs: Any = None) -> Area:
        """From the keywords of a public function. Without a ``crs``, an `Extent` keeps its own."""
        if pixel_size is not None:
            check_positive(pixel_size, "{PIXEL_SIZE}")
        projection = extent.projection if crs is None and isinstance(extent, Extent) else as_projection(crs)
        if extent is None:
            return cls(None, pixel_size, projection)
        given = as_extent(extent, projection)
        if is_same(given.projection, projection):
            given.check_seam()
            return cls(given, pixel_size, given.projection)
        return cls(given.in_projection(projection), pixel_size, projection)

    def given_extent(self) -> Extent:
        """The extent, where there is nothing to draw a blank one around."""
        if self.extent is None:
            raise InputError("{EXTENT} is needed. Give it as west, east, south, north.")
        return self.extent

    def extent_for(self, lon: Array, lat: Array) -> Extent:
        """A blank extent is drawn around the events; a given one must hold some of them."""
        if self.extent is None:
            return Extent.around(lon, lat, self.projection)
        if not self.extent.contains(lon, lat).any():
            raise InputError(
                "No event lies in the extent ({extent}, in {crs}); in degrees, they lie at {events}. "
                "Give the extent as west, east, south, north, and check its CRS.",
                extent=self.extent.described(),
                crs=self.projection.code or "CRS",
                events=Extent.around(lon, lat).described(),
            )
        return self.extent

    def extent_around(self, lon: float, lat: float, km: float) -> Extent:
        """A blank extent is a square that reaches that far from a point."""
        if self.extent is not None:
            return self.extent
        box = Extent.around(np.array([lon]), np.array([lat])).grown(km, step=0.1)
        return Extent.around(np.array([box.west, box.east]), np.array([box.south, box.north]), self.projection)

    def grid(self, extent: Extent, usual_pixels: int, progress: Progress, limit: int = MAX_PIXELS) -> RasterGrid:
        """Pixels of the given size, or else of a round size that gives at most about ``usual_pixels``."""
        size = extent.nice_size(usual_pixels) if self.pixel_size is None else self.pixel_size
        grid = RasterGrid.covering(extent, size, limit)
        progress.info(
            Message(
                "The grid is {columns:,} x {rows:,} pixels of {size:g}, over {extent}.",
                columns=grid.columns,
                rows=grid.rows,
                size=size,
                extent=extent.described(),
            )
        )
        return grid
