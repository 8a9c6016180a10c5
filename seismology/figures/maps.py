"""Maps of rasters, zones, points and plain shapes, in longitude and latitude, with coasts, a legend and a scale."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..geo.earth import wrap_longitude
from ..geo.extent import Extent
from ..geo.raster import RasterGrid
from ..geo.shapes import Shapes
from .context import BARE, Backdrop
from .legends import CLEAR_OUTLINE, HATCHES, NO_VALUE, ZONE_OUTLINE, Categories, Classes, Graduated, Plain, marker_mm
from .plots import BLUE, literal
from .sheet import MapSheet, in_lonlat

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POINTS_PER_MM = 72 / 25.4
MOST_OUTLINED = 3000
"""The outlines of more zones than this would hide their colours."""
OUTLINES = Plain(BLUE, width_mm=0.3)


def raster_map(
    grid: RasterGrid,
    values: Array,
    classes: Classes,
    backdrop: Backdrop = BARE,
    borders: Shapes | None = None,
    border_style: Plain = OUTLINES,
) -> Figure:
    """One band in classes, under any borders. Pixels that are NaN stay blank."""
    from matplotlib.colors import ListedColormap

    sheet = MapSheet(grid.extent.in_lonlat())
    lon, lat = grid.lonlat_at(np.arange(grid.rows + 1.0)[:, None], np.arange(grid.columns + 1.0))
    lost = np.isnan(lon)
    off_the_earth = lost[1:, 1:] | lost[:-1, :-1] | lost[1:, :-1] | lost[:-1, 1:]
    pixels = np.ma.array(classes.index(values), mask=np.isnan(values) | off_the_earth)
    look = {"cmap": ListedColormap(classes.colours), "vmin": -0.5, "vmax": len(classes.breaks) + 0.5}
    sheet.plot.pcolormesh(np.nan_to_num(wrap_longitude(lon, sheet.middle_lon)), np.nan_to_num(lat), pixels, **look)
    if borders is not None:
        sheet.draw_shapes(borders, border_style)
    return sheet.finish(classes.title, backdrop, _class_keys(classes), classes.unit)


class Blank(NamedTuple):
    """Some zones without a value: their label, their hatching if any, and whether each zone is among them."""

    label: str
    hatch: str | None
    holds: Array


def graduated_map(shapes: Shapes, values: Array, style: Graduated, status: Array | None, backdrop: Backdrop) -> Figure:
    """Polygons as QGIS draws them in this style. ``status`` tells why a zone has no value."""
    if style.gaps is None or status is None:
        return zone_map(shapes, values, style.classes, style.missing, backdrop)
    reasons = style.gaps.reasons
    blanks = [Blank(reasons[text], hatch, status == text) for text, hatch in zip(reasons, cycle(HATCHES))]
    blanks.append(Blank(style.missing, None, ~np.isin(status, list(reasons))))
    return zone_map(shapes, np.clip(values, -1e300, 1e300), style.classes, blanks, backdrop)


def zone_map(
    shapes: Shapes, values: Array, classes: Classes, missing: str | list[Blank] = "", backdrop: Backdrop = BARE
) -> Figure:
    """Polygons in classes. Those whose value is NaN are hatched and called ``missing``, or drawn as it lists."""
    from matplotlib.collections import PathCollection
    from matplotlib.patches import Patch
    from matplotlib.path import Path

    outlines = [[in_lonlat(shapes, ring) for ring in shape.rings] for shape in shapes.items]
    sheet = MapSheet(_extent_of([ring for rings in outlines for ring in rings], shapes.projection.geographic))

    def paths(zones: Array) -> list[Any]:
        return [Path.make_compound_path(*(Path(sheet.placed(r), closed=True) for r in outlines[at])) for at in zones]

    has_outline = np.array([bool(rings) for rings in outlines])
    filled = np.flatnonzero(has_outline & np.isfinite(values))
    edges = {"edgecolors": ZONE_OUTLINE, "linewidths": 0.3 if has_outline.sum() < MOST_OUTLINED else 0}
    sheet.plot.add_collection(PathCollection(paths(filled), facecolors=classes.colours_of(values[filled]), **edges))
    keys, unit = (_class_keys(classes), classes.unit) if len(filled) else ([], "")
    for label, hatch, holds in [Blank(missing, "///", has_outline)] if isinstance(missing, str) else missing:
        if len(blank := np.flatnonzero(holds & has_outline & ~np.isfinite(values))):
            look = {"facecolor": "none", "hatch": hatch, "linewidth": 0.3}
            sheet.plot.add_collection(PathCollection(paths(blank), edgecolor=CLEAR_OUTLINE, **look))
            keys.append(Patch(edgecolor=NO_VALUE, label=literal(label), **look))
    return sheet.finish(classes.title, backdrop, keys, unit)


def point_map(
    lon: Array,
    lat: Array,
    mag: Array | None = None,
    values: Array | None = None,
    legend: Classes | str = "",
    backdrop: Backdrop = BARE,
) -> Figure:
    """Points, sized by any magnitudes. ``legend`` is the classes that colour any ``values``, or else just a title."""
    if isinstance(legend, Classes) and values is not None:
        title, unit, keys = legend.title, legend.unit, _class_keys(legend)
        colours = legend.colours_of(values)
    elif isinstance(legend, str) and values is None:
        title, unit, keys = legend, "", []
        colours = np.full(len(lon), BLUE)
    else:
        raise TypeError("values and their classes go together")
    sheet, size_keys = _draw_points(lon, lat, mag, colours)
    return sheet.finish(title, backdrop, keys + size_keys, unit)


def category_map(lon: Array, lat: Array, mag: Array, values: Array, style: Categories, backdrop: Backdrop) -> Figure:
    """Points sized by magnitude, each in the colour of its value."""
    from matplotlib.patches import Patch

    colours = np.array([style.looks[value][1] for value in values.tolist()])
    keys = [Patch(facecolor=colour, label=label) for label, colour in style.looks.values()]
    sheet, size_keys = _draw_points(lon, lat, mag, colours)
    return sheet.finish("", backdrop, keys + size_keys, "")


def _draw_points(lon: Array, lat: Array, mag: Array | None, colours: Array) -> tuple[MapSheet, list[Any]]:
    """A sheet with the points on it, and the legend's keys for their sizes."""
    sheet = MapSheet(_with_margin(_extent_of([np.column_stack([lon, lat])], keep_bounds=False)))
    diameter_mm = np.full(len(lon), 1.6) if mag is None else marker_mm(mag)
    order = np.argsort(diameter_mm, kind="stable")  # the largest on top
    sheet.plot.scatter(
        wrap_longitude(lon, sheet.middle_lon)[order],
        np.asarray(lat)[order],
        s=(diameter_mm[order] * POINTS_PER_MM) ** 2,
        c=_as_rgb(colours[order]),
        edgecolors="#2828286e",
        linewidths=0.25,
    )
    return sheet, [] if mag is None else _magnitude_keys(mag)


def shape_map(shapes: Shapes, title: str = "", style: Plain = OUTLINES, backdrop: Backdrop = BARE) -> Figure:
    """Points, lines and the outlines of polygons, in one colour."""
    parts = [in_lonlat(shapes, part) for shape in shapes.items for part in shape.parts]
    sheet = MapSheet(_with_margin(_extent_of(parts, shapes.projection.geographic)))
    sheet.draw_shapes(shapes, style)
    return sheet.finish(title, backdrop)


def _extent_of(parts: list[Array], keep_bounds: bool) -> Extent:
    """The bounds of some vertices if those are wanted and make a good frame, or else a round extent around them."""
    lon, lat = np.concatenate([np.empty((0, 2)), *parts]).T
    if len(lon) == 0:
        raise InputError("There is nothing to draw on the map.")
    if keep_bounds and 0 < np.ptp(lon) < 300 and np.ptp(lat) > 0:
        return Extent(lon.min(), lon.max(), lat.min(), lat.max())
    return Extent.around(lon, lat)


def _with_margin(extent: Extent) -> Extent:
    """So that the frame cuts no marker, and a lone point has some surroundings."""
    margin = max(0.04 * max(extent.width, extent.height), 0.1)
    sideways = min(margin, (360 - extent.width) / 2)
    south = max(extent.south - margin, -90)
    north = min(extent.north + margin, 90)
    return Extent(extent.west - sideways, extent.east + sideways, south, north)


def _as_rgb(colours: Array) -> Array:
    """matplotlib would read the name of each point's colour anew, which is slow for a whole catalogue."""
    from matplotlib.colors import to_rgba_array

    distinct, which = np.unique(colours, return_inverse=True)
    return to_rgba_array(distinct.tolist())[which]


def _class_keys(classes: Classes) -> list[Any]:
    """The highest class first."""
    from matplotlib.patches import Patch

    looks = zip(classes.colours, classes.labels(with_unit=False))
    return [Patch(facecolor=colour, edgecolor="#999", linewidth=0.4, label=label) for colour, label in looks][::-1]


def _magnitude_keys(mag: Array) -> list[Any]:
    """A circle for each of a few whole magnitudes, up to the largest that fits a line of the legend."""
    from matplotlib.lines import Line2D

    whole = np.unique(np.minimum(np.round(mag[np.isfinite(mag)]), 7))[::-1][:5]
    look = {"linestyle": "", "marker": "o", "markerfacecolor": "none", "markeredgecolor": "#555", "mew": 0.6}
    return [
        Line2D([], [], markersize=mm * POINTS_PER_MM, label=f"M {value:g}", **look)
        for value, mm in zip(whole, marker_mm(whole))
    ]
