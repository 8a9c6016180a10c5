"""Gutenberg-Richter fits as fields and maps."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from matplotlib.figure import Figure

from ...seismology.arrays import Array
from ...seismology.catalog.observation import Observation
from ...seismology.recurrence.gutenberg_richter import OK, Recurrence
from ...seismology.spatial.window import RATE_AREA_KM2
from ..i18n import tr
from ..inputs.zones import Zones
from ..job import Job
from ..outputs.documents import write_report, write_summary
from ..outputs.features import Column
from ..outputs.vectors import write_vector
from ..reports.maps import Backdrop, zone_map
from ..reports.page import Page
from ..styles.legends import RATES, SHAKING, VIRIDIS, Classes, Graduated, even_breaks, log_breaks
from .recurrence_report import describe_recurrence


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
    target: float
    horizons: list[float]

    @cached_property
    def columns(self) -> list[Column]:
        fit, mag = self.fit, self.target
        rate, area = fit.rate(mag), self.zones.areas_km2()
        return [
            Column("status", fit.status, tr("Status")),
            Column("n_total", fit.n_total, tr("Events")),
            Column("n", fit.n, tr("Events from Mc up")),
            Column("mc", fit.mc, tr("Magnitude of completeness")),
            Column("a", fit.a, tr("a-value (whole observation)")),
            Column("a_annual", fit.a_annual, tr("a-value (a year)")),
            Column("b", fit.b, tr("b-value")),
            Column("b_sd", fit.b_sd, tr("Standard error of b")),
            Column("years", np.full(len(rate), fit.years), tr("Years observed")),
            Column("rate", rate, tr("M {mag:g} and up, a year", mag=mag)),
            Column(
                "rate_per_area",
                rate / np.where(area > 0, area, np.nan) * RATE_AREA_KM2,
                tr("The same per 10,000 km\u00b2"),
            ),
            Column("return_period", 1 / rate, tr("Return period of M {mag:g} (years)", mag=mag)),
            *(
                Column(_chance(years), fit.probability(mag, years), tr("Chance in {years:g} years", years=years))
                for years in self.horizons
            ),
        ]

    def values(self, name: str) -> Array:
        return next(column.values for column in self.columns if column.name == name)

    def style(self, shown: Shown) -> Graduated:
        mag, years = self.target, max(self.horizons)
        name, title, unit, breaks, ramp = {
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
                _chance(years),
                tr("Chance of M {mag:g} and up in {years:g} years", mag=mag, years=years),
                "",
                _chances,
                SHAKING,
            ),
        }[shown]
        return Graduated(name, Classes(title, unit, breaks(self.values(name)), ramp), tr("too few events"))

    def map(self, shown: Shown, backdrop: Backdrop) -> Figure:
        style = self.style(shown)
        return zone_map(self.zones.shapes, self.values(style.field), style.classes, style.missing, backdrop)


def _chance(years: float) -> str:
    return f"p_{years:g}".replace(".", "_")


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
    write_vector(job, "OUTPUT", result.zones.features(result.columns), result.style(shown))

    def fill(page: Page) -> None:
        for field in dict.fromkeys([shown, Shown.B]) if len(fitted) > 1 else ():
            page.figure(result.map(field, backdrop), result.style(field).classes.title)
        describe_recurrence(page, result)

    write_report(job, fill)
    write_summary(job, {"target_mag": result.target, "zones": result.zones.records(result.columns)}, observation)
    b, mc = (np.median(values[fitted]) if fitted.any() else np.nan for values in (fit.b, fit.mc))
    job.set_figures(ZONES_FITTED=fitted.sum(), B=b, MC=mc, RATE=fit.rate(result.target)[fitted].sum() + 0 * b)
