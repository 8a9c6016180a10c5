"""Vector parameters, as the library's layers."""

from __future__ import annotations

import struct
from collections.abc import Callable, Collection, Iterator
from typing import Any

import pandas
from qgis.core import QgsFeatureRequest, QgsGeometry, QgsProcessingFeatureSource, QgsWkbTypes
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from ...seismology.core.errors import InputError, blaming
from ...seismology.core.messages import parameter
from ...seismology.geo.geometry import Geometry, objects
from ...seismology.tables.fields import FieldType
from ...seismology.tables.layer import MAX_FEATURES, Layer, Row, label_of
from ..compat import FIELD_TYPES, TIME, from_wkb, is_null
from ..job import Job
from ..projection import projection_of
from .stored import stored_rows
from .table_files import table_layer, with_its_header
from .time_offsets import lost_offsets

_PLAIN = {int, float, str, bool, list, dict}
_CURVED_CODES = range(8, 18)


class QgisGeometry(Geometry):
    """QGIS holds curves and broken rings, which shapely refuses. They are written back as they came."""

    @staticmethod
    def parse(data: bytes) -> Any:
        if (struct.unpack_from("<I", data, 1)[0] & 0xFFFF) % 1000 not in _CURVED_CODES:
            try:
                return Geometry.parse(data)
            except Exception:  # its class differs between versions of shapely
                geometry = from_wkb(data).makeValid()
        else:
            geometry = QgsGeometry(from_wkb(data).constGet().segmentize())
        return None if geometry.isEmpty() else Geometry.parse(geometry.asWkb().data())


def layer(job: Job, name: str) -> Layer | None:
    """The features or rows of a parameter; None if it is blank."""
    if not job.given(name):
        return None
    table = table_layer(job, name)
    return with_its_header(job, name, features(job, name)) if table is None else table


def features(job: Job, name: str, wanted: Callable[[list[str], bool], Collection[str]] | None = None) -> Layer:
    """A parameter as QGIS reads it.

    ``wanted`` is given the fields and whether there is geometry, and picks those to read. The others stay blank.
    """
    source = job.algorithm.parameterAsSource(job.parameters, name, job.context)
    if source is None:
        raise InputError(
            "{name} cannot be opened as a vector layer. Check the path; import a catalogue file first.",
            name=parameter(name),
        )
    fields = source.fields()
    names = list(fields.names())
    located = source.wkbType() != QgsWkbTypes.Type.NoGeometry
    chosen = names if wanted is None else sorted(wanted(names, located), key=names.index)
    with blaming(label_of(source.sourceName(), parameter(name).template)):
        if source.featureCount() > MAX_FEATURES:
            raise InputError("It is over the limit of {limit:,} features. Filter it.", limit=MAX_FEATURES)
        rows = list(stored_rows(job, name, names, chosen) or _rows(job, name, source, chosen))
        shapes = objects(wkb for wkb, _ in rows)
        geometry = _geometry(job, source, shapes) if located else None
    cells = dict(zip(chosen, zip(*(values for _, values in rows))))
    columns = {field: pandas.Series(objects(cells.get(field, [None] * len(rows))), dtype=object) for field in names}
    return Layer(
        pandas.DataFrame(columns, index=range(len(rows))),
        geometry,
        name=source.sourceName(),
        given_as=parameter(name).template,
        aliases={field.name(): field.alias() for field in fields},
        known_types={field.name(): _type_of(field) for field in fields},
    )


def geology(job: Job) -> dict[str, Any]:
    """The keywords ``faults``, ``subduction`` and ``volcanoes``."""
    return {name.lower(): layer(job, name) for name in ("FAULTS", "SUBDUCTION", "VOLCANOES")}


def as_text(value: Any) -> str:
    """A field's value as text. A time without a zone is UTC, whatever the machine's zone."""
    if isinstance(value, QDateTime):
        if value.timeSpec() != Qt.TimeSpec.LocalTime:
            return str(value.toUTC().toString(Qt.DateFormat.ISODateWithMs))
        return f"{as_text(value.date())}T{as_text(value.time())}".strip("T")
    if isinstance(value, (QDate, QTime)):
        return str(value.toString(Qt.DateFormat.ISODateWithMs))
    return "" if is_null(value) else str(value)


def _geometry(job: Job, source: QgsProcessingFeatureSource, shapes: Any) -> Geometry | None:
    """A layer whose features all lack geometry is a table, whatever it claims."""
    if source.wkbType() == QgsWkbTypes.Type.Unknown and not any(shapes):
        return None
    kind = QgsWkbTypes.displayString(source.wkbType()).replace("Unknown", "Geometry")
    return QgisGeometry(kind, projection_of(source.sourceCrs(), job.context.transformContext()), wkb=shapes)


def _type_of(field: Any) -> FieldType:
    return FieldType(next((kind for kind, own in FIELD_TYPES.items() if own == field.type()), "TEXT"))


def _rows(job: Job, name: str, source: QgsProcessingFeatureSource, chosen: list[str]) -> Iterator[Row]:
    """Self-crossing polygons are read as they are: nothing here needs them to be valid."""
    fields = source.fields()
    columns = [fields.indexOf(field) for field in chosen]
    times = [at for at, column in enumerate(columns) if fields[column].type() == TIME]
    offsets = {at: lost_offsets(job.layer_behind(name), chosen[at]) for at in times}
    request = QgsFeatureRequest().setSubsetOfAttributes(columns)
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for row, feature in enumerate(source.getFeatures(request, unchecked)):
        if row % 1024 == 0:
            job.progress.check()
        attributes, geometry = feature.attributes(), feature.geometry()
        values = [attributes[column] for column in columns]
        for at, by_feature in offsets.items():
            values[at] = _time_text(values[at], by_feature.get(feature.id(), 0))
        wkb = None if geometry.isEmpty() else geometry.asWkb().data()
        yield wkb, [value if type(value) in _PLAIN else _plain(value) for value in values]


def _time_text(value: Any, lost_offset_s: int) -> str | None:
    if not isinstance(value, QDateTime) or value.isNull():
        return as_text(value) or None
    if value.timeSpec() != Qt.TimeSpec.LocalTime:  # newer versions of QGIS keep the offset
        return as_text(value)
    value.setTimeSpec(Qt.TimeSpec.UTC)
    return as_text(value.addSecs(-lost_offset_s) if lost_offset_s else value)


def _plain(value: Any) -> Any:
    if is_null(value):
        return None
    return value.data() if isinstance(value, QByteArray) else as_text(value)
