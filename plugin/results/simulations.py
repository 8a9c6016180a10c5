"""Catalogues simulated from a saved fit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.catalog.observation import Observation
from ...seismology.core.errors import InputError
from ...seismology.core.times import DAYS_PER_YEAR, from_days, to_days
from ...seismology.figures.legends import RATES, Classes, Graduated, Plain, even_breaks
from ...seismology.recurrence.magnitude_law import UNKNOWN, MagnitudeLaw
from ...seismology.tables.fields import Column
from ...seismology.tables.layer import SIMULATED
from ...seismology.temporal import processes, remarks
from ...seismology.temporal.runs import Plan
from ...seismology.temporal.series import Series
from ..i18n import tr
from ..job import Job
from ..legacy import of_points, write_vector
from ..saved_models import read_process, read_temporal
from .events import event_columns


def simulate_saved(job: Job, model: dict[str, Any], fitted: Observation) -> Catalog:
    """Over the fit's own observation, or over YEARS from its start."""
    years, seed = job.optional("YEARS"), job.integer("SEED")
    law = UNKNOWN if model["magnitudes"]["mmin"] is None else MagnitudeLaw(**model["magnitudes"])
    observation = (
        fitted
        if years is None
        else Observation(fitted.start, fitted.start + np.timedelta64(round(years * DAYS_PER_YEAR * 86_400), "s"))
    )
    spells = to_days(observation.spells)
    if model["kind"] == "spatial":
        rng, process, times = np.random.default_rng(seed), read_process(job, model), observation.days / fitted.days
        lon, lat = replace(
            process, intensity=process.intensity * times, kappa_per_km2=process.kappa_per_km2 * times
        ).simulate(rng)
        days = np.interp(
            rng.uniform(0, observation.days, len(lon)),
            observation.days_until(observation.spells.ravel()),
            spells.ravel(),
        )
        return Catalog.of(from_days(days), lon, lat, law.quantile(rng.random(len(lon))))
    past = Series(np.empty(0), np.empty(0), spells - spells[0, 0], np.array(model["external"], dtype=float))
    in_time = read_temporal(model)
    remarks.on_extrapolation(in_time, past.end, job.progress)
    runs = processes.simulate(in_time, past, Plan(0, past.end, law, seed=seed), job.progress)
    if runs.stopped[0]:
        raise InputError("The simulation grew without end, or past its limit of events. Simulate fewer YEARS.")
    job.info("The model has no space, so every event lies at the middle of the fitted ones.")
    catalog = (
        Catalog.of(from_days(spells[0, 0] + runs.days), model["middle"][0], model["middle"][1], runs.mag)
        if len(runs.days)
        else Catalog.of([], [], [], [])
    )
    return catalog[~observation.in_gap(catalog.time)]


def write_simulated(job: Job, catalog: Catalog) -> None:
    catalog = catalog.in_time_order()
    columns = [*event_columns(catalog), Column(SIMULATED, np.ones(len(catalog), dtype=bool), tr("Simulated"))]
    classes = Classes(tr("Magnitude"), tr("(simulated)"), even_breaks(catalog.mag, 5), RATES[1:])
    style = Plain() if np.isnan(catalog.mag).any() else Graduated("mag", classes, mag_field="mag")
    write_vector(job, "OUTPUT", of_points(catalog.lon, catalog.lat, columns), style)
    job.set_figures(EVENTS=len(catalog))
