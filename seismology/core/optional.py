"""Packages that the library can do without."""

from __future__ import annotations

import threading
from importlib import import_module
from typing import Any

_lock = threading.Lock()


def optional_package(name: str) -> Any:
    """The package, or None if it cannot be imported.

    One thread tries at a time, because Python gives a waiting thread the half-made module of an import that failed.
    """
    with _lock:
        try:
            return import_module(name)
        except Exception:  # a build that does not match numpy fails with other errors than ImportError
            return None
