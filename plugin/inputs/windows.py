"""The window of a spatial analysis."""

from __future__ import annotations

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.errors import InputError
from ...seismology.geo.extent import Extent
from ...seismology.geo.raster import Raster, RasterGrid
from ...seismology.spatial.window import Window
from ..job import Job
from .layers import optional_layer

PIXELS = 65_536


def read_window(job: Job, catalog: Catalog, raster: Raster | None) -> Window:
    """A raster's pixels with data, cut by WINDOW. With neither, a rectangle around the events."""
    layer = optional_layer(job, "WINDOW")
    polygons = layer.polygons() if layer is not None else None
    if raster is not None:
        return Window.of(raster, polygons, job.progress.quiet())
    if polygons is None:
        box = Extent.around(catalog.lon, catalog.lat)
        job.info(f"No window is given, so it is the rectangle around the events: {box}.")
    else:
        corners = np.concatenate([ring for shape in polygons.items for ring in shape.rings])
        (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
        try:
            box = Extent(west, east, south, north, polygons.projection)
        except InputError:
            raise InputError("The polygons of WINDOW have no area. Choose another layer.") from None
        if polygons.projection.geographic and box.width > 180:
            box = Extent.around(
                *np.concatenate([polygons.trace(r, 100) for s in polygons.items for r in s.rings], axis=1)
            )
    return Window.plain(RasterGrid.fitting(box, PIXELS), polygons, job.progress.quiet())
