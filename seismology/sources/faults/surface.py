"""A fault's plane: a parallelogram under each straight piece of its trace."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...geo.earth import RADIUS_KM, arc_km, unit_vectors

STRIKE_WINDOW_KM = 150.0
"""A piece dips at right angles to the trace's chord over this distance either way: for most faults, end to end."""


@dataclass(frozen=True)
class Surface:
    """``pieces`` has, for the plane and then for its shadow on the ground, each piece's corner and its sides along
    strike and down dip, in Earth-centred km. ``edges_km`` is where the pieces start and end along the trace."""

    pieces: Array
    edges_km: Array
    width_km: float
    top_km: float
    bottom_km: float

    @classmethod
    def under(cls, lon: Array, lat: Array, dip: float, top_km: float, bottom_km: float, tolerance_km: float) -> Surface:
        """The plane that would reach the ground at a trace, and dips to the right of its direction."""
        points = _simplified(unit_vectors(lon, lat), tolerance_km)
        edges = np.append(0, np.cumsum(arc_km(np.linalg.norm(np.diff(points, axis=0), axis=1))))
        middle, centre = (edges[1:] + edges[:-1]) / 2, _unit(points[1:] + points[:-1])
        behind, ahead = (
            np.column_stack([np.interp(middle + shift, edges, axis) for axis in points.T])
            for shift in (-STRIKE_WINDOW_KM, STRIKE_WINDOW_KM)
        )
        closed = np.linalg.norm(ahead - behind, axis=1, keepdims=True) * RADIUS_KM < 1e-3
        right = _unit(np.cross(np.where(closed, np.diff(points, axis=0), ahead - behind), centre))
        layers = []
        for sunk in (1, 0):
            start, end, upper, lower = (
                _unit(place + right * np.tan(depth / np.tan(np.radians(dip)) / RADIUS_KM)) * (RADIUS_KM - sunk * depth)
                for place, depth in ((points[:-1], top_km), (points[1:], top_km), (centre, top_km), (centre, bottom_km))
            )
            layers.append(np.stack([start, end - start, lower - upper], axis=1))
        return cls(np.array(layers), edges, float((bottom_km - top_km) / np.sin(np.radians(dip))), top_km, bottom_km)

    @property
    def length_km(self) -> float:
        return float(self.edges_km[-1])

    @property
    def area_km2(self) -> float:
        return self.length_km * self.width_km

    def gap_km(self, centre: Array) -> float:
        """No part of the plane's shadow is nearer than this to a unit vector."""
        corner, along, down = np.moveaxis(self.pieces[1], 1, 0)
        radius = (np.linalg.norm(along, axis=1) + np.linalg.norm(down, axis=1)) / 2
        return float((np.linalg.norm(corner + (along + down) / 2 - centre * RADIUS_KM, axis=1) - radius).min())


def products(sites_km: Array, pieces: Array) -> Array:
    """The six dot products of a site's offset p and the sides u and v: pp, pu, pv, uu, uv, vv.

    Each is a row that runs through the sites, and for each site through the pieces.
    """
    p, u, v = sites_km[:, None] - pieces[:, 0], pieces[:, 1], pieces[:, 2]
    found = np.empty((6, *p.shape[:2]))
    for row, sides in enumerate(((p, p), (p, u), (p, v), (u, u), (u, v), (v, v))):
        found[row] = np.einsum("...k,...k", *sides)
    found[5] += 1e-6  # the shadow of a vertical plane has no width
    return found.reshape(6, found[0].size)


def squared_km(
    dots: Array, start: Array | float, end: Array | float, top: Array | float, bottom: Array | float
) -> Array:
    """The squared distance to the part of a piece between two shares of its length and two of its width."""
    pp, pu, pv, uu, uv, vv = dots
    along = np.minimum(np.maximum((pu * vv - pv * uv) / (uu * vv - uv * uv), start), end)
    down = np.minimum(np.maximum((pv - along * uv) / vv, top), bottom)
    along = np.minimum(np.maximum((pu - down * uv) / uu, start), end)
    return np.maximum(pp + along * (along * uu + 2 * (down * uv - pu)) + down * (down * vv - 2 * pv), 0)


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _simplified(points: Array, tolerance_km: float) -> Array:
    """Douglas and Peucker's method, which here also cuts pieces that are long enough to sag below the ground."""
    points = points[np.append(True, np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-9)]
    kept, todo, longest = {0, len(points) - 1}, [(0, len(points) - 1)], max(20 * tolerance_km, 10) / RADIUS_KM
    while todo:
        first, last = todo.pop()
        if last - first < 2:
            continue
        chord, inner = points[last] - points[first], points[first + 1 : last] - points[first]
        off = np.linalg.norm(inner - np.clip(inner @ chord / max(chord @ chord, 1e-30), 0, 1)[:, None] * chord, axis=1)
        if off.max() * RADIUS_KM > tolerance_km or not 1e-9 < np.linalg.norm(chord) <= longest:
            kept.add(
                cut := first + 1 + int(off.argmax()) if off.max() * RADIUS_KM > tolerance_km else (first + last) // 2
            )
            todo += [(first, cut), (cut, last)]
    return points[sorted(kept)]
