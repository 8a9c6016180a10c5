"""The fields of a layer: their names, their types, and their values as a file holds them."""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.messages import tr
from ..core.times import TIME

EARLIEST_TIMESTAMP, LATEST_TIMESTAMP = np.datetime64("1678"), np.datetime64("2262")
"""Pandas 1 holds no times outside these years, so a column that has some is kept as ISO text."""


class FieldType(Enum):
    """Each value is the type's name in a GeoPackage."""

    REAL = "REAL"
    INTEGER = "INTEGER"
    SHORT_INTEGER = "MEDIUMINT"
    BOOLEAN = "BOOLEAN"
    TEXT = "TEXT"
    DATE = "DATE"
    TIME = "DATETIME"
    BINARY = "BLOB"


_TYPE_OF_KIND = {
    "f": FieldType.REAL,
    "i": FieldType.INTEGER,
    "u": FieldType.INTEGER,
    "b": FieldType.BOOLEAN,
    "M": FieldType.TIME,
}
_TYPE_OF_OBJECTS = {
    "floating": FieldType.REAL,
    "mixed-integer-float": FieldType.REAL,
    "integer": FieldType.INTEGER,
    "boolean": FieldType.BOOLEAN,
    "date": FieldType.DATE,
    "datetime": FieldType.TIME,
    "bytes": FieldType.BINARY,
}
_PLAIN = {type(None), int, str, bool, bytes, list, dict}


@dataclass(frozen=True)
class Column:
    """A field and its values. NaN, NaT, None and masked values are NULL. ``alias`` is its name for people."""

    name: str
    values: Array
    alias: str = ""

    @property
    def field_type(self) -> FieldType:
        return _TYPE_OF_KIND.get(self.values.dtype.kind, FieldType.TEXT)

    def take(self, rows: Array) -> Column:
        return Column(self.name, self.values[rows], self.alias)

    def to_series(self) -> Any:
        import pandas

        values, kind = self.values, self.values.dtype.kind
        if kind == "M":
            if ((values < EARLIEST_TIMESTAMP) | (values >= LATEST_TIMESTAMP)).any():
                return pandas.Series(_iso_texts(values), dtype=object)
            return pandas.Series(values.astype("datetime64[ns]")).dt.tz_localize("UTC")
        if kind == "f":
            return pandas.Series(np.ma.filled(values, np.nan))
        if kind not in "iub":
            return pandas.Series(values.tolist(), dtype=object)
        if np.ma.is_masked(values):
            nullable = pandas.arrays.BooleanArray if kind == "b" else pandas.arrays.IntegerArray
            return pandas.Series(nullable(np.ma.getdata(values), np.ma.getmaskarray(values)))
        return pandas.Series(np.ma.getdata(values))


def with_interval(name: str, values: Array, alias: str) -> list[Column]:
    """From rows of the estimate and its lower and upper 95 % limits."""
    return [
        Column(name, values[0], alias),
        Column(f"{name}_low", values[1], tr("{figure}: lower 95 % limit", figure=alias)),
        Column(f"{name}_high", values[2], tr("{figure}: upper 95 % limit", figure=alias)),
    ]


def numbered(stem: str, number: float) -> str:
    """Such as p_10 or p_0_5."""
    return f"{stem}_{number:.10g}".replace(".", "_")


def free_name(name: str, taken: set[str]) -> str:
    """The name, or the name with a number, that is not among some lower-case names."""
    candidates = (f"{name}_{number}" if number else name for number in range(len(taken) + 1))
    return next(candidate for candidate in candidates if candidate.lower() not in taken)


def type_of(series: Any) -> FieldType:
    """The type that suits a column of a DataFrame."""
    from pandas.api.types import infer_dtype

    if series.dtype.kind in _TYPE_OF_KIND:
        return _TYPE_OF_KIND[series.dtype.kind]
    return _TYPE_OF_OBJECTS.get(infer_dtype(series.astype(object), skipna=True), FieldType.TEXT)


def cells_of(series: Any) -> list[Any]:
    """A column of a DataFrame as plain Python values. NULL is None, and times are ISO text in UTC."""
    if series.dtype.kind == "M":
        in_utc = series if series.dt.tz is None else series.dt.tz_convert(None)
        return _iso_texts(in_utc.to_numpy().astype(TIME))
    if isinstance(series.dtype, np.dtype) and series.dtype.kind == "f":
        return list(np.ma.masked_invalid(series.to_numpy()).tolist())
    return [cell if type(cell) in _PLAIN else _plain(cell) for cell in series.tolist()]


def _iso_texts(times: Array) -> list[str | None]:
    return [None if text == "NaT" else f"{text}Z" for text in np.datetime_as_string(times, "ms").tolist()]


def _plain(cell: Any) -> Any:
    if isinstance(cell, (float, np.floating)):
        return None if math.isnan(cell) else float(cell)
    if isinstance(cell, (np.integer, np.bool_)):
        return cell.item()
    if type(cell).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(cell, (datetime.date, datetime.time)):
        return cell.isoformat()
    return str(cell)
