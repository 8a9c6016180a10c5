"""Fault sources from lines and their fields. Whatever a field does not give comes from a default, and is counted."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import SILENT, Progress
from ..geo.shapes import Shapes
from ..sources.faults.fault import Fault, listed
from ..sources.faults.traces import coinciding, doubles_back, joined_traces, share_ends
from ..sources.points import NO_POINTS, PointSources, is_beyond_grid
from .fault_defaults import FaultDefaults
from .fault_doubts import Doubt, doubled, doubling_back, undirected
from .fault_feature import Feature

MAX_FAULTS = 20_000
TRACE_STEP_KM = 2
MANY_FEATURES, UNUSABLE_SHARE = 20, 0.1
"""A layer of this many features goes on without those that have a bad value, up to this share of its sources."""
SLOWEST_LAYER_MM_A_YEAR = 0.02
STRANDS_APART_KM = 1.0
"""Lines further apart are parallel strands, unless they have one name, one slip rate or the same ends."""


@dataclass(frozen=True)
class _Source:
    """A feature that gave faults."""

    row: int
    feature: Feature
    traces: list[Array]
    faults: list[Fault]


def build_faults(
    shapes: Shapes,
    rows: Sequence[Mapping[str, str]],
    defaults: FaultDefaults,
    background: PointSources = NO_POINTS,
    progress: Progress = SILENT,
    row_numbers: Sequence[int] = (),
) -> tuple[list[Fault], list[Message]]:
    """The sources, and what was assumed for them. The rows are as `FaultColumns.rows` gives them."""
    if len(rows) > MAX_FAULTS:
        raise InputError("It has over {limit:,} features. Keep those near the sites.", limit=MAX_FAULTS)
    sources: list[_Source] = []
    idle: list[tuple[str, list[Array]]] = []
    unusable: dict[Message, Message] = {}
    doubts: dict[Doubt, list[str]] = defaultdict(list)
    for number, shape, row in zip(row_numbers or range(1, len(rows) + 1), shapes.items, rows):
        progress.check()
        parts = [np.column_stack(shapes.trace(line, TRACE_STEP_KM)) for line in shape.lines if len(line) > 1]
        traces = joined_traces(parts)
        feature = Feature(row, row.get("name") or str(number), defaults)
        try:
            found = feature.faults(traces, background)
        except InputError as error:
            unusable[_cited(feature, number)] = Message("In row {row}, {fault}", row=number, fault=error.message)
            continue
        for doubt, subject in feature.doubts.items():
            doubts[doubt].append(subject)
        if found:
            sources.append(_Source(number, feature, traces, found))
            if any(map(doubles_back, traces)):
                doubts[doubling_back].append(_cited(feature, number))
        elif undirected not in feature.doubts:
            idle.append((feature.name, traces))

    if unusable:
        _leave_out(unusable, len(sources), len(rows), progress)
    if copies := _copies(sources):
        doubts[doubled] = copies
    for doubt, subjects in doubts.items():
        progress.warn(doubt(listed(subjects)))
    if idle and sources:
        _tell_of_idle(idle, background, progress)
    faults = [fault for source in sources for fault in source.faults]
    if faults and all(fault.slip_mm_a_year < SLOWEST_LAYER_MM_A_YEAR for fault in faults):
        progress.warn(
            Message(
                "Every slip rate is under {limit:g} mm a year. Check that they are not metres or earthquakes a year.",
                limit=SLOWEST_LAYER_MM_A_YEAR,
            )
        )
    return faults, _assumptions([source.feature for source in sources])


def _tell_of_idle(idle: Sequence[tuple[str, list[Array]]], background: PointSources, progress: Progress) -> None:
    """Of features that are no sources, by name and traces. Those beyond the gridded sources are far from any map."""
    vertices = [np.concatenate([np.empty((0, 2)), *traces]) for _, traces in idle]
    is_beyond = is_beyond_grid(background, *np.concatenate(vertices).T)
    by_feature = np.split(is_beyond, np.cumsum([len(each) for each in vertices])[:-1])
    near = [name for (name, _), beyond in zip(idle, by_feature) if not (len(beyond) and beyond.all())]
    if near:
        progress.warn(
            LocalWarning(
                "{count:,} features have no line or no rate, and are not sources (first: {name}).",
                count=len(near),
                name=near[0],
            )
        )
    if far := len(idle) - len(near):
        progress.info(Message("Lines without a rate beyond the gridded sources: {count:,}.", count=far))


def _cited(feature: Feature, row: int) -> Message:
    if feature.name == str(row):
        return Message("row {row}", row=row)
    return Message("{name} (row {row})", name=feature.name, row=row)


def _leave_out(unusable: Mapping[Message, Message], sources: int, features: int, progress: Progress) -> None:
    """Warn of a few bad features among many. Otherwise the layer is refused."""
    first = next(iter(unusable.values()))
    if features < MANY_FEATURES or len(unusable) > UNUSABLE_SHARE * (sources + len(unusable)):
        raise InputError(first)
    progress.warn(
        LocalWarning(
            "{count:,} features have a value that cannot be used, and are left out: {names}. {first}",
            count=len(unusable),
            names=listed(unusable, most=30),
            first=first,
        )
    )


def _copies(sources: list[_Source]) -> list[str]:
    """The pairs of features that put the same earthquakes on the same line."""
    owners = [source for source in sources for _ in source.traces]
    traces = [trace for source in sources for trace in source.traces]

    def compete(one: int, other: int, apart_km: float) -> bool:
        pair = owners[one].faults[0], owners[other].faults[0]
        alike = pair[0].name == pair[1].name or pair[0].slip_mm_a_year == pair[1].slip_mm_a_year
        if apart_km > STRANDS_APART_KM and not (alike or share_ends(traces[one], traces[other])):
            return False
        share_depths = max(each.surface.top_km for each in pair) < min(each.surface.bottom_km for each in pair)
        return share_depths and max(each.mmin for each in pair) <= min(each.magnitudes.mmax for each in pair)

    pairs = coinciding(traces, compete)
    return [joined((_cited(owners[at].feature, owners[at].row) for at in pair), " = ") for pair in pairs]


def _assumptions(features: list[Feature]) -> list[Message]:
    counts = Counter(assumption for feature in features for assumption in feature.assumed)
    return [
        Message("{assumption} ({count:,} of {total:,} features)", assumption=each, count=count, total=len(features))
        for each, count in counts.items()
    ]
