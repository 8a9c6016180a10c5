"""Probability-weighted moments (Hosking, Wallis and Wood 1985). They treat every block as whole."""

from __future__ import annotations

import numpy as np
from scipy.special import exprel, gammaln

from ..core.arrays import Array
from .blocks import Samples
from .gev import cdf, quantile

LN2, LN3 = np.log(2), np.log(3)
SETTLED = 1e-5
MOST_CENSORED = 0.5
"""From this share on, the moments are mostly those of the values that the fit itself filled in."""


def weighted_moments(samples: Samples, rounds: int = 1000, rough: bool = False) -> Array:
    """Censored blocks are given the values that the fit expects below their limit, until the two agree.

    Where they do not within the rounds, the result is NaN, unless a ``rough`` one will do.
    """
    x = np.sort(np.where(samples.used, samples.x, np.inf), axis=1)
    n, rank = samples.used.sum(axis=1, keepdims=True), np.arange(x.shape[1])
    censored = n - samples.observed.sum(axis=1, keepdims=True)
    x, limit = np.where(rank < n, x, 0), x[:, :1].copy()
    theta, rows = _from_sorted(x, n), np.flatnonzero(censored)
    for _ in range(rounds):
        if not len(rows):
            break
        chance = np.clip(cdf(theta[rows], limit[rows]), 0.01, 1) * np.minimum((rank + 0.5) / censored[rows], 0.999)
        x[rows] = np.where(rank < censored[rows], np.minimum(quantile(theta[rows], chance), limit[rows]), x[rows])
        before, theta[rows] = theta[rows], _from_sorted(x[rows], n[rows])
        rows = rows[(np.abs(theta[rows] - before) > SETTLED).any(axis=1)]
    if not rough:
        theta[rows] = np.nan
    return theta


def _from_sorted(x: Array, n: Array) -> Array:
    rank = np.arange(x.shape[1])
    with np.errstate(all="ignore"):
        weights = (1, rank / (n - 1), rank * (rank - 1) / ((n - 1) * (n - 2)))
        b0, b1, b2 = ((x * weight).sum(axis=1) / n[:, 0] for weight in weights)
        spread, ratio = 2 * b1 - b0, (3 * b2 - b0) / (2 * b1 - b0)
        k = 7.859 * (1 / ratio - LN2 / LN3) + 2.9554 * (1 / ratio - LN2 / LN3) ** 2
        for _ in range(3):  # polish Hosking's approximation
            error, nudged = (LN3 * exprel(-LN3 * v) / (LN2 * exprel(-LN2 * v)) - ratio for v in (k, k + 1e-6))
            k = np.clip(k - error * 1e-6 / (nudged - error), -0.95, 3)
        k = np.where(np.abs(k) < 1e-7, 1e-7, k)
        sigma = spread / (LN2 * exprel(-LN2 * k) * np.exp(gammaln(1 + k)))
        return np.column_stack([b0 + sigma * np.expm1(gammaln(1 + k)) / k, np.log(sigma), -k])
