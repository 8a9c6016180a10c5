"""What every method gives for each zone."""

from __future__ import annotations

from dataclasses import astuple, dataclass, field

import numpy as np

from ..core.arrays import Array

Z95 = 1.959964
LN10 = np.log(10)


@dataclass(frozen=True)
class Estimate:
    """``a`` is for the whole observation. Each interval is a row of lower and a row of upper 95 % limits.

    ``count_interval`` is for the expected number from the target magnitude up. ``extras`` are a method's own figures.
    """

    a: Array
    b: Array
    b_sd: Array
    b_interval: Array
    count_interval: Array
    extras: dict[str, Array] = field(default_factory=dict)

    def where(self, usable: Array) -> Estimate:
        """NaN in the other zones."""
        a, b, b_sd, low, high = (np.where(usable, values, np.nan) for values in astuple(self)[:5])
        return Estimate(a, b, b_sd, low, high, {name: np.where(usable, v, np.nan) for name, v in self.extras.items()})

    @classmethod
    def normal(cls, a: Array, b: Array, b_sd: Array, log_count_sd: Array, target: float) -> Estimate:
        """With intervals from standard errors: that of b, and that of the natural log of the count."""
        sides = Z95 * np.array([[-1], [1]])
        with np.errstate(over="ignore"):
            return cls(a, b, b_sd, b + sides * b_sd, np.exp(LN10 * (a - b * target) + sides * log_count_sd))

    @classmethod
    def from_count(cls, n: Array, mc: Array, b: Array, b_sd: Array, target: float) -> Estimate:
        """From a Poisson count above Mc, and a b that is independent of it."""
        n = np.maximum(n, 1)
        return cls.normal(np.log10(n) + b * mc, b, b_sd, np.hypot(n**-0.5, LN10 * (target - mc) * b_sd), target)
