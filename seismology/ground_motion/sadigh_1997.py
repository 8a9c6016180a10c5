"""Sadigh and others (1997): shallow crust, rock sites only."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from .base import GroundMotionModel, Scenario, coefficients

TABLE = coefficients("sadigh_1997")


def _equation(period: float, s: Scenario) -> tuple[Array, Array]:
    c, mag = TABLE[period], np.minimum(s.mag, 8.5)
    c1, c2, c5, c6 = (np.where(mag <= 6.5, c[name], c[f"{name}_large"]) for name in ("c1", "c2", "c5", "c6"))
    source = c1 + c2 * mag + c["c3"] * (8.5 - mag) ** 2.5 + np.log(1.2) * ((s.rake >= 45) & (s.rake <= 135))
    path = c["c4"] * np.log(s.distance_km + np.exp(c5 + c6 * mag)) + c["c7"] * np.log(s.distance_km + 2)
    return source + path, np.where(mag > c["sigma_mag"], c["sigma_large"], c["sigma0"] + c["sigma_slope"] * mag)


CRUST = GroundMotionModel("Sadigh 1997", "rrup", tuple(TABLE), _equation, min_vs30=750)
