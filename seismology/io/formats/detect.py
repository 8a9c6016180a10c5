"""Choose a reader from what a file holds, not from its name."""

from __future__ import annotations

import io
import re
from pathlib import Path
from typing import IO

from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.table import Table
from .decoding import LEGACY, detect_encoding
from .delimited import read_delimited
from .event_json import read_json
from .event_xml import read_xml
from .ndk import is_ndk, read_ndk
from .sheets import read_sheet

MAX_BYTES = 2_000_000_000
MAX_JSON_CHARACTERS = 400_000_000
_LAYER = Message("It is a GIS layer already. Add it to QGIS, and give it straight to the other algorithms.")
_PACKED = Message("It is a compressed archive. Unpack it, and import the file inside.")
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": Message(
        "It is an old or a password-protected Excel file. Save it as xlsx or CSV, without a password."
    ),
    b"SQLite format 3": _LAYER,
    b"\x00\x00\x27\x0a": _LAYER,
    b"%PDF": Message("It is a PDF. Ask the agency for the catalogue as CSV or QuakeML."),
    **dict.fromkeys((b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!"), _PACKED),
}


def read_table(path: Path, progress: Progress = SILENT) -> Table:
    """The rows of a catalogue file, as text."""
    if not path.is_file():
        raise InputError("There is no such file. Check the path.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError("It is over the limit of {size:g} GB. Split it.", size=MAX_BYTES / 1e9)
    with path.open("rb") as file:
        return read_stream(file, progress)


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
    if _is_xml(head):
        return read_xml(_for_expat(file, head), progress)
    text = io.TextIOWrapper(file, encoding, "replace")
    try:
        table = _read_text(text, head, progress)
    finally:
        text.detach()
    if encoding == LEGACY:
        table.notes.append(Message("not Unicode, so read as Windows-1252"))
    return table


def _is_xml(head: str) -> bool:
    has_tags = re.search(r"(?i)<\?xml|<!doctype|<[\w:]+[ >].*<", head[:2000], re.DOTALL) is not None
    return head.startswith("<") and has_tags and not _is_isc_page(head)


def _for_expat(file: IO[bytes], head: str) -> IO[bytes]:
    """The XML parser knows Unicode and one-byte encodings, so any other that a file declares is converted."""
    declared = re.match(
        r"""<\?xml[^>]*encoding=["']((?:gb|big5|shift|cp9|euc|ms9|windows-31)[\w-]*)["'][^>]*>""", head, re.IGNORECASE
    )
    if not declared:
        return file
    try:
        return io.BytesIO(file.read().decode(declared[1], "replace").replace(declared[0], "", 1).encode())
    except LookupError:
        raise InputError('Its encoding, "{name}", is unknown. Export it as UTF-8.', name=declared[1]) from None


def _is_isc_page(head: str) -> bool:
    """The ISC's search gives its CSV inside a web page."""
    return "EVENTID," in head.replace(" ", "")


def _read_text(text: IO[str], head: str, progress: Progress) -> Table:
    if re.match(r'\{\s*["}]|\[\s*[]{]', head):
        content = text.read(MAX_JSON_CHARACTERS + 1)
        if len(content) > MAX_JSON_CHARACTERS:
            raise InputError(
                "JSON is limited to {size:g} MB. Split it, or export it as CSV.", size=MAX_JSON_CHARACTERS / 1e6
            )
        return read_json(content, progress)
    return read_ndk(text, progress) if is_ndk(head) else read_delimited(text, progress)
