"""The extent, CRS and pixel size of a run."""

from __future__ import annotations

import re

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem

from ...seismology.catalog.events import Catalog
from ...seismology.core.errors import InputError
from ...seismology.geo.extent import Extent
from ...seismology.geo.projection import LONLAT, Projection
from ...seismology.geo.raster import MAX_PIXELS, RasterGrid
from ..job import Job
from ..projection import crs_of, projection_of, wgs84


def read_extent(job: Job, events: Catalog | None = None) -> Extent:
    """EXTENT in the run's CRS. A blank one is drawn around the events; a given one must hold some of them."""
    target = _target(job)
    if not job.given("EXTENT"):
        if events is None:
            raise InputError("EXTENT is needed. Give it as west, east, south, north.")
        return Extent.around(events.lon, events.lat, target)
    extent = _as_given(job, target)
    if crs_of(extent.projection) != crs_of(target):
        extent = extent.in_projection(target)
    else:
        extent.check_seam()
    if events is not None and not extent.contains(events.lon, events.lat).any():
        raise InputError(
            f"No event lies in the extent ({extent}, in {crs_of(target).authid() or 'CRS'}); in degrees, they lie at "
            f"{Extent.around(events.lon, events.lat)}. "
            "Give the extent as west, east, south, north, and check its CRS."
        )
    return extent


def read_extent_around(job: Job, lon: float, lat: float, km: float) -> Extent:
    """EXTENT, or if it is blank a square that reaches that far from a point."""
    if job.given("EXTENT"):
        return read_extent(job)
    box = Extent.around(np.array([lon]), np.array([lat])).grown(km, 0.1)
    return Extent.around(np.array([box.west, box.east]), np.array([box.south, box.north]), _target(job))


def read_point(job: Job, name: str) -> tuple[float, float]:
    """Longitude and latitude. Text that names no CRS is in degrees, whatever the project's CRS."""
    point = job.algorithm.parameterAsPoint(job.parameters, name, job.context, wgs84())
    if not (abs(point.y()) <= 90 and abs(point.x()) <= 360):
        raise InputError(f"{name} is not a longitude and a latitude. Give them in that order, or add the CRS.")
    return point.x(), point.y()


def _target(job: Job) -> Projection:
    if not job.given("CRS"):
        return LONLAT
    with job.blaming("CRS"):
        crs = job.algorithm.parameterAsCrs(job.parameters, "CRS", job.context)
        return projection_of(crs, job.context.transformContext())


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
