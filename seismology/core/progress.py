"""Progress reports, log messages and cancelling, for long calculations."""

from __future__ import annotations

import functools
import inspect
import logging
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from .effects import LocalWarning, effect_of, subject_of
from .errors import Cancelled, InputError, SeismologyWarning
from .input_files import InputFile
from .messages import Assumption, shown

T = TypeVar("T")
_PACKAGE_FOLDER = str(Path(__file__).parent.parent)


def _ignore(anything: object) -> None:
    """A callback that does nothing."""


def _log(message: str) -> None:
    logging.getLogger("seismology").info(shown(message))


def _warn(message: str) -> None:
    """The warning points at the user's own line, however deep in the library it arose."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        level, frame = level + 1, frame.f_back
    warnings.warn(shown(message), SeismologyWarning, stacklevel=level)


@dataclass(frozen=True, repr=False)
class Progress:
    """Callbacks by which a caller follows and cancels a long calculation.

    Parameters
    ----------
    on_fraction : callable
        Given the share of the work that is done, from 0 to 1.
    is_cancelled : callable
        Asked often, from any thread. Once it returns True, the calculation raises `Cancelled`.
    info : callable
        Given each note. By default notes go to the logger "seismology", at level INFO.
    warn : callable
        Given each warning. By default that is a `SeismologyWarning` through `warnings`.
    low, high : float
        The part of the whole job that the current step takes.
    on_stage : callable
        Given a few words on each stage of a long job, as it begins.
    on_read : callable
        Given the name and the number of rows of each input that is read.

    Examples
    --------
    >>> sr.Progress(on_fraction=print).part(0.5, 1).report(0.5)
    0.75
    """

    on_fraction: Callable[[float], None] = _ignore
    is_cancelled: Callable[[], bool] = lambda: False
    info: Callable[[str], None] = _log
    warn: Callable[[str], None] = _warn
    low: float = 0.0
    high: float = 1.0
    on_stage: Callable[[str], None] = _ignore
    on_read: Callable[[InputFile], None] = _ignore

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name not in ("low", "high") and not callable(value):
                raise InputError("{name} of a Progress is {value}. Give a function.", name=name, value=repr(value)[:40])

    def __repr__(self) -> str:
        return "Progress()"

    def check(self) -> None:
        """Raise `Cancelled` if the caller wants to stop. Safe in any thread."""
        if self.is_cancelled():
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Say how much of this step is done, and stop if cancelled."""
        self.check()
        self.on_fraction(self.low + (self.high - self.low) * fraction)

    def stage(self, name: str) -> None:
        """Say what the job does from now on, and stop if cancelled."""
        self.check()
        self.on_stage(name)

    def part(self, low: float, high: float) -> Progress:
        """The progress of a sub-step, which runs between two fractions of this one."""
        span = self.high - self.low
        return replace(self, low=self.low + span * low, high=self.low + span * high)

    def quiet(self) -> Progress:
        """One that only cancels, for a step whose messages and fractions would mislead."""
        return replace(SILENT, is_cancelled=self.is_cancelled)

    def aside(self) -> Progress:
        """For a step that the main result does not rest on, so that none of its warnings ranks as changing that."""
        return replace(self, warn=lambda warning: self.warn(LocalWarning("{warning}", warning=warning)))

    def each(self, items: Sequence[T]) -> Iterator[T]:
        """Iterate, reporting before each item."""
        for done, item in enumerate(items):
            self.report(done / len(items))
            yield item


def check_progress(progress: object) -> None:
    """Refuse such as ``progress=True``, which other libraries take."""
    if not isinstance(progress, Progress):
        raise InputError(
            "{PROGRESS} is {value}. Give a Progress, such as Progress(on_fraction=print), or leave it out.",
            value=repr(progress)[:40],
        )


def checking_progress(function: Callable[..., T]) -> Callable[..., T]:
    """The same function, which first checks its ``progress``, if it takes one."""
    names = list(inspect.signature(function).parameters)
    if "progress" not in names:
        return function

    @functools.wraps(function)
    def checked(*args: Any, **keywords: Any) -> T:
        check_progress({**dict(zip(names, args)), **keywords}.get("progress", LOGGED))
        return function(*args, **keywords)

    return checked


LOGGED = Progress()
"""The default of public functions."""
SILENT = Progress(info=_ignore, warn=_ignore)
"""For inner steps, whose messages would mislead."""


@dataclass
class Log:
    """What a run has said, each thing once, for its report."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    inputs: list[InputFile] = field(default_factory=list)

    def recording(self, progress: Progress) -> Progress:
        """A progress that keeps each new message here, and passes it on. A warning that proves graver is new."""

        def info(message: str) -> None:
            kept = self.assumptions if isinstance(message, Assumption) else self.notes
            if message not in kept:
                kept.append(message)
                progress.info(message)

        def warn(warning: str) -> None:
            subjects = list(map(subject_of, self.warnings))
            if subject_of(warning) not in subjects:
                self.warnings.append(warning)
                progress.warn(warning)
                return
            at = subjects.index(subject_of(warning))
            if effect_of(warning) < effect_of(self.warnings[at]):
                self.warnings[at] = warning
                progress.warn(warning)

        def on_read(file: InputFile) -> None:
            if file not in self.inputs:
                self.inputs.append(file)
                progress.on_read(file)

        return replace(progress, info=info, warn=warn, on_read=on_read)
