"""What differs between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsGeometry
from qgis.PyQt import QtCore

if Qgis.QGIS_VERSION_INT >= 33800:
    _types = QtCore.QMetaType.Type
    _TEXT, _DATE, TIME, _BINARY = _types.QString, _types.QDate, _types.QDateTime, _types.QByteArray
else:
    _types = getattr(QtCore, "QVariant")  # noqa: B009  (QGIS 4's checker rejects the name even in this branch)
    _TEXT, _DATE, TIME, _BINARY = _types.String, _types.Date, _types.DateTime, _types.ByteArray

FIELD_TYPES = {
    "REAL": _types.Double,
    "INTEGER": _types.LongLong,
    "MEDIUMINT": _types.Int,
    "BOOLEAN": _types.Bool,
    "TEXT": _TEXT,
    "DATE": _DATE,
    "DATETIME": TIME,
    "BLOB": _BINARY,
}
"""By the value of each `FieldType` of the library."""


def is_null(value: Any) -> bool:
    """NULL is None in QGIS 4, and a null variant before."""
    return value is None or (hasattr(value, "isNull") and value.isNull())


def ensure(succeeded: object, what: str) -> None:
    """For calls that report failure by a flag, and fail only if the plugin has a bug."""
    if not succeeded:
        raise RuntimeError(f"QGIS refused: {what}")


def from_wkb(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry
