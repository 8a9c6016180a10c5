"""Turn a table of text into events, with a reason for every row that is not one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

import numpy as np

from ..core.arrays import Array
from ..core.checks import check_choice, settle
from ..core.effects import CountedWarning
from ..core.errors import InputError
from ..core.messages import Message, joined, parameter
from ..core.progress import SILENT, Progress
from ..core.times import TIME
from ..tables import headings, numbers
from ..tables.columns import PARAMETERS, WORDS, Columns, find_columns
from ..tables.companions import angle_cells
from ..tables.magnitude_columns import read_magnitudes
from ..tables.numbers import read_column
from ..tables.reasons import all_of
from ..tables.table import Table
from ..tables.time_columns import read_origin_times
from ..tables.times import DateOrder
from .events import Catalog

ALL_ROLES = ("time", "lat", "lon", "mag")
_OTHER_ROLES = ("event_type", "zone")
HIGHEST_KM = 4.0
"""Hardly any earthquake lies further above sea level."""


@dataclass(frozen=True)
class Hints:
    """What the user knows about a table. ``columns`` maps a role, such as "mag", to a heading or column number."""

    columns: Mapping[str, str] = field(default_factory=dict)
    time_zone: str = ""
    date_order: DateOrder = DateOrder.AUTOMATIC

    def __post_init__(self) -> None:
        roles = [*PARAMETERS, *_OTHER_ROLES]
        if unknown := [role for role in self.columns if role not in roles]:
            raise InputError(
                'No column is read as "{role}". Choose among {known}.', role=unknown[0], known=", ".join(roles)
            )
        settle(
            self,
            columns={role: _column_text(column) for role, column in self.columns.items()},
            time_zone=str(self.time_zone or ""),
            date_order=check_choice(self.date_order, DateOrder, "{DATE_ORDER}"),
        )


def _column_text(column: object) -> str:
    """From a heading, a column number, or a list of these."""
    if isinstance(column, (list, tuple)):
        return ",".join(map(str, column))
    return "" if column is None else str(column)


@dataclass(frozen=True)
class Interpretation:
    """One event a row, whole or not; ``faults`` says what each incomplete row lacks."""

    catalog: Catalog
    columns: Columns
    faults: dict[int, str]
    mag_column: Array | None = None
    """The column of each row's magnitude, unless the first of ``columns.mags`` gave them all."""


def interpret(
    table: Table, hints: Hints, required: tuple[str, ...] = ALL_ROLES, progress: Progress = SILENT
) -> Interpretation:
    """Read the ``required`` roles, and the magnitude and depth where there are such columns."""
    columns = find_columns(table, hints.columns, required)
    if "lat" not in required:
        others = {role: at for role, at in columns.others.items() if not role.startswith(("lat", "lon"))}
        columns = replace(columns, others=others)
    if "time" not in required:
        columns = replace(columns, date=(), clock=())
    if phrases := columns.describe(table):
        progress.info(Message("Reading {columns}.", columns=joined(phrases, "; ")))
    _warn_of_doubts(table, columns, progress)

    time = np.full(len(table), "NaT", dtype=TIME)
    lat = lon = mag = depth_km = np.full(len(table), np.nan)
    mag_column = None
    faults_by_role: dict[str, dict[int, str]] = {role: {} for role in ALL_ROLES}
    if columns.date:
        time, faults_by_role["time"] = read_origin_times(table, columns, hints.time_zone, hints.date_order, progress)
    if {"lat", "latlon"} & set(columns.others):
        lat, faults_by_role["lat"] = _angles(table, columns, "lat", progress)
    if {"lon", "latlon"} & set(columns.others):
        lon, faults_by_role["lon"] = _angles(table, columns, "lon", progress)
    if columns.mags:
        mag, mag_column = read_magnitudes(table, columns.mags, faults_by_role["mag"], progress)
    if "depth" in columns.others:
        depth_km = _depths(table, columns.others["depth"], progress)

    faults: dict[int, str] = {}
    for role in reversed(ALL_ROLES):  # so that a row is left with its first fault
        if role in required:
            faults.update(faults_by_role[role])
    return Interpretation(Catalog.of(time, lon, lat, mag, depth_km), columns, faults, mag_column)


def _warn_of_doubts(table: Table, columns: Columns, progress: Progress) -> None:
    if guesses := columns.describe(table, only=columns.guessed):
        progress.warn(
            Message(
                "These were guessed from their cells, as no heading names them: {columns}. If that is wrong, "
                "name the right ones in {parameters}.",
                columns=joined(guesses, "; "),
                parameters=all_of([parameter(PARAMETERS[role]) for role in columns.guessed]),
            )
        )
    for role, rivals in columns.rivals.items():
        if role in columns.others:
            progress.warn(
                Message(
                    "{headings} could each be the {role}, and the first is read. To read another, name it in "
                    "{parameter}.",
                    headings=all_of([f'"{table.names[at]}"' for at in rivals]),
                    role=WORDS[role],
                    parameter=parameter(PARAMETERS[role]),
                )
            )


def _warn_of_depths(table: Table, depth_km: Array, faults: dict[int, str], progress: Progress) -> None:
    impossible = {row: reason for row, reason in faults.items() if reason != numbers.DEPTH.missing}
    if not impossible:
        return
    first = min(impossible)
    example = Message("row {row}, {reason}", row=table.lines[first], reason=impossible[first])
    is_placeholder = re.search(r": -?9+(\.9*|\.0*)?$", impossible[first])
    if len(impossible) > max(np.isfinite(depth_km).sum(), 2) and not is_placeholder:
        raise InputError(
            "Most depths are not kilometres below the surface ({example}). If they are metres, put (m) in the "
            "heading; if they are heights, change their sign; or name another field in {DEPTH_FIELD}.",
            example=example,
        )
    progress.warn(
        CountedWarning(
            "{count:,} depths cannot be right and are treated as unknown (first: {example}).",
            count=len(impossible),
            example=example,
            out_of=len(depth_km),
        )
    )


def _angles(table: Table, columns: Columns, role: str, progress: Progress) -> tuple[Array, dict[int, str]]:
    quantity = numbers.LATITUDE if role == "lat" else numbers.LONGITUDE
    if "latlon" in columns.others:
        pairs = table.column(columns.others["latlon"], progress)
        return read_column(([_half(cell, role == "lon") for cell in cells] for cells in pairs), quantity)
    sign = headings.hemisphere(table.names[columns.others[role]], role)
    quantity = replace(quantity, read=partial(numbers.read_angle, signs=numbers.SIGNS[role], sign=sign))
    return read_column(angle_cells(table, columns.others, role, progress), quantity, bare_is_final=sign == 0)


def _depths(table: Table, column: int, progress: Progress) -> Array:
    heading = table.names[column]
    factor = headings.km_per_unit(heading)
    if factor != 1:
        progress.info(
            Message('"{heading}" is converted to kilometres, at {km:.7g} km a unit.', heading=heading, km=factor)
        )
    read = partial(numbers.read_depth, km_per_unit=factor)
    as_written = replace(numbers.DEPTH, read=read)
    depth_km, faults = read_column(table.column(column, progress), as_written, bare_is_final=factor == 1)
    if (depth_km > 0).sum() <= 0.1 * len(table) and _are_heights(table, column, read, progress):
        downwards = replace(numbers.DEPTH, read=lambda cell: read(cell) if _is_nines(cell) else 0 - read(cell))
        depth_km, faults = read_column(table.column(column, progress), downwards, bare_is_final=False)
    _warn_of_depths(table, depth_km, faults, progress)
    return depth_km


def _are_heights(table: Table, column: int, read: Callable[[str], float], progress: Progress) -> bool:
    """Whether depths are counted upwards. Under a volcano, small negative depths may all be true."""
    counts = Counter(chain.from_iterable(table.column(column, progress)))
    values = [(read(cell), count) for cell, count in counts.items() if not _is_nines(cell)]
    negative = {km for km, _ in values if km < 0}
    negative_count = sum(count for km, count in values if km < 0)
    positive_count = sum(count for km, count in values if km > 0)
    if negative_count < 9 * positive_count or len(negative) < 2:  # one value alone, such as -1, stands for a blank
        return False
    if min(negative) < -HIGHEST_KM:
        progress.warn(
            Message(
                '"{heading}" is nearly all negative, so it is taken as heights and its sign changed.',
                heading=table.names[column],
            )
        )
        return True
    progress.warn(
        Message(
            '"{heading}" is nearly all negative, and is taken as depths above sea level. If these events '
            "lie below it, change their sign.",
            heading=table.names[column],
        )
    )
    return False


def _is_nines(cell: str) -> bool:
    return re.fullmatch(r"-99+([.,](9*|0*))?", cell.strip()) is not None


def _half(cell: str, second: bool) -> str:
    for separator in (";", " - ", ", ", ",", " "):
        halves = cell.strip().split(separator)
        if len(halves) == 2:
            return halves[second]
    return f"({cell})" if cell.strip() else ""
