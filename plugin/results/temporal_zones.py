"""A model in time fitted to each zone, for a map of background rate and branching ratio."""

from __future__ import annotations

from ...seismology.figures.legends import RATES, Classes, Graduated, log_breaks
from ...seismology.tables.fields import Column
from ...seismology.tables.zones import Zones
from ...seismology.temporal.result import TemporalFit
from ...seismology.temporal.zones import fit_zones
from ..i18n import tr
from ..job import Job
from ..legacy import read_zones


def zone_columns(job: Job, fit: TemporalFit) -> tuple[Zones, list[Column], Graduated]:
    zones = read_zones(job, fit.catalog)
    fits = fit_zones(fit, zones.members, zones.areas_km2(), job.progress.part(0.8, 0.95))
    status, density = fits.status, fits.rate_per_area
    columns = [
        Column("status", status, tr("Status")),
        Column("n", fits.n, tr("Events")),
        Column("background_rate", fits.background_rate, tr("Background events a year")),
        Column("rate_per_area", density, tr("The same per 10,000 km\u00b2")),
        Column("branching_ratio", fits.branching_ratio, tr("Branching ratio")),
        Column("aic", fits.aic, "AIC"),
    ]
    classes = Classes(tr("Background rate"), tr("a year per 10,000 km\u00b2"), log_breaks(density), RATES)
    missing = tr("too few events") if set(status) <= {"ok", "too few events"} else tr("too few events, or no fit")
    return zones, columns, Graduated("rate_per_area", classes, missing)
