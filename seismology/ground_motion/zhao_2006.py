"""Zhao and others (2006): crust, interface and slab in Japan, with the magnitude-squared corrections."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..catalog.regimes import Regime
from ..core.arrays import Array
from .base import GroundMotionModel, Scenario, coefficients

TABLE = coefficients("zhao_2006")
CLASS_LIMITS = (200.0, 300.0, 600.0, 1100.0)


def _equation(regime: Regime, period: float, s: Scenario) -> tuple[Array, Array]:
    c, r = TABLE[period], s.distance_km
    site = np.array([c[name] for name in ("C4", "C3", "C2", "C1", "CH")])[np.searchsorted(CLASS_LIMITS, s.vs30)]
    path = c["b"] * r - np.log(r + c["c"] * np.exp(c["d"] * s.mag))
    common = c["a"] * s.mag + path + c["e"] * (np.clip(s.depth_km, 15, 125) - 15) + site - np.log(980.665)
    if regime == Regime.CRUST:
        own, tau = c["FR"] * ((s.rake > 45) & (s.rake < 135)) + c["QC"] * (s.mag - 6.3) ** 2 + c["WC"], c["tauC"]
    elif regime == Regime.INTERFACE:
        own, tau = c["SI"] + c["QI"] * (s.mag - 6.3) ** 2 + c["WI"], c["tauI"]
    else:
        correction = c["PS"] * (s.mag - 6.5) + c["QS"] * (s.mag - 6.5) ** 2 + c["WS"]
        own, tau = c["SS"] + c["SSL"] * np.log(np.maximum(r, 0.1)) + correction, c["tauS"]
    return common + own, np.hypot(c["sigma"], tau)


CRUST, INTERFACE, SLAB = (
    GroundMotionModel("Zhao 2006", "rrup", tuple(TABLE), partial(_equation, regime), CLASS_LIMITS) for regime in Regime
)
