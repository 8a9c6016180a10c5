"""Fit the generalised extreme value distribution to many samples of maxima."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import Message
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from ..recurrence.zonewise import OK, first_reason
from . import gev
from .blocks import Samples
from .likelihood import maximise
from .moments import MOST_CENSORED, weighted_moments
from .settings import ExtremeMethod

FEWEST_DIFFERENT = 4
LEAST_SIGMA = 0.02
HEAVIEST_XI = 0.5
VALUES_A_CHUNK = 200_000


@dataclass(frozen=True, repr=False)
class GevFit(Brief):
    """By sample, ``theta`` is mu, ln sigma and xi: NaN unless ``status`` is "ok". Moments give no covariance."""

    method: ExtremeMethod
    samples: Samples
    status: Array
    theta: Array
    covariance: Array
    log_likelihood: Array

    @property
    def parameters(self) -> Array:
        """Rows of mu, sigma and xi."""
        mu, log_sigma, xi = self.theta.T
        return np.array([mu, np.exp(log_sigma), np.round(xi, 9)])

    @property
    def standard_errors(self) -> Array:
        """Of the `parameters`."""
        mu_sd, log_sigma_sd, xi_sd = np.sqrt(np.diagonal(self.covariance, axis1=1, axis2=2)).T
        _, sigma, _ = self.parameters
        return np.array([mu_sd, log_sigma_sd * sigma, xi_sd])


def fit_gev(
    samples: Samples,
    method: ExtremeMethod = ExtremeMethod.MAXIMUM_LIKELIHOOD,
    min_blocks: int = 10,
    progress: Progress = SILENT,
    largest: Array | float = -np.inf,
) -> GevFit:
    """``min_blocks`` counts the blocks that are not censored. No upper bound may be below ``largest``."""
    unfit_samples = _faults_of_samples(samples, method, min_blocks)
    chosen = np.flatnonzero(first_reason(unfit_samples) == OK)
    chunks = [chosen[part] for part in slices(len(chosen), VALUES_A_CHUNK // samples.x.shape[1])]
    theta = np.full((len(samples), 3), np.nan)
    covariance = np.full((len(samples), 3, 3), np.nan)
    log_likelihood = np.full(len(samples), np.nan)
    estimates = map_chunks(lambda rows: estimate(samples[rows], method, progress), chunks, progress)
    for rows, found in zip(chunks, estimates):
        theta[rows], covariance[rows], log_likelihood[rows] = found

    largest = np.maximum(np.where(samples.observed, samples.x, -np.inf).max(axis=1), largest)
    status = first_reason({**unfit_samples, **_faults_of_estimates(theta, covariance, method, largest)})
    for values in (theta, covariance, log_likelihood):
        values[status != OK] = np.nan
    return GevFit(method, samples, status, theta, covariance, log_likelihood)


def estimate(samples: Samples, method: ExtremeMethod, progress: Progress) -> tuple[Array, Array | float, Array | float]:
    """The parameters, their covariance and the log-likelihood, with no check that they are sound."""
    if method == ExtremeMethod.WEIGHTED_MOMENTS:
        return weighted_moments(samples), np.nan, np.nan
    start = np.nan_to_num(weighted_moments(samples, rounds=2, rough=True), neginf=-3)
    start[:, 1] = np.clip(start[:, 1], -3, 2)  # ln sigma
    start[:, 2] = np.clip(start[:, 2], -0.45, 0.3)  # xi
    return maximise(samples, start, method == ExtremeMethod.GUMBEL, progress.quiet())


def _faults_of_samples(samples: Samples, method: ExtremeMethod, min_blocks: int) -> dict[Message, Array]:
    ordered = np.sort(np.where(samples.observed, samples.x, np.nan), axis=1)
    different = 1 + (np.diff(ordered, axis=1) > 1e-6).sum(axis=1)
    faults = {
        Message("no events"): ~samples.observed.any(axis=1),
        Message("too few blocks"): samples.observed.sum(axis=1) < min_blocks,
        Message("too few different maxima"): different < FEWEST_DIFFERENT,
    }
    if method == ExtremeMethod.WEIGHTED_MOMENTS:
        mostly_censored = samples.censored.sum(axis=1) >= MOST_CENSORED * samples.used.sum(axis=1)
        faults[Message("too many censored blocks: try maximum likelihood")] = mostly_censored
    return faults


def _faults_of_estimates(
    theta: Array, covariance: Array, method: ExtremeMethod, largest: Array
) -> dict[Message, Array]:
    _, log_sigma, xi = theta.T
    unstable = np.isnan(log_sigma) | (log_sigma <= np.log(LEAST_SIGMA))
    if method != ExtremeMethod.WEIGHTED_MOMENTS:
        unstable |= np.isnan(covariance[:, 0, 0])
    return {
        Message("tail too heavy to believe: try Gumbel"): xi > HEAVIEST_XI,
        Message("no stable fit: try Gumbel"): unstable,
        Message("bound below the largest event: try Gumbel"): gev.upper_bound(theta) < largest,
    }
