"""The Python packages that a run needs, and the setting that turns numba off. The plugin installs nothing."""

from __future__ import annotations

import ctypes
import sys
import threading
from importlib import import_module
from typing import Any

from qgis.core import QgsSettings

from ..seismology.core import kernels
from ..seismology.core.errors import InputError
from ..seismology.core.progress import Progress

NUMBA_SETTING = "SEISMORISK_USE_NUMBA"
REQUIRED = ("numpy", "scipy", "matplotlib")
_advised, _thread = threading.Event(), threading.local()


def processing_config() -> Any:
    """The settings module of Processing, or None where Processing is not loaded."""
    return sys.modules.get("processing.core.ProcessingConfig")


def install_command(packages: list[str]) -> str:
    if sys.platform == "win32":
        return f'run "python -m pip install {" ".join(packages)}" in the OSGeo4W Shell'
    if sys.platform == "darwin":
        return f'run "python3 -m pip install {" ".join(packages)}" with the Python inside QGIS.app'
    return f'run "sudo apt install {" ".join(f"python3-{name}" for name in packages)}", or the like for your system'


def prepare(progress: Progress) -> None:
    """Refuse to run without a required package, and apply the numba setting."""
    _keep_thread_state()
    missing = [name for name in REQUIRED if not _importable(name)]
    if missing:
        raise InputError(f"SeismoRisk needs {' and '.join(missing)}: {install_command(missing)}, then restart QGIS.")
    kernels.allowed = QgsSettings().value(f"Processing/Configuration/{NUMBA_SETTING}", True, type=bool)


def advise(progress: Progress) -> None:
    """Say once, after a run that could have used it, what numba would do."""
    for note in kernels.new_notes():
        progress.info(note)
    if kernels.numba_missing() and not _advised.is_set():
        _advised.set()
        command = install_command(["numba"])
        progress.info(f"With numba, hazard maps, smoothing and cluster fits would run several times faster: {command}.")


def _keep_thread_state() -> None:
    """Python drops its state for a pooled thread of Qt after each run, but pybind11, in scipy and matplotlib, goes on
    using that of the thread that first imported it, and crashes QGIS. One hold that is never released keeps it alive.
    """
    if not hasattr(_thread, "kept") and threading.current_thread() is not threading.main_thread():
        ctypes.pythonapi.PyGILState_Ensure()
        _thread.kept = True


def _importable(name: str) -> bool:
    try:
        import_module(name)
    except ImportError:
        return False
    return True
