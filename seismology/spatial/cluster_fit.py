"""Parent intensity and cluster scale, by second-order composite likelihood."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ..arrays import Array
from .cluster_kernels import ClusterKernel

OK = "ok"
NO_CLUSTERING = "no clustering"
COINCIDENT = "coincident events"
TOO_WIDE = "clusters wider than RMAX"
EVIDENCE = 7.0
"""The gain in log composite likelihood below which clustering may be chance."""


@dataclass(frozen=True)
class Pairs:
    """Unordered pairs in rings of distance: those seen, and those that the trend alone would give."""

    edges_km: Array
    observed: Array
    expected: Array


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
    edges, seen = pairs.edges_km, pairs.observed > 0
    if pairs.observed.sum() < 5:
        return Clusters(kernel, NO_CLUSTERING, np.nan, np.nan, 0.0)
    rings, weight = np.pi * np.diff(edges**2), pairs.expected / pairs.expected.sum()

    def profile(log_scale: Array) -> tuple[Array, Array]:
        siblings = np.maximum(np.diff(kernel.siblings_within(edges, np.exp(log_scale)[:, None])), 0) / rings
        mean = siblings @ weight
        share, gain = _best_share(siblings[:, seen] / mean[:, None] - 1, pairs.observed[seen])
        return gain, mean * (1 - share) / np.maximum(share, 1e-300)

    grid = np.linspace(np.log(edges[1]), np.log(edges[-1] * (2 if kernel == ClusterKernel.MATERN else 1)), 25)
    gains = profile(grid)[0]
    best = int(gains.argmax())
    if gains[best] < EVIDENCE or best in (0, len(grid) - 1):
        status = NO_CLUSTERING if gains[best] < EVIDENCE else COINCIDENT if best == 0 else TOO_WIDE
        return Clusters(kernel, status, np.nan, np.nan, float(gains[best]))
    bounds = (grid[best - 1], grid[best + 1])
    found = minimize_scalar(lambda value: -profile(np.array([value]))[0][0], bounds=bounds, method="bounded")
    gain, kappa = profile(np.array([found.x]))
    return Clusters(kernel, OK, float(kappa[0]), float(np.exp(found.x)), float(gain[0]))


def _best_share(excess: Array, counts: Array) -> tuple[Array, Array]:
    """For each row, the share in [0, 1) that maximises sum counts x log(1 + share x excess), and that maximum."""
    low, high, share = np.zeros(len(excess)), np.full(len(excess), 1 - 1e-6), np.full(len(excess), 0.1)
    for _ in range(40):
        terms = excess / (1 + share[:, None] * excess)
        slope = terms @ counts
        low, high = np.where(slope > 0, share, low), np.where(slope > 0, high, share)
        newton = share + slope / np.maximum(terms**2 @ counts, 1e-300)
        previous, share = share, np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        if np.abs(share - previous).max() < 1e-9:
            break
    return share, np.log1p(share[:, None] * excess) @ counts
