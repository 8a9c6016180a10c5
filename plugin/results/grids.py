"""Grids and distances."""

from __future__ import annotations

from ...seismology.core.arrays import Array
from ...seismology.core.progress import Progress
from ...seismology.figures.legends import BLUES, Classes, log_breaks
from ...seismology.geo.cells import Cells
from ...seismology.tables.fields import Column
from ..i18n import tr

DISTANCES = {
    "fault": tr("Distance to a fault"),
    "subduction": tr("Distance to a subduction zone"),
    "volcano": tr("Distance to a volcano"),
}


def cell_columns(cells: Cells, index: Array, progress: Progress) -> list[Column]:
    return [
        Column("cell_id", index + 1, tr("Cell")),
        Column("area_km2", cells.areas_km2(progress), tr("Area (km\u00b2)")),
    ]


def distance_classes(kind: str, km: Array) -> Classes:
    return Classes(DISTANCES[kind], "km", log_breaks(km, decades=2.3), BLUES[::-1])
