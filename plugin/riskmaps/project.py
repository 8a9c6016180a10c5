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

from ...seismology.geo.extent import Extent
from ..projection import crs_of


def write_project(path: Path, title: str, extent: Extent, layers: Sequence[tuple[str, str, bool]]) -> None:
    """Each layer, from the top down, is its source in the project's folder, its name, and whether it shows.

    The project is one of our own, never the user's, so any thread may make it.
    """
    project = QgsProject()
    project.setTitle(title)
    project.setCrs(crs_of(extent.projection))
    project.writeEntryBool("Paths", "/Absolute", False)
    view = QgsRectangle(extent.west, extent.south, extent.east, extent.north)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(view, project.crs()))
    for source, name, shown in layers:
        layer = _open(str(path.parent / source), name)
        project.addMapLayer(layer, False)
        node = project.layerTreeRoot().addLayer(layer)
        node.setItemVisibilityChecked(shown)
        node.setExpanded(shown)
    written, error = project.write(str(path)), project.error()
    project.clear()  # lets go of the files, so that they can be moved
    if not written:
        raise OSError(error)


def _open(source: str, name: str) -> QgsMapLayer:
    return QgsRasterLayer(source, name, "gdal") if source.endswith(".tif") else QgsVectorLayer(source, name, "ogr")
