"""The rate of aftershocks of magnitude M and up, t days after a main shock m: 10^(a + b (m - M)) (t + c)^-p."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from ..core.errors import InputError


@dataclass(frozen=True)
class Omori:
    """The parameters of Reasenberg and Jones."""

    a: float
    b: float
    c_days: float
    p: float

    def __post_init__(self) -> None:
        if not (-12 <= self.a <= 3 and 0 < self.b <= 3 and 0 < self.c_days <= 100 and 0 < self.p <= 10):
            raise InputError(
                "The Omori parameters a {a:g}, b {b:g}, c {c_days:g} and p {p:g} cannot be right. Give a from -12 to "
                "3, and b, c (days) and p above zero, such as -2.4, 1, 0.02, 1.",
                **vars(self),
            )

    def as_text(self) -> str:
        """The values a, b, c and p, as the hazard algorithms take them."""
        return ", ".join(f"{value:.4g}" for value in vars(self).values())

    def time_factor(self, start_days: float, end_days: float) -> float:
        """The integral of (t + c)^-p, which holds at p = 1 too."""
        span = np.log((end_days + self.c_days) / (start_days + self.c_days))
        return float((start_days + self.c_days) ** (1 - self.p) * span * exprel((1 - self.p) * span))
