"""Layers of earthquakes."""

from __future__ import annotations

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.figures.legends import VIRIDIS, Classes, Graduated
from ...seismology.io.imported import Imported
from ...seismology.tables.fields import Column
from ..i18n import tr
from ..job import Job
from ..legacy import Features, of_points, of_table, write_vector


def event_style() -> Graduated:
    """Colour by depth, size by magnitude."""
    classes = Classes(tr("Depth"), tr("km deep"), (30, 70, 150, 300), VIRIDIS[::-1])
    return Graduated("depth_km", classes, tr("depth unknown"), mag_field="mag")


def event_columns(catalog: Catalog) -> list[Column]:
    return [
        Column("time", catalog.time, tr("Time (UTC)")),
        Column("mag", catalog.mag, tr("Magnitude")),
        Column("depth_km", catalog.depth_km, tr("Depth (km)")),
    ]


def write_imported(job: Job, imported: Imported) -> None:
    write_vector(job, "OUTPUT", _events(imported), event_style())
    write_vector(job, "REJECTED", _rejected(imported))
    job.set_figures(EVENTS=len(imported.catalog), REJECTED_ROWS=len(imported.rejected))


def _events(imported: Imported) -> Features:
    aliases = {}
    if imported.original_mag is not None:
        aliases["mag_original"] = tr("Magnitude before conversion")
    if imported.mag_types is not None:
        aliases["mag_type"] = tr("Magnitude type")
    others = [Column(name, values, aliases.get(name, "")) for name, values in imported.other_columns().items()]
    return of_points(imported.catalog.lon, imported.catalog.lat, [*event_columns(imported.catalog), *others])


def _rejected(imported: Imported) -> Features:
    rows = imported.rejected
    return of_table(
        [
            Column("line", np.array([row.line for row in rows], dtype=np.int64), tr("Line")),
            Column("reason", np.array([str(row.reason) for row in rows], dtype=object), tr("Reason")),
            Column("text", np.array([row.text for row in rows], dtype=object), tr("Row")),
        ]
    )
