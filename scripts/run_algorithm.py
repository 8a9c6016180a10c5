"""Run one algorithm of this checkout in QGIS, with the command's clean output: run_algorithm.py NAME KEY=VALUE...

qgis_process would mix its progress dots, and the deprecation warnings of QGIS itself, into the messages.
"""

from __future__ import annotations

import os
import signal
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
_alive: list[object] = []


def parameters_of(words: list[str]) -> dict[str, Any]:
    """As for qgis_process, a key that is given again makes a list."""
    given: dict[str, list[str]] = {}
    for key, _, value in (word.partition("=") for word in words):
        given.setdefault(key, []).append(value)
    return {key: values[0] if len(values) == 1 else values for key, values in given.items()}


def run(name: str, parameters: dict[str, Any]) -> int:
    import qgis.utils  # noqa: F401
    from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback

    warnings.simplefilter("ignore", DeprecationWarning)  # importing qgis.utils has turned them on
    _alive.append(QgsApplication([], False))
    QgsApplication.initQgis()

    import seismorisk
    from seismorisk.seismology.cli.terminal import Terminal

    plugin: Any = seismorisk.classFactory(None)
    _alive.append(plugin)
    plugin.initProcessing()
    terminal = Terminal(sys.stderr, verbose=False, quiet=False)
    progress = terminal.progress()

    class Feedback(QgsProcessingFeedback):
        def pushWarning(self, text: str) -> None:
            progress.warn(text)

        def setProgressText(self, text: str) -> None:
            progress.on_stage(text)

    feedback, context = Feedback(), QgsProcessingContext()
    feedback.progressChanged.connect(lambda percent: progress.on_fraction(percent / 100))
    signal.signal(signal.SIGINT, lambda *_: feedback.cancel())
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"seismorisk:{name}")
    for key in parameters:
        if algorithm.parameterDefinition(key) is None:
            progress.warn(f"{name} has no parameter {key}. docs/algorithms.md lists them.")
    is_valid, complaint = algorithm.checkParameterValues(parameters, context)
    try:
        if is_valid:
            algorithm.run(parameters, context, feedback, {}, False)
    except QgsProcessingException as error:
        complaint = str(error)
    terminal.clear()
    if complaint:
        terminal.say(f"Error: {complaint}")
    elif feedback.isCanceled():
        terminal.say("Cancelled.")
    return 130 if feedback.isCanceled() else int(bool(complaint))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "seismorisk").symlink_to(ROOT)
        sys.path.insert(0, scratch)
        os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=scratch, XDG_RUNTIME_DIR=scratch)
        code = run(sys.argv[1], parameters_of(sys.argv[2:]))
    os._exit(code)  # QGIS can crash while Python tears it down
