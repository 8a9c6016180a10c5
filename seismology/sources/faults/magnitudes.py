"""How a fault shares its earthquakes among magnitudes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ...core.arrays import Array

RIGIDITY_PA = 3e10
CHARACTERISTIC_WIDTH = 0.5


class Distribution(IntEnum):
    """The characteristic one is that of Youngs and Coppersmith (1985): a box of 0.5 below Mmax, as high as the
    exponential part is one unit below the box."""

    EXPONENTIAL = 0
    CHARACTERISTIC = 1
    SINGLE = 2


def moment_nm(mag: Array | float) -> Array:
    """The seismic moment of a moment magnitude, in N m."""
    return 10 ** (9.05 + 1.5 * np.asarray(mag))


@dataclass(frozen=True)
class Magnitudes:
    """A distribution from M 0 to ``mmax``, with ``scale`` earthquakes a year for each unit of its density."""

    distribution: Distribution
    b: float
    mmax: float
    scale: float = 1.0

    def integral(self, low: Array | float, high: Array | float, moment: bool = False) -> Array:
        """Earthquakes a year between two magnitudes, or with ``moment`` their seismic moment in N m."""
        weight_at_zero = moment_nm(0) if moment else 1
        weight_slope = 1.5 if moment else 0

        def part(start: float, end: float, slope: float) -> Array:
            """The weighted integral of a density of 10^(slope M), which holds from start to end."""
            first = np.clip(low, start, end)
            last = np.clip(high, start, end)
            power = (slope + weight_slope) * np.log(10)
            growth = np.expm1(power * (last - first)) / power if abs(power) > 1e-9 else last - first
            return np.asarray(np.exp(power * first) * growth * weight_at_zero)

        if self.distribution == Distribution.SINGLE:
            inside = (np.asarray(low) <= self.mmax) & (np.asarray(high) >= self.mmax)
            return np.where(inside, self.scale * (moment_nm(self.mmax) if moment else 1), 0.0)
        if self.distribution == Distribution.EXPONENTIAL:
            return self.scale * part(0, self.mmax, -self.b)
        box_start = self.mmax - CHARACTERISTIC_WIDTH
        box_height = 10 ** (-self.b * (box_start - 1))
        return self.scale * (part(0, box_start, -self.b) + part(box_start, self.mmax, 0) * box_height)

    def balanced(self, area_km2: float, slip_mm_a_year: float) -> Magnitudes:
        """Scaled so that all magnitudes together release the moment that the slip builds up."""
        budget = RIGIDITY_PA * area_km2 * 1e6 * slip_mm_a_year / 1000
        return self.times(budget / float(self.integral(0, self.mmax, moment=True)))

    def slip_mm_a_year(self, area_km2: float) -> float:
        """The slip that these earthquakes need on a plane: the inverse of `balanced`."""
        return self.scale / self.balanced(area_km2, 1).scale

    def with_rate(self, rate: float, mmin: float) -> Magnitudes:
        """Scaled to that many earthquakes a year from ``mmin`` up."""
        return self.times(rate / float(self.integral(mmin, self.mmax)))

    def binned(self, mmin: float, step: float) -> tuple[Array, Array]:
        """Magnitudes and their rates. Bins run from ``mmin`` in whole steps, and the last stops at ``mmax``."""
        if self.distribution == Distribution.SINGLE:
            return np.round([self.mmax], 3), np.array([self.scale])
        edges = np.minimum(mmin + step * np.arange(np.ceil((self.mmax - mmin) / step - 1e-6) + 1), self.mmax)
        return np.round((edges[1:] + edges[:-1]) / step) * step / 2, self.integral(edges[:-1], edges[1:])

    def times(self, factor: float) -> Magnitudes:
        """The same shape, with its rates multiplied."""
        return replace(self, scale=self.scale * factor)
