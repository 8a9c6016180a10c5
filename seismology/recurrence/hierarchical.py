"""Hierarchical Bayes: zones borrow their b from each other, by as much as the data say that they are alike.

A zone's count from its Mc up is Poisson, with Jeffreys' prior on the mean. Its magnitudes are exponential, so each
bin keeps a share q = 10^(-b w) of the one below. The zones' q have a common Beta distribution, which is nearly a
gamma distribution of b with centre b0 and relative spread tau. ln b0 is Normal(0, 0.5) and tau half-normal with
scale 0.25. Given those two, each zone's posterior is again Beta, so no chain is needed: they are integrated over.
"""

from __future__ import annotations

import numpy as np
from scipy.special import betaln, digamma, gammaincinv, ndtri, zeta

from ..core.arrays import Array
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from .estimate import LN10, Estimate

SPREADS = np.append(np.arange(0.0025, 0.3, 0.005), np.arange(0.31, 0.9, 0.02))
HYPER_DRAWS, DRAWS = 100, 2000


def fit_hierarchical(
    n: Array, steps: Array, mc: Array, width: float, target: float, seed: int = 0, progress: Progress = SILENT
) -> Estimate:
    """``steps`` is the sum, over a zone's ``n`` events, of their bins above Mc. a is from the median count."""
    kinds, kind, zones = np.unique(
        np.column_stack([n, np.round(steps), mc]), axis=0, return_inverse=True, return_counts=True
    )
    informative = kinds[:, 0] > 0
    b0, tau = _population(
        kinds[informative, 0], kinds[informative, 1], zones[informative], width, progress.part(0, 0.5)
    )
    stop, go = _prior(b0, tau, width)

    def some(part: slice) -> Array:
        count, total, lowest = kinds[part].T[..., None]
        first, second, scale = stop + count, go + total, LN10 * width
        means = (digamma(first + second) - digamma(second)) / scale
        variance = (
            means.var(axis=1) + (zeta(2, second[:, ::5]) - zeta(2, (first + second)[:, ::5])).mean(axis=1) / scale**2
        )
        rng, shape = np.random.default_rng([seed, part.start]), (DRAWS // HYPER_DRAWS, *first.shape)
        b = np.log1p(rng.standard_gamma(first, shape) / np.maximum(rng.standard_gamma(second, shape), 1e-300)) / scale
        counts = rng.standard_gamma(count + 0.5, shape) * 10 ** (-b * (target - lowest))
        limits = [np.quantile(draws, [0.025, 0.975], axis=(0, 2)) for draws in (b, counts)]
        return np.vstack([means.mean(axis=1), np.sqrt(variance), *limits])

    found = np.hstack(list(map_chunks(some, slices(len(kinds), 100), progress.part(0.5, 1))))[:, kind.ravel()]
    progress.info(f"Zones share a b of {b0.mean():.2f}, and differ from it by about {np.mean(b0 * tau):.2f}.")
    return Estimate(np.log10(gammaincinv(n + 0.5, 0.5)) + found[0] * mc, found[0], found[1], found[2:4], found[4:6])


def _prior(b0: Array, tau: Array, width: float) -> tuple[Array, Array]:
    """The Beta distribution of 1 - q, as imagined events and their steps."""
    return 1 / tau**2, 1 / tau**2 / np.expm1(LN10 * width * b0) + 0.5


def _population(n: Array, steps: Array, zones: Array, width: float, progress: Progress) -> tuple[Array, Array]:
    """Evenly spread draws of b0 and tau from their posterior: tau on a grid, and ln b0 normal about its mode."""

    def log_posterior(log_b0: Array) -> Array:
        progress.check()
        stop, go = _prior(np.exp(log_b0), SPREADS, width)
        each = betaln(stop[:, None] + n, go[:, None] + steps) - betaln(stop, go)[:, None]
        return (each * zones).sum(axis=1) - log_b0**2 / (2 * 0.5**2)

    pooled = np.log10(1 + (zones @ n + 1) / (zones @ steps + 1 / np.expm1(LN10 * width))) / width
    mode, step = np.full(len(SPREADS), np.log(pooled)), 0.01
    for _ in progress.each(range(12)):
        low, middle, high = (log_posterior(mode + shift) for shift in (-step, 0, step))
        curvature = np.maximum((2 * middle - low - high) / step**2, 1.0)
        move = np.clip((high - low) / (2 * step) / curvature, -0.3, 0.3)
        mode += move
        if np.abs(move * np.sqrt(curvature)).max() < 0.02:
            break
    log_weight = middle - np.log(curvature) / 2 - SPREADS**2 / (2 * 0.25**2) + np.log(np.gradient(SPREADS))
    total = np.cumsum(np.exp(log_weight - log_weight.max()))
    places = (np.arange(HYPER_DRAWS) + 0.5) / HYPER_DRAWS
    chosen = np.searchsorted(total / total[-1], places)
    scattered = places[np.arange(HYPER_DRAWS) * 61 % HYPER_DRAWS]
    return np.exp(mode[chosen] + ndtri(scattered) / np.sqrt(curvature[chosen])), SPREADS[chosen]
