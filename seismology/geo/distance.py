"""Ground distance to the nearest feature of a layer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_degrees
from ..core.errors import InputError
from ..core.parallel import map_chunks, slices
from ..core.progress import LOGGED, SILENT, Progress
from .earth import E2, RADIUS_KM, geodesic_km, scale_latitude, to_lonlat, unit_vectors
from .shapes import Shapes, as_shapes
from .zones import in_any_zone

STEP_KM = 4.0


def distance_to(features: Any, lon: ArrayLike, lat: ArrayLike, progress: Progress = LOGGED) -> Array:
    """Measure the ground distance from points to the nearest feature of a layer.

    Parameters
    ----------
    features : GeoDataFrame or Shapes
        Points, lines or polygons in any CRS.
    lon, lat : array_like
        Degrees.
    progress : Progress

    Returns
    -------
    ndarray
        Kilometres along the WGS 84 geodesic: 0 inside a polygon, and NaN for a point that is NaN.

    Examples
    --------
    >>> equator = sr.Shapes.from_geojson([{"type": "LineString", "coordinates": [[100, 0], [102, 0]]}])
    >>> sr.distance_to(equator, [101, 103], [1, 0]).round(1).tolist()
    [110.6, 111.3]
    """
    try:
        lon, lat = np.broadcast_arrays(np.atleast_1d(np.asarray(lon, dtype=float)), np.asarray(lat, dtype=float))
    except ValueError:
        raise InputError("{LON} and {LAT} must be equally long lists of numbers.") from None
    check_degrees(lon, lat)
    return DistanceIndex(as_shapes(features), progress).distance_km(lon, lat, progress)


@dataclass(frozen=True, repr=False)
class Nearest(Brief):
    """For each point: the distance, the part that is nearest, and +1 left or -1 right of that part's direction.

    ``beyond`` marks points whose nearest spot is an end of the part.
    """

    km: Array
    part: Array
    side: Array
    beyond: Array


class DistanceIndex:
    """Finds the nearest point on any segment of some shapes.

    The search runs on the sphere of geocentric latitudes, whose scale is the same in all directions, so that it picks
    the feature that is nearest on the ellipsoid. The distance to the spot found is then the WGS 84 geodesic.
    """

    def __init__(self, shapes: Shapes, progress: Progress = SILENT) -> None:
        self.shapes = shapes
        traces = []
        for part in (part for shape in shapes.items for part in shape.parts):
            progress.check()
            traces.append(_on_sphere(*shapes.trace(part, STEP_KM)))
        if not traces:
            raise InputError("There is no geometry to measure to. Choose a layer that has some.")
        self._vertices = np.concatenate(traces)
        self._part = np.repeat(np.arange(len(traces)), [len(trace) for trace in traces])
        index = np.arange(len(self._part))
        continues = np.diff(self._part) == 0
        self._next = np.where(np.append(continues, False), index + 1, index)  # a part's end is its own neighbour
        self._previous = np.where(np.append(False, continues), index - 1, index)
        self._half_step = np.linalg.norm(self._vertices[self._next] - self._vertices, axis=1).max() / 2
        self._tree = cKDTree(self._vertices)

    def distance_km(self, lon: Array, lat: Array, progress: Progress = SILENT) -> Array:
        """The distance from each point: zero inside a polygon, and NaN for a point that is NaN."""
        km = np.full(np.shape(lon), np.nan)
        valid = np.isfinite(lon + lat)
        km[valid] = self.nearest(lon[valid], lat[valid], progress).km
        if any(shape.polygons for shape in self.shapes.items):
            km[in_any_zone(self.shapes, lon, lat, progress.part(1, 1))] = 0
        return km

    def nearest(self, lon: Array, lat: Array, progress: Progress = SILENT) -> Nearest:
        """The nearest spot on any point, line or ring, for flat arrays of finite points."""
        chunks = slices(len(lon), 8192) or [slice(0, 0)]
        parts = map_chunks(lambda part: self._nearest(lon[part], lat[part]), chunks, progress)
        return Nearest(*(np.concatenate(column) for column in zip(*parts)))

    def _nearest(self, lon: Array, lat: Array) -> tuple[Array, ...]:
        points = _on_sphere(lon, lat)
        spot, segment = self._nearest_spots(points)
        spot_lon, spot_lat = to_lonlat(spot)
        km = geodesic_km(lon, lat, spot_lon, scale_latitude(spot_lat, 1 / (1 - E2)))
        end = self._next[segment]
        start, stop = self._vertices[segment], self._vertices[end]
        side = np.sign(np.einsum("ij,ij->i", np.cross(start, stop), points))
        at_first_vertex = (self._previous[segment] == segment) & _coincide(spot, start)
        at_last_vertex = (self._next[end] == end) & _coincide(spot, stop)
        return km, self._part[segment], side, at_first_vertex | at_last_vertex

    def _nearest_spots(self, points: Array) -> tuple[Array, Array]:
        """Each with its segment. Points whose answer is not yet sure are tried again with more vertices."""
        spot = np.empty_like(points)
        segment = np.empty(len(points), dtype=np.int64)
        sure = np.zeros(len(points), dtype=bool)
        count = 1
        while len(unsure := np.flatnonzero(~sure)):
            count = min(count, len(self._vertices))
            for part in slices(len(unsure), 200_000 // count):
                rows = unsure[part]
                spot[rows], segment[rows], sure[rows] = self._search(points[rows], count)
            count *= 4
        return spot, segment

    def _search(self, points: Array, count: int) -> tuple[Array, Array, Array]:
        """The best spot on the segments at the ``count`` nearest vertices, and whether no other can be nearer."""
        chord, vertex = (found.reshape(len(points), count) for found in self._tree.query(points, count))
        segment = np.hstack([self._previous[vertex], vertex])
        start = self._vertices[segment]
        along = self._vertices[self._next[segment]] - start
        offset = points[:, None] - start
        length2 = np.maximum(np.einsum("ijk,ijk->ij", along, along), 1e-30)
        fraction = np.clip(np.einsum("ijk,ijk->ij", offset, along) / length2, 0, 1)
        spots = start + along * fraction[..., None]
        gaps = np.linalg.norm(points[:, None] - spots, axis=2)
        best = (np.arange(len(points)), gaps.argmin(axis=1))
        nearest_unseen = np.sqrt(np.maximum(chord[:, -1] ** 2 - self._half_step**2, 0))
        sure = (gaps[best] <= nearest_unseen * (1 + 2e-4) + 0.005 / RADIUS_KM) | (count == len(self._vertices))
        return spots[best], segment[best], sure


def _coincide(first: Array, second: Array) -> Array:
    return np.isclose(first, second, rtol=0, atol=1e-12).all(axis=1)


def _on_sphere(lon: Array, lat: Array) -> Array:
    return unit_vectors(lon, scale_latitude(lat, 1 - E2))
