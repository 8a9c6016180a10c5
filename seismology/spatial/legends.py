"""The legends of rate maps, in events a year per 10,000 km2, and of residuals and gains."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from ..core.messages import tr
from ..figures.legends import DIVERGING, RATES, Classes, log_breaks
from ..figures.raster_map import RasterMap
from ..geo.raster import Raster


def rate_map_of(raster: Raster, simulated: bool, min_mag: float | None = None) -> RasterMap:
    """All bands take the classes of the first, so that a rate and its limits can be compared."""
    classes = rate_classes(raster.values[0], min_mag)
    return RasterMap(raster.grid, raster.values, raster.names, lambda values, band: classes, simulated)


def rate_classes(values: Array, min_mag: float | None = None) -> Classes:
    title = (
        tr("Earthquake rate")
        if min_mag is None or np.isnan(min_mag)
        else tr("Rate of M {mag:g} and up", mag=round(min_mag, 2))
    )
    return Classes(title, tr("a year per 10,000 km\u00b2"), log_breaks(values, most=10, decades=3), RATES)


def residual_classes(values: Array) -> Classes:
    steps = log_breaks(np.abs(values), most=5, decades=1.5)
    breaks = (*(-step for step in steps[::-1]), *steps)
    return Classes(tr("Observed less fitted rate"), tr("a year per 10,000 km\u00b2"), breaks, DIVERGING)


def pearson_classes() -> Classes:
    return Classes(tr("Pearson residual"), "", (-8, -4, -2, 2, 4, 8), DIVERGING)


def gain_classes() -> Classes:
    return Classes(tr("Gain (bits an event)"), tr("bits"), (-4, -2, -1, 1, 2, 4), DIVERGING[::-1])
