"""One run of an algorithm: its parameters, its log and its results so far."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
)

from .. import seismology as sr
from ..seismology.core.errors import InputError
from ..seismology.core.messages import as_parameter, parameter
from ..seismology.core.number_lists import read_list
from ..seismology.core.progress import SILENT, Progress
from ..seismology.io.staging import Staging
from .compat import is_null
from .given import Given
from .i18n import by_label, tr_message


class Job(Given):
    """``run`` keeps the log for reports, and ``staging`` the files until the run has succeeded."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        super().__init__(algorithm, parameters, context)
        self.feedback = feedback
        naming = by_label(algorithm)
        to_qgis = Progress(
            on_fraction=lambda done: feedback.setProgress(100 * done),
            is_cancelled=feedback.isCanceled,
            info=lambda message: feedback.pushInfo(tr_message(message, naming)),
            warn=lambda message: feedback.pushWarning(tr_message(message, naming)),
            on_stage=_stage_shower(feedback),
        )
        self.run = sr.Run(to_qgis, naming=naming)
        self.run.script_naming = as_parameter
        self.staging = Staging()
        self.results: dict[str, Any] = {}
        self.last_steps: list[Callable[[], None]] = []
        self.tables: list[Any] = []
        """Those that go into GeoPackages which exist already."""

    @property
    def progress(self) -> Progress:
        return self.run.progress

    def number(self, name: str) -> float:
        value = float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))
        if not math.isfinite(value):
            raise InputError("{name} is not a number. Give one, or leave it blank.", name=parameter(name))
        return value

    def optional(self, name: str) -> float | None:
        return self.number(name) if self.given(name) else None

    def integer(self, name: str) -> int:
        return round(self.number(name))

    def flag(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def choice(self, name: str) -> int:
        """By its number or its text. QGIS alone would take the default for whatever else an expression gives."""
        chosen = int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))
        raw = self.raw(name)
        if not isinstance(raw, (str, int, float)) or raw == chosen or str(raw).strip() == str(chosen):
            return chosen
        options = self.algorithm.parameterDefinition(name).options()
        for at, option in enumerate(options):
            if option.lower() == str(raw).strip().lower():
                return at
        raise InputError(
            "{name} is {value}. Choose among {known}.", name=parameter(name), value=repr(raw), known=", ".join(options)
        )

    def choices(self, name: str) -> list[int]:
        return list(self.algorithm.parameterAsEnums(self.parameters, name, self.context))

    def numbers(self, name: str) -> list[float]:
        """A list such as "475, 2475"."""
        raw = self.raw(name)
        if isinstance(raw, list):
            text = "; ".join(str(cell) for cell in raw if not is_null(cell))
        else:
            text = raw if isinstance(raw, str) else self.text(name)
        return read_list(text, name, self.progress)

    def distinct_numbers(self, name: str, limit: int = 50) -> list[float]:
        values = list(dict.fromkeys(self.numbers(name)))
        if not 0 < len(values) <= limit:
            raise InputError(
                "{name} takes 1 to {limit} numbers, separated by commas.", name=parameter(name), limit=limit
            )
        return values

    def set_figures(self, **figures: float) -> None:
        """Numeric outputs for models; one that is not finite is NULL."""
        for name, value in figures.items():
            number = value.item() if hasattr(value, "item") else value
            self.results[name] = number if math.isfinite(number) else None

    def close(self) -> None:
        """Remove what is still staged, and let go of QGIS's objects now, not whenever a collector's thread would."""
        self.staging.discard()
        self.run.progress = SILENT
        self.last_steps, self.tables = [], []

    def finish(self) -> dict[str, Any]:
        """The point of no return: every output appears."""
        self.progress.check()
        self.staging.commit(self.last_steps)
        self.feedback.setProgress(100)
        return self.results


def _stage_shower(feedback: QgsProcessingFeedback) -> Callable[[str], None]:
    """QGIS logs the progress text as well, so a stage that goes on is not named again."""
    current = ""

    def show(stage: str) -> None:
        nonlocal current
        if stage != current:
            current = stage
            feedback.setProgressText(tr_message(stage))

    return show
