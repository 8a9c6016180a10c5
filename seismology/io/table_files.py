"""A delimited file or a spreadsheet of anything but earthquakes, through the reader of catalogues."""

from __future__ import annotations

import re
from dataclasses import replace

from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import Progress
from ..geo.geometry import objects
from ..tables.fields import Column, free_name
from ..tables.layer import Layer
from ..tables.reasons import COMMENT, HEADER_AGAIN, LONGEST_QUOTE
from ..tables.table import Table
from ..tables.times import has_date
from .formats.rows import HEADER_SEARCH

_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|average|mean|jumlah|rata-rata):?")


def layer_of_table(table: Table, label: Message, progress: Progress) -> Layer:
    """Every field is text. A row that does not fit the header is an error, as the result would lack it."""
    if not table.names:
        raise InputError("It has no features. Choose another layer, or check its filter or selection.")
    table = _with_header(table)
    _check_rejected(table, label, progress)
    rows = range(_end_of_data(table, label, progress))
    names = _field_names(table.names)
    notes = list(table.notes)
    if table.blank_rows:
        notes.append(Message("{count:,} blank rows skipped", count=table.blank_rows))
    progress.info(Message("{name}: {count:,} rows; {notes}.", name=label, count=len(rows), notes=joined(notes, "; ")))
    return Layer.of([Column(name, objects(table.texts(at, rows))) for at, name in enumerate(names)])


def _is_figure(cell: str) -> bool:
    return has_date(cell) or re.match(r"[-+(\s]*\.?[0-9]", cell) is not None


def _with_header(table: Table) -> Table:
    """The reader knows a header by a catalogue's words or rows. In other tables it is the fullest row of words."""
    if table.names[:1] != ["column_1"]:
        return table
    words: list[int] = []
    for cells in table.rows(range(min(len(table), HEADER_SEARCH))):
        figures = sum(map(_is_figure, cells))
        if figures and max(words, default=0) > 1:
            break
        words.append(0 if figures else sum(bool(cell.strip()) for cell in cells))
    if max(words, default=0) < 2:
        return table
    at = words.index(max(words))
    header, *rows = table.rows(range(at, len(table)))
    notes = [*table.notes[:-1], Message("header on line {line}", line=table.lines[at])]
    headed = replace(table, names=[cell.strip() for cell in header], lines=[], notes=notes, _chunks=[])
    return headed.fill(zip(table.lines[at + 1 :], rows))


def _check_rejected(table: Table, label: Message, progress: Progress) -> None:
    for row in table.rejected:
        if row.reason not in (COMMENT, HEADER_AGAIN):
            raise InputError("Line {line}: {reason}.", line=row.line, reason=row.reason)
        if row.reason == COMMENT and any(map(_is_figure, row.text.split(table.separator)[1:])):
            progress.warn(
                LocalWarning(
                    "{layer}: line {line} starts with #, so it is skipped. If it is no comment, take the # away.",
                    layer=label,
                    line=row.line,
                )
            )


def _end_of_data(table: Table, label: Message, progress: Progress) -> int:
    """The number of rows above any total, and any footnotes, which are text in the first column alone."""
    end = len(table)
    while end > 1 and len(table.names) > 1:
        ((first, *others),) = table.rows([end - 1])
        is_footnote = not (any(map(str.strip, others)) or _is_figure(first))
        if not (is_footnote or _TOTAL.fullmatch(first.strip())):
            break
        end -= 1
        progress.warn(
            LocalWarning(
                '{layer}: line {line}, "{text}", is skipped as a footnote or a total. If it is neither, fill it in or '
                "rename it.",
                layer=label,
                line=table.lines[end],
                text=first.strip()[:LONGEST_QUOTE],
            )
        )
    return end


def _field_names(headings: list[str]) -> list[str]:
    """A layer's fields need names, each its own."""
    names: list[str] = []
    for number, heading in enumerate(headings, 1):
        names.append(free_name(heading or f"column_{number}", {name.lower() for name in names}))
    return names
