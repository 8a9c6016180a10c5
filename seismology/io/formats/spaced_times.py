"""Close up the spaces inside a date and a clock, as in "2017 APR  3   19 13 33.9", without moving later columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial

from ...tables.headings import roles_of

TimeJoiner = Callable[[str], str]

_GAP = r"(?:[-/.,] {0,2}| {1,4})"
_MONTH = r"(?:[01]?[0-9]|[^\W\d_]{3,10})"
_DAY = "[0-3]?[0-9]"
_YEAR = "[12][0-9]{3}"
_DATE = (
    rf"(?<!\S)(?P<date>{_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}|{_DAY}{_GAP}(?:{_MONTH}|{_DAY}){_GAP}{_YEAR}"
    rf"|[^\W\d_]{{3,10}}{_GAP}{_DAY}{_GAP}{_YEAR}|[0-9]{{2}}[-/. ][0-9 ][0-9][-/. ][0-9 ][0-9]|[0-9]{{8}})"
)
_NEXT = "(?:: ?| {1,4})"
_SECONDS = r"(?P<seconds>[0-6]?[0-9](?:[.,][0-9]*)?)"
_CLOCKS = (
    rf"(?P<hour>[0-2]?[0-9]){_NEXT}(?P<minute>[0-6]?[0-9]){_NEXT}{_SECONDS}",
    rf"(?P<hour>[0-2]?[0-9])(?P<minute>[0-5][0-9]) {{1,2}}{_SECONDS}",
    rf"(?P<hour>[0-2]?[0-9]){_NEXT}(?P<minute>[0-6]?[0-9])",
)
_DATE_ALONE = re.compile(rf"{_DATE}(?!\S)")
_STAMPS = [re.compile(rf"{_DATE} +(?P<clock>{clock})(?!\S)") for clock in _CLOCKS]


def joiners(header: Sequence[str], lines: Sequence[str]) -> list[TimeJoiner]:
    """The ways of joining that suit most lines, after that of joining nothing. Parts with headings stay apart."""

    def suits(pattern: re.Pattern[str]) -> bool:
        return sum(pattern.search(line) is not None for line in lines) * 2 > len(lines)

    roles = roles_of(*header)
    found: list[TimeJoiner] = [str]
    if "month" in roles or not suits(_DATE_ALONE):
        return found
    stamps = [] if "minute" in roles else list(filter(suits, _STAMPS))
    if _STAMPS[0] in stamps and _are_seconds(lines):
        stamps = stamps[:1]
    for stamp in stamps:
        found += [partial(stamp.sub, join, count=1) for join in (_two_cells, _one_cell)]
    return [*found, partial(_DATE_ALONE.sub, _date, count=1)]


def _are_seconds(lines: Sequence[str]) -> bool:
    """Whether the number after the minutes spreads over the minute, as a latitude would not."""
    values = [int(re.split("[.,]", found["seconds"])[0]) for found in map(_STAMPS[0].search, lines) if found]
    return max(values) - min(values) > 30


def _date(found: re.Match[str]) -> str:
    text = found["date"]
    if " " not in text:
        return text
    first, *others = re.findall(r"\w+", text)
    return "-".join([first, *(part.zfill(2) for part in others)]).ljust(len(text))


def _clock(found: re.Match[str]) -> str:
    clock = f"{found['hour']}:{found['minute'].zfill(2)}"
    seconds = found.groupdict().get("seconds")
    return f"{clock}:{'' if seconds[1:2].isdigit() else '0'}{seconds}" if seconds else clock


def _two_cells(found: re.Match[str]) -> str:
    date = f"{_date(found)} "
    return date + _clock(found).rjust(len(found[0]) - len(date))


def _one_cell(found: re.Match[str]) -> str:
    return f"{_date(found).rstrip()}T{_clock(found)}".ljust(len(found[0]))
