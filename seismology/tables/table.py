"""Rows of text from a file or layer, packed so that a million of them stay small."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import SILENT, Progress

CHUNK_ROWS = 8192
MAX_ROWS = 5_000_000
MAX_COLUMNS = 500
_SEPARATOR = "\x00"
TOO_MANY_CELLS = Message("too many cells")
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Rejected:
    """A row that gave no event."""

    line: int
    reason: str
    text: str

    @classmethod
    def too_wide(cls, line: int, text: str, cells: int, width: int) -> Rejected:
        """A row of ``cells`` cells, under a header of ``width``."""
        reason = Message(
            "too many cells: {cells}, not {width}; quote cells that hold the separator",
            cells=cells,
            width=width,
            kind=TOO_MANY_CELLS,
        )
        return cls(line, reason, text)


@dataclass(repr=False)
class Table(Brief):
    """Named columns. ``lines`` says where each row came from, ``rejected`` holds what could not become a row."""

    names: list[str]
    lines: list[int] = field(default_factory=list)
    rejected: list[Rejected] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    separator: str = ","
    days_from_1904: bool = False
    """Whether it comes from a workbook whose day numbers count from 1904, not 1900."""
    guessed_encoding: str = ""
    """The name of its encoding, if that is not Unicode."""
    sheet: str = ""
    blank_rows: int = 0
    _chunks: list[list[str]] = field(default_factory=list, repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    def _headline(self) -> dict[str, object]:
        return {"rows": len(self), "columns": len(self.names)}

    @classmethod
    def of_columns(cls, names: list[str], length: int, columns: Mapping[int, Iterator[str]]) -> Table:
        """From some columns by number; the others are blank."""
        table = cls(names, list(range(1, length + 1)))
        for start in range(0, length, CHUNK_ROWS):
            size = min(CHUNK_ROWS, length - start)
            cells = (list(islice(columns[at], size)) if at in columns else [""] * size for at in range(len(names)))
            table._chunks.append([_pack(column) for column in cells])
        return table

    def fill(self, rows: Iterable[tuple[int, Sequence[str]]], progress: Progress = SILENT) -> Table:
        """Take in numbered rows. ``names`` may grow meanwhile; cells that a row lacks are blank."""
        rows = iter(rows)
        while batch := list(islice(rows, CHUNK_ROWS)):
            progress.check()
            width = len(self.names)
            if len(self) + len(batch) > MAX_ROWS or width > MAX_COLUMNS:
                raise too_large()
            self.lines.extend(line for line, _ in batch)
            padded = (cells if len(cells) == width else [*cells, *[""] * (width - len(cells))] for _, cells in batch)
            self._chunks.append([_pack(column) for column in zip(*padded)])
        return self

    @property
    def chunk_count(self) -> int:
        return len(self._chunks)

    def cells(self, chunk: int, column: int) -> list[str]:
        """One column of one chunk of `CHUNK_ROWS` rows."""
        packed = self._chunks[chunk]
        if column < len(packed):
            return packed[column].split(_SEPARATOR)
        return [""] * min(CHUNK_ROWS, len(self) - chunk * CHUNK_ROWS)

    def column(self, column: int, progress: Progress = SILENT) -> Iterator[list[str]]:
        """One column, chunk by chunk."""
        for chunk in range(self.chunk_count):
            progress.check()
            yield self.cells(chunk, column)

    def texts(self, column: int, rows: Iterable[int]) -> list[str]:
        """Some cells of a column."""
        cells = [sys.intern(cell.strip()) for chunk in self.column(column) for cell in chunk]
        return [cells[row] for row in rows]

    def rows(self, indices: Iterable[int]) -> Iterator[tuple[str, ...]]:
        """Whole rows; quick when the indices ascend."""
        current = -1
        unpacked: list[tuple[str, ...]] = []
        for index in indices:
            chunk, place = divmod(index, CHUNK_ROWS)
            if chunk != current:
                current = chunk
                unpacked = list(zip(*(self.cells(chunk, column) for column in range(len(self.names)))))
            yield unpacked[place]

    def sample(self, column: int) -> list[str]:
        """Some filled cells of a column."""
        for cells in self.column(column):
            if filled := [cell for cell in cells if cell.strip()]:
                return filled[:: max(len(filled) // 50, 1)]
        return []

    def mostly(self, column: int, test: Callable[[str], bool]) -> bool:
        """Whether most of a column's sample passes a test."""
        cells = self.sample(column)
        return sum(test(cell) for cell in cells) * 2 > len(cells)


def too_large() -> InputError:
    """The refusal of a table with too many rows or columns."""
    return InputError(
        "The limit is {rows:,} rows and {columns} columns. Split the catalogue.", rows=MAX_ROWS, columns=MAX_COLUMNS
    )


def _pack(cells: Sequence[str]) -> str:
    packed = _SEPARATOR.join(cells)
    if packed.count(_SEPARATOR) >= len(cells):
        return _SEPARATOR.join(cell.replace(_SEPARATOR, "\ufffd") for cell in cells)
    return packed
