"""Show the main job's results in the user's own project. All of this is for the main thread."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import QgsLayerTree, QgsLayerTreeGroup, QgsPrintLayout, QgsProject, QgsReadWriteContext, QgsRectangle
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtXml import QDomDocument

from ...seismology.core.errors import InputError
from ...seismology.geo.extent import Extent
from ...seismology.studies.main_job.entries import Contents
from ..compat import ensure
from ..i18n import tr
from ..projection import crs_of, projection_of
from .layout import layout_elements
from .tree import OURS, Layers, add_group, add_layers

ZOOM_MARGIN = 1.04


def show_results(project: QgsProject, folder: Path, contents: Contents) -> None:
    """One group, and a layout for each map. They replace those of an earlier run into the same folder."""
    root = project.layerTreeRoot()
    _remove_earlier(project, folder)
    was_empty = not any(layer.isSpatial() for layer in project.mapLayers().values())
    for earlier in root.findGroups():
        if earlier.customProperty(OURS):  # its names of towns would show through
            earlier.setItemVisibilityChecked(False)
            earlier.setExpanded(False)
    layers = add_layers(project, folder, contents.entries)
    title = _unused(f"{contents.title}: {folder.name}" if _is_named(folder) else contents.title, root.findGroups())
    add_group(root, title, layers)
    _add_layouts(project, contents, layers)
    if utils.iface is not None and project is QgsProject.instance():
        # QGIS sets the view and the CRS by a project's first layer, once this call has returned.
        QTimer.singleShot(0, partial(_zoom, contents.extent, was_empty))


def _is_named(folder: Path) -> bool:
    """Processing calls a temporary folder after its parameter."""
    return folder.name != "OUTPUT_FOLDER"


def _unused(name: str, others: list[Any]) -> str:
    taken = {other.name() for other in others}
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)


def _remove_earlier(project: QgsProject, folder: Path) -> None:
    """Their files have been replaced, so their titles, legends and notes may be wrong."""
    stale = [
        key
        for key, layer in project.mapLayers().items()
        if layer.customProperty(OURS) and Path(layer.source().split("|layername=")[0]).parent == folder
    ]
    for layout in project.layoutManager().printLayouts():
        if layout.customProperty(OURS) in stale:
            ensure(project.layoutManager().removeLayout(layout), "a layout")
    project.removeMapLayers(stale)
    _remove_emptied(project.layerTreeRoot())


def _remove_emptied(group: QgsLayerTreeGroup) -> None:
    for child in filter(QgsLayerTree.isGroup, group.children()):
        _remove_emptied(child)
        if child.customProperty(OURS) and not child.children():
            group.removeChildNode(child)


def _add_layouts(project: QgsProject, contents: Contents, layers: Layers) -> None:
    document, manager = QDomDocument(), project.layoutManager()
    for element in layout_elements(document, contents, layers):
        layout = QgsPrintLayout(project)
        ensure(layout.readLayoutXml(element, document, QgsReadWriteContext()), "a layout")
        layout.setName(_unused(layout.name(), manager.layouts()))
        ensure(manager.addLayout(layout), layout.name())


def _zoom(extent: Extent, takes_crs: bool) -> None:
    project, canvas, crs = QgsProject.instance(), utils.iface.mapCanvas(), crs_of(extent.projection)
    if takes_crs or not project.crs().isValid():
        project.setCrs(crs)
    view = extent if project.crs() == crs else _in_crs_of(project, extent)
    if view is not None:
        box = QgsRectangle(view.west, view.south, view.east, view.north)
        box.scale(ZOOM_MARGIN)
        canvas.setExtent(box)
        canvas.refresh()


def _in_crs_of(project: QgsProject, extent: Extent) -> Extent | None:
    """As much of the extent as QGIS draws there. It reprojects no raster beyond 180 degrees."""
    is_cut = extent.projection.geographic and extent.west < 180 < extent.east
    try:
        shown = replace(extent, east=180 - 1e-6) if is_cut else extent
        view = shown.in_projection(projection_of(project.crs(), project.transformContext()))
    except InputError:
        view = None
    if is_cut or view is None:
        advice = tr(
            "The project's CRS cannot show the whole map. Set it to {crs}, or open riskmaps.qgz.",
            crs=crs_of(extent.projection).userFriendlyIdentifier(),
        )
        utils.iface.messageBar().pushWarning("SeismoRisk", advice)
    return view
