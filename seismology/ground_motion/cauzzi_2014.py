"""Cauzzi, Faccioli, Vanini and Bianchini (2014): shallow crust. It predicts log10 of a displacement in cm."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from .base import CM_S2_A_G, GroundMotionModel, coefficients
from .imt import PGV
from .scenario import Scenario

TABLE = coefficients("cauzzi_2014")
PGA_PERIOD = 0.01


def _equation(period: float, s: Scenario) -> tuple[Array, Array]:
    c = TABLE[period]
    source = c["c1"] + c["m1"] * s.mag + c["m2"] * s.mag**2
    path = (c["r1"] + c["r2"] * s.mag) * np.log10(s.rrup + c["r3"])
    is_reverse = (s.rake > 30) & (s.rake <= 150)
    is_normal = (s.rake > -150) & (s.rake <= -30)
    mechanism = np.where(is_reverse, c["fR"], np.where(is_normal, c["fN"], c["fSS"]))
    log10_motion = source + path + mechanism + c["bV"] * np.log10(s.vs30 / c["VA"])
    to_unit = 1 if period == PGV else (2 * np.pi / (period or PGA_PERIOD)) ** 2 / CM_S2_A_G
    return log10_motion * np.log(10) + np.log(to_unit), np.array(c["sM"] * np.log(10))


CRUST = GroundMotionModel("Cauzzi 2014", "rrup rake vs30", tuple(TABLE), _equation)
