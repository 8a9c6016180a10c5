"""Excel's xlsx. Its parts are found by their relationships, as their names are up to the program that wrote it."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from ...core.progress import Progress
from ...tables.numbers import read_number
from ...tables.table import MAX_COLUMNS, Row
from .markup import Node, elements
from .workbook import Workbook

_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)}
_ESCAPE = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


class _Link(NamedTuple):
    kind: str
    part: str


class Package:
    """The parts of an Office file, whose names ignore case."""

    def __init__(self, archive: zipfile.ZipFile, progress: Progress) -> None:
        self._archive = archive
        self._progress = progress
        self._members = {_part_name("", name): name for name in archive.namelist()}

    def nodes(self, part: str, *wanted: str) -> Iterator[Node]:
        """Some elements of a part; none if there is no such part."""
        if part in self._members:
            with self._archive.open(self._members[part]) as file:
                yield from elements(file, set(wanted), progress=self._progress)

    def links(self, part: str) -> dict[str, _Link]:
        """The parts that one refers to, by identifier."""
        folder, name = posixpath.split(part)
        links = [node.attributes for node in self.nodes(_part_name(folder, f"_rels/{name}.rels"), "Relationship")]
        return {
            link.get("Id", ""): _Link(link.get("Type", "").rpartition("/")[2], _part_name(folder, link["Target"]))
            for link in links
        }

    def related(self, part: str, kind: str, usual: str) -> str:
        """The part of some kind that one refers to, or else the ``usual`` name beside it."""
        found = (link.part for link in self.links(part).values() if link.kind == kind)
        return next(found, _part_name(posixpath.dirname(part), usual))

    def workbook(self) -> str | None:
        """The main part, if it lists sheets."""
        part = self.related("", "officeDocument", "xl/workbook.xml")
        return part if part.endswith(".xml") and list(self.nodes(part, "sheet")) else None


def _part_name(folder: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", folder, unquote(target).replace("\\", "/"))).lstrip("/").lower()


def open_xlsx(package: Package, book: str) -> Workbook:
    """The sheets that the part ``book`` lists."""
    shared = package.related(book, "sharedStrings", "sharedStrings.xml")
    strings = [_string(item) for item in package.nodes(shared, "si")]
    styles = _date_styles(package, package.related(book, "styles", "styles.xml"))
    from_1904 = any(node.attributes.get("date1904") in ("1", "true") for node in package.nodes(book, "workbookPr"))

    def cell_text(cell: Node) -> str:
        kind = cell.attributes.get("t", "n")
        value = cell.value("v")
        style = int(cell.attributes.get("s", 0))
        if kind == "inlineStr":
            return "".join(map(_string, cell.all("is")))
        if kind == "s" and value:
            return strings[int(value)]
        if kind != "n" or not abs(number := read_number(value)) < 1e15:
            return _unescaped(value)
        return _serial_time(number, from_1904) if style in styles else f"{number:.15g}"

    def rows(name: str) -> Iterator[Row]:
        for count, row in enumerate(package.nodes(name, "row"), 1):
            cells: list[str] = []
            for cell in row.all("c"):
                if text := cell_text(cell):
                    cells += [""] * (_column(cell.attributes.get("r", "")) - len(cells)) + [text]
                elif "r" not in cell.attributes:
                    cells.append("")
            yield int(row.attributes.get("r", count)), cells

    links = package.links(book)
    sheets = {_unescaped(sheet.attributes["name"]): sheet.attributes for sheet in package.nodes(book, "sheet")}
    hidden = {name for name, sheet in sheets.items() if sheet.get("state", "visible") != "visible"}
    return Workbook({name: partial(rows, links[sheet["id"]].part) for name, sheet in sheets.items()}, hidden, from_1904)


def _date_styles(package: Package, part: str) -> set[int]:
    """The numbers of the cell styles that show a date or a time."""
    dated = _DATE_FORMATS | {
        int(form.attributes["numFmtId"])
        for forms in package.nodes(part, "numFmts")
        for form in forms.children
        if re.search("(?i)[dmyhs]", re.sub(r'"[^"]*"|\[[^]]*\]|\\.', "", form.attributes["formatCode"][:255]))
    }
    styles = (style for styles in package.nodes(part, "cellXfs") for style in styles.children)
    return {number for number, style in enumerate(styles) if int(style.attributes.get("numFmtId", 0)) in dated}


def _unescaped(text: str) -> str:
    """Excel writes a control character by its code, such as _x000D_ for a carriage return."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _string(item: Node) -> str:
    return _unescaped("".join(text.text for holder in (item, *item.all("r")) for text in holder.all("t")))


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
