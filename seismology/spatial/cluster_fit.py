"""Parent intensity and cluster scale, from the distances between events."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ..core.arrays import Array
from ..core.mixtures import best_share
from .cluster_kernels import ClusterKernel

OK = "ok"
NO_CLUSTERING = "no clustering"
COINCIDENT = "coincident events"
TOO_NARROW = "clusters too narrow for RMAX"
TOO_WIDE = "clusters wider than RMAX"
EVIDENCE = 7.0
"""The gain in log composite likelihood below which clustering may be chance."""


@dataclass(frozen=True)
class Pairs:
    """Unordered pairs in rings of distance: those seen, and those that the trend alone would give.

    ``coincident`` counts the pairs at the very same position.
    """

    edges_km: Array
    observed: Array
    expected: Array
    coincident: int

    @property
    def unresolved(self) -> str:
        """The status of a fit whose clusters are no wider than the first ring."""
        return COINCIDENT if self.coincident > self.observed[0] / 2 else TOO_NARROW


@dataclass(frozen=True)
class Clusters:
    """``kappa_per_km2`` and ``scale_km`` are NaN unless ``status`` is "ok"."""

    kernel: ClusterKernel
    status: str
    kappa_per_km2: float
    scale_km: float
    gain: float


def fit_clusters(pairs: Pairs, kernel: ClusterKernel) -> Clusters:
    """Maximise sum over pairs of log g(d) - pairs x log(integral of g x expected), with g = 1 + f(d; scale) / kappa.

    At a given scale, distances are a mixture of siblings' and strangers', and the likelihood is concave in the
    siblings' share. That leaves a search in one dimension, which cannot miss the best peak.
    """
    seen, weight = pairs.observed > 0, pairs.expected / pairs.expected.sum()
    if pairs.observed.sum() < 5:
        return Clusters(kernel, NO_CLUSTERING, np.nan, np.nan, 0.0)

    def profile(scale_km: Array) -> tuple[Array, Array]:
        siblings = _siblings(pairs, kernel, scale_km)
        mean = siblings @ weight
        share, gain = best_share(siblings[:, seen] / mean[:, None] - 1, pairs.observed[seen])
        return gain, mean * (1 - share) / np.maximum(share, 1e-300)

    return _search(profile, pairs.edges_km, kernel, EVIDENCE, pairs.unresolved)


def fit_palm(pairs: Pairs, kernel: ClusterKernel) -> Clusters:
    """Maximise sum over pairs of log g(d) - the integral of g x expected, where that is about the events seen."""
    seen = pairs.observed > 0

    def profile(scale_km: Array) -> tuple[Array, Array]:
        siblings = _siblings(pairs, kernel, scale_km)
        shape, total = siblings[:, seen] / (siblings @ pairs.expected)[:, None], pairs.observed.sum()
        share, gain = best_share(shape * total, pairs.observed[seen], total)
        return gain - share * total, siblings @ pairs.expected / np.maximum(share * total, 1e-300)

    return _search(profile, pairs.edges_km, kernel, EVIDENCE, pairs.unresolved)


def fit_contrast(r_km: Array, k_inhom: Array, kernel: ClusterKernel, unresolved: str) -> Clusters:
    """Minimise the squared gap between the fourth roots of the measured K and the model's."""

    def best(scale_km: float) -> tuple[float, float]:
        within = kernel.siblings_within(r_km, scale_km)

        def gap(log_kappa: float) -> float:
            return float(
                (((np.pi * r_km**2 + np.maximum(within, 0) / np.exp(log_kappa)) ** 0.25 - k_inhom**0.25) ** 2).sum()
            )

        found = minimize_scalar(gap, bounds=(-25, 10), method="bounded")
        return -found.fun, np.exp(found.x)

    def profile(scale_km: Array) -> tuple[Array, Array]:
        gain, kappa = np.array([best(scale) for scale in scale_km]).T
        return gain, kappa

    return _search(profile, r_km, kernel, -np.inf, unresolved)


def _siblings(pairs: Pairs, kernel: ClusterKernel, scale_km: Array) -> Array:
    """Their density in each ring, for each scale."""
    return np.maximum(np.diff(kernel.siblings_within(pairs.edges_km, scale_km[:, None])), 0) / (
        np.pi * np.diff(pairs.edges_km**2)
    )


def _search(
    profile: Callable[[Array], tuple[Array, Array]],
    edges: Array,
    kernel: ClusterKernel,
    least_gain: float,
    unresolved: str,
) -> Clusters:
    """``profile`` gives the best gain and its kappa at each of some scales."""
    grid = np.linspace(np.log(edges[1]), np.log(edges[-1] * (2 if kernel == ClusterKernel.MATERN else 1)), 25)
    gains = profile(np.exp(grid))[0]
    best = int(gains.argmax())
    if gains[best] < least_gain or best in (0, len(grid) - 1):
        status = NO_CLUSTERING if gains[best] < least_gain else unresolved if best == 0 else TOO_WIDE
        return Clusters(kernel, status, np.nan, np.nan, float(gains[best]))
    bounds = (grid[best - 1], grid[best + 1])
    found = minimize_scalar(
        lambda value: -profile(np.exp([value]))[0][0], bounds=bounds, method="bounded", options={"xatol": 1e-4}
    )
    gain, kappa = profile(np.exp([found.x]))
    return Clusters(kernel, OK, float(kappa[0]), float(np.exp(found.x)), float(gain[0]))
