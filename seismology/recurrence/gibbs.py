"""Bayesian regression of log10 N on M, by Gibbs sampling, with the priors of Dinari (2022).

a and b are Normal with precision 1e-4 about the least-squares values, and the precision tau is Gamma(1, rate 1e-4).
Given tau, (a, b) is drawn as one block along the axes of X'X, so that the chains mix at once.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from .estimate import Estimate
from .least_squares import Line

CHAINS, STEPS, BURN_IN = 3, 10_000, 1000
PRIOR_PRECISION, TAU_SHAPE, TAU_RATE = 1e-4, 1.0, 1e-4
BATCH = 100


@dataclass(frozen=True)
class Chains:
    """Draws by zone, chain and step, burn-in included."""

    a: Array
    b: Array
    tau: Array


def sample(line: Line, zones: Array, seed: int = 0) -> Chains:
    """A zone's chains depend on the seed and its own data alone."""
    n, mean, squares, residual = (
        values[zones] for values in (line.points, line.mean_mag, line.mag_squares, line.residual_squares)
    )
    sizes, axes = np.linalg.eigh(np.moveaxis(np.array([[n, -n * mean], [-n * mean, squares + n * mean**2]]), -1, 0))
    normal = np.random.default_rng(seed).standard_normal((2, STEPS, CHAINS))
    gamma = {
        k: np.random.default_rng([seed, k]).standard_gamma(TAU_SHAPE + k / 2, (STEPS, CHAINS)) for k in set(n.tolist())
    }
    tau = np.stack([gamma[k] for k in n.tolist()], axis=-1)  # becomes tau, step by step
    floor, (first, second) = TAU_RATE + residual / 2, PRIOR_PRECISION / sizes.T
    previous = start = np.array([[0.01], [1], [100]]) * (TAU_SHAPE + n / 2) / floor
    for now, one, two in zip(tau, *(normal**2 / 2)[..., None]):
        now /= floor + one / (previous + first) + two / (previous + second)
        previous = now
    given = np.ascontiguousarray(np.concatenate([start[None], tau[:-1]]).T)
    along = [normal[k].T / np.sqrt(given * sizes[:, k, None, None] + PRIOR_PRECISION) for k in (0, 1)]
    a, b = (
        centre[zones, None, None] + axes[:, row, 0, None, None] * along[0] + axes[:, row, 1, None, None] * along[1]
        for row, centre in enumerate((line.a, line.b))
    )
    return Chains(a, b, tau.T)


def diagnostics(draws: Array) -> tuple[Array, Array, Array]:
    """Split R-hat, the effective sample size, and the Monte Carlo error of the mean from batch means."""
    halves = draws.reshape(len(draws), 2 * CHAINS, -1)
    length, within, between = (
        halves.shape[2],
        halves.var(axis=2, ddof=1).mean(axis=1),
        halves.mean(axis=2).var(axis=1, ddof=1),
    )
    batches = draws.reshape(len(draws), -1, BATCH).mean(axis=2)
    error = batches.std(axis=1, ddof=1) / np.sqrt(batches.shape[1])
    return np.sqrt((length - 1) / length + between / within), (within + between) / error**2, error


def aicc(points: Array, residual_squares: Array) -> Array:
    """Of a line with three parameters, the variance at its best; NaN with fewer than five points."""
    with np.errstate(divide="ignore", invalid="ignore"):
        value = points * (np.log(2 * np.pi * residual_squares / points) + 1) + 6 + 24 / (points - 4)
    return np.where(points > 4, value, np.nan)


def fit_gibbs(line: Line, usable: Array, target: float, seed: int = 0, progress: Progress = SILENT) -> Estimate:
    """Posterior means. Both fits are scored by the same criterion, each at its own estimates."""

    def some(zones: Array) -> Array:
        chains = sample(line, zones, seed)
        a, b = (np.ascontiguousarray(draws[..., BURN_IN:]) for draws in (chains.a, chains.b))
        limits = [np.quantile(draws, [0.025, 0.975], axis=(1, 2)) for draws in (b, a - b * target)]
        moments = [f(draws, axis=(1, 2)) for draws in (a, b) for f in (np.mean, np.std)]
        return np.vstack([*moments, *limits, *diagnostics(b)])

    chosen, found = np.flatnonzero(usable), np.full((11, len(usable)), np.nan)
    chunks = [chosen[part] for part in slices(len(chosen), 100)]
    for zones, values in zip(chunks, map_chunks(some, chunks, progress)):
        found[:, zones] = values
    a, a_sd, b, b_sd = found[:4]
    worse = line.points * (a - line.a - (b - line.b) * line.mean_mag) ** 2 + line.mag_squares * (b - line.b) ** 2
    extras = {"a_sd": a_sd, "r_hat": found[8], "ess": found[9], "mc_error": found[10]}
    extras.update(
        aicc=aicc(line.points, line.residual_squares + worse), aicc_ls=aicc(line.points, line.residual_squares)
    )
    return Estimate(a, b, b_sd, found[4:6], 10 ** found[6:8], extras)
