"""Turn styles into the renderers of QGIS."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from qgis.core import (
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsExpression,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ...seismology.figures.legends import NO_VALUE, Categories, Classes, Graduated, Plain, VectorStyle
from ..compat import INSTANT_FROM_FIELD
from ..qobjects import borrowed

_Geometry = QgsWkbTypes.GeometryType


def style_raster(layer: QgsRasterLayer, classes: Classes) -> None:
    """Show the first band in classes."""
    tops = [*(value - abs(value) * 1e-7 for value in classes.breaks), float("inf")]
    items = zip(tops, map(QColor, classes.colours), classes.labels())
    ramp = QgsColorRampShader(classes.breaks[0], classes.breaks[-1], None, QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList([QgsColorRampShader.ColorRampItem(*item) for item in items])
    legend = QgsColorRampLegendNodeSettings()
    legend.setUseContinuousLegend(False)
    ramp.setLegendSettings(legend)
    shader = QgsRasterShader()
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(None, 1, shader)  # the layer gives it its input
    renderer.setClassificationMin(classes.breaks[0])
    renderer.setClassificationMax(classes.breaks[-1])
    layer.setRenderer(renderer)


def style_vector(layer: QgsVectorLayer, style: VectorStyle | None, aliases: Mapping[str, str]) -> None:
    """``aliases`` has every field, in order, because a shapefile cuts and numbers their names."""
    names = layer.fields().names()
    cut = layer.storageType() == "ESRI Shapefile" and len(names) == len(aliases)
    saved_as = dict(zip(aliases, names)) if cut else {}

    def quoted(name: str) -> str:
        return str(QgsExpression.quotedColumnRef(saved_as.get(name, name)))

    for name, alias in aliases.items():
        if alias and (index := layer.fields().indexOf(saved_as.get(name, name))) >= 0:
            layer.setFieldAlias(index, alias)
    if style is None or not layer.isSpatial():
        return
    if isinstance(style, Plain):
        layer.setRenderer(QgsSingleSymbolRenderer(_plain_symbol(layer, style)))
        return
    root = QgsRuleBasedRenderer.Rule(None)
    for condition, label, colour in _rules(quoted, style):
        symbol = _symbol(layer, colour)
        if style.mag_field and isinstance(symbol, QgsMarkerSymbol):
            size = f"coalesce(clamp(0.5, 1.1 * 1.6 ^ ({quoted(style.mag_field)} - 4), 9), 1)"
            symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    if style.time_field:
        temporal = borrowed(layer.temporalProperties())
        temporal.setMode(INSTANT_FROM_FIELD)
        temporal.setStartField(style.time_field)
        temporal.setIsActive(True)


def _rules(quoted: Callable[[str], str], style: Graduated | Categories) -> list[tuple[str, str, str]]:
    column = quoted(style.field)
    if isinstance(style, Categories):
        return [(f"{column} = {QgsExpression.quotedValue(value)}", *look) for value, look in style.looks.items()]
    breaks = style.classes.breaks
    lower = [[], *([f"{column} >= {value!r}"] for value in breaks)]
    upper = [*([f"{column} < {value!r}"] for value in breaks), []]
    rules = list(zip((low + high for low, high in zip(lower, upper)), style.classes.labels(), style.classes.colours))
    filled = f"{quoted(style.count_field)} > 0" if style.count_field else f"{column} IS NOT NULL"
    rules = [([*terms, filled], label, colour) for terms, label, colour in rules]
    if style.missing:
        rules.append(([f"({column} IS NULL OR NOT {filled})"], style.missing, NO_VALUE))
    only = [f"{quoted(name)} = {QgsExpression.quotedValue(value)}" for name, value in style.subset.items()]
    return [(" AND ".join(only + terms), label, colour) for terms, label, colour in rules]


def _symbol(layer: QgsVectorLayer, colour: str) -> QgsSymbol:
    if layer.geometryType() == _Geometry.PointGeometry:
        look = {"color": colour, "size": "2", "outline_color": "40,40,40,110", "outline_width": "0.1"}
        return QgsMarkerSymbol.createSimple(look)
    if layer.geometryType() == _Geometry.LineGeometry:
        return QgsLineSymbol.createSimple({"color": colour, "width": "0.6"})
    fill = "b_diagonal" if colour == NO_VALUE else "solid"
    return QgsFillSymbol.createSimple(
        {"color": colour, "style": fill, "outline_color": "#8c8c8c", "outline_width": "0.1"}
    )


def _plain_symbol(layer: QgsVectorLayer, style: Plain) -> Any:
    if layer.geometryType() == _Geometry.PointGeometry:
        return QgsMarkerSymbol.createSimple({"name": style.marker, "color": style.colour, "outline_color": "white"})
    if layer.geometryType() == _Geometry.LineGeometry:
        return QgsLineSymbol.createSimple({"color": style.colour, "width": str(style.width_mm)})
    return QgsFillSymbol.createSimple(
        {"style": "no", "outline_color": style.colour, "outline_width": str(style.width_mm)}
    )
