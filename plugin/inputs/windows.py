"""The window of a spatial analysis, and its simulations."""

from __future__ import annotations

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.core.errors import InputError
from ...seismology.geo.extent import Extent
from ...seismology.geo.raster import Raster, RasterGrid
from ...seismology.spatial.envelopes import Simulations
from ...seismology.spatial.window import MAX_WINDOW_PIXELS, Window
from ..job import Job
from ..legacy import optional_layer, read_extent, read_grid

PIXELS, MAP_PIXELS = 65_536, 150_000


def read_window(job: Job, catalog: Catalog, raster: Raster | None) -> Window:
    """A raster's pixels with data, cut by WINDOW. With neither, a rectangle around the events."""
    layer = optional_layer(job, "WINDOW")
    polygons = layer.polygons() if layer is not None else None
    if raster is not None:
        return Window.of(raster, polygons, job.progress.quiet()).sharpened(job.progress.quiet())
    if polygons is None:
        box = Extent.around(catalog.lon, catalog.lat)
        job.info(f"No window is given, so it is the rectangle around the events: {box}.")
    else:
        corners = np.concatenate([ring for shape in polygons.items for ring in shape.rings])
        (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
        try:
            box = Extent(west, east, south, north, polygons.projection)
        except InputError:
            raise InputError("The polygons of WINDOW have no area. Choose another layer.") from None
        if polygons.projection.geographic and box.width > 180:
            box = Extent.around(
                *np.concatenate([polygons.trace(r, 100) for s in polygons.items for r in s.rings], axis=1)
            )
    return Window.plain(RasterGrid.fitting(box, PIXELS), polygons, job.progress.quiet())


def read_map_window(job: Job, catalog: Catalog, covariates: Raster | None) -> Window:
    """A whole grid, with covariates read at its pixel centres. Where one has no data it takes its median.

    A blank EXTENT is drawn around the events that the covariates cover.
    """
    if covariates is not None and not job.given("EXTENT"):
        covered = np.isfinite(covariates.sample(catalog.lon, catalog.lat)).all(axis=0)
        if covered.any() and not covered.all():
            job.info(f"EXTENT is blank, so it is drawn around the {covered.sum():,} events that COVARIATES cover.")
            catalog = catalog[covered]
    grid = read_grid(job, read_extent(job, catalog), MAP_PIXELS, MAX_WINDOW_PIXELS)
    if covariates is None:
        return Window.plain(grid)
    values = covariates.sample(*grid.centres())
    for name, band in zip(covariates.names, values):
        if (missing := np.isnan(band)).all():
            raise InputError(f'The covariate "{name}" has no data in the extent. Check both, and their CRS.')
        if missing.any():
            share = max(missing.mean(), 0.01)
            job.warn(f'The covariate "{name}" has no data in {share:.0%} of the extent, and takes its median there.')
            band[missing] = np.median(band[~missing])
    return Window.of(Raster(grid, values, covariates.names))


def read_simulations(job: Job) -> Simulations:
    """None are run unless some output would show them."""
    wanted = any(map(job.given, ("K_TABLE", "REPORT", "SUMMARY")))
    return Simulations(job.integer("SIMULATIONS") * wanted, job.integer("SEED"), job.text("SCHEDULER"))
