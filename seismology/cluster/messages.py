"""Our dataclasses as plain data. Inside QGIS this package has another import name than on a worker, so a class must
travel as its path within the package."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from importlib import import_module
from typing import Any

PACKAGE = __name__.rsplit(".", 2)[0]


def encode(value: Any) -> dict[str, Any]:
    if isinstance(value, Enum):
        return {"class": _path(value), "items": [encode(value.value)]}
    if is_dataclass(value):
        return {"class": _path(value), "items": [encode(getattr(value, field.name)) for field in fields(value)]}
    if isinstance(value, Mapping):
        return {"class": "dict", "items": [encode(item) for item in value.items()]}
    if isinstance(value, (tuple, list)):
        return {"class": "tuple", "items": [encode(item) for item in value]}
    return {"value": value}


def decode(message: Mapping[str, Any]) -> Any:
    if "value" in message:
        return message["value"]
    items = [decode(item) for item in message["items"]]
    if message["class"] in ("dict", "tuple"):
        return dict(items) if message["class"] == "dict" else tuple(items)
    module, name = message["class"].split(":")
    return getattr(import_module(PACKAGE + module), name)(*items)


def _path(value: object) -> str:
    return f"{type(value).__module__.removeprefix(PACKAGE)}:{type(value).__name__}"
