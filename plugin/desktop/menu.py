"""The plugin's entries in the Plugins menu and toolbar."""

from __future__ import annotations

from typing import Any

from qgis import processing, utils
from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QMenu

from ..about import PROVIDER_ID, RESOURCES
from ..i18n import language, tr
from .manual import CONTENTS, Manual
from .site_tool import SiteTool

TOOLS = (SiteTool,)
"""Each is made from the interface, and has an ``action`` and ``unload``."""
FIRST_PAGES = {"id": "mulai-cepat.md"}
"""Where Help starts, for the languages that have a page of their own."""


class Menu:
    def __init__(self, iface: Any) -> None:  # noqa: QGS105  (QGIS hands it to classFactory)
        self._iface = iface
        self.tools = [tool(iface) for tool in TOOLS]
        self.manual = Manual(iface.mainWindow())
        self.menu = QMenu("&SeismoRisk", iface.mainWindow())
        self.menu.setIcon(QIcon(str(RESOURCES / "icons" / "seismorisk.svg")))

        risk_maps, tools = self._algorithm("riskmaps"), [tool.action for tool in self.tools]
        for group in (
            [risk_maps, self._algorithm("loadsample")],
            [self._algorithm(name) for name in ("importcatalog", "downloadcatalog", "downloadgeology")],
            [self._algorithm("scenario"), self._algorithm("aftershockforecast"), *tools],
        ):
            self.menu.addActions(group)
            self.menu.addSeparator()
        self.menu.addAction(self._help())
        iface.pluginMenu().addMenu(self.menu)
        self._buttons = [risk_maps, *tools]
        for action in self._buttons:
            iface.addToolBarIcon(action)

    def unload(self) -> None:
        for action in self._buttons:
            self._iface.removeToolBarIcon(action)
        self._iface.pluginMenu().removeAction(self.menu.menuAction())
        sip.delete(self.menu)
        self.manual.unload()
        for tool in self.tools:
            tool.unload()

    def _algorithm(self, name: str) -> QAction:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"{PROVIDER_ID}:{name}")
        action = QAction(algorithm.icon(), f"{algorithm.displayName()}…", self.menu)
        action.setObjectName(f"SeismoRisk_{name}")
        action.triggered.connect(lambda: self._open_dialog(name))
        return action

    def _help(self) -> QAction:
        action = QAction(QgsApplication.getThemeIcon("mActionHelpContents.svg"), tr("Help"), self.menu)
        action.setObjectName("SeismoRisk_help")
        action.triggered.connect(lambda: self.manual.open_url(QUrl(FIRST_PAGES.get(language(), CONTENTS))))
        return action

    def _open_dialog(self, name: str) -> None:
        if "processing" not in utils.active_plugins:
            advice = tr("Turn on the Processing plugin, under Plugins > Manage and Install Plugins.")
            self._iface.messageBar().pushWarning("SeismoRisk", advice)
            return
        processing.createAlgorithmDialog(f"{PROVIDER_ID}:{name}").show()
