"""Run inside the QGIS desktop by its --code option: install the zip, and use the plugin as a person would.

DESKTOP_SCENE names the function to run.
What happened goes to seen.json in the folder named by DESKTOP_FOLDER, with a screenshot of every dialog.
"""

import json
import os
import re
import sys
import time
import traceback
from pathlib import Path

from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProject,
    QgsRectangle,
    QgsTask,
    QgsVectorLayer,
)
from qgis.gui import QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QPoint, Qt, QTimer, QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QDialogButtonBox, QDockWidget, QFileDialog, QLineEdit, QTableWidget

FOLDER = Path(os.environ["DESKTOP_FOLDER"])
seen = {"errors": []}
utils.showException = lambda kind, value, trace, *more, **options: seen["errors"].append(repr(value))


def wait(until=lambda: False, seconds=0.3):
    end = time.monotonic() + seconds
    while not until() and time.monotonic() < end:
        QCoreApplication.processEvents()
        time.sleep(0.01)
    return until()


def idle():
    return QgsApplication.taskManager().countActiveTasks() == 0


def still_running():
    tasks = [(task.description(), task.status()) for task in QgsApplication.taskManager().activeTasks()]
    return tasks, [traceback.format_stack(frame)[-4:] for frame in sys._current_frames().values()]


def shoot(window, name):
    wait(seconds=0.15)
    window.grab().save(str(FOLDER / f"{name}.png"))


def dialog_for(name, parameters=None):
    import processing

    dialog = processing.createAlgorithmDialog(name, parameters or {})
    dialog.resize(980, 720)
    dialog.show()
    return dialog


def run_dialogs(*dialogs):
    """Press Run in each, and return the layers that arrive."""
    before = set(QgsProject.instance().mapLayers())
    for dialog in dialogs:
        dialog.runButton().click()
    ended = wait(lambda: idle() and all(dialog.cancelButton().isEnabled() is False for dialog in dialogs), 300)
    assert ended, still_running()
    wait()
    for dialog in dialogs:
        dialog.close()
    return {layer.name(): layer for key, layer in QgsProject.instance().mapLayers().items() if key not in before}


def looks(layers):
    return {name: layer.renderer().type() for name, layer in layers.items() if layer.isSpatial()}


def batch(events):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.tools.dataobjects import createContext

    tool = QgsApplication.processingRegistry().createAlgorithmById("seismorisk:decluster")
    dialog = BatchAlgorithmDialog(tool, utils.iface.mainWindow())
    dialog.show()
    panel = dialog.mainWidget()
    panel.addRow()
    for row in range(2):
        values = {"INPUT": events.id(), "METHOD": row}
        for wrapper in filter(None, panel.wrappers[row]):
            if wrapper.parameterDefinition().name() in values:
                wrapper.setParameterValue(
                    values[wrapper.parameterDefinition().name()],
                    createContext(),
                )
        panel.findChild(QTableWidget).cellWidget(row + 1, panel.parameter_to_column["OUTPUT"]).setValue(
            str(FOLDER / f"batch é {row}.gpkg")
        )
    dialog.runAlgorithm()
    wait(idle, 120)
    shoot(dialog, "batch")
    dialog.close()
    return sorted(path.name for path in FOLDER.glob("batch*.gpkg"))


def reproject_in_the_background():
    """pyproj 3.7 crashes QGIS on a pooled thread's second task, unless the plugin holds the thread's state."""
    from seismorisk.plugin import environment

    def reproject(task):
        environment.prepare()
        import geopandas

        points = geopandas.GeoSeries(geopandas.points_from_xy([117], [0]), crs="EPSG:4326")
        eastings.append(round(points.to_crs("EPSG:32750").x[0]))

    eastings = []
    for _ in range(6):
        QgsApplication.taskManager().addTask(task := QgsTask.fromFunction("Reproject", reproject))
        wait(idle, 60)
        del task
    return eastings


def install():
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(str(next(FOLDER.glob("*.zip"))))
    if "seismorisk" not in utils.active_plugins:
        utils.loadPlugin("seismorisk")
        utils.startPlugin("seismorisk")


def use_the_plugin():
    from processing.gui.ProviderActions import ProviderContextMenuActions

    install()
    registry, window = QgsApplication.processingRegistry(), utils.iface.mainWindow()
    window.resize(1400, 900)
    seen["eastings"] = reproject_in_the_background()
    sample = run_dialogs(dialog_for("seismorisk:loadsample"))
    seen["sample"] = looks(sample)
    events, faults, trench, volcanoes = (
        next(layer for layer in sample.values() if layer.fields().indexOf(field) >= 0 and layer.featureCount() == count)
        for field, count in (("mag", 3969), ("slip_rate", 12), ("name", 1), ("name", 18))
    )
    seen["dialogs"] = []
    for tool in registry.providerById("seismorisk").algorithms():
        dialog = dialog_for(tool.id())
        shoot(dialog, tool.name())
        dialog.close()
        seen["dialogs"].append(tool.name())
    geology = {"FAULTS": faults.id(), "SUBDUCTION": trench.id(), "VOLCANOES": volcanoes.id()}
    maps = {
        "INPUT": events.id(),
        **geology,
        "EXTENT": "98,103,-4,1 [EPSG:4326]",
        "PIXEL_SIZE": 0.1,
        "OUTPUT_FOLDER": str(FOLDER / "peta é"),
    }
    both = run_dialogs(
        dialog_for("seismorisk:riskmaps", maps), dialog_for("seismorisk:etas", {"INPUT": events.id(), "MIN_MAG": 4.5})
    )
    seen["two at once"] = sorted({Path(layer.source().split("|")[0]).name for layer in both.values()})
    seen["temporal"] = [layer.temporalProperties().isActive() for layer in both.values()]

    slow = dialog_for("seismorisk:riskmaps", {**maps, "PIXEL_SIZE": 0.005, "OUTPUT_FOLDER": str(FOLDER / "cancelled")})
    slow.runButton().click()
    wait(seconds=4)
    start = time.monotonic()
    slow.cancelButton().click()
    seen["cancel"] = [wait(idle, 60), time.monotonic() - start, (FOLDER / "cancelled").exists()]
    wait()
    slow.close()

    seen["batch"] = batch(events)
    action = next(action for action in ProviderContextMenuActions.actions if type(action).__name__ == "OpenInDesigner")
    action.setData(registry.algorithmById("seismorisk:Study 2 - Neyman-Scott process"), None)
    assert action.isEnabled()
    action.execute()
    action.dialog.resize(1500, 900)
    shoot(action.dialog, "designer")
    seen["designer"] = [len(action.dialog.model().childAlgorithms()), action.dialog.model().validate()[0]]
    action.dialog.hide()

    utils.reloadPlugin("seismorisk")
    seen["after reload"] = [
        len(registry.providerById("seismorisk").algorithms()),
        looks(run_dialogs(dialog_for("seismorisk:decluster", {"INPUT": events.id()}))),
    ]


def click(lon, lat):
    canvas = utils.iface.mapCanvas()
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    point = QgsCoordinateTransform(degrees, QgsProject.instance().crs(), QgsProject.instance()).transform(lon, lat)
    pixel = canvas.getCoordinateTransform().transform(point)
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(pixel.x()), round(pixel.y())))


def markers():
    return sum(isinstance(item, QgsVertexMarker) for item in utils.iface.mapCanvas().scene().items())


def site_tool():
    return utils.plugins["seismorisk"].menu.tools[0]


def panel_after(*clicks):
    for place in clicks:
        click(*place)
    assert wait(lambda: not site_tool().work.is_busy, 300)
    return site_tool().panel.view.toPlainText() + site_tool().panel.status.text()


def hazard_layer(name, a):
    """Its one source is a temporary layer, which is gone before any click."""
    import processing

    values = {"depth_km": 10, "a": a, "b": 1, "mmin": 5, "mmax": 7}
    columns = "&".join(f"field={field}:double" for field in values)
    sources = QgsVectorLayer(f"Point?crs=EPSG:4326&{columns}", "Sources", "memory")
    source = QgsFeature()
    source.setGeometry(QgsGeometry.fromWkt("POINT(100 0)"))
    source.setAttributes(list(values.values()))
    sources.dataProvider().addFeatures([source])
    area = {"EXTENT": "99.5,100.5,-0.5,0.5 [EPSG:4326]", "PIXEL_SIZE": 0.25}
    processing.run("seismorisk:hazardraster", {"POINT_SOURCES": sources, **area, "OUTPUT": str(FOLDER / "made.tif")})
    return utils.iface.addRasterLayer(str((FOLDER / "made.tif").rename(FOLDER / f"{name}.tif")), name)


def hide(layer):
    QgsProject.instance().layerTreeRoot().findLayer(layer).setItemVisibilityChecked(False)
    wait()


def save_the_report():
    def choose():
        dialog = site_tool().panel.findChild(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(FOLDER / "laporan é"))
        dialog.accept()

    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QTimer.singleShot(300, choose)
    site_tool().panel.save_button.click()
    assert "Saved as" in panel_after()


def click_hazard_maps():
    from osgeo import gdal

    own_markers = markers()
    install()
    window, canvas = utils.iface.mainWindow(), utils.iface.mapCanvas()
    window.resize(1500, 950)
    lower, upper = hazard_layer("lower", a=4), hazard_layer("upper é", a=5)
    gdal.Translate(str(FOLDER / "old.tif"), lower.source())
    old = utils.iface.addRasterLayer(str(FOLDER / "old.tif"), "old")
    utils.iface.addRasterLayer(str(FOLDER / "distances.tif"), "no hazard")
    seen["pixels"] = [layer.dataProvider().sample(QgsPointXY(100.1, 0.1), 1)[0] for layer in (upper, lower)]
    wait()
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:32747"))
    site_tool().action.trigger()
    wait()
    canvas.setExtent(QgsRectangle(500_000, 9_890_000, 720_000, 10_110_000))
    wait()

    seen["old"] = panel_after((100.1, 0.1))
    hide(old)
    seen["outside"] = panel_after((100.8, 0))
    seen["upper"] = panel_after((99.6, -0.4), (100.1, 0.1))
    seen["marker"] = [site_tool().marker.isVisible(), *site_tool().marker.center()]
    shoot(window, "site")
    save_the_report()
    hide(upper)
    seen["lower"] = panel_after((100.1, 0.1))
    utils.iface.actionPan().trigger()
    seen["checked after pan"] = site_tool().action.isChecked()

    site_tool().action.trigger()
    click(99.6, 0.1)
    utils.unloadPlugin("seismorisk")
    wait(seconds=1)
    seen["left behind"] = [
        len(window.findChildren(QDockWidget, "SeismoRiskSitePanel")),
        markers() - own_markers,
        sum("SeismoRisk" in action.text() for action in utils.iface.pluginMenu().actions()),
    ]
    utils.loadPlugin("seismorisk")
    utils.startPlugin("seismorisk")
    site_tool().action.trigger()
    wait()
    seen["reloaded"] = panel_after((100.1, 0.1))


def menu_action(name):
    return utils.iface.mainWindow().findChild(QAction, f"SeismoRisk_{name}")


def our_buttons():
    return [name for action in utils.iface.pluginToolBar().actions() if "SeismoRisk" in (name := action.objectName())]


def open_dialog():
    from qgis.gui import QgsProcessingAlgorithmDialogBase

    wait()
    [dialog] = [
        each for each in utils.iface.mainWindow().findChildren(QgsProcessingAlgorithmDialogBase) if each.isVisible()
    ]
    return dialog


def top_of(view):
    """The page, and the first line in sight."""
    wait()
    return [view.page.name, view.cursorForPosition(QPoint(30, 12)).block().text()]


def click_link(view, text):
    found = view.document().find(text)
    found.setPosition(found.selectionStart() + 2)
    view.setTextCursor(found)
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.cursorRect().center())


def lost_in(view, page):
    """The words, anchors and pictures of a page that Qt does not show."""
    from seismorisk.plugin.desktop.markdown import blocks, spans

    view.show_page(page)
    source = re.sub(r"!\[.*?\]\(.*?\)|\]\([^)]*\)|```\w*|(?m:^ *\d+\. )", " ", page.read_text(encoding="utf-8"))
    lost = set(re.findall(r"\w+", source)) - set(re.findall(r"\w+", view.toPlainText()))
    styles = [style for block in blocks(view.document()) for _, style in spans(block)]
    own_anchors = {style.anchorHref()[1:] for style in styles if style.anchorHref().startswith("#")}
    lost |= own_anchors - {name for style in styles for name in style.anchorNames()}
    pictures = [style.toImageFormat() for style in styles if style.isImageFormat()]
    return sorted(lost) + [each.name() for each in pictures if not 100 < each.width() < view.viewport().width()]


def use_the_menu_and_help():
    install()
    plugin = utils.plugins["seismorisk"]
    home = Path(sys.modules["seismorisk"].__file__).parent
    before = set(home.rglob("*"))
    seen["menu"] = [action.text() for action in plugin.menu.menu.actions() if action.text()]
    seen["toolbar"] = our_buttons()
    seen["opened"] = {}
    for name in ("loadsample", "importcatalog", "downloadcatalog", "downloadgeology", "scenario", "riskmaps"):
        menu_action(name).trigger()
        dialog = open_dialog()
        dialog.buttonBox().button(QDialogButtonBox.StandardButton.Help).click()
        seen["opened"][name] = [dialog.algorithm().name(), *top_of(plugin.menu.manual.window.view)]
        dialog.close()
    window = plugin.menu.manual.window
    shoot(window, "help riskmaps")

    menu_action("help").trigger()
    seen["trail"] = [top_of(window.view)]
    shoot(window, "help index")
    for text in ("Probabilistic seismic hazard", "faults and trenches"):
        click_link(window.view, text)
        seen["trail"].append(top_of(window.view))
        shoot(window, f"help {window.view.page.stem}")
    window.back_button.click()
    QTest.keyClicks(window.search, "epsilon")
    QTest.keyClick(window.search, Qt.Key.Key_Return)
    seen["found"] = [window.view.page.name, window.view.textCursor().selectedText()]
    for name in ("tutorial.md", "library-reference.md#risk_maps", "three_maps.py"):
        window.open_page(QUrl(name))
        shoot(window, f"help {window.view.page.stem}")
    seen["lost"] = {page.name: lost for page in home.glob("docs/**/*.md") if (lost := lost_in(window.view, page))}
    tools = QgsApplication.processingRegistry().providerById("seismorisk").algorithms()
    seen["help"] = {tool.name(): tool.helpUrl() for tool in tools}
    seen["written"] = [str(path) for path in set(home.rglob("*")) - before if "__pycache__" not in path.parts]

    utils.unloadPlugin("seismorisk")
    wait()
    seen["left behind"] = [sip.isdeleted(window), menu_action("help") is None, our_buttons()]


def is_unfolded(node):
    view = utils.iface.layerTreeView()
    index = view.model().mapFromSource(view.layerTreeModel().node2index(node))
    return node.parent().isMutuallyExclusive() and view.isExpanded(index)


def screen():
    """What the canvas shows, once it has been drawn."""
    canvas, project = utils.iface.mapCanvas(), QgsProject.instance()
    wait(lambda: not canvas.isDrawing(), 60)
    view = QgsCoordinateTransform(project.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project)
    box, panel = view.transformBoundingBox(canvas.extent()), utils.iface.layerTreeView().layerTreeModel()
    return {
        "crs": project.crs().authid(),
        "view": [box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()],
        "groups": [node.name() for node in project.layerTreeRoot().children()],
        "files": [Path(layer.source().split("|")[0]).name for layer in canvas.layers()],
        "legend": [row.data(0) for row in panel.layerLegendNodes(panel.rootGroup().findLayer(canvas.layers()[-1]))],
        "unfolded": [node.name() for node in panel.rootGroup().findLayers() if is_unfolded(node)],
        "layouts": len(project.layoutManager().printLayouts()),
    }


def first_screens():
    """From the dialog into an empty project, and then from a model into a project with a CRS of its own."""
    install()
    from seismorisk.plugin.about import RESOURCES

    catalog = str(RESOURCES / "sample" / "simulated_catalog.csv")
    quick = {"PIXEL_SIZE": 25_000, "CRS": "EPSG:32747", "MAX_DISTANCE": 100}
    first = {"INPUT": catalog, "EXTENT": "99.5,101.5,-2,0 [EPSG:4326]", "OUTPUT_FOLDER": str(FOLDER / "peta é")}
    run_dialogs(dialog_for("seismorisk:riskmaps", {**first, **quick}))
    seen["dialog"] = screen()
    shoot(utils.iface.mainWindow(), "first screen")
    site_tool().action.trigger()
    wait()
    seen["clicked"] = panel_after((100.5, -1))

    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    model, step = QgsProcessingModelAlgorithm("Test"), QgsProcessingModelChildAlgorithm("seismorisk:riskmaps")
    for name, value in {"INPUT": catalog, "EXTENT": "101,103,-4,-2 [EPSG:4326]", **quick}.items():
        step.addParameterSources(name, [QgsProcessingModelChildParameterSource.fromStaticValue(value)])
    model.addChildAlgorithm(step)
    model.setProvider(QgsApplication.processingRegistry().providerById("model"))  # the dialog crashes without one
    run_dialogs(dialog_for(model))
    seen["model"] = screen()


def main():
    try:
        globals()[os.environ["DESKTOP_SCENE"]]()
    except BaseException:
        seen["errors"].append(traceback.format_exc())
    (FOLDER / "seen.json").write_text(json.dumps(seen, indent=1, default=repr))
    os._exit(0)


QTimer.singleShot(500, main)
