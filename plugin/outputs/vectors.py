"""Write features to a file, a temporary layer or a database, with their style."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray, QDateTime, Qt

from ...seismology.core.errors import InputError
from ...seismology.core.progress import SILENT, Progress
from ...seismology.figures.legends import VectorStyle
from .. import compat
from ..geopackage import Row, fill_table
from ..job import Job
from ..projection import projection_of, wgs84
from ..styles.renderers import style_vector
from .features import Features, free_name, from_wkb, with_lon_lat
from .loading import style_on_load

SPREADSHEETS = ("CSV", "ODS")
_FORMULA = re.compile(r"\s*[=@]|[\t\r]|\s*[-+](?![0-9.,]*(?:[eE][-+]?[0-9]+)?[ a-zA-Z]{0,5}$)")


def write_vector(job: Job, name: str, features: Features, style: VectorStyle | None = None) -> None:
    """Write an output parameter, unless it was left blank."""
    if not job.given(name):
        return
    aliases = _aliases(features)

    def dress(layer: QgsVectorLayer) -> None:
        style_vector(layer, style, aliases)

    if job.file_of(name) is not None and not getattr(job.parameters.get(name), "useRemapping", bool)():
        destination = job.algorithm.parameterAsOutputLayer(job.parameters, name, job.context)
        path = Path(destination if Path(destination).suffix else f"{destination}.gpkg")
        save_vector(job, job.staging.path_for(path.absolute()), features, style)
        job.results[name] = str(path)
        style_on_load(job, destination, dress)
        return

    def to_sink(progress: Progress) -> None:
        fields, flags = _fields(features.fields), QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        place = (job.parameters, name, job.context, fields, features.geometry_type, features.crs, flags)
        sink, job.results[name] = job.algorithm.parameterAsSink(*place)
        _fill(sink, fields, features.rows, progress)
        del sink  # closes it
        if layer := QgsProcessingUtils.mapLayerFromString(job.results[name], job.context):
            dress(layer)
            if layer.providerType() == "ogr" and layer.storageType() == "GPKG":
                layer.saveStyleToDatabase("SeismoRisk", "", True, "")
        style_on_load(job, job.results[name], dress)

    if re.match("memory:|TEMPORARY_OUTPUT$", str(job.raw(name))):
        to_sink(job.progress)
    else:  # a table in a database cannot be staged, so it is written last and without a chance to cancel
        features = replace(features, rows=list(features.rows))
        job.last_steps.append(lambda: to_sink(SILENT))


def save_vector(job: Job, path: Path, features: Features, style: VectorStyle | None, layer_name: str = "") -> None:
    """Write a file; with ``layer_name``, one more layer of a GeoPackage."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver = QgsVectorFileWriter.driverForExtension(path.suffix)
    if not driver:
        raise InputError(f'"{path.name}" is not a kind of vector file that QGIS writes. End its name in .gpkg.')
    options.fileEncoding, options.layerName = "UTF-8", layer_name or path.stem
    if layer_name and path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    taken = {field.name().lower() for field in features.fields}
    if driver == "GPKG":
        options.layerOptions = [
            f"FID={free_name('fid', taken)}",
            f"GEOMETRY_NAME={free_name('geom', taken)}",
            "SPATIAL_INDEX=NO",
        ]
    else:
        features = _as_plain_values(features, driver in SPREADSHEETS)
    if driver in ("XLSX", "ODS") and features.geometry_type != QgsWkbTypes.Type.NoGeometry:
        if QgsWkbTypes.flatType(features.geometry_type) != QgsWkbTypes.Type.Point:
            job.warn(f'"{path.name}" is a spreadsheet, which holds no shapes. For a map, end its name in .gpkg.')
        elif not {"lon", "longitude"} & taken:
            features = with_lon_lat(features, projection_of(features.crs, job.context.transformContext()))
    if driver == "CSV" and features.crs.isValid() and not {"lon", "longitude"} & taken:
        plain = features.geometry_type == QgsWkbTypes.Type.Point and features.crs == wgs84() and not {"x", "y"} & taken
        options.layerOptions = ["GEOMETRY=AS_XY"] if plain else ["GEOMETRY=AS_WKT", "CREATE_CSVT=YES"]
    fields, transforms = _fields(features.fields), job.context.transformContext()
    writer = QgsVectorFileWriter.create(str(path), fields, features.geometry_type, features.crs, transforms, options)
    if writer.hasError():
        raise InputError(f'"{path.name}" cannot be written: {writer.errorMessage()}. Try a .gpkg file.')
    layer = None
    try:
        if driver != "GPKG":
            _fill(writer, fields, features.rows, job.progress)
        writer = None  # closes it
        if driver == "GPKG":
            fill_table(path, options.layerName, fields.names(), features.rows, job.progress)
        layer = QgsVectorLayer(f"{path}|layername={options.layerName}" if driver == "GPKG" else str(path), "", "ogr")
        style_vector(layer, style, _aliases(features))
        if driver == "GPKG":
            layer.saveStyleToDatabase(options.layerName, "", True, "")
        elif layer.isSpatial():
            layer.saveNamedStyle(str(path.with_suffix(".qml")))
    finally:
        del writer, layer  # a traceback must not keep the file open


def _aliases(features: Features) -> dict[str, str]:
    return {field.name(): field.alias() for field in features.fields}


def _fields(items: list[QgsField]) -> QgsFields:
    fields = QgsFields()
    for field in items:
        fields.append(field)
    return fields


def _fill(sink: Any, fields: QgsFields, rows: Iterable[Row], progress: Progress) -> None:
    features = _features(fields, rows)
    while batch := list(islice(features, 5000)):
        progress.check()
        done = sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert)
        if not (done[0] if isinstance(done, tuple) else done):
            raise InputError(f"The output cannot be written: {sink.lastError()}. Check the disk, or try a .gpkg file.")


def _features(fields: QgsFields, rows: Iterable[Row]) -> Iterator[QgsFeature]:
    typed = [(at, convert) for at, field in enumerate(fields) for kind, convert in _CONVERSIONS if field.type() == kind]
    for wkb, values in rows:
        feature = QgsFeature(fields)
        if wkb:
            feature.setGeometry(from_wkb(wkb))
        for at, convert in typed:
            values[at] = None if values[at] is None else convert(values[at])
        feature.setAttributes(values)
        yield feature


def _moment(text: str) -> QDateTime:
    moment = QDateTime.fromString(text, Qt.DateFormat.ISODateWithMs)
    if moment.timeSpec() == Qt.TimeSpec.LocalTime:
        moment.setTimeSpec(Qt.TimeSpec.UTC)
    return moment


_CONVERSIONS = ((compat.TIME, _moment), (compat.BOOLEAN, bool), (compat.BINARY, QByteArray))


def _as_plain_values(features: Features, spreadsheet: bool) -> Features:
    """Times become ISO text, which every format keeps whole. Text that a spreadsheet would run gets an apostrophe."""
    times = [at for at, field in enumerate(features.fields) if field.type() == compat.TIME]
    fields = [QgsField(field) for field in features.fields]
    for at in times:
        fields[at] = compat.new_field(fields[at].name(), compat.TEXT, fields[at].alias())
    for field in fields if spreadsheet else []:
        field.setName(_inert(field.name()))

    def plain(values: list[Any]) -> list[Any]:
        return [_inert(value) if isinstance(value, str) else value for value in values] if spreadsheet else values

    return replace(features, fields=fields, rows=((geometry, plain(values)) for geometry, values in features.rows))


def _inert(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text
