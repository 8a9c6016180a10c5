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
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..core.times import TIME
from ..tables import headings, numbers
from ..tables.columns import Columns, find_columns
from ..tables.companions import angle_cells
from ..tables.magnitude_columns import read_magnitudes
from ..tables.numbers import read_column
from ..tables.table import Table
from ..tables.time_columns import read_stamps
from ..tables.times import DateOrder
from .events import Catalog

ALL_ROLES = ("time", "lat", "lon", "mag")
HIGHEST_KM = 4.0
"""Hardly any earthquake lies further above sea level."""


@dataclass(frozen=True)
class Hints:
    """What the user knows about a table. ``columns`` maps a role, such as "mag", to a heading or column number."""

    columns: Mapping[str, str] = field(default_factory=dict)
    time_zone: str = ""
    date_order: DateOrder = DateOrder.AUTOMATIC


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
        progress.info(f"Reading {'; '.join(phrases)}.")
    faults: dict[int, str] = {}
    time = np.full(len(table), "NaT", dtype=TIME)
    if columns.date:
        time = read_stamps(table, columns, hints.time_zone, hints.date_order, faults, progress)
    values = dict.fromkeys(("lat", "lon", "mag", "depth"), np.full(len(table), np.nan))
    mag_column = None
    for role in ("lat", "lon", "mag"):
        found: dict[int, str] = {}
        if role == "mag" and columns.mags:
            values[role], mag_column = read_magnitudes(table, columns.mags, found, progress)
        elif role != "mag" and {role, "latlon"} & set(columns.others):
            values[role], found = _angles(table, columns, role, progress)
        if role in required:
            faults = {**found, **faults}
    if "depth" in columns.others:
        values["depth"] = _depths(table, columns.others["depth"], progress)
    catalog = Catalog.of(time, values["lon"], values["lat"], values["mag"], values["depth"])
    return Interpretation(catalog, columns, faults, mag_column)


def tally(reasons: list[str]) -> str:
    """Such as "515 no magnitude; 2 unreadable time"."""
    counts = Counter(reason.split(": ")[0] for reason in reasons)
    return "; ".join(f"{count:,} {reason}" for reason, count in counts.most_common())


def _warn_of_depths(table: Table, depth_km: Array, faults: dict[int, str], progress: Progress) -> None:
    odd = {row: reason for row, reason in faults.items() if reason != "no depth"}
    if not odd:
        return
    row = min(odd)
    example = f"row {table.lines[row]}, {odd[row]}"
    if len(odd) > max(np.isfinite(depth_km).sum(), 2) and not re.search(r": -?9+(\.9*|\.0*)?$", odd[row]):
        raise InputError(
            f"Most depths are not kilometres below the surface ({example}). If they are metres, put (m) in the "
            "heading; if they are heights, change their sign; or name another field in DEPTH_FIELD."
        )
    progress.warn(f"{len(odd):,} depths cannot be right and are treated as unknown (first: {example}).")


def _angles(table: Table, columns: Columns, role: str, progress: Progress) -> tuple[Array, dict[int, str]]:
    quantity = numbers.LATITUDE if role == "lat" else numbers.LONGITUDE
    if "latlon" in columns.others:
        pairs = table.column(columns.others["latlon"], progress)
        return read_column(([_half(cell, role == "lon") for cell in cells] for cells in pairs), quantity)
    sign = headings.hemisphere(table.names[columns.others[role]], role)
    quantity = replace(quantity, read=partial(numbers.read_angle, signs=numbers.SIGNS[role], sign=sign))
    return read_column(angle_cells(table, columns.others, role, progress), quantity, sign == 0)


def _depths(table: Table, column: int, progress: Progress) -> Array:
    heading = table.names[column]
    factor = headings.km_per_unit(heading)
    if factor != 1:
        progress.info(f'"{heading}" is converted to kilometres, at {factor:.7g} km a unit.')
    read = partial(numbers.read_depth, km_per_unit=factor)
    depth_km, faults = read_column(table.column(column, progress), replace(numbers.DEPTH, read=read), factor == 1)
    if (depth_km > 0).sum() <= 0.1 * len(table) and _are_heights(table, column, read, progress):
        downwards = replace(numbers.DEPTH, read=lambda cell: read(cell) if _is_nines(cell) else 0 - read(cell))
        depth_km, faults = read_column(table.column(column, progress), downwards, False)
    _warn_of_depths(table, depth_km, faults, progress)
    return depth_km


def _are_heights(table: Table, column: int, read: Callable[[str], float], progress: Progress) -> bool:
    """Whether depths are counted upwards. Under a volcano, small negative depths may all be true."""
    counts = Counter(chain.from_iterable(table.column(column, progress)))
    values = [(read(cell), count) for cell, count in counts.items() if not _is_nines(cell)]
    below, above = (sum(count for km, count in values if km * sign > 0) for sign in (-1, 1))
    negative = {km for km, _ in values if km < 0}
    if below < 9 * above or len(negative) < 2:  # one value alone, such as -1, stands for a blank
        return False
    if min(negative) < -HIGHEST_KM:
        progress.warn(
            f'"{table.names[column]}" is nearly all negative, so it is taken as heights and its sign changed.'
        )
        return True
    progress.warn(
        f'"{table.names[column]}" is nearly all negative, and is taken as depths above sea level. If these events '
        "lie below it, change their sign."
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
