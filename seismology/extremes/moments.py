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
    n = samples.used.sum(axis=1, keepdims=True)
    censored = samples.censored.sum(axis=1, keepdims=True)
    rank = np.arange(x.shape[1])
    limit = x[:, :1].copy()
    x = np.where(rank < n, x, 0)
    theta = _from_sorted(x, n)
    unsettled = np.flatnonzero(censored)
    for _ in range(rounds):
        if not len(unsettled):
            break
        before = theta[unsettled]
        share_below_limit = np.clip(cdf(before, limit[unsettled]), 0.01, 1)
        chance = share_below_limit * np.minimum((rank + 0.5) / censored[unsettled], 0.999)
        expected = np.minimum(quantile(before, chance), limit[unsettled])
        x[unsettled] = np.where(rank < censored[unsettled], expected, x[unsettled])
        theta[unsettled] = _from_sorted(x[unsettled], n[unsettled])
        unsettled = unsettled[(np.abs(theta[unsettled] - before) > SETTLED).any(axis=1)]
    if not rough:
        theta[unsettled] = np.nan
    return theta


def _from_sorted(x: Array, n: Array) -> Array:
    """The parameters from the moments b0, b1 and b2 of the first ``n`` values of each row. Hosking's k is -xi."""
    rank = np.arange(x.shape[1])
    with np.errstate(all="ignore"):
        weights = (1, rank / (n - 1), rank * (rank - 1) / ((n - 1) * (n - 2)))
        b0, b1, b2 = ((x * weight).sum(axis=1) / n[:, 0] for weight in weights)
        l_scale = 2 * b1 - b0
        k = _solve_shape((3 * b2 - b0) / l_scale)
        sigma = l_scale / (LN2 * exprel(-LN2 * k) * np.exp(gammaln(1 + k)))
        mu = b0 + sigma * np.expm1(gammaln(1 + k)) / k
        return np.column_stack([mu, np.log(sigma), -k])


def _solve_shape(ratio: Array) -> Array:
    """The k for which (1 - 3^-k) / (1 - 2^-k) is the ratio: Hosking's approximation, polished by Newton's method."""

    def misfit(k: Array) -> Array:
        return LN3 * exprel(-LN3 * k) / (LN2 * exprel(-LN2 * k)) - ratio

    c = 1 / ratio - LN2 / LN3
    k = 7.859 * c + 2.9554 * c**2
    for _ in range(3):
        error = misfit(k)
        k = np.clip(k - error * 1e-6 / (misfit(k + 1e-6) - error), -0.95, 3)
    return np.where(np.abs(k) < 1e-7, 1e-7, k)
