"""A QGIS project of finished maps, with relative paths."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsRectangle, QgsReferencedRectangle
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtXml import QDomDocument

from ...seismology.io.read_back import check_written, not_written
from ...seismology.studies.main_job.entries import Contents
from ..projection import crs_of
from ..qobjects import borrowed
from .layout import layout_elements
from .tree import add_group, add_layers


def write_project(path: Path, contents: Contents) -> None:
    """The project is one of our own, never the user's, so any thread may make it."""
    project, extent = QgsProject(), contents.extent
    project.setTitle(contents.title)
    project.setCrs(crs_of(extent.projection))
    project.writeEntryBool("Paths", "/Absolute", False)
    view = QgsRectangle(extent.west, extent.south, extent.east, extent.north)
    borrowed(project.viewSettings()).setDefaultViewExtent(QgsReferencedRectangle(view, project.crs()))
    layers = add_layers(project, path.parent, contents.entries)
    add_group(borrowed(project.layerTreeRoot()), contents.title, layers)

    def add_layouts(document: QDomDocument) -> None:
        holder = document.documentElement().appendChild(document.createElement("Layouts"))  # QGIS reads the first
        for element in layout_elements(document, contents, layers):
            holder.appendChild(element)

    project.setEllipsoid("EPSG:7030")  # noqa: QGS202  (returns nothing; measuring needs it)
    project.writeProject.connect(add_layouts, Qt.ConnectionType.DirectConnection)
    written, error = project.write(str(path)), project.error()
    project.clear()  # lets go of the files, so that they can be moved
    if not written:
        raise not_written(path, error)
    check_written(path, alone=True)
