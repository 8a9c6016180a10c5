"""Distances to geology, as a map and as fields of points."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import shown
from ..core.progress import Progress
from ..figures.context import DISTANCES, Backdrop
from ..figures.legends import BLUES, Classes, Graduated, log_breaks
from ..figures.raster_map import RasterMap, StreamedMap
from ..geo.covariates import distance_strips
from ..geo.raster import RasterGrid
from ..geo.shapes import Shapes
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular


@dataclass(frozen=True, repr=False)
class DistanceMap(Brief):
    """A band of kilometres for each kind of geology. They are measured when first wanted."""

    geology: Mapping[str, Shapes]
    grid: RasterGrid
    progress: Progress
    simulated: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.geology)

    def _headline(self) -> dict[str, object]:
        return {"rows": self.grid.rows, "columns": self.grid.columns, "names": self.names}

    def streamed(self) -> StreamedMap:
        """For `write_raster`, which then never holds the whole map in memory."""
        strips = distance_strips(self.geology, self.grid, self.progress)
        return StreamedMap(self.grid, self.names, strips, self._legend, self.simulated)

    def to_raster(self) -> RasterMap:
        return self._raster

    def to_frame(self) -> Any:
        """A DataFrame with a row for each pixel, and a column of km for each band."""
        return self._raster.to_frame()

    def plot(self, band: int | str = 0) -> Any:
        """A map of one band with the geology over it, as a matplotlib figure."""
        return self._raster.plot(band, Backdrop(self.simulated, self.geology))

    @cached_property
    def _raster(self) -> RasterMap:
        return self.streamed().gathered()

    def _legend(self, km: Array, band: int) -> Classes:
        return distance_classes(self.names[band], km)


@dataclass(frozen=True, repr=False)
class PointDistances(Brief, Tabular):
    """``km`` has, for each kind of geology, the distance from each point."""

    points: Layer
    km: Mapping[str, Array]

    @property
    def simulated(self) -> bool:
        return self.points.simulated

    def _headline(self) -> dict[str, object]:
        return {"points": len(self.points), "to": tuple(self.km)}

    def to_layer(self) -> Layer:
        """The points, coloured by the first distance."""
        columns = [Column(f"{kind}_km", km, f"{shown(DISTANCES[kind])} (km)") for kind, km in self.km.items()]
        kind, km = next(iter(self.km.items()))
        return self.points.with_columns(columns).styled(Graduated(columns[0].name, distance_classes(kind, km)))


def distance_classes(kind: str, km: Array) -> Classes:
    return Classes(shown(DISTANCES[kind]), "km", log_breaks(km, decades=2.3), BLUES[::-1])
