"""Run inside the QGIS desktop by pictures.sh: map the sample as the tutorial says, and save screenshots in shots/."""

from __future__ import annotations

import os
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QCoreApplication, Qt, QTimer
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar

FOLDER = Path(os.environ["HOME"])
EXTENT = "97,103,-4,1 [EPSG:4326]"
TOOLBARS = ("mFileToolBar", "mMapNavToolBar", "mAttributesToolBar", "mPluginToolBar")


def wait(until: Callable[[], bool] = lambda: True) -> None:
    """And a second more, for what is queued."""
    end = time.monotonic() + 1
    while time.monotonic() < end:
        QCoreApplication.processEvents()
        time.sleep(0.02)
        if not until():
            end = time.monotonic() + 1


def shoot(widget: Any, name: str) -> None:
    wait(lambda: not utils.iface.mapCanvas().isDrawing())
    widget.grab().save(str(FOLDER / "shots" / f"{name}.png"))


def open_dialog(name: str, parameters: dict[str, str]) -> Any:
    import processing

    dialog = processing.createAlgorithmDialog(f"seismorisk:{name}", parameters)
    dialog.resize(900, 760)
    dialog.show()
    return dialog


def run(dialog: Any) -> None:
    dialog.runButton().click()
    wait(lambda: QgsApplication.taskManager().countActiveTasks() == 0 and not dialog.cancelButton().isEnabled())
    dialog.close()


def tidy(window: Any) -> None:
    """Leave the layers, the map and one row of toolbars."""
    window.resize(1280, 820)
    for dock in window.findChildren(QDockWidget):
        dock.setVisible(dock.objectName() == "Layers")
    for toolbar in window.findChildren(QToolBar):
        if toolbar.parent() is window:
            window.removeToolBar(toolbar)
    for name in TOOLBARS:
        window.addToolBar(toolbar := window.findChild(QToolBar, name))
        window.removeToolBarBreak(toolbar)
        toolbar.show()
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [400], Qt.Orientation.Horizontal)


def take_pictures() -> None:
    window, project = utils.iface.mainWindow(), QgsProject.instance()
    tidy(window)
    menu = utils.plugins["seismorisk"].menu.menu
    menu.adjustSize()
    shoot(menu, "menu")

    run(open_dialog("loadsample", {}))
    sample = list(project.mapLayers())
    dialog = open_dialog("riskmaps", {"EXTENT": EXTENT, "OUTPUT_FOLDER": "maps"})
    shoot(dialog, "dialog")
    run(dialog)
    project.removeMapLayers(sample)
    utils.iface.messageBar().clearWidgets()
    tidy(window)  # the run has opened a panel for its report
    shoot(window, "desktop")


def main() -> None:
    os.chdir(FOLDER)
    try:
        take_pictures()
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
    os._exit(0)  # or QGIS would ask whether to save the project


QTimer.singleShot(500, main)
