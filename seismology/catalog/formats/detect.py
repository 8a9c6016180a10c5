"""Choose a reader from what a file holds, not from its name."""

from __future__ import annotations

from pathlib import Path

from ...errors import InputError
from ...progress import SILENT, Progress
from ..table import Table
from .decoding import LEGACY, detect_encoding
from .delimited import read_delimited

MAX_BYTES = 2_000_000_000


def read_table(path: Path, progress: Progress = SILENT) -> Table:
    """The rows of a catalogue file, as text."""
    if not path.is_file():
        raise InputError("There is no such file. Check the path.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"It is over the limit of {MAX_BYTES / 1e9:g} GB. Split it.")
    encoding = detect_encoding(path)
    with path.open(encoding=encoding, errors="replace") as file:
        table = read_delimited(file, progress)
    if encoding == LEGACY:
        table.notes.append("not Unicode, so read as Windows-1252")
    return table
