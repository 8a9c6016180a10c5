"""With few events, nine parameters are learned better than a network. So plain ETAS gets the share that it earns."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from ...core.arrays import Array
from ...core.parallel import slices
from ...core.progress import Progress
from ..fitting import fit_plain
from ..history import History
from ..parameters import Parameters
from ..scoring import Score, score
from .scales import Scales


@dataclass(frozen=True)
class Blend:
    """The plain model, and its shares of the rate in time and of the density in space.

    No shock counts as larger than ``largest_m``.
    """

    plain: Parameters
    largest_m: float
    time_share: float
    space_share: float

    def score(self, own: Score, history: History, progress: Progress) -> Score:
        plain = score(self.plain, self._capped(history), progress=progress)
        rate = _mixed(own.rate, plain.rate, self.time_share)
        in_space = _mixed(own.density / own.rate, plain.density / plain.rate, self.space_share)
        return Score(rate, rate * in_space, own.expected + self.time_share * (plain.expected - own.expected))

    def in_time(self, own: tuple[Array, Array], history: History, days: Array) -> tuple[Array, Array]:
        history = self._capped(history)
        rates = np.array([_rate(self.plain, history, day) for day in days])
        expected = expected_by(self.plain, history, days)
        return _mixed(own[0], rates, self.time_share), _mixed(own[1], expected, self.time_share)

    def in_space(self, own: Array, history: History, day: float, xyz: Array) -> Array:
        p, history, earlier = self.plain, self._capped(history), history.days < day
        m, density = history.m[earlier], np.full(len(xyz), self.plain.mu)
        factor = p.K(m) * p.g(day - history.days[earlier])
        for part in slices(len(xyz), 256):
            density[part] += (cdist(xyz[part], history.xyz[earlier], "sqeuclidean") + p.D(m)) ** -(1 + p.rho) @ factor
        return _mixed(own, density / _rate(p, history, day), self.space_share)

    def _capped(self, history: History) -> History:
        return replace(history, mag=np.minimum(history.mag, history.m0 + self.largest_m))


def fit_widened(history: History, scales: Scales, progress: Progress) -> Parameters:
    """Plain ETAS, with the same productivity but with no kernel so narrow that it gains from rounding."""
    p, targets = fit_plain(history, progress=progress).parameters, history.targets
    narrowest = np.quantile(scales.rounding_km(history.lon[targets], history.lat[targets]), 0.9)
    steepness = max((1 + p.rho) / 2.5, 1)  # a steeper kernel is narrower for the same D
    widening = math.log10(max(steepness * narrowest**2 / p.D(history.m).min(), 1))
    return replace(p, log10_d=p.log10_d + widening, log10_k0=p.log10_k0 + p.rho * widening)


def has_copied_epicentres(history: History, scales: Scales) -> bool:
    """Whether over 1 % repeat another, though they are not rounded. Plain ETAS would gain from those."""
    exact = history.xyz[scales.rounding_km(history.lon, history.lat) < scales.narrowest_km]
    return len(exact) - len(np.unique(exact, axis=0)) > 0.01 * len(history)


def likely_shares(own: Score, plain: Score) -> tuple[float, float]:
    """The plain model's shares in time and in space: their means given these held-out scores, from even priors."""
    shares = np.linspace(0.01, 0.99, 50)
    in_time = [
        np.log(_mixed(own.rate, plain.rate, share)).sum() - share * (plain.expected - own.expected) for share in shares
    ]
    in_space = [np.log(_mixed(own.density / own.rate, plain.density / plain.rate, share)).sum() for share in shares]
    return float(softmax(in_time) @ shares), float(softmax(in_space) @ shares)


def expected_by(p: Parameters, history: History, days: Array) -> Array:
    """The number that plain ETAS expects from the start to each time, outside outages."""
    productivity, background = p.K(history.m) * p.S(history.m), p.mu * history.region.area_km2

    def so_far(day: float) -> float:
        return background * day + float(productivity @ p.G(day - history.days))

    return np.array(
        [sum(so_far(min(day, last)) - so_far(first) for first, last in history.spells if first < day) for day in days]
    )


def _rate(p: Parameters, history: History, day: float) -> float:
    earlier = history.days < day
    m = history.m[earlier]
    return p.mu * history.region.area_km2 + float(p.K(m) * p.S(m) @ p.g(day - history.days[earlier]))


def _mixed(own: Array, plain: Array, share: float) -> Array:
    return (1 - share) * own + share * plain
