"""Akkar, Sandikkaya and Bommer (2014): shallow crust of Europe and the Middle East, in Joyner-Boore distance."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from .base import Coefficients, GroundMotionModel, coefficients
from .imt import PGA
from .scenario import Scenario

TABLE = coefficients("akkar_2014_rjb")


def _on_rock(c: Coefficients, s: Scenario) -> Array:
    over_hinge = s.mag - 6.75
    source = c["a1"] + np.where(over_hinge <= 0, c["a2"], c["a7"]) * over_hinge + c["a3"] * (8.5 - s.mag) ** 2
    path = (c["a4"] + c["a5"] * over_hinge) * np.log(np.hypot(s.rjb, c["a6"]))
    is_dip_slip = (np.abs(s.rake) > 45) & (np.abs(s.rake) < 135)
    return source + path + is_dip_slip * np.where(s.rake > 0, c["a9"], c["a8"])


def _equation(period: float, s: Scenario) -> tuple[Array, Array]:
    c = TABLE[period]
    rock_pga = np.exp(_on_rock(TABLE[PGA], s))
    ratio = np.minimum(s.vs30, 1000) / 750
    stiffness = ratio ** c["n"]
    nonlinear = (ratio < 1) * c["b2"] * np.log((rock_pga + c["c"] * stiffness) / ((rock_pga + c["c"]) * stiffness))
    return _on_rock(c, s) + c["b1"] * np.log(ratio) + nonlinear, np.hypot(c["sigma"], c["tau"])


CRUST = GroundMotionModel("Akkar 2014", "rjb rake vs30", tuple(TABLE), _equation)
