"""Dates and times as people type them, turned into UTC.

A column is read twice: once to learn whether it puts the day or the month first, once to convert it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone, tzinfo
from enum import IntEnum
from functools import lru_cache

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
from ..core.times import MS_PER_DAY, TIME
from .numbers import BLANKS, read_number, tidy
from .reasons import either, quoting
from .time_patterns import MONTHS, clock_of, match_stamp
from .time_patterns import has_date as has_date
from .timezones import is_unclear_name, offset_minutes


class DateOrder(IntEnum):
    """How to read 01/11/08."""

    AUTOMATIC = 0
    DAY_FIRST = 1
    MONTH_FIRST = 2
    YEAR_FIRST = 3


ORDER_WORDS = {
    DateOrder.DAY_FIRST: Message("day first"),
    DateOrder.MONTH_FIRST: Message("month first"),
    DateOrder.YEAR_FIRST: Message("year first"),
}
_ISO = re.compile(r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,9})?Z?\n)*")
_ISO_OVERFLOW = re.compile(r":(?:[6-9]|(?<=[T ]24:))")
_EPOCH = date(1970, 1, 1).toordinal()
NAT = np.iinfo(np.int64).min
SPREADSHEET_DAY_OF_1970 = 25_569

NO_TIME = Message("no time")
UNREADABLE_TIME = Message("unreadable time")
_YEAR_OUT_OF_RANGE = Message("year outside 1 to 9999, which cannot be stored")

DECIMAL_YEARS = Message("decimal years")
SPREADSHEET_DAYS = Message("spreadsheet day numbers")
UNIX_SECONDS = Message("seconds since 1970")
UNIX_MILLISECONDS = Message("milliseconds since 1970")
NUMERIC_FORMS: dict[str, tuple[float, float]] = {
    DECIMAL_YEARS: (1000.0, 2200.0),
    SPREADSHEET_DAYS: (2200.0, 80_000.0),
    UNIX_SECONDS: (1e8, 1e10),
    UNIX_MILLISECONDS: (1e11, 1e13),
}
NOT_DATES = "other"
"""Numbers in none of those forms, such as days since a main shock."""


@dataclass(frozen=True)
class TimeFormat:
    """How a column writes time. ``numeric`` is a key of `NUMERIC_FORMS`, or `NOT_DATES`.

    ``zone`` is for cells that name none, and with ``any_zone`` for those whose zone is unclear, such as IST.
    ``unclear_zones`` counts the cells that name each of these, and ``overflows`` the clocks such as 04:60:61.
    """

    order: DateOrder = DateOrder.AUTOMATIC
    zone: tzinfo = timezone.utc
    numeric: str = ""
    short_years: bool = False
    any_zone: bool = False
    unclear_zones: tuple[tuple[str, int], ...] = ()
    overflows: int = 0


def _date_parts(text: str) -> list[str]:
    if text.isdigit():
        return [text[:4], text[4:6], text[6:]]
    return re.findall(r"[0-9]+|[a-z]{3,}", text)


def full_year(short: int) -> int:
    """The year among the last hundred that ends in these two digits."""
    return short + (2000 if 2000 + short <= datetime.now(timezone.utc).year else 1900)


@lru_cache(maxsize=1 << 16)
def _day_number(text: str, order: DateOrder) -> int | None:
    """Days since 1970, or None for a date that does not exist."""
    parts = _date_parts(text)
    if len(parts) != 3:
        return None
    if parts[0].isalpha():
        month, day, year = parts
    elif len(parts[0]) > 2 or (order == DateOrder.YEAR_FIRST and len(parts[2]) <= 2):
        year, month, day = parts
    elif order == DateOrder.MONTH_FIRST and parts[1].isdigit():
        month, day, year = parts
    else:
        day, month, year = parts
    number = full_year(int(year)) if len(year) <= 2 else int(year)
    try:
        return date(number, MONTHS.get(month) or int(month), int(day)).toordinal() - _EPOCH
    except ValueError:
        return None


def _all_iso(cells: Sequence[str]) -> bool:
    text = "\n".join(cells) + "\n"
    return text.count("\n") == len(cells) and _ISO.fullmatch(text) is not None


def learn_format(
    chunks: Iterable[Sequence[str]],
    order: DateOrder,
    zone: tzinfo,
    years: bool = False,
    headed: DateOrder | None = None,
) -> TimeFormat:
    """Work out a column's format from all of its cells, refusing to guess between day and month.

    With ``years``, its heading says that numbers are years. ``headed`` is the order that its heading spells out.
    """
    dates: set[str] = set()
    numbers: list[float] = []
    zones: Counter[str] = Counter()
    dated = overflows = 0
    for cells in chunks:
        if _all_iso(cells) and not _ISO_OVERFLOW.search("\n".join(cells)):
            dated += len(cells)
            continue
        for cell in cells:
            match = match_stamp(cell)
            if match and not (match["date"].isdigit() and _day_number(match["date"], order) is None):
                dates.add(match["date"])
                zones[match["zone"] or ""] += 1
                overflows += _overflows(match)
                dated += 1
            elif np.isfinite(number := read_number(cell)):
                numbers.append(abs(number))
    numeric = ""
    if len(numbers) > dated:
        numeric = DECIMAL_YEARS if years and 100 <= np.median(numbers) < 3000 else _numeric_form(numbers)
    open_dates = sorted(text for text in dates if not text.isdigit() and len(_date_parts(text)[0]) <= 2)
    if order == DateOrder.AUTOMATIC:
        order = _learn_order([text for text in open_dates if not re.search("[a-z]", text)], headed)
    short_years = any(len(_date_parts(text)[-1]) <= 2 for text in open_dates)
    unclear = tuple((name, count) for name, count in zones.most_common() if is_unclear_name(name))
    return TimeFormat(order, zone, numeric, short_years, unclear_zones=unclear, overflows=overflows)


def _overflows(match: re.Match[str]) -> bool:
    """A leap second and 24:00:00 are ordinary."""
    clock = clock_of(match)
    return clock is not None and (clock[1] > 59 or clock[2] > 60 or clock > (24, 0, 0))


def _numeric_form(numbers: list[float]) -> str:
    """Elapsed days would pass for years or a spreadsheet's days, but they start near 0 or run into the future."""
    early, typical, late = np.percentile([number for number in numbers if number] or [0], [5, 50, 95])
    form = next((name for name, (low, high) in NUMERIC_FORMS.items() if low <= typical < high), NOT_DATES)
    next_year = (datetime.now(timezone.utc).year + 1 - 1900) * 365.25
    too_late: dict[str, bool] = {DECIMAL_YEARS: late >= 2200, SPREADSHEET_DAYS: typical > next_year}
    return NOT_DATES if early < min(typical / 4, 2200) or too_late.get(form) else form


def _learn_order(dates: list[str], headed: DateOrder | None) -> DateOrder:
    """The one order that suits all of some dates, such as 13/11/08."""
    readings = {text: days for text in dates if (days := _readings(text))}
    if not readings:
        return DateOrder.AUTOMATIC
    fitting = [order for order in ORDER_WORDS if all(order in days for days in readings.values())]
    if headed is not None and headed in fitting:
        return headed
    remedy = Message("Set {DATE_ORDER} (Date order) when you import the catalogue.")
    if not fitting:
        raise InputError(
            'The dates disagree: "{day_first}" cannot have its month first, and "{month_first}" cannot have its day '
            "first. A spreadsheet may have swapped some, so export the file again if you can. Otherwise: {remedy}",
            day_first=next(text for text, days in readings.items() if DateOrder.MONTH_FIRST not in days),
            month_first=next(text for text, days in readings.items() if DateOrder.DAY_FIRST not in days),
            remedy=remedy,
        )
    for text, days in readings.items():
        if len({days[order] for order in fitting}) > 1:
            raise InputError(
                'Dates such as "{date}" could be {orders}, and no row settles it. {remedy}',
                date=text,
                orders=either(ORDER_WORDS[order] for order in fitting),
                remedy=remedy,
            )
    return fitting[0]


def _readings(text: str) -> dict[DateOrder, int]:
    """The day that a date is, in each order in which it exists."""
    ends_in_year = len(_date_parts(text)[2]) > 2
    orders = [order for order in ORDER_WORDS if not (ends_in_year and order == DateOrder.YEAR_FIRST)]
    return {order: day for order in orders if (day := _day_number(text, order)) is not None}


def read_times(cells: Sequence[str], form: TimeFormat) -> Array:
    """UTC times to the millisecond, NaT where a cell is unreadable."""
    if form.zone.utcoffset(None) == timedelta(0) and _all_iso(cells):
        try:
            return np.array([cell.rstrip("Z")[:23] for cell in cells], dtype=TIME)
        except ValueError:
            pass
    return np.array([_read_time(cell, form) for cell in cells], dtype=np.int64).view(TIME)


def _read_time(cell: str, form: TimeFormat) -> int:
    if form.numeric and not np.isnan(number := read_number(cell)):
        return _from_number(number, form)
    match = match_stamp(cell)
    day = _day_number(match["date"], form.order) if match else None
    if match is None or day is None:
        return NAT
    if (clock := clock_of(match)) is None:
        return NAT
    hour, minute, second = clock
    if match["half"]:
        if hour > (23 if match["half"] == "p" else 12):
            return NAT
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    local = day * MS_PER_DAY + ((hour * 60 + minute) * 60 + second) * 1000
    local += int((match["f"] or match["pf"] or "")[:3].ljust(3, "0"))
    if not match["zone"] or (form.any_zone and is_unclear_name(match["zone"])):
        return _to_utc(local, form.zone)
    minutes = offset_minutes(match["zone"])
    return NAT if minutes is None else local - minutes * 60_000


def _from_number(number: float, form: TimeFormat) -> int:
    if form.numeric == NOT_DATES:
        return NAT
    if form.numeric == DECIMAL_YEARS:
        if not 2 <= number < 3000:
            return NAT
        start, end = (date(int(number) + step, 1, 1).toordinal() - _EPOCH for step in (0, 1))
        return round((start + number % 1 * (end - start)) * MS_PER_DAY)
    if form.numeric == SPREADSHEET_DAYS:
        return (
            _to_utc(round((number - SPREADSHEET_DAY_OF_1970) * MS_PER_DAY), form.zone)
            if 61 <= number < 400_000
            else NAT
        )
    milliseconds = number * (1000 if form.numeric == UNIX_SECONDS else 1)
    return round(milliseconds) if abs(milliseconds) < 3e13 else NAT


def _to_utc(local: int, zone: tzinfo) -> int:
    offset = zone.utcoffset(None)
    if offset is None:
        try:
            offset = zone.utcoffset(datetime(1970, 1, 1) + timedelta(milliseconds=local)) or timedelta(0)
        except OverflowError:
            return NAT
    return local - round(offset.total_seconds() * 1000)


def time_complaint(cell: str) -> str:
    """Why a cell gave no time."""
    if re.match(r"\s*(-[0-9]+|0000|[0-9]{5,})-[0-9a-zA-Z]+-[0-9]", cell):
        return quoting(_YEAR_OUT_OF_RANGE, cell)
    return NO_TIME if tidy(cell) in BLANKS else quoting(UNREADABLE_TIME, cell)
