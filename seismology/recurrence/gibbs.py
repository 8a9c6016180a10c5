"""Bayesian regression of log10 N on M, by Gibbs sampling, with the priors of Dinari (2022).

a and b are Normal with precision 1e-4 about the least-squares values, and the precision tau is Gamma(1, rate 1e-4).
Given tau, (a, b) is drawn as one block along the axes of X'X, so that the chains mix at once.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .estimate import Estimate
from .least_squares import Line
from .zonewise import by_zone

CHAINS, STEPS, BURN_IN = 3, 10_000, 1000
PRIOR_PRECISION, TAU_SHAPE, TAU_RATE = 1e-4, 1.0, 1e-4
BATCH = 100
START_FACTORS = np.array([[0.01], [1], [100]])
"""The chains start at these multiples of the likeliest tau."""


@dataclass(frozen=True)
class Chains:
    """Draws by zone, chain and step, burn-in included."""

    a: Array
    b: Array
    tau: Array


def sample(line: Line, zones: Array, seed: int = 0) -> Chains:
    """A zone's chains depend on the seed and its own data alone."""
    n = line.points[zones]
    mean_mag = line.mean_mag[zones]
    gram = np.array([[n, -n * mean_mag], [-n * mean_mag, line.mag_squares[zones] + n * mean_mag**2]])  # X'X
    eigenvalues, axes = np.linalg.eigh(np.moveaxis(gram, -1, 0))
    normal = np.random.default_rng(seed).standard_normal((2, STEPS, CHAINS))
    start, tau = _tau_chains(n, line.residual_squares[zones], eigenvalues, normal, seed)

    previous_tau = np.ascontiguousarray(np.concatenate([start[None], tau[:-1]]).T)
    along_first, along_second = (
        normal[axis].T / np.sqrt(previous_tau * eigenvalues[:, axis, None, None] + PRIOR_PRECISION) for axis in (0, 1)
    )
    axes = axes[..., None, None]
    a = line.a[zones, None, None] + axes[:, 0, 0] * along_first + axes[:, 0, 1] * along_second
    b = line.b[zones, None, None] + axes[:, 1, 0] * along_first + axes[:, 1, 1] * along_second
    return Chains(a, b, tau.T)


def _tau_chains(n: Array, residual_squares: Array, eigenvalues: Array, normal: Array, seed: int) -> tuple[Array, Array]:
    """The starts, and tau by step, chain and zone. ``normal`` has the standardised draws of (a, b) along the axes."""
    gamma_draws = {
        points: np.random.default_rng([seed, points]).standard_gamma(TAU_SHAPE + points / 2, (STEPS, CHAINS))
        for points in set(n.tolist())
    }
    tau = np.stack([gamma_draws[points] for points in n.tolist()], axis=-1)  # each is divided by its rate below
    least_rate = TAU_RATE + residual_squares / 2
    first_prior, second_prior = PRIOR_PRECISION / eigenvalues.T
    previous = start = START_FACTORS * (TAU_SHAPE + n / 2) / least_rate
    for current, first_square, second_square in zip(tau, *(normal**2 / 2)[..., None]):
        current /= least_rate + first_square / (previous + first_prior) + second_square / (previous + second_prior)
        previous = current
    return start, tau


def diagnostics(draws: Array) -> tuple[Array, Array, Array]:
    """Split R-hat, the effective sample size, and the Monte Carlo error of the mean from batch means."""
    halves = draws.reshape(len(draws), 2 * CHAINS, -1)
    length = halves.shape[2]
    within = halves.var(axis=2, ddof=1).mean(axis=1)
    between = halves.mean(axis=2).var(axis=1, ddof=1)
    r_hat = np.sqrt((length - 1) / length + between / within)
    batch_means = draws.reshape(len(draws), -1, BATCH).mean(axis=2)
    error = batch_means.std(axis=1, ddof=1) / np.sqrt(batch_means.shape[1])
    return r_hat, (within + between) / error**2, error


def aicc(points: Array, residual_squares: Array) -> Array:
    """Of a line with three parameters, the variance at its best; NaN with fewer than five points."""
    with np.errstate(divide="ignore", invalid="ignore"):
        value = points * (np.log(2 * np.pi * residual_squares / points) + 1) + 6 + 24 / (points - 4)
    return np.where(points > 4, value, np.nan)


def fit_gibbs(line: Line, fitted: Array, target_mag: float, seed: int = 0, progress: Progress = SILENT) -> Estimate:
    """Posterior means. Both fits are scored by the same criterion, each at its own estimates."""

    def summarise(zones: Array) -> Array:
        chains = sample(line, zones, seed)
        a, b = (np.ascontiguousarray(draws[..., BURN_IN:]) for draws in (chains.a, chains.b))
        moments = [moment(draws, axis=(1, 2)) for draws in (a, b) for moment in (np.mean, np.std)]
        intervals = [np.quantile(draws, [0.025, 0.975], axis=(1, 2)) for draws in (b, a - b * target_mag)]
        return np.vstack([*moments, *intervals, *diagnostics(b)])

    summaries = by_zone(summarise, 11, fitted, 100, progress)
    (a, a_sd, b, b_sd), b_interval, log_count_interval, (r_hat, ess, error) = np.split(summaries, [4, 6, 8])
    shift_at_mean = a - line.a - (b - line.b) * line.mean_mag
    added_squares = line.points * shift_at_mean**2 + line.mag_squares * (b - line.b) ** 2
    extras = {
        "a_sd": a_sd,
        "r_hat": r_hat,
        "ess": ess,
        "mc_error": error,
        "aicc": aicc(line.points, line.residual_squares + added_squares),
        "aicc_ls": aicc(line.points, line.residual_squares),
    }
    return Estimate(a, b, b_sd, b_interval, 10**log_count_interval, extras)
