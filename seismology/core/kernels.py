"""Hot loops: compiled by numba where it is installed, else replaced by a numpy twin with the same result."""

from __future__ import annotations

import functools
import os
import threading
from collections.abc import Callable
from typing import Any

from .optional import optional_package
from .progress import SILENT, Progress

OFF_SWITCH = "SEISMORISK_NO_NUMBA"
allowed = True
"""The host application's setting. The environment variable `OFF_SWITCH` turns numba off as well."""

_lock = threading.Lock()


@functools.cache
def _numba() -> Any:
    return optional_package("numba")


def numba_missing() -> bool:
    """Whether a kernel has looked for numba in vain."""
    return _numba.cache_info().currsize > 0 and _numba() is None


def numba_in_use() -> bool:
    """Whether kernels run compiled."""
    return allowed and os.environ.get(OFF_SWITCH, "0") in ("", "0") and _numba() is not None


class Kernel:
    """A plain loop and its vectorised twin. Both take the same arguments."""

    def __init__(self, loop: Callable[..., Any], twin: Callable[..., Any], prepare: Callable[[], None]) -> None:
        self.loop, self.twin, self._prepare = loop, twin, prepare
        self._compiled: Any = None
        self._warm = False
        # numba's cache remembers the module's import name, which differs between plugin and library.
        loop.__qualname__ = f"{loop.__module__.split('.')[0]}_{loop.__name__}"

    def __call__(self, *args: Any, progress: Progress = SILENT) -> Any:
        progress.check()
        if not numba_in_use():
            return self.twin(*args)
        if not self._warm:
            self._compile(args, progress)
        return self._compiled(*args)

    def _compile(self, args: tuple[Any, ...], progress: Progress) -> None:
        """Compile on a thread of its own: the first time takes seconds, and cancelling must not wait for it."""
        numba = _numba()
        failures: list[Exception] = []

        def work() -> None:
            try:
                with _lock:
                    if self._compiled is None:
                        self._prepare()
                        self._compiled = _jit(numba, self.loop)
                    self._compiled.compile(tuple(numba.typeof(arg) for arg in args))
            except Exception as error:
                failures.append(error)

        thread = threading.Thread(target=work)
        thread.start()
        while thread.is_alive():
            thread.join(0.1)
            progress.check()
        if failures:
            raise failures[0]
        self._warm = True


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
