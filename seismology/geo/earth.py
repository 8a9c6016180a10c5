"""The shape of the Earth. Longitudes and latitudes are degrees on WGS 84."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array

EQUATOR_KM = 6378.137
FLATTENING = 1 / 298.257223563
E2 = FLATTENING * (2 - FLATTENING)
RADIUS_KM = 6371.0
KM_PER_DEGREE = RADIUS_KM * np.pi / 180
RATE_AREA_KM2 = 10_000
"""Mapped rates are for this area."""


def wrap_longitude(lon: ArrayLike, centre: float = 0.0) -> Array:
    """Move longitudes by whole turns to within 180 degrees of ``centre``; those already there stay exact."""
    values = np.asarray(lon, dtype=float)
    with np.errstate(invalid="ignore"):
        return values - 360 * np.round((values - centre) / 360)


def unit_vectors(lon: ArrayLike, lat: ArrayLike) -> Array:
    """Points on the unit sphere, with x, y and z along the last axis."""
    lam, phi = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def local_frames(lon: Array, lat: Array) -> Array:
    """The unit vectors up, north and east at each point."""
    sin_lon, cos_lon = np.sin(np.radians(lon)), np.cos(np.radians(lon))
    sin_lat, cos_lat = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    up = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
    north = [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat]
    east = [-sin_lon, cos_lon, np.zeros_like(sin_lon)]
    return np.ascontiguousarray(np.moveaxis(np.array([up, north, east]), -1, 0))


def to_lonlat(vectors: Array) -> tuple[Array, Array]:
    """The inverse of `unit_vectors`, for vectors of any length."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def cartesian_km(lon: ArrayLike, lat: ArrayLike) -> Array:
    """Earth-centred coordinates on the ellipsoid. Straight lines are within 0.1 % of geodesics up to 1,000 km."""
    unit = unit_vectors(lon, lat)
    return EQUATOR_KM / np.sqrt(1 - E2 * unit[..., 2:] ** 2) * unit * (1, 1, 1 - E2)


def arc_km(chord: ArrayLike) -> Array:
    """The great-circle length, on the sphere of 6,371 km, of a chord of the unit sphere."""
    return 2 * RADIUS_KM * np.arcsin(np.minimum(np.asarray(chord) / 2, 1))


def unit_chord(km: ArrayLike) -> Array:
    """The inverse of `arc_km`."""
    return 2 * np.sin(np.minimum(np.asarray(km) / RADIUS_KM, np.pi) / 2)


def scale_latitude(lat: ArrayLike, factor: float) -> Array:
    """The latitude whose tangent is ``factor`` times larger: geocentric for 1 - E2, reduced for 1 - f."""
    phi = np.radians(lat)
    return np.degrees(np.arctan2(factor * np.sin(phi), np.cos(phi)))


def geodesic_km(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> Array:
    """Distance on the ellipsoid by Lambert's formula: good to metres, and to 0.2 % between antipodes."""
    beta1, beta2 = (np.radians(scale_latitude(lat, 1 - FLATTENING)) for lat in (lat1, lat2))
    mean, half = (beta1 + beta2) / 2, (beta2 - beta1) / 2
    across = np.sin(np.radians(np.subtract(lon2, lon1)) / 2) ** 2
    haversine = np.clip(np.sin(half) ** 2 + np.cos(beta1) * np.cos(beta2) * across, 0, 1)
    angle = 2 * np.arcsin(np.sqrt(haversine))
    x = (angle - np.sin(angle)) * (np.sin(mean) * np.cos(half)) ** 2 / np.maximum(1 - haversine, 1e-12)
    y = (angle + np.sin(angle)) * (np.cos(mean) * np.sin(half)) ** 2 / np.maximum(haversine, 1e-30)
    return EQUATOR_KM * (angle - FLATTENING / 2 * (x + y))


def _zone_km2(lat: ArrayLike) -> Array:
    """The area between the equator and a parallel, for each radian of longitude."""
    sine, e = np.sin(np.radians(lat)), np.sqrt(E2)
    return EQUATOR_KM**2 * (1 - E2) / 2 * (sine / (1 - E2 * sine**2) + np.arctanh(e * sine) / e)


def ring_area_km2(lon: Array, lat: Array) -> Array:
    """The area within closed rings, whose vertices lie along the last axis.

    Edges must be under 180 degrees long, and short unless they follow meridians or parallels.
    """
    steps = np.radians(wrap_longitude(np.diff(lon, axis=-1)))
    height = _zone_km2(lat)
    middle = _zone_km2((lat[..., 1:] + lat[..., :-1]) / 2)
    area = np.abs(np.sum(steps * (height[..., 1:] + 4 * middle + height[..., :-1]) / 6, axis=-1))
    round_a_pole = np.abs(steps.sum(axis=-1)) > np.pi
    return np.where(round_a_pole, 2 * np.pi * _zone_km2(90.0) - area, area)
