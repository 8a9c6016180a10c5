"""Older versions of QGIS read 05:00+07:00 from a file as plain 05:00. The offsets are fetched from GDAL instead."""

from __future__ import annotations

from itertools import islice

from osgeo import ogr
from qgis.core import QgsProviderRegistry, QgsVectorLayer

UTC_FLAG, SAMPLE = 100, 500
"""GDAL counts quarter hours from this flag. Flags below 2 mean that no zone is known."""


def lost_offsets(layer: QgsVectorLayer | None, name: str) -> dict[int, int]:
    """The seconds ahead of UTC of a field's times, by feature id; empty if there are none."""
    if layer is None or layer.providerType() != "ogr":
        return {}
    place = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    file = ogr.Open(place["path"])
    stored = file and file.GetLayer(place.get("layerName") or place.get("layerId") or 0)
    if stored is None or (index := stored.GetLayerDefn().GetFieldIndex(name)) < 0:
        return {}

    def seconds(feature: ogr.Feature) -> int:
        flag = feature.GetFieldAsDateTime(index)[6] if feature.IsFieldSetAndNotNull(index) else 0
        return 900 * int(flag - UTC_FLAG) if flag > 1 else 0

    # A GeoPackage is in UTC by its standard, so a sample will do; a text file may mix zones.
    if not any(map(seconds, islice(stored, SAMPLE if file.GetDriver().GetName() == "GPKG" else None))):
        return {}
    stored.ResetReading()
    return {feature.GetFID(): seconds(feature) for feature in stored}
