"""The inhomogeneous Neyman-Scott process: a trend in covariates, and clusters about unseen parents."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.special import ndtr

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from . import cluster_fit
from .cluster_fit import Clusters, Pairs, fit_clusters, fit_contrast, fit_palm
from .cluster_kernels import ClusterKernel
from .envelopes import Envelope, Simulations, envelope
from .pair_integral import Tiles, radial_correlation, tiles_of
from .pairs import checked_reach, pair_histogram
from .pattern import dominance_advice
from .ripley import DOMINATED, Ripley
from .simulation import PointProcess
from .trend import Trend, fit_trend
from .window import RATE_AREA_KM2, Window

RINGS = 1024
SIGNIFICANCE, Z95 = 0.05, 1.959964
ADVICE = {
    cluster_fit.NO_CLUSTERING: "Close pairs are no commoner than the trend alone explains, so no cluster parameters "
    "are given, and the standard errors are those of a Poisson process.",
    cluster_fit.COINCIDENT: "Many events share a position, which hides the clusters' size. Remove duplicates, or use "
    "positions with more decimals. No standard errors are given.",
    cluster_fit.TOO_NARROW: "The clusters are smaller than the steps in which pair distances are counted. Lower RMAX, "
    "and remove any events that are listed twice. No standard errors are given.",
    DOMINATED: "No standard errors are given.",
    cluster_fit.TOO_WIDE: "The clusters are wider than the largest pair distance, or the trend misses a broad pattern. "
    "Raise RMAX or add covariates. No standard errors are given.",
}


class ClusterMethod(IntEnum):
    COMPOSITE_LIKELIHOOD = 0
    PALM = 1
    MINIMUM_CONTRAST = 2


@dataclass(frozen=True)
class NeymanScott:
    """A fit. ``covariance`` is that of the trend's coefficients, allowing for the clusters."""

    window: Window
    events: Catalog
    trend: Trend
    pairs: Pairs
    clusters: Clusters
    covariance: Array

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def intervals(self) -> Array:
        """Rows of lower and upper 95 % limits."""
        return self.trend.coefficients + Z95 * np.array([[-1], [1]]) * self.standard_errors

    @property
    def p_values(self) -> Array:
        return np.asarray(2 * ndtr(-np.abs(self.trend.coefficients) / self.standard_errors))

    @property
    def process(self) -> PointProcess:
        clusters, intensity = self.clusters, self.trend.intensity * self.window.coverage
        return PointProcess(self.window.grid, intensity, clusters.kernel, clusters.kappa_per_km2, clusters.scale_km)

    def rate_bands(self, years: float) -> Array:
        """`rate_map`, and its lower and upper 95 % limits in each pixel."""
        back, spread = np.linalg.inv(self.trend.to_raw), np.full(self.window.grid.shape, np.nan)
        design = self.trend.design
        spread[self.window.inside] = np.sqrt((back @ self.covariance @ back.T @ design * design).sum(axis=0))
        return np.array(
            [self.rate_map(years), *(self.rate_map(years) * np.exp(side * Z95 * spread) for side in (-1, 1))]
        )

    def check(self, simulations: Simulations, progress: Progress = SILENT) -> tuple[Array, Envelope]:
        """Distances, and an envelope of the inhomogeneous K, or of plain K if remote events dominate that."""
        ripley = Ripley.of(self.window, self.pairs.edges_km[-1], self.trend.intensity)
        k = ripley.measure(self.events.lon, self.events.lat, progress.quiet())
        observed = k.k if k.dominated else k.k_inhom
        if k.dominated:
            progress.warn("A few remote events dominate the inhomogeneous K, so the envelope is that of plain K.")
        return ripley.r_km, envelope(observed, ripley, self.process, 0, not k.dominated, simulations, progress)

    @property
    def parents(self) -> float:
        """The expected number of parents in the window."""
        return self.clusters.kappa_per_km2 * float(self.window.area_km2.sum())

    @property
    def mean_cluster_size(self) -> float:
        return len(self.events) / self.parents

    def rate_map(self, years: float) -> Array:
        """The trend in events a year per 10,000 km2; NaN outside the window."""
        return np.where(self.window.inside, self.trend.intensity * RATE_AREA_KM2 / years, np.nan)


def fit_neyman_scott(
    catalog: Catalog,
    window: Window,
    kernel: ClusterKernel = ClusterKernel.THOMAS,
    rmax_km: float | None = None,
    method: ClusterMethod = ClusterMethod.COMPOSITE_LIKELIHOOD,
    select: bool = False,
    progress: Progress = SILENT,
) -> NeymanScott:
    """Fit the trend, then the clusters from pairs up to ``rmax_km``: by default 100 km, or less in a small window.

    ``select`` drops the least significant covariate and fits again, until all are significant at 5 %.
    """
    events, pixel = window.select(catalog, progress)
    rmax_km = checked_reach(len(events), rmax_km, window.area_km2.sum(), 100)
    observed = pair_histogram(events.lon, events.lat, rmax_km, RINGS, progress.part(0, 0.6))
    repeats = np.unique(events.lon + 1j * events.lat, return_counts=True)[1]
    tiles, coincident = tiles_of(window), int(repeats @ (repeats - 1)) // 2
    while True:
        trend = fit_trend(window, pixel, progress)
        mass = trend.intensity * window.area_km2
        pairs = _pairs(observed, coincident, mass[None], tiles, rmax_km, progress)
        clusters = fit_clusters(pairs, kernel)
        if method == ClusterMethod.PALM and clusters.status != cluster_fit.NO_CLUSTERING:
            counts = np.bincount(pixel, minlength=mass.size).reshape(mass.shape)
            clusters = fit_palm(
                _pairs(observed, coincident, np.array([counts, mass]), tiles, rmax_km, progress), kernel
            )
        elif method == ClusterMethod.MINIMUM_CONTRAST and clusters.status != cluster_fit.NO_CLUSTERING:
            clusters = _by_contrast(events, Ripley.of(window, rmax_km, trend.intensity), kernel, pairs, progress)
        fit = NeymanScott(window, events, trend, pairs, clusters, _covariance(window, tiles, trend, clusters, progress))
        if not (select and (fit.p_values[1:] > SIGNIFICANCE).any()):
            break
        weakest = int(fit.p_values[1:].argmax())
        progress.info(f'"{window.covariates.names[weakest]}" is dropped, with p = {fit.p_values[1 + weakest]:.2f}.')
        window = window.without(weakest)
    if clusters.status in ADVICE:
        progress.warn(f"Cluster fit: {clusters.status}. {ADVICE[clusters.status]}")
    _warn_of_collinearity(trend, window, progress)
    return fit


def _pairs(observed: Array, coincident: int, masses: Array, tiles: Tiles, rmax_km: float, progress: Progress) -> Pairs:
    """With the pairs expected between the first field and the last."""
    edges, radii = np.linspace(0, rmax_km, RINGS + 1), np.linspace(0, rmax_km, 129)
    correlation = radial_correlation(masses, tiles, radii, progress)[0, -1]
    expected = np.interp((edges[1:] + edges[:-1]) / 2, radii, correlation) * np.pi * np.diff(edges**2) / 2
    return Pairs(edges, observed, np.maximum(expected, 0), coincident)


def _by_contrast(events: Catalog, ripley: Ripley, kernel: ClusterKernel, pairs: Pairs, progress: Progress) -> Clusters:
    k = ripley.measure(events.lon, events.lat, progress.quiet())
    if k.dominated:
        progress.warn(dominance_advice(k))
        return Clusters(kernel, DOMINATED, np.nan, np.nan, np.nan)
    return fit_contrast(ripley.r_km, k.k_inhom, kernel, pairs.unresolved)


def _warn_of_collinearity(trend: Trend, window: Window, progress: Progress) -> None:
    """By the variance inflation, where the events are."""
    if len(trend.names) > 2:
        spread = np.linalg.inv(trend.information)[1:, 1:]
        inflation = np.diag(spread) * np.diag(np.linalg.inv(spread))
        if tied := [f'"{name}"' for name, factor in zip(window.covariates.names, inflation) if factor > 20]:
            progress.warn(f"The covariates {', '.join(tied)} are nearly collinear, so their own slopes mean little.")


def _covariance(window: Window, tiles: Tiles, trend: Trend, clusters: Clusters, progress: Progress) -> Array:
    """Clusters add the integral of z(u) z(v)' rho(u) rho(v) (g - 1) to the variance of the score."""
    if clusters.status != cluster_fit.OK:
        return trend.covariance() * (1 if clusters.status == cluster_fit.NO_CLUSTERING else np.nan)
    masses = np.zeros((len(trend.design), *window.grid.shape))
    masses[:, window.inside] = trend.design * (trend.intensity * window.area_km2)[window.inside]
    edges = np.linspace(0, 1, 97) ** 2 * clusters.kernel.reach_km(clusters.scale_km)
    correlation = radial_correlation(masses, tiles, (edges[1:] + edges[:-1]) / 2, progress)
    siblings = np.diff(clusters.kernel.siblings_within(edges, clusters.scale_km))
    return trend.covariance(correlation @ siblings / clusters.kappa_per_km2)
