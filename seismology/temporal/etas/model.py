"""lambda(t) = mu + sum over earlier events of K exp(alpha (M - M0)) (t - t_i + c)^-p."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple, dataclass

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.progress import SILENT, Progress
from ..series import Series
from .omori_sums import BY_ALPHA, BY_C, BY_P, INTEGRAL, VALUE, omori_integral, omori_integral_slopes, omori_sums

NAMES = ("mu", "K", "c", "alpha", "p")
GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(40)


@dataclass(frozen=True)
class Etas:
    """The background rate ``mu`` a day, the productivity ``K`` and ``alpha``, and Omori's ``c`` in days and ``p``."""

    mu: float
    K: float
    c: float
    alpha: float
    p: float
    reference_mag: float

    @classmethod
    def named(cls, values: Mapping[str, float], reference_mag: float) -> Etas:
        if set(values) != set(NAMES):
            raise InputError("ETAS takes exactly these parameters: {names}.", names=", ".join(NAMES))
        mu, k, c, alpha, p = (float(values[name]) for name in NAMES)
        if not (mu >= 0 and k >= 0 and 1e-8 <= c <= 1e4 and abs(alpha) <= 10 and 0.2 <= p <= 10):
            raise InputError("ETAS needs mu and K of 0 or more, c above 0, alpha within 10, and p from 0.2 to 10.")
        return cls(mu, k, c, alpha, p, float(reference_mag))

    @property
    def values(self) -> Array:
        return np.array(astuple(self)[:5])

    def productivity(self, mag: Array) -> Array:
        """The aftershocks of an event, relative to one of the reference magnitude."""
        return np.exp(self.alpha * (mag - self.reference_mag))


class Intensity:
    """The conditional intensity of a model along a series. Events at the very same time do not trigger each other."""

    def __init__(self, model: Etas, series: Series, progress: Progress = SILENT) -> None:
        self.model, self.series, self.progress = model, series, progress
        self._productivity = model.productivity(series.mag)
        self._productivity_by_alpha = self._productivity * (series.mag - model.reference_mag)

    def _sums(self, days: Array) -> tuple[Array, Array]:
        """`omori_sums` at the events and some more times, and where those lie among them."""
        times, place = np.unique(np.append(self.series.days, days), return_inverse=True)
        own = place[: len(self.series.days)]
        weights = np.array(
            [np.bincount(own, each, len(times)) for each in (self._productivity, self._productivity_by_alpha)]
        )
        return omori_sums(times, weights, self.model.c, self.model.p, self.progress), place[len(own) :]

    def components(self, days: Array, just_after: bool = False) -> Array:
        """The background and the triggered rate."""
        sums, place = self._sums(days)
        triggered = sums[VALUE, place]
        if just_after:
            cumulative = np.append(0, np.cumsum(self._productivity))
            first, last = (np.searchsorted(self.series.days, days, side) for side in ("left", "right"))
            triggered = triggered + (cumulative[last] - cumulative[first]) * self.model.c**-self.model.p
        return np.array([np.full(len(days), self.model.mu), self.model.K * triggered])

    def compensator(self, days: Array, part: int | None = None) -> Array:
        """The events expected during recording up to some times, in all or from one component."""

        def running(at: Array) -> Array:
            sums, place = self._sums(at)
            both = [self.model.mu * at, self.model.K * np.cumsum(sums[INTEGRAL])[place]]
            return both[0] + both[1] if part is None else both[part]

        return self.series.while_observed(running, days)

    def triggering(self) -> tuple[Array, Array]:
        """For K = 1: rows of the rate at each fitted event and its slopes in c, alpha and p, and their integrals."""
        nodes, weights = self._outage_rule()
        sums, place = self._sums(np.append(nodes, self.series.fitted))
        rows = sums[[VALUE, BY_C, BY_ALPHA, BY_P]][:, place]
        whole = self._integrals_until(self.series.spells[-1, 1]) - self._integrals_until(self.series.spells[0, 0])
        return rows[:, len(nodes) :], whole - rows[:, : len(nodes)] @ weights

    def _integrals_until(self, day: float) -> Array:
        count = np.searchsorted(self.series.days, day)
        value, by_c, by_p = omori_integral_slopes(day - self.series.days[:count], self.model.c, self.model.p)
        productivity = self._productivity[:count]
        by_alpha = self._productivity_by_alpha[:count] @ value
        return np.array([productivity @ value, productivity @ by_c, by_alpha, productivity @ by_p])

    def _outage_rule(self) -> tuple[Array, Array]:
        """Nodes and weights that integrate over the outages, which in closed form would each cost a pass of the events.

        No event falls in one, so there the rate is smooth in the logarithm of c plus the time since it began.
        """
        start, end = self.series.spells[:-1, 1:], self.series.spells[1:, :1]
        c = self.model.c
        span = np.log1p((end - start) / c)
        since = c * np.expm1(span * (GAUSS_NODES + 1) / 2)
        return (start + since).ravel(), ((since + c) * span * GAUSS_WEIGHTS / 2).ravel()

    def likelihood(self) -> tuple[float, Array]:
        """The log-likelihood and its gradient."""
        return log_likelihood(self.model.mu, self.model.K, *self.triggering(), self.series.observed_days)

    @property
    def branching_ratio(self) -> float:
        """The mean number that an event of this series triggers directly, within the length of the observation."""
        time_factor = omori_integral(np.array(self.series.end), self.model.c, self.model.p)
        return float(self.model.K * self._productivity.mean() * time_factor)


def log_likelihood(mu: float, k: float, rows: Array, totals: Array, days: float) -> tuple[float, Array]:
    """From `Intensity.triggering`, with the gradient in the order of `NAMES`."""
    rates = mu + k * rows[0]
    if not (rates > 0).all():
        return -np.inf, np.full(5, np.nan)
    slopes = (rows / rates).sum(axis=1) - totals
    gradient = np.array([(1 / rates).sum() - days, slopes[0], *k * slopes[1:]])
    return float(np.log(rates).sum() - mu * days - k * totals[0]), gradient
