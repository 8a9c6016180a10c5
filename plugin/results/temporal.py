"""A fit in time as events, zones, a forecast and a summary."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.catalog.observation import Observation
from ...seismology.core.arrays import Array
from ...seismology.recurrence.magnitude_law import MagnitudeLaw
from ...seismology.temporal import processes
from ...seismology.temporal.forecast import Forecast, Runs, forecast
from ...seismology.temporal.hawkes.fitting import HawkesFit
from ...seismology.temporal.series import Series, rescaled_waits_test
from ...seismology.temporal.triggering import AnyFit
from ..i18n import tr
from ..inputs.events import Events
from ..job import Job
from ..outputs.documents import write_report, write_summary
from ..outputs.features import Column, of_table, with_interval
from ..outputs.vectors import write_vector
from ..saved_models import temporal_model
from ..styles.legends import VIRIDIS, Classes, Graduated
from .temporal_remarks import warn_of_extrapolation, warn_of_false_triggering
from .temporal_report import chance_label, describe_fit
from .temporal_zones import Refit, fit_zones


@dataclass(frozen=True)
class TemporalResult:
    """``catalog`` follows the series, history included. ``rivals`` are the fits that a choice of orders tried."""

    events: Events
    catalog: Catalog
    observation: Observation
    fit: AnyFit
    rivals: tuple[HawkesFit, ...] = ()

    @property
    def series(self) -> Series:
        return self.fit.intensity.series

    @cached_property
    def law(self) -> MagnitudeLaw:
        return MagnitudeLaw.of(self.series.mag)

    @cached_property
    def rescaled(self) -> Array:
        return self.fit.intensity.expected(self.series.fitted)

    @cached_property
    def ks(self) -> tuple[float, float]:
        return rescaled_waits_test(self.rescaled)


def write_temporal(job: Job, result: TemporalResult, refit: Refit, more: Mapping[str, Any]) -> None:
    fit, series = result.fit, result.series
    if fit.branching_ratio >= 1:
        job.warn(f"The branching ratio is {fit.branching_ratio:.2f}. At 1 or more, the process grows without end.")
    if result.ks[1] < 0.05:
        job.warn(f"The rescaled times fail the KS test (p = {result.ks[1]:.2g}): the model misses part of the pattern.")
    if not job.given("PARAMETERS") and np.isnan(fit.errors).all():
        job.warn("The likelihood has no sharp peak, so there are no standard errors. Try a simpler model.")
    if not job.given("PARAMETERS"):
        warn_of_false_triggering(job, fit)
    _write_events(job, result)
    ahead = _forecast(job, result)
    zones = fit_zones(job, result.catalog, series, refit) if job.given("ZONES") else None
    if zones is not None:
        if not job.given("ZONE_OUTPUT"):
            job.info("For the zones as a layer, set ZONE_OUTPUT.")
        write_vector(job, "ZONE_OUTPUT", zones[0].features(zones[1]), zones[2])
    columns = _forecast_columns(ahead) if ahead else []
    if columns:
        write_vector(job, "FORECAST", of_table(columns))
    write_report(job, lambda page: describe_fit(page, result, ahead, zones))
    summary = {
        "n": len(series.fitted),
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "parameters": {
            name: {"estimate": value, "se": error} for name, value, error in zip(fit.names, fit.values, fit.errors)
        },
        "branching_ratio": fit.branching_ratio,
        "ks_d": result.ks[0],
        "ks_p": result.ks[1],
        "forecast": {column.name: column.values for column in columns} or None,
        "forecast_mag": ahead and ahead.mag,
        "forecast_simulations": ahead and ahead.runs,
        "zones": zones and zones[0].records(zones[1]),
        "model": temporal_model(fit, result.law, result.catalog),
    }
    write_summary(job, {**summary, **more}, result.observation)
    job.set_figures(LOG_LIKELIHOOD=fit.log_likelihood, AIC=fit.aic, BRANCHING_RATIO=fit.branching_ratio)


def _write_events(job: Job, result: TemporalResult) -> None:
    days, catalog = result.series.fitted, result.catalog[result.series.days >= 0]
    before, after = (result.fit.intensity.components(days, just_after) for just_after in (False, True))
    rate = before.sum(axis=0)
    columns = [
        Column("time_utc", catalog.time, tr("Time (UTC)")),
        Column("intensity", rate, tr("Events a day, just before")),
        Column("intensity_after", after.sum(axis=0), tr("Events a day, just after")),
        Column(
            "p_background",
            np.clip(before[0] / np.where(rate > 0, rate, np.nan), 0, 1),
            tr("Chance of being background"),
        ),
        Column("rescaled", result.rescaled, tr("Events expected so far")),
    ]
    classes = Classes(columns[3].alias, "", (0.1, 0.3, 0.5, 0.7, 0.9), VIRIDIS[::-1])
    style = Graduated("p_background", classes, mag_field=result.events.mag_field, time_field="time_utc")
    write_vector(job, "OUTPUT", result.events.features(catalog, columns), style)


def _forecast(job: Job, result: TemporalResult) -> Forecast | None:
    days, end, runs = job.number("FORECAST_DAYS"), result.series.end, job.integer("SIMULATIONS")
    if not (days and np.isfinite(result.fit.log_likelihood) and any(map(job.given, ("FORECAST", "REPORT", "SUMMARY")))):
        return None
    warn_of_extrapolation(job, result.fit.model, end + days)

    def simulate(count: int, seed: int) -> Runs:
        model, quiet = result.fit.model, job.progress.quiet()
        return processes.simulate(model, result.series, end, end + days, result.law, count, seed, quiet)

    mag = _forecast_mag(job, result)
    found = forecast(simulate, end, days, mag, runs, job.integer("SEED"), job.progress.part(0.7, 0.8))
    if found.runs < runs:
        job.warn(f"The forecast has so many events that it uses {found.runs:,} simulations, not {runs:,}.")
    if found.stopped:
        job.warn(
            f"{found.stopped:,} of {found.runs:,} simulations grew too large and were stopped, so the figures that "
            "depend on them are left blank. Lower FORECAST_DAYS or raise MIN_MAG."
        )
    return found


def _forecast_mag(job: Job, result: TemporalResult) -> float:
    """FORECAST_MAG, or the smallest that the fit can speak for. NaN if no event has a magnitude."""
    mag, known = job.number("FORECAST_MAG"), result.series.mag[np.isfinite(result.series.mag)]
    if not len(known):
        job.info("The events have no magnitudes, so the forecast is of their number only.")
        return np.nan
    if mag < (smallest := round(float(known.min()), 2)) - 0.05:
        job.warn(f"No event in the fit is below M {smallest:g}, so FORECAST_MAG is raised from {mag:g} to that.")
        return smallest
    if mag > result.law.mmax:
        job.warn(f"Simulated magnitudes end at {result.law.mmax:g}, so the chance of FORECAST_MAG comes out as 0.")
    return mag


def _forecast_columns(found: Forecast) -> list[Column]:
    return [
        Column("days", found.days, tr("Days ahead")),
        Column("mean", found.counts[0], tr("Mean number")),
        *with_interval("median", found.counts[1:], tr("Number of events")),
        *with_interval("chance", found.chance, chance_label(found)),
    ]
