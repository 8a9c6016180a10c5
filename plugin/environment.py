"""The Python packages that a run needs, and the setting that turns numba off. The plugin installs nothing."""

from __future__ import annotations

import ctypes
import re
import sys
import threading
from importlib import import_module
from typing import Any

from qgis.core import QgsSettings

from ..seismology.core import kernels
from ..seismology.core.errors import InputError
from ..seismology.core.messages import Message
from ..seismology.core.progress import SILENT, Progress

NUMBA_SETTING = "SEISMORISK_USE_NUMBA"
REQUIRED = {"numpy": (1, 20), "scipy": (1, 5), "matplotlib": (3, 3), "geopandas": (0, 8)}
"""The oldest version of each that works. geopandas brings pandas, shapely and pyproj."""
_advised, _thread = threading.Event(), threading.local()


def processing_config() -> Any:
    """The settings module of Processing, or None where Processing is not loaded."""
    return sys.modules.get("processing.core.ProcessingConfig")


def install_command(packages: list[str]) -> Message:
    pip = f"-m pip install --upgrade {' '.join(packages)}"
    if sys.platform == "win32":
        return Message('run "{command}" in the OSGeo4W Shell', command=f"python {pip}")
    if sys.platform == "darwin":
        return Message('run "{command}" with the Python inside QGIS.app', command=f"python3 {pip}")
    apt = " ".join(["sudo apt install", *(f"python3-{name}" for name in packages)])
    return Message('run "{command}", or the like for your system', command=apt)


def prepare(progress: Progress = SILENT) -> None:
    """Refuse to run without a required package, and apply the numba setting. The first imports take seconds."""
    _keep_thread_state()
    if missing := [name for name in progress.each(list(REQUIRED)) if _version(name) < REQUIRED[name]]:
        raise InputError(
            "SeismoRisk needs {packages}: {remedy}, then restart QGIS.",
            packages=", ".join(f"{name} >= {REQUIRED[name][0]}.{REQUIRED[name][1]}" for name in missing),
            remedy=install_command(missing),
        )
    kernels.allowed = QgsSettings().value(f"Processing/Configuration/{NUMBA_SETTING}", True, type=bool)


def advise(progress: Progress) -> None:
    """Say once, after a run that could have used it, what numba would do."""
    for note in kernels.new_notes():
        progress.info(note)
    if kernels.numba_missing() and not _advised.is_set():
        _advised.set()
        progress.info(
            Message(
                "With numba, hazard maps, smoothing and cluster fits would run several times faster: {remedy}.",
                remedy=install_command(["numba"]),
            )
        )


def _keep_thread_state() -> None:
    """Python drops its state for a pooled thread of Qt after each run, but pybind11, in scipy and matplotlib, goes on
    using that of the thread that first imported it, and so does pyproj 3.7. Either crashes QGIS.
    One hold that is never released keeps it alive.
    """
    if not hasattr(_thread, "kept") and threading.current_thread() is not threading.main_thread():
        ctypes.pythonapi.PyGILState_Ensure()
        _thread.kept = True


def _version(name: str) -> tuple[int, ...]:
    """Empty, and so older than any, if the package cannot be imported."""
    try:
        return tuple(map(int, re.findall(r"\d+", import_module(name).__version__)[:2]))
    except ImportError:
        return ()
