"""Extreme-value fits as fields and figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..catalog.observation import Observation
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import tr
from ..figures import plots
from ..figures.context import Backdrop
from ..figures.fitted_classes import ERRORS_IN_INTERVAL, fitted_classes
from ..figures.legends import Graduated
from ..figures.maps import graduated_map
from ..recurrence.zonewise import with_gaps
from ..tables.fields import Column, numbered, with_interval
from ..tables.layer import Layer, Tabular
from ..tables.zones import Zones
from . import gev
from .blocks import mean_excess
from .result import FAR_BEYOND, IMPOSSIBLE_MAG, Extremes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BAND_EDGES = (4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5)


@dataclass(frozen=True, repr=False)
class ZoneExtremes(Brief, Tabular):
    """The distribution of each zone's largest magnitudes."""

    zones: Zones
    fit: Extremes
    observation: Observation
    simulated: bool = False
    band_edges: Sequence[float] = BAND_EDGES

    def _headline(self) -> dict[str, object]:
        return self.fit._headline()

    @cached_property
    def columns(self) -> list[Column]:
        """The fields of `to_layer`."""
        fit = self.fit
        uncertainty = fit.uncertainty
        columns = [
            Column("status", fit.status, tr("Status")),
            Column("n_blocks", fit.maxima.samples.used.sum(axis=1), tr("Blocks")),
            Column("n_censored", fit.maxima.samples.censored.sum(axis=1), tr("Censored blocks")),
            Column("censored_below", fit.maxima.floor, tr("Censored below magnitude")),
            Column("mag_max", fit.maxima.largest, tr("Largest magnitude")),
            Column("mu", fit.mu, tr("Location (mu)")),
            Column("sigma", fit.sigma, tr("Scale (sigma)")),
            Column("xi", fit.xi, tr("Shape (xi)")),
            *(
                Column(f"{name}_se", errors, tr("Standard error of {name}", name=name))
                for name, errors in zip(("mu", "sigma", "xi"), uncertainty.standard_errors)
            ),
            Column("ks_d", uncertainty.ks_d, tr("KS distance")),
            Column("ks_p", uncertainty.ks_p, tr("KS p-value")),
            *with_interval("bound", np.vstack([fit.upper_bound, uncertainty.bound_interval]), tr("Upper bound")),
        ]
        for at, years in enumerate(fit.settings.return_periods):
            level = fit.return_level(years)
            values = np.where(level > IMPOSSIBLE_MAG, np.nan, np.vstack([level, uncertainty.level_interval[:, at]]))
            alias = tr("Magnitude once in {years:g} years", years=years)
            columns += with_interval(numbered("level", years), values, alias)
        return columns

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def mapped_level(self) -> Column:
        """That of the longest return period that is not far beyond the record, or else of the shortest."""
        settings = self.fit.settings
        record_years = self.fit.maxima.blocks.exposure.sum() / settings.block.per_year
        supported = [years for years in settings.return_periods if years <= FAR_BEYOND * record_years]
        return self.column(numbered("level", max(supported, default=min(settings.return_periods))))

    @property
    def highest_level(self) -> float:
        """Of those on the map; NaN if no zone has one."""
        levels = self.mapped_level.values
        return float(np.nanmax(levels)) if np.isfinite(levels).any() else np.nan

    @property
    def style(self) -> Graduated:
        level = self.mapped_level
        low, high = (self.column(f"{level.name}_{end}").values for end in ("low", "high"))
        classes = fitted_classes(self.zones.titled(level.alias), "M", level.values, (high - low) / ERRORS_IN_INTERVAL)
        return with_gaps(Graduated(level.name, classes, tr("no figures")), level.values, self.fit.status)

    def to_layer(self) -> Layer:
        return self.zones.with_columns(self.columns).styled(self.style)

    def bands(self) -> Layer:
        """For each fitted zone and band of magnitudes, the chance that a block's maximum is in it."""
        chances = self.fit.band_probabilities(self.band_edges)
        edges = np.array([-np.inf, *self.band_edges, np.inf])
        zone, band = np.nonzero(np.isfinite(chances))
        columns = [
            Column("zone", np.array(self.zones.names, dtype=object)[zone], tr("Zone")),
            Column("mag_from", edges[band], tr("From magnitude")),
            Column("mag_to", edges[band + 1], tr("To magnitude")),
            Column("probability", chances[zone, band], tr("Chance for a block's maximum")),
        ]
        return Layer.of(columns)

    def plot(self) -> Figure:
        """A map of return levels, or for a single zone `plot_fits`."""
        if len(self.zones) == 1 and self.fit.fitted[0]:
            return self.plot_fits([0])
        backdrop = Backdrop(self.simulated)
        return graduated_map(self.zones.shapes, self.mapped_level.values, self.style, self.fit.status, backdrop)

    def plot_fits(self, zones: Sequence[int]) -> Figure:
        """A row for each of these zones, by index: return levels, fitted against observed, and the mean excess."""
        if not len(zones) or not self.fit.fitted[list(zones)].all():
            raise InputError("Only zones that have a fit can be plotted. Their status says which have.")
        figure, panels = plots.panels(3 * len(zones), 3, 2.1 if len(zones) > 1 else 3)
        for row, zone in enumerate(zones):
            self._draw_fit(zone, *panels[3 * row : 3 * row + 3])
        return figure

    def _draw_fit(self, zone: int, levels: Any, quantiles: Any, excess: Any) -> None:
        sample = self.fit.maxima.samples[zone : zone + 1]
        theta = self.fit.gev.theta[zone]
        periods = self.fit.settings.return_periods
        per_year = self.fit.settings.block.per_year
        maxima = np.sort(sample.x[sample.observed])
        blocks = sample.used.sum()
        chance = (np.arange(blocks - len(maxima), blocks) + 0.56) / (blocks + 0.12)  # Gringorten's plotting positions

        years = np.geomspace(1.05 / per_year, 1.5 * max(*periods, blocks / per_year), 60)
        limits = np.minimum(self.fit.uncertainty.level_interval[..., zone], IMPOSSIBLE_MAG)
        levels.plot(years, gev.return_level(theta, years, per_year), color=plots.ORANGE)
        levels.plot(1 / (1 - chance) / per_year, maxima, ".", color=plots.BLUE, markersize=4)
        levels.vlines(periods, *limits, color=plots.GREY)
        levels.set_ylim(maxima[0] - 0.2, min(levels.get_ylim()[1], IMPOSSIBLE_MAG))
        plots.label(levels, tr("Return period (years)"), "M", self.zones.names[zone][:30], log="x")

        quantiles.plot(maxima[[0, -1]], maxima[[0, -1]], color=plots.ORANGE)
        quantiles.plot(gev.quantile(theta, chance), maxima, ".", color=plots.BLUE, markersize=4)
        plots.label(quantiles, tr("Fitted"), tr("Observed"))

        thresholds = np.unique(maxima)[:-1]
        excess.plot(thresholds, mean_excess(maxima, thresholds), ".-", color=plots.BLUE, markersize=4)
        plots.label(excess, tr("Threshold"), tr("Mean excess"))
