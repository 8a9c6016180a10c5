"""Our dataclasses as plain data. Inside QGIS this package has another import name than on a worker, so a class or
function must travel as its path within the package."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from importlib import import_module
from types import FunctionType
from typing import Any

from ..messages import Message

PACKAGE = __name__.rsplit(".", 3)[0]


def encode(value: Any) -> dict[str, Any]:
    if isinstance(value, Message):
        return {"template": value.template, "values": {name: encode(item) for name, item in value.values.items()}}
    if isinstance(value, FunctionType):
        return {"function": _path(value)}
    if isinstance(value, Enum):
        return {"class": _path(type(value)), "items": [encode(value.value)]}
    if is_dataclass(value):
        return {"class": _path(type(value)), "items": [encode(getattr(value, field.name)) for field in fields(value)]}
    if isinstance(value, Mapping):
        return {"class": "dict", "items": [encode(item) for item in value.items()]}
    if isinstance(value, (tuple, list)):
        return {"class": "tuple", "items": [encode(item) for item in value]}
    return {"value": value}


def decode(message: Mapping[str, Any]) -> Any:
    if "value" in message:
        return message["value"]
    if "template" in message:
        return Message(message["template"], **{name: decode(item) for name, item in message["values"].items()})
    if "function" in message:
        return _found(message["function"])
    items = [decode(item) for item in message["items"]]
    if message["class"] in ("dict", "tuple"):
        return dict(items) if message["class"] == "dict" else tuple(items)
    return _found(message["class"])(*items)


def _path(definition: Any) -> str:
    return f"{definition.__module__.removeprefix(PACKAGE)}:{definition.__name__}"


def _found(path: str) -> Any:
    module, name = path.split(":")
    return getattr(import_module(PACKAGE + module), name)
