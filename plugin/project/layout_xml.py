"""The items of a print layout as XML: the layout classes of QGIS belong to the main thread, and a run is not on it."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import dataclass

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ...seismology.figures.paper import Box
from ..compat import ensure

PAGE, MAP, PICTURE, LABEL, LEGEND, SCALE_BAR = 65638, 65639, 65640, 65641, 65642, 65646
"""The item types of QGIS."""
INK = "#111111"
MM_PER_POINT = 25.4 / 72
LETTER_WIDTH, LINE_HEIGHT = 0.56, 1.22
"""In units of the size of the type. The width is a generous mean, since the font is the reader's own."""
_LEFT, _CENTRE, _TOP, _MIDDLE = 1, 4, 32, 128


@dataclass(frozen=True)
class Node:
    """An element, and the document that makes its children."""

    document: QDomDocument
    element: QDomElement

    def add(self, tag: str, /, **attributes: object) -> Node:
        child = self.document.createElement(tag)
        for name, value in attributes.items():
            child.setAttribute(name, str(value))
        return Node(self.document, self.element.appendChild(child).toElement())

    @property
    def uuid(self) -> str:
        return str(self.element.attribute("uuid"))

    def item(self, kind: int, name: str, box: Box, **more: object) -> Node:
        """Each lies over those before it."""
        corner = f"{box.left},{box.top},mm"
        place = {"position": corner, "positionOnPage": corner, "size": f"{box.width},{box.height},mm"}
        level = self.element.childNodes().count()
        return self.add("LayoutItem", type=kind, id=name, uuid=f"{{{uuid.uuid4()}}}", zValue=level, **place, **more)

    def colour(self, tag: str, colour: str, alpha: int = 255) -> None:
        red, green, blue = bytes.fromhex(colour[1:])
        self.add(tag, red=red, green=green, blue=blue, alpha=alpha)

    def font(self, tag: str, points: float, bold: bool = False) -> None:
        self.add(tag, description=f"Sans Serif,{points},-1,5,{75 if bold else 50},0,0,0,0,0")

    def text_style(self, points: float) -> None:
        self.add("text-style", fontSize=points, fontSizeUnit="Point", fontWeight=50, textColor="17,17,17,255")

    def crs(self, crs: QgsCoordinateReferenceSystem) -> None:
        ensure(crs.writeXml(self.element, self.document), "CRS")

    def properties(self, values: dict[str, str]) -> None:
        listed = self.add("customproperties")
        for key, value in values.items():
            listed.add("property", key=key, value=value)

    def label(self, name: str, text: str, box: Box, points: float, colour: str = INK, bold: bool = False) -> None:
        self._label(name, text, box, halign=_LEFT, valign=_TOP)._write_in(points, colour, bold)

    def stamp(self, name: str, text: str, box: Box, points: float, colour: str) -> None:
        framed = {"frame": "true", "background": "true", "outlineWidthM": "0.3,mm"}
        stamp = self._label(name, text, box, halign=_CENTRE, valign=_MIDDLE, **framed)
        stamp._write_in(points, colour, bold=True)
        stamp.colour("FrameColor", colour)
        stamp.colour("BackgroundColor", "#ffffff")

    def map(
        self,
        name: str,
        box: Box,
        crs: QgsCoordinateReferenceSystem,
        view: Sequence[float],
        layers: Sequence[QgsMapLayer],
    ) -> Node:
        """``view`` is west, east, south and north."""
        look = {"frame": "true", "outlineWidthM": "0.25,mm", "background": "true"}
        frame = self.item(MAP, name, box, keepLayerSet="true", labelMargin="0.5,mm", mapFlags=0, **look)
        frame.add("Extent", **dict(zip(("xmin", "xmax", "ymin", "ymax"), view)))
        frame.add("crs").crs(crs)
        listed = frame.add("LayerSet")
        for layer in layers:
            named = listed.add("Layer", name=layer.name(), provider=layer.providerType())
            named.element.appendChild(self.document.createTextNode(layer.id()))
        return frame

    def _label(self, name: str, text: str, box: Box, **more: object) -> Node:
        inert = text.replace("[%", "[ %")  # a label would run it as an expression
        return self.item(LABEL, name, box, labelText=inert, marginX=0, marginY=0, **more)

    def _write_in(self, points: float, colour: str, bold: bool) -> None:
        self.font("LabelFont", points, bold)
        self.colour("FontColor", colour)


def text_mm(text: str, points: float) -> float:
    """About how long one line is."""
    return len(text) * LETTER_WIDTH * points * MM_PER_POINT
