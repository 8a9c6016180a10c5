"""Points, lines and polygons as plain arrays.

An edge is straight in its own coordinate system, as a GIS draws it. In longitude and latitude, an edge that spans
more than 180 degrees, but not the whole world, takes the short way across the antimeridian.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.arrays import Array, expand_ranges
from ..core.errors import InputError
from .earth import geodesic_km, ring_area_km2, wrap_longitude
from .projection import LONLAT, Projection


@dataclass(frozen=True)
class Shape:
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


@dataclass(frozen=True)
class Shapes:
    """The features of a layer, in its coordinate system."""

    items: list[Shape]
    projection: Projection = LONLAT

    def __len__(self) -> int:
        return len(self.items)

    @classmethod
    def from_geojson(cls, geometries: Iterable[Mapping[str, Any] | None], projection: Projection = LONLAT) -> Shapes:
        """From GeoJSON geometries, such as shapely's ``__geo_interface__``. None gives an empty shape."""
        items = []
        for geometry in geometries:
            items.append(Shape())
            _collect(geometry, items[-1], projection.geographic)
        return cls(items, projection)

    def check(self) -> None:
        """Refuse coordinates that cannot be in this coordinate system."""
        self._lonlat(np.concatenate([np.empty((0, 2)), *(part for shape in self.items for part in shape.parts)]))

    def trace(self, part: Array, step_km: float) -> tuple[Array, Array]:
        """Longitude and latitude along a line, with vertices added so that none are much over a step apart."""
        lon, lat = self._lonlat(part)
        moves = np.diff(part, axis=0)
        lon_mid, lat_mid = self._lonlat(part[:-1] + moves / 2)
        length = geodesic_km(lon[:-1], lat[:-1], lon_mid, lat_mid) + geodesic_km(lon_mid, lat_mid, lon[1:], lat[1:])
        pieces = np.maximum(np.ceil(length / step_km), 1).astype(np.int64)
        edge, piece = expand_ranges(np.zeros_like(pieces), pieces)
        return self._lonlat(np.vstack([part[edge] + moves[edge] * (piece / pieces[edge])[:, None], part[-1:]]))

    def areas_km2(self) -> Array:
        """The true area of each feature."""
        areas = np.zeros(len(self))
        for index, shape in enumerate(self.items):
            for polygon in shape.polygons:
                outer, *holes = (self._ring_area(ring) for ring in polygon)
                areas[index] += outer - sum(holes)
        return areas

    def _ring_area(self, ring: Array) -> float:
        if self.projection.geographic and np.abs(np.diff(ring, axis=0)).max() < 20:
            return float(ring_area_km2(*self._lonlat(ring)))
        return float(ring_area_km2(*self.trace(ring, 20)))

    def _lonlat(self, xy: Array) -> tuple[Array, Array]:
        lon, lat = self.projection.to_lonlat(xy[:, 0], xy[:, 1])
        if not (np.isfinite(lon).all() and (np.abs(lat) <= 90 + 1e-6).all()):
            raise InputError("Some coordinates do not fit the layer's CRS. Set the CRS that they are really in.")
        return lon, lat


def _collect(geometry: Mapping[str, Any] | None, shape: Shape, geographic: bool) -> None:
    if not geometry:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            _collect(member, shape, geographic)
        return
    for part in geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]:
        if len(part) == 0:
            continue
        if kind.endswith("Point"):
            shape.points.append(np.array([part[:2]], dtype=float))
        elif kind.endswith("LineString"):
            shape.lines.append(_vertices(part, geographic))
        else:
            rings = [_vertices([*ring, ring[0]], geographic) for ring in part if len(ring)]
            if geographic:
                for hole in rings[1:]:
                    hole[:, 0] += wrap_longitude(hole[0, 0], rings[0][:, 0].mean()) - hole[0, 0]
            shape.polygons.append(rings)


def _vertices(coordinates: Any, geographic: bool) -> Array:
    xy = np.array([vertex[:2] for vertex in coordinates], dtype=float)
    if geographic:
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
    unwrapped = xy[:, 0] - 360 * np.concatenate([[0], np.cumsum(np.sign(np.diff(xy[:, 0])) * seam)])
    return bool(0 < np.ptp(unwrapped) < 360)
