"""Print layouts: each map on a page of A4, laid out as its PDF sheet is."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsExpression, QgsMapLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ...seismology import __version__
from ...seismology.core.arrays import round_up_nicely
from ...seismology.core.messages import number
from ...seismology.figures.context import LAND, SEA, STAMP_COLOUR
from ...seismology.figures.furniture import locator_view
from ...seismology.figures.paper import GAP_MM, Box, Paper, filling, paper_for, parallel_scale, shape_of
from ...seismology.geo.earth import geodesic_km
from ...seismology.geo.extent import Extent
from ...seismology.studies.main_job.context_file import LOCATOR_TABLE
from ...seismology.studies.main_job.entries import Caption, Contents
from ..i18n import tr
from ..projection import crs_of, wgs84
from .layout_legend import add_legend
from .layout_xml import LINE_HEIGHT, MM_PER_POINT, PAGE, PICTURE, SCALE_BAR, Node, text_mm
from .tree import OURS, Layers

METRES_PER_DEGREE = math.radians(6_378_137)
"""In the equidistant cylindrical projection of WGS 84."""
GRID_MM = 22
"""The least distance between two coordinates."""
NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"


class _View(NamedTuple):
    crs: QgsCoordinateReferenceSystem
    edges: Sequence[float]


def layout_elements(document: QDomDocument, contents: Contents, layers: Layers) -> Iterator[QDomElement]:
    """One for each map that has a caption."""
    extent, paper = contents.extent, paper_for(shape_of(contents.extent))
    context = {entry.table: layer for entry, layer in layers.items() if entry.table}
    land = [context.pop(LOCATOR_TABLE)] if LOCATOR_TABLE in context else []
    view = _view(extent, paper.map)
    for entry, layer in layers.items():
        if entry.caption is None:
            continue
        holder = Node(document, document.createElement("Layouts"))
        layout = holder.add("Layout", name=entry.title, units="mm", printResolution=300)
        layout.properties({OURS: layer.id()})
        layout.add("PageCollection").item(PAGE, "", Box(0, 0, paper.width, paper.height))
        frame = layout.map(tr("Map"), paper.map, *view, [*context.values(), layer])
        frame.colour("BackgroundColor", LAND)
        layout.element.setAttribute("worldFileMap", frame.uuid)  # georeferences an export by it, not the locator
        _add_coordinates(frame, extent, paper.map)
        _add_scale_bar(layout, frame, extent, paper.map, view)
        _add_north_arrow(layout, frame, paper.map)
        locator, notes = _after_legend(paper, add_legend(layout, paper, frame, layer, [*context.values()]))
        _add_locator(layout, frame, extent, locator, land)
        _add_title(layout, paper.title, entry.caption)
        _add_notes(layout, notes, f"{entry.caption.notes}\n{_imprint(extent)}")
        if contents.simulated:
            _add_stamp(layout, paper.map)
        yield layout.element


def _view(extent: Extent, box: Box) -> _View:
    """QGIS draws degrees as squares. So they are projected, to be true to scale along the middle parallel."""
    west, east, south, north = filling(extent, box)
    if not extent.projection.geographic:
        return _View(crs_of(extent.projection), (west, east, south, north))
    scale = parallel_scale(extent)
    past_180 = " +over" if max(east, -west) > 180 else ""
    text = f"+proj=eqc +lat_ts={math.degrees(math.acos(scale)):.6f} +datum=WGS84 +units=m{past_180} +no_defs"
    edges = np.array([west * scale, east * scale, south, north]) * METRES_PER_DEGREE
    return _View(QgsCoordinateReferenceSystem.fromProj(text), edges.tolist())


def _after_legend(paper: Paper, legend_bottom: float) -> tuple[Box, Box]:
    """The locator and the notes, which follow a legend of any length."""
    locator, top = paper.locator, legend_bottom + GAP_MM / 2
    if not paper.has_legend_below:
        locator = locator._replace(top=legend_bottom + GAP_MM)
        top = locator.bottom + GAP_MM
    return locator, paper.notes._replace(top=top, height=paper.notes.bottom - top)


def _add_coordinates(frame: Node, extent: Extent, box: Box) -> None:
    area = extent.in_lonlat()
    west, east, _, _ = filling(area, box)
    step = round_up_nicely(GRID_MM * (east - west) / box.width, (1, 2, 5))
    only_frame, outer_ticks, by_expression = 3, 3, 8
    latitudes, longitudes, hidden, outside, upright = 1, 2, 3, 1, 1
    sides: dict[str, object] = {"leftAnnotationDirection": upright}
    for side, shows in {"left": latitudes, "bottom": longitudes, "right": hidden, "top": hidden}.items():
        sides.update({f"{side}AnnotationDisplay": shows, f"{side}FrameDivisions": shows})
        sides[f"{side}AnnotationPosition"] = outside
    ticks = {"gridFrameStyle": outer_ticks, "gridFrameWidth": 1, "gridFramePenThickness": 0.2}
    words = {"showAnnotation": 1, "annotationFormat": by_expression, "annotationExpression": _degrees_expression()}
    spacing = {"intervalX": step, "intervalY": step, "frameAnnotationDistance": 0.7}
    grid = frame.add(
        "ComposerMapGrid", name=tr("Coordinates"), show=1, gridStyle=only_frame, **spacing, **ticks, **words, **sides
    )
    grid.crs(wgs84())
    grid.text_style(7)


def _degrees_expression() -> str:
    """An angle with the letter of its hemisphere, which 0 and 180 degrees go without."""
    west, east, south, north = (QgsExpression.quotedString(each) for each in f"{tr('W E')} {tr('S N')}".split())
    mark = QgsExpression.quotedString(number(0.5)[1])
    return (
        "with_variable('angle', round((@grid_number + 540) % 360 - 180, 6), "
        f"replace(to_string(abs(@angle)), '.', {mark}) || '\u00b0' || CASE WHEN abs(@angle) IN (0, 180) THEN '' "
        f"WHEN @grid_axis = 'x' THEN if(@angle < 0, {west}, {east}) ELSE if(@angle < 0, {south}, {north}) END)"
    )


def _add_scale_bar(layout: Node, frame: Node, extent: Extent, box: Box, view: _View) -> None:
    """True in the middle of the map. Left to itself, QGIS measures along the lower edge, on the project's ellipsoid."""
    west, east, south, north = filling(extent, box)
    short = (west + east) / 2 + np.array([0, (east - west) / 1000])
    lon, lat = extent.projection.to_lonlat(short, np.full(2, (south + north) / 2))
    width_km = 1000 * float(geodesic_km(lon[0], lat[0], lon[1], lat[1]))
    units_per_km = (view.edges[1] - view.edges[0]) / width_km
    km = round_up_nicely(10 * width_km / box.width, (1, 2, 5))
    length = {"numUnitsPerSegment": km * units_per_km, "numMapUnitsPerScaleBarUnit": units_per_km}
    units = {"unitType": "<unknown>", "unitLabel": "km", "numSegments": 2, "numSegmentsLeft": 0}
    look = {"style": "Single Box", "height": 1.2, "labelBarSpace": 0.8, "boxContentSpace": 1, "outlineWidth": 0.15}
    place = Box(box.left + 2, box.bottom - 8.5, 40, 6.5)
    bar = layout.item(
        SCALE_BAR, tr("Scale bar"), place, mapUuid=frame.uuid, background="true", **length, **units, **look
    )
    bar.colour("BackgroundColor", "#ffffff", alpha=205)
    bar.text_style(7)


def _add_north_arrow(layout: Node, frame: Node, box: Box) -> None:
    true_north, centred = 1, 4
    look = {"file": NORTH_ARROW, "svgFillColor": "255,255,255,255", "svgBorderWidth": 0.2, "anchorPoint": centred}
    place = Box(box.right - 11, box.top + 2.5, 8, 10)
    layout.item(PICTURE, tr("North arrow"), place, mapUuid=frame.uuid, northMode=true_north, **look)


def _add_locator(layout: Node, frame: Node, extent: Extent, box: Box, land: Sequence[QgsMapLayer]) -> None:
    locator = layout.map(tr("Locator"), box, *_view(locator_view(extent.in_lonlat(), box).on_earth(), box), land)
    locator.colour("BackgroundColor", SEA)
    overview = locator.add("ComposerMapOverview", name=tr("Map"), frameMap=frame.uuid, show=1, position=3)
    outline = overview.add("symbol", type="fill", alpha=1).add("layer", enabled=1, **{"class": "SimpleFill"})
    options = outline.add("Option", type="Map")
    for name, value in {"color": "176,0,32,40", "outline_color": "176,0,32,255", "outline_width": 0.35}.items():
        options.add("Option", type="QString", name=name, value=value)


def _imprint(extent: Extent) -> str:
    crs = crs_of(extent.projection)
    name = f"{crs.description()} ({crs.authid()})" if crs.authid() else crs.toProj()
    if extent.projection.geographic:
        name = tr("{crs}, true to scale along the middle parallel", crs=name)
    return tr(
        "CRS: {crs}. Made with SeismoRisk {version} on {date}.",
        crs=name,
        version=__version__,
        date=datetime.date.today().isoformat(),
    )


def _add_title(layout: Node, box: Box, caption: Caption) -> None:
    """Type is made smaller until it fits."""
    points = min(15.0, round(box.width / text_mm(caption.title, 1.12), 1))
    layout.label(tr("Title"), caption.title, box._replace(height=7), points, bold=True)
    if caption.subtitle:
        points = min(9.0, round(box.width / text_mm(caption.subtitle, 1), 1))
        layout.label(tr("Subtitle"), caption.subtitle, box._replace(top=box.top + 7.5, height=5), points, "#444444")


def _add_notes(layout: Node, box: Box, notes: str) -> None:
    points = next((size for size in (7, 6.5, 6, 5.5, 5, 4.5) if _height(notes, size, box) <= box.height), 4)
    layout.label(tr("Notes"), notes, box, points, "#444444")


def _height(text: str, points: float, box: Box) -> float:
    lines = sum(math.ceil(text_mm(paragraph, points) / box.width) for paragraph in text.splitlines())
    return lines * LINE_HEIGHT * points * MM_PER_POINT


def _add_stamp(layout: Node, box: Box) -> None:
    text = tr("SIMULATED DATA")
    layout.stamp(text, text, Box(box.left + 2.5, box.top + 2.5, text_mm(text, 13) + 3, 6.5), 10, STAMP_COLOUR)
