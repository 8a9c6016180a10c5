"""A fault's plane: a parallelogram under each straight piece of its trace, arched to follow the Earth's curve."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Array
from ...core.brief import Brief
from ...geo.earth import RADIUS_KM, arc_km, unit_vectors

STRIKE_WINDOW_KM = 150.0
"""A piece dips at right angles to the trace's chord over this distance either way: for most faults, end to end."""


@dataclass(frozen=True, repr=False)
class Surface(Brief):
    """``pieces`` has, for the plane and then for its shadow on the ground, each piece's corner, its sides along
    strike and down dip, and its arch, in Earth-centred km. The arch leads, at right angles, from the middle of the flat
    piece to the curved surface. ``edges_km`` is where the pieces start and end along the trace."""

    pieces: Array
    edges_km: Array
    width_km: float
    top_km: float
    bottom_km: float

    @classmethod
    def under(cls, lon: Array, lat: Array, dip: float, top_km: float, bottom_km: float, tolerance_km: float) -> Surface:
        """The plane that would reach the ground at a trace, and dips to the right of its direction."""
        points = _simplified(unit_vectors(lon, lat), tolerance_km)
        edges_km = np.append(0, np.cumsum(arc_km(np.linalg.norm(np.diff(points, axis=0), axis=1))))
        centres = _unit(points[1:] + points[:-1])
        right = _unit(np.cross(_strikes(points, edges_km), centres))

        def down_dip(places: Array, depth_km: float, on_ground: bool) -> Array:
            offset_km = depth_km / np.tan(np.radians(dip))
            radius_km = RADIUS_KM if on_ground else RADIUS_KM - depth_km
            return _unit(places + right * np.tan(offset_km / RADIUS_KM)) * radius_km

        def parallelograms(on_ground: bool) -> Array:
            corner = down_dip(points[:-1], top_km, on_ground)
            along = down_dip(points[1:], top_km, on_ground) - corner
            top, middle, bottom = (down_dip(centres, km, on_ground) for km in np.linspace(top_km, bottom_km, 3))
            down = bottom - top
            arch = _part_along(middle - (top + bottom) / 2, np.cross(along, down))
            return np.stack([corner, along, down, arch], axis=1)

        pieces = np.array([parallelograms(on_ground=False), parallelograms(on_ground=True)])
        width_km = float((bottom_km - top_km) / np.sin(np.radians(dip)))
        return cls(pieces, edges_km, width_km, top_km, bottom_km)

    def _headline(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("length_km", "width_km", "top_km", "bottom_km")}

    @property
    def shadows(self) -> Array:
        """The pieces' projections on the ground."""
        return self.pieces[1]

    @property
    def piece_lengths_km(self) -> Array:
        return np.diff(self.edges_km)

    @property
    def length_km(self) -> float:
        return float(self.edges_km[-1])

    @property
    def area_km2(self) -> float:
        return self.length_km * self.width_km

    def stretch(self, first: int, end: int) -> Surface:
        """The surface of a run of pieces."""
        edges_km = self.edges_km[first : end + 1] - self.edges_km[first]
        return replace(self, pieces=self.pieces[:, first:end].copy(), edges_km=edges_km)

    def top_edge(self) -> tuple[Array, Array]:
        """Longitude and latitude along the upper edge of the plane. Longitudes run on across 180 degrees."""
        corner, along, _, _ = np.moveaxis(self.shadows, 1, 0)
        x, y, z = np.vstack([corner, corner[-1] + along[-1]]).T
        return np.degrees(np.unwrap(np.arctan2(y, x))), np.degrees(np.arctan2(z, np.hypot(x, y)))

    def shadow_circles(self) -> tuple[Array, Array]:
        """The centre and the radius, in km, of a circle round each piece's shadow."""
        corner, along, down, _ = np.moveaxis(self.shadows, 1, 0)
        return corner + (along + down) / 2, (np.linalg.norm(along, axis=1) + np.linalg.norm(down, axis=1)) / 2

    def gap_km(self, centre: Array) -> float:
        """No part of the plane's shadow is nearer than this to a unit vector."""
        centres_km, radii_km = self.shadow_circles()
        return float((np.linalg.norm(centres_km - centre * RADIUS_KM, axis=1) - radii_km).min())


def products(sites_km: Array, pieces: Array) -> Array:
    """The six dot products of a site's offset p and the sides u and v: pp, pu, pv, uu, uv, vv.

    Each is a row that runs through the sites, and for each site through the pieces.

    At a share t of the width, the surface is 4 t (1 - t) arches off the flat piece, which takes about
    ``nearer`` t (1 - t) from the squared distance. That is a quadratic in t, so it is folded into pv and vv, and costs
    nothing for each rupture. The squared distance is then too large by at most a quarter of the arch's square.
    """
    p, u, v, arch = sites_km[:, None] - pieces[:, 0], pieces[:, 1], pieces[:, 2], pieces[:, 3]
    found = np.empty((6, *p.shape[:2]))
    for row, sides in enumerate(((p, p), (p, u), (p, v), (u, u), (u, v), (v, v))):
        found[row] = np.einsum("...k,...k", *sides)
    nearer = 8 * np.einsum("...k,...k", p, arch) - 4 * np.einsum("...k,...k", arch, arch)
    found[2] += nearer / 2
    found[5] += nearer + 1e-6  # the shadow of a vertical plane has no width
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


def _part_along(vectors: Array, directions: Array) -> Array:
    """The part of each vector that lies along a direction; none where the direction has no length."""
    shares = (vectors * directions).sum(axis=1) / ((directions**2).sum(axis=1) + 1e-6)
    return shares[:, None] * directions


def _strikes(points: Array, edges_km: Array) -> Array:
    """A vector along the strike of each piece. Where the trace closes on itself, that is the piece's own."""
    middles_km = (edges_km[1:] + edges_km[:-1]) / 2

    def points_at(along_km: Array) -> Array:
        return np.column_stack([np.interp(along_km, edges_km, axis) for axis in points.T])

    chords = points_at(middles_km + STRIKE_WINDOW_KM) - points_at(middles_km - STRIKE_WINDOW_KM)
    closed = np.linalg.norm(chords, axis=1, keepdims=True) * RADIUS_KM < 1e-3
    return np.where(closed, np.diff(points, axis=0), chords)


def _simplified(points: Array, tolerance_km: float) -> Array:
    """Douglas and Peucker's method, which here also cuts pieces that are long enough to sag below the ground."""
    points = points[np.append(True, np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-9)]
    longest_chord = max(20 * tolerance_km, 10) / RADIUS_KM
    kept = {0, len(points) - 1}
    todo = [(0, len(points) - 1)]
    while todo:
        first, last = todo.pop()
        if last - first < 2:
            continue
        chord = points[last] - points[first]
        inner = points[first + 1 : last] - points[first]
        along = np.clip(inner @ chord / max(chord @ chord, 1e-30), 0, 1)
        offsets = np.linalg.norm(inner - along[:, None] * chord, axis=1)
        if offsets.max() * RADIUS_KM > tolerance_km:
            cut = first + 1 + int(offsets.argmax())
        elif not 1e-9 < np.linalg.norm(chord) <= longest_chord:
            cut = (first + last) // 2
        else:
            continue
        kept.add(cut)
        todo += [(first, cut), (cut, last)]
    return points[sorted(kept)]
