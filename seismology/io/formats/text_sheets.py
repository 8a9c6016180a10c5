"""Two kinds of text that sites offer as "xls": Excel's XML of 2003, and the tables of a web page."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO

from ...core.progress import Progress
from ...tables.table import MAX_COLUMNS, Row
from .markup import Node, elements
from .workbook import Workbook

_TAG = re.compile(r"<(/?)([A-Za-z!][^\s<>/]{0,30})([^<>]*)>")
_NO_DATE = "1899-12-31T"


def open_excel_xml(content: Callable[[], IO[bytes]], progress: Progress) -> Workbook:
    """``content`` opens the XML at its start."""
    hidden: set[str] = set()
    marks: set[str] = set()

    def all_rows() -> Iterator[tuple[str, Row]]:
        sheet, line = "", 0
        for node in elements(content(), {"Row", "Visible", "Date1904"}, frozenset({"Worksheet"}), progress):
            marks.add(node.name)
            if node.name == "Worksheet":
                sheet, line = node.attributes.get("Name", ""), 0
            elif node.name == "Visible" and "Hidden" in node.text:
                hidden.add(sheet)
            elif node.name == "Row":
                line = int(node.attributes.get("Index", line + 1))
                yield sheet, (line, _excel_cells(node))

    def rows(name: str) -> Iterator[Row]:
        return (row for sheet, row in all_rows() if sheet == name)

    names = dict.fromkeys(sheet for sheet, _ in all_rows()) or {"": None}
    return Workbook({name: partial(rows, name) for name in names}, hidden, "Date1904" in marks)


def _excel_cells(row: Node) -> list[str]:
    """A cell after empty ones gives its own column, and a merged one covers those to its right."""
    cells: list[str] = []
    column = 0
    for cell in row.all("Cell"):
        column = int(cell.attributes.get("Index", column + 1))
        text = cell.value("Data")
        if any(data.attributes.get("Type") == "DateTime" for data in cell.all("Data")):
            text = text.removeprefix(_NO_DATE) if text.startswith(_NO_DATE) else text.removesuffix("T00:00:00.000")
        if text:
            cells += [""] * (min(column, MAX_COLUMNS + 1) - 1 - len(cells)) + [text]
        column += int(cell.attributes.get("MergeAcross", 0))
    return cells


def open_web_page(page: str, progress: Progress) -> Workbook:
    """Each table is a sheet, named by its number. End tags of rows and cells may be missing."""
    tables: list[list[Row]] = []
    enclosing: list[list[Row]] = []
    cell: list[str] | None = None
    span = 1
    line, at = 1, 0
    for tag in _TAG.finditer(page):
        is_end, name = bool(tag[1]), tag[2].lower()
        if cell is not None:
            cell.append(page[at : tag.start()] + (" " if name in ("br", "p", "div") else ""))
        line += page.count("\n", at, tag.end())
        at = tag.end()
        if name not in ("table", "tr", "td", "th"):
            continue
        if cell is not None:
            cells = enclosing[-1][-1][1]
            cells += [" ".join(html.unescape("".join(cell)).split()), *[""] * min(span - 1, MAX_COLUMNS - len(cells))]
            cell = None
        if name == "table" and is_end:
            del enclosing[-1:]
        elif name == "table":
            tables.append([])
            enclosing.append(tables[-1])
        elif enclosing and not is_end:
            if name == "tr" or not enclosing[-1]:
                progress.check()
                enclosing[-1].append((line, []))
            if name != "tr":
                spanning = re.search(r"(?i)colspan\W{1,4}([0-9]{1,3})", tag[3])
                cell, span = [], int(spanning[1]) if spanning else 1
    return Workbook({str(number): rows.__iter__ for number, rows in enumerate(tables, 1) if rows}, set())
