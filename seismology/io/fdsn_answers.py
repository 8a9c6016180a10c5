"""Read the answers of an FDSN event service, and gather their events, each once."""

from __future__ import annotations

import io
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..catalog.interpret import Hints, interpret
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import Progress
from ..tables.headings import plain
from ..tables.reasons import COMMENT, HEADER_AGAIN
from ..tables.table import MAX_ROWS, Rejected, Table
from .fdsn_spans import Span
from .formats.detect import read_stream
from .formats.quakeml import WITHDRAWN
from .formats.records import table_from_records

_WITHDRAWN_TYPES = {"notexisting", "duplicate", "deleted", "withdrawn"}
_TYPE_HEADINGS = ("eventtype", "type")


class Answer(NamedTuple):
    """The rows of one answer, with the time of each to the second."""

    table: Table
    times: Array

    @classmethod
    def read(cls, body: bytes, progress: Progress) -> Answer:
        no_times = np.empty(0, "datetime64[s]")
        if not body:
            return cls(Table([]), no_times)
        try:
            table = read_stream(io.BytesIO(body), progress)
            times = interpret(table, Hints(), ("time",)).catalog.time if len(table) else no_times
        except InputError as error:
            raise InputError("The service's answer is not a catalogue. {fault}", fault=error.message) from None
        if np.isnat(times).all() and not re.search(rb"(?i)latitude|eventParameters|features", body):
            words = " ".join(body[:200].decode("utf-8", "replace").split())
            raise InputError("The service's answer is not a catalogue. {fault}", fault=f'"{words}"')
        return cls(table, times.astype("datetime64[s]"))

    @property
    def set_aside(self) -> list[Rejected]:
        """The events that the reader left out."""
        return [row for row in self.table.rejected if row.reason not in (COMMENT, HEADER_AGAIN)]


class Gathered:
    """Events are told apart by their identifiers. A later copy replaces an earlier, which may have been cut short."""

    def __init__(self) -> None:
        self._records: dict[object, dict[str, str] | Rejected] = {}
        self.has_types = False

    def __len__(self) -> int:
        return len(self._records)

    def add(self, answer: Answer, within: Span | None = None) -> int:
        """Take in the events, or those of some span, and count the new ones."""
        known = len(self)
        table = answer.table
        rows = np.arange(len(table))
        if within is not None:
            rows = rows[~((answer.times < within.start) | (answer.times > within.end))]
        id_heading = _heading(table, ("eventid",))
        type_heading = _heading(table, _TYPE_HEADINGS)
        for cells in table.rows(rows.tolist()):
            record = dict(zip(table.names, cells))
            key = record.get(id_heading, "").strip() or cells
            kind = record.get(type_heading, "").strip()
            self.has_types = self.has_types or bool(kind)
            is_withdrawn = bool(kind) and re.sub("[^a-z]", "", kind.lower()) in _WITHDRAWN_TYPES
            self._records[key] = Rejected(0, WITHDRAWN, table.separator.join(cells)) if is_withdrawn else record
        for row in answer.set_aside:
            self._records[row.text] = row
        if len(self) > MAX_ROWS:
            raise InputError(
                "There are over {limit:,} events. Raise {MIN_MAG}, or ask for less time or area.", limit=MAX_ROWS
            )
        return len(self) - known

    def table(self, progress: Progress) -> Table:
        """Rows are numbered in the order in which they came."""
        numbered = (
            (line, replace(record, line=line) if isinstance(record, Rejected) else record)
            for line, record in enumerate(self._records.values(), 1)
        )
        return table_from_records(numbered, "FDSN", progress)


def _heading(table: Table, spellings: tuple[str, ...]) -> str:
    """The first of some headings that a table has; otherwise one that no table has."""
    return next((name for spelling in spellings for name in table.names if plain(name) == spelling), "\0")
