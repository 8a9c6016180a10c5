"""Find the header among rows of cells, from text or a sheet, and tell events from titles and remarks."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, zip_longest

from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.headings import find, header_score, roles_of
from ...tables.numbers import read_number, tidy
from ...tables.reasons import COMMENT, HEADER_AGAIN
from ...tables.table import Rejected, Row, Table
from ...tables.times import has_date
from .header_rows import continues_header, merged_headings, without_side_tables
from .isc import isc_names, magnitude_span, with_best_magnitude

HEADER_SEARCH = 300
ZMAP_COLUMNS = ["lon", "lat", "year", "month", "day", "mag", "depth", "hour", "minute", "second"]


def table_from_rows(rows: Iterable[Row], separator: str, progress: Progress = SILENT, sheet: bool = False) -> Table:
    """Blank rows are only counted. Titles above the header are noted; any other row that is not data is rejected."""
    blank_rows = 0

    def filled() -> Iterator[Row]:
        nonlocal blank_rows
        for row in rows:
            if any(map(str.strip, row[1])):
                yield row
            else:
                blank_rows += 1

    table = _table_from_filled(filled(), separator, progress, sheet)
    table.blank_rows = blank_rows
    return table


def _table_from_filled(filled: Iterator[Row], separator: str, progress: Progress, sheet: bool) -> Table:
    head = list(islice(filled, HEADER_SEARCH))
    at = _header_position(head)
    if at is None:
        return _table_without_header(head, filled, separator, progress)

    line, header = head[at]
    names, body = _whole_header(header, head[at + 1 :], separator, progress)
    while not names[-1] and all(len(cells) < len(names) or not cells[len(names) - 1].strip() for _, cells in head):
        names.pop()
    span = magnitude_span(names)
    table = Table(isc_names(names), separator=separator)
    table.notes.append(Message("header on line {line}", line=line))
    table.titles = [" ".join(cells).strip() for _, cells in head[:at] if not is_data(cells)]

    above_header = [row for row in head[:at] if is_data(row[1])]
    is_note = _note_test(body, len(names)) if sheet and not span else None
    any_width = span is not None and span[1] is None
    data = _data(chain(above_header, body, filled), table, len(names), header, is_note, any_width)
    return table.fill(with_best_magnitude(data, table, *span, progress) if span else data, progress)


def _table_without_header(head: list[Row], rest: Iterator[Row], separator: str, progress: Progress) -> Table:
    table = Table(_names_without_header(head), separator=separator)
    is_zmap = table.names[:1] == ZMAP_COLUMNS[:1]
    table.notes.append(Message("ZMAP's columns") if is_zmap else Message("no header: columns are numbered"))
    return table.fill(_data(chain(head, rest), table, len(table.names), []), progress)


def _whole_header(
    header: list[str], body: list[Row], separator: str, progress: Progress
) -> tuple[list[str], list[Row]]:
    """The headings, with any rows of units or lower headings joined to them, and the rows that are left."""
    names = [" ".join(cell.split()).lstrip("#").strip() for cell in header]
    names = without_side_tables(names, [cells for _, cells in body], progress)
    while body and _continues(names, body):
        line, cells = body[0]
        if separator == " " and len(cells) != len(names):
            progress.warn(
                Message(
                    "Line {line} seems to hold units, but not one a column. Put each in its column's heading.",
                    line=line,
                )
            )
            break
        names = merged_headings(names, cells)
        body = body[1:]
        progress.info(Message("Line {line} holds units or more headings, and is joined to the header.", line=line))
    return names, body


def _continues(names: list[str], body: list[Row]) -> bool:
    return not is_data(body[0][1]) and continues_header(names, body[0][1], [cells for _, cells in body[1:]])


def _note_test(rows: list[Row], width: int) -> Callable[[str], bool]:
    """Whether a sheet's first cell past the header starts a note, rather than being the last column pushed along."""
    last = [cells[width - 1] for _, cells in rows if len(cells) >= width]
    numeric = sum(re.match(r"[-+]?[0-9]", cell) is not None for cell in last) * 2 > len(last)
    return lambda cell: not cell.strip() or (numeric and not re.match(r"[-+]?[0-9]", cell))


def is_data(cells: list[str]) -> bool:
    """Whether a row has the dates and numbers of an event, and is not a comment."""
    figures = sum(has_date(cell) or not math.isnan(read_number(cell)) for cell in cells)
    return figures >= 3 and not cells[0].lstrip().startswith("#")


def _header_position(head: list[Row]) -> int | None:
    scores = [0 if is_data(cells) else header_score(cells) for _, cells in head]
    if max(scores, default=0) >= 2:
        at = scores.index(max(scores))
        while at and scores[at - 1] >= 2 and _heads_blanks(head[at - 1][1], head[at:]):
            at -= 1
        return at
    first = next((at for at, (_, cells) in enumerate(head) if is_data(cells)), 0)
    return first - 1 if first and len(head[first - 1][1]) == len(head[first][1]) else None


def _heads_blanks(upper: list[str], body: list[Row]) -> bool:
    """Whether a row is the top of a header, with headings that the fuller row below it leaves blank."""
    alone = (name for name, cell in zip_longest(upper, body[0][1], fillvalue="") if not cell.strip())
    return bool(roles_of(*alone)) and not upper[0].startswith("#") and _continues(upper, body)


def _names_without_header(head: list[Row]) -> list[str]:
    data = [cells for _, cells in head if is_data(cells)] or [cells for _, cells in head]
    width = max(map(len, data), default=0)
    names = [f"column_{number}" for number in range(1, width + 1)]
    limits = [(-180, 360), (-90, 90), (1000, 3000), (1, 12), (1, 31)]
    fits = [all(low <= read_number(cell) <= high for cell, (low, high) in zip(cells, limits)) for cells in data]
    if width >= 7 and sum(fits) > 0.8 * len(fits):
        names[: len(ZMAP_COLUMNS)] = ZMAP_COLUMNS[:width]
    return names


def _data(
    rows: Iterable[Row],
    table: Table,
    width: int,
    header: list[str],
    is_note: Callable[[str], bool] | None = None,
    any_width: bool = False,
) -> Iterator[Row]:
    heading = [tidy(cell) for cell in header[:width]]
    # Cells past the header are harmless after free text; after a number they may mean that a decimal comma split it.
    open_ended = bool(header) and _last_column_is_open(table)
    for line, cells in rows:
        reason = ""
        if cells[0].lstrip().startswith("#") and not is_data(["", *cells[1:]]):
            reason = COMMENT
        elif heading and tidy(cells[0]) == heading[0] and [tidy(cell) for cell in cells[:width]] == heading:
            reason = HEADER_AGAIN
        elif len(cells) > width and not any_width:
            while len(cells) > width and not cells[-1].strip():
                cells = cells[:-1]
            if len(cells) > width and is_note and is_note(cells[width]):
                table.names[width:] = [""]
                cells = [*cells[:width], "; ".join(filter(str.strip, cells[width:]))]
            elif len(cells) > width and open_ended and _may_overflow(cells[width - 1], table):
                cells = [*cells[: width - 1], table.separator.join(cells[width - 1 :])]
            elif len(cells) > width:
                table.rejected.append(Rejected.too_wide(line, table.separator.join(cells), len(cells), width))
                continue
        if reason:
            table.rejected.append(Rejected(line, reason, table.separator.join(cells)))
        else:
            yield line, cells


def _last_column_is_open(table: Table) -> bool:
    return not any(find(table.names[-1:], role) for role in ("time", "lat", "lon", "mag", "depth"))


def _may_overflow(cell: str, table: Table) -> bool:
    return table.separator == " " or (not has_date(cell) and math.isnan(read_number(cell)))
