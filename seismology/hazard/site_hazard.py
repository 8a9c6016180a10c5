"""Hazard curves and uniform hazard spectra at sites, as one result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_kind
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..core.progress import LOGGED, Progress
from ..figures import plots
from ..figures.legends import SHAKING, Classes, Graduated, log_breaks
from ..ground_motion.imt import PGV, imt_name, unit_of
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .backarc import warn_of_idle_backarc
from .basins import with_details
from .curves import Calculator, HazardModel, warn_of_site_settings, warn_of_zeros
from .ground import ROCK_VS30, Ground
from .legends import of_quantile, quantile_name, shaking_classes
from .levels import LEVEL_FIELDS, MAX_LEVELS, curve_levels, level_columns
from .logic_tree import QuantileCalculator, warn_of_tree
from .quantiles import checked_quantiles, never_rising
from .return_periods import MAP_LEVELS, checked_return_periods, map_levels, read_motions, warn_of_return_periods
from .site_layers import beside_sites, read_sites
from .sites import Sites

_BAND = {"alpha": 0.18, "linewidth": 0}


@dataclass(frozen=True, repr=False)
class SiteHazard(Brief, Tabular):
    """``rates`` is by site, period and level; ``motions_g`` by site, period and return period.

    PGV is in cm/s, in ``motions_g`` too. With aftershocks, ``psha_rates`` is the rates of main shocks alone. These are
    means over the logic tree. ``quantile_rates`` and ``quantile_motions_g`` have each quantile that was asked for.
    """

    sites: Sites
    model: HazardModel
    levels_g: Array
    rates: Array
    return_periods: tuple[float, ...]
    motions_g: Array
    psha_rates: Array | None
    quantile_rates: dict[float, Array] = field(default_factory=dict)
    quantile_motions_g: dict[float, Array] = field(default_factory=dict)

    def _headline(self) -> dict[str, object]:
        return {
            "sites": len(self.sites),
            "imts": ", ".join(self.imts),
            "levels": len(self.levels_g),
            "return_periods": self.return_periods,
            "max_g": self.motions_g.max(),
        }

    @property
    def imts(self) -> list[str]:
        """The names of the intensity measures."""
        return [imt_name(period) for period in self.model.settings.periods]

    @property
    def units(self) -> list[str]:
        """That of each measure: "g" or "cm/s"."""
        return [unit_of(imt) for imt in self.imts]

    @property
    def levels(self) -> Array:
        """By period and level, in ``units``. Beside accelerations, PGV has the default levels."""
        return curve_levels(None if len(set(self.units)) > 1 else self.levels_g, self.model.settings.periods)

    @property
    def _is_pgv(self) -> Array:
        return np.equal(self.model.settings.periods, PGV)

    @property
    def simulated(self) -> bool:
        return self.model.simulated

    def to_layer(self) -> Layer:
        """The curves: a row for each site, measure and level. A map shows the level nearest to 0.1 g or 10 cm/s."""
        imt, unit = self.imts[0], self.units[0]
        shown = int(np.abs(np.log(self.levels[0] / (10 if imt == "PGV" else 0.1))).argmin())
        level = float(self.levels[0, shown])
        caption = tr("a year above {level:.3g} {unit}", level=level, unit=unit)
        style = Graduated("annual_rate", Classes(imt, caption, log_breaks(self.rates[:, 0, shown]), SHAKING))
        values = [Column("annual_rate", self.rates, tr("Exceedances a year"))]
        if self.psha_rates is not None:
            values.append(Column("psha_rate", self.psha_rates, tr("Main shocks that exceed, a year")))
        for quantile, rates in self.quantile_rates.items():
            values += _of_quantile(quantile, [Column("rate", rates, values[0].alias)])
        layer = self._rows([*level_columns(self.levels, self._is_pgv[:, None]), *values])
        return layer.styled(style.only(imt=imt, **{LEVEL_FIELDS[unit]: level}))

    def spectra_layer(self) -> Layer:
        """A row for each site, measure and return period."""
        imt, first_years = self.imts[0], self.return_periods[0]
        style = Graduated(LEVEL_FIELDS[self.units[0]], shaking_classes(self.motions_g[:, 0, 0], imt, first_years))
        years = Column("return_period", np.array(self.return_periods, dtype=float), tr("Return period (years)"))
        values = level_columns(self.motions_g, self._is_pgv[:, None])
        for quantile, motions in self.quantile_motions_g.items():
            values += _of_quantile(quantile, level_columns(motions, self._is_pgv[:, None]))
        layer = self._rows([years, *values])
        return layer.styled(style.only(imt=imt, return_period=first_years))

    def spectra_frame(self) -> Any:
        """`spectra_layer` as a GeoDataFrame."""
        return self.spectra_layer().to_frame()

    def _rows(self, values: list[Column]) -> Layer:
        """The last of ``values`` is by site, period, and level or return period. The others broadcast to it."""
        shape = values[-1].values.shape
        site, period, _ = (index.ravel() for index in np.indices(shape))
        period_s = np.where(self._is_pgv, np.nan, self.model.settings.periods)
        columns = [
            Column("imt", np.array(self.imts, dtype=object)[period], tr("Intensity measure")),
            Column("period_s", period_s[period], tr("Period (s)")),
            *(Column(column.name, np.broadcast_to(column.values, shape).ravel(), column.alias) for column in values),
        ]
        return beside_sites(self.sites, site, columns)

    def plot(self) -> Any:
        """The curves of the first eight sites, as a matplotlib figure. Dotted lines mark the return periods.

        A band runs from the lowest quantile to the highest, or between a lone quantile and the mean.
        """
        figure, panels = plots.panels(min(len(self.imts), 6), height=4)
        order = np.argsort(self.levels_g)
        for period, (plot, levels) in enumerate(zip(panels, self.levels[:, order])):
            for name, curve, colour in zip(self.sites.names, self.rates[:, period, order], plots.SERIES):
                plot.plot(levels, np.where(curve > 1e-7, curve, np.nan), color=colour, label=plots.literal(name))
            for low, high, colour in zip(*_band(self.rates, self.quantile_rates), plots.SERIES):
                low, high = low[period, order], high[period, order]
                plot.fill_between(levels, np.maximum(low, 1e-7), high, where=high > 1e-7, color=colour, **_BAND)
            for years in self.return_periods:
                plot.plot(levels[[0, -1]], [1 / years] * 2, color=plots.GREY, linestyle=":")
            plots.label(
                plot,
                f"{self.imts[period]} ({self.units[period]})",
                tr("Exceedances a year"),
                log="xy",
                legend=period == 0,
            )
        return figure

    def plot_spectra(self) -> Any:
        """The uniform hazard spectra of the first eight sites, with PGA at a period of 0, and without PGV."""
        if self._is_pgv.all():
            raise InputError("PGV has no spectrum. Add spectral accelerations to {IMT:periods}.")
        figure, panels = plots.panels(min(len(self.return_periods), 4))
        periods = np.array(self.model.settings.periods)
        order = [at for at in np.argsort(periods) if periods[at] != PGV]
        for at, plot in enumerate(panels):
            for name, motions, colour in zip(self.sites.names, self.motions_g[..., at], plots.SERIES):
                plot.plot(periods[order], motions[order], "o-", color=colour, markersize=3, label=plots.literal(name))
            for low, high, colour in zip(*_band(self.motions_g, self.quantile_motions_g), plots.SERIES):
                plot.fill_between(periods[order], low[order, at], high[order, at], color=colour, **_BAND)
            title = tr("{years:g} years", years=self.return_periods[at])
            plots.label(plot, tr("Period (s)"), tr("Level (g)"), title, legend=at == 0)
        return figure


def _of_quantile(quantile: float, columns: list[Column]) -> list[Column]:
    """Named such as q84_rate and q84_g."""
    name = quantile_name(quantile)
    return [
        Column(f"{name}_{column.name.removeprefix('level_')}", column.values, of_quantile(column.alias, quantile))
        for column in columns
    ]


def _band(mean: Array, by_quantile: dict[float, Array]) -> tuple[Array, Array]:
    """The two edges, by site. Without quantiles they have no sites."""
    if not by_quantile:
        return mean[:0], mean[:0]
    first = by_quantile[min(by_quantile)] if len(by_quantile) > 1 else mean
    return np.minimum(first, by_quantile[max(by_quantile)]), np.maximum(first, by_quantile[max(by_quantile)])


def site_hazard(
    model: HazardModel,
    sites: Any,
    *,
    levels_g: ArrayLike | None = None,
    return_periods: Sequence[float] = (475, 2475),
    vs30: ArrayLike = ROCK_VS30,
    vs30_field: str | None = None,
    backarc: Any = False,
    backarc_field: str | None = None,
    z1pt0: Any = None,
    z2pt5: Any = None,
    vs30measured: Any = False,
    quantiles: Sequence[float] = (),
    progress: Progress = LOGGED,
) -> SiteHazard:
    """Hazard curves and uniform hazard spectra at sites, as tables and plots.

    The curves are those of `hazard_curves`. A uniform hazard spectrum is the motion that has one return period, at
    each of the model's spectral periods.

    Parameters
    ----------
    model : HazardModel
    sites : path, GeoDataFrame, DataFrame or (lon, lat)
        Points in any CRS, a table with longitude and latitude, or degrees.
    levels_g : array_like, optional
        The ground motions of the curves, in g, or in cm/s if PGV is the one measure. By default there are 20, from
        0.005 to 3 g, and from 0.5 to 300 cm/s.
    return_periods : sequence of float
        Those of the spectra, in years.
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
    quantiles : sequence of float
        Of the logic tree, such as (0.16, 0.84).
    progress : Progress

    Returns
    -------
    SiteHazard
        ``rates`` has exceedances a year by site, period and level, and ``motions_g`` the spectra by site, period and
        return period. ``to_frame()`` and ``spectra_frame()`` give them beside the sites' own columns, and ``plot()``
        and ``plot_spectra()`` draw them. They are means over the logic tree; ``quantile_rates`` and
        ``quantile_motions_g`` map each quantile to its own.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> model = sr.HazardModel(source, sr.HazardSettings("PGA, SA(1.0)"))
    >>> sr.site_hazard(model, (100.2, 0), return_periods=[475]).motions_g.round(2).ravel().tolist()
    [0.27, 0.14]
    """
    check_kind(model, HazardModel)
    periods = model.settings.periods
    levels = curve_levels(levels_g, periods, MAX_LEVELS - len(MAP_LEVELS))
    years = checked_return_periods(return_periods)
    wanted = checked_quantiles(quantiles)
    warn_of_return_periods(years, progress)
    sites = read_sites(sites, Ground(vs30, backarc), {"vs30": vs30_field, "backarc": backarc_field}, progress)
    details = Ground(z1pt0=z1pt0, z2pt5=z2pt5, vs30measured=vs30measured)
    sites = with_details(sites, details, model.ground_motion_models, progress)
    warn_of_idle_backarc(sites.ground.backarc, model.ground_motion_models, progress)
    warn_of_site_settings(model, progress)
    warn_of_tree(model, wanted, progress)

    def worked_out(calculator: Calculator, progress: Progress) -> tuple[Array, Array]:
        both = calculator.curves(sites, np.hstack([map_levels(periods), levels]), progress)
        coarse, rates = np.split(both, [len(MAP_LEVELS)], axis=-1)
        return rates, motions_at_sites(calculator, sites, coarse, years, progress)

    progress.stage(Message("Working out the ground shaking"))
    of_mean = progress.part(0, 0.15) if wanted else progress
    rates, motions = worked_out(Calculator(model, for_map=False, progress=progress), of_mean.part(0, 0.75))
    warn_of_zeros(rates, progress)

    psha_rates = None
    if model.settings.aftershocks:
        main_shocks = Calculator(model.without_aftershocks(), for_map=False, progress=progress)
        psha_rates = main_shocks.curves(sites, levels, of_mean.part(0.75, 1))
    by_quantile = []
    if wanted:
        progress.stage(Message("Working out the quantiles"))
        calculator = QuantileCalculator(model, False, wanted, progress=progress)
        quantile_rates, quantile_motions = worked_out(calculator, progress.part(0.15, 1))
        stacked = never_rising(quantile_rates, levels[0]), quantile_motions
        by_quantile = [dict(zip(wanted, np.split(values, len(wanted), axis=1))) for values in stacked]
    return SiteHazard(sites, model, levels[np.argmax(periods)], rates, years, motions, psha_rates, *by_quantile)


def motions_at_sites(
    calculator: Calculator, sites: Sites, rates: Array, return_periods: Sequence[float], progress: Progress
) -> Array:
    """By site, period and return period, from the sites' ``rates`` at `map_levels`."""
    periods, quiet = calculator.model.settings.periods, progress.quiet()
    return read_motions(rates, periods, return_periods, lambda at, levels: calculator.curves(sites[at], levels, quiet))
