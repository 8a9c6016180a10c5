"""Layers of hazard sources."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...seismology.catalog.regimes import Regime, suits_regime
from ...seismology.core.errors import InputError
from ...seismology.hazard.curves import HazardModel
from ...seismology.io.fault_fields import FIELDS, Defaults, build_faults, field_for
from ...seismology.sources import ruptures
from ...seismology.sources.faults.fault import Fault
from ...seismology.sources.faults.handover import without_double_counting
from ...seismology.sources.faults.magnitudes import Distribution
from ...seismology.sources.points import NO_POINTS, PointSources
from ...seismology.tables.layer import SIMULATED, Layer
from ..job import Job
from ..legacy import open_layer, optional_layer
from .hazard import read_settings

_NUMBERS = ("depth_km", "a", "b", "mmin", "mmax")
_SLIP_RATES = {Regime.CRUST: "SLIP_RATE", Regime.INTERFACE: "TRENCH_SLIP_RATE"}


def read_model(job: Job) -> HazardModel:
    lines = {"FAULT_SOURCES": Regime.CRUST, "TRENCH_SOURCES": Regime.INTERFACE}
    return model_with_faults(job, _point_sources(job), lines, rates_needed=True)


def model_with_faults(job: Job, points: PointSources, lines: Mapping[str, Regime], rates_needed: bool) -> HazardModel:
    """``lines`` names the parameters that may hold faults, and the regime of each."""
    faults: list[Fault] = []
    for name, regime in lines.items():
        if not job.given(name):
            continue
        layer = open_layer(job, name)
        found = _faults(job, layer, regime, points)
        remedy = f"Give its lines a field slip_rate (mm a year) or annual_rate, or set {_SLIP_RATES[regime]}."
        if regime == Regime.INTERFACE or layer.find("regime") is not None:
            remedy += " A trench also needs dip_dir, or subduction sources beside it."
        if not found and not any(shape.lines for shape in layer.shapes().items):
            remedy = "Give the surface traces as lines: polygons and points cannot be sources."
        if rates_needed and not found:
            raise InputError(f"{layer.label}: No feature is a source. {remedy}")
        if not found:
            job.warn(
                f"{layer.label} has no rates, so it is no hazard source, and hazard near it may be too low. {remedy}"
            )
        faults += found
    if buffer_km := job.number("FAULT_BUFFER"):
        points, shared = without_double_counting(points, faults, buffer_km, job.progress)
        return HazardModel(points, read_settings(job), shared)
    return HazardModel(points, read_settings(job), tuple(faults))


def _faults(job: Job, layer: Layer, regime: Regime, background: PointSources) -> list[Fault]:
    shapes = layer.shapes(job.progress)
    if job.algorithm.parameterDefinition("SITES") and job.number("TRUNCATION") == 0 and job.number("MAG_STEP") > 0.02:
        job.warn("With TRUNCATION 0, a fault's rates can be over 10 % off at this MAG_STEP. Set it to 0.01.")
    defaults = Defaults(
        regime=regime,
        slip_mm_a_year=job.optional(_SLIP_RATES[regime]),
        distribution=Distribution(job.choice("FAULT_MFD")),
        sides=((1,), (-1,), (1, -1))[job.choice("DIP_SIDE")],
        scaling=(None, ruptures.PEER)[job.choice("FAULT_SCALING")],
        interface_dip=job.number("TRENCH_DIP"),
        interface_mmax=job.number("TRENCH_MMAX"),
    )
    columns = {key: column for key in FIELDS if (column := field_for(key, layer.names)) is not None}
    cells = {
        "name": layer.feature_names(),
        **{key: layer.texts(layer.names[column]) for key, column in columns.items()},
    }
    with layer.blamed():
        rows = [dict(zip(cells, row)) for row in zip(*cells.values())]
        faults, assumed = build_faults(shapes, rows, defaults, background, job.progress)
    if faults and columns:
        job.info(f"{layer.label}: " + "; ".join(f'{key} from "{layer.names[at]}"' for key, at in columns.items()) + ".")
    for assumption in assumed:
        job.assume(f"{layer.label}: {assumption}.")
    return faults


def _point_sources(job: Job) -> PointSources:
    layer = optional_layer(job, "POINT_SOURCES")
    if layer is None:
        return NO_POINTS
    job.simulated |= layer.find(SIMULATED) is not None
    with layer.blamed():
        columns, regime = [layer.require(name) for name in _NUMBERS], layer.find("regime")
        lon, lat = layer.positions()
        depth_km, a, b, mmin, mmax = map(layer.numbers, columns)
        regimes = Regime.CRUST if regime is None else _regimes(layer.texts(regime))
        sources = PointSources.of(lon, lat, depth_km, a, b, mmin, mmax, regimes)
    if len(odd := np.flatnonzero(~suits_regime(sources.depth_km, sources.regime))):
        job.warn(
            f"{layer.label}: {len(odd):,} sources have a depth that does not suit their regime (first: row "
            f"{odd[0] + 1}), so their shaking may be far off. Give a field regime: slab for deep sources, and crust or "
            "interface for shallow ones."
        )
    return sources


def _regimes(cells: list[str]) -> list[Regime]:
    known = {"": Regime.CRUST, **{regime.label: regime for regime in Regime}}
    for cell in dict.fromkeys(cells):
        if cell.strip().lower() not in known:
            raise InputError(f'In row {cells.index(cell) + 1}, "regime" is "{cell}". Give crust, interface or slab.')
    return [known[cell.strip().lower()] for cell in cells]
