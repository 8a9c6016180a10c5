"""Send chunks to the workers of a scheduler, and get the results back in order.

Every chunk is a pure function of its message, so Dask can repeat it elsewhere when a worker is lost.
"""

from __future__ import annotations

import re
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from ... import __version__
from ..errors import InputError
from ..messages import Message
from ..progress import SILENT, Progress
from .encoding import decode, encode

CONNECT_S, IDLE_S = 4.0, 30.0
"""How long to wait for the scheduler, and for a cluster that has no workers."""
CHUNKS_A_THREAD = 4


def on_cluster(
    address: str,
    prepare: Callable[..., Callable[..., Any]],
    shared: tuple[Any, ...],
    chunks: Iterable[tuple[Any, ...]],
    count: int,
    progress: Progress = SILENT,
) -> Iterator[Any]:
    """Like `map_chunks`, where each worker calls ``prepare(*shared)`` once for the function that does a chunk."""
    job = encode((prepare, shared))
    client = _connect(address)
    from distributed import KilledWorker

    try:
        threads = _threads(client, address, progress)
        _check_versions(client)
        progress.info(Message("Working on the Dask cluster, with {threads} threads.", threads=threads))
        token = uuid.uuid4().hex
        shared_job = client.submit(lambda: job, key=f"shared-{token}")  # unlike scattered data, it outlives a worker
        run = _remote_call()
        unsent = iter(chunks)
        pending: deque[Any] = deque()
        counted_at = time.monotonic()
        for done in range(count):
            for chunk in islice(unsent, max(CHUNKS_A_THREAD * threads - len(pending), 0)):
                pending.append(client.submit(run, __version__, token, shared_job, encode(chunk), pure=False))
            while not pending[0].done():
                progress.check()
                time.sleep(0.02)
                if time.monotonic() > counted_at + 1:
                    threads = _threads(client, address, progress)
                    counted_at = time.monotonic()
            yield _result(*pending.popleft().result())
            progress.report((done + 1) / count)
    except (OSError, CancelledError, KilledWorker) as error:
        raise InputError(
            "The Dask cluster at {address} failed ({error}). Check it, or leave {SCHEDULER} blank.",
            address=address,
            error=repr(error),
        ) from None
    finally:
        client.close(timeout=CONNECT_S)


def _result(complaint: str | dict[str, Any] | None, result: Any) -> Any:
    """A worker without this package can only complain in plain text."""
    if isinstance(complaint, str):
        raise InputError(
            "A worker cannot import SeismoRisk ({error}). Install its pip package on every worker.", error=complaint
        )
    if complaint:
        raise InputError(decode(complaint))
    return result


def _connect(address: str) -> Any:
    if not re.fullmatch(r"((tcp|tls)://)?[\w.\-\[\]:]+:[0-9]{1,5}", address):
        raise InputError(
            '{SCHEDULER} is "{address}". Give the address that the scheduler prints, such as tcp://host:8786.',
            address=address,
        )
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '{SCHEDULER} needs the Python package "distributed". Install it, or leave {SCHEDULER} blank.'
        ) from None
    try:
        return Client(address, timeout=CONNECT_S, set_as_default=False)
    except Exception as error:  # Dask raises many kinds, down to those of its TLS settings
        raise InputError(
            "No Dask scheduler answers at {address} ({error}). Start one of the same Dask version, "
            "check the address, or leave {SCHEDULER} blank.",
            address=address,
            error=str(error)[:200],
        ) from None


def _threads(client: Any, address: str, progress: Progress) -> int:
    until = time.monotonic() + IDLE_S
    while client.status == "running" and time.monotonic() < until:
        if threads := sum(client.nthreads().values()):
            return int(threads)
        progress.check()
        time.sleep(0.2)
    raise InputError(
        "The Dask scheduler at {address} has no workers, or is gone. Start some, or leave {SCHEDULER} blank.",
        address=address,
    )


def _check_versions(client: Any) -> None:
    versions = client.get_versions()
    for name in ("python", "distributed"):
        found = {
            str(node["packages"][name])
            for node in (versions["client"], versions["scheduler"], *versions["workers"].values())
        }
        if len({tuple(version.split(".")[:2]) for version in found}) > 1:
            raise InputError(
                "The cluster mixes versions of {name}: {versions}. Use one everywhere.",
                name=name,
                versions=", ".join(sorted(found)),
            )


def _remote_call() -> Callable[..., tuple[Any, Any]]:
    """An inner function is sent whole, rather than by a name that the worker could not import."""

    def seismorisk_chunk(*arguments: Any) -> tuple[Any, Any]:
        from importlib import import_module

        try:
            worker = import_module("seismology.core.dask.worker")
        except ImportError as error:
            return str(error), None
        return tuple(worker.run(*arguments))

    return seismorisk_chunk
