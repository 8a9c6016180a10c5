"""Abrahamson, Gregor and Addo (2016), the BC Hydro model: subduction interface and slab, central branch."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..core.arrays import Array
from .base import Coefficients, GroundMotionModel, coefficients
from .imt import PGA
from .scenario import Scenario
from .soil import Soil

TABLE = coefficients("bc_hydro")
ROCK_VS30 = 1000.0


def _without_site(slab: bool, c: Coefficients, scenario: Scenario) -> Array:
    mag = scenario.mag
    km = scenario.rhypo if slab else scenario.rrup
    break_shift = -0.3 if slab else c["dC1"]
    source = c["theta1"] + 0.9 * (break_shift + np.minimum(mag - 7.8 - break_shift, 0)) + c["theta13"] * (10 - mag) ** 2
    spreading = c["theta2"] + (c["theta14"] if slab else 0) + 0.1 * (mag - 7.8)
    path = spreading * np.log(km + 10 * np.exp(0.4 * (mag - 6))) + c["theta6"] * km
    if slab:
        depth = c["theta10"] + c["theta11"] * (np.minimum(scenario.hypo_depth, 120) - 60)
        backarc = c["theta7"] + c["theta8"] * np.log(np.maximum(km, 85) / 40)
        return source + path + depth + scenario.backarc * backarc
    backarc = c["theta15"] + c["theta16"] * np.log(np.maximum(km, 100) / 40)
    return source + path + scenario.backarc * backarc


def _site(c: Coefficients, rock_pga: Array | float, vs30: Array | float) -> Array:
    ratio = np.minimum(vs30, ROCK_VS30) / c["vlin"]
    return c["theta12"] * np.log(ratio) + Soil(c["b"]).response(rock_pga, ratio)


def _equation(slab: bool, period: float, scenario: Scenario) -> tuple[Array, Array]:
    c = TABLE[period]
    rock_pga = np.exp(_without_site(slab, TABLE[PGA], scenario) + _site(TABLE[PGA], 0, ROCK_VS30))
    return _without_site(slab, c, scenario) + _site(c, rock_pga, scenario.vs30), np.array(c["sigma"])


INTERFACE = GroundMotionModel("BC Hydro", "rrup vs30", tuple(TABLE), partial(_equation, False))
SLAB = GroundMotionModel("BC Hydro", "rhypo hypo_depth vs30", tuple(TABLE), partial(_equation, True))
