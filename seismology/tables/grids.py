"""A grid of cells as a table."""

from __future__ import annotations

from dataclasses import dataclass

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import tr
from ..figures.legends import Plain
from ..geo.cells import Cells
from .fields import Column
from .layer import Layer, Tabular


@dataclass(frozen=True, repr=False)
class CellGrid(Brief, Tabular):
    """Cells, with the number and true area of each. ``events`` counts those in each cell of an adaptive grid."""

    cells: Cells
    cell_id: Array
    area_km2: Array
    events: Array | None = None
    simulated: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def _headline(self) -> dict[str, object]:
        return {"cells": len(self), "crs": self.cells.projection}

    def to_layer(self) -> Layer:
        columns = [
            Column("cell_id", self.cell_id, tr("Cell")),
            Column("area_km2", self.area_km2, tr("Area (km\u00b2)")),
        ]
        if self.events is not None:
            columns.append(Column("events", self.events, tr("Events")))
        return Layer.of(columns, self.cells.geometry(), Plain())
