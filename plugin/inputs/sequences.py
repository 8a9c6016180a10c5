"""A main shock, and the window of its aftershocks."""

from __future__ import annotations

from dataclasses import replace

from ... import seismology as sr
from ..job import Job
from .extents import point
from .hazard import hazard_settings, read_aftershocks


def main_shock(job: Job) -> sr.MainShock:
    lon, lat = point(job, "EPICENTRE")
    return sr.MainShock(lon, lat, job.number("DEPTH"), job.number("MAG"), sr.Regime(job.choice("REGIME")))


def aftershock_settings(job: Job) -> sr.HazardSettings:
    start_days = job.number("START_DAYS")
    aftershocks = read_aftershocks(job, start_days, start_days + job.number("DAYS"))
    return replace(hazard_settings(job), aftershocks=aftershocks)
