"""The base class of every algorithm."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import starmap
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsProcessingOutputNumber,
    QgsProcessingParameterDefinition,
)
from qgis.PyQt.QtGui import QIcon

from ..seismology.core.errors import NO_MEMORY, Cancelled, InputError, file_trouble
from ..seismology.core.progress import Progress
from . import environment
from .about import RESOURCES
from .compat import ensure
from .destinations import check_destinations
from .help_links import help_url
from .i18n import by_label, tr, tr_message, translation_notice
from .job import Job
from .open_layers import open_layers, with_stand_ins
from .sections import in_order

GROUPS = {
    "seismorisk": "",
    "catalog": tr("Catalogues"),
    "grids": tr("Grids and distances"),
    "magnitudes": tr("Magnitudes"),
    "space": tr("Rates in space"),
    "time": tr("Rates in time"),
    "hazard": tr("Ground shaking"),
    "risk": tr("Risk"),
}
Parameters = list[QgsProcessingParameterDefinition]


def own_dialog(algorithm: QgsProcessingAlgorithm, parent: Any) -> Any:
    """None, which gives Processing's plain dialog, where ours cannot be built on it."""
    try:
        from .dialog import Dialog
    except ImportError:
        return None
    return Dialog(algorithm, parent=parent)


class Algorithm(QgsProcessingAlgorithm):
    """The id is the class's name in lower case. ``figures`` labels the numeric outputs."""

    title: ClassVar[str]
    topic: ClassVar[str]
    keywords: ClassVar[str]
    does: ClassVar[str]
    when: ClassVar[str]
    reading: ClassVar[str]
    figures: ClassVar[Mapping[str, str]] = {}
    _layers: Mapping[str, Any] = {}

    def declare(self) -> Parameters:
        raise NotImplementedError

    def other_outputs(self) -> list[QgsProcessingOutputDefinition]:
        """Those that are neither parameters nor numbers."""
        return []

    def execute(self, job: Job) -> None:
        raise NotImplementedError

    def name(self) -> str:
        return type(self).__name__.lower()

    def displayName(self) -> str:
        return self.title

    def group(self) -> str:
        return GROUPS[self.topic]

    def groupId(self) -> str:
        return self.topic if self.group() else ""

    def tags(self) -> list[str]:
        return ["earthquake", "seismic", "gempa", *self.keywords.split(",")]

    def svgIconPath(self) -> str:
        return str(RESOURCES / "icons" / f"{self.topic}.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def shortDescription(self) -> str:
        return self.does.split(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        when, reading = tr("When to use it"), tr("Reading the result")
        return (
            f"{self.does}\n<b>{when}.</b> {self.when}\n<b>{reading}.</b> {self.reading}\n{translation_notice()}".strip()
        )

    def helpUrl(self) -> str:
        return help_url(f"algorithms.md#{self.name()}")

    def createInstance(self) -> Algorithm:
        return type(self)()

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        return own_dialog(self, parent)

    def initAlgorithm(self, config: object = None) -> None:
        for parameter in in_order(self.declare()):
            ensure(self.addParameter(parameter), parameter.name())
        for output in [*starmap(QgsProcessingOutputNumber, self.figures.items()), *self.other_outputs()]:
            ensure(self.addOutput(output), output.name())

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> Any:
        """QGIS's own refusal gives only the parameter's name."""
        is_valid, refusal = super().checkParameterValues(with_stand_ins(self, parameters), context)
        names, naming = "|".join(each.name() for each in self.parameterDefinitions()), by_label(self)
        return is_valid, re.sub(rf"\b({names})\b", lambda name: naming(name[0], ""), refusal, count=1)

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> bool:
        self._layers = open_layers(self, parameters, context)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        parameters, self._layers = {**parameters, **self._layers}, {}
        feedback = feedback or QgsProcessingFeedback()
        try:
            environment.prepare(Progress(is_cancelled=feedback.isCanceled))
            return self._run(Job(self, parameters, context, feedback))
        except Cancelled:
            feedback.setProgressText(tr("Cancelled. Nothing was written."))
            return {}
        except InputError as error:
            message: str = error.message
        except MemoryError:
            message = NO_MEMORY
        except OSError as error:
            message = file_trouble(error)
        raise QgsProcessingException(tr_message(message, by_label(self)))

    def _run(self, job: Job) -> dict[str, Any]:
        try:
            job.progress.check()
            check_destinations(job, job.staging)
            self.execute(job)
            environment.advise(job.progress)
            return job.finish()
        finally:
            job.close()
