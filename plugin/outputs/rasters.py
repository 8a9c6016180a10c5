"""Write a map as a GeoTIFF, with its style beside it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsRasterLayer

from ...seismology.core.messages import parameter
from ...seismology.figures.raster_map import RasterMap, StreamedMap
from ...seismology.io.rasters import check_suffix, save_map
from ..job import Job
from ..styles.renderers import style_raster
from .bands import show_bands
from .loading import style_on_load

MOST_BAND_LAYERS = 24


def raster(job: Job, name: str, result: RasterMap | StreamedMap, if_blank: str = "") -> RasterMap | None:
    """Write an output parameter, unless it was left blank, and return a preview for pictures."""
    if not (job.given(name) or if_blank):
        return None
    destination = if_blank
    if job.given(name):
        destination = job.algorithm.parameterAsOutputLayer(job.parameters, name, job.context)
    job.results[name] = destination
    check_suffix(Path(destination), parameter(name).template)
    preview = save_map(result, job.staging.path_for(Path(destination)))
    style_on_load(job, destination, _dresser(preview, is_hazard=result.record is not None))
    return preview


def _dresser(preview: RasterMap, is_hazard: bool) -> Callable[[QgsRasterLayer], None]:
    """The bands of a hazard map are maps in their own right, and each gets a layer."""
    shown = preview.styled_band
    bands = range(min(len(preview.names), MOST_BAND_LAYERS)) if is_hazard else [shown]
    classes = {band: preview.classes(band) for band in bands}
    names = preview.names

    def dress(layer: QgsRasterLayer) -> None:
        style_raster(layer, classes[shown], shown)
        show_bands(layer, {band: (names[band], classes[band]) for band in bands if band != shown}, names[shown])

    return dress
