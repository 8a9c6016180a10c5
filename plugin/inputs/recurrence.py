"""The settings of a Gutenberg-Richter fit."""

from __future__ import annotations

from ...seismology.recurrence.completeness import McMethod
from ...seismology.recurrence.gutenberg_richter import Method, Settings
from ..job import Job


def read_settings(job: Job) -> Settings:
    mc_method, mc = McMethod(job.choice("MC_METHOD")), job.optional("MC")
    if mc is not None and mc_method == McMethod.AUTOMATIC:
        job.info(f"MC is given, so Mc is fixed at {mc:g}.")
        mc_method = McMethod.FIXED
    elif mc is not None and mc_method != McMethod.FIXED:
        job.warn("MC is not used, because MC_METHOD is not fixed.")
    return Settings(
        method=Method(job.choice("METHOD")),
        mc_method=mc_method,
        mc=mc,
        bin_width=job.number("BIN_WIDTH"),
        min_events=job.integer("MIN_EVENTS"),
        seed=job.integer("SEED"),
    )
