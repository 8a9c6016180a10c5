"""Notes, warnings and a progress bar on standard error."""

from __future__ import annotations

import shutil
import threading
from typing import TextIO

from ..core.messages import as_flag, shown, tr
from ..core.progress import Progress

BAR_WIDTH = 30
_OWN_NAMES = {"INPUT": "CATALOG", "INPUTS": "CATALOG", "OUTPUT": "--out", "OUTPUT_FOLDER": "--out"}


def as_argument(parameter: str, keyword: str) -> str:
    """What the command calls a parameter."""
    return _OWN_NAMES.get(parameter) or as_flag(parameter, keyword)


class Terminal:
    """The bar is drawn only where a person watches, so that a log file holds whole lines and nothing else."""

    def __init__(self, stream: TextIO, verbose: bool, quiet: bool) -> None:
        self._stream = stream
        self._verbose = verbose
        self._quiet = quiet
        self._has_bar = stream.isatty() and not quiet
        self._bar = ""
        self._stage = ""
        self._fraction = 0.0
        self._lock = threading.Lock()
        self.cancelled = threading.Event()

    def progress(self) -> Progress:
        return Progress(self._draw, self.cancelled.is_set, self._note, self._warn, on_stage=self._begin)

    def say(self, message: str) -> None:
        """A line above the bar. Control characters from a user's file must not steer the terminal."""
        text = "".join(letter if letter.isprintable() else " " for letter in shown(message, as_argument))
        with self._lock:
            self._stream.write(f"{self._eraser()}{text}\n{self._bar}")
            self._stream.flush()

    def clear(self) -> None:
        with self._lock:
            self._stream.write(self._eraser())
            self._stream.flush()
            self._bar = ""

    def _note(self, message: str) -> None:
        if self._verbose:
            self.say(message)

    def _warn(self, message: str) -> None:
        if not self._quiet:
            self.say(tr("Warning: {message}", message=shown(message, as_argument)))

    def _begin(self, stage: str) -> None:
        """A stage stands beside the bar. Without one, it is a note."""
        is_new, self._stage = stage != self._stage, stage
        if self._has_bar:
            self._draw(self._fraction)
        elif is_new:
            self._note(stage)

    def _draw(self, fraction: float) -> None:
        if not self._has_bar:
            return
        self._fraction = fraction
        columns = shutil.get_terminal_size().columns
        width = min(BAR_WIDTH, columns - 9)
        filled = round(fraction * width)
        bar = f"[{'#' * filled}{'-' * (width - filled)}] {fraction:4.0%} {shown(self._stage)}"[: columns - 1]
        with self._lock:
            if bar != self._bar:
                self._stream.write(f"\r{bar.ljust(len(self._bar))}")
                self._bar = bar
                self._stream.flush()

    def _eraser(self) -> str:
        return f"\r{' ' * len(self._bar)}\r" if self._bar else ""
