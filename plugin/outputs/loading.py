"""Style results as Processing loads them, which it does without reading their saved styles."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
)

from ..job import Job

_alive: deque[QgsProcessingLayerPostProcessorInterface] = deque(maxlen=10_000)
"""Python would otherwise collect a post-processor before QGIS calls it."""


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, dress: Callable[[Any], None]) -> None:
        super().__init__()
        self.dress = dress

    def postProcessLayer(self, layer: QgsMapLayer, context: object, feedback: object) -> None:
        self.dress(layer)
        layer.triggerRepaint()


def style_on_load(job: Job, destination: str, dress: Callable[[Any], None]) -> None:
    if job.context.willLoadLayerOnCompletion(destination):
        _alive.append(dresser := _Dresser(dress))
        job.context.layerToLoadOnCompletionDetails(destination).setPostProcessor(dresser)


def load_if_asked(job: Job, name: str, source: str) -> None:
    """As Processing does for an output that it opens itself."""
    given = job.parameters.get(name)
    if isinstance(given, QgsProcessingOutputLayerDefinition) and given.destinationProject is not None:
        title = given.destinationName or job.algorithm.parameterDefinition(name).description()
        details = QgsProcessingContext.LayerDetails(title, given.destinationProject, name)
        job.context.addLayerToLoadOnCompletion(source, details)


def load_with_saved_style(job: Job, path: str, title: str) -> None:
    """Add a file that is no output parameter to the user's project, once the run is over."""
    if job.context.project() is not None:
        details = QgsProcessingContext.LayerDetails(title, job.context.project(), title)
        details.forceName = True
        job.context.addLayerToLoadOnCompletion(path, details)
        style_on_load(job, path, lambda layer: layer.loadDefaultStyle())
