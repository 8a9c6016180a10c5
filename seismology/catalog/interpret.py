"""Turn a table of text into events, with a reason for every row that is not one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import SILENT, Progress
from . import headings, numbers
from .columns import Columns, find_columns
from .events import TIME, Catalog
from .numbers import BLANKS, Quantity, read_number, read_numbers, tidy
from .table import Table
from .times import DateOrder, has_clock, has_date, learn_format, read_times, time_complaint
from .timezones import offset_minutes, time_zone, zone_in

ALL_ROLES = ("time", "lat", "lon", "mag")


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


def interpret(
    table: Table, hints: Hints, required: tuple[str, ...] = ALL_ROLES, progress: Progress = SILENT
) -> Interpretation:
    """Read the ``required`` roles, and the magnitude and depth where there are such columns."""
    columns = find_columns(table, hints.columns, required)
    if "lat" not in required:
        ignored = ("lat", "lon", "latlon")
        columns = replace(columns, others={role: at for role, at in columns.others.items() if role not in ignored})
    if "time" not in required:
        columns = replace(columns, date=(), clock=())
    if phrases := columns.describe(table):
        progress.info(f"Reading {'; '.join(phrases)}.")
    faults: dict[int, str] = {}
    time = _times(table, columns, hints, faults, progress) if columns.date else np.full(len(table), "NaT", dtype=TIME)
    values = {}
    for role in ("lat", "lon", "mag", "depth"):
        found: dict[int, str] = {}
        values[role] = _numbers(table, columns, role, found, progress)
        if role in required:
            faults = {**found, **faults}
        elif role == "depth":
            _warn_of_depths(table, values[role], found, progress)
    catalog = Catalog.of(time, values["lon"], values["lat"], values["mag"], values["depth"])
    return Interpretation(catalog, columns, faults)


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


def _numbers(table: Table, columns: Columns, role: str, faults: dict[int, str], progress: Progress) -> Array:
    paired = role in ("lat", "lon") and "latlon" in columns.others
    column = columns.others.get("latlon" if paired else role)
    if column is None:
        return np.full(len(table), np.nan)
    quantity, bare_is_final = _quantity(role, "" if paired else table.names[column])
    parts, done = [np.empty(0)], 0
    for cells in table.column(column, progress):
        if paired:
            cells = [_half(cell, role == "lon") for cell in cells]
        values = read_numbers(cells, quantity.read, bare_is_final)
        valid = quantity.valid(values)
        faults.update({done + row: quantity.complaint(cells[row]) for row in np.flatnonzero(~valid).tolist()})
        parts.append(np.where(valid, values, np.nan))
        done += len(cells)
    return np.concatenate(parts)


def _quantity(role: str, heading: str) -> tuple[Quantity, bool]:
    """The quantity, adjusted to what its heading says, and whether bare numbers need no adjusting."""
    if role == "mag":
        return numbers.MAGNITUDE, True
    if role == "depth":
        factor = headings.km_per_unit(heading)
        return replace(numbers.DEPTH, read=partial(numbers.read_depth, km_per_unit=factor)), factor == 1
    sign = headings.hemisphere(heading, role)
    quantity = numbers.LATITUDE if role == "lat" else numbers.LONGITUDE
    signs = numbers.LATITUDE_SIGNS if role == "lat" else numbers.LONGITUDE_SIGNS
    return replace(quantity, read=partial(numbers.read_angle, signs=signs, sign=sign)), sign == 0


def _half(cell: str, second: bool) -> str:
    for separator in (";", " - ", ", ", ",", " "):
        halves = cell.strip().split(separator)
        if len(halves) == 2:
            return halves[second]
    return f"({cell})" if cell.strip() else ""


def _times(table: Table, columns: Columns, hints: Hints, faults: dict[int, str], progress: Progress) -> Array:
    named = zone_in(" ".join(table.names[column] for column in columns.date + columns.clock))
    zone = hints.time_zone.strip() or named
    form = learn_format(_stamps(table, columns, progress), hints.date_order, time_zone(zone))
    remarks = [f"times that name no zone are taken as {zone or 'UTC'}"]
    if form.order != DateOrder.AUTOMATIC:
        remarks.append(f"dates are {form.order.name.lower().replace('_', ' ')}")
    if form.numeric:
        remarks.append(f"numbers are {form.numeric}")
    progress.info(f"Time: {'; '.join(remarks)}.")
    if form.short_years:
        progress.warn("Years have two digits, and are taken to lie in the last hundred years.")
    titled = zone_in(" ".join(table.titles))
    if not zone and titled and offset_minutes(titled.lower()):
        progress.warn(f"The file's title mentions {titled}. If its times are local, set TIME_ZONE to {titled}.")
    parts, done = [np.empty(0, dtype=TIME)], 0
    for cells in _stamps(table, columns, progress):
        parts.append(read_times(cells, form))
        faults.update({done + row: time_complaint(cells[row]) for row in np.flatnonzero(np.isnat(parts[-1])).tolist()})
        done += len(cells)
    return np.concatenate(parts)


def _stamps(table: Table, columns: Columns, progress: Progress) -> Iterator[list[str]]:
    """Each row's time as one piece of text, chunk by chunk."""
    for chunk in range(table.chunk_count):
        progress.check()
        date, clock = ([table.cells(chunk, column) for column in part] for part in (columns.date, columns.clock))
        stamps = date[0] if len(date) == 1 else [_join_date(*parts) for parts in zip(*date)]
        if clock:
            clocks = [_join_clock(*parts) if len(parts) > 1 else _clock(parts[0]) for parts in zip(*clock)]
            stamps = [f"{_date(day)} {time}".strip() for day, time in zip(stamps, clocks)]
        if "zone" in columns.others:
            zones = table.cells(chunk, columns.others["zone"])
            stamps = [s if zone_in(s) or s.endswith("Z") else f"{s} {z}".strip() for s, z in zip(stamps, zones)]
        yield stamps


def _whole(cell: str) -> str:
    number = read_number(cell)
    return f"{number:.0f}" if number % 1 == 0 else cell.strip()


def _join_date(year: str, month: str, day: str) -> str:
    number = read_number(year)
    if 100 <= number < 10_000:  # ZMAP may write a decimal year
        return f"{int(number):04d}-{_whole(month)}-{_whole(day)}"
    return f"{_whole(day)}-{_month_name(_whole(month))}-{_whole(year).zfill(2)}" if (year + month).strip() else ""


def _month_name(month: str) -> str:
    names = "jan feb mar apr may jun jul aug sep oct nov dec".split()
    return names[int(month) - 1] if month.isdecimal() and 1 <= int(month) <= 12 else month


def _join_clock(hour: str, minute: str, second: str = "") -> str:
    hour, minute, second = ("0" if tidy(cell) in BLANKS else cell for cell in (hour, minute, second))
    seconds = read_number(second)
    return f"{_whole(hour)}:{_whole(minute)}:{f'{seconds:09.6f}' if seconds >= 0 else second}"


def _date(cell: str) -> str:
    """The date alone, from a spreadsheet's day number or a date that it padded with midnight."""
    if len(cell) > 10 and has_clock(cell):
        return re.sub(r"(?i)[T ]+(0?0[:.]00([:.]00(\.0+)?)?Z?|12:00(:00)? AM)\s*$", "", cell)
    if cell.strip().isdecimal() and len(cell.strip()) == 5 and not has_date(cell):
        return str(np.datetime64("1899-12-30") + int(cell))
    return cell.strip()


def _clock(cell: str) -> str:
    """A time of day, from a spreadsheet's fraction of a day, a bare hour, or HHMMSS without its leading zeros."""
    text = cell.strip()
    if ":" in text:
        return re.sub(r"^(1899-12-3[01]|1900-01-0[01])[T ]", "", text)
    if re.fullmatch(r"0[.,]([0-9]|[0-9]{3,})", text):
        milliseconds = min(round(read_number(text) * 86_400_000), 86_399_999)
        return str(np.datetime64(milliseconds, "ms"))[11:]
    if text.isdecimal() and len(text) in (1, 2, 3, 5):
        return f"{text}:00" if len(text) <= 2 else f"0{text}"
    return "" if tidy(text) in BLANKS else text
