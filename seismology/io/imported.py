"""The result of importing or downloading a catalogue."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.brief import Brief
from ..tables.columns import Columns
from ..tables.table import Rejected, Table
from .frames import catalog_to_frame

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
_EVENT_COLUMNS = ("time", "mag", "depth_km")


@dataclass(frozen=True, repr=False)
class Imported(Brief):
    """The events of a file or download, and the rows that gave none.

    Attributes
    ----------
    catalog : Catalog
        The events. ``catalog.row`` points into ``table``.
    table : Table
        Every column, as text.
    columns : Columns
        Which column was read as what.
    rejected : list
        The ``line``, ``reason`` and ``text`` of each row that gave no event.
    original_mag : ndarray or None
        For every row of the table, when magnitudes were converted.
    mag_types : ndarray or None
        For every row of the table, when magnitudes came from several columns.
    """

    catalog: Catalog
    table: Table
    columns: Columns
    rejected: list[Rejected]
    original_mag: Array | None = None
    mag_types: Array | None = None

    @classmethod
    def empty(cls) -> Imported:
        """No events and no rows."""
        return cls(Catalog.of([], [], [], []), Table([]), Columns((), (), {}), [])

    def _headline(self) -> dict[str, object]:
        return {"events": len(self.catalog), "rejected": len(self.rejected)}

    def to_frame(self) -> GeoDataFrame:
        """Points with ``time`` in UTC, ``mag``, ``depth_km``, and every column that these were not read from."""
        frame = catalog_to_frame(self.catalog)
        for name, values in self.other_columns(reserved=["geometry"]).items():
            frame.insert(len(frame.columns) - 1, name, _nullable(values))
        return frame

    def rejected_frame(self) -> DataFrame:
        """The ``line``, ``reason`` and ``text`` of each row that gave no event."""
        import pandas

        rows = [(row.line, str(row.reason), row.text) for row in self.rejected]
        return pandas.DataFrame(rows, columns=["line", "reason", "text"]).astype({"line": np.int64})

    def other_columns(self, reserved: Iterable[str] = ()) -> dict[str, Array]:
        """What else is known of each event. A heading that is taken, or ``reserved``, gains a number."""
        rows = self.catalog.row
        found = {}
        if self.original_mag is not None:
            found["mag_original"] = self.original_mag[rows]
        if self.mag_types is not None:
            found["mag_type"] = self.mag_types[rows]
        taken = {*_EVENT_COLUMNS, *reserved, *found}
        consumed = self._consumed_columns()
        for column, heading in enumerate(self.table.names):
            if column not in consumed:
                name = _free_name(re.sub(r'[\x00-\x1f"]', "", heading)[:60] or f"column_{column + 1}", taken)
                taken.add(name.lower())
                numbers = _as_numbers(self.table, column)
                found[name] = (_as_texts(self.table, column) if numbers is None else numbers)[rows]
        return found

    def _consumed_columns(self) -> set[int]:
        """Those that the events' own values replace."""
        roles = self.columns
        consumed = {*roles.date, *roles.clock}
        consumed.update(at for role, at in roles.others.items() if role.startswith(("lat", "lon", "half", "depth")))
        if self.mag_types is None:
            consumed.update(roles.mags[:1])
        return consumed


def _free_name(name: str, taken: set[str]) -> str:
    candidates = (f"{name}_{number}" if number else name for number in count())
    return next(candidate for candidate in candidates if candidate.lower() not in taken)


def _as_numbers(table: Table, column: int) -> Array | None:
    """Only if every cell is a plain number, so that an identifier such as 007 stays text. Whole ones are masked."""
    parts = []
    all_whole = True
    any_filled = False
    for cells in table.column(column):
        matches = [_PLAIN_NUMBER.fullmatch(text) for cell in set(cells) if (text := cell.strip())]
        if not all(matches):
            return None
        all_whole = all_whole and not any(match and match.lastindex for match in matches)
        any_filled = any_filled or bool(matches)
        parts.append(np.array([float(cell) if cell.strip() else math.nan for cell in cells]))
    if not any_filled:
        return None
    values = np.concatenate(parts)
    return np.ma.array(np.nan_to_num(values).astype(np.int64), mask=np.isnan(values)) if all_whole else values


def _as_texts(table: Table, column: int) -> Array:
    texts = []
    for cells in table.column(column):
        shared = {cell: cell.strip() or None for cell in set(cells)}
        texts += [shared[cell] for cell in cells]
    return np.array(texts, dtype=object)


def _nullable(values: Array) -> object:
    """Whole numbers stay whole, even with blanks among them."""
    import pandas

    if not isinstance(values, np.ma.MaskedArray):
        return values
    return pandas.arrays.IntegerArray(values.data, values.mask) if values.mask.any() else values.data
