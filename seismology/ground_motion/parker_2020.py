"""Parker, Stewart, Boore, Atkinson and Hassani (2020): subduction interface and slab, global, no basin."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..core.arrays import Array
from .base import Coefficients, GroundMotionModel, coefficients
from .imt import PGA
from .scenario import Scenario

TABLE = coefficients("parker_2020")
INTERFACE_BREAK, SLAB_BREAK = 7.9, 7.6


def _on_rock(row: Coefficients, s: Scenario, slab: bool) -> Array:
    c = {name: row[f"{name}slab" if slab else name] for name in ("c0", "c1", "a0", "c4", "c5", "c6")}
    over_break = s.mag - (SLAB_BREAK if slab else INTERFACE_BREAK)
    source = c["c0"] + np.where(over_break > 0, c["c6"] * over_break, c["c4"] * over_break + c["c5"] * over_break**2)
    if slab:
        saturation_km = 35 * (35 / 3.12) ** (np.minimum(over_break, 0) / (SLAB_BREAK - 4))
        source = source + row["d"] + row["m"] * (np.clip(s.hypo_depth, 20, row["db"]) - row["db"])
    else:
        saturation_km = 10 ** (-0.82 + 0.252 * s.mag)
    r = np.hypot(s.rrup, saturation_km)
    return source + c["c1"] * np.log(r) + 0.1 * s.mag * np.log(r / np.hypot(1, saturation_km)) + c["a0"] * r


def _equation(period: float, s: Scenario, slab: bool) -> tuple[Array, Array]:
    c = TABLE[period]
    mean = _on_rock(c, s, slab) + c["s2"] * np.log(np.minimum(s.vs30, c["V2"]) / 760)
    if period < 3:
        softening = c["f4"] * (np.exp(c["f5"] * (np.minimum(s.vs30, 760) - 200)) - np.exp(560 * c["f5"]))
        mean = mean + softening * np.log1p(np.exp(_on_rock(TABLE[PGA], s, slab)) / 0.05)
    farness = np.log(np.clip(s.rrup, 200, 500) / 200) / np.log(2.5)
    softness = np.log(500 / np.clip(s.vs30, 200, 500)) / np.log(2.5)
    within = c["phi21"] + (c["phi22"] - c["phi21"]) * farness + c["phi2V"] * softness * (1 - farness)
    return mean, np.sqrt(c["Tau"] ** 2 + within)


INTERFACE = GroundMotionModel("Parker 2020", "rrup vs30", tuple(TABLE), partial(_equation, slab=False))
SLAB = GroundMotionModel("Parker 2020", "rrup hypo_depth vs30", tuple(TABLE), partial(_equation, slab=True))
