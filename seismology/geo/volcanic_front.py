"""The volcanic front: the line of volcanoes nearest a trench, which parts the fore-arc from the back-arc."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_degrees
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from .earth import arc_km, unit_chord, unit_vectors
from .shapes import Shapes

STEP_KM = 10.0
NEAREST_KM, FARTHEST_KM = 50.0, 500.0
"""The volcanoes of an arc lie between these distances from its trench."""
ALONG_KM = 300.0
"""A volcano marks the front this far along the trench. To either side of it, the front bends back with this radius."""
LEAST_SHARE = 0.2
"""A side of a trench that has a smaller share of the volcanoes nearby has only strays."""
BACKARC_KM = 1500.0
"""The back-arc ends this far from the trench."""
ABREAST = 0.7
"""The least cosine between a trench's normal and the way to a point, which is otherwise past its end."""


@dataclass(frozen=True, repr=False)
class VolcanicFront(Brief):
    """``trench`` has unit vectors along the trenches, and ``left`` their normals.

    ``front_km`` is the distance from each to the front, on the right and on the left. It is infinite without one.
    """

    trench: Array
    left: Array
    front_km: Array

    @classmethod
    def of(cls, trenches: Shapes, volcanoes: Shapes, progress: Progress = SILENT) -> VolcanicFront:
        """The lines may be drawn either way, and in any number of pieces."""
        trench, left = _vertices_and_normals(trenches)
        points = [volcanoes.trace(part, STEP_KM) for shape in volcanoes.items for part in shape.points]
        if not points:
            raise InputError("Volcanoes must be points. Choose a point layer for {VOLCANOES}.")
        front = cls(trench, left, np.full((len(trench), 2), np.inf))
        foot, km, is_left = front._seen_from_trench(unit_vectors(*np.hstack(points)))
        votes = np.zeros(front.front_km.shape)
        for at in progress.each(np.flatnonzero((km >= NEAREST_KM) & (km <= FARTHEST_KM)).tolist()):
            near, along_km = front._same_trench(foot[at])
            side = ((left[near] @ left[foot[at]] > 0) == is_left[at]).astype(int)
            front.front_km[near, side] = np.minimum(front.front_km[near, side], km[at] + along_km**2 / (2 * ALONG_KM))
            votes[near, side] += 1
        if not votes.any():
            raise InputError(
                "No volcano lies {least:g} to {most:g} km from a trench. Check {SUBDUCTION} and {VOLCANOES}.",
                least=NEAREST_KM,
                most=FARTHEST_KM,
            )
        front.front_km[votes < LEAST_SHARE * votes.sum(axis=1, keepdims=True)] = np.inf
        return front

    def _headline(self) -> dict[str, object]:
        return {"median_km_from_trench": float(np.median(self.front_km[np.isfinite(self.front_km)]))}

    def behind(self, lon: ArrayLike, lat: ArrayLike) -> Array:
        """Whether each point, in degrees, lies behind the front as seen from the nearest trench."""
        try:
            lon, lat = np.broadcast_arrays(np.atleast_1d(np.asarray(lon, dtype=float)), np.asarray(lat, dtype=float))
        except ValueError:
            raise InputError("{LON} and {LAT} must be equally long lists of numbers.") from None
        check_degrees(lon, lat)
        placed = np.isfinite(lon + lat)
        foot, km, is_left = self._seen_from_trench(unit_vectors(lon[placed], lat[placed]))
        found = np.zeros(lon.shape, dtype=bool)
        found[placed] = (km > self.front_km[foot, is_left.astype(int)]) & (km < BACKARC_KM)
        return found

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self.trench)

    def _same_trench(self, vertex: int) -> tuple[Array, Array]:
        """The vertices within `ALONG_KM` that carry a vertex's trench on, and their distances from it."""
        near = np.array(self._tree.query_ball_point(self.trench[vertex], float(unit_chord(ALONG_KM))))
        chord = np.linalg.norm(self.trench[near] - self.trench[vertex], axis=1)
        is_parallel = np.abs(self.left[near] @ self.left[vertex]) > 0.5
        is_in_line = np.abs(self.trench[near] @ self.left[vertex]) < 0.5 * chord + unit_chord(STEP_KM)
        kept = is_parallel & is_in_line
        return near[kept], arc_km(chord[kept])

    def _seen_from_trench(self, points: Array) -> tuple[Array, Array, Array]:
        """The nearest vertex, the distance to it (0 past an end), and whether each point is on the left."""
        chord, foot = self._tree.query(points)
        across = np.einsum("ij,ij->i", points, self.left[foot])
        return foot, np.where(np.abs(across) > ABREAST * chord, arc_km(chord), 0), across > 0


def _vertices_and_normals(trenches: Shapes) -> tuple[Array, Array]:
    vertices, normals = [], []
    for line in (line for shape in trenches.items for line in shape.lines if np.ptp(line, axis=0).any()):
        trace = unit_vectors(*trenches.trace(line, STEP_KM))
        trace = trace[np.append(True, np.diff(trace, axis=0).any(axis=1))]
        left = np.cross(trace, np.gradient(trace, axis=0))
        vertices.append(trace)
        normals.append(left / np.maximum(np.linalg.norm(left, axis=1, keepdims=True), 1e-30))
    if not vertices:
        raise InputError("Trenches must be lines. Choose a line layer for {SUBDUCTION}.")
    return np.concatenate(vertices), np.concatenate(normals)
