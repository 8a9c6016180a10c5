"""QuakeML, and the XML feed of BMKG."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import IO

from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.magnitude_columns import OTHER_MAGNITUDES, rank, warn_of_choice
from ...tables.numbers import read_number
from ...tables.table import Rejected, Table
from .markup import Node, elements
from .records import Record, table_from_records

_WITHDRAWN = Message("withdrawn by its agency")


def read_xml(file: IO[bytes], progress: Progress = SILENT) -> Table:
    """The events of QuakeML, or the plain values of each event in any other XML."""
    seen: set[str] = set()
    choices: list[int] = []

    def records() -> Iterator[Record]:
        for node in elements(file, {"event", "gempa", "Gempa"}, frozenset({"eventParameters"}), progress):
            seen.add(node.name)
            if node.name != "eventParameters":
                yield node.line, _quakeml(node, choices) if "eventParameters" in seen else _leaves(node)

    table = table_from_records(records(), "XML", progress)
    if not seen:
        raise InputError("It is XML or a web page, but neither QuakeML nor BMKG's feed. Download the catalogue itself.")
    warn_of_choice(len(choices), progress)
    return table


def _leaves(node: Node) -> dict[str, str]:
    found: dict[str, str] = {}
    for child in node.children:
        found = {**found, **(_leaves(child) if child.children else {child.name: child.text.strip()}), **found}
    return found


def _quakeml(event: Node, choices: list[int]) -> dict[str, str] | Rejected:
    """The preferred origin and magnitude; where none is named, the first origin and the best magnitude.

    ``choices`` gains the line of an event whose magnitude had to be chosen. Depths are in metres.
    """
    identifier = event.attributes.get("publicID", "")
    if event.value("type") == "not existing":
        return Rejected(event.line, _WITHDRAWN, identifier)
    origins = event.all("origin") or [Node("origin", {}, event.line)]
    origin = origins[_preferred(event, "origin") or 0]
    magnitudes = [
        (node.value("creationInfo", "agencyID"), node.value("type"), node.value("mag", "value"))
        for node in event.all("magnitude")
    ]
    at = _preferred(event, "magnitude")
    if at is None and len(magnitudes) > 1:
        at = min(range(len(magnitudes)), key=lambda index: rank(*magnitudes[index][1:]))
        choices.append(event.line)
    _, mag_type, mag = magnitudes.pop(at or 0) if magnitudes else ("", "", "")
    others = "; ".join(" ".join(other).strip() for other in magnitudes)
    depth = origin.value("depth", "value")
    metres = read_number(depth)
    return {
        "time": origin.value("time", "value"),
        "latitude": origin.value("latitude", "value"),
        "longitude": origin.value("longitude", "value"),
        "depth": depth if math.isnan(metres) else f"{metres / 1000:.12g}",
        "mag": mag,
        "mag_type": mag_type,
        "event_type": event.value("type"),
        "agency": origin.value("creationInfo", "agencyID"),
        "place": event.value("description", "text"),
        "event_id": identifier,
        **({OTHER_MAGNITUDES: others} if others else {}),
    }


def _preferred(event: Node, kind: str) -> int | None:
    wanted = event.value(f"preferred{kind.title()}ID")
    identifiers = [node.attributes.get("publicID", "").strip() for node in event.all(kind)]
    return identifiers.index(wanted) if wanted and wanted in identifiers else None
