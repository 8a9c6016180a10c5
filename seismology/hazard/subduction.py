"""Sort earthquakes into regimes by their depth and their distance inland from a trench."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..catalog.events import Catalog
from ..errors import InputError
from ..geo.distance import DistanceIndex
from ..geo.shapes import Shape, Shapes
from ..progress import SILENT, Progress
from .regimes import Regime

SLAB_TOP_KM = 60.0
OUTER_KM, INNER_KM = 150.0, 250.0
"""Up to the first distance inland every shallow event is on the interface; up to the second, those that are deep."""
DEEP_KM = 25.0


class Trenches:
    """Trench lines. ``sides`` is +1 where the plate sinks to the left of a line, -1 to the right, 0 if unknown."""

    def __init__(
        self,
        shapes: Shapes,
        lon: Array,
        lat: Array,
        depth_km: Array,
        progress: Progress = SILENT,
        weights: Array | float = 1.0,
    ) -> None:
        """The side is where the deep earthquakes are, or failing those, most of the shallow ones."""
        lines = [Shape(lines=[line]) for shape in shapes.items for line in shape.lines if len(line) > 1]
        if not lines:
            raise InputError("Trenches must be lines. Choose a line layer for SUBDUCTION, or leave it out.")
        self._index = DistanceIndex(Shapes(lines, shapes.projection), progress)
        near = self._index.nearest(lon, lat, progress)
        votes = np.where(depth_km > SLAB_TOP_KM, 20.0 * (near.km < 500), near.km < INNER_KM) * ~near.beyond
        self.sides = np.sign(np.bincount(near.part, votes * weights * near.side, len(lines)))

    def inland_km(self, lon: Array, lat: Array, progress: Progress = SILENT) -> Array:
        """The distance from the nearest trench; NaN on its ocean side and past its ends."""
        near = self._index.nearest(lon.ravel(), lat.ravel(), progress)
        inland = (near.side * self.sides[near.part] > 0) & ~near.beyond
        return np.where(inland, near.km, np.nan).reshape(lon.shape)


def interface_depth_km(inland_km: Array) -> Array:
    """A plane that dips at 11 degrees from 5 km at the trench, in steps of 5 km from 10 to 50."""
    return np.clip(np.round((5 + 0.2 * inland_km) / 5) * 5, 10, 50)


def regimes_of(events: Catalog, trenches: Trenches | None, progress: Progress = SILENT) -> Array:
    """Without trenches nothing is on an interface. An event without a depth counts as shallow."""
    regime = np.full(len(events), Regime.CRUST)
    if trenches is not None:
        inland = trenches.inland_km(events.lon, events.lat, progress)
        regime[(inland <= OUTER_KM) | ((inland <= INNER_KM) & (events.depth_km >= DEEP_KM))] = Regime.INTERFACE
    regime[events.depth_km > SLAB_TOP_KM] = Regime.SLAB
    return regime
