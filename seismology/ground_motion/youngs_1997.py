"""Youngs, Chiou, Silva and Humphrey (1997): subduction interface and slab, on rock or soil."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..core.arrays import Array
from .base import Coefficients, GroundMotionModel, coefficients
from .scenario import Scenario

ROCK, SOIL = coefficients("youngs_1997_rock"), coefficients("youngs_1997_soil")
SOFTEST_ROCK = 760.0


def _by_period(c: Coefficients, s: Scenario, saturation_km: Array) -> Array:
    return c["C1"] + c["C2"] * (10 - s.mag) ** 3 + c["C3"] * np.log(s.rrup + saturation_km)


def _equation(period: float, s: Scenario, slab: bool) -> tuple[Array, Array]:
    rock, soil = ROCK[period], SOIL[period]
    on_rock = 0.2418 + 1.414 * s.mag + 0.00607 * s.hypo_depth + 0.3846 * slab
    on_rock = on_rock + _by_period(rock, s, 1.7818 * np.exp(0.554 * s.mag))
    on_soil = -0.6687 + 1.438 * s.mag + 0.00648 * s.hypo_depth + 0.3643 * slab
    on_soil = on_soil + _by_period(soil, s, 1.097 * np.exp(0.617 * s.mag))
    rock_sigma, soil_sigma = (c["C4"] + c["C5"] * np.minimum(s.mag, 8) for c in (rock, soil))
    is_rock = s.vs30 >= SOFTEST_ROCK
    return np.where(is_rock, on_rock, on_soil), np.where(is_rock, rock_sigma, soil_sigma)


INTERFACE, SLAB = (
    GroundMotionModel(
        "Youngs 1997", "rrup hypo_depth vs30", tuple(ROCK), partial(_equation, slab=slab), (SOFTEST_ROCK,)
    )
    for slab in (False, True)
)
