"""The settings of the models in time, and of simulations from a saved fit."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsCoordinateReferenceSystem

from ... import seismology as sr
from ...seismology.geo.projection import Projection
from ..job import Job
from ..projection import projection_of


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


def crs_reader(job: Job) -> Callable[[str], Projection]:
    """From WKT to a projection with the project's datum shifts."""
    return lambda wkt: projection_of(QgsCoordinateReferenceSystem.fromWkt(wkt), job.context.transformContext())
