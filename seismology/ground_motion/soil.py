"""The nonlinear response of soil that BC Hydro and several later models share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.arrays import Array


class Soil(NamedTuple):
    """``ratio`` is Vs30 over the velocity above which the response is linear; ``rock`` is a motion on rock."""

    b: float
    c: float = 1.88
    n: float = 1.18

    def response(self, rock: Array | float, ratio: Array | float) -> Array:
        """Its part of the log motion."""
        nonlinear = np.log((rock + self.c * ratio**self.n) / (rock + self.c))
        return self.b * np.where(np.less(ratio, 1), nonlinear, self.n * np.log(ratio))

    def slope(self, rock: Array, ratio: Array) -> Array:
        """How the response changes with the log motion on rock, which carries that motion's scatter into it."""
        return np.where(ratio < 1, self.b * rock * (1 / (rock + self.c * ratio**self.n) - 1 / (rock + self.c)), 0)
