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
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ..compat import ensure
from ..job import Job

_alive: deque[QgsProcessingLayerPostProcessorInterface] = deque(maxlen=10_000)
"""Python would otherwise collect a post-processor before QGIS calls it."""


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, dress: Callable[[Any], None]) -> None:
        super().__init__()
        self.dress = dress

    def postProcessLayer(self, layer: QgsMapLayer, context: object, feedback: object) -> None:
        self.dress(layer)
        if not sip.isdeleted(layer):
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


def when_results_load(job: Job, show: Callable[[QgsProject], None]) -> None:
    """Call ``show`` on the main thread, if whoever started the run loads its results, as a dialog does.

    Processing offers that moment only for a layer that it loads, so it is given an empty one, which then goes.
    """
    project = job.context.project()
    if project is None:
        return

    def replace_stand_in(layer: QgsMapLayer) -> None:
        project.removeMapLayer(layer.id())
        show(project)

    stand_in = QgsVectorLayer("None", job.algorithm.displayName(), "memory")
    key, details = stand_in.id(), QgsProcessingContext.LayerDetails(stand_in.name(), project)
    ensure(job.context.temporaryLayerStore().addMapLayer(stand_in) is not None, stand_in.name())
    job.context.addLayerToLoadOnCompletion(key, details)
    style_on_load(job, key, replace_stand_in)
