"""The zones of a per-zone analysis, and the events in each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..core.progress import Progress
from ..geo.cells import Cells, rectangles
from ..geo.extent import Extent
from ..geo.shapes import Shapes
from ..geo.zones import points_in_zones
from .cell_size import cell_size
from .fields import Column
from .layer import Layer, as_layer


@dataclass(frozen=True, repr=False)
class Zones(Brief):
    """Polygons from a layer or a grid. ``members`` has the indices of the events in each."""

    origin: Layer | Cells
    shapes: Shapes
    members: list[Array]
    names: list[str]

    @classmethod
    def of(cls, polygons: Any, lon: Array, lat: Array, progress: Progress) -> Zones:
        """From a frame, a layer or cells. None gives one rectangle around all the events."""
        if polygons is None:
            extent = Extent.around(lon, lat)
            cells = rectangles(extent, extent.width, extent.height)
            return cls(cells, cells.shapes(), [np.arange(len(lon))], [tr("The whole catalogue")])
        if isinstance(polygons, Cells):
            shapes = polygons.shapes()
            names = [str(number + 1) for number in range(len(polygons))]
            return cls(polygons, shapes, points_in_zones(shapes, lon, lat, progress), names)

        layer = as_layer(polygons, "{ZONES}")
        shapes = layer.polygons(progress)
        members = points_in_zones(shapes, lon, lat, progress.quiet())
        outside = len(lon) - len(np.unique(np.concatenate(members)))
        if outside == len(lon):
            with layer.blamed():
                raise InputError("No event lies in any zone. Check that both layers have the right CRS.")
        if outside:
            progress.info(Message("{count:,} events lie in no zone.", count=outside))
        return cls(layer, shapes, members, layer.feature_names())

    def __len__(self) -> int:
        return len(self.names)

    def _headline(self) -> dict[str, object]:
        return {"zones": len(self), "crs": self.shapes.projection}

    def areas_km2(self) -> Array:
        return self.origin.areas_km2() if isinstance(self.origin, Cells) else self.shapes.areas_km2()

    def titled(self, title: str) -> str:
        """The title of a map of these zones, with their size if they are the cells of a grid."""
        return tr("{title}, in cells of {size}", title=title, size=self._cell_size) if self._cell_size else title

    @cached_property
    def _cell_size(self) -> str:
        return cell_size(self.shapes)

    def busiest(self, count: int) -> Array:
        """In their own order, the zones with the most events; none that is empty."""
        sizes = np.array([len(events) for events in self.members])
        chosen = np.sort(np.argsort(-sizes, kind="stable")[:count])
        return chosen[sizes[chosen] > 0]

    def records(self, columns: Sequence[Column]) -> Iterator[dict[str, object]]:
        """Each zone's results, for a summary."""
        for at, name in enumerate(self.names):
            yield {"name": name, **{column.name: column.values[at] for column in columns}}

    def with_columns(self, columns: Sequence[Column]) -> Layer:
        """The zones with their own fields and some results."""
        if isinstance(self.origin, Cells):
            cell_id = Column("cell_id", np.arange(len(self)) + 1, tr("Cell"))
            return Layer.of([cell_id, *columns], self.origin.geometry())
        return self.origin.with_columns(columns)
