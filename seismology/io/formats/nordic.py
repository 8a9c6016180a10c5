"""SEISAN's Nordic format: lines of 80 characters, whose last gives the line's type. Phases are skipped."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.magnitude_columns import warn_of_choice
from ...tables.numbers import read_number
from ...tables.table import Rejected, Table
from .records import Record, table_from_records
from .solutions import Magnitude, MagnitudeChooser

_NO_HEADER = Message("not the first line of a Nordic event")
_TIME = re.compile(r".([ 0-9]{3}[0-9]) ([ 01][0-9])([ 0-3][0-9])[ A-Za-z]([ 0-9]{2})([ 0-9]{2})[ 0-9][ 0-9.]{4}")
_HYPOCENTRE = re.compile(_TIME.pattern + r".[LRD ].(?:[ 0-9-]{3}\.[0-9 ]{3}[ 0-9-]{4}\.[0-9 ]{3}| {15})")
_MAGNITUDE_TYPES = {"L": "ML", "b": "mb", "B": "mB", "s": "Ms", "S": "MS", "W": "Mw", "G": "mbLg", "C": "Mc"}
_EVENT_TYPES = {
    "E": "explosion",
    "P": "probable explosion",
    "X": "landslide",
    "V": "volcanic",
    "Q": "earthquake",
}


def is_nordic(head: str) -> bool:
    """Whether a file starts with a hypocentre in Nordic's columns, or soon has one that is marked as of type 1."""
    lines = [line for line in head.splitlines() if line.strip()][:200]
    marked = any(line[79:].rstrip() == "1" and _HYPOCENTRE.match(line) for line in lines)
    return marked or any(_HYPOCENTRE.match(line) and line[21] in "LRD" for line in lines[:1])


def read_nordic(lines: Iterable[str], progress: Progress = SILENT) -> Table:
    """Each event's first hypocentre, with the best of its magnitudes."""
    chooser = MagnitudeChooser()
    records = (_record(line, group, chooser) for line, group in _events(lines))
    table = table_from_records(records, Message("SEISAN's Nordic format"), progress)
    warn_of_choice(chooser.choices, progress)
    return table


def _is_hypocentre(line: str) -> bool:
    return line[79] in "1 " and _TIME.match(line) is not None


def _events(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """A blank line ends an event. A compact file has only hypocentres and no blank lines, and each is an event."""
    blocks = _blocks(lines)
    first = next(blocks, [])
    second = next(blocks, [])
    if not second and sum(_is_hypocentre(line) for _, line in first) > max(0.8 * len(first), 1):
        yield from _compact(first)
        return
    for part in ([first, second], blocks):
        yield from ((block[0][0], [line for _, line in block]) for block in part if block)


def _blocks(lines: Iterable[str]) -> Iterator[list[tuple[int, str]]]:
    """Runs of filled lines. A hypocentre after an event's phases starts a new one too."""
    block: list[tuple[int, str]] = []
    has_phases = False
    for number, raw in enumerate(lines, 1):
        line = raw[:100].rstrip("\r\n\x1a").lstrip("\ufeff").ljust(80)
        if block and (line.isspace() or (has_phases and _HYPOCENTRE.match(line) and line[79] == "1")):
            yield block
            block, has_phases = [], False
        if not line.isspace():
            block.append((number, line))
            has_phases = has_phases or line[79] == "7"
    if block:
        yield block


def _compact(block: list[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """Each line is an event, unless it continues the one before."""
    start, group = block[0][0], [block[0][1]]
    for number, line in block[1:]:
        if _continues(group[0], line):
            group.append(line)
        else:
            yield start, group
            start, group = number, [line]
    yield start, group


def _continues(header: str, line: str) -> bool:
    """Whether a line holds more magnitudes of the header's hypocentre: it repeats the time and the agency."""
    return line[1:20] == header[1:20] and line[45:48] == header[45:48]


def _magnitudes(line: str) -> list[Magnitude]:
    fields = (line[start : start + 8] for start in (55, 63, 71))
    return [
        Magnitude(text[5:].strip(), _MAGNITUDE_TYPES.get(text[4], text[4].strip()), text[:4].strip())
        for text in fields
        if text[:4].strip()
    ]


def _record(number: int, group: list[str], chooser: MagnitudeChooser) -> Record:
    header = group[0]
    time = _TIME.match(header)
    if time is None or header[79] not in "1 ":
        return number, Rejected(number, _NO_HEADER, header.rstrip())
    seconds, lat, lon, depth = header[15:20], header[23:30], header[30:38], header[38:43]
    precise = next((line for line in group if line[79] == "H" and line[1:15] == header[1:15]), "")
    if precise and abs(read_number(precise[23:32]) - read_number(lat)) < 0.001:
        seconds, lat, lon, depth = precise[16:22], precise[23:32], precise[33:43], precise[44:52].strip() or depth
    year, month, day, hour, minute = (int(part.strip() or 0) for part in time.groups())
    year += 1900 if year < 100 else 0
    hypocentres = [line for line in group if _is_hypocentre(line)]
    own = [magnitude for line in hypocentres if _continues(header, line) for magnitude in _magnitudes(line)]
    others = [magnitude for line in hypocentres if not _continues(header, line) for magnitude in _magnitudes(line)]
    return number, {
        "time": f"{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{_seconds(seconds)}",
        "latitude": lat.strip(),
        "longitude": lon.strip(),
        "depth": depth.strip(),
        **chooser.cells(own + others, own),
        "event_type": _EVENT_TYPES.get(header[22], header[22].strip()),
        "agency": header[45:48].strip(),
        "event_id": next((line[60:74].strip() for line in group if line[79] == "I"), ""),
    }


def _seconds(text: str) -> str:
    whole, point, fraction = text.strip().partition(".")
    return whole.zfill(2) + point + fraction
