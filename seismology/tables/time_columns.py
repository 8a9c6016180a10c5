"""Each row's time, from the one to seven columns that hold it."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import Progress
from ..core.times import TIME
from . import headings
from .columns import Columns
from .numbers import BLANKS, read_number, tidy, whole
from .table import Table
from .times import (
    NOT_DATES,
    DateOrder,
    full_year,
    has_clock,
    has_date,
    learn_format,
    read_times,
    split_stamp,
    time_complaint,
)
from .timezones import offset_minutes, time_zone, unclear_zone, zone_in

_PACKED = re.compile(r"([0-9]{1,6})(?:[.,]0*|([.,][0-9]+))?")
_PARTIAL_DATE = re.compile(r"\s*(?!0000)([0-9]{4})([-/.])(?:00?\2[0-9]{1,2}|(\w+)\2(?:00?))(?![0-9])")
_OWN_ZONE = re.compile(r"(?i):[0-9.]+ ?(?:[ap]m ?)?\(?(?:z|[-+][0-9:]+)\)?\s*$")


def read_stamps(
    table: Table, columns: Columns, given_zone: str, order: DateOrder, faults: dict[int, str], progress: Progress
) -> Array:
    """UTC times. A row without one gets NaT, and its reason in ``faults``."""
    zone = _zone(table, columns, given_zone.strip(), progress)
    short_years = len(columns.date) == 3 and _has_short_years(table, columns.date[0], progress)
    heading = table.names[columns.date[0]]
    years = bool(headings.find([heading], "year"))
    form = learn_format(_stamps(table, columns, short_years, progress), order, time_zone(zone), years)
    if form.numeric == NOT_DATES and (sample := table.sample(columns.date[0])):
        raise InputError(
            f'"{heading}" holds numbers that are not dates, such as {sample[-1].strip()[:60]}. '
            "If they count from some start, add that start to make dates such as 2020-01-31T12:00:00. If they are "
            'years, head the column "year" and name it in TIME_FIELD.'
        )
    remarks = [f"times that name no zone are taken as {zone or 'UTC'}"]
    if form.order != DateOrder.AUTOMATIC:
        remarks.append(f"dates are {form.order.name.lower().replace('_', ' ')}")
    if form.numeric:
        remarks.append(f"numbers are {form.numeric}")
    progress.info(f"Time: {'; '.join(remarks)}.")
    if form.short_years or short_years:
        progress.warn("Years have two digits, and are taken to lie in the last hundred years.")
    if _clock_is_dated(table, columns):
        progress.warn(f'Only the time of day is taken from "{table.names[columns.clock[0]]}", not the dates in it.')
    titled = zone_in(" ".join(table.titles))
    if not zone and titled and offset_minutes(titled.lower()):
        progress.warn(f"The file's title mentions {titled}. If its times are local, set TIME_ZONE to {titled}.")
    parts, done, partial = [np.empty(0, dtype=TIME)], 0, []
    for cells in _stamps(table, columns, short_years, progress):
        times = read_times(cells, form)
        if len(failed := np.flatnonzero(np.isnat(times))):
            times[failed] = read_times([_completed(cells[row]) for row in failed], form)
            partial += (done + failed[~np.isnat(times[failed])]).tolist()
            faults.update({done + row: time_complaint(cells[row]) for row in np.flatnonzero(np.isnat(times)).tolist()})
        parts.append(times)
        done += len(cells)
    if partial:
        progress.warn(
            f"{len(partial):,} dates lack their month or day, and are put at the start of the year or month "
            f"(first: row {table.lines[partial[0]]})."
        )
    return np.concatenate(parts)


def _zone(table: Table, columns: Columns, given: str, progress: Progress) -> str:
    """The zone of times that name none: the user's, or else the headings'."""
    used = columns.date + columns.clock
    named = zone_in(" ".join(table.names[column] for column in used))
    if given and named and time_zone(given) != time_zone(named):
        spare = {*headings.find(table.names, "time")} - {*used}
        zone = named if spare and not offset_minutes(named.lower()) else given  # then it describes the local column
        progress.warn(f"The heading says {named} and TIME_ZONE says {given}. The times are taken as {zone}.")
        return zone
    unclear = [table.names[column] for column in used if unclear_zone(table.names[column])]
    settled = given or "zone" in columns.others
    if unclear and not settled and not all(zone_in(cell) or _OWN_ZONE.search(cell) for cell in table.sample(used[-1])):
        raise InputError(
            f'"{unclear[0]}" does not settle the time zone. Import the catalogue with TIME_ZONE set to an offset '
            "such as -08:00 or a name such as Asia/Manila, or name columns in UTC in TIME_FIELD."
        )
    return given or named


def _has_short_years(table: Table, column: int, progress: Progress) -> bool:
    """Whether 79 means 1979. Beside longer years, it means the year 79."""
    years = {whole(cell) for cell in set().union(*table.column(column, progress))}
    short = sorted(year for year in years if 0 < read_number(year) < 100)
    if not any(100 <= read_number(year) < 9999 for year in years):
        return bool(short) or "0" in years
    if short:
        progress.warn(
            f'"{table.names[column]}" has long years too, so {short[0]} is taken as the year {short[0]}. If short '
            "years are recent ones, write them in full."
        )
    return False


def _clock_is_dated(table: Table, columns: Columns) -> bool:
    return len(columns.clock) == 1 and table.mostly(columns.clock[0], has_clock)


def _stamps(table: Table, columns: Columns, short_years: bool, progress: Progress) -> Iterator[list[str]]:
    """Each row's time as one piece of text, chunk by chunk."""
    digits = _packed_digits(table.sample(columns.clock[0])) if len(columns.clock) == 1 else 0
    dated = _clock_is_dated(table, columns)
    for chunk in range(table.chunk_count):
        progress.check()
        date, clock = ([table.cells(chunk, column) for column in part] for part in (columns.date, columns.clock))
        stamps = date[0] if len(date) == 1 else [_join_date(y, m, d, short_years) for y, m, d in zip(*date)]
        if dated:
            clock = [[split[1] if (split := split_stamp(cell)) else cell for cell in clock[0]]]
        if clock:
            clocks = [_join_clock(*parts) if len(parts) > 1 else _clock(parts[0], digits) for parts in zip(*clock)]
            stamps = [f"{_date(day)} {time}".strip() for day, time in zip(stamps, clocks)]
        if "half" in columns.others:
            stamps = [_with_half(*pair) for pair in zip(stamps, table.cells(chunk, columns.others["half"]))]
        if "zone" in columns.others:
            zones = table.cells(chunk, columns.others["zone"])
            stamps = [s if zone_in(s) or s.endswith("Z") else f"{s} {z}".strip() for s, z in zip(stamps, zones)]
        yield stamps


def _join_date(year: str, month: str, day: str, short_years: bool) -> str:
    number = read_number(year)
    if not abs(number) < 1e9:
        return "" if tidy(year) in BLANKS else f"{year}?-{month}-{day}"
    if short_years and 0 <= number < 100:
        number = full_year(int(number))
    return f"{int(number):04d}-{whole(month) or 0}-{whole(day) or 0}"  # ZMAP may write a decimal year


def _completed(stamp: str) -> str:
    """With the first month or day for one that is 0."""
    match = _PARTIAL_DATE.match(stamp)
    return f"{match[1]}-{match[3] or 1}-1{stamp[match.end() :]}" if match else stamp


def _join_clock(hour: str, minute: str, second: str = "") -> str:
    seconds = 0 if tidy(second) in BLANKS else read_number(second)
    return f"{whole(hour) or 0}:{whole(minute) or 0}:{f'{seconds:09.6f}' if seconds >= 0 else second}"


def _with_half(stamp: str, half: str) -> str:
    """AM or PM goes after the clock, and before any zone."""
    if tidy(half) in BLANKS or re.search(r"(?i)[0-9] ?[ap]\.?m", stamp):
        return stamp
    clock = re.match(r".*[0-9]", re.sub(r"(?<=:[0-9]{2})(\.[0-9]+)? ?[-+][0-9:]+\s*$", r"\1", stamp))
    return f"{clock[0]} {half.strip()}{stamp[clock.end() :]}" if clock else stamp


def _date(cell: str) -> str:
    """The date alone, from a spreadsheet's day number or a date that it padded with midnight."""
    if len(cell) > 10 and has_clock(cell):
        return re.sub(r"(?i)[T ]+(0?0[:.]00([:.]00(\.0+)?)?Z?|12:00(:00)? AM)\s*$", "", cell)
    if cell.strip().isdecimal() and len(cell.strip()) == 5 and not has_date(cell):
        return str(np.datetime64("1899-12-30") + int(cell))
    return cell.strip()


def _packed_digits(cells: list[str]) -> int:
    """6 for a column of HHMMSS, 4 for one of HHMM, else 0. Alone, 512 could be 05:12 or 00:05:12."""
    lengths = [len(match[1]) for cell in cells if (match := _PACKED.fullmatch(cell.strip()))]
    return next((digits for digits in (6, 4) if sum(n > digits - 2 for n in lengths) > 0.1 * len(cells)), 0)


def _clock(cell: str, digits: int) -> str:
    """A time of day, from a spreadsheet's fraction of a day, a bare hour, or ``digits`` that lost leading zeros."""
    text = cell.strip()
    if ":" in text:
        return re.sub(r"^(1899-12-3[01]|1900-01-0[01])[T ]", "", text)
    if digits and (match := _PACKED.fullmatch(text)) and not re.fullmatch("0[0-9]{3}", text):
        return match[1].zfill(digits) + (match[2] or "")
    if re.fullmatch(r"0[.,]([0-9]|[0-9]{3,})", text):
        milliseconds = min(round(read_number(text) * 86_400_000), 86_399_999)
        return str(np.datetime64(milliseconds, "ms"))[11:]
    if text.isdecimal() and len(text) in (1, 2, 3, 5):
        return f"{text}:00" if len(text) <= 2 else f"0{text}"
    return "" if tidy(text) in BLANKS else text
