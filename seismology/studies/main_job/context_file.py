"""context.gpkg: styled copies of all that the maps show around their data, so that the folder stands by itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Array
from ...core.messages import shown, tr
from ...core.progress import Progress
from ...figures.context import COAST, DISTRICT, GEOLOGY, HAZARD_GEOLOGY
from ...figures.context_qml import land_qml, lines_qml, sea_qml, towns_qml
from ...figures.furniture import locator_view
from ...figures.land import coastlines, land_rings
from ...figures.paper import paper_for, shape_of
from ...geo.earth import KM_PER_DEGREE, RADIUS_KM, unit_vectors
from ...geo.extent import Extent
from ...geo.geometry import Geometry, series_of
from ...geo.projection import LONLAT
from ...geo.towns import Towns
from ...io.geopackage import add_table
from ...io.layers import qml_of
from ...tables.credits import CREDIT
from ...tables.fields import Column
from ...tables.layer import Layer
from .context import LINE_KINDS, Context
from .entries import Entry

LOCATOR_TABLE = "locator"
LEAST_MARGIN_KM = 500
LOCATOR_STEPS = 600
"""Across the locator: finer detail than that is dropped."""
_Table = tuple[str, str, Layer, str]
"""A name, a title, the rows and their style."""


def save_context(context: Context, path: Path, progress: Progress) -> list[Entry]:
    """Write each table, and list them from the top down."""
    entries = []
    for table, title, layer, qml in _tables(context):
        add_table(path, table, layer, qml, progress)
        entries.append(Entry(path.name, title, visible=table != LOCATOR_TABLE, table=table))
    return entries


def _tables(context: Context) -> Iterator[_Table]:
    found, extent = context.found, context.found.record.extent
    if len(found.towns):
        yield "town", tr("Towns"), _towns(found.towns, extent), towns_qml("name", "apart_km")
    if "volcano" in found.geology:
        title, style = HAZARD_GEOLOGY["volcano"]
        volcanoes = _beside(found.geology["volcano"], extent).styled(style)
        yield "volcano", shown(title), volcanoes, qml_of(volcanoes)
    yield from (_lines(context, kind) for kind in LINE_KINDS if kind in found.geology)
    box = extent.in_lonlat()
    around = extent.grown(max(LEAST_MARGIN_KM, box.height * KM_PER_DEGREE, box.width * KM_PER_DEGREE / 3), step=1)
    if lines := coastlines(around):
        coast = _natural_earth(Geometry.of_lines(lines)).styled(COAST)
        yield "coast", tr("Coasts and borders"), coast, qml_of(coast)
    if found.districts is not None:
        districts = _beside(found.districts.zones, extent).styled(DISTRICT)
        yield "district", tr("Districts"), districts, qml_of(districts)
    if _land(box) and (sea := _sea(around)):  # on the open ocean, a veil would only dull the whole map
        yield "sea", tr("Sea (paler colours)"), _natural_earth(_polygons(sea)), sea_qml()
    view = locator_view(box, paper_for(shape_of(extent)).locator).on_earth()
    if land := _land(view, view.width / LOCATOR_STEPS):
        yield LOCATOR_TABLE, tr("Land, for the locator maps"), _natural_earth(_polygons(land)), land_qml()


def _lines(context: Context, kind: str) -> _Table:
    """Faults or trenches, with a field that says which of them are hazard sources."""
    layer, (of_source, of_other) = context.found.geology[kind], LINE_KINDS[kind]
    sources = context.geology[of_source].row_numbers if of_source in context.geology else ()
    column = Column("hazard_source", np.isin(layer.row_numbers, sources))
    looks = {
        is_source: (shown(HAZARD_GEOLOGY[name][0]), HAZARD_GEOLOGY[name][1])
        for is_source, name in ((True, of_source), (False, of_other))
        if name in context.geology or not (is_source or len(sources))
    }
    title = shown(GEOLOGY[kind][0]) if len(looks) > 1 else looks[bool(len(sources))][0]
    marked = _beside(layer, context.found.record.extent).with_columns([column])
    return kind, title, marked, lines_qml(column.name, looks)


def _towns(towns: Towns, extent: Extent) -> Layer:
    columns = [Column("name", towns.name), Column("population", towns.population), Column("apart_km", _apart_km(towns))]
    if towns.credit:
        columns.append(Column(CREDIT, np.full(len(towns), towns.credit, dtype=object)))
    return Layer.of(columns, Geometry.of_points(*extent.in_lonlat().place(towns.lon, towns.lat)))


def _apart_km(towns: Towns) -> Array:
    """In a straight line to the nearest town that is more important. The first has none."""
    places = unit_vectors(towns.lon, towns.lat)
    gaps, neighbours = cKDTree(places).query(places, k=16)
    apart = np.where(neighbours < np.arange(len(towns))[:, None], gaps, np.inf).min(axis=1)
    for at in np.flatnonzero(np.isinf(apart))[1:]:
        apart[at] = np.linalg.norm(places[:at] - places[at], axis=1).min()
    apart[0] = np.nan
    return np.round(apart * RADIUS_KM, 1)


def _beside(layer: Layer, extent: Extent) -> Layer:
    """On a map whose longitudes run on past 180 degrees, features must do so too, or QGIS would not show them."""
    from shapely.ops import transform

    geometry = layer.geometry
    if geometry is None or not extent.projection.geographic or max(extent.east, -extent.west) <= 180:
        return layer
    view = extent.in_lonlat()

    def placed(x: Any, y: Any, *heights: Any) -> tuple[Any, ...]:
        lon, lat = view.place(*geometry.projection.to_lonlat(np.asarray(x), np.asarray(y)))
        turns = np.cumsum(np.round(np.diff(lon, prepend=lon[0]) / 360))  # keeps a line on the far side in one piece
        return (lon - 360 * turns, lat, *heights)

    shapes = series_of(None if shape is None else transform(placed, shape) for shape in geometry.series)
    return replace(layer, geometry=Geometry(geometry.kind, LONLAT, series=shapes))


def _land(view: Extent, detail: float = 0) -> list[Any]:
    """The countries in view as valid polygons, without what is smaller than ``detail`` degrees."""
    from shapely.geometry import Polygon, box

    frame = box(view.west, view.south, view.east, view.north)
    outlines = (Polygon(ring) for ring in land_rings(view) if np.ptp(ring, axis=0).max() > 2 * detail)
    countries = (
        each.simplify(detail, preserve_topology=False) if detail else each for each in outlines if each.exterior.is_ccw
    )
    return [part for country in countries for part in _parts(country.buffer(0).intersection(frame))]


def _sea(view: Extent) -> list[Any]:
    from shapely.geometry import Polygon
    from shapely.ops import unary_union

    corners = np.array(
        [(view.west, view.south), (view.east, view.south), (view.east, view.north), (view.west, view.north)]
    )
    sides = np.linspace(corners, np.roll(corners, -1, axis=0), 60, endpoint=False, axis=1)  # to bend in other CRSs
    return _parts(Polygon(sides.reshape(-1, 2)).difference(unary_union(_land(view))))


def _parts(shape: Any) -> list[Any]:
    return [part for part in getattr(shape, "geoms", [shape]) if part.geom_type == "Polygon" and not part.is_empty]


def _polygons(polygons: list[Any]) -> Geometry:
    return Geometry("Polygon", LONLAT, series=series_of(polygons))


def _natural_earth(geometry: Geometry) -> Layer:
    return Layer.of([Column("source", np.full(len(geometry.series), "Natural Earth", dtype=object))], geometry)
