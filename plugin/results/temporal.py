"""A fit in time as events, zones, a forecast and a summary."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...seismology.figures.legends import VIRIDIS, Classes, Graduated
from ...seismology.io.saved_models import temporal_model
from ...seismology.tables.fields import Column, with_interval
from ...seismology.temporal.fits import forecast_events
from ...seismology.temporal.forecast import Forecast
from ...seismology.temporal.result import TemporalFit
from ...seismology.temporal.settings import ForecastSettings
from ..i18n import tr
from ..job import Job
from ..legacy import Events, of_table, write_report, write_summary, write_vector
from .temporal_report import chance_label, describe_fit
from .temporal_zones import zone_columns


def write_temporal(job: Job, events: Events, result: TemporalFit, more: Mapping[str, Any]) -> None:
    fit, series = result.estimate, result.series
    _write_events(job, events, result)
    ahead = _forecast(job, result)
    zones = zone_columns(job, result) if job.given("ZONES") else None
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
        "ks_d": result.ks_test[0],
        "ks_p": result.ks_test[1],
        "forecast": {column.name: column.values for column in columns} or None,
        "forecast_mag": ahead and ahead.mag,
        "forecast_simulations": ahead and ahead.runs,
        "zones": zones and zones[0].records(zones[1]),
        "model": temporal_model(result),
    }
    write_summary(job, {**summary, **more}, result.observation)
    job.set_figures(LOG_LIKELIHOOD=fit.log_likelihood, AIC=fit.aic, BRANCHING_RATIO=fit.branching_ratio)


def _write_events(job: Job, events: Events, result: TemporalFit) -> None:
    aliases = {
        "time_utc": tr("Time (UTC)"),
        "intensity": tr("Events a day, just before"),
        "intensity_after": tr("Events a day, just after"),
        "p_background": tr("Chance of being background"),
        "rescaled": tr("Events expected so far"),
    }
    columns = [Column(name, values, aliases[name]) for name, values in result.event_columns().items()]
    classes = Classes(aliases["p_background"], "", (0.1, 0.3, 0.5, 0.7, 0.9), VIRIDIS[::-1])
    style = Graduated("p_background", classes, mag_field=events.mag_field, time_field="time_utc")
    write_vector(job, "OUTPUT", events.features(result.fitted_events, columns), style)


def _forecast(job: Job, result: TemporalFit) -> Forecast | None:
    days = job.number("FORECAST_DAYS")
    if not (days and np.isfinite(result.log_likelihood) and any(map(job.given, ("FORECAST", "REPORT", "SUMMARY")))):
        return None
    settings = ForecastSettings(days, job.number("FORECAST_MAG"), job.integer("SIMULATIONS"), job.integer("SEED"))
    return forecast_events(result, settings, job.progress.part(0.7, 0.8))


def _forecast_columns(found: Forecast) -> list[Column]:
    return [
        Column("days", found.days, tr("Days ahead")),
        Column("mean", found.counts[0], tr("Mean number")),
        *with_interval("median", found.counts[1:], tr("Number of events")),
        *with_interval("chance", found.chance, chance_label(found)),
    ]
