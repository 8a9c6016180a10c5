"""Layers of hazard sources."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ... import seismology as sr
from ..job import Job
from .layers import layer


def fault_settings(job: Job) -> sr.FaultSettings:
    choices: dict[str, Any] = {
        "mfd": job.choice("FAULT_MFD"),
        "dip_side": job.choice("DIP_SIDE"),
        "scaling": job.choice("FAULT_SCALING"),
    }
    return sr.FaultSettings(
        slip_rate=job.optional("SLIP_RATE"),
        trench_slip_rate=job.optional("TRENCH_SLIP_RATE"),
        trench_dip=job.number("TRENCH_DIP"),
        trench_mmax=job.number("TRENCH_MMAX"),
        buffer_km=job.number("FAULT_BUFFER"),
        **choices,
    )


def read_model(job: Job) -> sr.HazardModel:
    points = sr.read_point_sources(layer(job, "POINT_SOURCES"), job.progress)
    job.simulated |= points.simulated
    lines = {"FAULT_SOURCES": sr.Regime.CRUST, "TRENCH_SOURCES": sr.Regime.INTERFACE}
    at_sites = job.algorithm.parameterDefinition("SITES") and any(map(job.given, lines))
    if at_sites and job.number("TRUNCATION") == 0 and job.number("MAG_STEP") > 0.02:
        job.warn("With TRUNCATION 0, a fault's rates can be over 10 % off at this MAG_STEP. Set it to 0.01.")
    return model_with_faults(job, points, lines, rates_needed=True)


def model_with_faults(
    job: Job, points: sr.PointSources, lines: Mapping[str, sr.Regime], rates_needed: bool
) -> sr.HazardModel:
    """``lines`` names the parameters that may hold faults, and the regime of each."""
    from ...seismology.io.source_layers import with_faults
    from .hazard import read_settings

    layers = {regime: layer(job, name) for name, regime in lines.items()}
    faults, trenches = layers.get(sr.Regime.CRUST), layers.get(sr.Regime.INTERFACE)
    points, shared = with_faults(points, faults, trenches, fault_settings(job), job.progress, rates_needed)
    return sr.HazardModel(points, read_settings(job), shared)
