"""Ground distances to faults, subduction zones and volcanoes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.area import Area
from ..geo.distance import DistanceIndex
from ..geo.shapes import Shapes
from ..io.reading import read_places
from ..spatial.distances import DistanceMap, PointDistances
from .geology import geology_shapes, read_geology

USUAL_PIXELS = 100_000


def distance_covariates(
    faults: Any = None,
    subduction: Any = None,
    volcanoes: Any = None,
    *,
    extent: Any,
    pixel_size: float | None = None,
    crs: Any = None,
    progress: Progress = LOGGED,
) -> DistanceMap:
    """Map the ground distance to the nearest fault, subduction zone and volcano, as covariates for a model of rates.

    Features outside the extent count, and the distance inside a polygon is 0. `distance_raster` takes other layers.

    Parameters
    ----------
    faults, subduction, volcanoes : path or GeoDataFrame, optional
        Points, lines or polygons in any CRS. Give at least one.
    extent : tuple, Extent or GeoDataFrame
        West, east, south, north.
    pixel_size : float, optional
        In the units of ``crs``. By default, a round size that gives up to about 100,000 pixels.
    crs : str, int or pyproj.CRS, optional
        That of the map; longitude and latitude by default.
    progress : Progress

    Returns
    -------
    DistanceMap
        It serves wherever a raster does. ``to_raster()`` has a band of km for each layer, and ``plot(band)`` a map.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> sr.distance_covariates(sample.faults, sample.subduction, extent=(98, 102, -3, 1), pixel_size=0.1)
    DistanceMap(rows=40, columns=40, names=('fault', 'subduction'))
    """
    area = Area.of(extent, pixel_size, crs)
    grid = area.grid(area.given_extent(), USUAL_PIXELS, progress)
    return DistanceMap(_some_geology(faults, subduction, volcanoes, progress), grid, progress)


def add_distances(
    points: Any, faults: Any = None, subduction: Any = None, volcanoes: Any = None, *, progress: Progress = LOGGED
) -> PointDistances:
    """Give each point its ground distance to the nearest fault, subduction zone and volcano.

    Parameters
    ----------
    points : path, DataFrame, GeoDataFrame or Catalog
        Earthquakes or sites: points in any CRS, or a table with latitude and longitude.
    faults, subduction, volcanoes : path or GeoDataFrame, optional
        Points, lines or polygons in any CRS. Give at least one.
    progress : Progress

    Returns
    -------
    PointDistances
        ``to_frame()`` has the points' own columns and, for the layers that were given, ``fault_km``,
        ``subduction_km`` and ``volcano_km``. They are NaN for a row without a position.

    Examples
    --------
    >>> towns = pd.DataFrame({"name": ["Padang"], "lon": [100.36], "lat": [-0.95]})
    >>> list(sr.add_distances(towns, sr.load_sample().faults).to_frame())
    ['name', 'lon', 'lat', 'fault_km', 'geometry']
    """
    geology = _some_geology(faults, subduction, volcanoes, progress)
    layer = read_places(points, "{INPUT:points}", progress)
    with layer.blamed():
        lon, lat = layer.positions()
    if unplaced := int(np.isnan(lon + lat).sum()):
        words = {"layer": layer.label, "count": unplaced}
        progress.warn(Message("{layer}: {count:,} rows have no position, so their distances are NULL.", **words))

    progress.stage(Message("Measuring distances"))
    km = {}
    for kind in progress.each(list(geology)):
        km[kind] = DistanceIndex(geology[kind], progress).distance_km(lon, lat, progress.quiet())
    return PointDistances(layer, km)


def _some_geology(faults: Any, subduction: Any, volcanoes: Any, progress: Progress) -> dict[str, Shapes]:
    geology = read_geology(faults, subduction, volcanoes, progress)
    if not geology:
        raise InputError("There is nothing to measure to. Give at least one of {FAULTS}, {SUBDUCTION} and {VOLCANOES}.")
    return geology_shapes(geology, progress)
