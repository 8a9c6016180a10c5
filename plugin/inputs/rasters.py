"""Raster parameters, as the library's rasters."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsRasterLayer

from ...seismology.core.errors import InputError, blaming
from ...seismology.core.messages import Message, parameter
from ...seismology.geo.raster import Raster
from ...seismology.io.rasters import load_raster
from ..job import Job
from ..projection import projection_of

MAX_VS30_PIXELS = 25_000_000


def raster(job: Job, name: str, limit: int) -> Raster | None:
    """The first band, of at most ``limit`` pixels; None if the parameter is blank."""
    if not job.given(name):
        return None
    return _read(job, name, job.algorithm.parameterAsRasterLayer(job.parameters, name, job.context), limit, bands=1)


def every_band(job: Job, name: str, limit: int) -> Raster | None:
    """`raster`, with all its bands."""
    if not job.given(name):
        return None
    return _read(job, name, job.algorithm.parameterAsRasterLayer(job.parameters, name, job.context), limit, bands=None)


def vs30(job: Job) -> Raster | float:
    """VS30_RASTER, or else VS30."""
    return raster(job, "VS30_RASTER", MAX_VS30_PIXELS) or job.number("VS30")


def rasters(job: Job, name: str, limit: int) -> list[Raster]:
    """Every band of each layer of a list."""
    if not job.given(name):
        return []
    layers = job.algorithm.parameterAsLayerList(job.parameters, name, job.context) or [None]
    return [_read(job, name, layer, limit, bands=None) for layer in layers]


def _read(job: Job, name: str, layer: QgsRasterLayer | None, limit: int, bands: int | None) -> Raster:
    """With the CRS and the no-data values that the user gave the layer."""
    if not isinstance(layer, QgsRasterLayer) or layer.providerType() != "gdal":
        raise InputError(
            "{name} must be a raster file. Check the path, or save the layer as a GeoTIFF.", name=parameter(name)
        )
    with blaming(Message('Raster "{name}" ({parameter})', name=layer.name(), parameter=parameter(name))):
        projection = projection_of(layer.crs(), job.context.transformContext())
        found = load_raster(layer.source(), layer.name(), limit, bands, projection)
    provider = layer.dataProvider()
    for number, values in enumerate(found.values, 1):
        for span in provider.userNoDataValues(number):
            stored = np.array([span.min(), span.max()])
            low, high = np.sort(stored * provider.bandScale(number) + provider.bandOffset(number)).astype(np.float32)
            values[(values >= low) & (values <= high)] = np.nan
    return found
