"""How many aftershocks follow a main shock, and where."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_choice, settle
from ..core.errors import InputError
from ..temporal.omori import Omori

RINGS = 32

PAGE_SUBDUCTION = Omori(-2.47, 1.0, 0.018, 0.88, a_sigma0=0.49, a_sigma1=570)
PAGE_CRUST = Omori(-2.42, 1.0, 0.018, 0.98, a_sigma0=0.49, a_sigma1=570)
PAGE_STABLE = Omori(-2.85, 1.0, 0.018, 0.73, a_sigma0=0.49, a_sigma1=870)
SLAB = replace(PAGE_SUBDUCTION, a=-3.3)
"""Page and others have no slab. This a matches USGS counts at 60 to 300 km about Indonesia: docs/methods/hazard.md."""
CALIFORNIA = Omori(-1.67, 0.91, 0.05, 1.08)
ITALY = Omori(-1.66, 0.96, 0.03, 0.93)
BY_REGIME = {Regime.CRUST: PAGE_CRUST, Regime.INTERFACE: PAGE_SUBDUCTION, Regime.SLAB: SLAB, Regime.STABLE: PAGE_STABLE}


@dataclass(frozen=True, repr=False)
class Aftershocks(Brief):
    """The aftershocks that hazard counts after each main shock.

    Those of magnitude M and up come at 10^(a + b (m - M)) (t + c)^-p a day, t days after a main shock m, and none is
    larger than it. Their epicentres are uniform in a circle of 10^(m - 4.1) km2.

    Parameters
    ----------
    omori : mapping of Regime to Omori
        a, b, c and p for each regime. One `Omori` stands for all. By default, the generic values of Page and others
        with their spread in a between sequences, and a lower a in the slab.
    min_mag : float
        The smallest aftershock.
    start_days, end_days : float
        The window, in days after the main shock.

    References
    ----------
    Reasenberg and Jones (1989); Page and others (2016); Utsu (1970).

    Examples
    --------
    >>> first_week = sr.Aftershocks(end_days=7)
    >>> first_week.expected(sr.Regime.CRUST, main_mag=7, edges=[5, 6, 7]).round(1).tolist()
    [4.1, 0.4]
    """

    omori: Mapping[Regime, Omori] = field(default_factory=BY_REGIME.copy)
    min_mag: float = 4.5
    start_days: float = 0.0
    end_days: float = 90.0

    def __post_init__(self) -> None:
        given = dict.fromkeys(Regime, self.omori) if isinstance(self.omori, Omori) else self.omori
        if not (isinstance(given, Mapping) and all(isinstance(omori, Omori) for omori in given.values())):
            raise InputError("Give omori as an Omori, or as one for each regime.")
        settle(self, omori={check_choice(regime, Regime, "regime"): omori for regime, omori in given.items()})
        if not 0 <= self.start_days < self.end_days < float("inf"):
            raise InputError("The aftershock window must start at day 0 or later, and end after it starts.")
        if not 2 <= self.min_mag <= 10:
            raise InputError("The smallest aftershock is M {mag:g}. Give a magnitude from 2 to 10.", mag=self.min_mag)

    def _headline(self) -> dict[str, object]:
        return {"min_mag": self.min_mag, "start_days": self.start_days, "end_days": self.end_days}

    def expected(self, regime: Regime, main_mag: ArrayLike, edges: ArrayLike) -> Array:
        """The mean number over all sequences between each pair of magnitude edges, for each main shock."""
        regime = check_choice(regime, Regime, "regime")
        if regime not in self.omori:
            raise InputError("There are no Omori parameters for the regime {regime}. Add them.", regime=regime.word)
        omori = self.omori[regime]
        main = np.asarray(main_mag, dtype=float)[..., None]
        counted_edges = np.minimum(np.maximum(edges, self.min_mag), main)
        productivity = 10 ** (omori.mean_a(main) + omori.b * (main - counted_edges))
        return -np.diff(productivity, axis=-1) * omori.time_factor(self.start_days, self.end_days)

    def edges(self, largest: float, step: float) -> Array:
        """Magnitude bins that reach the largest main shock."""
        bins = max(int(np.ceil((largest - self.min_mag) / step - 1e-6)), 1)
        return self.min_mag + step * np.arange(bins + 1)


def zone_radius_km(main_mag: ArrayLike) -> Array:
    """The radius of Utsu's aftershock area."""
    return np.sqrt(10 ** (np.asarray(main_mag) - 4.1) / np.pi)


def zone_rings(main_mag: float, centre_km: Array) -> tuple[Array, Array]:
    """Cut the aftershock zone into rings about each site: their distances, and their shares of the zone."""
    radius = float(zone_radius_km(main_mag))
    away = np.maximum(centre_km, 1e-3)[:, None]
    nearest = np.maximum(away - radius, 0)
    edges = nearest + (away + radius - nearest) * np.linspace(0, 1, RINGS + 1) ** 2
    areas = np.maximum(np.diff(_overlap(edges, radius, away), axis=1), 0)
    return (edges[:, 1:] + edges[:, :-1]) / 2, areas / areas.sum(axis=1, keepdims=True)


def _overlap(r1: Array, r2: float, apart: Array) -> Array:
    """The area that two circles share, from their radii and the distance between their centres."""
    cosine1 = np.clip((apart**2 + r1**2 - r2**2) / np.maximum(2 * apart * r1, 1e-30), -1, 1)
    cosine2 = np.clip((apart**2 + r2**2 - r1**2) / (2 * apart * r2), -1, 1)
    return r1**2 * _segment(cosine1) + r2**2 * _segment(cosine2)


def _segment(cosine: Array) -> Array:
    """The area of a segment of the unit circle, from the cosine of half its angle."""
    return np.arccos(cosine) - cosine * np.sqrt((1 - cosine) * (1 + cosine))
