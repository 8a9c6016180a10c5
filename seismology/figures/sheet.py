"""The page that every map is drawn on, for a screen or for print: land, sea, context, legend and notes."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Array
from ..core.messages import shown, tr
from ..geo.earth import wrap_longitude
from ..geo.extent import Extent
from ..geo.shapes import Shapes
from ..geo.towns import BUNDLED_CREDIT, default_towns
from . import furniture, key
from .context import (
    CASED_FROM_MM,
    COAST,
    DISTRICT,
    EDGE,
    HALO,
    HALO_MM,
    LAND,
    MARKS,
    SEA,
    SEA_VEIL,
    SHALLOWS,
    TOWN,
    TOWN_MM,
    Backdrop,
)
from .legends import Classes, Plain
from .lettering import BOLD_WIDENING, FONT, MM_PER_POINT, line_mm, size_to_fit, wrapped
from .paper import Box, Paper, filling, half_width_for, paper_for, screen_for, shape_of
from .paths import View, ground_in, one_path, parts_in_lonlat, placed, to_tenths
from .pen import FAINT_INK, INK, Pen
from .plots import literal, new_figure
from .town_labels import draw_labels, place_labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DPI = 150
NOTE_SIZES = (8.0, 7.5, 7.0, 6.5, 6.0, 5.5, 5.0, 4.5, 4.0)
"""Notes take the largest that fits their room on a printed page."""
SCREEN_NOTE_SIZE = 6.5
LINE_WEIGHTS = ((15, 40), (1, 0.75))
"""Between these degrees across, lines and marks shrink to this share, so that islands keep their colour."""
UNDER_DATA, OVER_DATA, OVER_VEIL, OVER_COAST = 0, 2, 2.5, 3
_MARKERS = {"circle": "o", "triangle": "^", "square": "s", "dot": "o", "star": "*"}
_MARKER_LOOKS: dict[str, dict[str, Any]] = {
    "dot": {"markersize": 2.2, "mew": 0.25},
    "star": {"markersize": 11, "mec": INK, "mew": 0.6},
}


class MapSheet:
    """Draw on ``plot`` in degrees, then call `finish`. Data that ``cover`` the ground are veiled at sea."""

    def __init__(self, extent: Extent, cover: bool = False) -> None:
        self.extent = extent
        self.cover = cover
        self.view = View.of(extent)
        self.middle_lon = self.view.middle_lon
        self.is_hidden = False
        """Whether the data hide all the ground of the extent."""
        self.edge: Array | None = None
        """The ring around the data, if they have one."""
        self.weight = float(np.interp(max(extent.width, extent.height), *LINE_WEIGHTS))
        self.figure = new_figure(dpi=DPI)
        self.plot: Any = self.figure.add_axes((0, 0, 1, 1))
        self.plot.set_axis_off()
        self.plot.set_autoscale_on(False)
        self.pen = Pen(self.plot)

    def draw_shapes(self, shapes: Shapes, style: Plain, label: str = "") -> Any:
        """Draw points, lines and the outlines of polygons. Returns their key for the legend; None if out of view."""
        from matplotlib.lines import Line2D

        found = None
        if len((path := self._outlines(shapes)).vertices):
            if style.dashed:
                self._stroke(path, Plain(HALO, width_mm=style.width_mm + 0.1), OVER_COAST, alpha=0.5)
            elif style.width_mm >= CASED_FROM_MM:
                self._stroke(path, Plain(HALO, width_mm=style.width_mm + HALO_MM), OVER_COAST, alpha=0.75)
            self._stroke(path, style, OVER_COAST)
            found = Line2D([], [], color=style.colour, label=label, **self._line_look(style))
        points = parts_in_lonlat(shapes, [point for shape in shapes.items for point in shape.points])
        lon, lat = np.concatenate([np.empty((0, 2)), *points]).T
        lonlat = np.column_stack([wrap_longitude(lon, self.middle_lon), lat])
        if len(lonlat := lonlat[self.view.meets(lonlat, lonlat)]):
            marker = {
                "marker": _MARKERS[style.marker],
                "markersize": 4.5 * self.weight,
                "mec": HALO,
                "mew": 0.4,
                "zorder": OVER_COAST,
                **_MARKER_LOOKS.get(style.marker, {}),
            }
            (found,) = self.plot.plot(*lonlat.T, color=style.colour, linestyle="", label=label, **marker)
        return found

    def finish(
        self, title: str, backdrop: Backdrop, keys: Sequence[Any] = (), classes: Classes | None = None
    ) -> Figure:
        """Add all that surrounds the data. The legend has a bar of any ``classes``, ``keys``, and then the context."""
        if (asked := backdrop.extent) is not None:
            turns = 360 * round((self.middle_lon - View.of(asked).middle_lon) / 360)
            self.extent = replace(asked, west=asked.west + turns, east=asked.east + turns)
        lay_out = paper_for if backdrop.printed else half_width_for if backdrop.small else screen_for
        paper = lay_out(shape_of(self.extent))
        self.view = View(*filling(self.extent, paper.map))
        self.plot.set_xlim(self.view.west, self.view.east)
        self.plot.set_ylim(self.view.south, self.view.north)

        is_veiled = self._draw_ground(self.cover and backdrop.sea_veiled)
        keys = [*keys, *self._draw_context(backdrop)]
        town_keys = self._draw_towns(backdrop, paper.map, self._draw_furniture(backdrop, paper))
        keys += town_keys
        if town_keys and backdrop.towns is None:
            credit = tr("Towns: {credit}.", credit=BUNDLED_CREDIT)
            backdrop = replace(backdrop, footnote=f"{shown(backdrop.footnote)} {credit}".strip())
        if not backdrop.small:
            self._draw_titles(backdrop.title or title, backdrop.subtitle, paper.title)
        legend_end = self._draw_legend([each for each in keys if each is not None], classes, is_veiled, paper)
        if backdrop.printed:
            self._draw_printed_margin(backdrop, paper, legend_end)
            for patch in (*self.plot.patches, *self.plot.artists):
                patch.set_path_effects([to_tenths()])
            height = paper.height
        else:
            lines = wrapped(shown(backdrop.footnote), paper.notes.width, SCREEN_NOTE_SIZE)
            top = max(paper.notes.top, legend_end + 1)
            height = self.pen.paragraph(paper.notes.left, top, lines, SCREEN_NOTE_SIZE, color=FAINT_INK) + 2
        self.pen.set_page(paper.width, height, paper.map)
        return self.figure

    def _outlines(self, shapes: Shapes) -> Any:
        lines = parts_in_lonlat(shapes, [part for shape in shapes.items for part in shape.lines + shape.rings])
        return one_path(placed(lines, self.middle_lon), self.view)

    def _stroke(self, path: Any, style: Plain, zorder: float, alpha: float = 1) -> Any:
        joins = "round" if style.width_mm >= CASED_FROM_MM else "bevel"  # round ones are slow, and unseen if thin
        look = {"edgecolor": style.colour, "joinstyle": joins, "alpha": alpha, **self._line_look(style)}
        return self._patch(path, fill=False, zorder=zorder, **look)

    def _patch(self, path: Any, **look: Any) -> Any:
        from matplotlib.patches import PathPatch

        return self.plot.add_artist(PathPatch(path, snap=False, **look))

    def _draw_ground(self, wants_veil: bool) -> bool:
        """Returns whether there is a veil. With no shore in view there is nothing to tell apart."""
        from matplotlib.path import Path

        ground = ground_in(self.view)
        if not (self.is_hidden and np.allclose(self.view, View.of(self.extent), rtol=0, atol=self.view.dot)):
            beneath = {"linewidth": 0, "zorder": UNDER_DATA - 1}
            self._patch(Path.unit_rectangle(), facecolor=SEA, transform=self.plot.transAxes, **beneath)
            self._patch(ground.land, facecolor=LAND, **beneath)
        if is_veiled := wants_veil and ground.has_shore:
            veil = self._patch(ground.sea, facecolor=SEA, alpha=SEA_VEIL, linewidth=0, zorder=OVER_DATA)
            self._stroke(ground.rough_coast, SHALLOWS, OVER_DATA, alpha=0.16).set_clip_path(veil)
        self._stroke(ground.coast, COAST, OVER_VEIL if self.cover else UNDER_DATA).set_gid("coast")
        return is_veiled

    def _draw_context(self, backdrop: Backdrop) -> list[Any]:
        from matplotlib.lines import Line2D

        keys = []
        for kind, shapes in backdrop.geology.items():
            name, style = MARKS[kind]
            keys.append(self.draw_shapes(shapes, style, shown(name)))
        if backdrop.districts is not None and len((path := self._outlines(backdrop.districts)).vertices):
            self._stroke(path, DISTRICT, OVER_DATA - 0.1)
            keys.append(Line2D([], [], color=DISTRICT.colour, label=tr("Districts"), **self._line_look(DISTRICT)))
        if self.edge is not None and self.view.inset(5 * self.view.dot).meets(self.edge, self.edge).any():
            self._stroke(one_path([self.edge], self.view), EDGE, OVER_VEIL)
            keys.append(Line2D([], [], color=EDGE.colour, label=tr("Edge of the values"), **self._line_look(EDGE)))
        return keys

    def _draw_furniture(self, backdrop: Backdrop, paper: Paper) -> list[Box]:
        """Returns the parts of the map that it hides."""
        furniture.draw_coordinates(self.pen, self.view, paper.map)
        hidden = [furniture.draw_scale_bar(self.pen, self.view, paper.map)]
        if backdrop.printed:
            hidden.append(furniture.draw_north_arrow(self.pen, paper.map))
        if backdrop.simulated:
            hidden.append(furniture.draw_stamp(self.pen, paper.map, tr("SIMULATED DATA")))
        return hidden

    def _draw_towns(self, backdrop: Backdrop, frame: Box, hidden: list[Box]) -> list[Any]:
        from matplotlib.lines import Line2D

        towns = default_towns(backdrop.simulated) if backdrop.towns is None else backdrop.towns
        towns = towns.within(self.extent)
        lonlat = np.column_stack([wrap_longitude(towns.lon, self.middle_lon), towns.lat])
        places = furniture.on_page(lonlat, self.view, frame)
        labels = place_labels(towns.name.tolist(), places, frame, hidden, ground_in(self.view).is_land)
        if not labels:
            return []
        draw_labels(self.pen, labels)
        look = {"marker": _MARKERS[TOWN.marker], "markersize": TOWN_MM / MM_PER_POINT, "mec": HALO, "mew": 0.5}
        return [Line2D([], [], color=TOWN.colour, linestyle="", label=tr("Towns"), **look)]

    def _draw_titles(self, title: str, subtitle: str, room: Box) -> None:
        title, subtitle = shown(title), shown(subtitle)
        size = size_to_fit(title, room.width / BOLD_WIDENING, room.height)
        baseline = room.top + (0.36 if subtitle else 0.7) * room.height
        look = {"fontsize": size, "fontweight": "bold", "family": FONT, "color": INK}
        heading = self.plot.set_title(literal(title), loc="left", y=1, **look)
        heading.set_transform(self.pen.transform)
        heading.set_position((room.left, baseline))
        if subtitle:
            size = size_to_fit(subtitle, room.width, 0.7 * room.height)
            self.pen.text(room.left, room.top + 0.76 * room.height, subtitle, size, color=FAINT_INK)

    def _draw_legend(self, keys: list[Any], classes: Classes | None, is_veiled: bool, paper: Paper) -> float:
        """Returns where it ends."""
        room = paper.legend
        end = room.top
        if classes is not None and paper.has_legend_below:
            end = key.draw_bar_across(self.pen, room, classes, is_veiled)
        elif classes is not None:
            bar_height = room.height - key.symbols_height_mm(keys, room.width) - 4
            end = key.draw_bar_down(self.pen, room._replace(height=bar_height), classes, is_veiled)
        return key.draw_symbols(self.pen, room._replace(top=end), keys) if keys else end

    def _draw_printed_margin(self, backdrop: Backdrop, paper: Paper, legend_end: float) -> None:
        """The locator and the notes, which make way for a long legend."""
        locator, top = paper.locator, legend_end + 2.5
        if not paper.has_legend_below:
            locator = locator._replace(top=legend_end + 3)
            top = locator.bottom + 3
        furniture.draw_locator(self.pen, self.view, locator)
        imprint = tr(
            "WGS 84 longitude and latitude (EPSG:4326), true to scale at {latitude}. Made with SeismoRisk on {date}.",
            latitude=furniture.degrees(round((self.view.south + self.view.north) / 2, 1), tr("S N")),
            date=datetime.date.today().isoformat(),
        )
        for size in NOTE_SIZES:
            lines = wrapped(f"{shown(backdrop.footnote)}\n{imprint}".strip(), paper.notes.width, size)
            if top + len(lines) * line_mm(size) <= paper.notes.bottom:
                break
        self.pen.paragraph(paper.notes.left, top, lines, size, color=FAINT_INK)

    def _line_look(self, style: Plain) -> dict[str, Any]:
        width = self.weight * style.width_mm / MM_PER_POINT
        return {"linewidth": width, "linestyle": (0, (4, 2)) if style.dashed else "-"}
