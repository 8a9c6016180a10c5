"""Bulletins in ISF, as the ISC gives them: IMS1.0 and its extension ISF2. Phases are skipped."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.event_types import ISC_CODES
from ...tables.magnitude_columns import warn_of_choice
from ...tables.table import Rejected, Table
from .records import Record, table_from_records
from .solutions import Magnitude, MagnitudeChooser

_NO_ORIGIN = Message("no origin line")
_OUT_OF_COLUMNS = Message("its values are not in the format's columns")
_TITLE = re.compile(r"(?:Event|EVENT) +(\S+) *(.*)")
_ORIGIN_HEADER = re.compile(r"(?m)^ *Date +Time +Err +RMS +Latitude +Longitude +Smaj")
_ORIGIN = re.compile(r"[0-9]{4}/[0-9 ]{2}/[0-9 ]{2} ")
_MAGNITUDE = re.compile(r"(.{5})([<> ])([ 0-9-][0-9]\.[0-9]+)(?: |$)")
_GAPS = (23, 35, 44, 70)
"""The places in an origin line that are blank, around its time, position and depth."""


@dataclass
class _Event:
    line: int
    identifier: str = ""
    place: str = ""
    origins: list[str] = field(default_factory=list)
    prime: str = ""
    centroids: set[str] = field(default_factory=set)
    magnitudes: list[Magnitude] = field(default_factory=list)


def is_isf(head: str) -> bool:
    """Whether the start of a file has an event's title and the header of its origins."""
    return bool(_ORIGIN_HEADER.search(head) and re.search(r"(?m)^(?:Event|EVENT) ", head))


def read_isf(lines: Iterable[str], progress: Progress = SILENT) -> Table:
    """Each event's prime origin, with the best of its magnitudes."""
    chooser = MagnitudeChooser()
    records = (_record(event, chooser) for event in _events(lines))
    table = table_from_records(records, Message("ISF, with each event's prime origin"), progress)
    warn_of_choice(chooser.choices, progress)
    return table


def _events(lines: Iterable[str]) -> Iterator[_Event]:
    """A second header of origins also starts an event, so that a lost title does not merge two."""
    event = None
    in_magnitudes = False
    for number, raw in enumerate(lines, 1):
        line = raw[:200].rstrip().lstrip("\ufeff")
        title = _TITLE.match(line)
        if title or (_ORIGIN_HEADER.match(line) and (event is None or event.origins)):
            if event:
                yield event
            event = _Event(number, title[1], title[2]) if title else _Event(number)
            in_magnitudes = False
        elif event is None:
            continue
        elif _ORIGIN.match(line):
            event.origins.append(line)
        elif line.lstrip().startswith("("):
            _take_comment(event, line.strip().upper())
        elif not line or line.startswith(("Magnitude ", "Sta ", "STOP")):
            in_magnitudes = line.startswith("Magnitude ") or (in_magnitudes and not line and not event.magnitudes)
        elif in_magnitudes and (found := _MAGNITUDE.match(line)):
            label, bound, value = (part.strip() for part in found.groups())
            event.magnitudes.append(Magnitude(line[20:29].strip(), label, bound + value, _first_word(line[30:])))
    if event:
        yield event


def _take_comment(event: _Event, comment: str) -> None:
    if event.origins and comment.startswith("(#PRIME"):
        event.prime = event.origins[-1]
    elif event.origins and comment.startswith("(#CENTROID"):
        event.centroids.add(event.origins[-1])


def _first_word(text: str) -> str:
    return text.strip().partition(" ")[0]


def _record(event: _Event, chooser: MagnitudeChooser) -> Record:
    """Where no origin is marked prime, the last hypocentre is, as the ISC lists the prime one last."""
    if not event.origins:
        return event.line, Rejected(event.line, _NO_ORIGIN, f"{event.identifier} {event.place}")
    hypocentres = [origin for origin in event.origins if origin not in event.centroids]
    origin = event.prime or (hypocentres or event.origins)[-1]
    if any(origin[at : at + 1].strip() for at in _GAPS):
        return event.line, Rejected(event.line, _OUT_OF_COLUMNS, origin)
    code = origin[115:117].strip()
    return event.line, {
        "time": f"{origin[:10].replace(' ', '0')} {origin[11:22].strip()}",
        "latitude": origin[36:44].strip(),
        "longitude": origin[45:54].strip(),
        "depth": origin[71:76].strip(),
        **chooser.cells(event.magnitudes, _eligible(event.magnitudes, _first_word(origin[128:]))),
        "event_type": ISC_CODES.get(code, code),
        "agency": origin[118:127].strip(),
        "place": event.place,
        "event_id": event.identifier,
    }


def _eligible(magnitudes: list[Magnitude], prime: str) -> list[Magnitude]:
    """The prime origin's magnitudes, and any Mw: that belongs to a centroid, which is never the prime origin."""
    measured = [magnitude for magnitude in magnitudes if magnitude.value[0] not in "<>"]
    own = [magnitude for magnitude in measured if magnitude.origin == prime]
    moment = [magnitude for magnitude in measured if magnitude.origin != prime and magnitude.label.lower()[:2] == "mw"]
    return own + moment if own else measured
