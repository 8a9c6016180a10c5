"""Give layers the styles that the library writes."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import (
    QgsLayerTreeLayer,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtXml import QDomDocument

from ...seismology.figures.legends import Classes, VectorStyle, with_fields_renamed
from ...seismology.figures.qml import raster_qml, vector_qml
from ..compat import ensure

_KINDS = {QgsWkbTypes.GeometryType.PointGeometry: "point", QgsWkbTypes.GeometryType.LineGeometry: "line"}


def apply_qml(layer: QgsMapLayer, qml: str) -> None:
    """Style a layer by the text of a style file."""
    document = QDomDocument()
    document.setContent(qml)
    succeeded, reason = layer.importNamedStyle(document)
    ensure(succeeded, reason)


def style_raster(layer: QgsRasterLayer, classes: Classes, band: int = 0) -> None:
    """Show one band, counted from 0, in classes."""
    apply_qml(layer, raster_qml(classes, band + 1))


def class_rows(layer: QgsRasterLayer) -> list[int]:
    """The rows of a raster's legend, without the first, which QGIS gives to "Band 1 (Gray)"."""
    return list(range(1, len(layer.renderer().legendSymbologyItems()) + 1))


def hide_band_name(node: QgsLayerTreeLayer) -> None:
    if isinstance(node.layer(), QgsRasterLayer):
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, class_rows(node.layer()))


def style_vector(layer: QgsVectorLayer, style: VectorStyle | None, aliases: Mapping[str, str]) -> None:
    """``aliases`` has every field, in order, because a shapefile cuts and numbers their names."""
    names = layer.fields().names()
    if layer.storageType() == "ESRI Shapefile" and len(names) == len(aliases):
        style = with_fields_renamed(style, dict(zip(aliases, names)))
        aliases = dict(zip(names, aliases.values()))
    geometry_kind = _KINDS.get(layer.geometryType(), "polygon") if layer.isSpatial() else None
    apply_qml(layer, vector_qml(style, geometry_kind, aliases))
