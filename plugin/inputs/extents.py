"""The extent, CRS and pixel size of a run."""

from __future__ import annotations

import re

from qgis.core import QgsCoordinateReferenceSystem

from ...seismology.catalog.events import Catalog
from ...seismology.errors import InputError
from ...seismology.geo.extent import Extent
from ...seismology.geo.projection import LONLAT, Projection
from ...seismology.geo.raster import MAX_PIXELS, RasterGrid
from ..job import Job
from ..projection import crs_of, projection_of


def read_extent(job: Job, events: Catalog | None = None) -> Extent:
    """EXTENT in the run's CRS. A blank one is drawn around the events; a given one must hold some of them."""
    target: Projection = LONLAT
    if job.given("CRS"):
        with job.blaming("CRS"):
            crs = job.algorithm.parameterAsCrs(job.parameters, "CRS", job.context)
            target = projection_of(crs, job.context.transformContext())
    if not job.given("EXTENT"):
        if events is None:
            raise InputError("EXTENT is needed. Give it as west, east, south, north.")
        return Extent.around(events.lon, events.lat, target)
    extent = _as_given(job, target)
    if crs_of(extent.projection) != crs_of(target):
        extent = extent.in_projection(target)
    if events is not None and not extent.contains(events.lon, events.lat).any():
        raise InputError(
            f"No event lies in the extent ({extent}); they lie at {Extent.around(events.lon, events.lat)}. "
            "Give the extent as west, east, south, north, and check its CRS."
        )
    return extent


def _as_given(job: Job, target: Projection) -> Extent:
    """Text is read here, because QGIS would swap a west of 170 and an east of -170 and so go round the world."""
    raw = job.raw("EXTENT")
    number = r"\s*([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*"
    match = re.fullmatch(rf"{number},{number},{number},{number}(?:\[(.*)\])?\s*", raw) if isinstance(raw, str) else None
    if match:
        west, east, south, north = map(float, match.groups()[:4])
        crs = QgsCoordinateReferenceSystem(match[5]) if match[5] else crs_of(target)
    else:
        box = job.algorithm.parameterAsExtent(job.parameters, "EXTENT", job.context)
        west, east, south, north = box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()
        crs = job.algorithm.parameterAsExtentCrs(job.parameters, "EXTENT", job.context)
        crs = crs if crs.isValid() else crs_of(target)
    with job.blaming("EXTENT"):
        projection = projection_of(crs, job.context.transformContext())
    if projection.geographic and east < 0 < west:
        east += 360
    return Extent(west, east, min(south, north), max(south, north), projection)


def read_grid(job: Job, extent: Extent, usual: int, limit: int = MAX_PIXELS) -> RasterGrid:
    """Pixels of PIXEL_SIZE, or of a round size that gives at most about ``usual`` of them."""
    size = job.optional("PIXEL_SIZE")
    grid = RasterGrid.covering(extent, extent.nice_size(usual) if size is None else size, limit)
    job.info(f"The grid is {grid.columns:,} x {grid.rows:,} pixels of {grid.pixel_width:g}, over {extent}.")
    return grid
