"""Maps of rasters, zones, points and plain shapes, in longitude and latitude, with coasts, a legend and a scale."""

from __future__ import annotations

from itertools import cycle, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import tr
from ..geo.earth import wrap_longitude
from ..geo.extent import Extent
from ..geo.projection import LONLAT
from ..geo.raster import RasterGrid
from ..geo.shapes import Shapes
from .context import BARE, LAND, Backdrop
from .legends import CLEAR_OUTLINE, HATCHES, NO_VALUE, ZONE_OUTLINE, Categories, Classes, Graduated, Plain, marker_mm
from .lettering import MM_PER_POINT
from .paths import DOTS, filled_path, parts_in_lonlat, placed, thinned
from .plots import BLUE, literal
from .sheet import MapSheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
    from matplotlib.patches import Patch

    sheet = MapSheet(grid.extent.in_lonlat(), cover=True)
    sheet.edge = _edge_of(grid, sheet.middle_lon)
    if grid.projection.code == LONLAT.code:
        _draw_image(sheet, grid, values, classes)
    else:
        _draw_mesh(sheet, grid, values, classes)
    if borders is not None:
        sheet.draw_shapes(borders, border_style)
    no_data = Patch(facecolor=LAND, edgecolor=NO_VALUE, linewidth=0.4, label=tr("Land without a value"))
    return sheet.finish(classes.title, backdrop, [no_data] if np.isnan(values).any() else [], classes)


def _edge_of(grid: RasterGrid, middle_lon: float) -> Array | None:
    """None if part of it is off the Earth."""
    steps = np.linspace(0, 4, 161)
    rows, columns = (np.interp(steps, range(5), corners) for corners in ((0, 0, 1, 1, 0), (0, 1, 1, 0, 0)))
    ring = np.column_stack(grid.lonlat_at(rows * grid.rows, columns * grid.columns))
    return placed([ring], middle_lon)[0] if np.isfinite(ring).all() else None


def _draw_image(sheet: MapSheet, grid: RasterGrid, values: Array, classes: Classes) -> None:
    """Far cheaper than a mesh, and a PDF holds it pixel for pixel."""
    step = -(-max(grid.shape) // DOTS)
    values = values[step // 2 :: step, step // 2 :: step] if min(grid.shape) > step else values
    palette = np.array([list(bytes.fromhex(colour[1:] + "ff")) for colour in classes.colours], dtype=np.uint8)
    pixels = palette[classes.index(values)]
    pixels[np.isnan(values), 3] = 0
    sheet.is_hidden = bool(pixels[..., 3].all())
    east, south = grid.west + grid.columns * grid.pixel_width, grid.north - grid.rows * grid.pixel_height
    edges = grid.west, east, south, grid.north
    sheet.plot.imshow(pixels, extent=edges, origin="upper", interpolation="none", aspect="auto", zorder=1)


def _draw_mesh(sheet: MapSheet, grid: RasterGrid, values: Array, classes: Classes) -> None:
    """The pixels of a projected grid are not rectangles of longitude and latitude."""
    from matplotlib.colors import ListedColormap

    lon, lat = grid.lonlat_at(np.arange(grid.rows + 1.0)[:, None], np.arange(grid.columns + 1.0))
    lost = np.isnan(lon)
    off_the_earth = lost[1:, 1:] | lost[:-1, :-1] | lost[1:, :-1] | lost[:-1, 1:]
    pixels = np.ma.array(classes.index(values), mask=np.isnan(values) | off_the_earth)
    look = {"cmap": ListedColormap(classes.colours), "vmin": -0.5, "vmax": len(classes.breaks) + 0.5}
    lon, lat = np.nan_to_num(wrap_longitude(lon, sheet.middle_lon)), np.nan_to_num(lat)
    sheet.plot.pcolormesh(lon, lat, pixels, rasterized=True, **look)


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

    rings = parts_in_lonlat(shapes, [ring for shape in shapes.items for ring in shape.rings])
    sheet = MapSheet(_extent_of(rings, shapes.projection.geographic), cover=True)
    in_order = iter(thinned(placed(rings, sheet.middle_lon), sheet.view.dot))
    outlines = [list(islice(in_order, len(shape.rings))) for shape in shapes.items]

    def paths(zones: Array) -> list[Any]:
        return [filled_path(outlines[at]) for at in zones]

    has_outline = np.array([bool(rings) for rings in outlines])
    filled = np.flatnonzero(has_outline & np.isfinite(values))
    edges = {"edgecolors": ZONE_OUTLINE, "linewidths": 0.3 if has_outline.sum() < MOST_OUTLINED else 0}
    sheet.plot.add_collection(PathCollection(paths(filled), facecolors=classes.colours_of(values[filled]), **edges))
    keys = []
    for label, hatch, holds in [Blank(missing, "///", has_outline)] if isinstance(missing, str) else missing:
        if len(blank := np.flatnonzero(holds & has_outline & ~np.isfinite(values))):
            look = {"facecolor": "none", "hatch": hatch, "linewidth": 0.3}
            sheet.plot.add_collection(
                PathCollection(paths(blank), edgecolor=NO_VALUE if hatch else CLEAR_OUTLINE, **look)
            )
            keys.append(Patch(edgecolor=NO_VALUE, label=literal(label), **look))
    return sheet.finish(classes.title, backdrop, keys, classes if len(filled) else None)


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
        title, classes = legend.title, legend
        colours = legend.colours_of(values)
    elif isinstance(legend, str) and values is None:
        title, classes = legend, None
        colours = np.full(len(lon), BLUE)
    else:
        raise TypeError("values and their classes go together")
    sheet, size_keys = _draw_points(lon, lat, mag, colours)
    return sheet.finish(title, backdrop, size_keys, classes)


def category_map(lon: Array, lat: Array, mag: Array, values: Array, style: Categories, backdrop: Backdrop) -> Figure:
    """Points sized by magnitude, each in the colour of its value."""
    from matplotlib.patches import Patch

    colours = np.array([style.looks[value][1] for value in values.tolist()])
    keys = [Patch(facecolor=colour, label=label) for label, colour in style.looks.values()]
    sheet, size_keys = _draw_points(lon, lat, mag, colours)
    return sheet.finish("", backdrop, keys + size_keys)


def _draw_points(lon: Array, lat: Array, mag: Array | None, colours: Array) -> tuple[MapSheet, list[Any]]:
    """A sheet with the points on it, and the legend's keys for their sizes."""
    sheet = MapSheet(_with_margin(_extent_of([np.column_stack([lon, lat])], keep_bounds=False)))
    diameter_mm = np.full(len(lon), 1.6) if mag is None else marker_mm(mag)
    order = np.argsort(diameter_mm, kind="stable")  # the largest on top
    sheet.plot.scatter(
        wrap_longitude(lon, sheet.middle_lon)[order],
        np.asarray(lat)[order],
        s=(diameter_mm[order] / MM_PER_POINT) ** 2,
        c=_as_rgb(colours[order]),
        edgecolors="#2828286e",
        linewidths=0.25,
    )
    return sheet, [] if mag is None else _magnitude_keys(mag)


def shape_map(shapes: Shapes, title: str = "", style: Plain = OUTLINES, backdrop: Backdrop = BARE) -> Figure:
    """Points, lines and the outlines of polygons, in one colour."""
    parts = parts_in_lonlat(shapes, [part for shape in shapes.items for part in shape.parts])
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


def _magnitude_keys(mag: Array) -> list[Any]:
    """A circle for each of a few whole magnitudes, up to the largest that fits a line of the legend."""
    from matplotlib.lines import Line2D

    whole = np.unique(np.minimum(np.round(mag[np.isfinite(mag)]), 7))[::-1][:5]
    look = {"linestyle": "", "marker": "o", "markerfacecolor": "none", "markeredgecolor": "#555", "mew": 0.6}
    return [
        Line2D([], [], markersize=mm / MM_PER_POINT, label=f"M {value:g}", **look)
        for value, mm in zip(whole, marker_mm(whole))
    ]
