"""What runs on a worker."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from .. import __version__
from ..errors import InputError
from ..hazard.curves import Calculator
from ..hazard.maps import block_motions
from ..parallel import on_this_thread
from ..spatial.ripley import pair_sums
from .messages import decode

JOBS: dict[str, Callable[[Any], Callable[..., Any]]] = {
    "hazard": lambda model: partial(block_motions, Calculator(model, for_map=True)),
    "pairs": lambda shared: partial(pair_sums, *shared),
}
"""From what all the chunks of a job share, the function that does one."""
KEPT_JOBS = 2

_ready: dict[str, Callable[..., Any]] = {}
_lock = threading.Lock()


def run(version: str, job: str, token: str, shared: dict[str, Any], chunk: dict[str, Any]) -> tuple[str, Any]:
    """A complaint, or else a blank and the result."""
    if version != __version__:
        return f"A worker has SeismoRisk {__version__}, but this is {version}. Install the same on every worker.", None
    try:
        with _lock:
            if token not in _ready:
                _ready[token] = JOBS[job](decode(shared))
            work = _ready[token]
            for old in list(_ready)[:-KEPT_JOBS]:
                del _ready[old]
        with on_this_thread():
            return "", work(*decode(chunk))
    except InputError as error:
        return str(error), None
