"""The inhomogeneous Neyman-Scott process: a trend in covariates, and clusters about unseen parents."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from ..catalog.events import Catalog
from ..catalog.from_table import as_catalog
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_choice
from ..core.effects import MinorWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..figures.raster_map import RasterMap
from . import cluster_fit
from .cluster_fit import Clusters, Pairs
from .cluster_kernels import ClusterKernel
from .envelopes import Envelope, Simulations, as_simulations, simulate_k
from .legends import rate_map_of
from .pairs import checked_rmax
from .ripley import KEstimator
from .second_order import ClusterMethod, SecondOrder
from .simulation import PointProcess
from .trend import Trend, fit_trend, inflated_covariates, quoted
from .window import Window, as_window

USUAL_RMAX_KM = 100
SIGNIFICANCE = 0.05
Z95 = 1.959964
MAX_VARIANCE_INFLATION = 20
ADVICE: dict[str, Message] = {
    cluster_fit.NO_CLUSTERING: Message(
        "Close pairs are no commoner than the trend alone explains, so no cluster parameters are given, and the "
        "standard errors are those of a Poisson process."
    ),
    cluster_fit.COINCIDENT: Message(
        "Many events share a position, which hides the clusters' size. Remove duplicates, or use positions with more "
        "decimals. No standard errors are given."
    ),
    cluster_fit.TOO_NARROW: Message(
        "The clusters are smaller than the steps in which pair distances are counted. Lower {RMAX:rmax_km}, and remove "
        "any events that are listed twice. No standard errors are given."
    ),
    cluster_fit.DOMINATED: Message("No standard errors are given."),
    cluster_fit.TOO_WIDE: Message(
        "The clusters are wider than the largest pair distance, or the trend misses a broad pattern. "
        "Raise {RMAX:rmax_km} or add covariates. No standard errors are given."
    ),
}


@dataclass(frozen=True, repr=False)
class NeymanScott(Brief):
    """A fit. ``covariance`` is that of the trend's coefficients, allowing for the clusters."""

    window: Window
    events: Catalog
    trend: Trend
    pairs: Pairs
    clusters: Clusters
    covariance: Array

    def _headline(self) -> dict[str, object]:
        clusters = {name: getattr(self.clusters, name) for name in ("kernel", "status", "kappa_per_km2", "scale_km")}
        return {"events": len(self.events), "covariates": self.window.covariates.names, **clusters}

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def poisson_standard_errors(self) -> Array:
        """What they would be if the events were independent."""
        return np.sqrt(np.diag(self.trend.covariance()))

    @property
    def intervals(self) -> Array:
        """Rows of lower and upper 95 % limits."""
        return self.trend.coefficients + Z95 * np.array([[-1], [1]]) * self.standard_errors

    @property
    def p_values(self) -> Array:
        """Of the two-sided Wald test of each coefficient."""
        return np.asarray(2 * ndtr(-np.abs(self.trend.coefficients) / self.standard_errors))

    @property
    def parents(self) -> float:
        """The expected number of parents in the window."""
        return self.clusters.kappa_per_km2 * float(self.window.area_km2.sum())

    @property
    def mean_cluster_size(self) -> float:
        return len(self.events) / self.parents

    @property
    def process(self) -> PointProcess:
        """The fitted model, to simulate from."""
        clusters = self.clusters
        intensity = self.trend.intensity * self.window.coverage
        return PointProcess(self.window.grid, intensity, clusters.kernel, clusters.kappa_per_km2, clusters.scale_km)

    def rate_map(self, years: float) -> Array:
        """The trend in events a year per 10,000 km2; NaN outside the window."""
        return self.window.annual_rate(self.trend.intensity, years)

    def rate_bands(self, years: float) -> Array:
        """`rate_map`, and its lower and upper 95 % limits in each pixel."""
        design = self.trend.design
        to_standard = np.linalg.inv(self.trend.to_raw)
        covariance = to_standard @ self.covariance @ to_standard.T
        log_sd = np.full(self.window.grid.shape, np.nan)
        log_sd[self.window.inside] = np.sqrt((covariance @ design * design).sum(axis=0))
        rate = self.rate_map(years)
        return np.array([rate, rate * np.exp(-Z95 * log_sd), rate * np.exp(Z95 * log_sd)])

    def rate_raster(self, years: float) -> RasterMap:
        """`rate_bands` as ``rate``, ``rate_low`` and ``rate_high``, on the grid that the window was first given."""
        raster = self.window.raster(self.rate_bands(years), ("rate", "rate_low", "rate_high"))
        return rate_map_of(raster, self.events.simulated, self.events.mag.min())

    def plot(self, years: float) -> Any:
        """A map of the fitted rate, given how long the events were observed."""
        return self.rate_raster(years).plot()

    def to_frame(self) -> Any:
        """A DataFrame of the trend's terms: ``estimate``, ``se``, 95 % ``low`` and ``high``, ``p``, ``poisson_se``."""
        from pandas import DataFrame, Index

        low, high = self.intervals
        table = {
            "estimate": self.trend.coefficients,
            "se": self.standard_errors,
            "low": low,
            "high": high,
            "p": self.p_values,
            "poisson_se": self.poisson_standard_errors,
        }
        return DataFrame(table, Index(self.trend.names, name="term"))

    def check(self, simulations: Simulations | int, progress: Progress = LOGGED) -> tuple[Array, Envelope]:
        """Distances, and an envelope of the inhomogeneous K, or of plain K if remote events dominate that."""
        simulations = as_simulations(simulations)
        if not simulations.count:
            raise InputError("An envelope needs {SIMULATIONS} of 1 or more.")
        estimator = KEstimator.of(self.window, self.pairs.edges_km[-1], self.trend.intensity)
        k = estimator.measure(self.events.lon, self.events.lat, progress.quiet())
        if k.dominated:
            progress.warn(
                Message("A few remote events dominate the inhomogeneous K, so the envelope is that of plain K.")
            )
        simulated = simulate_k(estimator, self.process.simulate, simulations, progress)
        return estimator.r_km, Envelope.of(estimator.r_km, k, simulated, inhomogeneous=not k.dominated)


def fit_neyman_scott(
    catalog: Catalog,
    window: Window,
    kernel: ClusterKernel | str | int = ClusterKernel.THOMAS,
    rmax_km: float | None = None,
    method: ClusterMethod | str | int = ClusterMethod.COMPOSITE_LIKELIHOOD,
    select: bool = False,
    progress: Progress = LOGGED,
) -> NeymanScott:
    """Fit an inhomogeneous Neyman-Scott cluster process to epicentres.

    The intensity is log-linear in the covariates, rho(u) = exp(beta' z(u)), and is fitted by Poisson likelihood.
    The parents' intensity kappa and the cluster scale omega are then fitted to the distances between events. For the
    Thomas kernel, the pair correlation is g(r) = 1 + exp(-r^2 / (4 omega^2)) / (4 pi omega^2 kappa).

    Parameters
    ----------
    catalog : Catalog or DataFrame
        Complete above its smallest magnitude, and not declustered. From 10 to 300,000 events must be in the window.
    window : Window, or a Raster, grid, Extent or GeoDataFrame of polygons
        Where events could be observed, and the covariates z there.
    kernel : ClusterKernel or str
        "thomas", "cauchy" or "matern".
    rmax_km : float, optional
        The greatest distance of a pair, up to 1,000 km. By default 100 km, or less in a small window.
    method : ClusterMethod or str
        "composite likelihood", "palm" or "minimum contrast".
    select : bool
        Drop the least significant covariate and fit again, until all are significant at 5 %.
    progress : Progress

    Returns
    -------
    NeymanScott
        ``to_frame()`` has the coefficients, with standard errors that allow for the clusters. ``clusters`` has the
        ``status``, ``kappa_per_km2`` and ``scale_km``. ``rate_map(years)`` is in events a year per 10,000 km2.

    References
    ----------
    Waagepetersen (2007), Biometrics 63, 252-258. Guan (2006), Journal of the American Statistical Association 101,
    1502-1512. Both as in ``kppm`` of the R package spatstat.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> grid = sr.RasterGrid.covering(sr.Extent.around(sample.catalog.lon, sample.catalog.lat), 0.2)
    >>> distances = sr.distance_raster({"trench": sample.subduction}, grid)
    >>> fit = sr.fit_neyman_scott(sample.catalog, sr.Window.of(distances))
    >>> bool(fit.to_frame().loc["trench", "high"] < 0)  # the rate falls away from the trench
    True
    """
    kernel = check_choice(kernel, ClusterKernel, "{KERNEL}")
    method = check_choice(method, ClusterMethod, "{METHOD}")
    window = as_window(window)
    events, pixel = window.select(as_catalog(catalog, progress, required=()), progress)
    rmax_km = checked_rmax(len(events), rmax_km, window.area_km2.sum(), USUAL_RMAX_KM)
    if select and not window.covariates.names:
        progress.warn(MinorWarning("{SELECT} is not used: there are no covariates to drop."))
    second_order = SecondOrder.of(events, window, rmax_km, progress.part(0, 0.6))

    def fit_in(window: Window) -> NeymanScott:
        trend = fit_trend(window, pixel, progress)
        pairs = second_order.pairs(trend)
        clusters = second_order.fit(trend, pairs, kernel, method)
        return NeymanScott(window, events, trend, pairs, clusters, second_order.covariance(trend, clusters))

    fit = fit_in(window)
    while select and (fit.p_values[1:] > SIGNIFICANCE).any():
        weakest = int(fit.p_values[1:].argmax())
        name = fit.window.covariates.names[weakest]
        progress.info(Message('"{name}" is dropped, with p = {p:.2f}.', name=name, p=fit.p_values[1 + weakest]))
        fit = fit_in(fit.window.without(weakest))

    for caution in cautions_of(fit):
        progress.warn(caution)
    return fit


def cautions_of(fit: NeymanScott) -> list[Message]:
    """What a reader of the fit's figures must know."""
    cautions = []
    if (status := fit.clusters.status) in ADVICE:
        cautions.append(Message("Cluster fit: {status}. {advice}", status=status, advice=ADVICE[status]))
    if names := inflated_covariates(fit.trend, MAX_VARIANCE_INFLATION):
        cautions.append(
            Message(
                "A slope means little where its covariate is nearly collinear with the others: {names}.",
                names=quoted(names),
            )
        )
    return cautions
