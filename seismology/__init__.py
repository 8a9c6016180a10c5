"""The science of SeismoRisk. Nothing in this package imports QGIS.

Lengths are ground kilometres, areas true square kilometres, times UTC and ground motions g. The names of `api` are
loaded when one is first used, so that the plugin can start without numpy.
"""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from typing import Any

__version__ = "1.0.0"


def __getattr__(name: str) -> Any:
    """QGIS asks for qCleanupResources as it unloads a plugin, and nothing may be imported then."""
    is_ours = name == "__all__" or not (name.startswith(("_", "qCleanup")) or find_spec(f"{__name__}.{name}"))
    if is_ours and hasattr(api := import_module(".api", __name__), name):
        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(import_module(".api", __name__).__all__)
