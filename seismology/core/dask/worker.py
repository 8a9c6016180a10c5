"""What runs on a worker."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from ... import __version__
from ..errors import InputError
from ..messages import Message
from ..parallel import on_this_thread
from .encoding import decode, encode

KEPT_JOBS = 2

_ready: dict[str, Callable[..., Any]] = {}
_lock = threading.Lock()


def run(version: str, token: str, job: dict[str, Any], chunk: dict[str, Any]) -> tuple[Any, Any]:
    """An encoded complaint, or else None and the result."""
    if version != __version__:
        complaint = Message(
            "A worker has SeismoRisk {its}, but this is {ours}. Install the same on every worker.",
            its=__version__,
            ours=version,
        )
        return encode(complaint), None
    try:
        with _lock:
            if token not in _ready:
                prepare, shared = decode(job)
                _ready[token] = prepare(*shared)
            work = _ready[token]
            for old in list(_ready)[:-KEPT_JOBS]:
                del _ready[old]
        with on_this_thread():
            return None, work(*decode(chunk))
    except InputError as error:
        return encode(error.message), None
