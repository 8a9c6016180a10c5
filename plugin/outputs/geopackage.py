"""Fill a GeoPackage table through GDAL, because older versions of QGIS drop the milliseconds and the zone of times."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.PyQt.QtCore import QByteArray

from ...seismology.progress import Progress
from ..compat import is_null
from ..inputs.layers import as_text
from .features import Row


def fill_table(path: Path, name: str, rows: Iterable[Row], progress: Progress) -> None:
    file = ogr.Open(str(path), update=True)
    try:
        table = file.GetLayerByName(name)
        layout = table.GetLayerDefn()
        file.StartTransaction()
        for count, (geometry, values) in enumerate(rows):
            if count % 1024 == 0:
                progress.check()
            feature = ogr.Feature(layout)
            if geometry is not None and not geometry.isNull():
                feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(bytes(geometry.asWkb())))
            for at, value in enumerate(values):
                _set(feature, at, value)
            if table.CreateFeature(feature):
                raise OSError(gdal.GetLastErrorMsg())
        if file.CommitTransaction():
            raise OSError(gdal.GetLastErrorMsg())
    finally:
        table = file = None  # closes it


def _set(feature: ogr.Feature, at: int, value: Any) -> None:
    if isinstance(value, float):
        feature.SetField(at, value)
    elif isinstance(value, int):
        feature.SetFieldInteger64(at, int(value))
    elif isinstance(value, (list, dict)):
        feature.SetFieldString(at, json.dumps(value, default=as_text))
    elif isinstance(value, QByteArray):
        feature.SetFieldBinaryFromHexString(at, bytes(value).hex())
    elif not is_null(value):
        feature.SetFieldString(at, as_text(value))
