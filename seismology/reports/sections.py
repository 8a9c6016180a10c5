"""Which module reports on each kind of result.

Such a module has the ``ALGORITHM`` whose summary it gives, a ``TITLE``, ``describe(page, result)`` and
``summary(result)``. They are named here and not imported, so that a report loads only its own science.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ..core.errors import InputError

SECTIONS: dict[str, str] = {
    # Catalogues
    "Audit": "audit",
    "Merged": "merging",

    # Magnitudes
    "ZoneRecurrence": "recurrence",
    "ZoneExtremes": "extremes",

    # Rates in space
    "ClusterModel": "cluster_model",
    "Pattern": "point_pattern",
    "Score": "scores",
    "SmoothedSeismicity": "smoothing",

    # Rates in time
    "HawkesFit": "hawkes",
    "EtasFit": "etas",
    "SpaceTimeFit": "space_time_etas",

    # Ground shaking
    "Disaggregation": "disaggregation",
    "HazardRaster": "hazard_raster",
    "JobHazard": "openquake_job",
    "SiteHazard": "site_hazard",
    "SiteReport": "site_report",

    # Design
    "DesignSpectrum": "design_spectrum",
    # People
    "AnnualRisk": "annual_risk",
    "PeopleShaken": "exposure",

    # Scenarios
    "ScenarioMap": "scenario",

    # Aftershocks
    "AftershockForecast": "aftershock_forecast",
    "AftershockHazard": "aftershock_hazard",
    "SequenceHazard": "sequence_hazard",

}  # fmt: skip


def section_of(result: object) -> Any:
    kind = type(result).__name__
    if kind not in SECTIONS:
        raise InputError("A {kind} has no report. These have: {known}.", kind=kind, known=", ".join(SECTIONS))
    return import_module(f".{SECTIONS[kind]}", __package__)
