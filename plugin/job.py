"""One run of an algorithm: its parameters, its log and its results so far."""

from __future__ import annotations

import math
import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from .. import seismology as sr
from ..seismology.core.errors import InputError
from ..seismology.core.messages import Message, as_parameter
from ..seismology.core.progress import SILENT, Progress
from ..seismology.io.staging import Staging
from .compat import is_null
from .i18n import tr_message

_opening = threading.Lock()
"""QGIS 3.22 can hang for good when two threads open one vector file at the same moment."""


class Job:
    """``run`` keeps the log for reports, and ``staging`` the files until the run has succeeded."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        to_qgis = Progress(
            on_fraction=lambda done: feedback.setProgress(100 * done),
            is_cancelled=feedback.isCanceled,
            info=lambda message: feedback.pushInfo(tr_message(message)),
            warn=lambda message: feedback.pushWarning(tr_message(message)),
        )
        self.run = sr.Run(to_qgis, naming=as_parameter)
        self.staging = Staging()
        self.results: dict[str, Any] = {}
        self.last_steps: list[Callable[[], None]] = []

    @property
    def progress(self) -> Progress:
        return self.run.progress

    def raw(self, name: str) -> Any:
        """A parameter as it was given, or its default; None if it is blank or the algorithm has none such."""
        definition = self.algorithm.parameterDefinition(name)
        value = self.parameters.get(name) if definition is not None else None
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        if definition is not None and is_null(value):
            value = definition.defaultValue()
        return None if is_null(value) or (isinstance(value, (str, list)) and not value) else value

    def given(self, name: str) -> bool:
        return self.raw(name) is not None

    def text(self, name: str) -> str:
        if not self.given(name):
            return ""
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context)).strip()

    def number(self, name: str) -> float:
        value = float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))
        if not math.isfinite(value):
            raise InputError("{name} is not a number. Give one, or leave it blank.", name=name)
        return value

    def optional(self, name: str) -> float | None:
        return self.number(name) if self.given(name) else None

    def integer(self, name: str) -> int:
        return round(self.number(name))

    def flag(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def choice(self, name: str) -> int:
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def choices(self, name: str) -> list[int]:
        return list(self.algorithm.parameterAsEnums(self.parameters, name, self.context))

    def numbers(self, name: str, positive: bool = True) -> list[float]:
        """A list such as "475, 2475"."""
        raw = self.raw(name)
        if isinstance(raw, list):
            text = ",".join(str(cell) for cell in raw if not is_null(cell))
        else:
            text = raw if isinstance(raw, str) else self.text(name)
        try:
            values = [float(item) for item in re.split(r"[,;\s]+", text) if item]
        except ValueError:
            values = [math.nan]
        if not all(math.isfinite(value) and (value > 0 or not positive) for value in values):
            raise InputError(
                '{name} is "{text}". Give {kind} separated by commas, with points for decimals.',
                name=name,
                text=text,
                kind=Message("numbers above zero") if positive else Message("numbers"),
            )
        return values

    def distinct_numbers(self, name: str, limit: int = 50) -> list[float]:
        values = list(dict.fromkeys(self.numbers(name)))
        if not 0 < len(values) <= limit:
            raise InputError("{name} takes 1 to {limit} numbers, separated by commas.", name=name, limit=limit)
        return values

    def check_destinations(self) -> None:
        """Refuse, before any work, outputs that would replace an input or each other."""
        with _opening:
            self._protect_inputs()
        taken: set[Path] = set()
        for definition in self.algorithm.destinationParameterDefinitions():
            path = self.file_of(definition.name())
            if path is not None and definition.type() != "folderDestination":
                self.staging.check(path)
                if path in taken:
                    raise InputError('Two outputs are both "{name}". Give each a file of its own.', name=path.name)
                taken.add(path)

    def _protect_inputs(self) -> None:
        """This opens every input layer, and the context keeps it open for the rest of the run."""
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if not self.given(name):
                continue
            if kind == "file":
                self.staging.protect(self.text(name))
            elif kind == "multilayer":
                for layer in self.algorithm.parameterAsLayerList(self.parameters, name, self.context):
                    self.staging.protect(layer.source())
            elif kind in ("source", "raster"):
                layer = self.layer_behind(name)
                self.staging.protect(layer.source() if layer is not None else "")

    def layer_behind(self, name: str) -> QgsMapLayer | None:
        """The layer of a parameter, even where only its selected features are used."""
        value = self.raw(name)
        value = value.source if hasattr(value, "selectedFeaturesOnly") else value
        value = value.staticValue() if isinstance(value, QgsProperty) else value
        return self.algorithm.parameterAsLayer({name: value}, name, self.context)

    def file_of(self, name: str) -> Path | None:
        """The file that a destination names; None if it is blank, temporary, in memory or in a database."""
        value = self.raw(name)
        if not isinstance(value, str) or value == "TEMPORARY_OUTPUT" or re.match(r"\w{2,}:|/vsi|.*\|", value):
            return None
        return Path(value).absolute()

    def set_figures(self, **figures: float) -> None:
        """Numeric outputs for models; one that is not finite is NULL."""
        for name, value in figures.items():
            number = value.item() if hasattr(value, "item") else value
            self.results[name] = number if math.isfinite(number) else None

    def close(self) -> None:
        """Remove what is still staged, and let go of QGIS's objects now, not whenever a collector's thread would."""
        self.staging.discard()
        self.run.progress = SILENT
        self.last_steps = []

    def finish(self) -> dict[str, Any]:
        """The point of no return: every output appears."""
        self.progress.check()
        self.staging.commit(self.last_steps)
        self.feedback.setProgress(100)
        return self.results
