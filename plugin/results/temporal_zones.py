"""A model in time fitted to each zone, for a map of background rate and branching ratio."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.core.arrays import Array
from ...seismology.core.errors import InputError
from ...seismology.core.parallel import map_chunks
from ...seismology.core.progress import Progress
from ...seismology.core.times import DAYS_PER_YEAR
from ...seismology.spatial.window import RATE_AREA_KM2
from ...seismology.temporal.series import Series
from ...seismology.temporal.triggering import AnyFit, acts_as_trend, background_count, without_idle_responses
from ..i18n import tr
from ..inputs.zones import Zones, read_zones
from ..job import Job
from ..outputs.features import Column
from ..styles.legends import RATES, Classes, Graduated, log_breaks

Refit = Callable[[Series, Progress], AnyFit]
ZONE_EVENTS = 30
TREND = "acts as a trend"


def fit_zones(job: Job, catalog: Catalog, whole: Series, refit: Refit) -> tuple[Zones, list[Column], Graduated]:
    zones = read_zones(job, catalog)

    def one(members: Array) -> tuple[str, float, float, float]:
        series = replace(whole, days=whole.days[members], mag=whole.mag[members])
        if len(np.unique(series.fitted)) < ZONE_EVENTS:
            return "too few events", np.nan, np.nan, np.nan
        try:
            fit = without_idle_responses(refit(series, job.progress.quiet()), job.progress.quiet())
        except InputError:
            return "no fit", np.nan, np.nan, np.nan
        if acts_as_trend(fit, job.progress.quiet()):
            return TREND, np.nan, np.nan, fit.aic
        return "ok", background_count(fit) / series.observed_days * DAYS_PER_YEAR, fit.branching_ratio, fit.aic

    status, rate, ratio, aic = map(np.array, zip(*map_chunks(one, zones.members, job.progress.part(0.8, 0.95))))
    _remark(job, status, ratio)
    area = zones.areas_km2()
    density = rate / np.where(area > 0, area, np.nan) * RATE_AREA_KM2
    columns = [
        Column("status", status, tr("Status")),
        Column("n", np.array([(whole.days[members] >= 0).sum() for members in zones.members]), tr("Events")),
        Column("background_rate", rate, tr("Background events a year")),
        Column("rate_per_area", density, tr("The same per 10,000 km\u00b2")),
        Column("branching_ratio", ratio, tr("Branching ratio")),
        Column("aic", aic, "AIC"),
    ]
    classes = Classes(tr("Background rate"), tr("a year per 10,000 km\u00b2"), log_breaks(density), RATES)
    missing = tr("too few events") if set(status) <= {"ok", "too few events"} else tr("too few events, or no fit")
    return zones, columns, Graduated("rate_per_area", classes, missing)


def _remark(job: Job, status: Array, ratio: Array) -> None:
    if count := (ratio == 0).sum():
        job.info(f"In {count:,} of the zones the fit has no response to their own events, so the ratio is 0.")
    if count := (ratio >= 1).sum():
        job.warn(f"In {count:,} of the zones the branching ratio is 1 or more, so the process grows without end.")
    if count := (status == TREND).sum():
        job.warn(
            f"In {count:,} of the zones triggering cannot be told from a changing background, so they are left "
            "blank. Raise MIN_MAG if the network grew, or use larger zones."
        )
