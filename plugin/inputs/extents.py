"""The extent, CRS and pixel size of a run, and its points."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem

from ...seismology.core.errors import InputError, blaming
from ...seismology.core.messages import parameter
from ...seismology.geo.extent import Extent, as_extent
from ...seismology.geo.projection import LONLAT, Projection
from ..job import Job
from ..projection import crs_of, projection_of, wgs84

_NUMBER = r"\s*([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*"
_EXTENT = re.compile(rf"{_NUMBER},{_NUMBER},{_NUMBER},{_NUMBER}(?:\[(.*)\])?\s*")


def area(job: Job) -> dict[str, Any]:
    """The keywords ``extent`` and ``crs``, and ``pixel_size`` if the algorithm has one."""
    target = _target(job)
    keywords = {"extent": _extent(job, target) if job.given("EXTENT") else None, "crs": target}
    if job.algorithm.parameterDefinition("PIXEL_SIZE") is not None:
        return {**keywords, "pixel_size": job.optional("PIXEL_SIZE")}
    return keywords


def point(job: Job, name: str) -> tuple[float, float]:
    """Longitude and latitude. Text that names no CRS is in degrees, whatever the project's CRS."""
    place = job.algorithm.parameterAsPoint(job.parameters, name, job.context, wgs84())
    if not (abs(place.y()) <= 90 and abs(place.x()) <= 360):
        raise InputError(
            "{name} is not a longitude and a latitude. Give them in that order, or add the CRS.", name=parameter(name)
        )
    return place.x(), place.y()


def _target(job: Job) -> Projection:
    if not job.given("CRS"):
        return LONLAT
    with blaming(parameter("CRS")):
        crs = job.algorithm.parameterAsCrs(job.parameters, "CRS", job.context)
        return projection_of(crs, job.context.transformContext())


def _extent(job: Job, target: Projection) -> Extent:
    """Text is read here, because QGIS would swap a west of 170 and an east of -170 and so go round the world."""
    raw = job.raw("EXTENT")
    if isinstance(raw, str) and (match := _EXTENT.fullmatch(raw)):
        west, east, south, north = map(float, match.groups()[:4])
        crs = QgsCoordinateReferenceSystem(match[5]) if match[5] else crs_of(target)
    else:
        box = job.algorithm.parameterAsExtent(job.parameters, "EXTENT", job.context)
        west, east, south, north = box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()
        crs = job.algorithm.parameterAsExtentCrs(job.parameters, "EXTENT", job.context)
        crs = crs if crs.isValid() else crs_of(target)
    with blaming(parameter("EXTENT")):
        projection = projection_of(crs, job.context.transformContext())
    return as_extent((west, east, min(south, north), max(south, north)), projection)
