"""Where events are observed, and how much of a round kernel lies there."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely.geometry
import shapely.ops
from numpy.typing import ArrayLike

from ..core.arrays import Array, expand_ranges
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from ..geo.earth import local_frames, unit_vectors, wrap_longitude
from ..geo.extent import Extent
from ..geo.shapes import Shape, Shapes, as_shapes
from ..geo.zones import in_any_zone
from .sphere import RADIUS_KM

AZIMUTHS = 64
RADIUS_STEP = 0.25
RADII_KM = np.pi * RADIUS_KM * np.exp(RADIUS_STEP * np.arange(-63, 1))
"""From 3 m to the antipode, evenly in the logarithm."""
MAX_CORNERS = 500
"""A more detailed outline is simplified for the shares of kernels, though not for `Region.contains`."""


@dataclass(frozen=True, repr=False, eq=False)
class Region(Brief):
    """Polygons that do not overlap. Each is its outer ring, then its holes, as rows of longitude and latitude.

    Across the antimeridian, longitudes run on past 180 degrees. ``stated_area_km2`` replaces the true area, to repeat
    a published score that measured it otherwise.
    """

    polygons: list[list[Array]]
    stated_area_km2: float | None = None

    def _headline(self) -> dict[str, object]:
        return {"polygons": len(self.polygons), "area_km2": self.area_km2}

    @classmethod
    def of(cls, where: Any) -> Region:
        """From an `Extent`, from polygons in any CRS, or from rows of longitude and latitude round one polygon."""
        if isinstance(where, Region):
            return where
        if isinstance(where, Extent):
            x = [where.west, where.east, where.east, where.west, where.west]
            y = [where.south, where.south, where.north, where.north, where.south]
            shapes = Shapes([Shape(polygons=[[np.column_stack([x, y]).astype(float)]])], where.projection)
        elif isinstance(where, (list, tuple, np.ndarray)):
            shapes = Shapes.of([shapely.geometry.Polygon(where)])
        else:
            shapes = as_shapes(where)
        shapes.check()
        polygons = _united(shapes)
        if not polygons:
            raise InputError("It has no polygons. Choose a polygon layer.")
        return cls(polygons)

    def to_json(self) -> list[Any]:
        """The coordinates of a GeoJSON MultiPolygon."""
        return [[ring.tolist() for ring in polygon] for polygon in self.polygons]

    @classmethod
    def from_json(cls, coordinates: list[Any]) -> Region:
        return cls([[np.array(ring, dtype=float) for ring in polygon] for polygon in coordinates])

    @cached_property
    def shapes(self) -> Shapes:
        return Shapes([Shape(polygons=self.polygons)])

    @cached_property
    def area_km2(self) -> float:
        return self.stated_area_km2 or float(self.shapes.areas_km2()[0])

    @cached_property
    def extent(self) -> Extent:
        corners = np.vstack([polygon[0] for polygon in self.polygons])
        (west, south), (east, north) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return Extent(west, min(east, west + 360), south, north)

    def contains(self, lon: ArrayLike, lat: ArrayLike) -> Array:
        """Whether each point is inside, or on the edge."""
        return in_any_zone(self.shapes, np.asarray(lon, dtype=float), np.asarray(lat, dtype=float))

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Longitudes and latitudes, spread evenly over the area."""
        box = self.extent
        low, high = np.sin(np.radians([box.south, box.north]))
        filled = self.area_km2 / (RADIUS_KM**2 * np.radians(box.width) * (high - low))
        found = np.empty((2, 0))
        while found.shape[1] < count:
            tries = min(int(1.1 * (count - found.shape[1]) / filled) + 16, 1_000_000)
            lon = wrap_longitude(rng.uniform(box.west, box.east, tries))
            lat = np.degrees(np.arcsin(rng.uniform(low, high, tries)))
            found = np.hstack([found, np.array([lon, lat])[:, self.contains(lon, lat)]])
        return found[0, :count], found[1, :count]

    def share_inside(self, lon: Array, lat: Array, D: ArrayLike, rho: float) -> Array:
        """The share of the kernel (r^2 + D)^-(1 + rho) round each point that lies inside."""
        within = 1 - (1 + RADII_KM**2 / np.asarray(D)[..., None]) ** -rho
        return np.clip((self.radial_weights(lon, lat) * within).sum(axis=1), 0, 1)

    def radial_weights(self, lon: Array, lat: Array, progress: Progress = SILENT) -> Array:
        """A row for each point. Its product with any round kernel's shares within `RADII_KM` is the share inside.

        Rays leave the point at even azimuths. Where one leaves the region, the kernel up to that distance is added,
        and where one enters, it is taken away. So the region may be concave or have holes, and the point lie outside.
        """
        weights = np.empty((len(lon), len(RADII_KM)))
        for part in slices(len(lon), max(100_000 // (len(self._edges[0]) + AZIMUTHS), 1)):
            progress.check()
            weights[part] = self._crossings(lon[part], lat[part])
        balance = np.round(weights.sum(axis=1))  # a ray that ends inside, at the antipode, has not been closed
        weights[balance < 0, -1] += 1
        if self.extent.width >= 180:
            weights[(balance == 0) & self.contains(lon, lat) & self.contains(wrap_longitude(lon + 180), -lat), -1] += 1
        return weights

    def _crossings(self, lon: Array, lat: Array) -> Array:
        corners, following, normals = self._edges
        up, north, east = np.moveaxis(local_frames(lon, lat), 1, 0)
        bearing = np.arctan2(north @ corners.T, east @ corners.T) * (AZIMUTHS / (2 * np.pi))
        next_ray = np.ceil(bearing - 0.5).astype(np.int64)
        turn = bearing[:, following] - bearing
        passed = (next_ray[:, following] - next_ray - AZIMUTHS * np.round(turn / AZIMUTHS).astype(np.int64)).ravel()
        crossed = np.flatnonzero(passed)
        passed = passed[crossed]
        owner, ray = expand_ranges(next_ray.ravel()[crossed] + np.minimum(passed, 0), np.abs(passed))
        pair = crossed[owner]
        angles = (np.arange(AZIMUTHS) + 0.5) * (2 * np.pi / AZIMUTHS)
        ray %= AZIMUTHS
        height, northward, eastward = ((axis @ normals.T).ravel()[pair] for axis in (up, north, east))
        approach = np.cos(angles)[ray] * eastward + np.sin(angles)[ray] * northward
        sign = np.sign(passed)[owner]
        km = RADIUS_KM * np.arctan2(np.abs(height), -sign * approach)
        km[(np.abs(height) < 1e-14) & ((up @ corners.T).ravel()[pair] > 0)] = 0  # on the edge
        place = np.clip(np.log(np.maximum(km / RADII_KM[0], 1)) / RADIUS_STEP, 0, len(RADII_KM) - 1 - 1e-9)
        below = place.astype(np.int64)
        cell, size = pair // len(corners) * len(RADII_KM) + below, len(lon) * len(RADII_KM)
        upper = sign * (place - below)
        sums = np.bincount(cell, sign - upper, size) + np.bincount(cell + 1, upper, size)
        return sums.reshape(len(lon), -1) / AZIMUTHS

    @cached_property
    def _edges(self) -> tuple[Array, Array, Array]:
        """Short arcs with the region on their left: the first corner of each, the index of its second, and its pole."""
        outline = shapely.geometry.MultiPolygon(self.shapes.items[0].outlines)
        tolerance = 1e-5 * self.extent.height
        corner_count = sum(len(ring) for polygon in self.polygons for ring in polygon)
        parts = _parts(outline)
        while corner_count > MAX_CORNERS and tolerance < 0.01 * self.extent.height:
            parts = _parts(outline.simplify(tolerance))
            corner_count = sum(len(ring) for polygon in parts for ring in polygon)
            tolerance *= 2
        step_km = min(np.sqrt(self.area_km2) / 8, 200)
        rings = [unit_vectors(*self.shapes.trace(ring, max(step_km, 5)))[:-1] for polygon in parts for ring in polygon]
        starts = np.cumsum([0, *map(len, rings)])
        following = np.concatenate([start + np.roll(np.arange(len(ring)), -1) for start, ring in zip(starts, rings)])
        corners = np.vstack(rings)
        return corners, following, np.cross(corners, corners[following])


def _united(shapes: Shapes) -> list[list[Array]]:
    """The union, in degrees, with all parts on one side of the antimeridian."""
    outlines, centre = [], None
    for polygon in (polygon for shape in shapes.items for polygon in shape.polygons):
        rings = [_in_degrees(shapes, ring) for ring in polygon]
        middle = _middle(rings[0])
        centre = middle if centre is None else centre
        near = float(wrap_longitude(middle, centre))
        outer, *holes = (ring + (360 * np.round((near - _middle(ring)) / 360), 0) for ring in rings)
        outline = shapely.geometry.Polygon(outer, holes)
        if not outline.is_valid:  # keep both loops of an outline that crosses itself
            loops = shapely.ops.polygonize(shapely.ops.unary_union([outline.exterior, outline.exterior]))
            outline = shapely.ops.unary_union(list(loops))
            for hole in holes:
                outline = outline.difference(shapely.geometry.Polygon(hole).buffer(0))
        outlines.append(outline)
    return _parts(shapely.ops.unary_union(outlines))


def _middle(ring: Array) -> float:
    return float(ring[:, 0].min() + ring[:, 0].max()) / 2


def _in_degrees(shapes: Shapes, ring: Array) -> Array:
    if shapes.projection.geographic:
        if np.abs(np.diff(ring[:, 0])).max() >= 180:  # an edge so long would be taken the short way round
            ring = np.column_stack([np.interp(np.arange(4 * len(ring) - 3) / 4, range(len(ring)), x) for x in ring.T])
        lon, lat = shapes.projection.to_lonlat(ring[:, 0], ring[:, 1])
        return np.column_stack([lon + 360 * np.round((ring[:, 0] - lon) / 360), lat])
    lon, lat = shapes.trace(ring, step_km=20)
    return np.column_stack([np.degrees(np.unwrap(np.radians(lon))), lat])


def _parts(geometry: Any) -> list[list[Array]]:
    """Outer rings run anticlockwise, and holes clockwise."""
    parts = [part for part in getattr(geometry, "geoms", [geometry]) if part.area > 0]
    oriented = map(shapely.geometry.polygon.orient, parts)
    return [[np.array(ring.coords)[:, :2] for ring in (part.exterior, *part.interiors)] for part in oriented]
