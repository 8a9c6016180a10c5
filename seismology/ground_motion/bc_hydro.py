"""Abrahamson, Gregor and Addo (2016), the BC Hydro model: subduction interface and slab, central branch."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..core.arrays import Array
from .base import GroundMotionModel, Scenario, coefficients
from .imt import PGA

TABLE = coefficients("bc_hydro")
N, C = 1.18, 1.88
"""The constants n and c of the nonlinear site term."""


def _without_site(slab: bool, c: dict[str, float], scenario: Scenario) -> Array:
    mag, km = scenario.mag, scenario.distance_km
    break_shift = -0.3 if slab else c["dC1"]
    source = c["theta1"] + 0.9 * (break_shift + np.minimum(mag - 7.8 - break_shift, 0)) + c["theta13"] * (10 - mag) ** 2
    spreading = c["theta2"] + (c["theta14"] if slab else 0) + 0.1 * (mag - 7.8)
    path = spreading * np.log(km + 10 * np.exp(0.4 * (mag - 6))) + c["theta6"] * km
    if slab:
        depth = c["theta10"] + c["theta11"] * (np.minimum(scenario.depth_km, 120) - 60)
        backarc = c["theta7"] + c["theta8"] * np.log(np.maximum(km, 85) / 40)
        return source + path + depth + scenario.backarc * backarc
    backarc = c["theta15"] + c["theta16"] * np.log(np.maximum(km, 100) / 40)
    return source + path + scenario.backarc * backarc


def _rock_pga(slab: bool, scenario: Scenario) -> Array:
    """The median in g at a Vs30 of 1000 m/s, which drives the soil's nonlinearity."""
    c = TABLE[PGA]
    return np.exp(_without_site(slab, c, scenario) + (c["theta12"] + c["b"] * N) * np.log(1000 / c["vlin"]))


def _equation(slab: bool, period: float, scenario: Scenario) -> tuple[Array, Array]:
    c = TABLE[period]
    rock_pga = _rock_pga(slab, scenario)
    ratio = np.minimum(scenario.vs30, 1000) / c["vlin"]
    nonlinear = np.log((rock_pga + C * ratio**N) / (rock_pga + C))
    response = np.where(scenario.vs30 < c["vlin"], nonlinear, N * np.log(ratio))
    return _without_site(slab, c, scenario) + c["theta12"] * np.log(ratio) + c["b"] * response, np.array(c["sigma"])


INTERFACE = GroundMotionModel("BC Hydro", "rrup", tuple(TABLE), partial(_equation, False))
SLAB = GroundMotionModel("BC Hydro", "rhypo", tuple(TABLE), partial(_equation, True))
