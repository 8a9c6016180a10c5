"""Write rasters as GeoTIFF, with their style beside them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer

from ...seismology.core.arrays import Array
from ...seismology.core.errors import InputError
from ...seismology.figures.legends import Classes
from ...seismology.geo.raster import Raster, RasterGrid
from ...seismology.io.geotiff import Strips, write_geotiff
from ..job import Job
from ..projection import crs_of
from ..styles.renderers import style_raster
from .loading import style_on_load

Legend = Callable[[Array], Classes]
"""Chooses classes, given values of the first band."""
PREVIEW_SIDE = 1500


def write_raster(job: Job, name: str, raster: Raster, legend: Legend) -> None:
    """Write an output parameter, unless it was left blank."""
    if job.given(name):
        stream_raster(job, name, raster.grid, raster.names, raster.strips(), legend)


def stream_raster(
    job: Job, name: str, grid: RasterGrid, names: Sequence[str], strips: Strips, legend: Legend, if_blank: str = ""
) -> Raster:
    """Write an output parameter strip by strip, and return a preview."""
    destination = (
        job.algorithm.parameterAsOutputLayer(job.parameters, name, job.context) if job.given(name) else if_blank
    )
    job.results[name] = destination
    path = Path(destination).absolute()
    if path.suffix.lower() not in (".tif", ".tiff"):
        raise InputError(f'{name} is "{path.name}", but rasters are written as GeoTIFF. End its name in .tif.')
    preview = save_raster(job.staging.path_for(path), grid, names, strips, legend)
    classes = legend(preview.values[0])
    style_on_load(job, destination, lambda layer: style_raster(layer, classes))
    return preview


def save_raster(path: Path, grid: RasterGrid, names: Sequence[str], strips: Strips, legend: Legend) -> Raster:
    """Write a file, and return every so many pixels of it: enough for a legend and a picture."""
    step = max(-(-max(grid.shape) // PREVIEW_SIDE), int(np.sqrt(grid.rows * grid.columns * len(names) / 4e6)) + 1)
    kept = []

    def watched() -> Iterator[tuple[slice, Array]]:
        for rows, values in strips:
            kept.append(values[:, -rows.start % step :: step, ::step].astype(np.float32))
            yield rows, values

    wkt = crs_of(grid.projection).toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL)
    write_geotiff(path, grid, wkt, names, watched())
    preview = Raster(grid.thinned(step), np.concatenate(kept, axis=1), tuple(names))
    layer = QgsRasterLayer(str(path), "", "gdal")
    style_raster(layer, legend(preview.values[0]))
    layer.saveNamedStyle(str(path.with_suffix(".qml")))
    return preview
