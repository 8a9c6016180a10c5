"""Give each band of a loaded raster a layer of its own."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsLayerTreeGroup, QgsLayerTreeLayer, QgsProject, QgsRasterLayer

from ...seismology.figures.legends import Classes
from ..compat import ensure
from ..styles.renderers import hide_band_name, style_raster

A_BAND = "seismorisk/band"
"""The custom property of layers that each show one band of a result."""


def show_bands(first: QgsRasterLayer, others: Mapping[int, tuple[str, Classes]], first_name: str) -> None:
    """Under the layer that Processing loaded, unticked. ``others`` has a name and classes for each band, from 0."""
    project = first.project()
    if project is None:
        return
    _remove_earlier(project, first)
    node = project.layerTreeRoot().findLayer(first)
    if node is None:
        return
    hide_band_name(node)
    first.legendChanged.emit()  # the Layers panel has listed its rows already
    group: QgsLayerTreeGroup = node.parent()
    title, place = first.name(), group.children().index(node)
    for below, (band, (name, classes)) in enumerate(others.items(), 1):
        layer = QgsRasterLayer(first.source(), f"{title}: {name}", "gdal")
        style_raster(layer, classes, band)
        layer.setCustomProperty(A_BAND, True)
        ensure(project.addMapLayer(layer, False), layer.name())
        added = QgsLayerTreeLayer(layer)
        added.setItemVisibilityChecked(False)
        added.setExpanded(False)
        hide_band_name(added)
        group.insertChildNode(place + below, added)
    if others:
        node.setItemVisibilityChecked(True)
        first.setCustomProperty(A_BAND, True)
        first.setName(f"{title}: {first_name}")


def _remove_earlier(project: QgsProject, first: QgsRasterLayer) -> None:
    """A run that replaces the file may have other bands. Processing takes any open layer of it for the result."""
    same_file = [layer for layer in project.mapLayers().values() if layer.source() == first.source()]
    project.removeMapLayers([layer.id() for layer in same_file if layer is not first and layer.customProperty(A_BAND)])
