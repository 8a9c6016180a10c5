"""What runs on a worker."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from ... import __version__
from ..errors import InputError
from ..parallel import on_this_thread
from .encoding import decode

KEPT_JOBS = 2

_ready: dict[str, Callable[..., Any]] = {}
_lock = threading.Lock()


def run(version: str, token: str, job: dict[str, Any], chunk: dict[str, Any]) -> tuple[str, Any]:
    """A complaint, or else a blank and the result."""
    if version != __version__:
        return f"A worker has SeismoRisk {__version__}, but this is {version}. Install the same on every worker.", None
    try:
        with _lock:
            if token not in _ready:
                prepare, shared = decode(job)
                _ready[token] = prepare(*shared)
            work = _ready[token]
            for old in list(_ready)[:-KEPT_JOBS]:
                del _ready[old]
        with on_this_thread():
            return "", work(*decode(chunk))
    except InputError as error:
        return str(error), None
