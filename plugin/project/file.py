"""A QGIS project of finished maps, with relative paths."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import (
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtXml import QDomDocument

from ...seismology.geo.extent import Extent
from ...seismology.io.read_back import check_written, not_written
from ...seismology.studies.main_job.folder import Entry
from ..compat import ensure
from ..projection import crs_of
from ..qobjects import borrowed
from .layout import layout_element


def write_project(path: Path, title: str, extent: Extent, entries: Sequence[Entry]) -> None:
    """The project is one of our own, never the user's, so any thread may make it."""
    project = QgsProject()
    project.setTitle(title)
    project.setCrs(crs_of(extent.projection))
    project.writeEntryBool("Paths", "/Absolute", False)
    view = QgsRectangle(extent.west, extent.south, extent.east, extent.north)
    borrowed(project.viewSettings()).setDefaultViewExtent(QgsReferencedRectangle(view, project.crs()))
    tree = borrowed(project.layerTreeRoot())
    layers = {entry: _open(path.parent, entry) for entry in entries}
    for entry, layer in layers.items():
        ensure(project.addMapLayer(layer, False), entry.title)
        node = borrowed(tree.addLayer(layer))
        node.setItemVisibilityChecked(entry.visible)
        node.setExpanded(entry.visible)
    context = [layer for entry, layer in layers.items() if entry.table]

    def add_layouts(document: QDomDocument) -> None:
        holder = document.documentElement().appendChild(document.createElement("Layouts"))  # QGIS reads the first
        for entry, layer in layers.items():
            if entry.notes:
                holder.appendChild(layout_element(document, entry, extent, [*context, layer]))

    project.setEllipsoid("EPSG:7030")  # noqa: QGS202  (returns nothing; scale bars need it)
    project.writeProject.connect(add_layouts, Qt.ConnectionType.DirectConnection)
    written, error = project.write(str(path)), project.error()
    project.clear()  # lets go of the files, so that they can be moved
    if not written:
        raise not_written(path, error)
    check_written(path, alone=True)


def _open(folder: Path, entry: Entry) -> QgsMapLayer:
    path = str(folder / entry.file)
    if entry.file.endswith(".tif"):
        return QgsRasterLayer(path, entry.title, "gdal")
    return QgsVectorLayer(f"{path}|layername={entry.table}" if entry.table else path, entry.title, "ogr")
