"""The bundled models, as algorithms of the provider."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingException, QgsProcessingModelAlgorithm

from ..seismology.core.errors import InputError
from ..seismology.io.staging import Staging
from .about import PROVIDER_ID, RESOURCES
from .algorithm import own_dialog
from .destinations import check_destinations
from .given import Given
from .help_links import help_url
from .i18n import by_label, tr, tr_message, translation_notice


class BundledModel(QgsProcessingModelAlgorithm):
    """Each step guards only its own inputs, so the model must guard those of the other steps."""

    def createInstance(self) -> BundledModel:
        copy = BundledModel()
        copy.loadVariant(self.toVariant())
        copy.setProvider(self.provider())
        copy.setSourceFilePath(self.sourceFilePath())
        copy.translate()  # loading labels the outputs afresh
        return copy

    def displayName(self) -> str:
        """The name itself is the id, so it stays in English."""
        return tr(self.name())

    def shortHelpString(self) -> str:
        return "\n".join(filter(None, [super().shortHelpString(), translation_notice()]))

    def translate(self) -> None:
        """QGIS makes the names of outputs from their labels in the steps, so those stay in English too."""
        self.setGroup(tr("Models"))
        self.setHelpContent({key: tr(text) for key, text in self.helpContent().items()})
        for step in self.childAlgorithms():
            self.childAlgorithm(step).setDescription(tr(self.childAlgorithm(step).description()))
        for labelled in (*self.parameterDefinitions(), *self.outputDefinitions()):
            labelled.setDescription(tr(labelled.description()))
        for parameter in self.parameterDefinitions():
            parameter.setHelp(tr(parameter.help()))
            if parameter.type() == "enum":
                parameter.setOptions([tr(option) for option in parameter.options()])

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: object) -> dict[str, Any]:
        """QGIS names the layers to load after those English labels."""
        own = {name for step in self.childAlgorithms().values() for name in step.modelOutputs()}
        for layer, details in context.layersToLoadOnCompletion().items():
            if details.name in own:
                context.layerToLoadOnCompletionDetails(layer).name = tr(details.name)
        return {}

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        return own_dialog(self, parent)

    def helpUrl(self) -> str:
        return help_url("models.md")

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
            return tr_message(error.message, by_label(self))
        return ""


def bundled_models() -> list[QgsProcessingModelAlgorithm]:
    """The provider must be registered first, or the models cannot find their steps."""
    models = []
    for path in sorted((RESOURCES / "models").glob("*.model3")):
        model = BundledModel()
        if model.fromFile(str(path)):
            model.translate()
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
