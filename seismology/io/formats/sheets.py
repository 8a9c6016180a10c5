"""Spreadsheets: xlsx and ods. Formulas are never run; their saved results are read."""

from __future__ import annotations

import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, islice
from typing import IO

import numpy as np

from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.headings import header_score, roles_of
from ...tables.numbers import read_number
from ...tables.table import MAX_COLUMNS, MAX_ROWS, Row, Table
from .markup import Node, elements
from .rows import HEADER_SEARCH, is_data, table_from_rows

MAX_UNPACKED = 2_000_000_000
_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)}
_NEEDS = ({"time", "date", "year"}, {"lat", "latlon"}, {"lon", "latlon"}, {"mag"})
Sheets = tuple[dict[str, Callable[[], Iterator[Row]]], set[str]]
"""The rows of each sheet, and the names of the hidden ones."""


def read_sheet(file: IO[bytes], progress: Progress = SILENT) -> Table:
    """The first of the sheets whose headings are most like a catalogue's. A hidden one is the last resort."""
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise InputError("Unpacked, it is over the limit of {size:g} GB. Split it.", size=MAX_UNPACKED / 1e9)
            if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
                raise InputError("It is a zip archive, not a spreadsheet. Unpack it, and import the file inside.")
            open_sheets = _xlsx if "xl/workbook.xml" in archive.namelist() else _ods
            sheets, hidden = open_sheets(archive, progress)
            scores = {name: _score(rows()) for name, rows in sheets.items()}
            best = max(scores, key=lambda name: (name not in hidden and scores[name][0] >= 3, scores[name]))
            table = table_from_rows(sheets[best](), ",", progress, sheet=True)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, RuntimeError, OSError) as error:
        raise InputError(
            "The spreadsheet is damaged or locked ({fault}). Save it again, or as CSV.", fault=str(error)
        ) from None
    table.notes.insert(0, Message('sheet "{name}"', name=best))
    if best in hidden:
        progress.warn(
            Message('The sheet "{name}" is hidden, but is read because no other looks like a catalogue.', name=best)
        )
    if others := [name for name, score in scores.items() if max(score) >= 3 and name != best]:
        progress.warn(
            Message(
                'Only the sheet "{name}" is read. Save each of the others as a file: {others}.',
                name=best,
                others=", ".join(others),
            )
        )
    return table


def _score(rows: Iterator[Row]) -> tuple[int, int]:
    """How many of time, latitude, longitude and magnitude head some data, in one row or two; then any headings."""
    head = [cells for _, cells in islice(rows, HEADER_SEARCH)]
    words = [[] if is_data(cells) else cells for cells in head]
    has_rows = any(sum(bool(re.search("[0-9]", cell)) for cell in cells) >= 3 for cells in head)
    roles = [roles_of(*upper, *lower) for upper, lower in zip(words, words[1:])] if has_rows else []
    needs = max((sum(bool(need & named) for need in _NEEDS) for named in roles), default=0)
    return needs, min(max(map(header_score, words), default=-1), 4)


def _xlsx(archive: zipfile.ZipFile, progress: Progress) -> Sheets:
    def part(name: str, *wanted: str) -> Iterator[Node]:
        if name in archive.namelist():
            with archive.open(name) as file:
                yield from elements(file, set(wanted), progress=progress)

    strings = [_string(item) for item in part("xl/sharedStrings.xml", "si")]
    dated = _DATE_FORMATS | {
        int(form.attributes["numFmtId"])
        for forms in part("xl/styles.xml", "numFmts")
        for form in forms.children
        if re.search("(?i)[dmyhs]", re.sub(r'"[^"]*"|\[[^]]*\]|\\.', "", form.attributes["formatCode"]))
    }
    styles = [
        int(xf.attributes.get("numFmtId", 0)) in dated
        for xfs in part("xl/styles.xml", "cellXfs")
        for xf in xfs.children
    ]
    from_1904 = any(node.attributes.get("date1904") in ("1", "true") for node in part("xl/workbook.xml", "workbookPr"))

    def cell_text(cell: Node) -> str:
        kind = cell.attributes.get("t", "n")
        value = cell.value("v")
        style = int(cell.attributes.get("s", 0))
        if kind == "inlineStr":
            return "".join(map(_string, cell.all("is")))
        if kind == "s" and value:
            return strings[int(value)]
        if kind != "n" or not abs(number := read_number(value)) < 1e15:
            return value
        return _serial_time(number, from_1904) if style < len(styles) and styles[style] else f"{number:.15g}"

    def rows(name: str) -> Iterator[Row]:
        for count, row in enumerate(part(name, "row"), 1):
            cells: list[str] = []
            for cell in row.all("c"):
                if text := cell_text(cell):
                    cells += [""] * (_column(cell.attributes.get("r", "")) - len(cells)) + [text]
                elif "r" not in cell.attributes:
                    cells.append("")
            yield int(row.attributes.get("r", count)), cells

    targets = {
        link.attributes["Id"]: link.attributes["Target"] for link in part("xl/_rels/workbook.xml.rels", "Relationship")
    }
    sheets = [sheet.attributes for sheet in part("xl/workbook.xml", "sheet")]
    hidden = {sheet["name"] for sheet in sheets if sheet.get("state", "visible") != "visible"}
    return {sheet["name"]: partial(rows, posixpath.join("/xl", targets[sheet["id"]])[1:]) for sheet in sheets}, hidden


def _string(item: Node) -> str:
    return "".join(text.text for holder in (item, *item.all("r")) for text in holder.all("t"))


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789")[:3]:
        number = number * 26 + ord(letter.upper()) - 64
    return min(number, MAX_COLUMNS + 1) - 1


def _serial_time(days: float, from_1904: bool) -> str:
    """A date, a time of day or both, as ISO text. Excel counts a 29 February 1900 that never was."""
    if abs(days) > 2_900_000:
        return f"{days:g}"
    epoch = np.datetime64("1904-01-01" if from_1904 else "1899-12-31" if 1 <= days < 60 else "1899-12-30", "ms")
    text = str(epoch + round(days * 86_400_000))
    date, _, clock = text.partition("T")
    if 0 <= days < 1:
        return clock
    return date if days % 1 == 0 else text


def _ods(archive: zipfile.ZipFile, progress: Progress) -> Sheets:
    hidden: set[str] = set()
    hiding_styles: set[str] = set()

    def all_rows() -> Iterator[tuple[str, Row]]:
        sheet, line = "", 1
        with archive.open("content.xml") as file:
            for node in elements(file, {"table-row", "style"}, frozenset({"table"}), progress):
                if node.name == "style":
                    if any(part.attributes.get("display") == "false" for part in node.all("table-properties")):
                        hiding_styles.add(node.attributes["name"])
                    continue
                if node.name == "table":
                    sheet, line = node.attributes.get("name", ""), 1
                    if node.attributes.get("style-name") in hiding_styles:
                        hidden.add(sheet)
                    continue
                cells = _ods_cells(node)
                repeats = int(node.attributes.get("number-rows-repeated", 1))
                yield from ((sheet, (line + at, cells)) for at in range(min(repeats, MAX_ROWS + 1) if cells else 0))
                line += repeats

    def rows(name: str) -> Iterator[Row]:
        return (row for sheet, row in all_rows() if sheet == name)

    names = [name for name, _ in groupby(sheet for sheet, _ in all_rows())] or [""]
    return {name: partial(rows, name) for name in names}, hidden


def _ods_cells(row: Node) -> list[str]:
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
