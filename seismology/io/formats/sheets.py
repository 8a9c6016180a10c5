"""Choose the sheet of a workbook to read. Formulas are never run; their saved results are read."""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO

from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.headings import header_score, roles_of
from ...tables.table import Row, Table
from .ods import open_ods
from .rows import HEADER_SEARCH, is_data, table_from_rows
from .text_sheets import open_excel_xml, open_web_page
from .workbook import Workbook
from .xlsx import Package, open_xlsx

MAX_UNPACKED = 2_000_000_000
_NEEDS = ({"time", "date", "year"}, {"lat", "latlon"}, {"lon", "latlon"}, {"mag"})
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, RuntimeError, OSError)


def read_sheet(file: IO[bytes], progress: Progress = SILENT) -> Table:
    """From xlsx or ods."""
    with _refusing_damage(), zipfile.ZipFile(file) as archive:
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
            raise InputError("It is a zip archive, not a spreadsheet. Unpack it, and import the file inside.")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise InputError("Unpacked, it is over the limit of {size:g} GB. Split it.", size=MAX_UNPACKED / 1e9)
        package = Package(archive, progress)
        if book := package.workbook():
            return _best_sheet(open_xlsx(package, book), progress)
        if "content.xml" not in archive.namelist():
            raise InputError("It is a zip archive, not a spreadsheet. Unpack it, and import the file inside.")
        with archive.open("content.xml") as content:
            return _best_sheet(open_ods(lambda: _rewound(content), progress), progress)


def read_xml_sheet(file: IO[bytes], head: str, progress: Progress = SILENT) -> Table | None:
    """From Excel's XML of 2003 or a flat ods. None if the XML that starts with ``head`` is neither."""
    with _refusing_damage():
        if re.search(r"<(?:\w+:)?Workbook[\s>]", head):
            return _best_sheet(open_excel_xml(lambda: _rewound(file), progress), progress)
        if "opendocument.spreadsheet" in head:
            return _best_sheet(open_ods(lambda: _rewound(file), progress), progress)
    return None


def read_web_table(page: str, progress: Progress = SILENT) -> Table | None:
    """From a web page, which many sites give as "xls". None if no table in it has rows of events."""
    workbook = open_web_page(page, progress)
    if not any(is_data(cells) for rows in workbook.sheets.values() for _, cells in islice(rows(), HEADER_SEARCH)):
        return None
    return _best_sheet(workbook, progress)


def _rewound(file: IO[bytes]) -> IO[bytes]:
    file.seek(0)
    return file


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            "The spreadsheet is damaged or locked ({fault}). Save it again, or as CSV.", fault=str(error)
        ) from None


def _best_sheet(workbook: Workbook, progress: Progress) -> Table:
    """The first of the sheets whose headings are most like a catalogue's. A hidden one is the last resort."""
    sheets, hidden, from_1904 = workbook
    scores = {name: _score(rows()) for name, rows in sheets.items()}
    best = max(scores, key=lambda name: (name not in hidden and scores[name][0] >= 3, scores[name]))
    table = table_from_rows(sheets[best](), ",", progress, sheet=True)
    table.days_from_1904 = from_1904
    table.sheet = best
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
