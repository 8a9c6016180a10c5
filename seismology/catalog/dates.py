"""The start and end of an analysis, and its outages, as users give them."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, blaming
from ..core.messages import Message
from ..core.times import TIME
from ..tables.layer import Layer, as_layer
from ..tables.times import DateOrder, learn_format, read_times
from ..tables.timezones import time_zone


def no_gaps() -> Array:
    return np.empty((0, 2), dtype=TIME)


def as_time(given: Any, name: str) -> np.datetime64 | None:
    """From a year, text, or a time of numpy, Python or pandas. One that names no zone is UTC."""
    if given is None or isinstance(given, np.datetime64):
        return given
    with blaming(Message(name)):
        return np.datetime64(_times([str(given).strip()])[0])


def as_gaps(given: Any) -> Array:
    """Rows of start and end, from pairs of times or from a table with those two fields."""
    if given is None:
        return no_gaps()
    if isinstance(given, np.ndarray) and given.dtype.kind == "M" and given.shape[1:] == (2,):
        pairs = given.astype(TIME)
        _check_order(pairs, np.arange(len(pairs)))
        return pairs
    if isinstance(given, (list, tuple, np.ndarray)):
        with blaming(Message("{GAPS}")):
            if not all(np.shape(pair) == (2,) for pair in given):
                raise InputError("Give each outage as a pair: its start and its end.")
            return _pairs([[str(cell) for cell in pair] for pair in given])
    return _from_table(as_layer(given, "{GAPS}"))


def _from_table(layer: Layer) -> Array:
    if not len(layer):
        return no_gaps()
    with layer.blamed():
        starts = layer.texts(layer.require("start", "start_time", "start_date", "from", "mulai", "awal"))
        ends = layer.texts(layer.require("end", "end_time", "end_date", "to", "selesai", "akhir", "sampai"))
        return _pairs([[start.strip(), end.strip()] for start, end in zip(starts, ends)])


def _pairs(rows: list[list[str]]) -> Array:
    filled = np.flatnonzero([any(cells) for cells in rows])
    if not len(filled):
        return no_gaps()
    gaps = _times([cell for row in filled for cell in rows[row]]).reshape(-1, 2)
    _check_order(gaps, filled)
    return gaps


def _check_order(gaps: Array, rows: Array) -> None:
    if len(backwards := rows[gaps[:, 1] < gaps[:, 0]]):
        raise InputError("In row {row}, the outage ends before it starts. Correct it.", row=backwards[0] + 1)


def _times(cells: list[str]) -> Array:
    cells = [_whole_date(cell) for cell in cells]
    try:
        times = read_times(cells, learn_format([cells], DateOrder.AUTOMATIC, time_zone("")))
    except InputError:  # its remedy, the order of dates, is for catalogues only
        raise InputError('Dates such as "{text}" are not clear. Write them as 2020-01-31.', text=cells[0]) from None
    if len(unread := np.flatnonzero(np.isnat(times))):
        raise InputError(
            '"{text}" is not a time. Write it as 2020-01-31 or 2020-01-31T12:00:00.', text=cells[unread[0]]
        )
    return times.astype(TIME)


def _whole_date(text: str) -> str:
    """A year or a month stands for its first day."""
    return f"{text}-01-01"[:10] if re.fullmatch(r"\d{4}(-\d\d)?", text) else text
