"""Which earthquakes make up the hazard at a site."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_positive
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.earth import unit_vectors
from ..ground_motion.base import Scenario
from .curves import Calculator, HazardModel, check_kind, warn_of_idle_settings
from .engine.exceedance import exceedance
from .engine.tables import hypocentral_km
from .engine.vs30 import check_vs30
from .return_periods import MAP_LEVELS
from .site_hazard import motions_at_sites
from .sites import Sites, as_sites

EPSILON_EDGES = np.array([-np.inf, -2, -1, 0, 1, 2, np.inf])
HIGHEST_MAG = 10.5
MAX_BINS = 2_000_000
MAX_SITES = 500
USUAL_RETURN_PERIOD = 475.0


@dataclass(frozen=True)
class DisaggregationSettings:
    """The ground motion to disaggregate, and the bins.

    Parameters
    ----------
    return_period : float, optional
        In years: each site's level is the motion of this return period. By default it is 475.
    level_g : float, optional
        One level for every site, in g, instead of a return period.
    mag_width : float
        The width of the magnitude bins.
    distance_width_km : float
        The width of the bins of rupture distance.

    Examples
    --------
    >>> sr.DisaggregationSettings(level_g=0.3, distance_width_km=10).level_g
    0.3
    """

    return_period: float | None = None
    level_g: float | None = None
    mag_width: float = 0.5
    distance_width_km: float = 25.0

    def __post_init__(self) -> None:
        if self.return_period is not None and self.level_g is not None:
            raise InputError("Give {RETURN_PERIOD} or {LEVEL:level_g}, not both.")
        if self.return_period is not None:
            check_positive(self.return_period, "{RETURN_PERIOD}", 1e8)
        if self.level_g is not None:
            check_positive(self.level_g, "{LEVEL:level_g}", 100)
        check_positive(self.mag_width, "{MAG_BIN:mag_width}")
        check_positive(self.distance_width_km, "{DISTANCE_BIN:distance_width_km}")


DEFAULTS = DisaggregationSettings()


@dataclass(frozen=True, repr=False)
class Disaggregation(Brief):
    """``rates`` is exceedances a year by site, regime, magnitude, rupture distance and epsilon. Bins start at 0.

    The other arrays are by site. The means are NaN where nothing exceeds.
    """

    sites: Sites
    model: HazardModel
    settings: DisaggregationSettings
    level_g: Array
    rates: Array
    mean_mag: Array
    mean_distance_km: Array
    mean_epsilon: Array

    def _headline(self) -> dict[str, object]:
        figures = ("level_g", "mean_mag", "mean_distance_km", "mean_epsilon")
        return {"sites": len(self.sites), **{name: getattr(self, name) for name in figures}}

    @property
    def annual_rate(self) -> Array:
        """Each site's rate of exceeding its level."""
        return np.array([rates.sum() for rates in self.rates])


def disaggregate(
    model: HazardModel,
    sites: Any,
    settings: DisaggregationSettings = DEFAULTS,
    vs30: ArrayLike | None = None,
    progress: Progress = LOGGED,
) -> Disaggregation:
    """Split the rate at which a level is exceeded by regime, magnitude, rupture distance and epsilon.

    Epsilon is the number of standard deviations by which the exceeding motion lies above its median, so a rupture's
    rate is shared among all bins above the least epsilon that it needs. The edges are -2, -1, 0, 1 and 2. A site's
    bins add up to its hazard curve at that level. Only main shocks count.

    Parameters
    ----------
    model : HazardModel
        With one intensity measure.
    sites : GeoDataFrame, DataFrame or (lon, lat)
        Up to 500: points in any CRS, a table with longitude and latitude, or degrees.
    settings : DisaggregationSettings
        By default, the motion of 475 years in bins of 0.5 magnitude units and 25 km.
    vs30 : array_like or str, optional
        In m/s: one value, one a site, or the name of a column. By default it is 760.
    progress : Progress

    Returns
    -------
    Disaggregation
        ``level_g``, ``annual_rate``, ``mean_mag``, ``mean_distance_km`` and ``mean_epsilon`` are by site. Where there
        are two peaks, the mean may be an earthquake that never happens. ``to_frame()`` lists the bins, and ``plot()``
        draws them.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> found = sr.disaggregate(sr.HazardModel(source), (100.2, 0))
    >>> print(f"{found.level_g[0]:.2f} g, from M {found.mean_mag[0]:.1f} at {found.mean_distance_km[0]:.0f} km")
    0.27 g, from M 6.1 at 18 km
    """
    check_kind(model, HazardModel)
    check_kind(settings, DisaggregationSettings)
    sites = as_sites(sites, vs30, progress)
    if len(model.settings.periods) > 1 or len(sites) > MAX_SITES:
        raise InputError("Disaggregation takes one intensity measure, and up to {limit} sites.", limit=MAX_SITES)
    check_vs30(sites.vs30, model.ground_motion_models)
    rates = np.zeros((len(sites), *_bins(model, settings)))
    if model.settings.aftershocks:
        progress.warn(Message("Disaggregation counts main shocks only, so {AFTERSHOCKS} is left out."))
        model = model.without_aftershocks()
    warn_of_idle_settings(model, progress)

    calculator = Calculator(model, for_map=False, progress=progress)
    levels = _levels(calculator, sites, settings, progress.part(0, 0.3))
    means = np.full((len(sites), 3), np.nan)
    for at in progress.part(0.3, 1).each(np.flatnonzero(levels > 0).tolist()):
        sums = _add_site(rates[at], calculator, sites[at], levels[at], settings, progress)
        if rates[at].any():
            means[at] = sums / rates[at].sum()
    empty = np.flatnonzero(np.isnan(means[:, 0]))
    if len(empty):
        progress.warn(
            Message(
                "{count:,} sites have nothing to disaggregate (first: {name}): no source shakes them so.",
                count=len(empty),
                name=sites.names[empty[0]],
            )
        )
    return Disaggregation(sites, model, settings, levels, rates, *means.T)


def _bins(model: HazardModel, settings: DisaggregationSettings) -> tuple[int, ...]:
    """The number of regimes, magnitudes, distances and epsilons."""
    farthest_km = max(model.settings.reach_km(regime) for regime in Regime)
    mags = int(HIGHEST_MAG / settings.mag_width) + 1
    distances = int(farthest_km / settings.distance_width_km) + 1
    shape = len(Regime), mags, distances, len(EPSILON_EDGES) - 1
    if math.prod(shape) > MAX_BINS:
        raise InputError("The bins of magnitude and distance are too many. Make them wider.")
    return shape


def _levels(calculator: Calculator, sites: Sites, settings: DisaggregationSettings, progress: Progress) -> Array:
    if settings.level_g is not None:
        return np.full(len(sites), float(settings.level_g))
    rates = calculator.curves(sites, MAP_LEVELS, progress)
    return motions_at_sites(calculator, sites, rates, [settings.return_period or USUAL_RETURN_PERIOD], progress).ravel()


def _add_site(
    out: Array, calculator: Calculator, site: Sites, level_g: float, bins: DisaggregationSettings, progress: Progress
) -> Array:
    """Fill one site's bins, and give the sums of rate times magnitude, distance and epsilon.

    Each rupture is worked out in full, without the hazard tables.
    """
    settings = calculator.model.settings
    truncation = min(settings.truncation, 30)
    above_edges = exceedance(EPSILON_EDGES - 1e-12, truncation)
    _, mags, distances, _ = out.shape
    sums = np.zeros(3)
    for layer in calculator.layers:
        regime, rake = layer.rupture_set.regime, layer.rupture_set.rake
        reach_km = settings.reach_km(regime)
        for ruptures, depth_km in layer.ruptures(unit_vectors(site.lon, site.lat)):
            progress.check()
            near = (ruptures.rrup_km < reach_km) & (ruptures.rate > 0)
            mag = np.array(layer.rupture_set.magnitudes)[ruptures.row[near]]
            depth_km = depth_km[near]
            km = {
                "rjb": ruptures.rjb_km[near],
                "rrup": ruptures.rrup_km[near],
                "rhypo": hypocentral_km(ruptures.centre_km[near], depth_km),
            }
            mag_bin = (mag / bins.mag_width + 1e-6).astype(int)
            distance_bin = (km["rrup"] / bins.distance_width_km).astype(int)
            cell = mag_bin * distances + distance_bin
            for model, weight in settings.weighted(regime):
                scenario = Scenario.of(mag, km[model.distance], depth_km, site.vs30, rake)
                mean, sigma = model.predict(settings.periods[0], scenario)
                rate = np.where(km[model.distance] < reach_km, weight * ruptures.rate[near], 0)
                least_epsilon = (np.log(level_g) - mean) / sigma
                # The rate of exceeding the level with an epsilon above each edge. The first edge has it all.
                tails = np.minimum(exceedance(least_epsilon, truncation)[:, None], above_edges) * rate[:, None]
                for at, in_bin in enumerate(-np.diff(tails, axis=1).T):
                    out[regime, ..., at] += np.bincount(cell, in_bin, mags * distances).reshape(mags, distances)
                exceeding = tails[:, 0]
                sums += [exceeding @ mag, exceeding @ km["rrup"], rate @ _tail_moment(least_epsilon, truncation)]
    return sums


def _tail_moment(least_epsilon: Array, truncation: float) -> Array:
    """The integral of epsilon times its density, from the least that exceeds."""
    if truncation == 0:
        return np.zeros(len(least_epsilon))
    start = np.clip(least_epsilon, -truncation, truncation)
    untruncated = (np.exp(-(start**2) / 2) - np.exp(-(truncation**2) / 2)) / np.sqrt(2 * np.pi)
    return untruncated / erf(truncation / np.sqrt(2))
