"""Rectangles in a coordinate system."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array, round_up_nicely
from ..core.checks import check_degrees, settle
from ..core.errors import InputError
from ..core.messages import Message
from .earth import KM_PER_DEGREE, wrap_longitude
from .geometry import Geometry
from .projection import LONLAT, Projection, as_projection

WORLD_GAP = 15.0
"""An area that leaves out fewer degrees of longitude is taken to go round the world."""


@dataclass(frozen=True)
class Extent:
    """A rectangle in some coordinate system.

    Parameters
    ----------
    west, east, south, north : float
        Its edges, in the units of the system. Across the antimeridian, ``east`` goes on past 180 degrees.
    projection : str, int or pyproj.CRS
        The coordinate system, such as "EPSG:32747"; longitude and latitude by default.

    Examples
    --------
    >>> print(sr.Extent.around([179.2, -179.4], [-18.0, -17.0]))
    x 179.15 to 180.6, y -18.05 to -17
    """

    west: float
    east: float
    south: float
    north: float
    projection: Projection = LONLAT

    def __post_init__(self) -> None:
        settle(self, projection=as_projection(self.projection))
        if not all(isinstance(edge, Real) for edge in (self.west, self.east, self.south, self.north)):
            raise InputError("{EXTENT} takes four numbers: west, east, south, north.")
        if not (math.isfinite(self.width + self.height) and self.width > 0 and self.height > 0):
            raise InputError(
                "The extent ({extent}) has no area. Give it as west, east, south, north.", extent=self.described()
            )
        if self.projection.geographic and (max(-self.south, self.north) > 90 + 1e-9 or self.width > 360 + 1e-9):
            raise InputError(
                "The extent ({extent}) is not in degrees of longitude and latitude. "
                "Give it as west, east, south, north, and check its CRS.",
                extent=self.described(),
            )

    def __str__(self) -> str:
        return str(self.described())

    def described(self) -> Message:
        """The edges in words, for a message."""
        edges = {"west": self.west, "east": self.east, "south": self.south, "north": self.north}
        return Message("x {west:.8g} to {east:.8g}, y {south:.8g} to {north:.8g}", **edges)

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def height(self) -> float:
        return self.north - self.south

    @classmethod
    def around(cls, lon: ArrayLike, lat: ArrayLike, projection: Projection = LONLAT) -> Extent:
        """The narrowest rectangle with round edges that holds the points, across 180 degrees if that is shorter."""
        projection = as_projection(projection)
        lon, lat = np.atleast_1d(np.asarray(lon, dtype=float), np.asarray(lat, dtype=float))
        if not len(lon) or np.isnan(lon + lat).any():
            raise InputError("An extent is drawn around some points, each with a position. Give those, or its edges.")
        check_degrees(lon, lat)
        x, y = _unbroken(lon, lat, projection)
        if not projection.geographic and cls.around(lon, lat).width < 180:
            joined_lon, _ = _unbroken(lon, lat, LONLAT)
            _seam(*_mesh(joined_lon.min(), joined_lon.max(), lat.min(), lat.max()), LONLAT, projection)
        least = 0.1 if projection.geographic else 1e4
        step = round_up_nicely(max(np.ptp(x), np.ptp(y), least) / 100, (1, 5))
        west = math.floor(x.min() / step) * step
        east = (math.floor(x.max() / step) + 1) * step
        south = (math.ceil(y.min() / step) - 1) * step
        north = math.ceil(y.max() / step) * step
        if projection.geographic:
            east, south, north = min(east, west + 360), max(south, -90), min(north, 90)
        return cls(round(west, 9), round(east, 9), round(south, 9), round(north, 9), projection)

    def place(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        """Points in this extent's coordinates, on its side of the antimeridian."""
        x, y = self.projection.from_lonlat(np.asarray(lon), np.asarray(lat))
        return (wrap_longitude(x, (self.west + self.east) / 2) if self.projection.geographic else x), y

    def contains(self, lon: Array, lat: Array) -> Array:
        """Whether each point is inside, or on the edge."""
        x, y = self.place(lon, lat)
        return (x >= self.west) & (x <= self.east) & (y >= self.south) & (y <= self.north)

    def in_lonlat(self) -> Extent:
        """A rectangle of longitude and latitude that covers this one."""
        return self if self.projection is LONLAT else self.in_projection(LONLAT)

    def in_projection(self, projection: Projection) -> Extent:
        """The rectangle of another coordinate system that just covers this one."""
        projection = as_projection(projection)
        mesh = _mesh(self.west, self.east, self.south, self.north)
        lon, lat = self.projection.to_lonlat(*mesh)
        valid = np.isfinite(lon + lat)
        if not valid.any():
            raise InputError(
                "The extent ({extent}) lies outside the area that its CRS covers. Check the CRS.",
                extent=self.described(),
            )
        x, y = _unbroken(lon[valid], lat[valid], projection)
        if not projection.geographic:
            x, y = np.hstack([(x, y), _seam(*mesh, self.projection, projection)])
        elif _goes_round(lon):
            x = np.array([-180, 180])
        return Extent(float(x.min()), float(x.max()), float(y.min()), float(y.max()), projection)

    def check_seam(self) -> None:
        """Refuse a rectangle that runs over the edge of its own CRS, where it would hold no events."""
        if not self.projection.geographic:
            _seam(*_mesh(self.west, self.east, self.south, self.north), self.projection, self.projection)

    def grown(self, km: float, step: float) -> Extent:
        """A rectangle of longitude and latitude at least ``km`` larger all round, in whole steps of degrees."""
        box = self.in_lonlat()
        rise = math.ceil(km / KM_PER_DEGREE / step) * step
        south, north = max(box.south - rise, -90), min(box.north + rise, 90)
        shrink = max(math.cos(math.radians(max(-south, north))), 1e-3)
        run = min(math.ceil(rise / shrink / step) * step, (360 - box.width) / 2)
        return replace(box, west=round(box.west - run, 9), east=round(box.east + run, 9), south=south, north=north)

    def nice_size(self, count: int) -> float:
        """A round side for squares, of which at most about ``count`` fill the rectangle."""
        return round_up_nicely(math.sqrt(self.width * self.height / count))

    def divisions(self, width: float, height: float, limit: int, what: str) -> tuple[int, int]:
        """The rows and columns needed to cover the rectangle, refusing more than ``limit`` in all."""
        if not (width > 0 and height > 0):
            raise InputError("The size of the {what} must be above zero.", what=what)
        if self.projection.geographic and max(width, height) > 360:
            raise InputError(
                "The size of the {what}, {size:g}, is in the units of the CRS, which are degrees. "
                "Give degrees, or choose a projected CRS.",
                what=what,
                size=max(width, height),
            )
        rows, columns = (max(1.0, np.ceil(ratio - 1e-6)) for ratio in (self.height / height, self.width / width))
        if rows * columns > limit:
            raise InputError(
                "{columns:,.0f} x {rows:,.0f} {what} is too large: the limit is {limit:,}. "
                "Choose a smaller extent, or a size of {size:g} or more in the units of the CRS.",
                columns=columns,
                rows=rows,
                what=what,
                limit=limit,
                size=self.nice_size(limit // 2),
            )
        return int(rows), int(columns)


def as_extent(given: Any, projection: Projection = LONLAT) -> Extent:
    """From an extent, the bounds of a GeoDataFrame, or west, east, south and north in ``projection``."""
    if isinstance(given, Extent):
        return given
    if hasattr(given, "total_bounds"):
        west, south, east, north = map(float, given.total_bounds)
        return Extent(west, east, south, north, Geometry.of_series(given.geometry).projection)
    try:
        west, east, south, north = map(float, given.split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError):
        raise InputError("{EXTENT} takes four numbers: west, east, south, north.") from None
    if projection.geographic and east < 0 < west:  # the short way, across the antimeridian
        east += 360
    return Extent(west, east, south, north, projection)


def _mesh(west: float, east: float, south: float, north: float) -> tuple[Array, Array]:
    x, y = np.meshgrid(np.linspace(west, east, 41), np.linspace(south, north, 41))
    return x, y


def _goes_round(lon: Array) -> bool:
    """Whether the longitudes of a mesh leave no gap to speak of."""
    known = np.unique(lon[np.isfinite(lon)] % 360)
    return bool(np.diff(known, prepend=known[-1] - 360).max() < WORLD_GAP)


def _seam(x: Array, y: Array, source: Projection, target: Projection) -> Array:
    """Points on both sides of where a projection cuts a mesh, which only one that goes round the world may cross.

    The longest step of each row and column is halved again and again. Only one across a cut stays long.
    """

    def placed(points: Array) -> Array:
        x, y = target.from_lonlat(*source.to_lonlat(points.real, points.imag))
        return x + 1j * y

    def lengths(lines: Array) -> Array:
        return np.nan_to_num(np.abs(np.diff(placed(lines))))

    lines = np.vstack([x + 1j * y, (x + 1j * y).T])
    longest = lengths(lines).max()
    for _ in range(30):
        ends = np.take_along_axis(lines, lengths(lines).argmax(axis=1)[:, None] + [0, 1], axis=1)
        lines = np.linspace(ends[:, 0], ends[:, 1], 3, axis=1)
    sides = placed(ends[lengths(ends)[:, 0] > longest / 2]).ravel()
    if len(sides) and not _goes_round(source.to_lonlat(x, y)[0]):
        raise InputError(
            "The area crosses the meridian at which the CRS cuts the world, so it would fall in two. Choose "
            "EPSG:4326, or a CRS that is centred on the area, such as EPSG:3832 across 180 degrees."
        )
    return np.array([sides.real, sides.imag])


def _unbroken(lon: Array, lat: Array, projection: Projection) -> tuple[Array, Array]:
    """Points in a coordinate system, with longitudes running on past 180 degrees if that keeps them together."""
    x, y = projection.from_lonlat(lon, lat)
    if not np.isfinite(x + y).all():
        raise InputError("The area reaches beyond what the CRS covers. Give a smaller extent, or another CRS.")
    if projection.geographic:
        ordered = np.unique(wrap_longitude(x))
        gaps = np.diff(ordered, prepend=ordered[-1] - 360)
        widest = int(np.argmax(gaps))
        x = wrap_longitude(x, ordered[widest] + (360 - gaps[widest]) / 2)
    return x, y
