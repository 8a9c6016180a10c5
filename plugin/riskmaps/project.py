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
from ..compat import ensure
from ..projection import crs_of
from ..qobjects import borrowed
from .layout import Sheet, layout_element


def write_project(
    path: Path, title: str, extent: Extent, layers: Sequence[tuple[str, str, bool]], sheets: Sequence[Sheet]
) -> None:
    """Each layer, from the top down, is its source in the project's folder, its name, and whether it shows.

    The project is one of our own, never the user's, so any thread may make it.
    """
    project = QgsProject()
    project.setTitle(title)
    project.setCrs(crs_of(extent.projection))
    project.writeEntryBool("Paths", "/Absolute", False)
    view = QgsRectangle(extent.west, extent.south, extent.east, extent.north)
    borrowed(project.viewSettings()).setDefaultViewExtent(QgsReferencedRectangle(view, project.crs()))
    opened, tree = {}, borrowed(project.layerTreeRoot())
    for source, name, shown in layers:
        opened[source] = layer = _open(str(path.parent / source), name)
        ensure(project.addMapLayer(layer, False), name)
        node = borrowed(tree.addLayer(layer))
        node.setItemVisibilityChecked(shown)
        node.setExpanded(shown)
    context = [layer for source, layer in opened.items() if "|" in source]

    def add_layouts(document: QDomDocument) -> None:
        holder = document.documentElement().appendChild(document.createElement("Layouts"))  # QGIS reads the first
        for sheet in sheets:
            holder.appendChild(layout_element(document, sheet, extent, [*context, opened[sheet.layer]]))

    project.setEllipsoid("EPSG:7030")  # noqa: QGS202  (returns nothing; scale bars need it)
    project.writeProject.connect(add_layouts, Qt.ConnectionType.DirectConnection)
    written, error = project.write(str(path)), project.error()
    project.clear()  # lets go of the files, so that they can be moved
    if not written:
        raise OSError(error)


def _open(source: str, name: str) -> QgsMapLayer:
    return QgsRasterLayer(source, name, "gdal") if source.endswith(".tif") else QgsVectorLayer(source, name, "ogr")
