"""Layers of earthquakes."""

from __future__ import annotations

import math
import re
from dataclasses import replace

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.core.arrays import Array
from ...seismology.io.importing import Imported
from ...seismology.tables.columns import Columns
from ...seismology.tables.table import Table
from ..i18n import tr
from ..job import Job
from ..outputs.features import Column, Features, free_name, of_points, of_table
from ..outputs.vectors import write_vector
from ..styles.legends import VIRIDIS, Classes, Graduated

_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")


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


def write_imported(job: Job, imported: Imported, in_time_order: bool = False) -> None:
    if in_time_order:
        imported = replace(imported, catalog=imported.catalog.in_time_order())
    write_vector(job, "OUTPUT", _events(imported), event_style())
    write_vector(job, "REJECTED", _rejected(imported))
    job.set_figures(EVENTS=len(imported.catalog), REJECTED_ROWS=len(imported.rejected))


def write_no_events(job: Job) -> None:
    job.warn("There are no events for this query, so the layer is empty.")
    write_imported(job, Imported(Catalog.of([], [], [], []), Table([]), Columns((), (), {}), []))


def _events(imported: Imported) -> Features:
    """The events, and every column that they were not read from."""
    catalog, table, roles = imported.catalog, imported.table, imported.columns
    columns = event_columns(catalog)
    if imported.original_mag is not None:
        columns.append(Column("mag_original", imported.original_mag[catalog.row], tr("Magnitude before conversion")))
    read = ("lat", "lon", "half", "depth")
    used = {*roles.date, *roles.clock, *(at for role, at in roles.others.items() if role.startswith(read))}
    if imported.mag_types is None:
        used.update(roles.mags[:1])
    else:
        columns.append(Column("mag_type", imported.mag_types[catalog.row], tr("Magnitude type")))
    taken = {column.name for column in columns}
    for index, heading in enumerate(table.names):
        if index not in used:
            name = free_name(re.sub(r'[\x00-\x1f"]', "", heading)[:60] or f"column_{index + 1}", taken)
            taken.add(name.lower())
            columns.append(Column(name, _typed(table, index)[catalog.row]))
    return of_points(catalog.lon, catalog.lat, columns)


def _rejected(imported: Imported) -> Features:
    rows = imported.rejected
    return of_table(
        [
            Column("line", np.array([row.line for row in rows], dtype=np.int64), tr("Line")),
            Column("reason", np.array([row.reason for row in rows], dtype=object), tr("Reason")),
            Column("text", np.array([row.text for row in rows], dtype=object), tr("Row")),
        ]
    )


def _typed(table: Table, index: int) -> Array:
    """Numbers if every cell is a plain one, so that an identifier such as 007 stays text."""
    parts, whole, filled = [], True, False
    for cells in table.column(index):
        matches = [_PLAIN_NUMBER.fullmatch(text) for cell in set(cells) if (text := cell.strip())]
        if not all(matches):
            break
        whole, filled = whole and not any(match and match.lastindex for match in matches), filled or bool(matches)
        parts.append(np.array([float(cell) if cell.strip() else math.nan for cell in cells]))
    else:
        if filled:
            values = np.concatenate(parts)
            return np.ma.array(np.nan_to_num(values).astype(np.int64), mask=np.isnan(values)) if whole else values
    texts = []
    for cells in table.column(index):
        shared = {cell: cell.strip() or None for cell in set(cells)}
        texts += [shared[cell] for cell in cells]
    return np.array(texts, dtype=object)
