"""Vector layers, as features, shapes, points and columns."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsProviderRegistry,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from ...seismology.core.arrays import Array
from ...seismology.core.errors import InputError
from ...seismology.geo.projection import Projection
from ...seismology.geo.shapes import Shapes
from ...seismology.tables.numbers import BLANKS, read_number, tidy
from ..compat import TIME, is_null
from ..geopackage import Row, StoredTable
from ..job import Job
from ..projection import projection_of
from .time_offsets import lost_offsets

MAX_FEATURES = 5_000_000
_PLAIN = {int, float, str, bool, list, dict}
_POINT = b"\x01\x01\x00\x00\x00"


@dataclass(frozen=True)
class Layer:
    """The features of one parameter, always in the same order."""

    job: Job
    parameter: str
    source: QgsProcessingFeatureSource

    @property
    def label(self) -> str:
        return f'Layer "{self.source.sourceName()}" ({self.parameter})'

    def blamed(self) -> AbstractContextManager[None]:
        return self.job.blaming(self.label)

    @cached_property
    def names(self) -> list[str]:
        return list(self.source.fields().names())

    @property
    def has_geometry(self) -> bool:
        return bool(self.source.wkbType() != QgsWkbTypes.Type.NoGeometry)

    @cached_property
    def projection(self) -> Projection:
        return projection_of(self.source.sourceCrs(), self.job.context.transformContext())

    def features(self, columns: Sequence[int] | None = None) -> Iterator[QgsFeature]:
        """Self-crossing polygons are read as they are: nothing here needs them to be valid."""
        request = QgsFeatureRequest()
        if columns is not None:
            request.setSubsetOfAttributes(list(columns))
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for row, feature in enumerate(self.source.getFeatures(request, unchecked)):
            if row % 1024 == 0:
                self.job.progress.check()
            yield feature

    def rows(self, columns: Sequence[int] | None = None) -> Iterator[Row]:
        """Each feature's geometry, and the values of some columns or of all."""
        columns = range(len(self.names)) if columns is None else columns
        if self._stored is not None:
            yield from self._stored.rows([self.names[column] for column in columns], self.job.progress)
            return
        times = [(at, self._offsets[column]) for at, column in enumerate(columns) if column in self._offsets]
        for feature in self.features(columns):
            everything, geometry = feature.attributes(), feature.geometry()
            values = [everything[column] for column in columns]
            for at, offsets in times:
                values[at] = _time_text(values[at], offsets.get(feature.id(), 0) if offsets else 0)
            wkb = None if geometry.isEmpty() else geometry.asWkb().data()
            yield wkb, [value if type(value) in _PLAIN else _plain(value) for value in values]

    @cached_property
    def _stored(self) -> StoredTable | None:
        """The table behind a GeoPackage layer that is used whole and as it was saved."""
        layer, given = self.job.layer_behind(self.parameter), self.job.raw(self.parameter)
        if hasattr(given, "selectedFeaturesOnly") or layer is None or layer.providerType() != "ogr":
            return None
        place = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
        if layer.isEditable() or layer.subsetString() or place.get("layerId") or "geometrytype=" in layer.source():
            return None
        return (
            StoredTable.find(Path(place["path"]), place.get("layerName") or "", self.names)
            if layer.storageType() == "GPKG"
            else None
        )

    @cached_property
    def _offsets(self) -> dict[int, dict[int, int]]:
        times = [at for at, field in enumerate(self.source.fields()) if field.type() == TIME]
        return {at: lost_offsets(self.job.layer_behind(self.parameter), self.names[at]) for at in times}

    def shapes(self) -> Shapes:
        """One shape for each feature."""
        with self.blamed():
            projection = self.projection
            shapes = Shapes.from_geojson((_geojson(feature.geometry()) for feature in self.features([])), projection)
            empty = sum(not shape.parts for shape in shapes.items)
            if empty == len(shapes):
                raise InputError("It has no geometry. Choose a layer that has some, or leave it out.")
            shapes.check()
        if empty:
            self.job.warn(f"{self.label}: {empty:,} features have no geometry.")
        return shapes

    def polygons(self) -> Shapes:
        shapes = self.shapes()
        if not any(shape.polygons for shape in shapes.items):
            raise InputError(f"{self.label}: It has no polygons. Choose a polygon layer.")
        return shapes

    def read(self, columns: Sequence[int] = ()) -> tuple[Array, Array, list[list[Any]]]:
        """The longitude and latitude of points, NaN where there is none, and the values of some columns."""
        geometries, rows = list(zip(*self.rows(columns))) or [(), ()]
        x, y = _points(geometries)
        if self.has_geometry:
            lon, lat = self.projection.to_lonlat(x, y)
            if len(wrong := np.flatnonzero(np.isfinite(x + y) & ~((np.abs(lat) <= 90) & (np.abs(lon) <= 540)))):
                raise InputError(
                    f"Row {wrong[0] + 1} lies at x {x[wrong[0]]:g}, y {y[wrong[0]]:g}, which does not fit the CRS. "
                    "Set the CRS that the coordinates are really in, and check that x and y are not swapped."
                )
            x, y = lon, lat
        return x, y, [list(cells) for cells in zip(*rows)] if rows else [[] for _ in columns]

    def positions(self) -> tuple[Array, Array]:
        """Longitude and latitude, from the points, or from the columns of a table."""
        if self.has_geometry:
            return self.read()[:2]
        lon, lat = (
            self.column(self.require("lon", "longitude", "bujur", "x")),
            self.column(self.require("lat", "latitude", "lintang", "y")),
        )
        for row in np.flatnonzero((np.abs(lat) > 90) | (np.abs(lon) > 360))[:1]:
            raise InputError(f"Row {row + 1} is at longitude {lon[row]:g}, latitude {lat[row]:g}. Give degrees.")
        return lon, lat

    def texts(self, column: int) -> list[str]:
        return [as_text(value) for _, [value] in self.rows([column])]

    def column(self, column: int) -> Array:
        return self.numbers(column, [value for _, [value] in self.rows([column])])

    def feature_names(self) -> list[str]:
        """What to call each feature in a report: its name if it has one, else its row."""
        column = self.find(
            "name", "nama", "province", "provinsi", "kabupaten", "city", "kota", "cell_id", "site_id", "id"
        )
        if column is None:
            column = next((at for at, name in enumerate(self.names) if "name" in name.lower()), None)
        names = ["" for _ in self.features([])] if column is None else self.texts(column)
        return [name or str(row) for row, name in enumerate(names, 1)]

    def find(self, *names: str) -> int | None:
        """The first field with one of these names, whatever its case, spaces or underscores."""
        keys = [_key(name) for name in self.names]
        if exact := [self.names.index(name) for name in names[:1] if name in self.names]:
            return exact[0]
        return next((keys.index(key) for name in names if (key := _key(name)) in keys), None)

    def require(self, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            raise InputError(f'It has no field "{names[0]}", only {", ".join(self.names) or "geometry"}. Add one.')
        return column

    def numbers(self, column: int, values: Sequence[Any]) -> Array:
        """A column as numbers, NaN where blank. They may be held as text."""
        found = np.empty(len(values))
        for row, value in enumerate(values):
            found[row] = value if type(value) in (float, int) else read_number(cell := as_text(value))
            if isinstance(value, str) and np.isnan(found[row]) and tidy(cell) not in BLANKS:
                raise InputError(f'In row {row + 1}, "{self.names[column]}" is "{cell[:40]}". Give a number.')
        return found


def optional_layer(job: Job, name: str, may_be_empty: bool = False) -> Layer | None:
    return open_layer(job, name, may_be_empty) if job.given(name) else None


def open_layer(job: Job, name: str, may_be_empty: bool = False) -> Layer:
    source = job.algorithm.parameterAsSource(job.parameters, name, job.context)
    if source is None:
        raise InputError(f"{name} cannot be opened as a vector layer. Check the path; import a catalogue file first.")
    layer = Layer(job, name, source)
    if source.featureCount() > MAX_FEATURES:
        raise InputError(f"{layer.label}: It is over the limit of {MAX_FEATURES:,} features. Filter it.")
    if not may_be_empty and next(layer.features([]), None) is None:
        raise InputError(f"{layer.label}: It has no features. Choose another layer, or check its filter or selection.")
    return layer


def as_text(value: Any) -> str:
    """A field's value as text. A time without a zone is UTC, whatever the machine's zone."""
    if type(value) in (str, float, int):
        return str(value)
    if isinstance(value, QDateTime):
        if value.timeSpec() != Qt.TimeSpec.LocalTime:
            return str(value.toUTC().toString(Qt.DateFormat.ISODateWithMs))
        return f"{as_text(value.date())}T{as_text(value.time())}".strip("T")
    if isinstance(value, (QDate, QTime)):
        return str(value.toString(Qt.DateFormat.ISODateWithMs))
    return "" if is_null(value) else str(value)


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def _time_text(value: Any, lost_offset_s: int) -> str | None:
    if not isinstance(value, QDateTime) or value.isNull():
        return as_text(value) or None
    if value.timeSpec() != Qt.TimeSpec.LocalTime:  # newer versions of QGIS keep the offset
        return as_text(value)
    value.setTimeSpec(Qt.TimeSpec.UTC)
    return as_text(value.addSecs(-lost_offset_s) if lost_offset_s else value)


def _plain(value: Any) -> Any:
    return None if is_null(value) else value.data() if isinstance(value, QByteArray) else as_text(value)


def _points(geometries: Sequence[bytes | None]) -> tuple[Array, Array]:
    if all(wkb and wkb[:5] == _POINT for wkb in geometries):
        points = np.frombuffer(b"".join(filter(None, geometries)), [("head", "V5"), ("x", "<f8"), ("y", "<f8")])
        return points["x"].copy(), points["y"].copy()
    xy, geometry = np.full((2, len(geometries)), np.nan), QgsGeometry()
    for row, wkb in enumerate(geometries):
        if wkb:
            geometry.fromWkb(wkb)
            if geometry.isNull() or geometry.constGet().nCoordinates() != 1:
                raise InputError(f"Row {row + 1} is not a single point. Choose a layer with one point a row.")
            xy[:, row] = geometry.vertexAt(0).x(), geometry.vertexAt(0).y()
    return xy[0], xy[1]


def _geojson(geometry: QgsGeometry) -> Any:
    if geometry.isEmpty():
        return None
    if geometry.requiresConversionToStraightSegments():
        geometry.convertToStraightSegment()
    return json.loads(geometry.asJson(17))
