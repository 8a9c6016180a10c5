"""What the main job's maps show around their data, and which of it the hazard rests on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...core.messages import Message, tr
from ...figures.context import DISTRICT, HAZARD_GEOLOGY, TOWN
from ...geo.earth import unit_chord, unit_vectors
from ...geo.geometry import Geometry
from ...io.fault_columns import FaultColumns
from ...io.fault_fields import TRACE_STEP_KM
from ...sources.faults.fault import Fault
from ...sources.trenches import MOST_BREADTH_KM, STEP_KM
from ...tables.fields import Column
from ...tables.layer import Layer
from .analysis import Analysis

LINE_KINDS = {"fault": ("fault_source", "other_fault"), "subduction": ("subduction_source", "other_subduction")}
"""What the lines of each layer are called if they are sources, and if they are not."""


@dataclass(frozen=True)
class Context:
    """``geology`` has the layers that are not empty, by kind of `HAZARD_GEOLOGY`."""

    found: Analysis
    geology: Mapping[str, Layer]

    @classmethod
    def of(cls, found: Analysis) -> Context:
        is_source = _lines_that_are_sources(found)
        parts = {}
        for kind, layer in found.geology.items():
            if kind not in LINE_KINDS:
                parts[kind] = layer
                continue
            has_shape = np.array([bool(shape.parts) for shape in layer.shapes().items])
            for name, rows in zip(LINE_KINDS[kind], (is_source[kind], has_shape & ~is_source[kind])):
                if rows.any():
                    parts[name] = layer if rows.all() else layer.part(np.flatnonzero(rows))
        return cls(found, parts)

    def layers(self) -> dict[str, tuple[Message, Layer]]:
        """Each layer with its title and its style, from the top down: "town", the geology, and "district"."""
        layers = {}
        if len(towns := self.found.towns):
            columns = [Column("name", towns.name), Column("population", towns.population)]
            layers["town"] = Message("Towns"), Layer.of(columns, Geometry.of_points(towns.lon, towns.lat), TOWN)
        for kind in ("volcano", "fault_source", "subduction_source", "other_fault", "other_subduction"):
            if kind in self.geology:
                title, style = HAZARD_GEOLOGY[kind]
                layers[kind] = title, self.geology[kind].styled(style)
        if self.found.districts is not None:
            layers["district"] = Message("Districts"), self.found.districts.zones.styled(DISTRICT)
        return layers

    def credit_lines(self, of_hazard: bool) -> list[str]:
        """What a map was made from, and what it only shows. Maps of rates rest on the catalogue alone."""
        catalog = self.found.record.events.origin.layer
        used = [_named(tr("earthquakes"), catalog)]
        only_shown = []
        for kind, words in self._words(of_hazard).items():
            is_used = of_hazard and kind.endswith("_source")
            (used if is_used else only_shown).append(_named(words, self.geology[kind]))
        only_shown.append(tr("coasts (Natural Earth)"))
        if len(towns := self.found.towns):
            only_shown.append(f"{tr('towns')} ({towns.credit})" if towns.credit else tr("towns"))
        lines = [
            tr("Sources: {layers}.", layers="; ".join(used)),
            tr("Shown for reference: {layers}.", layers="; ".join(dict.fromkeys(only_shown))),
        ]
        if self.found.credits:
            lines.append(tr("Credits: {credits}.", credits="; ".join(self.found.credits)))
        return lines

    def _words(self, of_hazard: bool) -> dict[str, str]:
        faults, trenches = tr("faults"), tr("trenches")
        words = {
            "fault_source": tr("faults with rates") if of_hazard else faults,
            "other_fault": tr("other faults") if of_hazard and "fault_source" in self.geology else faults,
            "subduction_source": trenches,
            "other_subduction": tr("other trenches") if of_hazard and "subduction_source" in self.geology else trenches,
            "volcano": tr("volcanoes"),
        }
        return {kind: words[kind] for kind in self.geology}


def _named(words: str, layer: Layer | None) -> str:
    return f"{words} ({layer.name})" if layer is not None and layer.name else words


def _lines_that_are_sources(found: Analysis) -> dict[str, Array]:
    """For each row of the faults and of the trenches, whether the hazard model has earthquakes on it."""
    layers = {kind: layer for kind, layer in found.geology.items() if kind in LINE_KINDS}
    is_source = {kind: np.zeros(len(layer), dtype=bool) for kind, layer in layers.items()}
    for kind, row in _rows_of(found.hazard.plan.model.faults, layers):
        is_source[kind][row] = True
    if "subduction" in layers:
        is_source["subduction"] |= _has_interface(layers["subduction"], found)
    return is_source


def _rows_of(faults: Sequence[Fault], layers: Mapping[str, Layer]) -> list[tuple[str, int]]:
    """The layer and row that each fault was made from: that of its name, or the nearest if several share it."""
    by_name = defaultdict(list)
    for kind, layer in layers.items() if faults else ():
        rows = FaultColumns({name: layer.texts(name) for name in layer.names}).rows(layer.feature_names())
        for at, (row, shape) in enumerate(zip(rows, layer.shapes().items)):
            if shape.lines:
                by_name[row["name"]].append((kind, at))

    found = []
    for name, namesakes in by_name.items():
        own = [fault for fault in faults if fault.name == name]
        if own and len(namesakes) == 1:
            found += namesakes
        elif own:
            traces = [cKDTree(_along(layers[kind], row)) for kind, row in namesakes]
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


def _along(layer: Layer, row: int) -> Array:
    """Unit vectors at short steps along a feature's lines."""
    shapes = layer.shapes()
    traces = [unit_vectors(*shapes.trace(line, TRACE_STEP_KM)) for line in shapes.items[row].lines]
    return np.concatenate([np.empty((0, 3)), *traces])


def _has_interface(trenches: Layer, found: Analysis) -> Array:
    """Whether the source model follows each line, and has put interface sources beside it."""
    points, followed = found.built.sources, found.built.fit.trenches
    on_interface = points.regime == Regime.INTERFACE
    has_interface = np.zeros(len(trenches), dtype=bool)
    if not (followed and on_interface.any()):
        return has_interface
    model_lines = cKDTree(np.concatenate([trench.points for trench in followed]))
    sources = cKDTree(unit_vectors(points.lon[on_interface], points.lat[on_interface]))
    for row in range(len(trenches)):
        if len(line := _along(trenches, row)):
            is_followed = np.median(model_lines.query(line)[0]) < unit_chord(STEP_KM)
            has_interface[row] = is_followed and sources.query(line)[0].min() < unit_chord(MOST_BREADTH_KM)
    return has_interface
