"""The inputs of a Gutenberg-Richter fit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...seismology.catalog.events import Catalog
from ...seismology.catalog.observation import Observation
from ...seismology.core.errors import InputError
from ...seismology.recurrence.completeness import McMethod
from ...seismology.recurrence.gutenberg_richter import Method, Settings
from ...seismology.recurrence.weichert import CompletenessPeriods, start_of
from ...seismology.tables.zones import Zones
from ..job import Job
from ..legacy import read_events, read_selection, read_zones

USUAL_RESAMPLES, FEWEST_RESAMPLES, ALL_RESAMPLES = 200, 40, 300_000


def read_inputs(job: Job) -> tuple[Catalog, Observation, Zones, Settings]:
    events, selection, method = read_events(job).for_binning(), read_selection(job), Method(job.choice("METHOD"))
    since = _completeness_table(job) if method == Method.WEICHERT else {}
    if since and selection.start is None:  # the table, not the first event, says when observation began
        selection = replace(selection, start=start_of(min(since.values())))
        if events.catalog.time.min() - start_of(min(since.values())) > np.timedelta64(366, "D"):
            job.warn("COMPLETENESS starts over a year before the first event. Check its earliest year.")
    catalog, observation = events.select(selection, from_mc=True)
    zones, mc_method = read_zones(job, catalog), McMethod.AUTOMATIC if since else _mc_method(job)
    settings = Settings(
        method=method,
        mc_method=mc_method,
        mc=job.optional("MC") if mc_method == McMethod.FIXED else None,
        bin_width=job.number("BIN_WIDTH"),
        min_events=job.integer("MIN_EVENTS"),
        target_mag=job.number("TARGET_MAG"),
        resamples=_resamples(job, method, mc_method, zones),
        seed=job.integer("SEED"),
        periods=CompletenessPeriods(since, catalog.time, observation) if since else None,
        mmax=job.number("MMAX") if since else 10.0,
    )
    return catalog, observation, zones, settings


def _mc_method(job: Job) -> McMethod:
    chosen, mc = McMethod(job.choice("MC_METHOD")), job.optional("MC")
    if mc is not None and chosen == McMethod.AUTOMATIC:
        job.info(f"MC is given, so Mc is fixed at {mc:g}.")
        return McMethod.FIXED
    if mc is not None and chosen != McMethod.FIXED:
        job.warn("MC is not used, because MC_METHOD is not fixed.")
    return chosen


def _resamples(job: Job, method: Method, mc_method: McMethod, zones: Zones) -> int:
    """By default, only where Mc is found from the data by a method that is quick to repeat."""
    if job.given("BOOTSTRAP"):
        count = job.integer("BOOTSTRAP")
        if 0 < count < 10:
            raise InputError("BOOTSTRAP is too few resamples for an error. Give 0, or 10 or more.")
    elif mc_method in (McMethod.FIXED, McMethod.NONE, McMethod.KS):
        count = 0
    else:
        busy = sum(len(events) >= job.integer("MIN_EVENTS") for events in zones.members)
        count = max(min(USUAL_RESAMPLES, ALL_RESAMPLES // max(busy, 1)), FEWEST_RESAMPLES)
    if method not in (Method.MAXIMUM_LIKELIHOOD, Method.LEAST_SQUARES) or not count:
        job.info("Intervals take Mc as known.")
        return 0
    job.info(f"Intervals come from {count:,} bootstrap resamples, each with its own Mc.")
    return count


def _completeness_table(job: Job) -> dict[float, float]:
    """Years and magnitudes cannot be mistaken for each other, so a row may have them either way round."""
    cells = job.numbers("COMPLETENESS", positive=False)
    rows = [(min(pair), max(pair)) for pair in zip(cells[::2], cells[1::2])]
    if not rows or len(cells) % 2 or not all(mag <= 10 < year <= 2200 for mag, year in rows):
        raise InputError("Weichert's method needs COMPLETENESS: rows of a year and a magnitude, such as 1964, 5.5.")
    return dict(sorted(rows, reverse=True))
