"""Run chunks of work on threads.

Threads, because processes open new QGIS windows on Windows and numba's own thread pool can abort when two
algorithms run at once. Callers cut work into chunks without regard to the thread count, so results repeat exactly.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from .progress import SILENT, Progress

T = TypeVar("T")
R = TypeVar("R")
_local = threading.local()


def thread_count() -> int:
    """``SEISMORISK_THREADS`` if set, else the cores that this process may use."""
    chosen = os.environ.get("SEISMORISK_THREADS", "")
    if chosen.isdigit() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def slices(length: int, size: int) -> list[slice]:
    """Cut ``range(length)`` into slices of at most ``size``."""
    size = max(size, 1)
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]


def _start_thread() -> None:
    """In numpy 1, a thread that returns to the default handling of errors undoes the ``errstate`` of the others."""
    np.seterr(under="ignore", over="ignore")
    _local.busy = True


@contextmanager
def on_this_thread() -> Iterator[None]:
    """Keep `map_chunks` from starting threads, where something else already keeps the cores busy."""
    before, _local.busy = getattr(_local, "busy", False), True
    try:
        yield
    finally:
        _local.busy = before


def map_chunks(work: Callable[[T], R], chunks: Sequence[T], progress: Progress = SILENT) -> Iterator[R]:
    """Yield ``work(chunk)`` in order, with only a few results held at a time. Within a chunk, it adds no threads."""
    threads = min(thread_count(), len(chunks))
    if getattr(_local, "busy", False):
        progress = progress.quiet()
        threads = 1
    if threads <= 1:
        yield from map(work, progress.each(chunks))
        return
    pending: deque[Future[R]] = deque()
    with ThreadPoolExecutor(threads, "seismorisk", _start_thread) as pool:
        try:
            for done in range(len(chunks)):
                for chunk in chunks[done + len(pending) : done + 4 * threads]:
                    pending.append(pool.submit(work, chunk))
                while not wait([pending[0]], timeout=0.1).done:
                    progress.check()
                yield pending.popleft().result()
                progress.report((done + 1) / len(chunks))
        finally:
            for future in pending:
                future.cancel()
