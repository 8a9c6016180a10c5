"""Maps as pictures, in longitude and latitude, with a legend and a scale."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Array, round_up_nicely
from ..core.messages import tr
from ..geo.earth import KM_PER_DEGREE, wrap_longitude
from ..geo.extent import Extent
from ..geo.raster import RasterGrid
from ..geo.shapes import Shapes
from .context import COAST, GEOLOGY
from .legends import NO_VALUE, Classes
from .plots import literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

LEGEND_INCHES = 2.3


@dataclass(frozen=True)
class Backdrop:
    """What every map of a run shows besides its own data."""

    simulated: bool = False
    geology: Mapping[str, Shapes] = field(default_factory=dict)
    footnote: str = ""
    coast: Callable[[Extent], list[Array]] = lambda extent: []


def raster_map(grid: RasterGrid, values: Array, classes: Classes, backdrop: Backdrop) -> Figure:
    from matplotlib.colors import ListedColormap

    sheet = _Sheet(grid.extent.in_lonlat())
    lon, lat = grid.lonlat_at(np.arange(grid.rows + 1.0)[:, None], np.arange(grid.columns + 1.0))
    hidden = np.isnan(values) | np.isnan(lon[1:, 1:] + lon[:-1, :-1] + lon[1:, :-1] + lon[:-1, 1:])
    shown = np.ma.array(classes.index(values), mask=hidden)
    look = {"cmap": ListedColormap(classes.colours), "vmin": -0.5, "vmax": len(classes.breaks) + 0.5}
    sheet.plot.pcolormesh(np.nan_to_num(wrap_longitude(lon, sheet.middle)), np.nan_to_num(lat), shown, **look)
    return sheet.finish(classes, backdrop)


def zone_map(shapes: Shapes, values: Array, classes: Classes, missing: str, backdrop: Backdrop) -> Figure:
    from matplotlib.collections import PathCollection
    from matplotlib.patches import Patch
    from matplotlib.path import Path

    outlines = [[_lonlat(shapes, ring) for ring in shape.rings] for shape in shapes.items]
    corners = np.concatenate([ring for rings in outlines for ring in rings])
    straight = shapes.projection.geographic and np.ptp(corners[:, 0]) < 300 and np.ptp(corners, axis=0).min() > 0
    (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
    sheet = _Sheet(Extent(west, east, south, north) if straight else Extent.around(*corners.T))
    drawn = np.array([bool(rings) for rings in outlines])
    paths = [
        Path.make_compound_path(*(Path(sheet.placed(ring), closed=True) for ring in rings))
        for rings in outlines
        if rings
    ]
    known, edges = np.isfinite(values[drawn]), {"edgecolors": "#8c8c8c", "linewidths": 0.3 if len(paths) < 3000 else 0}
    colours = np.array(classes.colours)[classes.index(values[drawn][known])]
    sheet.plot.add_collection(PathCollection([p for p, k in zip(paths, known) if k], facecolors=colours, **edges))
    blank = [path for path, has_value in zip(paths, known) if not has_value]
    sheet.plot.add_collection(
        PathCollection(blank, facecolors="white", hatch="///", edgecolors="#cccccc", linewidths=0.3)
    )
    hatched = [Patch(facecolor="white", edgecolor=NO_VALUE, hatch="///", label=missing)] * bool(blank)
    return sheet.finish(classes, backdrop, hatched)


def _lonlat(shapes: Shapes, part: Array) -> Array:
    if shapes.projection.geographic:
        return np.column_stack(shapes.projection.to_lonlat(*part.T))
    return np.column_stack(shapes.trace(part, 50))


class _Sheet:
    def __init__(self, extent: Extent) -> None:
        from matplotlib.figure import Figure

        self.extent, self.middle = extent, (extent.west + extent.east) / 2
        self.shrink = max(math.cos(math.radians((extent.south + extent.north) / 2)), 0.1)
        shape = extent.height / (extent.width * self.shrink)
        width = min(9.0, 6.8 / shape)
        height, total = max(width * shape, 3.2), max(width, 4.5) + 0.7 + LEGEND_INCHES
        self.figure = Figure(figsize=(total, height + 1.3), dpi=130)
        self.plot: Any = self.figure.add_axes(
            (0.6 / total, 0.75 / (height + 1.3), width / total, height / (height + 1.3))
        )
        self.plot.set_aspect(1 / self.shrink, anchor="N")

    def placed(self, line: Array) -> Array:
        """A line on this map's side of the antimeridian, in one piece."""
        lon = np.unwrap(line[:, 0], period=360) if np.ptp(line[:, 0]) < 360 else line[:, 0]
        return np.column_stack([lon + wrap_longitude(lon.mean(), self.middle) - lon.mean(), line[:, 1]])

    def finish(self, classes: Classes, backdrop: Backdrop, extra: list[Any] | None = None) -> Figure:
        from matplotlib.collections import LineCollection
        from matplotlib.patches import Patch
        from matplotlib.ticker import FuncFormatter, MaxNLocator

        plot, box = self.plot, self.extent
        plot.add_collection(LineCollection(backdrop.coast(box), colors=COAST.colour, linewidths=0.45))
        keys = [
            Patch(facecolor=c, edgecolor="#999", linewidth=0.4, label=t)
            for c, t in zip(classes.colours, classes.labels(False))
        ]
        keys = keys[::-1] + (extra or []) + [self._geology(kind, shapes) for kind, shapes in backdrop.geology.items()]
        look = {"frameon": False, "fontsize": 8.5, "title_fontsize": 9, "labelspacing": 0.35, "borderaxespad": 0}
        title = literal(textwrap.fill(classes.unit, 26))
        plot.legend(handles=keys, title=title, loc="upper left", bbox_to_anchor=(1.015, 1), **look)
        plot.set(xlim=(box.west, box.east), ylim=(box.south, box.north))
        plot.set_title(literal(classes.title), fontsize=12, loc="left")
        for axis, letters in ((plot.xaxis, tr("W E")), (plot.yaxis, tr("S N"))):
            axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _, letters=letters: _degrees(value, letters.split())))
        plot.tick_params(labelsize=8)
        self._scale_bar()
        if backdrop.simulated:
            frame = {"facecolor": "white", "edgecolor": "#b00020", "alpha": 0.9}
            place = {"transform": plot.transAxes, "ha": "right", "va": "top", "zorder": 9}
            plot.text(0.98, 0.97, tr("SIMULATED DATA"), color="#b00020", weight="bold", bbox=frame, **place)
        note = literal(textwrap.fill(backdrop.footnote, int(self.figure.get_figwidth() * 15)))
        plot.annotate(note, (0, 0), (0, -24), "axes fraction", "offset points", va="top", fontsize=7.5, color="#555")
        return self.figure

    def _geology(self, kind: str, shapes: Shapes) -> Line2D:
        from matplotlib.collections import LineCollection
        from matplotlib.lines import Line2D

        name, look = GEOLOGY[kind]
        lines = [self.placed(_lonlat(shapes, part)) for shape in shapes.items for part in shape.lines + shape.rings]
        self.plot.add_collection(LineCollection(lines, colors=look.colour, linewidths=look.width_mm * 2.4))
        points = [self.placed(_lonlat(shapes, point)) for shape in shapes.items for point in shape.points]
        if not points:
            return Line2D([], [], color=look.colour, linewidth=look.width_mm * 2.4, label=name)
        marker = {"marker": "^", "markersize": 4.5, "markeredgecolor": "white", "markeredgewidth": 0.3}
        return self.plot.plot(*np.concatenate(points).T, color=look.colour, linestyle="", label=name, **marker)[0]

    def _scale_bar(self) -> None:
        """True along the map's middle parallel."""
        width_km = self.extent.width * self.shrink * KM_PER_DEGREE
        km = round_up_nicely(width_km / 10, (1, 2, 5))
        start, end, place = 0.03, 0.03 + km / width_km, {"transform": self.plot.transAxes, "zorder": 9}
        for colour, width in (("white", 5), ("black", 2.5)):
            self.plot.plot([start, end], [0.035, 0.035], color=colour, linewidth=width, solid_capstyle="butt", **place)
        frame = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
        self.plot.text((start + end) / 2, 0.05, f"{km:g} km", ha="center", va="bottom", fontsize=8, bbox=frame, **place)


def _degrees(value: float, letters: list[str]) -> str:
    angle = round(float(wrap_longitude(value)), 6)
    return f"{abs(angle):g}\u00b0{letters[angle > 0] if 0 < abs(angle) < 180 else ''}"
