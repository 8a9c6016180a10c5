"""Gutenberg-Richter fits as fields and maps."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from matplotlib.figure import Figure

from ...seismology.catalog.observation import Observation
from ...seismology.core.arrays import Array
from ...seismology.figures.legends import RATES, SHAKING, VIRIDIS, Classes, Graduated, even_breaks, log_breaks
from ...seismology.figures.maps import Backdrop, zone_map
from ...seismology.recurrence.binning import describe_magnitudes, from_each_bin_up
from ...seismology.recurrence.completeness import McMethod
from ...seismology.recurrence.gutenberg_richter import OK, TRUSTED_MC_EVENTS, Method, Recurrence
from ...seismology.reports.page import Page
from ...seismology.spatial.window import RATE_AREA_KM2
from ...seismology.tables.fields import Column, numbered, with_interval
from ...seismology.tables.zones import Zones
from ..i18n import tr
from ..job import Job
from ..legacy import Features, of_table, write_report, write_summary, write_vector
from .recurrence_report import describe_recurrence

EXTRAS = {
    "a_sd": tr("Standard error of a"),
    "b_sd_boot": tr("Bootstrap error of b"),
    "mc_sd": tr("Bootstrap error of Mc"),
    "r_hat": tr("R-hat of b"),
    "ess": tr("Effective sample size of b"),
    "mc_error": tr("Monte Carlo error of b"),
    "aicc": tr("AICc, Bayesian"),
    "aicc_ls": tr("AICc, least squares"),
}
_OWN_MC = set(Method) - {Method.HIERARCHICAL, Method.WEICHERT}
STATISTICS = {
    "min": tr("Smallest magnitude"),
    "median": tr("Median magnitude"),
    "mean": tr("Mean magnitude"),
    "max": tr("Largest magnitude"),
    "sd": tr("Standard deviation of magnitudes"),
}


class Shown(IntEnum):
    RETURN_PERIOD = 0
    B = 1
    A = 2
    RATE = 3
    PROBABILITY = 4


@dataclass(frozen=True)
class ZoneRecurrence:
    zones: Zones
    fit: Recurrence
    mag: Array
    horizons: list[float]

    @property
    def target(self) -> float:
        return self.fit.settings.target_mag

    @cached_property
    def columns(self) -> list[Column]:
        fit, mag, area = self.fit, self.target, self.zones.areas_km2()
        rates = np.vstack([fit.rate(mag), fit.estimate.count_interval / fit.years])
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            periods, density = 1 / rates[[0, 2, 1]], rates[0] / area * RATE_AREA_KM2
        columns = [
            Column("status", fit.status, tr("Status")),
            Column("n_total", fit.n_total, tr("Events")),
            Column("n", fit.n, tr("Events from Mc up")),
            Column("mc", fit.mc, tr("Magnitude of completeness")),
            Column("a", fit.a, tr("a-value (whole observation)")),
            Column("a_annual", fit.a_annual, tr("a-value (a year)")),
            *with_interval("b", np.vstack([fit.b, fit.estimate.b_interval]), tr("b-value")),
            Column("b_sd", fit.b_sd, tr("Standard error of b")),
            *(Column(name, values, EXTRAS[name]) for name, values in fit.estimate.extras.items()),
            Column("years", np.full(len(area), fit.years), tr("Years observed")),
            *with_interval("rate", rates, tr("M {mag:g} and up, a year", mag=mag)),
            Column("rate_per_area", density, tr("M {mag:g} and up, a year per 10,000 km\u00b2", mag=mag)),
            *with_interval("return_period", periods, tr("Return period of M {mag:g} (years)", mag=mag)),
        ]
        for years in self.horizons:
            columns += with_interval(
                numbered("p", years), -np.expm1(-rates * years), tr("Chance in {years:g} years", years=years)
            )
        statistics = describe_magnitudes(self.mag, self.zones.members)
        return columns + [Column(f"mag_{name}", values, STATISTICS[name]) for name, values in statistics.items()]

    def frequency_table(self) -> Features:
        """A row for each zone and bin that holds events."""
        fit, (zone, at) = self.fit, np.nonzero(self.fit.counts)
        above, mag = from_each_bin_up(fit.counts)[zone, at], fit.bins.labels[at]
        columns = [
            Column("zone", np.array(self.zones.names, dtype=object)[zone], tr("Zone")),
            Column("zone_row", zone + 1, tr("Row of the zone")),
            Column("mag", mag, tr("Magnitude")),
            Column("n", fit.counts[zone, at], tr("Events")),
            Column("cumulative", above, tr("Events from this magnitude up")),
            Column("log10_cumulative", np.log10(above), "log10 N"),
            Column("fitted", 10 ** (fit.a[zone] - fit.b[zone] * mag), tr("Fitted events from this magnitude up")),
        ]
        return of_table(columns)

    def values(self, name: str) -> Array:
        return next(column.values for column in self.columns if column.name == name)

    def style(self, shown: Shown) -> Graduated:
        mag, years = self.target, max(self.horizons)
        looks: dict[Shown, tuple[str, str, str, Callable[[Array], tuple[float, ...]], tuple[str, ...]]] = {
            Shown.RETURN_PERIOD: (
                "return_period",
                tr("Return period of M {mag:g} and up", mag=mag),
                tr("years"),
                _periods,
                SHAKING[::-1],
            ),
            Shown.B: ("b", tr("b-value"), "", even_breaks, VIRIDIS),
            Shown.A: ("a_annual", tr("a-value (a year)"), "", even_breaks, VIRIDIS),
            Shown.RATE: (
                "rate_per_area",
                tr("Rate of M {mag:g} and up", mag=mag),
                tr("a year per 10,000 km\u00b2"),
                log_breaks,
                RATES,
            ),
            Shown.PROBABILITY: (
                numbered("p", years),
                tr("Chance of M {mag:g} and up in {years:g} years", mag=mag, years=years),
                "",
                _chances,
                SHAKING,
            ),
        }
        name, title, unit, breaks, ramp = looks[shown]
        classes = Classes(title, unit, breaks(self._mapped(name)), ramp)
        return Graduated(name, classes, tr("too few events"), count_field="n")

    def _mapped(self, name: str) -> Array:
        """A pooled fit gives a zone without events a wide estimate, which is not one to colour a map by."""
        return np.where(self.fit.n > 0, self.values(name), np.nan)

    def map(self, shown: Shown, backdrop: Backdrop) -> Figure:
        style = self.style(shown)
        return zone_map(self.zones.shapes, self._mapped(style.field), style.classes, style.missing, backdrop)


def _chances(values: Array) -> tuple[float, ...]:
    return (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99)


def _periods(years: Array) -> tuple[float, ...]:
    """The short periods are the ones that matter, so the classes start from them."""
    return log_breaks(np.minimum(years, np.nanmin(years, initial=1e9) * 1000))


def write_recurrence(job: Job, result: ZoneRecurrence, shown: Shown, observation: Observation) -> None:
    fit, backdrop = result.fit, Backdrop(job.simulated)
    fitted = fit.status == OK
    if below := int((fit.mc[fitted] > result.target + 1e-6).sum()):
        job.warn(f"In {below:,} zones the target magnitude is below Mc, so the rate is extrapolated down to it.")
    if fitted.any() and np.median(fit.b[fitted]) < 0.75 and fit.settings.mc_method != McMethod.AUTOMATIC:
        job.warn(f"The median b is only {np.median(fit.b[fitted]):.2f}, which usually means that Mc is too low.")
    found_alone = fit.settings.mc_method not in (McMethod.FIXED, McMethod.NONE) and fit.settings.method in _OWN_MC
    if found_alone and (few := int((fit.n[fitted] < TRUSTED_MC_EVENTS).sum())):
        job.warn(
            f"In {few:,} zones Mc rests on under {TRUSTED_MC_EVENTS} events, so it and b may be too low. Hierarchical "
            "Bayes or a fixed Mc is safer there."
        )
    write_vector(job, "OUTPUT", result.zones.with_columns(result.columns), result.style(shown))

    if job.given("FREQUENCY_TABLE"):
        write_vector(job, "FREQUENCY_TABLE", result.frequency_table())

    def fill(page: Page) -> None:
        for field in dict.fromkeys([shown, Shown.B]) if len(fitted) > 1 else ():
            page.figure(result.map(field, backdrop), result.style(field).classes.title)
        describe_recurrence(page, result)

    write_report(job, fill)
    write_summary(job, {"target_mag": result.target, "zones": result.zones.records(result.columns)}, observation)
    b, mc = (np.median(values[fitted]) if fitted.any() else np.nan for values in (fit.b, fit.mc))
    job.set_figures(ZONES_FITTED=fitted.sum(), B=b, MC=mc, RATE=fit.rate(result.target)[fitted].sum() + 0 * b)
