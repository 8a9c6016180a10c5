"""Magnitudes for simulations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .binning import rounding_step


@dataclass(frozen=True)
class MagnitudeLaw:
    """Gutenberg-Richter from ``mmin`` to ``mmax``, rounded to ``step`` unless that is 0."""

    b: float
    mmin: float
    mmax: float
    step: float

    def __post_init__(self) -> None:
        if not (0 < self.b < 20 and self.mmin <= self.mmax and 0 <= self.step <= 1):
            raise ValueError("not a law of magnitudes")

    @classmethod
    def of(cls, mag: Array) -> MagnitudeLaw:
        """Fitted to magnitudes that are taken to be complete, and ending half a unit above the largest."""
        step, low = rounding_step(mag), round(float(mag.min()), 5)
        excess = float(mag.mean() - low)
        b = 1.0 if excess < 0.03 else np.log10(1 + step / excess) / step if step else np.log10(np.e) / excess
        return cls(float(b), low, round(min(float(mag.max()) + 0.5, max(9.5, mag.max())), 5), step)

    def quantile(self, chance: Array) -> Array:
        mag = (
            self.mmin
            - self.step / 2
            - np.log10(1 - chance * (1 - 10 ** (-self.b * (self.mmax - self.mmin + self.step)))) / self.b
        )
        return np.round(np.round(mag / self.step) * self.step, 5) if self.step else mag

    def share_from(self, mag: float) -> float:
        """The share of events that are this large or larger."""
        steps = np.ceil((mag - self.mmin) / self.step - 1e-4) * self.step if self.step else mag - self.mmin
        beyond = 10 ** (-self.b * (self.mmax - self.mmin + self.step))
        return float(np.clip((10 ** (-self.b * steps) - beyond) / max(1 - beyond, 1e-12), 0, 1))
