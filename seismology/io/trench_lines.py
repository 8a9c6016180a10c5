"""Trenches from a layer of lines, which may hold all of the world's plate boundaries."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..geo.earth import unit_vectors
from ..geo.shapes import Shape, Shapes
from ..sources.faults.fault import listed
from ..sources.subduction import Trenches
from ..sources.trenches import STEP_KM, Trench, chained, repeats
from ..tables.layer import Layer
from .fault_codes import ALONG_STRIKE_DEG, degrees_right
from .reading import geology_layer

KIND_FIELDS = ("boundary", "stepclass", "boundary_type", "type")
SUBDUCTION_KIND = re.compile(r"\bsub\b|(?<!non.)subduct|trench|megathrust|interface")
OTHER_KIND = re.compile(r"\b(ccb|ctf|crb|osr|otf|ocb)\b|transform|ridge|spreading|divergent|rift|collision|non.subduct")
"""It starts with Bird's (2003) classes of convergent, transform and spreading boundaries, on land and at sea."""
CONVERGENCE_FIELDS = ("convergence_mm", "convergence")
FASTEST_MM = 300.0


def only_trenches(layer: Layer, progress: Progress) -> Layer:
    """The lines of subduction among plate boundaries. A layer that names no kinds of boundary is all trenches."""
    for field in filter(None, map(layer.find, KIND_FIELDS)):
        kinds = [text.lower() for text in layer.texts(field)]
        is_trench = np.array([bool(SUBDUCTION_KIND.search(kind)) for kind in kinds])
        if is_trench.all():
            return layer
        if not (is_trench.any() or any(map(OTHER_KIND.search, kinds))):
            continue
        if not is_trench.any():
            raise InputError(
                '{layer}: No line is a subduction zone, which "{field}" would give as SUB. Leave the layer out.',
                layer=layer.label,
                field=field,
            )
        progress.info(
            Message(
                '{layer}: {count:,} of its {total:,} lines are trenches, by "{field}". The others are not used.',
                layer=layer.label,
                count=is_trench.sum(),
                total=len(layer),
                field=field,
            )
        )
        return layer.part(np.flatnonzero(is_trench))
    return layer


def read_trenches(lines: Any, events: Catalog, progress: Progress) -> list[Trench]:
    """A line without ``dip_dir`` dips towards the earthquakes beside it, and is left out if there are none."""
    if isinstance(lines, Shapes):
        numbers = [str(row + 1) for row in range(len(lines))]
        return _trenches(lines, numbers, [""] * len(lines), np.full(len(lines), np.nan), events, progress)
    if (layer := geology_layer(lines, "{SUBDUCTION:trench_lines}", progress)) is None:
        return []
    layer = only_trenches(layer, progress)
    shapes = layer.shapes(progress)
    side_field = layer.find("dip_dir", "dip_direction")
    directions = [""] * len(layer) if side_field is None else layer.texts(side_field)
    with layer.blamed():
        return _trenches(shapes, layer.feature_names(), directions, convergence_mm(layer), events, progress)


def convergence_mm(layer: Layer) -> Array:
    """The plates' convergence in a year at each line; NaN where it is not given."""
    field = layer.find(*CONVERGENCE_FIELDS)
    if field is None:
        return np.full(len(layer), np.nan)
    rates = layer.numbers(field)
    if len(wrong := np.flatnonzero(np.abs(rates) > FASTEST_MM)):
        raise InputError(
            'In row {row}, "{field}" is {rate:g}, which is faster than any plate. Give mm a year.',
            row=wrong[0] + 1,
            field=field,
            rate=rates[wrong[0]],
        )
    return rates


def _trenches(
    shapes: Shapes, names: list[str], directions: list[str], rates_mm: Array, events: Catalog, progress: Progress
) -> list[Trench]:
    parts = [
        (row, line) for row, shape in enumerate(shapes.items) for line in shape.lines if np.ptp(line, axis=0).any()
    ]
    if not parts:
        raise InputError("Trenches must be lines. Choose a line layer for {SUBDUCTION:trench_lines}, or leave it out.")
    traces = [np.column_stack(shapes.trace(line, STEP_KM)) for _, line in parts]
    rows = [row for row, _ in parts]
    angles = np.array([_degrees_right(directions[row], trace, row) for row, trace in zip(rows, traces)])
    on_right = np.where(np.abs(angles) > ALONG_STRIKE_DEG, np.sign(angles), 0)
    if unclear := [names[row] for row, angle in zip(rows, angles) if abs(angle) <= ALONG_STRIKE_DEG]:
        progress.warn(
            LocalWarning(
                "The dip_dir of these trenches runs nearly along their line, so the earthquakes beside them tell their "
                "side: {names}. Give a direction across the line, or left or right.",
                names=listed(unclear),
            )
        )
    if len(unknown := np.flatnonzero(on_right == 0)):
        lines = Shapes([Shape(lines=[parts[at][1]]) for at in unknown], shapes.projection)
        on_right[unknown] = -Trenches(lines, events.lon, events.lat, events.depth_km, progress.quiet()).sides
    if unused := int(np.sum(on_right == 0)):
        progress.info(
            Message(
                "{count:,} trench lines have no dip_dir and no earthquakes beside them, and are not used.", count=unused
            )
        )
    found = []
    for row, trace, side in zip(rows, traces, on_right):
        trench = Trench.along(names[row], unit_vectors(*trace.T), rates_mm[row])
        if side:
            found.append(trench if side > 0 else trench.reversed())
    trenches = chained(_without_repeats(found, progress))
    if unrated := [trench.name for trench in trenches if np.isnan(trench.convergence_mm).any()]:
        progress.info(
            Message(
                "Where these trenches have no convergence_mm, their great earthquakes rest on the catalogue alone, "
                "which misses a locked one: {names}.",
                names=listed(unrated),
            )
        )
    return trenches


def _without_repeats(trenches: list[Trench], progress: Progress) -> list[Trench]:
    repeated = repeats(trenches)
    if repeated:
        progress.warn(
            LocalWarning(
                "These trench lines lie on others that dip the same way, and are left out: {names}.",
                names=listed(trenches[at].name for at in repeated),
            )
        )
    return [trench for at, trench in enumerate(trenches) if at not in repeated]


def _degrees_right(direction: str, trace: Array, row: int) -> float:
    """`degrees_right`, or NaN if no direction is given."""
    try:
        return degrees_right(direction.strip().lower(), trace) if direction.strip() else np.nan
    except InputError as error:
        raise InputError("Row {row}: {reason}", row=row + 1, reason=error.message) from None
