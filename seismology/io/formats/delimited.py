"""Delimited text: CSV in any dialect, FDSN text, ISC, ISC-GEM, EMSC and hmtk exports."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.headings import header_score, roles_of
from ...tables.table import Rejected, Table
from .rows import HEADER_SEARCH, table_from_rows
from .spaced import spaced_rows, split_on_spaces

SPACES = " "
SEPARATORS = {
    ",": Message("commas"),
    ";": Message("semicolons"),
    "\t": Message("tabs"),
    "|": Message("bars"),
    SPACES: Message("spaces"),
}
MAX_LINES_IN_A_CELL = 20
_DAY = r"(?:[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4})"


class _Fitness(NamedTuple):
    """How well a separator suits some lines."""

    headings: int
    """How well the best line reads as a header of the lines after it."""
    cells: int
    """About the usual number of cells in a line."""
    even_lines: int = 0
    """How many lines have exactly that number, if it is more than one."""


def read_delimited(lines: Iterable[str], progress: Progress = SILENT) -> Table:
    """Find the separator and the header among the first lines, then read every line."""
    lines = iter(lines)
    head = list(islice(lines, HEADER_SEARCH))
    fitness = {candidate: _fitness(head, candidate) for candidate in SEPARATORS}
    if any(fitness[candidate].headings >= 3 for candidate in ",;\t|"):
        del fitness[SPACES]  # headings such as "Date time" would otherwise count twice
    if _commas_are_decimal(fitness):
        del fitness[","]
    separator = max(fitness, key=lambda candidate: fitness[candidate])
    if fitness[separator].cells < 2:
        raise InputError(
            "It is not a table of events. Give a file with a row for each event and columns for its time, latitude, "
            "longitude and magnitude."
        )
    misfits: list[Rejected] = []
    lines = chain(head, lines)
    rows = spaced_rows(head, lines, misfits) if separator == SPACES else _records(lines, separator)
    table = table_from_rows(rows, separator, progress)
    table.rejected += misfits
    table.notes.insert(0, Message("text separated by {separator}", separator=SEPARATORS[separator]))
    return table


def _commas_are_decimal(fitness: dict[str, _Fitness]) -> bool:
    """Decimal commas make more cells than the true separator does, but fewer lines of one width."""
    commas = fitness[","]
    return any(
        fitness[mark].headings >= commas.headings and fitness[mark].even_lines > commas.even_lines for mark in ";\t"
    )


def _fitness(head: list[str], separator: str) -> _Fitness:
    rows = [cells for _, cells in _records(iter(head), separator) if any(cells)]
    widths = sorted(len(cells) for cells in rows if not cells[0].startswith("#")) or [0]
    usual = widths[len(widths) // 2]
    if separator == SPACES:  # any prose splits on spaces, so they must earn it
        score = max((header_score(cells) - 1 for cells in rows if abs(len(cells) - usual) <= 6), default=0)
        if score <= 2 and any(len(cells) == usual > 1 and {"lat", "lon"} <= roles_of(*cells) for cells in rows):
            return _Fitness(headings=2, cells=2)
        return _Fitness(headings=score if score > 2 else 0, cells=2 if usual > 3 else 0)
    score = max((min(header_score(cells), len(cells)) for cells in rows), default=0)
    bonus = 1 if usual > 1 else 0
    return _Fitness(
        headings=score if score > 1 else 0, cells=max(usual, score) + bonus, even_lines=bonus * widths.count(usual)
    )


def _records(lines: Iterator[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record's first line number and its cells. A quote that never closes spoils its own line only."""
    numbered = enumerate(lines, 1)
    waiting: list[tuple[int, str]] = []
    while entry := (waiting.pop(0) if waiting else next(numbered, None)):
        number, raw = entry
        line = raw.rstrip("\r\n\x1a").lstrip("\ufeff")
        if separator == SPACES:
            yield number, split_on_spaces(line)
        elif '"' not in line:
            yield number, line.split(separator)
        elif (cells := _split(line, separator)) is not None:
            whole_row_quoted = len(cells) == 1 and separator in cells[0]
            yield number, (whole_row_quoted and _split(cells[0], separator)) or cells
        else:
            waiting += islice(numbered, MAX_LINES_IN_A_CELL - len(waiting))
            cells, used = _continue(line, [text for _, text in waiting], separator)
            del waiting[:used]
            yield number, cells


def _split(text: str, separator: str) -> list[str] | None:
    """The cells of a record, or None if it ends inside quotes."""
    try:
        records = list(csv.reader([text.replace("\x00", "\ufffd"), ""], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return text.split(separator)
    return records[0] if len(records) == 2 else None


def _continue(line: str, following: list[str], separator: str) -> tuple[list[str], int]:
    """Join the lines of a cell with line breaks, unless that would swallow a line that is an event itself."""
    text = line
    for used, more in enumerate(following, 1):
        if more.count(separator) >= 3 and re.match(rf"(?:[^\"]*{_DAY}|(?:[^\"]*?[0-9]\.[0-9]){{3}})", more[:300]):
            break
        text += "\n" + more.rstrip("\r\n")
        if (cells := _split(text, separator)) is not None:
            return cells, used
    return _split(line + '"', separator) or line.split(separator), 0
