"""The inhomogeneous Neyman-Scott process: a trend in covariates, and clusters about unseen parents."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..catalog.events import Catalog
from ..errors import InputError
from ..progress import SILENT, Progress
from . import cluster_fit
from .cluster_fit import Clusters, Pairs, fit_clusters
from .cluster_kernels import ClusterKernel
from .pair_integral import radial_correlation
from .pairs import pair_histogram
from .trend import Trend, fit_trend
from .window import RATE_AREA_KM2, Window

MIN_EVENTS = 10
MAX_EVENTS = 300_000
MAX_RMAX_KM = 1000.0
RINGS = 1024
ADVICE = {
    cluster_fit.NO_CLUSTERING: "Close pairs are no commoner than the trend alone explains, so no cluster parameters "
    "are given, and the standard errors are those of a Poisson process.",
    cluster_fit.COINCIDENT: "Many events share a position, which hides the clusters' size. Remove duplicates, or use "
    "positions with more decimals. No standard errors are given.",
    cluster_fit.TOO_WIDE: "The clusters are wider than the largest pair distance, or the trend misses a broad pattern. "
    "Raise RMAX or add covariates. No standard errors are given.",
}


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
    progress: Progress = SILENT,
) -> NeymanScott:
    """Fit the trend, then the clusters from pairs up to ``rmax_km``: by default 100 km, or less in a small window."""
    events, pixel = window.select(catalog, progress)
    if not MIN_EVENTS <= len(events) <= MAX_EVENTS:
        raise InputError(
            f"The window holds {len(events):,} events, and a fit takes {MIN_EVENTS} to {MAX_EVENTS:,}. "
            "Change the window or the smallest magnitude."
        )
    if rmax_km is None:
        rmax_km = min(100.0, float(np.sqrt(window.area_km2.sum())) / 4)
    if not 0 < rmax_km <= MAX_RMAX_KM:
        raise InputError(f"RMAX is {rmax_km:g} km. Give a distance above 0 and up to {MAX_RMAX_KM:g} km.")
    trend = fit_trend(window, pixel, progress)
    mass = trend.intensity * window.area_km2
    edges = np.linspace(0, rmax_km, RINGS + 1)
    radii = np.linspace(0, rmax_km, 129)
    correlation = radial_correlation(mass[None], window.grid, radii, progress)[0, 0]
    expected = np.interp((edges[1:] + edges[:-1]) / 2, radii, correlation) * np.pi * np.diff(edges**2) / 2
    observed = pair_histogram(events.lon, events.lat, rmax_km, RINGS, progress.part(0.2, 0.8))
    pairs = Pairs(edges, observed, np.maximum(expected, 0))
    clusters = fit_clusters(pairs, kernel)
    if clusters.status != cluster_fit.OK:
        progress.warn(f"Cluster fit: {clusters.status}. {ADVICE[clusters.status]}")
    return NeymanScott(window, events, trend, pairs, clusters, _covariance(window, trend, clusters, progress))


def _covariance(window: Window, trend: Trend, clusters: Clusters, progress: Progress) -> Array:
    """Clusters add the integral of z(u) z(v)' rho(u) rho(v) (g - 1) to the variance of the score."""
    if clusters.status != cluster_fit.OK:
        return trend.covariance() * (1 if clusters.status == cluster_fit.NO_CLUSTERING else np.nan)
    masses = np.zeros((len(trend.design), *window.grid.shape))
    masses[:, window.inside] = trend.design * (trend.intensity * window.area_km2)[window.inside]
    edges = np.linspace(0, 1, 97) ** 2 * clusters.kernel.reach_km(clusters.scale_km)
    correlation = radial_correlation(masses, window.grid, (edges[1:] + edges[:-1]) / 2, progress)
    siblings = np.diff(clusters.kernel.siblings_within(edges, clusters.scale_km))
    return trend.covariance(correlation @ siblings / clusters.kappa_per_km2)
