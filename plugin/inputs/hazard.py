"""The sources and settings that the hazard algorithms share."""

from __future__ import annotations

import numpy as np

from ...seismology.errors import InputError
from ...seismology.hazard.curves import HazardModel
from ...seismology.hazard.gmm import MODELS
from ...seismology.hazard.imt import parse_imts
from ...seismology.hazard.point_sources import NO_POINTS, PointSources
from ...seismology.hazard.regimes import Regime
from ...seismology.hazard.settings import HazardSettings
from ..job import Job
from .events import SIMULATED
from .layers import as_text, optional_layer

_NUMBERS = ("depth_km", "a", "b", "mmin", "mmax")


def read_model(job: Job) -> HazardModel:
    return HazardModel(read_point_sources(job), read_settings(job))


def read_settings(job: Job) -> HazardSettings:
    return HazardSettings(
        periods=parse_imts(job.text("IMT")),
        models={regime: _weights(job, regime) for regime in Regime},
        finite=job.choice("RUPTURES") == 0,
        max_distance_km=job.optional("MAX_DISTANCE"),
        truncation=job.number("TRUNCATION"),
        mag_step=job.number("MAG_STEP"),
    )


def _weights(job: Job, regime: Regime) -> dict[str, float]:
    names = [MODELS[regime][index].name for index in dict.fromkeys(job.choices(f"{regime.name}_MODELS"))]
    weights = job.numbers(f"{regime.name}_WEIGHTS", positive=False) or [1.0] * len(names)
    if len(weights) != len(names):
        raise InputError(f"{regime.name}_WEIGHTS has {len(weights)} numbers. Give one for each of {', '.join(names)}.")
    return dict(zip(names, weights))


def read_point_sources(job: Job) -> PointSources:
    layer = optional_layer(job, "POINT_SOURCES")
    if layer is None:
        return NO_POINTS
    job.simulated |= layer.find(SIMULATED) is not None
    with layer.blamed():
        columns = [layer.require(name) for name in _NUMBERS]
        regime = layer.find("regime")
        lon, lat, values = layer.read(columns if regime is None else [*columns, regime])
        if not layer.has_geometry:
            lon, lat = layer.positions()
        depth_km, a, b, mmin, mmax = map(layer.numbers, columns, values)
        regimes = Regime.CRUST if regime is None else regimes_of([as_text(value) for value in values[-1]])
        return PointSources.of(lon, lat, depth_km, a, b, mmin, mmax, regimes)


def regimes_of(cells: list[str]) -> list[Regime]:
    known = {"": Regime.CRUST, **{regime.label: regime for regime in Regime}}
    for cell in np.unique(cells):
        if cell.strip().lower() not in known:
            raise InputError(f'In row {cells.index(cell) + 1}, "regime" is "{cell}". Give crust, interface or slab.')
    return [known[cell.strip().lower()] for cell in cells]
