"""Each row's time, from the one to seven columns that hold it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..core.arrays import Array
from ..core.effects import LocalWarning, MinorWarning
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import Progress
from ..core.times import TIME
from . import headings
from .columns import Columns
from .numbers import BLANKS, read_number, tidy, whole
from .reasons import LONGEST_QUOTE
from .table import Table
from .time_patterns import has_clock, has_date, split_date_and_clock
from .times import (
    DECIMAL_YEARS,
    NOT_DATES,
    NUMERIC_FORMS,
    ORDER_WORDS,
    SPREADSHEET_DAYS,
    UNIX_MILLISECONDS,
    UNIX_SECONDS,
    DateOrder,
    TimeFormat,
    full_year,
    learn_format,
    read_times,
    time_complaint,
)
from .timezones import offset_minutes, time_zone, unclear_zone, zone_in

_DAYS_FROM_1900_TO_1904 = 1462
_PACKED = re.compile(r"([0-9]{1,6})(?:[.,]0*|([.,][0-9]+))?")
_PARTIAL_DATE = re.compile(r"\s*(?!0000)([0-9]{4})([-/.])(?:00?\2[0-9]{1,2}|(\w+)\2(?:00?))(?![0-9])")
_OWN_ZONE = re.compile(r"(?i):[0-9.]+ ?(?:[ap]m ?)?\(?(?:z|[-+][0-9:]+)\)?\s*$")


def read_origin_times(
    table: Table, columns: Columns, given_zone: str, order: DateOrder, progress: Progress
) -> tuple[Array, dict[int, str]]:
    """UTC times, with NaT for a row without one, and the reason for each of these by row."""
    zone = _zone(table, columns, given_zone.strip(), progress)
    short_years = len(columns.date) == 3 and _has_short_years(table, columns.date[0], progress)
    heading = table.names[columns.date[0]]
    headed_year = bool(headings.find([heading], "year"))
    year_step = _year_step(table, columns.date[0], progress) if len(columns.date) == 3 else 0.0
    texts = partial(_time_texts, table, columns, short_years, year_step, progress)
    form = learn_format(texts(), order, time_zone(zone), headed_year, _order_in(heading))
    form = _with_unclear_zones(form, table, columns, given_zone.strip(), progress)
    if form.numeric == NOT_DATES and (sample := table.sample(columns.date[0])):
        raise InputError(
            '"{heading}" holds numbers that are not dates, such as {cell}. '
            "If they count from some start, add that start to make dates such as 2020-01-31T12:00:00. If they are "
            'years, head the column "year" and name it in {TIME_FIELD}.',
            heading=heading,
            cell=sample[-1].strip()[:LONGEST_QUOTE],
        )
    progress.info(_described(form, zone))
    if form.short_years or short_years:
        progress.warn(Message("Years have two digits, and are taken to lie in the last hundred years."))
    if _clock_is_dated(table, columns):
        progress.warn(
            LocalWarning(
                'Only the time of day is taken from "{heading}", not the dates in it.',
                heading=table.names[columns.clock[0]],
            )
        )
    _warn_of_unused_zone(table, form, zone, progress)
    if form.overflows:
        progress.warn(
            MinorWarning(
                "{count:,} clocks run past 59 minutes, 60 seconds or midnight, and are carried over: 04:60:61 is "
                "05:01:01. If that is not meant, correct them.",
                count=form.overflows,
            )
        )
    return _read_chunks(table, texts(), form, progress)


def _order_in(heading: str) -> DateOrder | None:
    """The order that a heading such as "Date (dd/mm/yyyy)" spells out."""
    match = re.search(r"(?i)(?<![a-z])(?:(dd?[-/.]mm?[-/.][ya])|(mm?[-/.]dd?[-/.][ya])|yy[-/.]mm?[-/.]d)", heading)
    if not match:
        return None
    return DateOrder.DAY_FIRST if match[1] else DateOrder.MONTH_FIRST if match[2] else DateOrder.YEAR_FIRST


def _with_unclear_zones(form: TimeFormat, table: Table, columns: Columns, given: str, progress: Progress) -> TimeFormat:
    """Letters such as IST after a clock stand for the user's zone. Without one, a few such rows are only rejected."""
    names = [name.upper() for name, _ in form.unclear_zones]
    if not given and sum(count for _, count in form.unclear_zones) > 0.1 * len(table):
        raise InputError(
            'The times in "{heading}" are marked {zone}, which does not settle the time zone. Import the catalogue '
            "with {TIME_ZONE} set to an offset such as +05:30 or a name such as Asia/Kolkata.",
            heading=table.names[(columns.date + columns.clock)[-1]],
            zone=names[0],
        )
    if not (given and names):
        return form
    say = progress.warn if len(names) > 1 else progress.info
    say(Message("Times marked {names} are taken as {zone}, from {TIME_ZONE}.", names=", ".join(names[:5]), zone=given))
    return replace(form, any_zone=form.zone == time_zone(given))


def _described(form: TimeFormat, zone: str) -> Message:
    remarks = [Message("times that name no zone are taken as {zone}", zone=zone or "UTC")]
    if form.order != DateOrder.AUTOMATIC:
        remarks.append(Message("dates are {order}", order=ORDER_WORDS[form.order]))
    if form.numeric:
        remarks.append(Message("numbers are {form}", form=form.numeric))
    return Message("Time: {remarks}.", remarks=joined(remarks, "; "))


def _warn_of_unused_zone(table: Table, form: TimeFormat, zone: str, progress: Progress) -> None:
    in_title = zone_in(" ".join(table.titles))
    if not zone and in_title and offset_minutes(in_title.lower()):
        progress.warn(
            LocalWarning(
                "The file's title mentions {zone}. If its times are local, set {TIME_ZONE} to {zone}.", zone=in_title
            )
        )
    if form.numeric in (DECIMAL_YEARS, UNIX_SECONDS, UNIX_MILLISECONDS) and form.zone != time_zone("UTC"):
        progress.warn(
            LocalWarning("Times in {form} are always taken as UTC, not {zone}.", form=form.numeric, zone=zone)
        )


def _read_chunks(
    table: Table, chunks: Iterator[list[str]], form: TimeFormat, progress: Progress
) -> tuple[Array, dict[int, str]]:
    parts = [np.empty(0, dtype=TIME)]
    faults: dict[int, str] = {}
    completed: list[int] = []
    done = 0
    for cells in chunks:
        times = read_times(cells, form)
        if len(failed := np.flatnonzero(np.isnat(times))):
            times[failed] = read_times([_completed(cells[row]) for row in failed], form)
            completed += (done + failed[~np.isnat(times[failed])]).tolist()
            faults.update({done + row: time_complaint(cells[row]) for row in np.flatnonzero(np.isnat(times)).tolist()})
        parts.append(times)
        done += len(cells)
    if completed:
        progress.warn(
            LocalWarning(
                "{count:,} dates lack their month or day, and are put at the start of the year or month "
                "(first: row {row}).",
                count=len(completed),
                row=table.lines[completed[0]],
            )
        )
    return np.concatenate(parts), faults


def _zone(table: Table, columns: Columns, given: str, progress: Progress) -> str:
    """The zone of times that name none: the user's, or else the headings'."""
    used = columns.date + columns.clock
    named = zone_in(" ".join(table.names[column] for column in used))
    if given and named and time_zone(given) != time_zone(named):
        spare = {*headings.find(table.names, "time")} - {*used}
        zone = named if spare and not offset_minutes(named.lower()) else given  # then it describes the local column
        progress.warn(
            LocalWarning(
                "The heading says {named} and {TIME_ZONE} says {given}. The times are taken as {zone}.",
                named=named,
                given=given,
                zone=zone,
            )
        )
        return zone
    unclear = [table.names[column] for column in used if unclear_zone(table.names[column])]
    settled = given or "zone" in columns.others
    if unclear and not settled and not all(zone_in(cell) or _OWN_ZONE.search(cell) for cell in table.sample(used[-1])):
        raise InputError(
            '"{heading}" does not settle the time zone. Import the catalogue with {TIME_ZONE} set to an offset '
            "such as -08:00 or a name such as Asia/Manila, or name columns in UTC in {TIME_FIELD}.",
            heading=unclear[0],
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
            Message(
                '"{heading}" has long years too, so {year} is taken as the year {year}. If short '
                "years are recent ones, write them in full.",
                heading=table.names[column],
                year=short[0],
            )
        )
    return False


def _year_step(table: Table, column: int, progress: Progress) -> float:
    """The step to which a column of decimal years is rounded, such as 0.001; 0 for whole years."""
    fractions = (re.findall(r"[.,]([0-9]*[1-9])", "\n".join(cells)) for cells in table.column(column, progress))
    digits = max((max(map(len, found), default=0) for found in fractions), default=0)
    return 10.0**-digits if digits else 0.0


def _clock_is_dated(table: Table, columns: Columns) -> bool:
    return len(columns.clock) == 1 and table.mostly(columns.clock[0], has_clock)


def _time_texts(
    table: Table, columns: Columns, short_years: bool, year_step: float, progress: Progress
) -> Iterator[list[str]]:
    """Each row's time as one piece of text, chunk by chunk."""
    digits = _packed_digits(table.sample(columns.clock[0])) if len(columns.clock) == 1 else 0
    dated = _clock_is_dated(table, columns)
    in_days = len(columns.clock) == 1 and table.mostly(columns.clock[0], _is_part_of_a_day)
    for chunk in range(table.chunk_count):
        progress.check()
        date, clock = ([table.cells(chunk, column) for column in part] for part in (columns.date, columns.clock))
        texts = date[0] if len(date) == 1 else [_join_date(y, m, d, short_years, year_step) for y, m, d in zip(*date)]
        if table.days_from_1904:
            texts = list(map(_from_1900, texts))
        if in_days:
            clock = [[re.sub(r"^\s*(0[.,][0-9]{2})\s*$", r"\g<1>0", cell) for cell in clock[0]]]  # 0.25 is 06:00
        if dated:
            clock = [[split[1] if (split := split_date_and_clock(cell)) else cell for cell in clock[0]]]
        if clock:
            clocks = [_join_clock(*parts) if len(parts) > 1 else _clock(parts[0], digits) for parts in zip(*clock)]
            texts = [f"{_date(day)} {time}".strip() for day, time in zip(texts, clocks)]
        if "half" in columns.others:
            texts = [_with_half(*pair) for pair in zip(texts, table.cells(chunk, columns.others["half"]))]
        if "zone" in columns.others:
            zones = table.cells(chunk, columns.others["zone"])
            texts = [_with_zone(*pair) for pair in zip(texts, zones)]
        yield texts


def _is_part_of_a_day(cell: str) -> bool:
    return re.fullmatch(r"0[.,][0-9]{3,}", cell.strip()) is not None


def _from_1900(cell: str) -> str:
    """A day number that counts from 1904, as most spreadsheets count it. Any other cell stays as it is."""
    first, last = NUMERIC_FORMS[SPREADSHEET_DAYS]
    days = read_number(cell)
    return f"{days + _DAYS_FROM_1900_TO_1904:.15g}" if first <= days < last else cell


def _join_date(year: str, month: str, day: str, short_years: bool, year_step: float) -> str:
    number = read_number(year)
    if not abs(number) < 1e9:
        return "" if tidy(year) in BLANKS else f"{year}?-{month}-{day}"
    if year_step and not 0.1 < number % 1 < 0.9:
        number = _calendar_year(number, read_number(month), read_number(day), year_step)
    if short_years and 0 <= number < 100:
        number = full_year(int(number))
    return f"{int(number):04d}-{whole(month) or 0}-{whole(day) or 0}"


def _calendar_year(decimal: float, month: float, day: float, step: float) -> float:
    """The year that agrees with the month and day. ZMAP rounds 31 December 2003 to 2004.000."""
    start = decimal - (month - 1) / 12 - (day - 0.5) / 366
    slack = step + 0.01  # programs differ by a few days in how they count
    return round(start) if math.isfinite(start) and abs(start - round(start)) <= slack else decimal


def _completed(text: str) -> str:
    """With the first month or day for one that is 0."""
    match = _PARTIAL_DATE.match(text)
    return f"{match[1]}-{match[3] or 1}-1{text[match.end() :]}" if match else text


def _join_clock(hour: str, minute: str, second: str = "") -> str:
    seconds = 0 if tidy(second) in BLANKS else read_number(second)
    return f"{whole(hour) or 0}:{whole(minute) or 0}:{f'{seconds:09.6f}' if seconds >= 0 else second}"


def _with_half(text: str, half: str) -> str:
    """AM or PM goes after the clock, and before any zone."""
    if tidy(half) in BLANKS or re.search(r"(?i)[0-9] ?[ap]\.?m", text):
        return text
    clock = re.match(r".*[0-9]", re.sub(r"(?<=:[0-9]{2})(\.[0-9]+)? ?[-+][0-9:]+\s*$", r"\1", text))
    return f"{clock[0]} {half.strip()}{text[clock.end() :]}" if clock else text


def _with_zone(text: str, zone: str) -> str:
    """A zone that the time names itself wins."""
    return text if zone_in(text) or text.endswith("Z") else f"{text} {zone}".strip()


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
