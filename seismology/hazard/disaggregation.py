"""Which earthquakes make up the hazard at a site."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_kind, check_number, check_positive
from ..core.errors import InputError
from ..core.messages import Message, shown, tr
from ..core.progress import LOGGED, Progress
from ..figures import plots
from ..ground_motion.imt import PGV, imt_name, unit_of
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .backarc import warn_of_idle_backarc
from .basins import on_few_depths, with_details
from .contributions import EPSILON_EDGES, add_contributions
from .curves import Calculator, HazardModel, warn_of_site_settings
from .engine.vs30 import check_vs30
from .ground import ROCK_VS30, Ground
from .legends import REGIME_NAMES
from .levels import level_columns
from .return_periods import map_levels
from .site_hazard import motions_at_sites
from .site_layers import read_sites
from .sites import Sites

EPSILON_LABELS = ["< -2", "-2, -1", "-1, 0", "0, 1", "1, 2", "> 2"]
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
        One level for every site, in g or for PGV in cm/s, instead of a return period.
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
            check_positive(self.level_g, "{LEVEL:level_g}", 10_000)
        check_positive(self.mag_width, "{MAG_BIN:mag_width}")
        check_positive(self.distance_width_km, "{DISTANCE_BIN:distance_width_km}")


DEFAULTS = DisaggregationSettings()


@dataclass(frozen=True, repr=False)
class Disaggregation(Brief, Tabular):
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

    @property
    def imt(self) -> str:
        """The name of the intensity measure."""
        return imt_name(self.model.settings.periods[0])

    @property
    def unit(self) -> str:
        """That of ``level_g``: "g", or "cm/s" for PGV."""
        return unit_of(self.imt)

    @property
    def simulated(self) -> bool:
        return self.model.simulated

    def to_layer(self) -> Layer:
        """A row for each bin that has some hazard. ``site_row`` counts the sites from 1."""
        cells = np.nonzero(self.rates)
        site, regime, mag, distance, epsilon = cells
        rates = self.rates[cells]
        return Layer.of(
            [
                Column("site", np.array(self.sites.names, dtype=object)[site], tr("Site")),
                Column("site_row", site + 1, tr("Row of the site")),
                *level_columns(self.level_g[site], self.imt == "PGV"),
                Column("regime", np.array([each.label for each in Regime], dtype=object)[regime], tr("Regime")),
                *bound_columns(
                    "mag", np.round(np.array([mag, mag + 1.0]) * self.settings.mag_width, 6), tr("Magnitude")
                ),
                *bound_columns(
                    "km",
                    np.array([distance, distance + 1.0]) * self.settings.distance_width_km,
                    tr("Rupture distance (km)"),
                ),
                *bound_columns("epsilon", EPSILON_EDGES[np.array([epsilon, epsilon + 1])], "Epsilon"),
                Column("annual_rate", rates, tr("Exceedances a year")),
                Column("share", rates / self.annual_rate[site], tr("Share of the site's hazard")),
            ]
        )

    def plot(self, site: int = 0) -> Any:
        """One site's shares by magnitude and distance, and by epsilon, as a matplotlib figure. Sites count from 0."""
        check_number(site, "site", 0, len(self.sites) - 1, whole=True)
        if not self.rates[site].any():
            raise InputError("{name} has nothing to disaggregate. Choose another site.", name=self.sites.names[site])
        figure, (cells, epsilons) = plots.panels(2, height=3.6)
        percent = 100 * self.rates[site] / self.rates[site].sum()
        below = np.zeros(len(EPSILON_LABELS))
        for regime, colour in zip(Regime, plots.SERIES):
            if not percent[regime].any():
                continue
            shares = percent[regime].sum(axis=2)
            mag, distance = np.nonzero(shares > 0.05)
            centres = (distance + 0.5) * self.settings.distance_width_km, (mag + 0.5) * self.settings.mag_width
            cells.scatter(*centres, s=25 * shares[mag, distance], color=colour, alpha=0.6, linewidths=0)
            heights = percent[regime].sum(axis=(0, 1))
            label = f"{shown(REGIME_NAMES[regime])}: {heights.sum():.0f} %"
            epsilons.bar(EPSILON_LABELS, heights, bottom=below, color=colour, label=label)
            below = below + heights
        cells.margins(0.12)
        plots.label(cells, tr("Rupture distance (km)"), tr("Magnitude"))
        plots.label(epsilons, "Epsilon", "%", legend=True)
        return figure


def bound_columns(stem: str, edges: Array, alias: str) -> list[Column]:
    return [
        Column(f"{stem}_from", edges[0], tr("{figure}, from", figure=alias)),
        Column(f"{stem}_to", edges[1], tr("{figure}, to", figure=alias)),
    ]


def disaggregate(
    model: HazardModel,
    sites: Any,
    settings: DisaggregationSettings = DEFAULTS,
    *,
    vs30: ArrayLike = ROCK_VS30,
    vs30_field: str | None = None,
    backarc: Any = False,
    backarc_field: str | None = None,
    z1pt0: Any = None,
    z2pt5: Any = None,
    vs30measured: Any = False,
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
    sites : path, GeoDataFrame, DataFrame or (lon, lat)
        Up to 500: points in any CRS, a table with longitude and latitude, or degrees.
    settings : DisaggregationSettings
        By default, the motion of 475 years in bins of 0.5 magnitude units and 25 km.
    vs30 : array_like
        In m/s: one value, or one a site.
    vs30_field : str, optional
        The column that gives each site's own Vs30. Where it is blank, ``vs30`` stands in.
    backarc : bool, array_like, Raster, path or VolcanicFront
        Which sites are behind the arc: one value, one a site, a raster of 0 and 1, or a `volcanic_front`.
    backarc_field : str, optional
        The column that is 1 for a site behind the arc, and else 0. Where it is blank, ``backarc`` stands in.
    z1pt0, z2pt5, vs30measured : array_like or str, optional
        As in `hazard_curves`, or the names of the columns that give them.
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
    sites = read_sites(sites, Ground(vs30, backarc), {"vs30": vs30_field, "backarc": backarc_field}, progress)
    details = Ground(z1pt0=z1pt0, z2pt5=z2pt5, vs30measured=vs30measured)
    sites = with_details(sites, details, model.ground_motion_models, progress)
    warn_of_idle_backarc(sites.ground.backarc, model.ground_motion_models, progress)
    if len(model.settings.periods) > 1 or len(sites) > MAX_SITES:
        raise InputError("Disaggregation takes one intensity measure, and up to {limit} sites.", limit=MAX_SITES)
    if settings.level_g is not None and model.settings.periods != (PGV,):
        check_positive(settings.level_g, "{LEVEL:level_g}", 100)
    check_vs30(sites.vs30, model.ground_motion_models)
    rates = np.zeros((len(sites), *bin_counts(model, settings)))
    if model.settings.aftershocks:
        progress.warn(Message("Disaggregation counts main shocks only, so {AFTERSHOCKS} is left out."))
        model = model.without_aftershocks()
    warn_of_site_settings(model, progress)

    sites = replace(sites, ground=on_few_depths(sites.ground))  # as the curves that give the levels have it
    progress.stage(Message("Disaggregating"))
    calculator = Calculator(model, for_map=False, progress=progress)
    levels = _levels(calculator, sites, settings, progress.part(0, 0.3))
    widths = settings.mag_width, settings.distance_width_km
    means = np.full((len(sites), 3), np.nan)
    for at in progress.part(0.3, 1).each(np.flatnonzero(levels > 0).tolist()):
        sums = add_contributions(rates[at], calculator, sites[at], levels[at], widths, progress)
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


def bin_counts(model: HazardModel, settings: DisaggregationSettings) -> tuple[int, ...]:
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
    rates = calculator.curves(sites, map_levels(calculator.model.settings.periods), progress)
    return motions_at_sites(calculator, sites, rates, [settings.return_period or USUAL_RETURN_PERIOD], progress).ravel()
