"""How many aftershocks follow a main shock, and where.

The rate of those of magnitude M and up, t days after a main shock m, is 10^(a + b (m - M)) (t + c)^-p (Reasenberg
and Jones 1989). Their epicentres are uniform in a circle of 10^(m - 4.1) km2 (Utsu 1970).
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..temporal.omori import Omori

RINGS = 32


PAGE_SUBDUCTION = Omori(-2.47, 1.0, 0.018, 0.88)
PAGE_CRUST = Omori(-2.42, 1.0, 0.018, 0.98)
CALIFORNIA = Omori(-1.67, 0.91, 0.05, 1.08)
ITALY = Omori(-1.66, 0.96, 0.03, 0.93)
BY_REGIME = {Regime.CRUST: PAGE_CRUST, Regime.INTERFACE: PAGE_SUBDUCTION, Regime.SLAB: PAGE_SUBDUCTION}
"""The mean generic values of Page and others (2016) for active shallow crust and for subduction zones."""


@dataclass(frozen=True)
class Aftershocks:
    """Those from ``min_mag`` up to the main shock's magnitude, between two times after it."""

    omori: Mapping[Regime, Omori] = field(default_factory=BY_REGIME.copy)
    min_mag: float = 4.5
    start_days: float = 0.0
    end_days: float = 90.0

    def __post_init__(self) -> None:
        if not 0 <= self.start_days < self.end_days < float("inf"):
            raise InputError("The aftershock window must start at day 0 or later, and end after it starts.")
        if not 2 <= self.min_mag <= 10:
            raise InputError(f"The smallest aftershock is M {self.min_mag:g}. Give a magnitude from 2 to 10.")

    def expected(self, regime: Regime, main_mag: ArrayLike, edges: ArrayLike) -> Array:
        """The expected number between each pair of magnitude edges, for each main shock."""
        omori, main = self.omori[regime], np.asarray(main_mag, dtype=float)[..., None]
        above = 10 ** (omori.a + omori.b * (main - np.minimum(np.maximum(edges, self.min_mag), main)))
        return -np.diff(above, axis=-1) * omori.time_factor(self.start_days, self.end_days)

    def edges(self, largest: float, step: float) -> Array:
        """Magnitude bins that reach the largest main shock."""
        return self.min_mag + step * np.arange(max(int(np.ceil((largest - self.min_mag) / step - 1e-6)), 1) + 1)


def zone_radius_km(main_mag: ArrayLike) -> Array:
    return np.sqrt(10 ** (np.asarray(main_mag) - 4.1) / np.pi)


def zone_rings(main_mag: float, centre_km: Array) -> tuple[Array, Array]:
    """Cut the aftershock zone into rings about each site: their distances, and their shares of the zone."""
    radius, away = float(zone_radius_km(main_mag)), np.maximum(centre_km, 1e-3)[:, None]
    nearest = np.maximum(away - radius, 0)
    r = nearest + (away + radius - nearest) * np.linspace(0, 1, RINGS + 1) ** 2
    at_site = np.arccos(np.clip((away**2 + r**2 - radius**2) / np.maximum(2 * away * r, 1e-30), -1, 1))
    at_centre = np.arccos(np.clip((away**2 + radius**2 - r**2) / (2 * away * radius), -1, 1))
    lens = r**2 * (at_site - np.sin(2 * at_site) / 2) + radius**2 * (at_centre - np.sin(2 * at_centre) / 2)
    shares = np.maximum(np.diff(lens, axis=1), 0)
    return (r[:, 1:] + r[:, :-1]) / 2, shares / shares.sum(axis=1, keepdims=True)
