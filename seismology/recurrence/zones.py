"""Gutenberg-Richter fits as fields and maps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import Message, shown, tr
from ..figures.context import Backdrop
from ..figures.fitted_classes import fitted_classes, least_ratio
from ..figures.legends import PERIODS, RATES, SHAKING, Classes, Graduated, log_breaks
from ..figures.maps import graduated_map
from ..geo.earth import RATE_AREA_KM2
from ..tables.fields import Column, numbered, with_interval
from ..tables.layer import Layer, Tabular
from ..tables.zones import Zones
from .binning import describe_magnitudes, from_each_bin_up
from .estimate import LN10
from .result import Recurrence
from .zonewise import with_gaps

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HORIZONS = (1, 5, 10, 20)
CHANCE_BREAKS = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99)
EXTRAS = {
    "a_sd": Message("Standard error of a"),
    "b_sd_boot": Message("Bootstrap error of b"),
    "mc_sd": Message("Bootstrap error of Mc"),
    "n_fitted": Message("Events in the fit"),
    "years_at_mc": Message("Years recorded at Mc"),
    "r_hat": Message("R-hat of b"),
    "ess": Message("Effective sample size of b"),
    "mc_error": Message("Monte Carlo error of b"),
    "aicc": Message("AICc, Bayesian"),
    "aicc_ls": Message("AICc, least squares"),
}
FADING_EXTRAS = {**EXTRAS, "b_sd_boot": Message("Error of b, allowing for Mc"), "mc_sd": Message("Error of Mc")}
"""Where fading is modelled, these errors come from the posterior."""
STATISTICS = {
    "min": Message("Smallest magnitude"),
    "median": Message("Median magnitude"),
    "mean": Message("Mean magnitude"),
    "max": Message("Largest magnitude"),
    "sd": Message("Standard deviation of magnitudes"),
}


class MapField(IntEnum):
    """What the map of a fit shows."""

    RETURN_PERIOD = 0
    B = 1
    A = 2
    RATE = 3
    PROBABILITY = 4


@dataclass(frozen=True, repr=False)
class ZoneRecurrence(Brief, Tabular):
    """The Gutenberg-Richter law of each zone. ``mag`` has the magnitudes that the zones' members index."""

    zones: Zones
    fit: Recurrence
    mag: Array
    observation: Observation
    simulated: bool = False
    horizons: Sequence[float] = HORIZONS
    map_field: MapField = MapField.RETURN_PERIOD

    def _headline(self) -> dict[str, object]:
        return self.fit._headline()

    @property
    def target_mag(self) -> float:
        return self.fit.settings.target_mag

    @cached_property
    def columns(self) -> list[Column]:
        """The fields of `to_layer`."""
        fit = self.fit
        mag = self.target_mag
        rate = fit.rate(mag)
        rate_low, rate_high = fit.estimate.count_interval / fit.years
        rates = np.array([rate, rate_low, rate_high])
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            periods = 1 / np.array([rate, rate_high, rate_low])
            density = rate / self.zones.areas_km2() * RATE_AREA_KM2
        extras = FADING_EXTRAS if fit.settings.models_fading else EXTRAS
        columns = [
            Column("status", fit.status, tr("Status")),
            Column("n_total", fit.n_total, tr("Events")),
            Column("n", fit.n, tr("Events from Mc up")),
            Column("mc", fit.mc, tr("Magnitude of completeness")),
            Column("a", fit.a, tr("a-value (whole observation)")),
            Column("a_annual", fit.a_annual, tr("a-value (a year)")),
            *with_interval("b", np.vstack([fit.b, fit.estimate.b_interval]), tr("b-value")),
            Column("b_sd", fit.b_sd, tr("Standard error of b")),
            *(Column(name, values, shown(extras[name])) for name, values in fit.estimate.extras.items()),
            Column("years", np.full(len(rate), fit.years), tr("Years observed")),
            *with_interval("rate", rates, tr("M {mag:g} and up, a year", mag=mag)),
            Column("rate_per_area", density, tr("M {mag:g} and up, a year per 10,000 km\u00b2", mag=mag)),
            *with_interval("return_period", periods, tr("Return period of M {mag:g} (years)", mag=mag)),
        ]
        for years in self.horizons:
            columns += with_interval(
                numbered("p", years), -np.expm1(-rates * years), tr("Chance in {years:g} years", years=years)
            )
        statistics = describe_magnitudes(self.mag, self.zones.members)
        return columns + [Column(f"mag_{name}", values, shown(STATISTICS[name])) for name, values in statistics.items()]

    def frequency_table(self) -> Layer:
        """A row for each zone and bin that holds events."""
        fit = self.fit
        zone, at = np.nonzero(fit.counts)
        above = from_each_bin_up(fit.counts)[zone, at]
        mag = fit.bins.labels[at]
        columns = [
            Column("zone", np.array(self.zones.names, dtype=object)[zone], tr("Zone")),
            Column("zone_row", zone + 1, tr("Row of the zone")),
            Column("mag", mag, tr("Magnitude")),
            Column("n", fit.counts[zone, at], tr("Events")),
            Column("cumulative", above, tr("Events from this magnitude up")),
            Column("log10_cumulative", np.log10(above), "log10 N"),
            Column("fitted", 10 ** (fit.a[zone] - fit.b[zone] * mag), tr("Fitted events from this magnitude up")),
        ]
        return Layer.of(columns)

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def to_layer(self) -> Layer:
        return self.zones.with_columns(self.columns).styled(self.style(self.map_field))

    def plot(self) -> Figure:
        """A map, or for a single zone its magnitudes and their law."""
        if len(self.zones) == 1:
            return self.fit.plot({0: self.zones.names[0]})
        return self.map(self.map_field, Backdrop(self.simulated))

    def map(self, field: MapField, backdrop: Backdrop) -> Figure:
        style = self.style(field)
        return graduated_map(self.zones.shapes, self._mapped(style.field), style, self.fit.status, backdrop)

    def style(self, field: MapField) -> Graduated:
        """Classes are about as wide as two typical standard errors, or wider."""
        mag, fit, titled = self.target_mag, self.fit, self.zones.titled
        ratio = least_ratio(self._mapped("rate_low"), self._mapped("rate_high"))
        if field == MapField.RETURN_PERIOD:
            name = "return_period"
            title = titled(tr("Return period of M {mag:g} and up", mag=mag))
            classes = Classes(title, tr("years"), period_breaks(self._mapped(name), ratio), PERIODS)
        elif field == MapField.RATE:
            name = "rate_per_area"
            title = titled(tr("Rate of M {mag:g} and up", mag=mag))
            classes = Classes(
                title, tr("a year per 10,000 km\u00b2"), log_breaks(self._mapped(name), ratio=ratio), RATES
            )
        elif field == MapField.PROBABILITY:
            name = numbered("p", max(self.horizons))
            title = titled(tr("Chance of M {mag:g} and up in {years:g} years", mag=mag, years=max(self.horizons)))
            classes = Classes(title, "", CHANCE_BREAKS, SHAKING)
        elif field == MapField.B:
            name = "b"
            classes = fitted_classes(
                titled(self.column(name).alias), "", self._mapped(name), fit.b_sd, high_is_warm=False
            )
        else:
            name = "a_annual"
            errors = np.hypot(fit.b_sd * fit.mc, 1 / (LN10 * np.sqrt(np.maximum(fit.n, 1))))
            classes = fitted_classes(titled(self.column(name).alias), "", self._mapped(name), errors)
        style = Graduated(name, classes, tr("no events from Mc up"), count_field="n")
        return with_gaps(style, self._mapped(name), fit.status)

    def _mapped(self, name: str) -> Array:
        """A pooled fit gives a zone without events a wide estimate, which is not one to colour a map by."""
        return np.where(self.fit.n > 0, self.column(name).values, np.nan)


def period_breaks(years: Array, ratio: float = 1) -> tuple[float, ...]:
    """The short periods are the ones that matter, so the classes start from them."""
    return log_breaks(np.minimum(years, np.fmin.reduce(years, initial=1e9) * 1000), ratio=ratio)
