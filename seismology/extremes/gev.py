"""The distribution F(x) = exp(-(1 + xi (x - mu) / sigma)^(-1 / xi)). A negative xi bounds it above.

Parameters are arrays whose last axis is mu, ln sigma and xi. Gumbel's limit is a xi of `GUMBEL`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from ..core.arrays import Array

GUMBEL = 1e-10


def cdf(theta: Array, x: ArrayLike) -> Array:
    """``x`` gains or has a last axis of its own."""
    mu, log_sigma, xi = np.moveaxis(theta, -1, 0)[..., None]
    xi = np.where(xi == 0, GUMBEL, xi)
    with np.errstate(divide="ignore", over="ignore"):
        reduced = np.log1p(np.maximum(xi * (x - mu) * np.exp(-log_sigma), -1)) / xi
        return np.exp(-np.exp(-reduced))


def quantile(theta: Array, chance: ArrayLike) -> Array:
    """The inverse of `cdf`."""
    mu, log_sigma, xi = np.moveaxis(theta, -1, 0)[..., None]
    reduced = -np.log(-np.log(chance))
    return mu + np.exp(log_sigma) * reduced * exprel(xi * reduced)


def return_level(theta: Array, years: ArrayLike, blocks_a_year: int) -> Array:
    """The magnitude that a block's maximum exceeds once in that many years, on average."""
    return quantile(theta, 1 - 1 / (np.asarray(years, dtype=float) * blocks_a_year))


def upper_bound(theta: Array) -> Array:
    """Infinite unless xi is negative."""
    mu, log_sigma, xi = np.moveaxis(theta, -1, 0)
    bound = mu - np.exp(log_sigma) / np.minimum(xi, -1e-6)
    return np.where(xi >= -1e-6, np.inf, bound)
