"""How much sequences differ from the model and from each other, learnt from the catalogue's earlier ones."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ...geo.earth import geodesic_km
from ..history import History
from ..model import LN10, SpaceTimeModel
from .evidence import BLIND_TIME, DECAY, LEADERS, ONSET, Evidence, Roles
from .magnitudes import BentModel
from .main_shock import area_round, is_notable, main_shock_at, reach_km
from .posterior import posterior_draws

MOST_SEQUENCES, FOLLOWED_DAYS, DRAWS, ROUNDS = 50, 100.0, 600, 30
GENERIC_SEQUENCES = 4
"""The generic figures count as much as this many of the catalogue's own sequences."""
BACKGROUND_SPREAD, SECONDARY_SPREAD, B_SPREAD = 0.7, 0.3, 0.1
"""Standard deviations between areas: of the logarithms of two factors, and of b as a share of itself."""
DEEP_KM = 70.0
TREND_SPREADS = np.array([0.7, 0.5, 1.5])
"""Before any sequence is seen, the doubt about each term of `Prior.trend`."""


@dataclass(frozen=True)
class Prior:
    """Normal laws for the unknowns. The defaults are generic: a factor of 3 in productivity (Page and others 2016)."""

    trend: Array = field(default_factory=lambda: np.zeros(3))
    """The mean logarithm of a leader's factor at ``usual_mag``, its rise with magnitude, and its change if deep."""
    trend_covariance: Array = field(default_factory=lambda: np.diag(TREND_SPREADS**2))
    usual_mag: float = math.nan
    productivity_spread: float = math.log(3)
    decay: tuple[float, float] = (0.0, 0.15)
    onset: tuple[float, float] = (0.0, 1.0)
    blind_time: tuple[float, float] = (math.log(100 / 86_400), 1.0)
    sequences: int = 0

    def terms(self, mag: Array, depth_km: Array) -> Array:
        larger = np.zeros(len(mag)) if math.isnan(self.usual_mag) else mag - self.usual_mag
        return np.column_stack([np.ones(len(mag)), larger, depth_km > DEEP_KM])

    def normal(self, model: SpaceTimeModel, mag: Array, depth_km: Array) -> tuple[Array, Array]:
        """The mean and standard deviation of each unknown, for leaders of these magnitudes and depths."""
        terms = self.terms(mag, depth_km)
        variance = self.productivity_spread**2 + np.einsum("ij,jk,ik->i", terms, self.trend_covariance, terms)
        beta = LN10 * model.b_value, LN10 * math.hypot(model.b_error, B_SPREAD * model.b_value)
        laws = (0, BACKGROUND_SPREAD), (0, SECONDARY_SPREAD), self.decay, self.onset, self.blind_time, beta
        mean, spread = np.transpose(laws)
        return np.append(mean, terms @ self.trend), np.append(spread, np.sqrt(variance))


GENERIC = Prior()


def learn_prior(
    model: SpaceTimeModel, past: History, depth_km: Array, rng: np.random.Generator, progress: Progress = SILENT
) -> Prior:
    """Empirical Bayes: update each of the largest sequences from the generic prior, then fit the laws to them all."""
    mains = earlier_main_shocks(model, past)
    if not len(mains):
        return GENERIC
    model = BentModel.suiting(model, past)
    draws, log_weights = np.empty((len(mains), DRAWS, 4)), np.empty((len(mains), DRAWS))
    learnt = [LEADERS, DECAY, ONSET, BLIND_TIME]
    for at, index in enumerate(progress.each(mains.tolist())):
        main = main_shock_at(past, index)
        grid, followed = area_round(main, 12), past.between(past.start, min(main.day + FOLLOWED_DAYS, past.end))
        roles = Roles.of(model, followed, grid, main)
        background = model.background_rate * model.background.on_grid(grid).sum()
        evidence = Evidence.of(model, followed, roles, background, most_runs=100)
        mean, spread = GENERIC.normal(model, past.mag[roles.leaders], depth_km[roles.leaders])
        unknowns, weight = posterior_draws(evidence.log_likelihood, mean, spread, DRAWS, rng)
        draws[at] = unknowns[:, learnt]
        log_weights[at] = np.log(weight + 1e-300) + (((unknowns - mean) / spread)[:, learnt] ** 2).sum(axis=1) / 2
    return _population(draws, log_weights, past.mag[mains], depth_km[mains])


def earlier_main_shocks(model: SpaceTimeModel, past: History) -> Array:
    """The largest targets that were followed for a week or more, and were no aftershocks of a larger one."""
    at = np.flatnonzero(is_notable(model, past.mag) & past.is_target & (past.days < past.end - 7))
    at = at[np.argsort(-past.mag[at], kind="stable")][: 20 * MOST_SEQUENCES]
    free, reach = np.ones(len(at), dtype=bool), reach_km(past.mag[at])
    mains: list[int] = []
    while free.any() and len(mains) < MOST_SEQUENCES:
        first = int(np.argmax(free))
        mains.append(at[first])
        apart_km = geodesic_km(past.lon[at], past.lat[at], past.lon[at[first]], past.lat[at[first]])
        lag = past.days[at] - past.days[at[first]]
        free &= (apart_km > reach[first]) | (lag < 0) | (lag > FOLLOWED_DAYS)
    return np.array(mains, dtype=np.int64)


def _population(draws: Array, log_weights: Array, mag: Array, depth_km: Array) -> Prior:
    """Expectation-maximisation over weighted draws from each sequence's likelihood."""
    count, usual_mag = len(mag), float(mag.mean())
    terms = Prior(usual_mag=usual_mag).terms(mag, depth_km)
    generic = (0, GENERIC.productivity_spread), GENERIC.decay, GENERIC.onset, GENERIC.blind_time
    generic_mean, generic_spread = np.transpose(generic)
    means, spread = np.tile(generic_mean, (count, 1)), generic_spread
    for _ in range(ROUNDS):
        log_weight = log_weights - (((draws - means[:, None]) / spread) ** 2).sum(axis=2) / 2
        weight = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
        weight = (weight / weight.sum(axis=1, keepdims=True))[..., None]
        own = (weight * draws).sum(axis=1)
        covariance = np.linalg.inv(terms.T @ terms / spread[0] ** 2 + np.diag(TREND_SPREADS**-2))
        trend = covariance @ terms.T @ own[:, 0] / spread[0] ** 2
        means[:] = (own.sum(axis=0) + GENERIC_SEQUENCES * generic_mean) / (count + GENERIC_SEQUENCES)
        means[:, 0] = terms @ trend
        squares = (weight * (draws - means[:, None]) ** 2).sum(axis=(0, 1))
        spread = np.sqrt((squares + GENERIC_SEQUENCES * generic_spread**2) / (count + GENERIC_SEQUENCES))
    decay, onset, blind_time = ((float(means[0, at]), float(spread[at])) for at in (1, 2, 3))
    return Prior(trend, covariance, usual_mag, float(spread[0]), decay, onset, blind_time, count)
