"""Find the header among rows of cells, from text or a sheet, and tell events from titles and remarks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...progress import SILENT, Progress
from ..headings import find, header_score
from ..numbers import read_number, tidy
from ..table import Rejected, Table
from ..times import has_date

HEADER_SEARCH = 300
ZMAP_COLUMNS = ["lon", "lat", "year", "month", "day", "mag", "depth", "hour", "minute", "second"]
Row = tuple[int, list[str]]


def table_from_rows(rows: Iterable[Row], separator: str, progress: Progress = SILENT) -> Table:
    """Blank rows vanish. Titles above the header are noted; any other row that is not data is rejected."""
    filled = (row for row in rows if any(cell.strip() for cell in row[1]))
    head = list(islice(filled, HEADER_SEARCH))
    at = _header_position(head)
    if at is None:
        table = Table(_names_without_header(head), separator=separator)
        table.notes.append("ZMAP's columns" if table.names[:1] == ["lon"] else "no header: columns are numbered")
        return table.fill(_data(chain(head, filled), table, []), progress)
    line, header = head[at]
    names = [" ".join(cell.split()).lstrip("#").strip() for cell in header]
    while not names[-1] and all(len(cells) < len(names) or not cells[len(names) - 1].strip() for _, cells in head):
        names.pop()
    table = Table(_isc_names(names), separator=separator)
    table.notes.append(f"header on line {line}")
    early = [row for row in head[:at] if _is_data(row[1])]
    table.titles = [" ".join(cells).strip() for _, cells in head[:at] if not _is_data(cells)]
    return table.fill(_data(chain(early, head[at + 1 :], filled), table, header), progress)


def _is_data(cells: list[str]) -> bool:
    figures = sum(has_date(cell) or not math.isnan(read_number(cell)) for cell in cells)
    return figures >= 3 and not cells[0].lstrip().startswith("#")


def _header_position(head: list[Row]) -> int | None:
    scores = [0 if _is_data(cells) else header_score(cells) for _, cells in head]
    if max(scores, default=0) >= 2:
        return scores.index(max(scores))
    first = next((at for at, (_, cells) in enumerate(head) if _is_data(cells)), 0)
    return first - 1 if first and len(head[first - 1][1]) == len(head[first][1]) else None


def _names_without_header(head: list[Row]) -> list[str]:
    data = [cells for _, cells in head if _is_data(cells)] or [cells for _, cells in head]
    width = max(map(len, data), default=0)
    names = [f"column_{number}" for number in range(1, width + 1)]
    limits = [(-180, 360), (-90, 90), (1000, 3000), (1, 12), (1, 31)]
    fits = [all(low <= read_number(cell) <= high for cell, (low, high) in zip(cells, limits)) for cells in data]
    if width >= 7 and sum(fits) > 0.8 * len(fits):
        names[: len(ZMAP_COLUMNS)] = ZMAP_COLUMNS[:width]
    return names


def _isc_names(names: list[str]) -> list[str]:
    """In an ISC export, the TYPE just before MAG is the magnitude's type, not the event's."""
    keys = [name.upper() for name in names]
    if "EVENTID" in keys and "MAG" in keys and keys[keys.index("MAG") - 1] == "TYPE":
        names[keys.index("MAG") - 1] = "MAGTYPE"
    return names


def _data(rows: Iterable[Row], table: Table, header: list[str]) -> Iterator[Row]:
    width = len(table.names)
    heading = [tidy(cell) for cell in header[:width]]
    # Cells past the header are harmless after free text, or as ISC's further magnitudes; after a number they may
    # mean that a decimal comma split it.
    open_ended = bool(header) and _last_column_is_open(table)
    for line, cells in rows:
        reason = ""
        if cells[0].lstrip().startswith("#") and not _is_data(["", *cells[1:]]):
            reason = "a comment"
        elif heading and tidy(cells[0]) == heading[0] and [tidy(cell) for cell in cells[:width]] == heading:
            reason = "the header again"
        elif len(cells) > width:
            while len(cells) > width and not cells[-1].strip():
                cells = cells[:-1]
            if len(cells) > width and open_ended and _may_overflow(cells[width - 1], table):
                cells = [*cells[: width - 1], table.separator.join(cells[width - 1 :])]
                cells[-1] = cells[-1].split(table.separator)[0] if "MAGTYPE" in table.names else cells[-1]
            elif len(cells) > width:
                reason = f"too many cells: {len(cells)}, not {width}; quote cells that hold the separator"
        if reason:
            table.rejected.append(Rejected(line, reason, table.separator.join(cells)))
        else:
            yield line, cells


def _last_column_is_open(table: Table) -> bool:
    last = table.names[-1:]
    return "MAGTYPE" in table.names or not any(find(last, role) for role in ("time", "lat", "lon", "mag", "depth"))


def _may_overflow(cell: str, table: Table) -> bool:
    return "MAGTYPE" in table.names or table.separator == " " or (not has_date(cell) and math.isnan(read_number(cell)))
