"""Write a layer to a file, a temporary layer or a database, with its style."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt

from ...seismology.core.errors import InputError
from ...seismology.core.messages import Message, shown
from ...seismology.core.progress import SILENT, Progress
from ...seismology.geo.projection import LONLAT
from ...seismology.io.geopackage import add_table, table_name
from ...seismology.io.geopackage_tables import Table, replace_tables
from ...seismology.io.layers import inert, qml_of, with_lon_lat
from ...seismology.io.read_back import check_room, check_written, not_written
from ...seismology.tables.fields import FieldType
from ...seismology.tables.layer import Layer, as_layer
from ..compat import FIELD_TYPES, from_wkb
from ..destinations import place_of
from ..job import Job
from ..projection import crs_of
from ..styles.renderers import style_vector
from .loading import load_if_asked, style_on_load

Converter = Callable[[Any], Any]
_COUNTED = ("GeoJSON", "ESRI Shapefile")
"""Formats that keep every feature, and whose count is known once they are open."""


def vector(job: Job, name: str, result: Any) -> None:
    """Write an output parameter, unless it was left blank. ``result`` is a layer, or has ``to_layer``."""
    if not job.given(name):
        return
    job.progress.check()
    layer = as_layer(result)
    job.progress.check()
    for note in layer.notes:
        job.progress.info(note)
    remapped = getattr(job.parameters.get(name), "useRemapping", bool)()
    if job.file_of(name) is not None and not remapped:
        _to_file(job, name, layer)
    elif (place := place_of(job, name)) is not None and place.is_geopackage_table and not remapped:
        _to_table(job, name, Table(Path(place.store), place.table, layer))
    elif re.match("memory:|TEMPORARY_OUTPUT$", str(job.raw(name))):
        _to_sink(job, name, layer, job.progress)
    else:  # a table in a database cannot be staged, so it is written last and without a chance to cancel
        job.last_steps.append(lambda: _to_sink(job, name, layer, SILENT))


def _dresser(layer: Layer) -> Callable[[QgsVectorLayer], None]:
    """It outlives the run, so it must not hold on to the table."""
    style, aliases = layer.style, {name: shown(layer.aliases.get(name, "")) for name in layer.names}
    return lambda written: style_vector(written, style, aliases)


def _to_file(job: Job, name: str, layer: Layer) -> None:
    destination = job.algorithm.parameterAsOutputLayer(job.parameters, name, job.context)
    path = Path(destination if Path(destination).suffix else f"{destination}.gpkg")
    if path.suffix.lower() == ".gpkg":
        add_table(job.staging.path_for(path), table_name(path.stem), layer, qml_of(layer), job.progress)
    else:
        _save_with_gdal(job, job.staging.path_for(path), layer)
    job.results[name] = str(path)
    style_on_load(job, destination, _dresser(layer))


def _to_table(job: Job, name: str, table: Table) -> None:
    """What the dialog calls "Save to GeoPackage"."""
    if table.path.is_file() and table.path.stat().st_size:
        if not job.tables:
            job.last_steps.append(lambda: replace_tables(job.tables, job.progress))
        job.tables.append(table)
    else:
        add_table(job.staging.path_for(table.path), table.name, table.layer, qml_of(table.layer), job.progress)
    job.results[name] = source = f"{table.path}|layername={table.name}"
    load_if_asked(job, name, source)
    style_on_load(job, source, _dresser(table.layer))


def _to_sink(job: Job, name: str, layer: Layer, progress: Progress) -> None:
    fields = _fields(layer, layer.names, layer.field_types)
    flags = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
    sink, job.results[name] = job.algorithm.parameterAsSink(
        job.parameters, name, job.context, fields, *_kind_and_crs(layer), flags
    )
    _fill(sink, _features(layer, fields, [_CONVERTERS.get(kind) for kind in layer.field_types], progress))
    del sink  # closes it
    dress = _dresser(layer)
    if written := QgsProcessingUtils.mapLayerFromString(job.results[name], job.context):
        dress(written)
    style_on_load(job, job.results[name], dress)


def _save_with_gdal(job: Job, path: Path, layer: Layer) -> None:
    """Times become ISO text, which every format keeps whole. Text that a spreadsheet would run gets an apostrophe."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver = QgsVectorFileWriter.driverForExtension(path.suffix)
    if not driver:
        raise InputError(
            '"{name}" is not a kind of vector file that QGIS writes. End its name in .gpkg.', name=path.name
        )
    options.fileEncoding = "UTF-8"
    options.layerName = table_name(path.stem) if driver == "SQLite" else path.stem
    options.layerOptions = _csv_options(layer) if driver == "CSV" else []
    if driver in ("XLSX", "ODS") and layer.geometry is not None:
        layer = _without_shapes(layer, path, job.progress)
    runs_text = driver in ("CSV", "ODS")
    kinds: list[FieldType] = [FieldType.TEXT if kind is FieldType.TIME else kind for kind in layer.field_types]
    fields = _fields(layer, [inert(name) if runs_text else name for name in layer.names], kinds)
    converters = {**_CONVERTERS, FieldType.TEXT: lambda cell: inert(_text(cell))} if runs_text else _CONVERTERS

    transforms = job.context.transformContext()
    writer = QgsVectorFileWriter.create(str(path), fields, *_kind_and_crs(layer), transforms, options)
    written = None
    try:
        if writer.hasError():
            words = {"name": path.name, "reason": writer.errorMessage()}
            raise InputError('"{name}" cannot be written: {reason}. Try a .gpkg file.', **words)
        _fill(writer, _features(layer, fields, [converters.get(kind) for kind in kinds], job.progress))
        gdal.ErrorReset()
        writer = None  # closes it
        if gdal.GetLastErrorType() >= gdal.CE_Failure:  # which QGIS does not ask
            raise not_written(path, gdal.GetLastErrorMsg())
        check_written(path)
        written = QgsVectorLayer(str(path), "", "ogr")
        if driver in _COUNTED and layer.geometry is not None and written.featureCount() != len(layer):
            raise not_written(path)
        if written.isSpatial():
            _dresser(layer)(written)
            if not written.saveNamedStyle(str(path.with_suffix(".qml")))[1]:
                raise not_written(path.with_suffix(".qml"))
            check_written(path.with_suffix(".qml"), alone=True)
    except InputError:
        writer = None
        check_room(path)  # GDAL seldom says that the disk is the cause
        raise
    finally:
        del writer, written  # a traceback must not keep the file open


def _csv_options(layer: Layer) -> list[str]:
    taken = {name.lower() for name in layer.names}
    if layer.geometry is None or {"lon", "longitude"} & taken:
        return []
    is_plain = layer.geometry.kind == "Point" and layer.geometry.projection is LONLAT and not {"x", "y"} & taken
    return ["GEOMETRY=AS_XY"] if is_plain else ["GEOMETRY=AS_WKT", "CREATE_CSVT=YES"]


def _without_shapes(layer: Layer, path: Path, progress: Progress) -> Layer:
    if layer.geometry is not None and layer.geometry.kind.startswith("Point"):
        return with_lon_lat(layer)
    progress.warn(
        Message('"{name}" is a spreadsheet, which holds no shapes. For a map, end its name in .gpkg.', name=path.name)
    )
    return layer


def _kind_and_crs(layer: Layer) -> tuple[Any, QgsCoordinateReferenceSystem]:
    if layer.geometry is None:
        return QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem()
    return QgsWkbTypes.parseType(layer.geometry.kind), crs_of(layer.geometry.projection)


def _fields(layer: Layer, names: list[str], kinds: list[FieldType]) -> QgsFields:
    fields = QgsFields()
    for own_name, name, kind in zip(layer.names, names, kinds):
        field = QgsField(name, FIELD_TYPES[kind.value])
        field.setAlias(shown(layer.aliases.get(own_name, "")))  # noqa: QGS202  (returns nothing)
        fields.append(field)
    return fields


def _fill(sink: Any, features: Iterator[QgsFeature]) -> None:
    while batch := list(islice(features, 5000)):
        done = sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert)
        if not (done[0] if isinstance(done, tuple) else done):
            raise InputError(
                "The output cannot be written: {reason}. Check the disk, or try a .gpkg file.", reason=sink.lastError()
            )


def _features(
    layer: Layer, fields: QgsFields, converters: list[Converter | None], progress: Progress
) -> Iterator[QgsFeature]:
    converted = [(at, convert) for at, convert in enumerate(converters) if convert is not None]
    for wkb, values in layer.rows(progress):
        feature = QgsFeature(fields)
        if wkb:
            feature.setGeometry(from_wkb(wkb))
        for at, convert in converted:
            values[at] = None if values[at] is None else convert(values[at])
        feature.setAttributes(values)
        yield feature


def _text(cell: Any) -> Any:
    return json.dumps(cell, default=str) if isinstance(cell, (list, dict)) else cell


def _moment(text: str) -> QDateTime:
    moment = QDateTime.fromString(text, Qt.DateFormat.ISODateWithMs)
    if moment.timeSpec() == Qt.TimeSpec.LocalTime:
        moment.setTimeSpec(Qt.TimeSpec.UTC)
    return moment


_CONVERTERS: dict[FieldType, Converter] = {
    FieldType.TEXT: _text,
    FieldType.TIME: _moment,
    FieldType.DATE: lambda text: QDate.fromString(text[:10], Qt.DateFormat.ISODate),
    FieldType.BOOLEAN: bool,
    FieldType.BINARY: QByteArray,
}
