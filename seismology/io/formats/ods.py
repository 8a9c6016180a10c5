"""OpenDocument spreadsheets, zipped or flat."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO

from ...core.errors import InputError
from ...core.progress import Progress
from ...tables.table import MAX_COLUMNS, Row
from .markup import Node, elements
from .workbook import Workbook

MAX_REPEATED_CELLS = 200_000
"""A few bytes can ask for any number of copies of a row."""


def open_ods(content: Callable[[], IO[bytes]], progress: Progress) -> Workbook:
    """``content`` opens the document's XML at its start."""
    hidden: set[str] = set()
    hiding_styles: set[str] = set()
    day_zero: set[str] = set()

    def all_rows() -> Iterator[tuple[str, Row]]:
        sheet, line, copied = "", 1, 0
        for node in elements(content(), {"table-row", "style", "null-date"}, frozenset({"table"}), progress):
            if node.name == "null-date":
                day_zero.add(node.attributes.get("date-value", "")[:10])
            elif node.name == "style":
                if any(part.attributes.get("display") == "false" for part in node.all("table-properties")):
                    hiding_styles.add(node.attributes["name"])
            elif node.name == "table":
                sheet, line = node.attributes.get("name", ""), 1
                if node.attributes.get("style-name") in hiding_styles:
                    hidden.add(sheet)
            else:
                cells = _cells(node)
                repeats = max(int(node.attributes.get("number-rows-repeated", 1)), 1)
                copied += (repeats - 1) * len(cells)
                if copied > MAX_REPEATED_CELLS:
                    raise InputError(
                        "Row {line} is repeated {count:,} times, which is over the limit. Delete the copies.",
                        line=line,
                        count=repeats,
                    )
                yield from ((sheet, (line + at, cells)) for at in range(repeats if cells else 0))
                line += repeats

    def rows(name: str) -> Iterator[Row]:
        return (row for sheet, row in all_rows() if sheet == name)

    names = dict.fromkeys(sheet for sheet, _ in all_rows()) or {"": None}
    return Workbook({name: partial(rows, name) for name in names}, hidden, "1904-01-01" in day_zero)


def _cells(row: Node) -> list[str]:
    cells: list[str] = []
    for cell in row.children:
        values = cell.attributes
        text = values.get("date-value") or values.get("value") or "\n".join(map(_paragraph, cell.all("p")))
        if clock := re.fullmatch(r"PT([0-9]+)H([0-9]+)M([0-9.]+)S", values.get("time-value", "")):
            text = ":".join(clock.groups())
        cells += [text] * min(int(values.get("number-columns-repeated", 1)), MAX_COLUMNS + 1 - len(cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _paragraph(node: Node) -> str:
    return "".join(p if isinstance(p, str) else " " if p.name == "s" else _paragraph(p) for p in node.pieces)
