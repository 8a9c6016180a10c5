"""Events in XML: QuakeML, SeisComP's own, and plain lists such as BMKG's feed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import IO

from ...core.errors import InputError
from ...core.progress import SILENT, Progress
from ...tables.magnitude_columns import warn_of_choice
from ...tables.table import Table
from .markup import Node, elements
from .quakeml import Event, Solutions
from .records import Record, table_from_records
from .solutions import MagnitudeChooser

_EVENTS = {"event", "gempa", "Gempa"}
_QUAKEML, _SEISCOMP = "eventParameters", "EventParameters"
_LISTS = frozenset({_QUAKEML, _SEISCOMP})


def read_xml(file: IO[bytes], progress: Progress = SILENT) -> Table:
    """The events of QuakeML or SeisComP, or the plain values of each event in any other XML."""
    chooser = MagnitudeChooser()
    nodes = elements(file, {*_EVENTS, "origin", "magnitude"}, _LISTS, progress)
    table = table_from_records(_records(nodes, chooser), "XML", progress)
    warn_of_choice(chooser.choices, progress)
    return table


def _records(nodes: Iterator[Node], chooser: MagnitudeChooser) -> Iterator[Record]:
    """An event that holds no origin waits for the end of the file, as its origins may come after it."""
    seen: set[str] = set()
    shared = Solutions()
    waiting: list[Event] = []
    for node in nodes:
        seen.add(node.name)
        shared.depth_in_metres = _SEISCOMP not in seen
        if node.name == "origin":
            shared.add_origin(node)
        elif node.name == "magnitude":
            shared.add_magnitude(node)
        elif node.name in _LISTS:
            continue
        elif not seen & _LISTS:
            yield node.line, _leaves(node)
        elif node.all("origin"):
            own = Solutions(shared.depth_in_metres)
            yield node.line, own.record(own.add_event(node), chooser)
        else:
            waiting.append(shared.add_event(node))
    if not seen & {*_EVENTS, *_LISTS}:
        raise InputError("It is XML or a web page, but neither QuakeML nor BMKG's feed. Download the catalogue itself.")
    if shared.origins and "event" not in seen:
        raise InputError("It holds origins, but no events. Export the events with their preferred origins.")
    yield from ((event.line, shared.record(event, chooser)) for event in waiting)


def _leaves(node: Node) -> dict[str, str]:
    found: dict[str, str] = {}
    for child in node.children:
        for name, text in (_leaves(child) if child.children else {child.name: child.text.strip()}).items():
            found.setdefault(name, text)
    return found
