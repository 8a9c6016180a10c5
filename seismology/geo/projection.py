"""The little that the science needs to know about a coordinate system."""

from __future__ import annotations

from typing import Protocol

from ..core.arrays import Array


class Projection(Protocol):
    """Converts arrays of any shape to and from WGS 84. Points that cannot be converted become NaN."""

    @property
    def geographic(self) -> bool:
        """Whether x is a longitude in degrees, so that it repeats every 360."""

    def to_lonlat(self, x: Array, y: Array) -> tuple[Array, Array]: ...

    def from_lonlat(self, lon: Array, lat: Array) -> tuple[Array, Array]: ...


class LonLat:
    """WGS 84 itself."""

    geographic = True

    def to_lonlat(self, x: Array, y: Array) -> tuple[Array, Array]:
        return x, y

    def from_lonlat(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return lon, lat


LONLAT = LonLat()
