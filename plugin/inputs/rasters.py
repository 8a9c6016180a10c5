"""Raster layers as arrays."""

from __future__ import annotations

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterLayer

from ...seismology.core.errors import InputError
from ...seismology.geo.raster import Raster, RasterGrid
from ...seismology.spatial.window import MAX_WINDOW_PIXELS
from ..job import Job
from ..projection import crs_of, projection_of

MAX_BANDS = 20


def read_raster(job: Job, name: str, limit: int = MAX_WINDOW_PIXELS) -> Raster | None:
    return open_raster(job, name, limit) if job.given(name) else None


def open_raster(job: Job, name: str, limit: int = MAX_WINDOW_PIXELS) -> Raster:
    """The first band of a raster parameter."""
    return _read(job, name, job.algorithm.parameterAsRasterLayer(job.parameters, name, job.context), limit, 1)


def read_covariates(job: Job) -> Raster | None:
    """Every band of COVARIATES, on the grid of the first."""
    if not job.given("COVARIATES"):
        return None
    layers = job.algorithm.parameterAsLayerList(job.parameters, "COVARIATES", job.context) or [None]
    first, *others = (_read(job, "COVARIATES", layer, MAX_WINDOW_PIXELS, None) for layer in layers)
    values, names = [first.values], list(first.names)
    for other in others:
        if _place(other.grid) == _place(first.grid):
            values.append(other.values)
        else:
            job.info(f"{', '.join(other.names)}: read at the pixel centres of the first covariate.")
            values.append(other.sample(*first.grid.centres()))
        names += other.names
    if len(names) > MAX_BANDS:
        raise InputError(f"COVARIATES has {len(names)} bands. The limit is {MAX_BANDS}.")
    taken = ["intercept"]
    for name in names:
        taken.append(next(new for n in range(1, 99) if (new := name if n == 1 else f"{name}_{n}") not in taken))
    return Raster(first.grid, np.concatenate(values), tuple(taken[1:]))


def _place(grid: RasterGrid) -> tuple[object, ...]:
    return grid.west, grid.north, grid.pixel_width, grid.pixel_height, grid.shape, crs_of(grid.projection)


def _read(job: Job, name: str, layer: QgsRasterLayer | None, limit: int, bands: int | None) -> Raster:
    if not isinstance(layer, QgsRasterLayer) or layer.providerType() != "gdal":
        raise InputError(f"{name} must be a raster file. Check the path, or save the layer as a GeoTIFF.")
    with job.blaming(f'Raster "{layer.name()}" ({name})'):
        count = bands or layer.bandCount()
        if layer.width() * layer.height() > limit or count > MAX_BANDS:
            raise InputError(f"It is over the limit of {limit:,} pixels and {MAX_BANDS} bands. Clip or coarsen it.")
        projection = projection_of(layer.crs(), job.context.transformContext())
        file = gdal.Open(layer.source())
        west, width, skew_x, north, skew_y, height = file.GetGeoTransform()
        if skew_x or skew_y or width <= 0 or height >= 0:
            raise InputError("Its rows do not run from north to south. Put it through Warp (reproject) first.")
        values, names = np.empty((count, file.RasterYSize, file.RasterXSize), np.float32), []
        for index, band in enumerate(map(file.GetRasterBand, range(1, count + 1))):
            job.progress.check()
            stored = band.ReadAsArray()
            if stored is None:
                raise InputError("It is damaged. Make it again.")
            known = (band.GetMaskBand().ReadAsArray() > 0) & np.isfinite(stored)
            for span in layer.dataProvider().userNoDataValues(index + 1):
                known &= (stored < span.min()) | (stored > span.max())
            values[index] = np.where(known, stored, np.nan) * (band.GetScale() or 1) + (band.GetOffset() or 0)
            stem = layer.name() if layer.bandCount() == 1 else f"{layer.name()}_{index + 1}"
            names.append(band.GetDescription() or stem)
        grid = RasterGrid(west, north, width, -height, file.RasterYSize, file.RasterXSize, projection)
        grid.extent  # noqa: B018  (checks that the coordinates fit the CRS)
    return Raster(grid, values, tuple(names))
