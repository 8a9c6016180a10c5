"""Parent intensity and cluster scale, from the distances between events."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import Message
from ..core.mixtures import best_share
from .cluster_kernels import ClusterKernel

OK = Message("ok")
NO_CLUSTERING = Message("no clustering")
COINCIDENT = Message("coincident events")
TOO_NARROW = Message("clusters too narrow for RMAX")
TOO_WIDE = Message("clusters wider than RMAX")
DOMINATED = Message("a few remote events dominate K")
EVIDENCE = 7.0
"""The gain in log composite likelihood below which clustering may be chance."""
FEWEST_PAIRS = 5
TRIAL_SCALES = 25

Profile = Callable[[Array], "tuple[Array, Array]"]
"""From some scales, the best gain at each, and the kappa that gives it."""


@dataclass(frozen=True, repr=False)
class Pairs(Brief):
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


@dataclass(frozen=True, repr=False)
class Clusters(Brief):
    """``kappa_per_km2`` and ``scale_km`` are NaN unless ``status`` is "ok"."""

    kernel: ClusterKernel
    status: str
    kappa_per_km2: float
    scale_km: float
    gain: float

    @classmethod
    def failed(cls, kernel: ClusterKernel, status: str, gain: float = np.nan) -> Clusters:
        return cls(kernel, status, np.nan, np.nan, gain)


def fit_clusters(pairs: Pairs, kernel: ClusterKernel) -> Clusters:
    """Maximise sum over pairs of log g(d) - pairs x log(integral of g x expected), with g = 1 + f(d; scale) / kappa.

    At a given scale, distances are a mixture of siblings' and strangers', and the likelihood is concave in the
    siblings' share. That leaves a search in one dimension, which cannot miss the best peak.
    """
    if pairs.observed.sum() < FEWEST_PAIRS:
        return Clusters.failed(kernel, NO_CLUSTERING, gain=0.0)
    seen = pairs.observed > 0
    weight = pairs.expected / pairs.expected.sum()

    def profile(scale_km: Array) -> tuple[Array, Array]:
        density = _sibling_density(pairs, kernel, scale_km)
        mean_density = density @ weight
        share, gain = best_share(density[:, seen] / mean_density[:, None] - 1, pairs.observed[seen])
        return gain, mean_density * (1 - share) / np.maximum(share, 1e-300)

    return _best_scale(profile, pairs.edges_km, kernel, EVIDENCE, pairs.unresolved)


def fit_palm(pairs: Pairs, kernel: ClusterKernel) -> Clusters:
    """Maximise sum over pairs of log g(d) - the integral of g x expected, where that is about the events seen."""
    seen = pairs.observed > 0
    total = pairs.observed.sum()

    def profile(scale_km: Array) -> tuple[Array, Array]:
        density = _sibling_density(pairs, kernel, scale_km)
        integral = density @ pairs.expected
        share, gain = best_share(density[:, seen] / integral[:, None] * total, pairs.observed[seen], total)
        sibling_pairs = share * total
        return gain - sibling_pairs, integral / np.maximum(sibling_pairs, 1e-300)

    return _best_scale(profile, pairs.edges_km, kernel, EVIDENCE, pairs.unresolved)


def fit_contrast(r_km: Array, k_inhom: Array, kernel: ClusterKernel, unresolved: str) -> Clusters:
    """Minimise the squared gap between the fourth roots of the measured K and the model's."""

    def best_kappa(scale_km: float) -> tuple[float, float]:
        within = np.maximum(kernel.siblings_within(r_km, scale_km), 0)

        def contrast(log_kappa: float) -> float:
            k_model = np.pi * r_km**2 + within / np.exp(log_kappa)
            return float(((k_model**0.25 - k_inhom**0.25) ** 2).sum())

        found = minimize_scalar(contrast, bounds=(-25, 10), method="bounded")
        return -found.fun, np.exp(found.x)

    def profile(scale_km: Array) -> tuple[Array, Array]:
        gain, kappa = np.array([best_kappa(scale) for scale in scale_km]).T
        return gain, kappa

    return _best_scale(profile, r_km, kernel, -np.inf, unresolved)


def _sibling_density(pairs: Pairs, kernel: ClusterKernel, scale_km: Array) -> Array:
    """Per km2, by scale and ring."""
    chance = np.maximum(np.diff(kernel.siblings_within(pairs.edges_km, scale_km[:, None])), 0)
    return chance / (np.pi * np.diff(pairs.edges_km**2))


def _best_scale(
    profile: Profile, edges_km: Array, kernel: ClusterKernel, least_gain: float, unresolved: str
) -> Clusters:
    """Try scales from the first ring to the last, and refine the best unless it lies at either end."""
    widest_km = 2 * edges_km[-1] if kernel == ClusterKernel.MATERN else edges_km[-1]
    log_scales = np.linspace(np.log(edges_km[1]), np.log(widest_km), TRIAL_SCALES)
    gains, _ = profile(np.exp(log_scales))
    best = int(gains.argmax())
    if gains[best] < least_gain:
        return Clusters.failed(kernel, NO_CLUSTERING, float(gains[best]))
    if best in (0, TRIAL_SCALES - 1):
        return Clusters.failed(kernel, unresolved if best == 0 else TOO_WIDE, float(gains[best]))

    def loss(log_scale: float) -> float:
        [gain], _ = profile(np.exp([log_scale]))
        return -float(gain)

    bounds = (log_scales[best - 1], log_scales[best + 1])
    found = minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-4})
    [gain], [kappa] = profile(np.exp([found.x]))
    return Clusters(kernel, OK, float(kappa), float(np.exp(found.x)), float(gain))
