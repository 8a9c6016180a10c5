"""The geometry column of a table.

Shapely 1 takes seconds to make a hundred thousand points, and as long to write them. So the column is kept in the form
in which it came, as WKB or as a GeoSeries, and the other form is made only when something asks for it.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from .projection import LONLAT, Projection, as_projection

if TYPE_CHECKING:
    from geopandas import GeoSeries

_POINT = np.dtype([("head", "V5"), ("x", "<f8"), ("y", "<f8")])
_POINT_HEAD = struct.pack("<BI", 1, 1)
_MULTI_CODES = {"Point": 4, "LineString": 5, "Polygon": 6}
_Z_FLAG = 0x80000000
_POINT_HEADS = {struct.pack("<BI", 1, code) for code in (1, 1001, 2001, 3001, 1 | _Z_FLAG)}
_NO_POINT = _POINT_HEAD + struct.pack("<dd", np.nan, np.nan)


class Geometry:
    """One geometry a row, or None. ``kind`` is named as in WKT, such as "Point" or "MultiPolygonZ"."""

    def __init__(self, kind: str, projection: Projection, **forms: Any) -> None:
        """``forms`` gives ``wkb`` or ``series`` or both, and ``bounds`` if they are known already."""
        self.kind = kind
        self.projection = projection
        vars(self).update(forms)

    @classmethod
    def of_series(cls, series: GeoSeries) -> Geometry:
        """From a frame's geometry, in its own CRS."""
        if series.crs is None:
            raise InputError("It has no CRS. Set the one that its coordinates are in.")
        kinds = set(series[~series.is_empty].geom_type.dropna())
        is_mixed = len({kind.removeprefix("Multi") for kind in kinds}) != 1
        kind = "Geometry" if is_mixed else max(kinds, key=len)
        return cls(kind + ("Z" if series.has_z.any() else ""), as_projection(series.crs), series=series)

    @classmethod
    def of_points(cls, lon: Array, lat: Array) -> Geometry:
        """A position that is NaN gives no geometry."""
        points = np.zeros(len(lon), _POINT)
        points["head"], points["x"], points["y"] = np.void(_POINT_HEAD), lon, lat
        wkb = objects(points.view(f"V{_POINT.itemsize}").tolist())
        wkb[np.isnan(lon + lat)] = None
        return cls("Point", LONLAT, wkb=wkb, bounds=np.column_stack([lon, lat, lon, lat]))

    @classmethod
    def of_rings(cls, rings: Array, projection: Projection) -> Geometry:
        """Polygons, from an array of polygon, vertex and x or y."""
        head = struct.pack("<BIII", 1, 3, 1, rings.shape[1])
        wkb = objects(head + ring.tobytes() for ring in rings.astype("<f8"))
        return cls("Polygon", projection, wkb=wkb, bounds=np.hstack([rings.min(axis=1), rings.max(axis=1)]))

    @classmethod
    def of_lines(cls, lines: list[Array]) -> Geometry:
        """Each line is rows of longitude and latitude."""
        from shapely.geometry import LineString

        return cls("LineString", LONLAT, series=series_of(map(LineString, lines)))

    @classmethod
    def of_outlines(cls, rings: list[Array]) -> Geometry:
        """Polygons without holes. Each ring is rows of longitude and latitude."""
        from shapely.geometry import Polygon

        return cls("Polygon", LONLAT, series=series_of(map(Polygon, rings)))

    @cached_property
    def series(self) -> GeoSeries:
        """The shapely objects."""
        import geopandas

        if self.kind == "Point" and np.isfinite(self.bounds).all():
            return geopandas.GeoSeries(geopandas.points_from_xy(*self.xy()))
        return series_of(data and self.parse(data) for data in self.wkb)

    @staticmethod
    def parse(data: bytes) -> Any:
        """One shapely object, from WKB."""
        from shapely import wkb

        return wkb.loads(data)

    @cached_property
    def wkb(self) -> Array:
        """Bytes, or None. In a column of multi-part geometries, every one is written as such."""
        return objects(None if shape is None or shape.is_empty else self._to_wkb(shape) for shape in self.series)

    @cached_property
    def bounds(self) -> Array:
        """Rows of least x, least y, greatest x and greatest y; NaN where there is no geometry."""
        if "wkb" in vars(self) and all(data is None or data[:5] in _POINT_HEADS for data in self.wkb):
            points = np.frombuffer(b"".join((data or _NO_POINT)[: _POINT.itemsize] for data in self.wkb), _POINT)
            return np.column_stack([points["x"], points["y"]] * 2)
        return np.asarray(self.series.bounds, dtype=float).reshape(-1, 4)

    def xy(self) -> tuple[Array, Array]:
        """The coordinates of points in their own CRS; NaN where there is none."""
        west, south, east, north = self.bounds.T
        if len(wide := np.flatnonzero((east > west) | (north > south))):
            if "Line" in self.kind or "Polygon" in self.kind:
                raise InputError(
                    "It has lines or polygons, not points. Choose points, or a table with latitude and longitude."
                )
            raise InputError("Row {row} is not a single point. Choose a layer with one point a row.", row=wide[0] + 1)
        return west.copy(), south.copy()

    def take(self, rows: Array) -> Geometry:
        """Some rows, by position."""
        forms: dict[str, Any] = {name: vars(self)[name][rows] for name in ("wkb", "bounds") if name in vars(self)}
        if "series" in vars(self):
            forms["series"] = self.series.iloc[rows]
        return type(self)(self.kind, self.projection, **forms)

    def _to_wkb(self, shape: Any) -> bytes:
        if not (self.kind.startswith("Multi") and shape.geom_type in _MULTI_CODES):
            return bytes(shape.wkb)
        code = _MULTI_CODES[shape.geom_type] | (_Z_FLAG if shape.has_z else 0)
        return struct.pack("<BII", 1, code, 1) + bytes(shape.wkb)


def series_of(shapes: Iterable[Any]) -> GeoSeries:
    """Shapely objects, or None, as a GeoSeries without a CRS."""
    import geopandas

    return geopandas.GeoSeries(geopandas.array.from_shapely(list(shapes)))


def objects(items: Iterable[Any]) -> Array:
    """An array of Python objects, which numpy must not look into."""
    listed = list(items)
    array = np.empty(len(listed), dtype=object)
    array[:] = listed
    return array


def geo_frame(table: Any, geometry: Geometry) -> Any:
    """A DataFrame with its geometry as a GeoDataFrame, which keeps the index."""
    import geopandas

    series = geometry.series
    name = series.name or "geometry"
    while name in table.columns:
        name += "_"
    crs = series.crs or geometry.projection.code or geometry.projection.wkt
    return geopandas.GeoDataFrame(table.assign(**{name: series.values}), geometry=name, crs=crs)
