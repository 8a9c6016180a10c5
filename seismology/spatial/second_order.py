"""The second step of a Neyman-Scott fit: the clusters, given a trend, and what they add to the trend's errors."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.progress import Progress
from .cluster_fit import DOMINATED, NO_CLUSTERING, OK, Clusters, Pairs, fit_clusters, fit_contrast, fit_palm
from .cluster_kernels import ClusterKernel
from .pair_integral import Tile, radial_correlation, tiles_of
from .pairs import coincident_pairs, pair_histogram
from .ripley import KEstimator
from .trend import Trend
from .window import Window

RINGS = 1024
CORRELATION_STEPS = 128
COVARIANCE_RINGS = 96


class ClusterMethod(IntEnum):
    """How the parent intensity and the cluster scale are fitted to the distances between events.

    Attributes
    ----------
    COMPOSITE_LIKELIHOOD
        Second-order composite likelihood: "clik2" in spatstat.
    PALM
        Palm likelihood.
    MINIMUM_CONTRAST
        Least squares on the fourth root of the inhomogeneous K. It fails where a few events lie far from the rest.

    Examples
    --------
    >>> sr.ClusterMethod(1).name
    'PALM'
    """

    COMPOSITE_LIKELIHOOD = 0
    PALM = 1
    MINIMUM_CONTRAST = 2


@dataclass(frozen=True, repr=False)
class SecondOrder:
    """The pairs of events in a window, counted once for all the trends that may be tried."""

    events: Catalog
    window: Window
    rmax_km: float
    observed: Array
    coincident: int
    tiles: list[Tile]
    progress: Progress

    @classmethod
    def of(cls, events: Catalog, window: Window, rmax_km: float, progress: Progress) -> SecondOrder:
        observed = pair_histogram(events.lon, events.lat, rmax_km, RINGS, progress)
        coincident = coincident_pairs(events.lon, events.lat)
        return cls(events, window, rmax_km, observed, coincident, tiles_of(window), progress)

    def pairs(self, trend: Trend) -> Pairs:
        """With those that a Poisson process of this trend would give."""
        return self._pairs_between(self._expected_counts(trend)[None])

    def fit(self, trend: Trend, pairs: Pairs, kernel: ClusterKernel, method: ClusterMethod) -> Clusters:
        """Whatever the method, composite likelihood decides whether there are clusters at all."""
        clusters = fit_clusters(pairs, kernel)
        if method == ClusterMethod.COMPOSITE_LIKELIHOOD or clusters.status == NO_CLUSTERING:
            return clusters
        if method == ClusterMethod.PALM:
            fields = np.array([self._observed_counts(), self._expected_counts(trend)])
            return fit_palm(self._pairs_between(fields), kernel)
        estimator = KEstimator.of(self.window, self.rmax_km, trend.intensity)
        k = estimator.measure(self.events.lon, self.events.lat, self.progress.quiet())
        if k.dominated:
            self.progress.warn(k.dominance_warning)
            return Clusters.failed(kernel, DOMINATED)
        return fit_contrast(estimator.r_km, k.k_inhom, kernel, pairs.unresolved)

    def covariance(self, trend: Trend, clusters: Clusters) -> Array:
        """Clusters add the integral of z(u) z(v)' rho(u) rho(v) (g - 1) to the variance of the score."""
        if clusters.status == NO_CLUSTERING:
            return trend.covariance()
        if clusters.status != OK:
            return np.full_like(trend.information, np.nan)
        inside = self.window.inside
        masses = np.zeros((len(trend.design), *inside.shape))
        masses[:, inside] = trend.design * self._expected_counts(trend)[inside]
        edges_km = np.linspace(0, 1, COVARIANCE_RINGS + 1) ** 2 * clusters.kernel.reach_km(clusters.scale_km)
        correlation = radial_correlation(masses, self.tiles, _middles(edges_km), self.progress)
        siblings = np.diff(clusters.kernel.siblings_within(edges_km, clusters.scale_km))
        return trend.covariance(correlation @ siblings / clusters.kappa_per_km2)

    def _expected_counts(self, trend: Trend) -> Array:
        return trend.intensity * self.window.area_km2

    def _observed_counts(self) -> Array:
        grid = self.window.grid
        pixel = grid.pixel_of(self.events.lon, self.events.lat)
        return np.bincount(pixel, minlength=grid.rows * grid.columns).reshape(grid.shape)

    def _pairs_between(self, counts: Array) -> Pairs:
        """With the pairs expected between the first field of counts by pixel and the last."""
        edges_km = np.linspace(0, self.rmax_km, RINGS + 1)
        radii_km = np.linspace(0, self.rmax_km, CORRELATION_STEPS + 1)
        correlation = radial_correlation(counts, self.tiles, radii_km, self.progress)[0, -1]
        ordered_pairs = np.interp(_middles(edges_km), radii_km, correlation) * np.pi * np.diff(edges_km**2)
        return Pairs(edges_km, self.observed, np.maximum(ordered_pairs / 2, 0), self.coincident)


def _middles(edges: Array) -> Array:
    return (edges[1:] + edges[:-1]) / 2
