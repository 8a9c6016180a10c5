"""Hot loops: compiled by numba where it can, else replaced by a numpy twin with the same result."""

from __future__ import annotations

import functools
import os
import threading
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from .messages import Message
from .optional import optional_package
from .progress import LOGGED, SILENT, Progress

OFF_SWITCH = "SEISMORISK_NO_NUMBA"
allowed = True
"""The host application's setting. The environment variable `OFF_SWITCH` turns numba off as well."""

_compiling, _noting = threading.Lock(), threading.Lock()
_notes: dict[str, bool] = {}
"""Why numba is not used where it is installed, and whether `new_notes` has given that out."""


def _note(message: Message) -> None:
    """Kernels run deep in quiet steps, so this goes to the logger, once, and waits for `new_notes`."""
    with _noting:
        if message in _notes:
            return
        _notes[message] = False
    LOGGED.info(message)


def new_notes() -> list[str]:
    """The notes on falling back to numpy that have not been asked for yet, for a host that shows no logger."""
    with _noting:
        new = [note for note, is_given in _notes.items() if not is_given]
        _notes.update(dict.fromkeys(new, True))
    return new


@functools.cache
def _numba() -> Any:
    numba = optional_package("numba")
    if numba is None and find_spec("numba"):
        _note(Message("numba is installed but fails on import, so numpy does its work, more slowly."))
    return numba


def numba_missing() -> bool:
    """Whether a kernel has looked for numba in vain."""
    return _numba.cache_info().currsize > 0 and _numba() is None


def numba_in_use() -> bool:
    """Whether kernels run compiled."""
    return allowed and os.environ.get(OFF_SWITCH, "0") in ("", "0") and _numba() is not None


class Kernel:
    """A plain loop and its vectorised twin, with the same arguments. If the loop fails to compile, the twin stays."""

    def __init__(self, loop: Callable[..., Any], twin: Callable[..., Any], prepare: Callable[[], None]) -> None:
        self.loop = loop
        self.twin = twin
        self.failure: Exception | None = None
        self._prepare = prepare
        self._compiled: Any = None
        self._is_warm = False
        # numba's cache remembers the module's import name, which differs between plugin and library.
        loop.__qualname__ = f"{loop.__module__.split('.')[0]}_{loop.__name__}"

    def __call__(self, *args: Any, progress: Progress = SILENT) -> Any:
        progress.check()
        if self.failure or not numba_in_use() or not (self._is_warm or self._compiles(args, progress)):
            return self.twin(*args)
        try:
            return self._compiled(*args)
        except Exception:
            if self._compiles(args, progress):  # so the loop itself raised
                raise
            return self.twin(*args)  # arguments of new types failed to compile, and nothing was written to them

    def _compiles(self, args: tuple[Any, ...], progress: Progress) -> bool:
        """Compile on a thread of its own: the first time takes seconds, and cancelling must not wait for it."""
        thread = threading.Thread(target=self._compile, args=(args,))
        thread.start()
        while thread.is_alive():
            thread.join(0.1)
            progress.check()
        return self.failure is None

    def _compile(self, args: tuple[Any, ...]) -> None:
        numba = _numba()
        with _compiling:
            if self.failure:
                return
            try:
                if self._compiled is None:
                    self._prepare()
                    self._compiled = _jit(numba, self.loop)
                self._compiled.compile(tuple(numba.typeof(arg) for arg in args))
                self._is_warm = True
            except Exception as error:
                self.failure = error
                _note(
                    Message(
                        "numba {version} cannot compile some loops, so numpy does their work, more slowly.",
                        version=getattr(numba, "__version__", "?"),
                    )
                )


def _jit(numba: Any, loop: Callable[..., Any]) -> Any:
    try:
        return numba.njit(loop, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(loop, nogil=True, error_model="numpy")


def kernel(
    twin: Callable[..., Any], prepare: Callable[[], None] = lambda: None
) -> Callable[[Callable[..., Any]], Kernel]:
    """Decorate a loop for numba, naming the numpy function that stands in for it, and any step before compiling."""
    return lambda loop: Kernel(loop, twin, prepare)
