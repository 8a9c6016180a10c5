"""Where events could have been observed, and the covariates there."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.raster import Raster, RasterGrid
from ..geo.shapes import Shapes
from ..geo.zones import coverage, in_any_zone

MAX_WINDOW_PIXELS = 4_000_000
RATE_AREA_KM2 = 10_000
"""Rate maps are in events a year in this area."""
LEAST_SPILL, SHARP_PIXELS = 0.004, 400_000


@dataclass(frozen=True)
class Window:
    """The pixels where all covariates are known, cut by polygons. ``area_km2`` is each pixel's area inside.

    A window that was `sharpened` remembers its ``first_grid``.
    """

    covariates: Raster
    area_km2: Array
    polygons: Shapes | None = None
    first_grid: RasterGrid | None = None

    @classmethod
    def of(cls, covariates: Raster, polygons: Shapes | None = None, progress: Progress = SILENT) -> Window:
        grid = covariates.grid
        area = np.nan_to_num(grid.areas_km2()) * np.isfinite(covariates.values).all(axis=0)
        if polygons is not None:
            area = area * coverage(polygons, grid, progress)
        if not area.any():
            raise InputError("The window is empty. Check that the covariates and the window polygons overlap.")
        return cls(covariates, area, polygons)

    @classmethod
    def plain(cls, grid: RasterGrid, polygons: Shapes | None = None, progress: Progress = SILENT) -> Window:
        """A window without covariates."""
        return cls.of(Raster(grid, np.empty((0, *grid.shape)), ()), polygons, progress)

    @property
    def grid(self) -> RasterGrid:
        return self.covariates.grid

    @property
    def inside(self) -> Array:
        return self.area_km2 > 0

    @property
    def coverage(self) -> Array:
        """The share of each pixel that is inside."""
        return self.area_km2 / np.maximum(np.nan_to_num(self.grid.areas_km2()), 1e-30)

    def sharpened(self, progress: Progress = SILENT) -> Window:
        """With pixels split until they follow the polygons closely, or number `SHARP_PIXELS`.

        Pair counts and simulations spread a pixel's share over all of it. What so spills over the polygons' edges makes
        the events look clustered.
        """
        share, grid = self.coverage, self.grid
        rows, columns = (np.flatnonzero(self.inside.any(axis=axis)) for axis in (1, 0))
        values = self.covariates.values[:, rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        (height, width), spill = values.shape[1:], (share * (1 - share)).sum() / share.sum()
        parts = int(min(np.ceil(spill / LEAST_SPILL), np.sqrt(SHARP_PIXELS / height / width)))
        if parts < 2:
            return self
        west, north = grid.west + columns[0] * grid.pixel_width, grid.north - rows[0] * grid.pixel_height
        sizes = grid.pixel_width / parts, grid.pixel_height / parts, height * parts, width * parts
        finer = RasterGrid(west, north, *sizes, grid.projection)
        split = Raster(finer, values.repeat(parts, axis=1).repeat(parts, axis=2), self.covariates.names)
        return replace(Window.of(split, self.polygons, progress), first_grid=grid)

    def raster(self, values: Array, names: tuple[str, ...]) -> Raster:
        """Bands of values by pixel, averaged onto the grid that the window was first given."""
        if (grid := self.first_grid) is None:
            return Raster(self.grid, values, names)
        pixel, area = grid.pixel_of(*self.grid.centres())[self.inside], self.area_km2[self.inside]
        total, *sums = (
            np.bincount(pixel, area * band, grid.rows * grid.columns) for band in (1, *values[:, self.inside])
        )
        return Raster(grid, (np.array(sums) / np.where(total > 0, total, np.nan)).reshape(-1, *grid.shape), names)

    def without(self, covariate: int) -> Window:
        """The same pixels, with one covariate fewer."""
        raster = self.covariates
        names = raster.names[:covariate] + raster.names[covariate + 1 :]
        return replace(self, covariates=Raster(raster.grid, np.delete(raster.values, covariate, axis=0), names))

    def select(self, catalog: Catalog, progress: Progress = SILENT) -> tuple[Catalog, Array]:
        """The events in the window and their flat pixel indices. Says how many were lost, and why."""
        pixel = self.grid.pixel_of(catalog.lon, catalog.lat)
        outside = pixel < 0
        if self.polygons is not None:
            outside |= ~in_any_zone(self.polygons, catalog.lon, catalog.lat)
        masked = ~outside & ~self.inside.ravel()[pixel]
        if (outside | masked).all():
            raise InputError(
                f"None of the {len(catalog):,} events lies in the window ({self.grid.extent}). Choose an extent "
                "or covariates that cover the events, and check each layer's CRS."
            )
        if outside.any():
            progress.info(f"{outside.sum():,} events lie outside the window and are left out.")
        if masked.any():
            progress.warn(f"{masked.sum():,} events lie on pixels with no data and are left out.")
        keep = ~(outside | masked)
        return catalog[keep], pixel[keep]
