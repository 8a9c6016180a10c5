"""Coasts and borders, from the Natural Earth map that comes with QGIS."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

import numpy as np
from osgeo import ogr
from qgis.core import QgsApplication

from ...seismology.core.arrays import Array
from ...seismology.geo.extent import Extent


@lru_cache(maxsize=4)
def coastlines(extent: Extent) -> list[Array]:
    """Lines of longitude and latitude within an extent; none if this QGIS lacks the map."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    file = ogr.Open(str(path)) if path.is_file() else None
    layer = file.GetLayerByName("countries") if file is not None else None
    if layer is None:
        return []
    lines = []
    for turn in (0, 360, -360):
        layer.SetSpatialFilterRect(extent.west - turn, extent.south, extent.east - turn, extent.north)
        for feature in layer:
            for ring in _rings(feature.GetGeometryRef()):
                lines += _clipped(ring + (turn, 0), extent)
    return lines


def _rings(geometry: ogr.Geometry) -> list[Array]:
    if geometry.GetGeometryCount() == 0:
        return [np.array(geometry.GetPoints())[:, :2]]
    return [ring for at in range(geometry.GetGeometryCount()) for ring in _rings(geometry.GetGeometryRef(at))]


def _clipped(line: Array, extent: Extent) -> list[Array]:
    centre = (extent.west + extent.east) / 2, (extent.south + extent.north) / 2
    near = np.flatnonzero((np.abs(line - centre) < (extent.width / 2 + 1, extent.height / 2 + 1)).all(axis=1))
    return [line[run] for run in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1) if len(run) > 1]
