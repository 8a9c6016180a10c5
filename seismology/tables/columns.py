"""Decide which columns of a table hold the time, position, magnitude and depth."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message, parameter
from . import companions, headings
from .magnitude_columns import alternatives
from .numbers import read_number, tidy, whole
from .reasons import all_of, either
from .table import Table
from .times import MONTHS, DateOrder, TimeFormat, has_clock, has_date, read_times, split_date_and_clock
from .timezones import is_utc, unclear_zone

PARAMETERS = {
    "time": "TIME_FIELD",
    "lat": "LAT_FIELD",
    "lon": "LON_FIELD",
    "mag": "MAG_FIELD",
    "depth": "DEPTH_FIELD",
    "mag_type": "MAG_TYPE_FIELD",
}
WORDS = {
    "time": Message("time"),
    "lat": Message("latitude"),
    "lon": Message("longitude"),
    "mag": Message("magnitude"),
    "depth": Message("depth"),
}
_MORE_WORDS = {
    "latlon": Message("latitude and longitude"),
    "mag_type": Message("magnitude type"),
    "zone": Message("time zone"),
    "half": Message("morning or afternoon"),
    "lat_minutes": Message("minutes of latitude"),
    "lat_seconds": Message("seconds of latitude"),
    "lat_letters": Message("north or south"),
    "lon_minutes": Message("minutes of longitude"),
    "lon_seconds": Message("seconds of longitude"),
    "lon_letters": Message("east or west"),
}
_PARTS = ("year", "month", "day", "hour", "minute", "second")
TimeColumns = tuple[tuple[int, ...], tuple[int, ...]]


@dataclass(frozen=True, repr=False)
class Columns(Brief):
    """Column numbers by role.

    ``date`` is one column, which may hold the clock too, or year, month and day. ``clock`` is none, one, or hour,
    minute and perhaps second. ``mags`` are the columns of magnitudes, best first.
    """

    date: tuple[int, ...]
    clock: tuple[int, ...]
    others: dict[str, int]
    mags: tuple[int, ...] = ()

    def describe(self, table: Table) -> list[str]:
        """One phrase a role, for the log."""
        roles = {"time": self.date + self.clock, **{role: (index,) for role, index in self.others.items()}}
        names = [name or f"column_{number}" for number, name in enumerate(table.names, 1)]
        words = {**WORDS, **_MORE_WORDS}
        return [
            Message("{role} from {headings}", role=words[role], headings=", ".join(f'"{names[at]}"' for at in indices))
            for role, indices in roles.items()
            if indices and role in words
        ]


def find_columns(table: Table, chosen: Mapping[str, str], required: tuple[str, ...]) -> Columns:
    """Find each role by its heading, unless ``chosen`` gives a heading or a column number for it."""
    date, clock = _chosen_time(table, chosen["time"]) if chosen.get("time") else _find_time(table)
    others = {}
    for role in ("lat", "lon", "mag", "depth", "mag_type", "event_type", "zone"):
        candidates = [index for index in headings.find(table.names, role) if index not in date + clock]
        candidates = [_named(table, chosen[role], role)] if chosen.get(role) else candidates
        filled = [index for index in candidates if table.sample(index)]
        if candidates:
            others[role] = (filled or candidates)[0]
    if not {"lat", "lon"} & set(others) and (pairs := headings.find(table.names, "latlon")):
        others["latlon"] = pairs[0]
    present = {*others, *(["time"] if date else []), *(["lat", "lon"] if "latlon" in others else [])}
    if missing := [role for role in required if role not in present]:
        raise InputError(
            "No {roles} field was found among {headings}. Name it in {parameters}.",
            roles=either([WORDS[role] for role in missing]),
            headings=_listing(table),
            parameters=all_of([parameter(PARAMETERS[role]) for role in missing]),
        )
    for role in ("lat", "lon"):
        if role in others:
            others.update(companions.of_angle(table, role, others[role], {*date, *clock, *others.values()}))
    if date:
        others.update(companions.of_clock(table, (date + clock)[-1]))
    mags = [others["mag"]] if "mag" in others else []
    if mags and not chosen.get("mag"):
        taken = {*date, *clock, *others.values()}
        mags += [at for at in headings.find(table.names, "mag") if at not in taken and table.sample(at)]
    return Columns(date, clock, others, alternatives(table, mags) if mags else ())


def _listing(table: Table) -> str:
    return ", ".join(f'"{name[:40]}"' for name in table.names[:40]) or Message("no fields at all")


def _named(table: Table, name: str, role: str) -> int:
    for keys, key in ((table.names, name), ([tidy(heading) for heading in table.names], tidy(name))):
        if key in keys:
            return keys.index(key)
    if name.strip().isdecimal() and 1 <= int(name) <= len(table.names):
        return int(name) - 1
    raise InputError(
        '{parameter} is "{name}", but there is no such field. Choose among {headings}.',
        parameter=parameter(PARAMETERS[role]),
        name=name,
        headings=_listing(table),
    )


def _chosen_time(table: Table, text: str) -> TimeColumns:
    names = [text] if text in table.names else text.split(",")
    if len(names) > 6:
        raise InputError(
            "{TIME_FIELD} takes one field, a date and a time, or year, month, day, hour, minute and second."
        )
    columns = tuple(_named(table, name, "time") for name in names)
    if len(columns) == 1 and not table.mostly(columns[0], has_clock):
        date, clock = _find_time(table)
        if columns[0] in date + clock:  # a layer's dialog can name only one of the fields
            return date, clock
    split = 1 if len(columns) < 3 or table.mostly(columns[0], has_date) else 3
    return columns[:split], columns[split : split + 3]


def _find_time(table: Table) -> TimeColumns:
    clocks, dates = (headings.find(table.names, role) for role in ("time", "date"))
    utc = [column for column in dates + clocks if is_utc(table.names[column]) and table.sample(column)]
    days = [column for column in utc if table.mostly(column, has_date)]
    stamps = [column for column in clocks + dates if table.mostly(column, has_clock)]
    hours = [column for column in utc if column in clocks and column not in days]
    if days and hours and not set(stamps) & set(utc):  # a clock in UTC is of no use with a local date
        clocks, dates, stamps = hours, days, []
    parts = {role: found[0] for role in _PARTS if (found := _part_columns(table, role))}
    if stamps:
        stamp = min(stamps, key=lambda at: (at not in utc, unclear_zone(table.names[at])))
        bare = tuple(column for column in dates if column not in stamps and table.mostly(column, has_date))[:1]
        date = bare or tuple(parts[role] for role in _PARTS[:3] if role in parts)
        if stamp in clocks and (bare or len(date) == 3) and _is_only_a_clock(table, stamp, date):
            return date, (stamp,)
        return (stamp,), ()
    if "hour" in parts and "minute" in parts:
        clock = tuple(parts[role] for role in _PARTS[3:] if role in parts)
    else:
        clock = tuple(column for column in clocks if not table.mostly(column, has_date) and table.sample(column))[:1]
        clock = clock or tuple(parts[role] for role in ("hour",) if role in parts)
    for column in dates + clocks:
        if table.mostly(column, has_date):
            return (column,), clock
    if all(role in parts for role in _PARTS[:3]):
        return (parts["year"], parts["month"], parts["day"]), clock
    if dates and clock:
        return (dates[0],), clock
    return tuple((clocks + dates)[:1]), ()


def _is_only_a_clock(table: Table, stamp: int, date: tuple[int, ...]) -> bool:
    """Whether a column's dates are just the days on which its clocks were typed: few, and far from the events'."""
    if table.names[stamp : stamp + 3] == ["time", "mag", "depth_km"]:  # an imported layer, whose time is settled
        return False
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


def _part_columns(table: Table, role: str) -> list[int]:
    def suits(cell: str) -> bool:
        return read_number(cell) >= 0 or (role == "month" and tidy(cell) in MONTHS)

    found = headings.find(table.names, role)
    if role in ("month", "minute"):  # "MM" is the month after a year, and the minute after an hour
        before = headings.find(table.names, "year" if role == "month" else "hour")
        found += [i + 1 for i in before if i + 1 < len(table.names) and re.fullmatch("mm?", tidy(table.names[i + 1]))]
    return [column for column in found if table.mostly(column, suits)]
