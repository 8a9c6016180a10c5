"""The nine parameters of Mizrahi, Nandan and Wiemer (2021), and the laws that they define.

For a parent ``m`` magnitude units above m0, a lag ``s`` and a distance ``r``, in events a day for each km2::

    rate = mu + sum over parents of K(m) g(s) (r^2 + D(m))^-(1 + rho)
"""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from ..core.arrays import Array

TABLE_STEPS = 4096
LAST_TAPER = 40.0
"""No aftershock comes later than this many times tau."""


@dataclass(frozen=True)
class Parameters:
    """Wherever a method takes ``m``, that is the magnitude less m0."""

    log10_mu: float
    log10_k0: float
    a: float
    log10_c: float
    omega: float
    log10_tau: float
    log10_d: float
    gamma: float
    rho: float

    @classmethod
    def of(cls, values: ArrayLike) -> Parameters:
        """From nine numbers in the order of `NAMES`."""
        return cls(*np.asarray(values, dtype=float).tolist())

    @property
    def values(self) -> Array:
        return np.array(astuple(self))

    @property
    def mu(self) -> float:
        """Background events a day for each km2."""
        return 10**self.log10_mu

    @property
    def c(self) -> float:
        return 10**self.log10_c

    @property
    def tau(self) -> float:
        return 10**self.log10_tau

    @property
    def d(self) -> float:
        return 10**self.log10_d

    @property
    def alpha(self) -> float:
        """How the number of aftershocks grows with magnitude."""
        return self.a - self.rho * self.gamma

    def K(self, m: ArrayLike) -> Array:
        """The factor of a parent's kernel."""
        return 10**self.log10_k0 * np.exp(self.a * np.asarray(m))

    def D(self, m: ArrayLike) -> Array:
        """The square of the kernel's width, in km2."""
        return self.d * np.exp(self.gamma * np.asarray(m))

    def S(self, m: ArrayLike) -> Array:
        """The integral of the spatial kernel over the whole plane."""
        return np.pi * self.D(m) ** -self.rho / self.rho

    def g(self, days: ArrayLike) -> Array:
        """Omori's law with its taper."""
        lag = np.asarray(days)
        return np.exp(-lag / self.tau - (1 + self.omega) * np.log(lag + self.c))

    def G(self, days: ArrayLike = np.inf) -> Array:
        """The integral of `g` from 0 to ``days``, which is 0 for a negative lag."""
        nodes, totals = self._table
        end = np.minimum(np.log1p(np.maximum(days, 0) / self.c), nodes[-1])
        below = (end / nodes[1]).astype(np.int64)
        return totals[below] + self._simpson(nodes[below], end)

    def offspring(self, m: ArrayLike, days: ArrayLike = np.inf) -> Array:
        """The expected direct aftershocks, anywhere, within ``days``."""
        return self.K(m) * self.S(m) * self.G(days)

    def branching_ratio(self, beta: float, m_max: float = np.inf, step: float = 0.0, days: float = np.inf) -> float:
        """The direct aftershocks, within ``days``, of an average event.

        Magnitudes follow Gutenberg and Richter with ``beta`` = b ln 10, up to ``m_max`` above m0.
        With a ``step`` they are rounded, and m0 is the middle of the lowest bin.
        """

        def total(slope: float) -> float:
            if math.isinf(m_max):
                return float(1 / (slope * exprel(-slope * step))) if slope > 0 else math.inf
            return float((m_max + step) * exprel(-slope * (m_max + step)) / exprel(-slope * step))

        return float(self.offspring(0.0, days)) * total(beta - self.alpha) / total(beta)

    def delays(self, uniform: ArrayLike, after: ArrayLike = 0.0, before: ArrayLike = np.inf) -> Array:
        """Turn uniform draws into lags in days, which lie between ``after`` and ``before``."""
        nodes, totals = self._table
        after = np.maximum(after, 0)
        low, high = (np.interp(np.log1p(np.asarray(lag) / self.c), nodes, totals) for lag in (after, before))
        lag = self.c * np.expm1(np.interp(low + np.asarray(uniform) * (high - low), totals, nodes))
        return np.clip(lag, after, before)

    def distances(self, uniform: ArrayLike, m: ArrayLike) -> Array:
        """Turn uniform draws, above 0, into km from the parent. That share of its aftershocks lies further off."""
        return np.sqrt(self.D(m) * np.expm1(-np.log(uniform) / self.rho))

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """`G` at even steps of ln(1 + s / c). Unlike the incomplete gamma function, it holds for any omega and tau."""
        nodes = np.linspace(0, math.log1p(LAST_TAPER * self.tau / self.c), TABLE_STEPS + 1)
        return nodes, np.append(0, np.cumsum(self._simpson(nodes[:-1], nodes[1:])))

    def _simpson(self, low: Array, high: Array) -> Array:
        def slope(u: Array) -> Array:
            return np.exp(-self.omega * u - self.c / self.tau * np.expm1(u))

        return self.c**-self.omega * (high - low) / 6 * (slope(low) + 4 * slope((low + high) / 2) + slope(high))


NAMES = tuple(field.name for field in fields(Parameters))
