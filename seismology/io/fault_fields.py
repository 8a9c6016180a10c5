"""Fault sources from lines and their fields. Whatever a field does not give comes from a default, and is counted."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import SILENT, Progress
from ..geo.earth import geodesic_km
from ..geo.shapes import Shapes
from ..sources.faults.fault import Fault, listed
from ..sources.points import NO_POINTS, PointSources
from .fault_defaults import FaultDefaults
from .fault_feature import Doubt, Feature, undirected

FIELDS = {
    "slip_rate": r"sliprate\d?|slipratemm.*|slip|slipmm.*|lajugeser",
    "annual_rate": "(annual)?rate",
    "mmax": "mmax[a-z]?|maxmag(nitude)?",
    "mmin": "mmin|minmag(nitude)?",
    "b": "b|bvalue",
    "dip": "(average)?dip(deg)?",
    "dip_dir": "dipdir(ection)?",
    "top_km": "top(depth)?(km)?|upper(seis)?depth(km)?|ztor",
    "bottom_km": "bottom(depth)?(km)?|lower(seis)?depth(km)?|zbot",
    "rake": "(average)?rake(deg)?",
    "mechanism": "mechanism|mekanisme|sliptype|type|tipe|typecode",
    "mfd": "mfd|distribution",
    "regime": "regime",
}
"""Each value's field names, in lower case and without spaces or underscores."""
MAX_FAULTS = 20_000
TRACE_STEP_KM, JOIN_KM = 2, 0.5


def field_for(key: str, names: Sequence[str]) -> int | None:
    """Which field holds one of `FIELDS`."""
    plain_names = [re.sub("[^a-z0-9]", "", name.lower()) for name in names]
    for pattern in FIELDS[key].split("|"):
        for at, name in enumerate(plain_names):
            if re.fullmatch(pattern, name):
                return at
    return None


def build_faults(
    shapes: Shapes,
    rows: Sequence[Mapping[str, str]],
    defaults: FaultDefaults,
    background: PointSources = NO_POINTS,
    progress: Progress = SILENT,
) -> tuple[list[Fault], list[Message]]:
    """The sources, and what was assumed for them. Each row has some of `FIELDS`, and perhaps a "name", as text."""
    if len(rows) > MAX_FAULTS:
        raise InputError("It has over {limit:,} features. Keep those near the sites.", limit=MAX_FAULTS)
    faults: list[Fault] = []
    used: list[Feature] = []
    idle: list[Feature] = []
    doubts: dict[Doubt, list[str]] = defaultdict(list)
    for number, (shape, row) in enumerate(zip(shapes.items, rows), 1):
        progress.check()
        parts = [np.column_stack(shapes.trace(line, TRACE_STEP_KM)) for line in shape.lines if len(line) > 1]
        feature = Feature(row, row.get("name") or str(number), defaults)
        try:
            found = feature.faults(_joined_traces(parts), background)
        except InputError as error:
            raise InputError("In row {row}, {fault}", row=number, fault=error.message) from None
        faults += found
        for doubt, subject in feature.doubts.items():
            doubts[doubt].append(subject)
        if found:
            used.append(feature)
        elif undirected not in feature.doubts:
            idle.append(feature)

    for doubt, subjects in doubts.items():
        progress.warn(doubt(listed(subjects)))
    if idle and faults:
        progress.warn(
            Message(
                "{count:,} features have no line or no rate, and are not sources (first: {name}).",
                count=len(idle),
                name=idle[0].name,
            )
        )
    return faults, _assumptions(used)


def _assumptions(features: list[Feature]) -> list[Message]:
    counts = Counter(assumption for feature in features for assumption in feature.assumed)
    return [
        Message("{assumption} ({count:,} of {total:,} features)", assumption=each, count=count, total=len(features))
        for each, count in counts.items()
    ]


def _joined_traces(parts: list[Array]) -> list[Array]:
    """Parts whose ends meet become one trace. Parts without length are left out."""
    todo = [part for part in parts if geodesic_km(*part[0], *part.T).max() > 0.01]
    traces = []
    while todo:
        trace = todo.pop(0)
        for at, other in enumerate(todo):
            if (longer := _end_to_end(trace, other)) is not None:
                todo[at] = longer
                break
        else:
            traces.append(trace)
    return traces


def _end_to_end(trace: Array, other: Array) -> Array | None:
    """The two as one, in the direction of the first, if they meet."""
    for onward in (other, other[::-1]):
        if geodesic_km(*trace[-1], *onward[0]) < JOIN_KM:
            return np.vstack([trace, onward])
    for onward in (other, other[::-1]):
        if geodesic_km(*trace[0], *onward[0]) < JOIN_KM:
            return np.vstack([onward[::-1], trace])
    return None
