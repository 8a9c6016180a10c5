"""The fitted distributions of the largest magnitudes of some zones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message
from ..recurrence.zonewise import OK
from . import gev
from .fitting import GevFit
from .maxima import ZoneMaxima
from .settings import ExtremeSettings, checked_return_periods
from .uncertainty import Uncertainty

IMPOSSIBLE_MAG = 10.0
IMPOSSIBLE_LEVEL = Message("a level is above M 10: try Gumbel")
FAR_BEYOND = 3
"""A return period this many times the record gets a warning."""


@dataclass(frozen=True, repr=False)
class Extremes(Brief):
    """The ``fit`` of `extreme_values`. Arrays have a value for each zone, which is NaN if it has no fit.

    Attributes
    ----------
    settings : ExtremeSettings
    maxima : ZoneMaxima
        The blocks, and each zone's largest magnitude in them.
    gev : GevFit
        The estimates and their covariance.
    uncertainty : Uncertainty
        Standard errors, 95 % intervals and the Kolmogorov-Smirnov test.
    """

    settings: ExtremeSettings
    maxima: ZoneMaxima
    gev: GevFit
    uncertainty: Uncertainty

    def _headline(self) -> dict[str, object]:
        if len(self.fitted) == 1:
            return {"status": str(self.status[0]), "mu": self.mu, "sigma": self.sigma, "xi": self.xi}
        return {"zones": len(self.fitted), "fitted": self.fitted.sum(), "method": self.settings.method}

    @property
    def fitted(self) -> Array:
        """Whether each zone has a fit."""
        return np.asarray(self.gev.status == OK)

    @property
    def status(self) -> Array:
        """Either "ok", or why the zone has no fit or lacks the level of a return period."""
        impossible = self.return_level(max(self.settings.return_periods)) > IMPOSSIBLE_MAG
        return np.where(impossible, str(IMPOSSIBLE_LEVEL), self.gev.status)

    @property
    def mu(self) -> Array:
        """The location, a magnitude."""
        return self.gev.parameters[0]

    @property
    def sigma(self) -> Array:
        """The scale, in units of magnitude."""
        return self.gev.parameters[1]

    @property
    def xi(self) -> Array:
        """The shape: negative where the magnitudes are bounded. scipy's ``genextreme`` has the opposite sign."""
        return self.gev.parameters[2]

    @property
    def upper_bound(self) -> Array:
        """The end of the fitted curve, which is no physical limit. Infinite unless xi is negative."""
        return gev.upper_bound(self.gev.theta)

    def return_level(self, years: float | Sequence[float]) -> Array:
        """The magnitude that is exceeded once in that many years. Several return periods give a column each."""
        block = self.settings.block
        levels = gev.return_level(self.gev.theta, checked_return_periods(years, block), block.per_year)
        return levels if np.ndim(years) else levels[:, 0]

    def band_probabilities(self, edges: Sequence[float]) -> Array:
        """By zone, the chances that a block's maximum is below the first edge, between each two, and above the last."""
        check_band_edges(edges)
        return np.diff(gev.cdf(self.gev.theta, edges), prepend=0, append=1)


def check_band_edges(edges: Sequence[float]) -> None:
    values = np.asarray(edges)
    is_list_of_numbers = values.ndim == 1 and len(values) > 0 and values.dtype.kind in "iuf"
    if not (is_list_of_numbers and np.isfinite(values).all() and (np.diff(values) > 0).all()):
        raise InputError("Give {BAND_EDGES} as a list of rising magnitudes.")
