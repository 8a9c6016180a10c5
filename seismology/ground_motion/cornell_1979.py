"""Cornell and others (1979): PGA only, with no site term. For teaching, and for reproducing older studies."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from .base import GroundMotionModel
from .imt import PGA
from .scenario import Scenario


def _equation(period: float, scenario: Scenario) -> tuple[Array, Array]:
    return -0.152 + 0.859 * scenario.mag - 1.803 * np.log(scenario.rrup + 25), np.array(0.57)


CRUST = GroundMotionModel("Cornell 1979", "rrup", (PGA,), _equation)
