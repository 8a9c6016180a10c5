"""Coordinate systems of QGIS, behind the `Projection` that the science expects.

Transforms go through QGIS and not pyproj, so that they use the datum shifts that the user chose for the project.
"""

from __future__ import annotations

import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
)

from ..seismology.core.arrays import Array
from ..seismology.core.errors import InputError
from ..seismology.geo.projection import LONLAT, LONLAT_CODES, Projection


def wgs84() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem("EPSG:4326")


class CrsProjection:
    def __init__(self, crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext) -> None:
        self.crs = crs
        self.geographic = bool(crs.isGeographic())
        self.code = "" if crs.authid().startswith("USER:") else str(crs.authid())
        self.wkt = str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))
        self.wkt1 = str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT1_GDAL))
        self._to = QgsCoordinateTransform(crs, wgs84(), context)
        self._from = QgsCoordinateTransform(wgs84(), crs, context)
        if not self._to.isValid():
            raise InputError('The CRS "{name}" has no place on the Earth. Choose another.', name=crs.description())

    def to_lonlat(self, x: Array, y: Array) -> tuple[Array, Array]:
        return _convert(self._to, x, y)

    def from_lonlat(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return _convert(self._from, lon, lat)


def projection_of(crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext) -> Projection:
    if not crs.isValid():
        raise InputError("It has no CRS. Set the one that its coordinates are in, such as with Assign projection.")
    return LONLAT if crs.authid() in LONLAT_CODES else CrsProjection(_alive(crs), context)


def _alive(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """The same system, made anew if need be.

    QGIS 3.22 empties a CRS when the thread that first made it ends, as an idle one of Qt's pool does. Its caches go on
    handing that out as valid, and on any new thread it has no WKT, and its transforms leave points where they are.
    """
    uncached_form = QgsCoordinateReferenceSystem.WktVariant.WKT2_2015
    ends = crs, wgs84()
    with ThreadPoolExecutor(1) as new_thread:
        if new_thread.submit(lambda: all(end.toWkt(uncached_form) for end in ends)).result():
            return crs
    definition = crs.authid() or crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
    QgsCoordinateReferenceSystem.invalidateCache()
    QgsCoordinateTransform.invalidateCache()
    renewed = (
        QgsCoordinateReferenceSystem(definition) if crs.authid() else QgsCoordinateReferenceSystem.fromWkt(definition)
    )
    if not renewed.isValid():
        raise InputError("It has no CRS. Set the one that its coordinates are in, such as with Assign projection.")
    return renewed


def crs_of(projection: Projection) -> QgsCoordinateReferenceSystem:
    return projection.crs if isinstance(projection, CrsProjection) else wgs84()


def _convert(transform: QgsCoordinateTransform, x: Array, y: Array) -> tuple[Array, Array]:
    points = np.stack(np.broadcast_arrays(x, y), axis=-1).astype("<f8")
    known = np.isfinite(points).all(axis=-1)
    points[known] = _as_one_line(QgsCoordinateTransform(transform), points[known])
    points[~np.isfinite(points).all(axis=-1)] = np.nan
    return points[..., 0], points[..., 1]


def _as_one_line(transform: QgsCoordinateTransform, points: Array) -> Array:
    """QGIS transforms a line in one call. One bad point fails it all, so halve the line to find those."""
    if len(points) == 0:
        return points
    line = QgsGeometry()
    line.fromWkb(struct.pack("<BII", 1, 2, len(points)) + points.tobytes())
    try:
        line.transform(transform)  # noqa: QGS201  (it raises if it fails)
    except QgsCsException:
        if len(points) == 1:
            return points * np.nan
        return np.concatenate([_as_one_line(transform, half) for half in np.array_split(points, 2)])
    return np.frombuffer(bytes(line.asWkb()), "<f8", offset=9).reshape(-1, 2)
