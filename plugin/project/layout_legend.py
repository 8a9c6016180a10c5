"""A layout's legend, in as many columns as its room needs: the classes of the map, and then the context."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import QgsMapLayer, QgsRasterLayer

from ...seismology.figures.paper import Box, Paper
from ..i18n import tr
from ..styles.renderers import class_rows
from .layout_xml import LEGEND, Node, text_mm

POINTS = 7.0
PATCH_MM, ROW_GAP_MM, ROW_MM = (6.0, 2.8), 0.7, 3.7
LABEL_GAP_MM, COLUMN_GAP_MM = 1.6, 4.0


def add_legend(layout: Node, paper: Paper, frame: Node, data: QgsMapLayer, context: Sequence[QgsMapLayer]) -> float:
    """Returns how far down the page it reaches, with a row to spare: QGIS does not always fill columns evenly."""
    room = paper.legend
    parts = {tr("Classes"): [data], tr("Context"): context}
    labels = {name: [label for layer in layers for label in _labels(layer)] for name, layers in parts.items() if layers}
    rows = longest = max(map(len, labels.values()))
    if paper.has_legend_below:
        tried = range(min(4, longest), longest)
        rows = next((n for n in tried if sum(_width(each, n) for each in labels.values()) <= room.width), longest)
    left, top = room.left, room.top
    for name, listed in labels.items():
        box = Box(left, top, _width(listed, rows), min(rows, len(listed)) * ROW_MM)
        _add_part(layout, name, box, frame, parts[name], math.ceil(len(listed) / rows))
        left, top = (box.right, top) if paper.has_legend_below else (left, box.bottom + ROW_MM)
    return room.top + (rows + 1) * ROW_MM if paper.has_legend_below else top


def _labels(layer: QgsMapLayer) -> list[str]:
    if isinstance(layer, QgsRasterLayer):
        return [label for label, _ in layer.renderer().legendSymbologyItems()]
    return [item.label() or layer.name() for item in layer.renderer().legendSymbolItems()]


def _width(labels: Sequence[str], rows: int) -> float:
    column = PATCH_MM[0] + LABEL_GAP_MM + max(text_mm(label, POINTS) for label in labels) + COLUMN_GAP_MM
    return column * math.ceil(len(labels) / rows)


def _add_part(layout: Node, name: str, box: Box, frame: Node, layers: Sequence[QgsMapLayer], columns: int) -> None:
    patch = {"symbolWidth": PATCH_MM[0], "symbolHeight": PATCH_MM[1], "rasterBorder": 1, "rasterBorderWidth": 0.08}
    flow = {"columnCount": columns, "splitLayer": 1, "columnSpace": COLUMN_GAP_MM, "boxSpace": 0}
    legend = layout.item(LEGEND, name, box, map_uuid=frame.uuid, resizeToContents=1, **patch, **flow)
    styles = legend.add("styles")
    margins = {
        "symbol": {"marginTop": ROW_GAP_MM},
        "symbolLabel": {"marginLeft": LABEL_GAP_MM},
        "subgroup": {},
    }
    for style, margin in margins.items():
        styles.add("style", name=style, **margin).font("styleFont", POINTS)
    tree = legend.add("layer-tree-group")
    for layer in layers:
        shown = {"legend/title-style": "hidden"}
        if isinstance(layer, QgsRasterLayer):
            shown["legend/node-order"] = ",".join(map(str, class_rows(layer)))
        tree.add("layer-tree-layer", id=layer.id(), name=layer.name(), checked="Qt::Checked").properties(shown)
