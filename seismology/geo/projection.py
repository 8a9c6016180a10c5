"""The little that the science needs to know about a coordinate system."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError

LONLAT_CODES = ("EPSG:4326", "OGC:CRS84", "EPSG:4979")


class Projection(Protocol):
    """Converts arrays of any shape to and from WGS 84. Points that cannot be converted become NaN.

    The library's own uses pyproj. The plugin brings one that uses QGIS, so that a project's datum shifts apply.
    """

    @property
    def geographic(self) -> bool:
        """Whether x is a longitude in degrees, so that it repeats every 360."""

    @property
    def code(self) -> str:
        """Such as "EPSG:32747", or blank if the system has none."""

    @property
    def wkt(self) -> str:
        """The whole definition."""

    @property
    def wkt1(self) -> str:
        """The definition in the older form that a GeoPackage stores, or blank if it has none."""

    def to_lonlat(self, x: Array, y: Array) -> tuple[Array, Array]: ...

    def from_lonlat(self, lon: Array, lat: Array) -> tuple[Array, Array]: ...


class LonLat:
    """WGS 84 itself."""

    geographic = True
    code = "EPSG:4326"
    wkt = wkt1 = (
        'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563,AUTHORITY["EPSG","7030"]],'
        'AUTHORITY["EPSG","6326"]],PRIMEM["Greenwich",0,AUTHORITY["EPSG","8901"]],'
        'UNIT["degree",0.0174532925199433,AUTHORITY["EPSG","9122"]],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],'
        'AUTHORITY["EPSG","4326"]]'
    )

    def __repr__(self) -> str:
        return self.code

    def __reduce__(self) -> str:
        return "LONLAT"

    def to_lonlat(self, x: Array, y: Array) -> tuple[Array, Array]:
        return x, y

    def from_lonlat(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return lon, lat


LONLAT = LonLat()


class PyprojProjection:
    """Any other system. Its transformers are safe to share between threads from pyproj 3.1."""

    def __init__(self, crs: Any, code: str) -> None:
        from pyproj import Transformer

        self.crs = crs
        self.code = code
        self.geographic = bool(crs.is_geographic)
        self.wkt = str(crs.to_wkt())
        self._to = Transformer.from_crs(crs, LONLAT.code, always_xy=True)
        self._from = Transformer.from_crs(LONLAT.code, crs, always_xy=True)

    def __repr__(self) -> str:
        return self.code or str(self.crs.name)

    @property
    def wkt1(self) -> str:
        try:
            return str(self.crs.to_wkt("WKT1_GDAL") or "")
        except RuntimeError:
            return ""

    def to_lonlat(self, x: Array, y: Array) -> tuple[Array, Array]:
        return _transformed(self._to, x, y)

    def from_lonlat(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return _transformed(self._from, lon, lat)


def as_projection(crs: Any) -> Projection:
    """From anything that pyproj takes, such as "EPSG:32747" or a frame's ``crs``. None is longitude and latitude."""
    if crs is None or hasattr(crs, "to_lonlat"):
        return crs or LONLAT
    from pyproj import CRS

    try:
        system = CRS.from_user_input(crs)
        code = ":".join(system.to_authority(min_confidence=100) or ())
        return LONLAT if code in LONLAT_CODES else PyprojProjection(system, code)
    except RuntimeError:  # all of pyproj's errors
        raise InputError('The CRS "{name}" has no place on the Earth. Choose another.', name=str(crs)[:60]) from None


def is_same(first: Projection, second: Projection) -> bool:
    """Whether two objects stand for one coordinate system."""
    return first is second or (first.code or first.wkt) == (second.code or second.wkt)


def _transformed(transformer: Any, x: Array, y: Array) -> tuple[Array, Array]:
    x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    if x.size == 0:  # pyproj 3.0 fails on these
        return x, y
    points = np.array(transformer.transform(x.ravel(), y.ravel()))
    points[:, ~np.isfinite(points).all(axis=0)] = np.nan
    return points[0].reshape(x.shape), points[1].reshape(x.shape)
