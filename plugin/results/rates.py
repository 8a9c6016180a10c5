"""Rate maps: events a year per 10,000 km2."""

from __future__ import annotations

import numpy as np

from ...seismology.core.arrays import Array
from ...seismology.figures.legends import DIVERGING, RATES, Classes, log_breaks
from ..i18n import tr


def rate_classes(values: Array, min_mag: float | None = None) -> Classes:
    title = tr("Earthquake rate") if min_mag is None else tr("Rate of M {mag:g} and up", mag=round(min_mag, 2))
    return Classes(title, tr("a year per 10,000 km\u00b2"), log_breaks(values, most=10, decades=3), RATES)


def residual_classes(values: Array) -> Classes:
    steps = log_breaks(np.abs(values), most=5, decades=1.5)
    breaks = (*(-step for step in steps[::-1]), *steps)
    return Classes(tr("Observed less fitted rate"), tr("a year per 10,000 km\u00b2"), breaks, DIVERGING)
