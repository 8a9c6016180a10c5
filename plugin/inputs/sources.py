"""Layers of hazard sources."""

from __future__ import annotations

from typing import Any

from ... import seismology as sr
from ..job import Job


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
