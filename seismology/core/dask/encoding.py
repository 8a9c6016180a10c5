"""Our dataclasses as plain data. Inside QGIS this package has another import name than on a worker, so a class or
function must travel as its path within the package."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from importlib import import_module
from types import FunctionType
from typing import Any

from ..errors import InputError
from ..messages import Message

PACKAGE = __name__.rsplit(".", 3)[0]


def encode(value: Any) -> dict[str, Any]:
    """Messages, functions, enums and dataclasses of this package, in any nest of mappings and sequences."""
    if isinstance(value, Message):
        return {"template": value.template, "values": {name: encode(item) for name, item in value.values.items()}}
    if isinstance(value, FunctionType):
        return {"function": _path(value)}
    if isinstance(value, Enum):
        return {"class": _path(type(value)), "items": [encode(value.value)]}
    if is_dataclass(value):
        arguments = [getattr(value, field.name) for field in fields(value) if field.init]
        return {"class": _path(type(value)), "items": [encode(argument) for argument in arguments]}
    if isinstance(value, Mapping):
        return {"class": "dict", "items": [encode(item) for item in value.items()]}
    if isinstance(value, (tuple, list)):
        return {"class": "tuple", "items": [encode(item) for item in value]}
    if _is_ours(type(value)):  # it would be pickled under a name that the worker cannot import
        raise TypeError(f"{type(value).__name__} must be a dataclass to go to a worker.")
    return {"value": value}


def decode(message: Mapping[str, Any]) -> Any:
    """The inverse of `encode`, except that every sequence becomes a tuple and every mapping a dict."""
    if "value" in message:
        return message["value"]
    if "template" in message:
        return Message(message["template"], **{name: decode(item) for name, item in message["values"].items()})
    if "function" in message:
        return _found(message["function"])
    items = [decode(item) for item in message["items"]]
    if message["class"] == "dict":
        return dict(items)
    if message["class"] == "tuple":
        return tuple(items)
    return _found(message["class"])(*items)


def _is_ours(definition: Any) -> bool:
    return getattr(definition, "__module__", "").startswith(f"{PACKAGE}.")


def _can_travel(definition: Any) -> bool:
    is_record = isinstance(definition, type) and (is_dataclass(definition) or issubclass(definition, Enum))
    return (is_record or isinstance(definition, FunctionType)) and _is_ours(definition)


def _path(definition: Any) -> str:
    if not _can_travel(definition):
        raise InputError(
            "{name} is not part of SeismoRisk, so it cannot go to a worker. Leave {SCHEDULER} blank.",
            name=definition.__name__,
        )
    return f"{definition.__module__.removeprefix(PACKAGE)}:{definition.__name__}"


def _found(path: str) -> Any:
    """Only what `_path` could have named: nothing that one of our modules merely imports."""
    module, name = path.split(":")
    try:
        definition = getattr(import_module(PACKAGE + module), name) if module.startswith(".") else None
    except (ImportError, AttributeError):
        definition = None
    if not _can_travel(definition):
        raise InputError("A worker's SeismoRisk has no {name}. Install the same on every worker.", name=path)
    return definition
