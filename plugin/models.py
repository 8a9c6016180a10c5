"""The bundled models, as algorithms of the provider."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingModelAlgorithm

from .about import PROVIDER_ID, RESOURCES
from .i18n import tr


def bundled_models() -> list[QgsProcessingModelAlgorithm]:
    """The provider must be registered first, or the models cannot find their steps. Names are ids, so they stay."""
    models = []
    for path in sorted((RESOURCES / "models").glob("*.model3")):
        model = QgsProcessingModelAlgorithm()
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
