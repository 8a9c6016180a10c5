"""The log-likelihood of the targets' times and places, with its slopes in the nine parameters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .exposure import LN10, Exposure
from .history import History
from .pairs import Pairs
from .parameters import Parameters


@dataclass(frozen=True, eq=False)
class Evaluation:
    """``information`` is Fisher's, as the targets estimate it. ``density`` and ``p_background`` are for each target."""

    log_likelihood: float
    gradient: Array
    information: Array
    density: Array
    p_background: Array
    expected: float


@dataclass(frozen=True, eq=False)
class Likelihood:
    """``background`` is the background's density at each target, as a multiple of its mean over the region."""

    history: History
    pairs: list[Pairs]
    exposure: Exposure
    background: Array | float = 1.0

    def __call__(self, p: Parameters, progress: Progress = SILENT, second: Parameters | None = None) -> Evaluation:
        """A ``second`` kernel adds to the triggering, and its last eight parameters to the slopes."""
        kernels = [p] if second is None else [p, second]
        background = np.full(len(self.history.targets), p.mu) * self.background
        slopes = np.vstack([LN10 * background, *(self._slopes(kernel, progress) for kernel in kernels)])
        density = background + slopes[1::8].sum(axis=0) / LN10
        slopes /= density

        spontaneous = p.mu * self.history.region.area_km2 * self.history.duration
        triggered, by_kernel = zip(*map(self.exposure.triggered, kernels))
        expected = spontaneous + sum(triggered)
        log_likelihood = float(np.log(density).sum()) - expected
        gradient = slopes.sum(axis=1) - np.concatenate([[LN10 * spontaneous], *(each[1:] for each in by_kernel)])
        return Evaluation(log_likelihood, gradient, slopes @ slopes.T, density, background / density, expected)

    def _slopes(self, p: Parameters, progress: Progress) -> Array:
        """The slopes of each target's triggered density in the last eight parameters."""
        slopes = np.empty((8, len(self.history.targets)))
        D = p.D(self.history.m)
        for pairs in self.pairs:
            progress.check()
            slopes[:, pairs.rows] = _triggered(p, pairs, self.history.m[pairs.parent], D[pairs.parent])
        slopes *= np.array([LN10, 1, -(1 + p.omega) * LN10 * p.c, -1, LN10 / p.tau, 1, 1, -1])[:, None]
        slopes[5:7] *= -(1 + p.rho) * np.array([[LN10], [1]])
        return slopes


def _triggered(p: Parameters, pairs: Pairs, m: Array, D: Array) -> Array:
    """Each target's triggered density, then its slopes in the last seven parameters, short of constant factors."""
    lag = pairs.lag.astype(float)
    shifted, spread = lag + p.c, pairs.r2 + D
    log_lag, log_spread = np.log(shifted), np.log(spread)
    exponent = LN10 * p.log10_k0 + p.a * m - lag / p.tau - (1 + p.omega) * log_lag - (1 + p.rho) * log_spread
    terms = np.empty((8, len(lag)))
    rate = np.multiply(pairs.weight, np.exp(exponent), out=terms[0])
    np.multiply(rate, m, out=terms[1])
    np.divide(rate, shifted, out=terms[2])
    np.multiply(rate, log_lag, out=terms[3])
    np.multiply(rate, lag, out=terms[4])
    np.multiply(rate, D / spread, out=terms[5])
    np.multiply(terms[5], m, out=terms[6])
    np.multiply(rate, log_spread, out=terms[7])
    return pairs.sums(terms)
