"""The settings of the models in time."""

from __future__ import annotations

from ... import seismology as sr
from ..job import Job


def hawkes_settings(job: Job) -> sr.HawkesSettings:
    def order(name: str) -> int | None:
        return job.integer(name) if job.given(name) else None

    return sr.HawkesSettings(
        trend_order=order("TREND_ORDER"),
        response_order=order("RESPONSE_ORDER"),
        harmonics=order("HARMONICS") or 0,
        external_order=order("EXTERNAL_ORDER"),
        period_days=job.number("PERIOD"),
        select=job.flag("SELECT"),
        parameters=job.text("PARAMETERS") or None,
    )


def forecast_settings(job: Job) -> sr.ForecastSettings | None:
    """None unless an output would hold the forecast."""
    days = job.number("FORECAST_DAYS")
    if not (days and any(map(job.given, ("FORECAST", "REPORT", "SUMMARY")))):
        return None
    return sr.ForecastSettings(days, job.number("FORECAST_MAG"), job.integer("SIMULATIONS"), job.integer("SEED"))
