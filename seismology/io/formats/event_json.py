"""GeoJSON, BMKG's JSON feed, any list of objects, and one object a line. Rows are numbered by their place."""

from __future__ import annotations

import json
import re
from typing import Any

from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.headings import find
from ...tables.table import Rejected, Table
from .records import Record, table_from_records

_NOT_AN_EVENT = Message("not an event")
_SPACE = re.compile(r"[\s\x1e\ufeff]*")


def read_json(text: str, progress: Progress = SILENT) -> Table:
    """The events of one JSON document, or of several in a row."""
    try:
        items = [item for document in _documents(text, progress) for item in _items(document)]
        return table_from_records((_record(*entry) for entry in enumerate(items, 1)), "JSON", progress)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(
            "Its JSON is damaged or cut short ({fault}). Download or export it again.", fault=str(error)
        ) from None


def _documents(text: str, progress: Progress) -> list[Any]:
    """Numbers stay text, as they were written."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    documents = []
    at = 0
    while (at := _skip(text, at)) < len(text):
        progress.check()
        document, at = decoder.raw_decode(text, at)
        documents.append(document)
    return documents


def _items(document: Any) -> list[Any]:
    """The events that a document lists, or else the document as one event."""
    return _events(document) or ([] if _is_empty(document) else [document])


def _skip(text: str, at: int) -> int:
    match = _SPACE.match(text, at)
    return match.end() if match else at


def _is_empty(document: Any) -> bool:
    return document == [] or (isinstance(document, dict) and document.get("features") == [])


def _events(document: Any) -> list[Any]:
    """The longest list of objects in a document, unless the document is an event itself."""
    if isinstance(document, list):
        return document if any(isinstance(item, dict) for item in document) else []
    if not isinstance(document, dict) or document.get("type") == "Feature" or find(list(document), "mag"):
        return []
    crs = json.dumps(document.get("crs") or "4326")
    if "features" in document and not re.search("4326|4979|CRS84", crs):
        raise InputError("Its coordinates are not longitude and latitude. Add it to QGIS as a layer, and use that.")
    return max(map(_events, document.values()), key=len, default=[])


def _record(number: int, item: Any) -> Record:
    if not isinstance(item, dict):
        return number, Rejected(number, _NOT_AN_EVENT, json.dumps(item)[:200])
    if not (item.get("type") == "Feature" or {"geometry", "properties"} <= set(item)):
        return number, _flat(item)
    values = _flat(item["properties"]) if isinstance(item.get("properties"), dict) else {}
    geometry = item.get("geometry")
    place = geometry.get("coordinates") if isinstance(geometry, dict) else None
    if isinstance(place, list) and len(place) == 1:
        place = place[0]
    if isinstance(place, list) and len(place) >= 2:
        values.update(longitude=_cell(place[0]), latitude=_cell(place[1]))
        if len(place) > 2 and not find(list(values), "depth"):
            values["depth"] = _cell(place[2])
    return number, {**values, "id": _cell(item["id"]), **values} if "id" in item else values


def _flat(item: dict[str, Any]) -> dict[str, str]:
    """Values of inner objects keep their own names where those are free."""
    values = {_cell(name): _cell(value) for name, value in item.items() if not isinstance(value, dict)}
    for outer, inner in item.items():
        for name, value in _flat(inner).items() if isinstance(inner, dict) else ():
            own = _cell(outer) if name == "value" else name
            values[f"{_cell(outer)}_{name}" if own in values else own] = value
    return values


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value if value.isascii() else value.encode("utf-8", "replace").decode()
    return "" if value is None else json.dumps(value)
