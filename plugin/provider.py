"""The Processing provider: the one place that lists the algorithms."""

from __future__ import annotations

from importlib import import_module

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import about, environment
from .i18n import tr
from .models import bundled_models

ALGORITHMS = """
    riskmaps loadsample importcatalog downloadcatalog downloadgeology mergecatalogs auditcatalog decluster
    creategrid adaptivegrid distancecovariates adddistances gutenbergrichter extremevalues pointpattern neymanscott
    smoothseismicity scoreforecast simulatecatalog hawkes etas spacetimeetas
    buildsources hazardraster hazardcurves disaggregate aftershockhazard sequencehazard
    scenario designspectrum
    exportopenquake openquakejob
    exposure annualrisk
    sitereport aftershockforecast
""".split()


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return about.PROVIDER_ID

    def name(self) -> str:
        return "SeismoRisk"

    def versionInfo(self) -> str:
        return about.version()

    def svgIconPath(self) -> str:
        return str(about.RESOURCES / "icons" / "seismorisk.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks for in its place: pairs of a GDAL driver and an extension."""
        return [("GTiff", extension) for extension in self.supportedOutputRasterLayerExtensions()]

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"

    def load(self) -> bool:
        if config := environment.processing_config():
            label = tr("Use numba (turn off if QGIS crashes in it)")
            config.ProcessingConfig.settingIcons[self.name()] = self.icon()
            config.ProcessingConfig.addSetting(config.Setting(self.name(), environment.NUMBA_SETTING, label, True))
            config.ProcessingConfig.settings[environment.NUMBA_SETTING].read()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        if config := environment.processing_config():
            config.ProcessingConfig.settings.pop(environment.NUMBA_SETTING, None)

    def loadAlgorithms(self) -> None:
        for name in ALGORITHMS:
            self.addAlgorithm(import_module(f"...processing_algorithms.{name}", __name__).ALGORITHM())
        if QgsApplication.processingRegistry().providerById(self.id()) is self:
            self.add_models()

    def add_models(self) -> None:
        for model in bundled_models():
            self.addAlgorithm(model)
