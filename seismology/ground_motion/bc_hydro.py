"""Abrahamson, Gregor and Addo (2016), the BC Hydro model: subduction interface and slab, central branch."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..core.arrays import Array
from .base import GroundMotionModel, Scenario, coefficients
from .imt import PGA

TABLE = coefficients("bc_hydro")
N, C = 1.18, 1.88


def _without_site(slab: bool, c: dict[str, float], s: Scenario) -> Array:
    shift = -0.3 if slab else c["dC1"]
    source = c["theta1"] + 0.9 * (shift + np.minimum(s.mag - 7.8 - shift, 0)) + c["theta13"] * (10 - s.mag) ** 2
    spreading = c["theta2"] + slab * c["theta14"] + 0.1 * (s.mag - 7.8)
    path = spreading * np.log(s.distance_km + 10 * np.exp(0.4 * (s.mag - 6))) + c["theta6"] * s.distance_km
    if slab:
        depth = c["theta10"] + c["theta11"] * (np.minimum(s.depth_km, 120) - 60)
        return (
            source + path + depth + s.backarc * (c["theta7"] + c["theta8"] * np.log(np.maximum(s.distance_km, 85) / 40))
        )
    return source + path + s.backarc * (c["theta15"] + c["theta16"] * np.log(np.maximum(s.distance_km, 100) / 40))


def _equation(slab: bool, period: float, s: Scenario) -> tuple[Array, Array]:
    c, pga = TABLE[period], TABLE[PGA]
    rock = np.exp(_without_site(slab, pga, s) + (pga["theta12"] + pga["b"] * N) * np.log(1000 / pga["vlin"]))
    ratio = np.minimum(s.vs30, 1000) / c["vlin"]
    response = np.where(s.vs30 < c["vlin"], np.log((rock + C * ratio**N) / (rock + C)), N * np.log(ratio))
    return _without_site(slab, c, s) + c["theta12"] * np.log(ratio) + c["b"] * response, np.array(c["sigma"])


INTERFACE = GroundMotionModel("BC Hydro", "rrup", tuple(TABLE), partial(_equation, False))
SLAB = GroundMotionModel("BC Hydro", "rhypo", tuple(TABLE), partial(_equation, True))
