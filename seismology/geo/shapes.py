"""Points, lines and polygons on the Earth, from shapely's geometries.

An edge is straight in its own coordinate system, as a GIS draws it. In longitude and latitude, an edge that spans
more than 180 degrees, but not the whole world, takes the short way across the antimeridian.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely.geometry

from ..core.arrays import Array, expand_ranges
from ..core.brief import Brief
from ..core.errors import InputError
from .earth import geodesic_km, ring_area_km2, wrap_longitude
from .geometry import Geometry
from .projection import LONLAT, Projection

SHORT_EDGE_DEGREES = 20
"""Longer edges are divided before an area is summed."""


@dataclass(frozen=True, repr=False)
class Shape(Brief):
    """One feature. Each array has a row of x and y a vertex; a polygon is its outer ring, then its holes."""

    points: list[Array] = field(default_factory=list)
    lines: list[Array] = field(default_factory=list)
    polygons: list[list[Array]] = field(default_factory=list)

    @property
    def rings(self) -> list[Array]:
        return [ring for polygon in self.polygons for ring in polygon]

    @property
    def parts(self) -> list[Array]:
        return self.points + self.lines + self.rings

    @cached_property
    def outlines(self) -> list[Any]:
        """The polygons for shapely, each in one piece across the antimeridian."""
        return [shapely.geometry.Polygon(outer, holes) for outer, *holes in self.polygons]


@dataclass(frozen=True, repr=False)
class Shapes(Brief):
    """The features of a layer, in its coordinate system. Wherever these are taken, a GeoDataFrame serves too.

    Parameters
    ----------
    items : list of Shape
        The vertices of each feature.
    projection : Projection
        Their coordinate system; longitude and latitude by default.

    Examples
    --------
    >>> square = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]}
    >>> round(float(sr.Shapes.from_geojson([square]).areas_km2()[0]))
    12308
    """

    items: list[Shape]
    projection: Projection = LONLAT

    def __len__(self) -> int:
        return len(self.items)

    def _headline(self) -> dict[str, object]:
        return {"features": len(self), "crs": self.projection}

    @classmethod
    def of(cls, geometries: Iterable[Any], projection: Projection = LONLAT) -> Shapes:
        """From shapely's geometries. None gives an empty shape."""
        return cls([_shape(geometry, projection.geographic) for geometry in geometries], projection)

    @classmethod
    def from_geojson(cls, geometries: Iterable[Mapping[str, Any] | None], projection: Projection = LONLAT) -> Shapes:
        """From GeoJSON geometries. None gives an empty shape."""
        return cls.of((shapely.geometry.shape(each) if each else None for each in geometries), projection)

    def check(self) -> None:
        """Refuse coordinates that cannot be in this coordinate system."""
        parts = [part for shape in self.items for part in shape.parts]
        self._lonlat(np.concatenate([np.empty((0, 2)), *parts]))

    def trace(self, part: Array, step_km: float) -> tuple[Array, Array]:
        """Longitude and latitude along a line, with vertices added so that none are much over a step apart."""
        lon, lat = self._lonlat(part)
        moves = np.diff(part, axis=0)
        middle = self._lonlat(part[:-1] + moves / 2)
        length_km = geodesic_km(lon[:-1], lat[:-1], *middle) + geodesic_km(*middle, lon[1:], lat[1:])
        pieces = np.maximum(np.ceil(length_km / step_km), 1).astype(np.int64)
        edge, piece = expand_ranges(np.zeros_like(pieces), pieces)
        vertices = part[edge] + moves[edge] * (piece / pieces[edge])[:, None]
        return self._lonlat(np.vstack([vertices, part[-1:]]))

    def areas_km2(self) -> Array:
        """The true area of each feature."""
        areas = np.zeros(len(self))
        for index, shape in enumerate(self.items):
            for outer, *holes in shape.polygons:
                areas[index] += self._ring_area(outer) - sum(map(self._ring_area, holes))
        return areas

    def _ring_area(self, ring: Array) -> float:
        if self.projection.geographic and np.abs(np.diff(ring, axis=0)).max() < SHORT_EDGE_DEGREES:
            return float(ring_area_km2(*self._lonlat(ring)))
        return float(ring_area_km2(*self.trace(ring, step_km=20)))

    def _lonlat(self, xy: Array) -> tuple[Array, Array]:
        lon, lat = self.projection.to_lonlat(xy[:, 0], xy[:, 1])
        if not (np.isfinite(lon).all() and (np.abs(lat) <= 90 + 1e-6).all()):
            raise InputError("Some coordinates do not fit the layer's CRS. Set the CRS that they are really in.")
        return lon, lat


def shapes_from_frame(frame: Any) -> Shapes:
    """The geometry of a GeoDataFrame, in its own CRS.

    Parameters
    ----------
    frame : GeoDataFrame or GeoSeries
        Zones, faults or trenches, in any CRS.

    Returns
    -------
    Shapes
        One for each row.

    Examples
    --------
    >>> sr.shapes_from_frame(sr.load_sample().subduction.to_crs(32747))
    Shapes(features=1, crs=EPSG:32747)
    """
    if not hasattr(frame, "total_bounds"):
        raise InputError("It has no geometry. Choose a layer that has some, or leave it out.")
    geometry = Geometry.of_series(frame.geometry)
    shapes = Shapes.of(geometry.series, geometry.projection)
    shapes.check()
    return shapes


def as_shapes(features: Any) -> Shapes:
    """From shapes, cells, a layer or a GeoDataFrame."""
    if isinstance(features, Shapes):
        return features
    return features.shapes() if callable(getattr(features, "shapes", None)) else shapes_from_frame(features)


def _shape(geometry: Any, geographic: bool) -> Shape:
    shape = Shape()
    for part in _single_parts(geometry):
        if part.geom_type == "Point":
            shape.points.append(_vertices(part, geographic))
        elif part.geom_type == "Polygon":
            shape.polygons.append(_rings(part, geographic))
        else:
            shape.lines.append(_vertices(part, geographic))
    return shape


def _single_parts(geometry: Any) -> list[Any]:
    if geometry is None or geometry.is_empty:
        return []
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in _single_parts(member)]
    return [geometry]


def _rings(polygon: Any, geographic: bool) -> list[Array]:
    outer = _vertices(polygon.exterior, geographic)
    holes = [_vertices(ring, geographic) for ring in polygon.interiors]
    if geographic:
        for hole in holes:
            hole[:, 0] += wrap_longitude(hole[0, 0], outer[:, 0].mean()) - hole[0, 0]
    return [outer, *holes]


def _vertices(part: Any, geographic: bool) -> Array:
    """With longitudes that run on past 180 degrees where the part crosses there."""
    xy = np.array(part.coords, dtype=float)[:, :2].copy()
    if geographic and np.ptp(xy[:, 0]) > 180:
        steps = np.diff(xy[:, 0])
        seam = np.abs(np.abs(steps) - 360) < 1e-9
        jumps = (np.abs(steps) > 180) & ~seam
        if jumps.any() or _crosses_at_seam(xy, seam):
            xy[1:, 0] -= 360 * np.cumsum(np.sign(steps) * (jumps | seam))
    return xy


def _crosses_at_seam(xy: Array, seam: Array) -> bool:
    """Whether a step from 180 to -180 only carries a path over the antimeridian, rather than round the world."""
    ends = np.flatnonzero(seam)
    if len(ends) == 0 or (np.abs(xy[ends, 1]) >= 90).any():
        return False
    turns = np.cumsum(np.sign(np.diff(xy[:, 0])) * seam)
    unwrapped = xy[:, 0] - 360 * np.append(0, turns)
    return bool(0 < np.ptp(unwrapped) < 360)
