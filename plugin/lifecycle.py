"""Loading and unloading the plugin."""

from __future__ import annotations

from qgis.core import QgsApplication

from .provider import Provider


class SeismoRiskPlugin:
    def __init__(self, iface: object) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider.id())
            self.provider = None
