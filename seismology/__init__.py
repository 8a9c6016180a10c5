"""Earthquake statistics and probabilistic seismic hazard: the library of SeismoRisk. It needs no QGIS.

Lengths are ground kilometres, areas true square kilometres, times UTC and ground motions g. Start with `risk_maps`.
"""

from __future__ import annotations

import ast
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType
from typing import TYPE_CHECKING, Any

from . import moved

if TYPE_CHECKING:
    from .api import *  # noqa: F403

__version__ = "1.1.0"

moved.install()


@cache
def _homes() -> dict[str, str]:
    """The module of each public name. `api` is read and not run, so that a name loads only what it needs."""
    source = Path(__file__).with_name("api.py").read_text(encoding="utf-8")
    imports = [node for node in ast.parse(source).body if isinstance(node, ast.ImportFrom)]
    return {alias.name: f".{node.module}" for node in imports for alias in node.names}


@cache
def _public(name: str) -> Any:
    from .core.progress import checking_progress

    found = getattr(import_module(_homes()[name], __name__), name)
    if isinstance(found, FunctionType) and (checked := checking_progress(found)) is not found:
        checked.__module__ = __name__  # where pickle finds it
        return checked
    return found


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return sorted(_homes())
    if name.startswith(("_", "qCleanup")):  # QGIS asks as it unloads a plugin, and nothing may be imported then
        raise AttributeError(name)
    if name in _homes():
        return _public(name)
    if name.isidentifier() and find_spec(f"{__name__}.{name}"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(_homes())
