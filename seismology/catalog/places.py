"""A table of sites, volcanoes or sources as points, by the columns and spellings that serve for epicentres."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import Progress
from ..tables.columns import Columns, find_columns
from ..tables.layer import Layer
from ..tables.numbers import LATITUDE, LONGITUDE
from ..tables.table import Table
from .interpret import Hints, interpret

POSITION = ("lat", "lon")
SAMPLE_ROWS = 2000


def as_points(layer: Layer, progress: Progress) -> Layer:
    """A layer that has geometry stays as it is. A row with a blank position gets no point."""
    if layer.geometry is not None:
        return layer
    with layer.blamed():
        columns = _columns_of(layer)
        found = {role: at for role, at in columns.others.items() if role.startswith(POSITION)}
        chosen = {role: str(found[role] + 1) for role in POSITION if role in found}
        table = _table_of(layer, found.values())
        read = interpret(table, Hints(chosen), POSITION, progress.quiet())
        _check_cells(read.faults)
    origins = joined(columns.describe(table, only=found), "; ")
    if {*columns.guessed, *columns.rivals}.isdisjoint(POSITION):
        progress.info(Message("{layer}: {note}.", layer=layer.label, note=origins))
    else:
        progress.warn(
            Message(
                "{layer}: the headings leave the position in doubt, and it is read with {columns}. If that is wrong, "
                'head the right columns "lat" and "lon".',
                layer=layer.label,
                columns=origins,
            )
        )
    return layer.placed(read.catalog.lon, read.catalog.lat)


def _columns_of(layer: Layer) -> Columns:
    sample = layer.take(np.arange(0, len(layer), len(layer) // SAMPLE_ROWS + 1))
    try:
        return find_columns(_table_of(sample, range(len(layer.names))), {}, POSITION)
    except InputError:  # its remedy is a parameter that only catalogues have
        raise InputError(
            "It has no geometry, and no latitude and longitude were found among {headings}. "
            'Head those two columns "lat" and "lon", or choose a layer that has geometry.',
            headings=", ".join(f'"{name[:40]}"' for name in layer.names[:40]) or Message("no fields at all"),
        ) from None


def _table_of(layer: Layer, columns: Collection[int]) -> Table:
    """With the other columns blank, so that a site's depth or date is not held to the rules for an earthquake's."""
    names = [name if at in columns else "" for at, name in enumerate(layer.names)]
    return Table.of_columns(names, len(layer), {at: iter(layer.texts(names[at])) for at in columns})


def _check_cells(faults: dict[int, str]) -> None:
    wrong = [row for row, fault in faults.items() if fault not in (LATITUDE.missing, LONGITUDE.missing)]
    if wrong:
        raise InputError(
            "Row {row} has {fault}. Give degrees, and check that latitude and longitude are not swapped. "
            "For coordinates in metres, give a layer of points with its CRS.",
            row=min(wrong) + 1,
            fault=faults[min(wrong)],
        )
