"""Atkinson and Boore (2003), with the erratum of 2008: subduction interface and slab. It predicts log10 of cm/s2."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..core.arrays import Array
from .base import CM_S2_A_G, Coefficients, GroundMotionModel, coefficients
from .imt import PGA
from .scenario import Scenario

CLASS_LIMITS = (180.0, 360.0, 760.0)
"""The velocities in m/s between the site classes E, D, C and B."""
MIXED_PERIODS = {0.2: 0.4, 0.4: 0.2}
"""By the erratum, the interface's motion at each of these is two thirds that of the other's row."""


def _on_rock(c: Coefficients, s: Scenario, slab: bool) -> Array:
    mag = np.minimum(s.mag, 8 if slab else 8.5)
    spreading = 10 ** (0.301 - 0.01 * mag) if slab else 10 ** (1.2 - 0.18 * mag)
    r = np.hypot(s.rrup, 0.00724 * 10 ** (0.507 * mag))
    return c["c1"] + c["c2"] * mag + c["c3"] * np.minimum(s.hypo_depth, 100) + c["c4"] * r - spreading * np.log10(r)


def _at_site(table: str, period: float, s: Scenario, slab: bool) -> Array:
    c = coefficients(table)[period]
    rock_pga = 10 ** _on_rock(coefficients(table)[PGA], s, slab)
    shortness = 1 if period == PGA else np.clip(1 / period - 1, 0, 1)
    linearity = 1 - shortness * np.clip((rock_pga - 100) / 400, 0, 1)
    soil = np.select([s.vs30 < 180, s.vs30 <= 360, s.vs30 <= 760], [c["c7"], c["c6"], c["c5"]], 0)
    return _on_rock(c, s, slab) + linearity * soil


def _equation(period: float, s: Scenario, table: str, slab: bool) -> tuple[Array, Array]:
    log10_motion = _at_site(table, period, s, slab)
    if not slab and period in MIXED_PERIODS:
        log10_motion = 0.333 * log10_motion + 0.667 * _at_site(table, MIXED_PERIODS[period], s, slab)
    return log10_motion * np.log(10) - np.log(CM_S2_A_G), np.array(coefficients(table)[period]["sigma"] * np.log(10))


def _model(name: str, table: str, slab: bool) -> GroundMotionModel:
    equation = partial(_equation, table=table, slab=slab)
    return GroundMotionModel(name, "rrup hypo_depth vs30", tuple(coefficients(table)), equation, CLASS_LIMITS)


INTERFACE = _model("Atkinson-Boore 2003", "atkinson_boore_2003_interface", slab=False)
SLAB = _model("Atkinson-Boore 2003", "atkinson_boore_2003_slab", slab=True)
CASCADIA_SLAB = _model("Atkinson-Boore 2003 Cascadia", "atkinson_boore_2003_slab_cascadia", slab=True)
