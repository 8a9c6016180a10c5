"""Write a map as a GeoTIFF, with its style beside it."""

from __future__ import annotations

from pathlib import Path

from ...seismology.core.messages import parameter
from ...seismology.figures.raster_map import RasterMap, StreamedMap
from ...seismology.io.rasters import check_suffix, save_map
from ..job import Job
from ..styles.renderers import style_raster
from .loading import style_on_load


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
    classes = preview.classes(preview.styled_band)
    style_on_load(job, destination, lambda layer: style_raster(layer, classes, preview.styled_band))
    return preview
