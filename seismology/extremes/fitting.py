"""Fit the maxima of many zones, and say how sure each fit is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from . import gev
from .blocks import Samples
from .likelihood import maximise
from .moments import MOST_CENSORED, weighted_moments
from .uncertainty import bootstrap, ks_distance, likelihood_region

OK = "ok"
MIN_DIFFERENT, LEAST_SIGMA, HEAVIEST_XI = 4, 0.02, 0.5


class Method(IntEnum):
    MAXIMUM_LIKELIHOOD = 0
    WEIGHTED_MOMENTS = 1
    GUMBEL = 2


@dataclass(frozen=True)
class GevFit:
    """By sample: mu, ln sigma and xi, NaN unless ``status`` is "ok". Weighted moments give no covariance."""

    method: Method
    samples: Samples
    status: Array
    theta: Array
    covariance: Array
    log_likelihood: Array

    @property
    def parameters(self) -> Array:
        """Rows of mu, sigma and xi."""
        return np.array([self.theta[:, 0], np.exp(self.theta[:, 1]), np.round(self.theta[:, 2], 9)])

    @property
    def standard_errors(self) -> Array:
        mu, log_sigma, xi = np.sqrt(np.diagonal(self.covariance, axis1=1, axis2=2)).T
        return np.array([mu, log_sigma * self.parameters[1], xi])


@dataclass(frozen=True)
class Uncertainty:
    """Intervals have a first axis of lower and upper 95 % limits. An upper bound's may be infinite."""

    standard_errors: Array
    level_interval: Array
    bound_interval: Array
    ks_d: Array
    ks_p: Array


def fit_gev(
    samples: Samples,
    method: Method = Method.MAXIMUM_LIKELIHOOD,
    min_blocks: int = 10,
    progress: Progress = SILENT,
    largest: Array | float = -9.0,
) -> GevFit:
    """``min_blocks`` counts the blocks that are not censored. No upper bound may be below ``largest``."""
    ordered = np.sort(np.where(samples.observed, samples.x, np.nan), axis=1)
    by_moments, censored = method == Method.WEIGHTED_MOMENTS, (samples.used & ~samples.observed).sum(axis=1)
    reasons = {
        "no events": ~samples.observed.any(axis=1),
        "too few blocks": samples.observed.sum(axis=1) < min_blocks,
        "too few different maxima": (np.diff(ordered, axis=1) > 1e-6).sum(axis=1) + 1 < MIN_DIFFERENT,
        "too many censored blocks: try maximum likelihood": by_moments
        & (censored >= MOST_CENSORED * samples.used.sum(axis=1)),
    }
    chosen = np.flatnonzero(~np.any(list(reasons.values()), axis=0))
    theta, covariance, best = (np.full((len(samples), *shape), np.nan) for shape in ((3,), (3, 3), ()))
    chunks = [chosen[part] for part in slices(len(chosen), 200_000 // samples.x.shape[1])]
    for rows, found in zip(
        chunks, map_chunks(lambda rows: _estimate(samples[rows], method, progress), chunks, progress)
    ):
        theta[rows], covariance[rows], best[rows] = found
    reasons["tail too heavy to believe: try Gumbel"] = theta[:, 2] > HEAVIEST_XI
    reasons["no stable fit: try Gumbel"] = ~(theta[:, 1] > np.log(LEAST_SIGMA)) | (
        np.isnan(covariance[:, 0, 0]) & (not by_moments)
    )
    reasons["bound below the largest event: try Gumbel"] = gev.upper_bound(theta) < np.maximum(
        np.nan_to_num(ordered, nan=-9).max(axis=1), largest
    )
    status = np.select(list(reasons.values()), list(reasons), OK)
    theta[status != OK] = covariance[status != OK] = best[status != OK] = np.nan
    return GevFit(method, samples, status, theta, covariance, best)


def _estimate(samples: Samples, method: Method, progress: Progress) -> tuple[Array, Array | float, Array | float]:
    if method == Method.WEIGHTED_MOMENTS:
        return weighted_moments(samples), np.nan, np.nan
    start = np.nan_to_num(weighted_moments(samples, rounds=2, rough=True), neginf=-3)
    start[:, 1:] = np.clip(start[:, 1:], (-3, -0.45), (2, 0.3))
    return maximise(samples, start, method == Method.GUMBEL, progress.quiet())


def assess(
    fit: GevFit,
    years: Sequence[float],
    blocks_a_year: int,
    floor: Array,
    step: float,
    simulations: int = 199,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Uncertainty:
    """Intervals are from the profile likelihood, or for weighted moments from the bootstrap.

    ``floor`` is where each sample is censored, and ``step`` how its magnitudes are rounded.
    """
    if min(years) * blocks_a_year <= 1:
        raise InputError("RETURN_PERIODS must each be longer than a block. Give longer ones, or use shorter blocks.")
    if fit.method == Method.WEIGHTED_MOMENTS and simulations < 39:
        raise InputError("Weighted moments take their errors from the bootstrap. Set SIMULATIONS to 39 or more.")

    def some(rows: Array) -> Array:
        samples, theta = fit.samples[rows], fit.theta[rows]
        errors, distance, chance = fit.standard_errors[:, rows], ks_distance(samples, theta), np.full(len(rows), np.nan)
        if simulations:
            draws, distances = bootstrap(
                samples,
                theta,
                floor[rows],
                step,
                simulations,
                seed,
                lambda drawn: _estimate(drawn, fit.method, progress)[0],
            )
            chance = ((distances >= distance[:, None]).sum(axis=1) + 1) / (np.isfinite(distances).sum(axis=1) + 1)
        if fit.method == Method.WEIGHTED_MOMENTS:
            draws = np.where(np.isfinite(draws), draws, theta[:, None])
            errors, tail = (
                np.array([draws[..., 0], np.exp(draws[..., 1]), draws[..., 2]]).std(axis=2),
                simulations // 40,
            )
        else:
            draws, tail = (
                likelihood_region(samples, theta, fit.covariance[rows], fit.log_likelihood[rows], progress.quiet()),
                0,
            )
        values = np.sort(np.dstack([gev.upper_bound(draws), gev.return_level(draws, years, blocks_a_year)]), axis=1)
        return np.vstack([errors, distance, chance, values[:, tail].T, values[:, -1 - tail].T])

    chosen, found = np.flatnonzero(fit.status == OK), np.full((7 + 2 * len(years), len(fit.status)), np.nan)
    chunks = [chosen[part] for part in slices(len(chosen), 400_000 // (max(simulations, 160) * fit.samples.x.shape[1]))]
    for rows, values in zip(chunks, map_chunks(some, chunks, progress)):
        found[:, rows] = values
    limits = found[5:].reshape(2, len(years) + 1, -1)
    return Uncertainty(found[:3], limits[:, 1:], limits[:, 0], found[3], found[4])
