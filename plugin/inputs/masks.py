"""Which cells of a grid touch a mask layer."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsCsException, QgsGeometry

from ...seismology.core.arrays import Array
from ...seismology.core.errors import InputError
from ...seismology.geo.cells import Cells
from ..job import Job
from ..outputs.features import cell_polygons, from_wkb
from ..projection import crs_of
from .layers import open_layer


def touching(job: Job, cells: Cells) -> Array:
    """The indices of the cells that meet MASK. Sharing only an edge with a polygon is not enough."""
    layer, keep = open_layer(job, "MASK"), np.zeros(len(cells), dtype=bool)
    with layer.blamed():
        transform = QgsCoordinateTransform(
            crs_of(layer.projection), crs_of(cells.projection), job.context.transformContext()
        )
    low, high = cells.rings.min(axis=1), cells.rings.max(axis=1)
    for feature in layer.features([]):
        geometry = feature.geometry()
        if not transform.isShortCircuited():
            geometry = geometry.densifyByDistance(max(geometry.length() / 200, 1e-9))
        try:
            geometry.transform(transform)  # noqa: QGS201  (it raises if it fails)
        except QgsCsException:
            job.warn(f"{layer.label}: Features beyond what the grid's CRS covers are left out of the mask.")
            continue
        for part in geometry.asGeometryCollection():
            part = part if part.isGeosValid() else part.makeValid()
            box, engine = part.boundingBox(), QgsGeometry.createGeometryEngine(part.constGet())
            engine.prepareGeometry()
            for turn in (0, 360, -360) if cells.projection.geographic else (0,):
                meets = (high >= (box.xMinimum() - turn, box.yMinimum())) & (
                    low <= (box.xMaximum() - turn, box.yMaximum())
                )
                near = np.flatnonzero(meets.all(axis=1) & ~keep)
                rings = cells.rings[near] + (turn, 0)
                if part.area() > 0:
                    rings += (rings[:, :-1].mean(axis=1, keepdims=True) - rings) * 1e-7
                for index, polygon in zip(near, map(from_wkb, cell_polygons(rings))):
                    job.progress.check()
                    keep[index] = engine.intersects(polygon.constGet())
    if not keep.any():
        raise InputError(f"{layer.label}: It touches no cell. Check the extent, and the CRS of both.")
    return np.flatnonzero(keep)
