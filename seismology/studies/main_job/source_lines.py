"""Which of the given faults and trenches a hazard model has earthquakes on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.spatial import cKDTree

from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...geo.earth import unit_chord, unit_vectors
from ...geo.shapes import Shapes
from ...io.fault_columns import FaultColumns
from ...io.fault_fields import TRACE_STEP_KM
from ...sources.building import BuiltSources
from ...sources.faults.fault import Fault
from ...sources.trenches import MOST_BREADTH_KM, STEP_KM
from ...tables.layer import Layer


def lines_that_are_sources(
    geology: Mapping[str, Layer], faults: Sequence[Fault], built: BuiltSources
) -> dict[str, Array]:
    """For each row of the faults and of the trenches, whether the hazard model has earthquakes on it."""
    layers = {kind: layer for kind, layer in geology.items() if kind in ("fault", "subduction")}
    is_source = {kind: np.zeros(len(layer), dtype=bool) for kind, layer in layers.items()}
    for kind, row in _rows_of(faults, layers):
        is_source[kind][row] = True
    if "subduction" in layers:
        is_source["subduction"] |= _has_interface(layers["subduction"].shapes(), built)
    return is_source


def _rows_of(faults: Sequence[Fault], layers: Mapping[str, Layer]) -> list[tuple[str, int]]:
    """The layer and row that each fault was made from: that of its name, or the nearest if several share it."""
    shapes = {kind: layer.shapes() for kind, layer in layers.items()}
    by_name = defaultdict(list)
    for kind, layer in layers.items() if faults else ():
        rows = FaultColumns({name: layer.texts(name) for name in layer.names}).rows(layer.feature_names())
        for at, (row, shape) in enumerate(zip(rows, shapes[kind].items)):
            if shape.lines:
                by_name[row["name"]].append((kind, at))

    planes = defaultdict(list)
    for fault in faults:
        planes[fault.name].append(fault)
    found = []
    for name, namesakes in by_name.items():
        own = planes[name]
        if own and len(namesakes) == 1:
            found += namesakes
        elif own:
            traces = [cKDTree(_along(shapes[kind], row)) for kind, row in namesakes]
            ends = np.array([_on_trace(fault) for fault in own])
            gaps = [trace.query(ends)[0].sum(axis=1) for trace in traces]
            found += [namesakes[at] for at in np.argmin(gaps, axis=0)]
    return found


def _on_trace(fault: Fault) -> Array:
    """Unit vectors of the two ends of a plane's first piece, where it would reach the ground."""
    surface = fault.surface
    corner, along, down, _ = surface.shadows[0]
    start = corner - down * surface.top_km / (surface.bottom_km - surface.top_km)
    ends = np.array([start, start + along])
    return ends / np.linalg.norm(ends, axis=1, keepdims=True)


def _along(shapes: Shapes, row: int) -> Array:
    """Unit vectors at short steps along a feature's lines."""
    traces = [unit_vectors(*shapes.trace(line, TRACE_STEP_KM)) for line in shapes.items[row].lines]
    return np.concatenate([np.empty((0, 3)), *traces])


def _has_interface(trenches: Shapes, built: BuiltSources) -> Array:
    """Whether the source model follows each line, and has put interface sources beside it."""
    points, followed = built.sources, built.fit.trenches
    on_interface = points.regime == Regime.INTERFACE
    has_interface = np.zeros(len(trenches), dtype=bool)
    if not (followed and on_interface.any()):
        return has_interface
    model_lines = cKDTree(np.concatenate([trench.points for trench in followed]))
    sources = cKDTree(unit_vectors(points.lon[on_interface], points.lat[on_interface]))
    for row in range(len(trenches)):
        if len(line := _along(trenches, row)):
            is_followed = _is_near(model_lines, line, STEP_KM).mean() > 0.5
            has_interface[row] = is_followed and _is_near(sources, line[::10], MOST_BREADTH_KM).any()
    return has_interface


def _is_near(tree: cKDTree, places: Array, km: float) -> Array:
    return np.isfinite(tree.query(places, distance_upper_bound=float(unit_chord(km)))[0])
