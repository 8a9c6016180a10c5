"""Events of QuakeML, and of SeisComP's XML, whose origins stand beside the events and hold the magnitudes."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ...core.messages import Message
from ...tables.numbers import read_number
from ...tables.table import Rejected
from .markup import Node
from .solutions import Magnitude, MagnitudeChooser

WITHDRAWN = Message("withdrawn by its agency")
_ORIGIN_REJECTED = Message("its origin is marked rejected")
_ORIGIN_ABSENT = Message("its origin is not in the file")


class _Origin(NamedTuple):
    time: str
    latitude: str
    longitude: str
    depth: str
    agency: str
    is_rejected: bool


class Event(NamedTuple):
    """What an event says itself. Its origins and magnitudes are identifiers."""

    line: int
    identifier: str
    kind: str
    place: str
    origins: list[str]
    magnitudes: list[str]
    preferred_origin: str
    preferred_magnitude: str


@dataclass
class Solutions:
    """Origins and magnitudes by their identifiers. Magnitudes that are marked rejected are left out."""

    depth_in_metres: bool = True
    origins: dict[str, _Origin] = field(default_factory=dict)
    magnitudes: dict[str, Magnitude] = field(default_factory=dict)
    held: dict[str, list[str]] = field(default_factory=dict)
    """The magnitudes that stand inside each origin."""

    def add_origin(self, node: Node) -> str:
        """Keep an origin, and give its identifier."""
        identifier = _identifier(node, self.origins)
        depth = node.value("depth", "value")
        if self.depth_in_metres and not math.isnan(metres := read_number(depth)):
            depth = f"{metres / 1000:.12g}"
        time, lat, lon = (node.value(name, "value") for name in ("time", "latitude", "longitude"))
        self.origins[identifier] = _Origin(time, lat, lon, depth, _agency(node), _is_rejected(node))
        self.held[identifier] = [self.add_magnitude(child, identifier) for child in node.all("magnitude")]
        return identifier

    def add_magnitude(self, node: Node, origin: str = "") -> str:
        """Keep a magnitude, and give its identifier."""
        identifier = _identifier(node, self.magnitudes)
        if not _is_rejected(node):
            value = node.value("mag", "value") or node.value("magnitude", "value")
            origin = origin or node.value("originID")
            self.magnitudes[identifier] = Magnitude(_agency(node), node.value("type"), value, origin)
        return identifier

    def add_event(self, node: Node) -> Event:
        """Keep the origins and magnitudes inside an event."""
        return Event(
            node.line,
            node.attributes.get("publicID", ""),
            node.value("type"),
            node.value("description", "text"),
            [*map(self.add_origin, node.all("origin")), *_references(node, "originReference")],
            [*map(self.add_magnitude, node.all("magnitude")), *_references(node, "magnitudeReference")],
            node.value("preferredOriginID"),
            node.value("preferredMagnitudeID"),
        )

    def record(self, event: Event, chooser: MagnitudeChooser) -> dict[str, str] | Rejected:
        """The preferred origin, or else the first that stands. The preferred magnitude, or else that origin's best."""
        if event.kind == "not existing":
            return Rejected(event.line, WITHDRAWN, event.identifier)
        listed = [event.preferred_origin] if event.preferred_origin in self.origins else event.origins
        known = [name for name in listed if name in self.origins]
        chosen = next((name for name in known if not self.origins[name].is_rejected), None)
        if chosen is None:
            return Rejected(event.line, _ORIGIN_REJECTED if known else _ORIGIN_ABSENT, event.identifier)
        origin = self.origins[chosen]
        magnitude = chooser.cells(*self._magnitudes(event, chosen))
        return {
            "time": origin.time,
            "latitude": origin.latitude,
            "longitude": origin.longitude,
            "depth": origin.depth,
            "mag": magnitude["mag"],
            "mag_type": magnitude["mag_type"],
            "event_type": event.kind,
            "agency": origin.agency,
            "place": event.place,
            "event_id": event.identifier,
            **magnitude,
        }

    def _magnitudes(self, event: Event, origin: str) -> tuple[list[Magnitude], list[Magnitude]]:
        """All of an event's magnitudes, and those to choose from."""
        held = (name for holder in dict.fromkeys([origin, *event.origins]) for name in self.held.get(holder, ()))
        names = dict.fromkeys([*event.magnitudes, *held, event.preferred_magnitude])
        magnitudes = [self.magnitudes[name] for name in names if name in self.magnitudes]
        if event.preferred_magnitude in self.magnitudes:
            return magnitudes, [self.magnitudes[event.preferred_magnitude]]
        rejected = {name for name in event.origins if name in self.origins and self.origins[name].is_rejected}
        standing = [magnitude for magnitude in magnitudes if magnitude.origin not in rejected]
        filled = [magnitude for magnitude in standing if magnitude.value]
        own = [magnitude for magnitude in filled if magnitude.origin == origin]
        return standing, own or [magnitude for magnitude in filled if not magnitude.origin]


def _identifier(node: Node, taken: dict[str, _Origin] | dict[str, Magnitude]) -> str:
    """One that is missing or used twice is replaced by a text that XML cannot hold."""
    identifier = node.attributes.get("publicID", "").strip()
    return identifier if identifier and identifier not in taken else f"\0{len(taken)}{node.value('evaluationStatus')}"


def _references(node: Node, name: str) -> list[str]:
    return [child.text.strip() for child in node.all(name)]


def _agency(node: Node) -> str:
    return node.value("creationInfo", "agencyID")


def _is_rejected(node: Node) -> bool:
    return node.value("evaluationStatus").lower() == "rejected"
