"""Print layouts, written as XML: the layout classes of QGIS belong to the main thread, and a run is not on it."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from typing import Any

from qgis.core import QgsMapLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ...seismology.core.arrays import round_up_nicely
from ...seismology.geo.earth import geodesic_km
from ...seismology.geo.extent import Extent
from ...seismology.studies.main_job.folder import Entry
from ..compat import ensure
from ..projection import crs_of

PAGE, MAP, LEGEND, LABEL, SCALE_BAR = 65638, 65639, 65642, 65641, 65646
"""The item types of QGIS."""
MARGIN_MM, MAP_MM, PAGE_MM = 10.0, (205.0, 135.0), (297.0, 210.0)


def layout_element(document: QDomDocument, sheet: Entry, extent: Extent, layers: Sequence[QgsMapLayer]) -> QDomElement:
    """One map on a page of A4."""

    def add(parent: Any, tag: str, **attributes: object) -> QDomElement:
        element = document.createElement(tag)
        for name, value in attributes.items():
            element.setAttribute(name, str(value))
        return parent.appendChild(element).toElement()

    def item(parent: Any, kind: int, x: float, y: float, size: Sequence[float], **more: object) -> QDomElement:
        place = {"position": f"{x},{y},mm", "positionOnPage": f"{x},{y},mm", "size": f"{size[0]},{size[1]},mm"}
        return add(
            parent, "LayoutItem", type=kind, uuid=f"{{{uuid.uuid4()}}}", zValue=int(kind != PAGE), **place, **more
        )

    def label(text: str, points: float, y: float, height: float) -> None:
        inert = text.replace("[%", "[ %")  # a label would run it as an expression
        element = item(
            layout, LABEL, MARGIN_MM, y, (PAGE_MM[0] - 2 * MARGIN_MM, height), labelText=inert, halign=1, valign=32
        )
        add(element, "LabelFont", description=f"Sans Serif,{points},-1,5,50,0,0,0,0,0")
        add(element, "FontColor", red=0, green=0, blue=0, alpha=255)

    layout = add(document.createElement("Layouts"), "Layout", name=sheet.title, units="mm", printResolution=300)
    item(add(layout, "PageCollection"), PAGE, 0, 0, PAGE_MM)
    label(sheet.title, 16, MARGIN_MM, 10)
    scale = min(MAP_MM[0] / extent.width, MAP_MM[1] / extent.height)
    size = extent.width * scale, extent.height * scale
    frame = item(layout, MAP, MARGIN_MM, 22, size, frame="true", keepLayerSet="true", id="Map")
    add(frame, "Extent", xmin=extent.west, xmax=extent.east, ymin=extent.south, ymax=extent.north)
    ensure(crs_of(extent.projection).writeXml(add(frame, "crs"), document), "CRS")
    listed = add(frame, "LayerSet")
    for layer in layers:
        add(listed, "Layer", name=layer.name(), provider=layer.providerType()).appendChild(
            document.createTextNode(layer.id())
        )
    linked = frame.attribute("uuid")
    legend = item(
        layout,
        LEGEND,
        MARGIN_MM + size[0] + 3,
        22,
        (70, 130),
        map_uuid=linked,
        resizeToContents=1,
        wrapChar="\n",
        symbolHeight=3.5,
    )
    tree, styles = add(legend, "layer-tree-group"), add(legend, "styles")
    for name, points in (("subgroup", 9), ("symbolLabel", 8), ("symbol", 8)):
        style = add(styles, "style", name=name, marginTop=1.2, marginLeft=2 * (name == "symbolLabel"))
        add(style, "styleFont", description=f"Sans Serif,{points},-1,5,50,0,0,0,0,0")
    for layer in layers:
        node = add(tree, "layer-tree-layer", id=layer.id(), name=layer.name(), checked="Qt::Checked")
        if layer is layers[-1]:  # the title says it already
            add(add(node, "customproperties"), "property", key="legend/title-style", value="hidden")
    box = extent.in_lonlat()
    km = round_up_nicely(
        float(
            geodesic_km(box.west, (box.south + box.north) / 2, box.west + box.width / 10, (box.south + box.north) / 2)
        ),
        (1, 2, 5),
    )
    bar = {
        "numSegments": 2,
        "numSegmentsLeft": 0,
        "numUnitsPerSegment": km,
        "unitType": "km",
        "unitLabel": "km",
        "numMapUnitsPerScaleBarUnit": 1,
    }
    item(
        layout,
        SCALE_BAR,
        MARGIN_MM,
        23 + size[1],
        (80, 10),
        mapUuid=linked,
        style="Single Box",
        height=2,
        labelBarSpace=1,
        **bar,
    )
    label(sheet.notes, 8, 36 + size[1], PAGE_MM[1] - 42 - size[1])
    return layout
