"""Choose a reader from what a file holds, not from its name."""

from __future__ import annotations

import gzip
import io
import re
import zlib
from pathlib import Path
from typing import IO

from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.table import MAX_ROWS, Table, too_large
from .decoding import LEGACY_NAMES, detect_encoding
from .delimited import read_delimited
from .event_json import read_json
from .event_xml import read_xml
from .isf import is_isf, read_isf
from .ndk import is_ndk, read_ndk
from .nordic import is_nordic, read_nordic
from .rows import HEADER_SEARCH, is_data
from .sheets import read_sheet, read_web_table, read_xml_sheet

MAX_BYTES = 2_000_000_000
MAX_CHARACTERS = 400_000_000
_LAYER = Message("It is a GIS layer already. Add it to QGIS, and give it straight to the other algorithms.")
_PACKED = Message("It is a compressed archive. Unpack it, and import the file inside.")
_GZIP = b"\x1f\x8b"
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": Message(
        "It is an old or a password-protected Excel file. Save it as xlsx or CSV, without a password."
    ),
    b"SQLite format 3": _LAYER,
    b"\x00\x00\x27\x0a": _LAYER,
    b"%PDF": Message("It is a PDF. Ask the agency for the catalogue as CSV or QuakeML."),
    **dict.fromkeys((_GZIP, b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!"), _PACKED),
}


def read_table(path: Path, progress: Progress = SILENT) -> Table:
    """The rows of a catalogue file, as text."""
    if not path.is_file():
        raise InputError("There is no such file. Check the path.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError("It is over the limit of {size:g} GB. Split it.", size=MAX_BYTES / 1e9)
    with path.open("rb") as file:
        is_gzip = file.read(len(_GZIP)) == _GZIP
        file.seek(0)
        return read_stream(_unpacked(file, progress) if is_gzip else file, progress)


def _unpacked(file: IO[bytes], progress: Progress) -> IO[bytes]:
    content = io.BytesIO()
    try:
        with gzip.open(file) as packed:
            while content.tell() <= MAX_CHARACTERS and content.write(packed.read(1 << 22)):
                progress.check()
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("It is compressed, and damaged or cut short. Download it again.") from None
    if content.tell() > MAX_CHARACTERS:
        raise InputError("It unpacks to over {size:g} MB. Unpack it, and import that file.", size=MAX_CHARACTERS / 1e6)
    content.seek(0)
    if content.getbuffer()[257:262] == b"ustar":
        raise InputError(_PACKED)
    return content


def read_stream(file: IO[bytes], progress: Progress = SILENT) -> Table:
    """The same for any seekable stream of bytes."""
    start = file.read(1 << 16)
    file.seek(0)
    for mark, message in _NOT_READ.items():
        if start.startswith(mark):
            raise InputError(message)
    if start.startswith(b"PK\x03\x04"):
        return read_sheet(file, progress)
    encoding = detect_encoding(file)
    file.seek(0)
    head = start.decode(encoding, "replace").lstrip("\ufeff \t\r\n")
    if not head:
        raise InputError("It is empty. Download or export it again.")
    if _is_xml(head) and not _is_preformatted(head):
        return _read_markup(file, head, encoding, progress)
    text = io.TextIOWrapper(file, encoding, "replace")
    try:
        return _noting(encoding, _read_text(text, start.decode(encoding, "replace"), progress))
    finally:
        text.detach()


def _noting(encoding: str, table: Table) -> Table:
    if encoding in LEGACY_NAMES:
        table.guessed_encoding = LEGACY_NAMES[encoding]
        table.notes.append(Message("not Unicode, so read as {encoding}", encoding=table.guessed_encoding))
    return table


def _read_markup(file: IO[bytes], head: str, encoding: str, progress: Progress) -> Table:
    if re.search(r"(?i)<html[\s>]|^<(?:table|meta|div|style|body|head)[\s>]", head[:2000]):
        table = read_web_table(_whole_text(file.read(MAX_CHARACTERS + 1).decode(encoding, "replace")), progress)
        if table is not None:
            return _noting(encoding, table)
        file.seek(0)
    file = _for_expat(file, head, encoding)
    table = read_xml_sheet(file, head, progress)
    return read_xml(file, progress) if table is None else table


def _whole_text(content: str) -> str:
    if len(content) > MAX_CHARACTERS:
        raise InputError(
            "JSON and web pages are limited to {size:g} MB. Split it, or export it as CSV.", size=MAX_CHARACTERS / 1e6
        )
    return content


def _is_xml(head: str) -> bool:
    has_tags = re.search(r"(?i)<\?xml|<!doctype|<[\w:]+[ >].*<", head[:2000], re.DOTALL) is not None
    return head.startswith("<") and has_tags and not _is_isc_page(head) and not is_isf(head)


def _for_expat(file: IO[bytes], head: str, detected: str) -> IO[bytes]:
    """The XML parser knows Unicode and one-byte encodings, so any other that a file declares is converted."""
    declared = re.match(
        r"""<\?xml[^>]*encoding=["']((?:gb|big5|shift|cp9|euc|ms9|windows-31)[\w-]*)["'][^>]*>""", head, re.IGNORECASE
    )
    if not declared and detected in LEGACY_NAMES and not re.match(r"(?i)<\?xml[^>]*encoding=.(?!utf)", head):
        return io.BytesIO(file.read().decode(detected, "replace").encode())
    if not declared:
        return file
    try:
        return io.BytesIO(file.read().decode(declared[1], "replace").replace(declared[0], "", 1).encode())
    except LookupError:
        raise InputError('Its encoding, "{name}", is unknown. Export it as UTF-8.', name=declared[1]) from None


def _is_preformatted(head: str) -> bool:
    """Whether a web page only wraps lines of events."""
    block = re.search(r"(?is)<pre[\s>](.*?)(?:</pre|$)", head)
    return block is not None and sum(is_data(line.split()) for line in block[1].splitlines()[:HEADER_SEARCH]) >= 3


def _is_isc_page(head: str) -> bool:
    """The ISC's search gives its CSV inside a web page."""
    return "EVENTID," in head.replace(" ", "")


def _read_text(text: IO[str], head: str, progress: Progress) -> Table:
    head = head.lstrip("\ufeff")
    if re.match(r'\s*(?:\{\s*["}]|\[\s*[]{])', head):
        content = _whole_text(text.read(MAX_CHARACTERS + 1))
        if content.count("\n{") > MAX_ROWS:
            raise too_large()
        return read_json(content, progress)
    for is_format, read in ((is_ndk, read_ndk), (is_isf, read_isf), (is_nordic, read_nordic)):
        if is_format(head):
            return read(text, progress)
    _check_length(text, progress)
    return read_delimited(text, progress)


def _check_length(text: IO[str], progress: Progress) -> None:
    """Count the lines first, as parsing five million takes half a minute. Then those with figures, if need be."""
    for count_in in (_count_lines, _count_filled_lines):
        count = 0
        while count <= MAX_ROWS + HEADER_SEARCH and (block := text.read(1 << 22)):
            progress.check()
            count += count_in(block + text.readline())
        text.seek(0)
        if count <= MAX_ROWS + HEADER_SEARCH:
            return
    raise too_large()


def _count_lines(block: str) -> int:
    return block.count("\n")


def _count_filled_lines(block: str) -> int:
    return len(re.findall(r"[0-9].*()", block))
