"""Fault sources from lines and their fields. Whatever a field does not give comes from a default, and is counted."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Assumption, Message, joined
from ..core.progress import LOGGED, SILENT, Progress
from ..geo.earth import geodesic_km
from ..geo.shapes import Shapes, shapes_from_frame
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
NAME_FIELDS = "name|nama|id|.*name.*"
MAX_FAULTS = 20_000
TRACE_STEP_KM, JOIN_KM = 2, 0.5
DEFAULTS = FaultDefaults()
Defaults = FaultDefaults


def faults_from_frame(
    frame: Any,
    defaults: FaultDefaults = DEFAULTS,
    background: PointSources = NO_POINTS,
    progress: Progress = LOGGED,
) -> tuple[Fault, ...]:
    """Make fault sources from surface traces and their fields.

    A line is a source if it has a slip rate or an annual rate. With a slip rate, the magnitudes from 0 to Mmax release
    30 GPa x area x slip. These columns are read, in any case and under their usual other names, such as ``slip_type``:

    ====================  ======================================  ================================================
    Column                Holds                                   Default for a fault; for an interface
    ====================  ======================================  ================================================
    slip_rate             mm a year                               that of ``defaults``
    annual_rate           earthquakes a year from mmin up         from the slip rate
    rake or mechanism     degrees, or a word such as reverse      strike-slip; reverse
    dip                   degrees                                 90, or 45 if reverse, or 60 if normal; 13
    dip_dir               compass point, azimuth, left or right   right of the line; towards the ``background``
    top_km, bottom_km     the depths of the plane                 0 and 15; 10 and 50
    mmin, mmax            magnitudes                              5, and from the area up to 8; up to 9
    b, mfd                exponential, characteristic or single   1, exponential
    regime, name          crust or interface; any text            that of ``defaults``; the row's number
    ====================  ======================================  ================================================

    Parameters
    ----------
    frame : GeoDataFrame
        Lines, in any CRS.
    defaults : FaultDefaults
        For what the columns do not say. Each default that is used is noted in the log.
    background : PointSources
        An interface without a ``dip_dir`` dips towards the interface and slab sources among these.
    progress : Progress

    Returns
    -------
    tuple of Fault
        One for each separate part of a line, and each side that it may dip to.

    References
    ----------
    Rupture areas are of Wells and Coppersmith (1994) in the crust, and of Strasser and others (2010) on an interface.
    The characteristic distribution is of Youngs and Coppersmith (1985).

    Examples
    --------
    >>> traces = sr.load_sample().faults[:1].assign(slip_rate=5, mechanism="reverse", dip_dir="NE")
    >>> sr.faults_from_frame(traces.to_crs(32647))
    (Fault(name='Schematic fault 1', length_km=169..., dip=45, mmin=5, mmax=7.3, annual_rate=...),)
    """
    shapes = shapes_from_frame(frame)
    if not any(shape.lines for shape in shapes.items):
        raise InputError("Give the surface traces as lines: polygons and points cannot be sources.")
    table = frame if hasattr(frame, "columns") else frame.to_frame()
    names = [str(name) for name in table.columns]
    columns = {key: at for key in FIELDS if (at := field_for(key, names)) is not None}
    if columns:
        origins = (Message('{key} from "{field}"', key=key, field=names[at]) for key, at in columns.items())
        progress.info(Message("{list}.", list=joined(origins, "; ")))
    if (at := _first_match(NAME_FIELDS, names)) is not None:
        columns["name"] = at
    cells = {key: _texts(table.iloc[:, at]) for key, at in columns.items()}
    rows = [{key: texts[row] for key, texts in cells.items()} for row in range(len(table))]

    faults, assumed = build_faults(shapes, rows, defaults, background, progress)
    if not faults:
        raise InputError(
            "No feature is a source. Give the lines a column slip_rate (mm a year) or annual_rate, or give a default "
            "slip rate. A trench also needs dip_dir, or subduction sources beside it."
        )
    for assumption in assumed:
        progress.info(Assumption("{assumption}.", assumption=assumption))
    return tuple(faults)


def field_for(key: str, names: Sequence[str]) -> int | None:
    """Which field holds one of `FIELDS`."""
    return _first_match(FIELDS[key], names)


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


def _first_match(patterns: str, names: Sequence[str]) -> int | None:
    plain_names = [re.sub("[^a-z0-9]", "", name.lower()) for name in names]
    for pattern in patterns.split("|"):
        for at, name in enumerate(plain_names):
            if re.fullmatch(pattern, name):
                return at
    return None


def _texts(column: Any) -> list[str]:
    return ["" if blank else str(value) for value, blank in zip(column.to_numpy(), column.isna())]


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
