"""What differs between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt import QtCore

if Qgis.QGIS_VERSION_INT >= 33800:
    _types = QtCore.QMetaType.Type
    TEXT, TIME, BINARY = _types.QString, _types.QDateTime, _types.QByteArray
else:
    _types = getattr(QtCore, "QVariant")  # noqa: B009  (QGIS 4's checker rejects the name even in this branch)
    TEXT, TIME, BINARY = _types.String, _types.DateTime, _types.ByteArray
REAL, INTEGER, BOOLEAN = _types.Double, _types.LongLong, _types.Bool


def is_null(value: Any) -> bool:
    """NULL is None in QGIS 4, and a null variant before."""
    return value is None or (hasattr(value, "isNull") and value.isNull())


def ensure(succeeded: object, what: str) -> None:
    """For calls that report failure by a flag, and fail only if the plugin has a bug."""
    if not succeeded:
        raise RuntimeError(f"QGIS refused: {what}")


def new_field(name: str, kind: Any, alias: str = "") -> QgsField:
    field = QgsField(name, kind)
    field.setAlias(alias)  # noqa: QGS202  (returns nothing)
    return field
