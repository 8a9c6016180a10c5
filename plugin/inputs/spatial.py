"""The rasters and simulations of the algorithms on rates in space."""

from __future__ import annotations

from ... import seismology as sr
from ...seismology.geo.raster import Raster
from ...seismology.spatial.window import MAX_WINDOW_PIXELS
from ..job import Job
from .rasters import raster, rasters


def covariates(job: Job) -> list[Raster] | None:
    return rasters(job, "COVARIATES", MAX_WINDOW_PIXELS) or None


def rate_map(job: Job, name: str) -> Raster | None:
    return raster(job, name, MAX_WINDOW_PIXELS)


def envelope_simulations(job: Job) -> sr.Simulations:
    """None are run unless some output would show them."""
    is_shown = any(map(job.given, ("K_TABLE", "REPORT", "SUMMARY")))
    return sr.Simulations(job.integer("SIMULATIONS") if is_shown else 0, job.integer("SEED"), job.text("SCHEDULER"))
