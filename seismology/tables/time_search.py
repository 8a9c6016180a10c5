"""Find the columns that hold the date and the time of day, by their headings and their cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.times import MS_PER_DAY
from . import headings
from .contents import NEARLY_ALL, Contents, contents_of
from .numbers import read_number, whole
from .reasons import either
from .table import Table
from .time_patterns import MONTHS, has_clock, has_date, is_clock, names_its_zone, split_date_and_clock
from .times import DECIMAL_YEARS, NUMERIC_FORMS, UNIX_MILLISECONDS, UNIX_SECONDS, DateOrder, TimeFormat, read_times
from .timezones import is_utc, unclear_zone
from .vocabulary import folded

DATE_PARTS = ("year", "month", "day")
CLOCK_PARTS = ("hour", "minute", "second")
_RANGES = {"year": (1000, 2200), "month": (0, 12), "day": (0, 31), "hour": (0, 24), "minute": (0, 60)}
_INITIALS = {"year": "[yaj]+", "month": "m+", "day": "[dgjt]+", "hour": "h+", "minute": "m+", "second": "s+"}
_QUARTER_HOUR_MS = 900_000
_Numbers = tuple[int, ...]


class TimeColumns(NamedTuple):
    """As in `Columns`. ``guessed`` says that some were found by their cells alone."""

    date: _Numbers
    clock: _Numbers = ()
    guessed: bool = False


def imported_time(names: Sequence[str]) -> int | None:
    """The column of times, if these are the fields of an imported layer, whose time is settled."""
    return next((at for at in range(len(names)) if list(names[at : at + 3]) == ["time", "mag", "depth_km"]), None)


def find_time(table: Table, taken: Collection[int] = (), may_guess: bool = True) -> TimeColumns:
    """Headings come first, and cells supply what they leave open. The columns in ``taken`` hold something else."""
    return _Search(table, taken, may_guess).run()


class _Search:
    def __init__(self, table: Table, taken: Collection[int], may_guess: bool) -> None:
        self.table = table
        self.names = table.names
        self.contents = contents_of(table)
        self.taken = taken
        self.may_guess = may_guess
        self.guessed = False

    def run(self) -> TimeColumns:
        settled = imported_time(self.names)
        if settled is not None and self._holds(settled, has_clock):
            return TimeColumns((settled,))
        clocks, dates = self._headed("time"), self._headed("date") or self._days_that_are_dates()
        utc = [at for at in dates + clocks if is_utc(self.names[at]) and self.contents[at].cells]
        stamps = [at for at in clocks + dates if self._holds(at, has_clock)]
        days = [at for at in utc if self._holds(at, has_date) and not self._is_clock_among(at, clocks)]
        hours = [at for at in utc if at in clocks and at not in days]
        if days and hours and not set(stamps) & set(utc):  # a clock in UTC is of no use with a local date
            clocks, dates, stamps = hours, days, []
        if stamps:
            return self._with_stamp(min(stamps, key=lambda at: (at not in utc, unclear_zone(self.names[at]))), dates)

        date = self._date(dates, clocks)
        if len(date) == 1 and self._holds(date[0], has_clock):
            return TimeColumns(date, (), self.guessed)
        if date:
            clock = self._clock(date, [at for at in clocks if at not in date])
            return TimeColumns(date, clock, self.guessed)
        clock = self._headed_clock((), clocks)
        return TimeColumns((dates[0],), clock) if dates and clock else TimeColumns(tuple((clocks + dates)[:1]))

    def _holds(self, column: int, test: Callable[[str], bool]) -> bool:
        return self.contents[column].mostly(test)

    def _headed(self, role: str) -> list[int]:
        """A heading that only contains the role's word counts where its cells agree, and no better one is there."""
        exact = headings.find(self.names, role)
        only_utc = [
            at for at, name in enumerate(self.names) if role == "time" and headings.plain(name) in ("utc", "gmt")
        ]
        loose = [at for at in headings.resembling(self.names, role) + only_utc if _is_like_times(self.contents[at])]
        if any(self.contents[at].cells for at in exact):
            loose = [at for at in loose if is_utc(self.names[at])]
        return [at for at in exact + loose if at not in self.taken]

    def _days_that_are_dates(self) -> list[int]:
        """Many languages head a whole date with their word for day."""
        return [at for at in headings.find(self.names, "day") if at not in self.taken and self._holds(at, has_date)]

    def _is_clock_among(self, column: int, clocks: list[int]) -> bool:
        """Only its heading tells the clock 14.02.10 from a date."""
        return column in clocks and self._holds(column, is_clock)

    def _free(self) -> list[Contents]:
        """The columns that may be guessed at."""
        unclaimed = [one for one in self.contents if one.column not in self.taken and self.may_guess]
        return [one for one in unclaimed if not headings.is_spoken_for(one.heading)]

    def _with_stamp(self, stamp: int, dates: list[int]) -> TimeColumns:
        bare = tuple(at for at in dates if self._holds(at, has_date) and not self._holds(at, has_clock))[:1]
        date = bare or self._headed_date_parts()
        if date and stamp not in dates and _is_only_a_clock(self.table, stamp, date):
            return TimeColumns(date, (stamp,))
        return TimeColumns((stamp,))

    # The date

    def _date(self, dates: list[int], clocks: list[int]) -> _Numbers:
        dated = [at for at in dates + clocks if self._holds(at, has_date)]
        plainly = [at for at in dated if at in dates or not self._is_clock_among(at, clocks)]
        if found := tuple(plainly[:1]) or self._headed_date_parts():
            return found
        if any(self._holds(at, _has_digits) and not self._is_clock_among(at, clocks) for at in dates + clocks):
            return tuple(dated[:1])  # numbers, or damaged cells, under a heading that leaves no doubt
        return self._run_of_date_parts() or self._date_by_cells() or tuple(dated[:1])

    def _part(self, role: str) -> int | None:
        def suits(cell: str) -> bool:
            return read_number(cell) >= 0 or (role == "month" and folded(cell).strip("'.") in MONTHS)

        exact = [at for at in headings.find(self.names, role) if self._holds(at, suits)]
        exact.sort(key=lambda at: not is_utc(self.names[at]))
        loose = (at for at in headings.resembling(self.names, role) if self._can_be(at, role))
        return next((at for at in exact or loose if at not in self.taken), None)

    def _headed_date_parts(self) -> _Numbers:
        year, month, day = map(self._part, DATE_PARTS)
        if month is None and year is not None:  # "MM" is the month beside a year, and the minute after an hour
            month = next((at for at in (year + 1, year - 1) if self._is_initial(at, "month")), None)
        if day is None and month is not None:
            day = next((at for at in (month + 1, month - 1) if self._is_initial(at, "day")), None)
        return () if year is None or month is None or day is None else (year, month, day)

    def _run_of_date_parts(self) -> _Numbers:
        """Three columns in a row. With the year last, the cells or headings must tell the day from the month."""
        for first in range(len(self.names) - 2):
            for orders in ([(0, 1, 2)], [(2, 1, 0), (2, 0, 1)]):
                runs = [tuple(first + step for step in order) for order in orders]
                runs = [run for run in runs if all(map(self._may_be, run, DATE_PARTS))]
                named = [run for run in runs if all(map(self._is_named, run, DATE_PARTS))]
                if len(named or runs) == 1:
                    self.guessed = not named
                    return (named or runs)[0]
        return ()

    def _date_by_cells(self) -> _Numbers:
        dated = [one for one in self._free() if one.mostly(has_date) and _readable(one) is not None]
        dated = [one for one in dated if one.mostly(has_clock)] or dated
        dated = [one for one in dated if is_utc(one.heading) or one.mostly(names_its_zone)] or dated
        dated = [one for one in dated if not one.mostly(is_clock, NEARLY_ALL)] or dated
        if len(dated) > 1:
            dated = [_origin_among(dated)]
        self.guessed = bool(dated)
        return tuple(one.column for one in dated)

    # The time of day

    def _clock(self, date: _Numbers, clocks: list[int]) -> _Numbers:
        headed = self._headed_clock(date, clocks)
        is_hour = len(headed) == 1 and self._can_be(headed[0], "hour")
        if len(headed) == 2:
            return headed + self._following(headed[1], CLOCK_PARTS[2:])
        if is_hour:
            return headed + (self._following(headed[0], CLOCK_PARTS[1:]) or self._minutes_elsewhere(date))
        return headed or self._run_of_clock_parts(date) or self._clock_by_cells(date)

    def _headed_clock(self, date: _Numbers, clocks: list[int]) -> _Numbers:
        hour, minute, second = map(self._part, CLOCK_PARTS)
        if hour is not None and minute is not None:
            return (hour, minute) if second is None else (hour, minute, second)
        filled = [at for at in clocks if self.contents[at].cells]
        filled = [at for at in filled if self._holds(at, is_clock) or not self._holds(at, has_date)]
        return tuple(at for at in [*filled, hour] if at is not None and at not in date)[:1]

    def _run_of_clock_parts(self, date: _Numbers) -> _Numbers:
        """Headed "h" anywhere, or straight after the date."""
        initialled = [at for at in range(len(self.names)) if self._is_initial(at, "hour")]
        for hour in (*initialled, max(date) + 1):
            if self._may_be(hour, "hour") and (rest := self._following(hour, CLOCK_PARTS[1:])):
                self.guessed |= not self._is_named(hour, "hour")
                return (hour, *rest)
        return ()

    def _minutes_elsewhere(self, date: _Numbers) -> _Numbers:
        """A column "m" away from the hour, whose numbers are too large for magnitudes."""
        initialled = [at for at in range(len(self.names)) if at not in date and self._is_initial(at, "minute")]
        minutes = [at for at in initialled if _fills_a_minute(self.contents[at])]
        return (minutes[0], *self._following(minutes[0], CLOCK_PARTS[2:])) if minutes else ()

    def _following(self, column: int, roles: Sequence[str]) -> _Numbers:
        """The minutes and seconds after a column. Under an unknown heading, they must range over most of 0 to 60."""
        found = []
        for at, role in enumerate(roles, column + 1):
            if not self._is_named(at, role):
                if not (self._may_be(at, role) and _fills_a_minute(self.contents[at])):
                    break
                self.guessed = True
            found.append(at)
        return tuple(found)

    def _clock_by_cells(self, date: _Numbers) -> _Numbers:
        """Digits alone, as in 142110 or 14.21, pass for a clock only straight after the date."""

        def suits(one: Contents) -> bool:
            is_packed = one.column == max(date) + 1 and one.mostly(lambda cell: re.fullmatch(r"\d{6}([.,]\d+)?", cell))
            return one.mostly(is_clock, NEARLY_ALL) and (is_packed or bool(np.isnan(one.bare_numbers).all()))

        found = [one.column for one in self._free() if one.column not in date and suits(one)]
        found.sort(key=lambda at: (at != max(date) + 1, abs(at - max(date))))
        self.guessed |= bool(found)
        return tuple(found[:1])

    # One part of a date or clock

    def _can_be(self, column: int, role: str) -> bool:
        if not 0 <= column < len(self.names) or column in self.taken:
            return False
        one = self.contents[column]
        return one.within(0, 99) if role == "second" else one.counts(*_RANGES[role])

    def _is_initial(self, column: int, role: str) -> bool:
        is_there = 0 <= column < len(self.names)
        return is_there and bool(re.fullmatch(_INITIALS[role], self._key(column))) and self._can_be(column, role)

    def _is_named(self, column: int, role: str) -> bool:
        if self._is_initial(column, role):
            return True
        return self._can_be(column, role) and role in headings.roles_of(self.names[column])

    def _may_be(self, column: int, role: str) -> bool:
        if self._is_named(column, role):
            return True
        is_open = self.may_guess and column < len(self.names) and not headings.is_spoken_for(self.names[column])
        return is_open and self._can_be(column, role)

    def _key(self, column: int) -> str:
        """Such as "m" for "M.1", which is how a second "M" is often renamed."""
        return headings.plain(self.names[column]).rstrip("0123456789")


def _has_digits(cell: str) -> bool:
    return re.search("[0-9]", cell) is not None


def _is_like_times(one: Contents) -> bool:
    as_numbers = any(one.within(*NUMERIC_FORMS[form]) for form in (DECIMAL_YEARS, UNIX_SECONDS, UNIX_MILLISECONDS))
    return as_numbers or one.mostly(lambda cell: has_date(cell) or is_clock(cell))


def _fills_a_minute(one: Contents) -> bool:
    """Minutes and seconds are spread evenly, unlike magnitudes, the latitudes of a region, and most depths."""
    low, middle, high = np.nanpercentile(one.bare_numbers, [0, 50, 100])
    is_even = len(one.cells) < 30 or 20 <= middle <= 40
    return bool(high - low > 20 and low < 25 and 30 < high < 62 and is_even)


def _readable(one: Contents) -> Array | None:
    """The times of the sample, if nearly all exist in some order of day and month. Eight digits may be an id."""
    for order in (DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST, DateOrder.YEAR_FIRST):
        times = read_times(one.cells, TimeFormat(order, any_zone=True))
        if (times < np.datetime64("2200")).mean() > NEARLY_ALL:
            return times
    return None


def _origin_among(dated: list[Contents]) -> Contents:
    """An event comes before its record is made or revised. Times a fixed step apart are one time in two zones."""
    times = [_readable(one) for one in dated]
    for one, own in zip(dated, times):
        rest = [other for other in times if other is not own]
        if all(_precedes(own, other) for other in rest):
            return one
    raise InputError(
        "No heading names the time, and the cells of {headings} could each be it. Name one in {TIME_FIELD}.",
        headings=either([f'"{one.heading}"' for one in dated]),
    )


def _precedes(first: Any, second: Any) -> bool:
    if len(first) != len(second):
        return len(first) > len(second)  # every event has an origin time
    lag = (second - first).astype(np.int64)
    in_two_zones = ((lag % _QUARTER_HOUR_MS == 0) & (abs(lag) <= MS_PER_DAY)).mean() > 0.5
    return not lag.any() or bool((lag >= 0).mean() > NEARLY_ALL and not in_two_zones)


def _is_only_a_clock(table: Table, stamp: int, date: tuple[int, ...]) -> bool:
    """Whether a column's dates are just the days on which its clocks were typed: few, and far from the events'."""
    rows = list(zip(*(table.cells(0, column) for column in (stamp, *date))))
    sample = [
        (split_date_and_clock(cell), "-".join(map(whole, day))) for cell, *day in rows[:: max(len(rows) // 200, 1)]
    ]
    pairs = [(split[0], day) for split, day in sample if split and has_date(day)]
    if not pairs:
        return False
    own, given = zip(*pairs)
    forms = [TimeFormat(order) for order in DateOrder]
    first, second = (np.array([read_times(cells, form) for form in forms]) for cells in (own, given))
    near = (abs(first[:, None] - second) <= np.timedelta64(1, "D")).any(axis=(0, 1))  # zones differ by up to a day
    if near.mean() > 0.5 or len(set(own)) > len(set(given)):
        return False
    if len(set(own)) == len(set(given)):
        names = ",".join(table.names[column] for column in date)
        raise InputError(
            '"{first}" and "{second}" hold different dates. In {TIME_FIELD}, name the second alone to use '
            "its dates, or both to use only its time of day.",
            first=names,
            second=table.names[stamp],
        )
    return True
