"""Results as rows of geometry and values, ready to be written anywhere."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsField, QgsGeometry, QgsVectorLayer, QgsWkbTypes

from ...seismology.core.arrays import Array
from ...seismology.core.parallel import slices
from ...seismology.geo.cells import Cells
from ...seismology.geo.projection import Projection
from .. import compat
from ..geopackage import Row
from ..i18n import tr
from ..projection import crs_of, wgs84

if TYPE_CHECKING:
    from ..inputs.layers import Layer

_KINDS = {"f": compat.REAL, "i": compat.INTEGER, "u": compat.INTEGER, "b": compat.BOOLEAN, "M": compat.TIME}


@dataclass(frozen=True)
class Column:
    """A field and its values. NaN, NaT and masked values become NULL."""

    name: str
    values: Array
    alias: str = ""

    @property
    def field(self) -> QgsField:
        return compat.new_field(self.name, _KINDS.get(self.values.dtype.kind, compat.TEXT), self.alias)

    def cells(self) -> Iterator[Any]:
        return chain.from_iterable(_cells(self.values[part]) for part in slices(len(self.values), 8192))


@dataclass(frozen=True)
class Features:
    """``rows`` can be read once."""

    fields: list[QgsField]
    geometry_type: Any
    crs: QgsCoordinateReferenceSystem
    rows: Iterable[Row]


def with_interval(name: str, values: Array, alias: str) -> list[Column]:
    """From rows of the estimate and its lower and upper 95 % limits."""
    return [
        Column(name, values[0], alias),
        Column(f"{name}_low", values[1], tr("{figure}: lower 95 % limit", figure=alias)),
        Column(f"{name}_high", values[2], tr("{figure}: upper 95 % limit", figure=alias)),
    ]


def numbered(stem: str, number: float) -> str:
    """Such as p_10 or p_0_5."""
    return f"{stem}_{number:.10g}".replace(".", "_")


def of_table(columns: Sequence[Column]) -> Features:
    return _new(columns, QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem(), repeat(None))


def with_lon_lat(points: Features, projection: Projection) -> Features:
    """With two more fields, for formats that hold no geometry."""
    rows = list(points.rows)
    places = [from_wkb(wkb).asPoint() if wkb else (np.nan, np.nan) for wkb, _ in rows]
    lon, lat = projection.to_lonlat(*np.array([(place[0], place[1]) for place in places]).reshape(-1, 2).T)
    taken = {field.name().lower() for field in points.fields}
    columns = [Column("longitude", lon), Column(free_name("latitude", taken), lat)]
    filled = ((wkb, [*values, *added]) for (wkb, values), *added in zip(rows, *(each.cells() for each in columns)))
    return replace(points, fields=[*points.fields, *(each.field for each in columns)], rows=filled)


def of_points(lon: Array, lat: Array, columns: Sequence[Column]) -> Features:
    return _new(columns, QgsWkbTypes.Type.Point, wgs84(), _points(lon, lat))


def of_cells(cells: Cells, columns: Sequence[Column]) -> Features:
    return _new(columns, QgsWkbTypes.Type.Polygon, crs_of(cells.projection), cell_polygons(cells.rings))


def cell_polygons(rings: Array) -> Iterator[bytes]:
    head = struct.pack("<BIII", 1, 3, 1, rings.shape[1])
    return (head + ring.astype("<f8").tobytes() for ring in rings)


def of_lines(lines: Sequence[Array], columns: Sequence[Column]) -> Features:
    """Each line is rows of longitude and latitude."""
    shapes = (struct.pack("<BII", 1, 2, len(line)) + line.astype("<f8").tobytes() for line in lines)
    return _new(columns, QgsWkbTypes.Type.LineString, wgs84(), shapes)


def of_file(path: Path) -> Features:
    """A small layer of plain values, as it is."""
    layer = QgsVectorLayer(str(path), "", "ogr")
    rows = [(feature.geometry().asWkb().data(), feature.attributes()) for feature in layer.getFeatures()]
    fields = [
        compat.new_field(field.name(), field.type(), field.name().replace("_", " ").capitalize())
        for field in layer.fields()
    ]
    return Features(fields, layer.wkbType(), layer.crs(), rows)


def copied(
    layer: Layer, columns: Sequence[Column], rows: Array | None = None, places: tuple[Array, Array] | None = None
) -> Features:
    """A layer's features with more columns. ``rows`` ascends, and may skip or repeat features.

    A field of the layer that has the name of a new one is kept under another name. ``places``, the longitude and
    latitude of every feature, turns a table into points.
    """
    fields = [QgsField(field) for field in layer.source.fields()]
    new, taken = {column.name.lower() for column in columns}, {name.lower() for name in layer.names}
    for field in fields:
        if (old := field.name()).lower() in new:
            field.setName(free_name(old, taken | new))
            taken.add(field.name().lower())
            layer.job.info(f'The input field "{old}" is kept as "{field.name()}".')
    order = np.arange(len(columns[0].values)) if rows is None else rows
    copies = np.bincount(order).tolist()
    features = (row for row, times in zip(layer.rows(), copies) for _ in range(times))
    values = zip(*(column.cells() for column in columns)) if columns else repeat(())
    joined = ((geometry, [*own, *more]) for (geometry, own), more in zip(features, values))
    fields += [column.field for column in columns]
    if places is not None and not layer.has_geometry:
        placed = zip(_points(places[0][order], places[1][order]), (values for _, values in joined))
        return Features(fields, QgsWkbTypes.Type.Point, wgs84(), placed)
    return Features(fields, layer.source.wkbType(), layer.source.sourceCrs(), joined)


def free_name(name: str, taken: set[str]) -> str:
    """The name, or the name with a number, that is not among some lower-case names."""
    return next(new for n in range(len(taken) + 1) if (new := f"{name}_{n}" if n else name).lower() not in taken)


def _new(columns: Sequence[Column], kind: Any, crs: QgsCoordinateReferenceSystem, shapes: Iterable[Any]) -> Features:
    rows = zip(shapes, map(list, zip(*(column.cells() for column in columns))))
    return Features([column.field for column in columns], kind, crs, rows)


def _points(lon: Array, lat: Array) -> Iterator[bytes | None]:
    pack = struct.Struct("<BIdd").pack
    return (None if math.isnan(x + y) else pack(1, 1, x, y) for x, y in zip(lon.tolist(), lat.tolist()))


def _cells(values: Array) -> list[Any]:
    if values.dtype.kind == "f":
        return list(np.ma.masked_invalid(values).tolist())
    if values.dtype.kind == "M":
        return [None if text == "NaT" else f"{text}Z" for text in np.datetime_as_string(values, "ms").tolist()]
    return list(values.tolist())


def from_wkb(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry
