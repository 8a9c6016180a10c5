"""The rate of aftershocks of magnitude M and up, t days after a main shock m: 10^(a + b (m - M)) (t + c)^-p."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from ..core.arrays import Array
from ..core.checks import check_number
from ..core.errors import InputError

LN_10 = float(np.log(10))
WIDEST_SPREAD_MAG = 6.0
LN_MEAN_STEP = 0.05
LN_MEANS = LN_MEAN_STEP * np.arange(-600, 601)


@dataclass(frozen=True)
class Omori:
    """The parameters of Reasenberg and Jones.

    With ``a_sigma0`` or ``a_sigma1``, a is normal from one sequence to the next, and ``a`` is that of the median one.
    """

    a: float
    b: float
    c_days: float
    p: float
    a_sigma0: float = 0.0
    a_sigma1: float = 0.0

    def __post_init__(self) -> None:
        if not (-12 <= self.a <= 3 and 0 < self.b <= 3 and 0 < self.c_days <= 100 and 0 < self.p <= 10):
            raise InputError(
                "The Omori parameters a {a:g}, b {b:g}, c {c_days:g} and p {p:g} cannot be right. Give a from -12 to "
                "3, and b, c (days) and p above zero, such as -2.4, 1, 0.02, 1.",
                **self.as_dict(),
            )
        check_number(self.a_sigma0, "a_sigma0", 0, 1)
        check_number(self.a_sigma1, "a_sigma1", 0, 1000)

    def as_dict(self) -> dict[str, float]:
        """The four values of the law, without the spread."""
        return {"a": self.a, "b": self.b, "c_days": self.c_days, "p": self.p}

    def as_text(self) -> str:
        """The values a, b, c and p, as the hazard algorithms take them."""
        return ", ".join(f"{value:.4g}" for value in self.as_dict().values())

    def a_sigma(self, main_mag: ArrayLike) -> Array:
        """The standard deviation of a between sequences, in the form of Page and others (2016)."""
        return np.sqrt(self.a_sigma0**2 + self.a_sigma1**2 / 10 ** np.maximum(main_mag, WIDEST_SPREAD_MAG))

    def mean_a(self, main_mag: ArrayLike) -> Array:
        """The a that gives the mean count, which is exp((sigma ln 10)^2 / 2) times the median sequence's."""
        return self.a + self.a_sigma(main_mag) ** 2 * LN_10 / 2

    def chance_of_any(self, mean_count: Array, main_mag: float) -> Array:
        """The chance of at least one, where sequences have ``mean_count`` on average.

        It is the mean of 1 - exp(-count) over the spread in a, and so less than 1 - exp(-mean_count).
        """
        sigma = round(float(self.a_sigma(main_mag)), 4)
        if sigma == 0:
            return -np.expm1(-mean_count)
        table = _corrections(sigma)
        steps = (np.log(np.maximum(mean_count, 1e-30)) - float(LN_MEANS[0])) / LN_MEAN_STEP
        position = np.clip(steps, 0, len(table) - 2)  # on an even grid this is quicker than np.interp
        below = np.floor(position)
        index = below.astype(np.intp)
        correction = table.take(index) + (position - below) * np.diff(table).take(index)
        return np.minimum(correction * mean_count / (1 + mean_count), 1)

    def time_factor(self, start_days: float, end_days: float) -> float:
        """The integral of (t + c)^-p, which holds at p = 1 too."""
        span = np.log((end_days + self.c_days) / (start_days + self.c_days))
        return float((start_days + self.c_days) ** (1 - self.p) * span * exprel((1 - self.p) * span))


@lru_cache(maxsize=1024)
def _corrections(a_sigma: float) -> Array:
    """The chance of at least one at each mean N of `LN_MEANS`, over N / (1 + N). That ratio is smooth and ends at 1."""
    ln_sigma = a_sigma * LN_10
    deviates = np.arange(-6, 6 + ln_sigma, 1 / 3)  # the mean comes from sequences about ln_sigma deviations up
    weights = np.exp(-(deviates**2) / 2)
    means = np.exp(LN_MEANS)
    counts = np.outer(means, np.exp(ln_sigma * deviates - ln_sigma**2 / 2))
    chances = np.average(-np.expm1(-counts), axis=1, weights=weights)
    return (chances * (1 + means) / means).astype(np.float32)
