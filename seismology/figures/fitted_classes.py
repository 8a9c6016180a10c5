"""Classes for fitted values, which are no narrower than two typical standard errors."""

from __future__ import annotations

import math

import numpy as np

from ..core.arrays import Array, round_up_nicely
from ..core.messages import tr
from .legends import Classes, round_number

ERRORS_A_CLASS = 2
ERRORS_IN_INTERVAL = 3.92
"""The width of a 95 % interval, in standard errors."""
WARM_TO_COOL = ("#67000d", "#a81c16", "#d9501e", "#f7923a", "#f8eeb0", "#a995cf", "#8061b3", "#5b3594", "#371763")
"""The middle colour is for the class of the median. None is blue, which would pass for the sea."""
_EACH_SIDE = len(WARM_TO_COOL) // 2


def typical(errors: Array) -> float:
    """The median of those that are known, or else 0."""
    known = errors[np.isfinite(errors)]
    return float(np.median(known)) if len(known) else 0.0


def fitted_classes(title: str, unit: str, values: Array, errors: Array, high_is_warm: bool = True) -> Classes:
    """Equal classes about the median, so that zones which differ from it only by chance mostly share its colour."""
    is_known = np.isfinite(values)
    if not is_known.any():
        return Classes(title, unit, (), (WARM_TO_COOL[_EACH_SIDE],), names=("",))
    low, median, high = np.quantile(values[is_known], [0.02, 0.5, 0.98])
    error = typical(errors[is_known])
    least = max(ERRORS_A_CLASS * error, (high - low) / 7, abs(median) / 100, 1e-9)
    step = round_up_nicely(least, (1, 1.5, 2, 3, 4, 5, 6, 8))
    power = 10 ** math.floor(math.log10(step))
    grain = power / 2 if step < 2 * power else power
    start = round((median - step / 2) / grain) * grain
    below = [edge for edge in start - step * np.arange(_EACH_SIDE) if edge > low]
    above = [edge for edge in start + step * np.arange(1, _EACH_SIDE + 1) if edge <= high]
    if high - low < ERRORS_A_CLASS * error or not (below or above):
        title = tr("{title}: all alike within the error", title=title)
        return Classes(title, unit, (), (WARM_TO_COOL[_EACH_SIDE],), names=(_with_error(median, error),))
    ramp = WARM_TO_COOL[::-1] if high_is_warm else WARM_TO_COOL
    breaks = tuple(round(float(edge), 10) for edge in sorted(below + above))
    return Classes(title, unit, breaks, ramp[_EACH_SIDE - len(below) : _EACH_SIDE + len(above) + 1])


def _with_error(median: float, error: float) -> str:
    if not error:
        return round_number(median)
    decimals = max(-math.floor(math.log10(error)), 2)
    value, margin = (round_number(round(each, decimals), 6) for each in (median, error))
    return f"{value} \u00b1 {margin}"


def least_ratio(low: Array, high: Array) -> float:
    """The factor that two typical standard errors make, from the 95 % intervals of positive values.

    It stops at half a power of ten, because wider classes would merge zones whose intervals lie well apart.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return 10 ** min(ERRORS_A_CLASS * typical(np.log10(high / low)) / ERRORS_IN_INTERVAL, 0.5)
