"""Sadigh and others (1997): shallow crust, rock sites only."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from .base import GroundMotionModel, coefficients
from .scenario import Scenario

TABLE = coefficients("sadigh_1997")


def _equation(period: float, scenario: Scenario) -> tuple[Array, Array]:
    c = TABLE[period]
    mag = np.minimum(scenario.mag, 8.5)
    km = scenario.rrup
    c1, c2, c5, c6 = (np.where(mag <= 6.5, c[name], c[f"{name}_large"]) for name in ("c1", "c2", "c5", "c6"))
    is_reverse = (scenario.rake >= 45) & (scenario.rake <= 135)
    source = c1 + c2 * mag + c["c3"] * (8.5 - mag) ** 2.5 + np.where(is_reverse, np.log(1.2), 0)
    path = c["c4"] * np.log(km + np.exp(c5 + c6 * mag)) + c["c7"] * np.log(km + 2)
    sigma = np.where(mag > c["sigma_mag"], c["sigma_large"], c["sigma0"] + c["sigma_slope"] * mag)
    return source + path, sigma


CRUST = GroundMotionModel("Sadigh 1997", "rrup rake vs30", tuple(TABLE), _equation, min_vs30=750)
