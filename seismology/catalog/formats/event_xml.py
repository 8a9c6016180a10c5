"""QuakeML, and the XML feed of BMKG."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import IO

from ...errors import InputError
from ...progress import SILENT, Progress
from ..numbers import read_number
from ..table import Rejected, Table
from .markup import Node, elements
from .records import Record, table_from_records


def read_xml(file: IO[bytes], progress: Progress = SILENT) -> Table:
    seen = set()

    def records() -> Iterator[Record]:
        for node in elements(file, {"event", "gempa", "Gempa"}, frozenset({"eventParameters"}), progress):
            seen.add(node.name)
            if node.name != "eventParameters":
                yield node.line, _quakeml(node) if "eventParameters" in seen else _leaves(node)

    table = table_from_records(records(), "XML", progress)
    if not seen:
        raise InputError("It is XML or a web page, but neither QuakeML nor BMKG's feed. Download the catalogue itself.")
    return table


def _leaves(node: Node) -> dict[str, str]:
    found: dict[str, str] = {}
    for child in node.children:
        found = {**found, **(_leaves(child) if child.children else {child.name: child.text.strip()}), **found}
    return found


def _quakeml(event: Node) -> dict[str, str] | Rejected:
    """The preferred origin and magnitude; where none is named, the first. Depths are in metres."""
    identifier = event.attributes.get("publicID", "")
    if event.value("type") == "not existing":
        return Rejected(event.line, "withdrawn by its agency", identifier)
    origin, magnitude = _preferred(event, "origin"), _preferred(event, "magnitude")
    metres = read_number(depth := origin.value("depth", "value"))
    return {
        "time": origin.value("time", "value"),
        "latitude": origin.value("latitude", "value"),
        "longitude": origin.value("longitude", "value"),
        "depth": depth if math.isnan(metres) else f"{metres / 1000:.12g}",
        "mag": magnitude.value("mag", "value"),
        "mag_type": magnitude.value("type"),
        "event_type": event.value("type"),
        "agency": origin.value("creationInfo", "agencyID"),
        "place": event.value("description", "text"),
        "event_id": identifier,
    }


def _preferred(event: Node, kind: str) -> Node:
    wanted, candidates = event.value(f"preferred{kind.title()}ID"), event.all(kind)
    named = [node for node in candidates if node.attributes.get("publicID", "").strip() == wanted]
    return (named or candidates or [Node(kind, {}, event.line)])[0]
