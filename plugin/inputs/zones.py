"""The zones of a per-zone analysis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.core.arrays import Array
from ...seismology.core.errors import InputError
from ...seismology.core.progress import Progress
from ...seismology.geo.cells import Cells, rectangles
from ...seismology.geo.extent import Extent
from ...seismology.geo.shapes import Shapes
from ...seismology.geo.zones import points_in_zones
from ..i18n import tr, tr_message
from ..job import Job
from ..outputs.features import Column, Features, copied, of_cells
from ..reports.page import MAX_TABLE_ROWS, Page, interval_text
from .layers import Layer, optional_layer


@dataclass(frozen=True)
class Zones:
    """Polygons from a layer or a grid, and the events in each."""

    origin: Layer | Cells
    shapes: Shapes
    members: list[Array]
    names: list[str]

    @classmethod
    def of_cells(cls, cells: Cells, catalog: Catalog, progress: Progress) -> Zones:
        shapes, names = cells.shapes(), [str(number + 1) for number in range(len(cells))]
        return cls(cells, shapes, points_in_zones(shapes, catalog.lon, catalog.lat, progress), names)

    def areas_km2(self) -> Array:
        return self.origin.areas_km2() if isinstance(self.origin, Cells) else self.shapes.areas_km2()

    def busiest(self, count: int) -> Array:
        """In their own order, the zones with the most events; none that is empty."""
        sizes = np.array([len(events) for events in self.members])
        chosen = np.sort(np.argsort(-sizes, kind="stable")[:count])
        return chosen[sizes[chosen] > 0]

    def records(self, columns: list[Column]) -> Iterator[dict[str, object]]:
        """Each zone's results, for a summary."""
        for at, name in enumerate(self.names):
            yield {"name": name, **{column.name: column.values[at] for column in columns}}

    def tabulate(self, page: Page, columns: list[Column], most: int = MAX_TABLE_ROWS) -> None:
        rows = np.arange(len(self.names)) if len(self.names) <= most else self.busiest(most)
        header, cells = [tr("Zone")], list[list[Any]]([[self.names[at] for at in rows]])
        for column in columns:
            values: list[Any] = list(
                map(tr_message, column.values[rows]) if column.name == "status" else column.values[rows]
            )
            if column.name.endswith("_high"):  # shares a cell with the lower limit before it
                header[-1] = tr("95 % interval")
                cells[-1] = [interval_text(low, high) for low, high in zip(cells[-1], values)]
            else:
                header, cells = [*header, column.alias], [*cells, values]
        page.table(header, zip(*cells))
        if len(rows) < len(self.names):
            page.paragraph(
                tr("These are the {shown} busiest of {count} zones.", shown=len(rows), count=len(self.names))
            )

    def features(self, columns: list[Column]) -> Features:
        """The zones with their own fields and some results."""
        if isinstance(self.origin, Cells):
            return of_cells(self.origin, [Column("cell_id", np.arange(len(self.origin)) + 1, tr("Cell")), *columns])
        return copied(self.origin, columns)


def read_zones(job: Job, catalog: Catalog) -> Zones:
    """ZONES, or else one rectangle around all the events."""
    layer = optional_layer(job, "ZONES")
    if layer is None:
        extent = Extent.around(catalog.lon, catalog.lat)
        cells = rectangles(extent, extent.width, extent.height)
        return Zones(cells, cells.shapes(), [np.arange(len(catalog))], [tr("The whole catalogue")])
    shapes = layer.polygons()
    members = points_in_zones(shapes, catalog.lon, catalog.lat, job.progress.quiet())
    outside = len(catalog) - len(np.unique(np.concatenate(members)))
    if outside == len(catalog):
        raise InputError(f"{layer.label}: No event lies in any zone. Check that both layers have the right CRS.")
    if outside:
        job.info(f"{outside:,} events lie in no zone.")
    return Zones(layer, shapes, members, layer.feature_names())
