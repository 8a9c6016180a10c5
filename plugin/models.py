"""The bundled models, as algorithms of the provider."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingException, QgsProcessingModelAlgorithm

from ..seismology.core.errors import InputError
from ..seismology.io.staging import Staging
from .about import PROVIDER_ID, RESOURCES
from .destinations import check_destinations
from .given import Given
from .i18n import tr, tr_message


class BundledModel(QgsProcessingModelAlgorithm):
    """Each step guards only its own inputs, so the model must guard those of the other steps."""

    def createInstance(self) -> BundledModel:
        copy = BundledModel()
        copy.loadVariant(self.toVariant())
        copy.setProvider(self.provider())
        copy.setSourceFilePath(self.sourceFilePath())
        return copy

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        refusal = self._refusal(parameters, context)
        return (False, refusal) if refusal else tuple(super().checkParameterValues(parameters, context))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: object) -> bool:
        if refusal := self._refusal(parameters, context):  # a script or another model need not have checked
            raise QgsProcessingException(refusal)
        return True

    def _refusal(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        try:
            check_destinations(Given(self, parameters, context), Staging())
        except InputError as error:
            return tr_message(error.message)
        return ""


def bundled_models() -> list[QgsProcessingModelAlgorithm]:
    """The provider must be registered first, or the models cannot find their steps. Names are ids, so they stay."""
    models = []
    for path in sorted((RESOURCES / "models").glob("*.model3")):
        model = BundledModel()
        if model.fromFile(str(path)):
            model.setGroup(tr("Models"))
            model.setHelpContent({key: tr(text) for key, text in model.helpContent().items()})
            for parameter in model.parameterDefinitions():
                parameter.setDescription(tr(parameter.description()))
            models.append(model)
    return models


def designer_action() -> Any:
    """The toolbox's own "Edit Model" serves only its Models provider. Ours opens a copy, which saves elsewhere."""
    from processing.gui.ContextAction import ContextAction

    class OpenInDesigner(ContextAction):
        def __init__(self) -> None:
            super().__init__()
            self.name = tr("Open a copy in the model designer")

        def isEnabled(self) -> bool:
            return (
                self.itemData is not None
                and self.itemData.provider().id() == PROVIDER_ID
                and self.itemData.group() == tr("Models")
            )

        def execute(self) -> None:
            from processing.modeler.ModelerDialog import ModelerDialog

            copy = QgsProcessingModelAlgorithm()
            copy.loadVariant(self.itemData.toVariant())
            self.dialog = ModelerDialog.create(copy)
            self.dialog.show()

    return OpenInDesigner()
