"""Distances and moves on the sphere that the published model uses."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..geo.earth import local_frames, to_lonlat, unit_vectors

RADIUS_KM = 6378.1


def positions_km(lon: ArrayLike, lat: ArrayLike) -> Array:
    """Earth-centred x, y and z along the last axis."""
    return RADIUS_KM * unit_vectors(lon, lat)


def squared_arc(squared_chord: Array) -> Array:
    """The square of the great-circle distance, from that of the straight line; both in km2."""
    return (2 * RADIUS_KM * np.arcsin(np.minimum(np.sqrt(squared_chord) / (2 * RADIUS_KM), 1))) ** 2


def moved(lon: Array, lat: Array, km: Array, azimuth: Array) -> tuple[Array, Array]:
    """The points that lie ``km`` away, at an azimuth in radians east of north."""
    up, north, east = np.moveaxis(local_frames(lon, lat), 1, 0)
    angle = np.minimum(km / RADIUS_KM, np.pi)[:, None]
    heading = np.cos(azimuth)[:, None] * north + np.sin(azimuth)[:, None] * east
    return to_lonlat(np.cos(angle) * up + np.sin(angle) * heading)
