"""The ways in which a date and a clock are written in a cell."""

from __future__ import annotations

import re

from .numbers import tidy
from .timezones import offset_minutes
from .vocabulary import folded, word_lists

_MONTH_NAMES = word_lists("months")
MONTHS = {name: int(number) for number, names in _MONTH_NAMES.items() for name in names}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|senin|selasa|rabu|kamis|jum'?at|sabtu|minggu|ahad)[a-z]*\.?,? )?"
_DATE = (
    r"(?P<date>[0-9]{1,4}[-/. ]{1,3}(?:[0-9]{1,2}|[a-z]{3,9})[-/., ]{1,3}[0-9]{1,4}"
    r"|[0-9]{1,2}(?:st|nd|rd|th)? ?[a-z]{3,9},? ?[0-9]{4}"
    r"|[a-z]{3,9}[-/. ]{1,2}[0-9]{1,2}(?:st|nd|rd|th)?[-/, ]{1,2}[0-9]{2,4}|[0-9]{8})"
)
_CLOCK = (
    r"(?:(?P<h>[0-9]{1,2})(?P<sep>[:.])(?P<m>[0-9]{1,2})(?:(?P=sep)(?P<s>[0-9]{1,2})(?:[.,:](?P<f>[0-9]*))?)?"
    r"|(?P<packed>[0-9]{4}|[0-9]{6})(?:(?<=[0-9]{6})[.,](?P<pf>[0-9]+))?)(?: ?(?P<half>[ap])\.?m\.?)?"
)
_ZONE = r"(?: ?\(?(?P<zone>[a-z]{1,5}(?: ?[-+][0-9:]{1,5})?|[-+][0-9:]{1,5})\)?)?"
_CLOCK_ALONE = re.compile(_CLOCK + _ZONE)
_STAMP = re.compile(
    rf"{_WEEKDAY}{_DATE}(?:(?:[t_]|,? (?:- |at |pukul |jam |t ?)?|,|(?<=^[0-9]{{8}})){_CLOCK})?"
    rf"{_ZONE}",
)
_HOURS_AND_MINUTES = r"(\d) ?[h\u65f6\u6642\uc2dc] ?(\d\d?)"
_MINUTES = r"min|mn|[m\u5206\ubd84]"
_RESPELLINGS = [
    (re.compile(pattern), plainly)
    for pattern, plainly in (
        (r"(\d+) ?[\u5e74\ub144] ?(\d+) ?[\u6708\uc6d4] ?(\d+) ?[\u65e5\uc77c] ?", r"\1-\2-\3 "),  # CJK dates
        (
            r"(\d) ?[h\u65f6\u6642\uc2dc] ?(\d\d?) ?(?:min|mn|[m:'\u5206\ubd84]) ?(\d[\d.,]*) ?[s\"\u79d2\ucd08]?",
            r"\1:\2:\3",
        ),
        (rf"{_HOURS_AND_MINUTES} ?(?:{_MINUTES}|[:']) ?(\d[\d.,]*)(?: ?[s\"\u79d2\ucd08])?", r"\1:\2:\3"),
        (rf"{_HOURS_AND_MINUTES}(?: ?(?:{_MINUTES}))?", r"\1:\2"),  # 14h21
        (r"(?<=[ t_])(\d\d?)([-,;])(\d\d)\2(\d\d)(?![\d:])", r"\1:\3:\4"),  # 14-21-10, after a date
        (r"(?<= )(\d\d?) (\d\d?) (\d\d?(?:[.,]\d+)?(?: [a-z]+)?)$", r"\1:\2:\3"),
        (r"(?<=[ t_])(\d\d?)\.(\d\d):(\d\d)", r"\1:\2:\3"),
        (r"\(?\b(?:(?:hora|heure|ora) locale?|local time|ortszeit|waktu (?:setempat|lokal)|yerel saat)\)?$", "local"),
        (r" (?:de|del|a las|as|alle|um|a|\u0433\.)(?= )", ""),  # 5 de enero de 2020 a las 14:21
    )
]
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]*")
LAST_HOUR, LAST_MINUTE, LAST_SECOND = 24, 60, 98
"""Rounding and corrections push clocks past their ends, and they are carried over. 99 stands for a blank."""


def match_stamp(cell: str) -> re.Match[str] | None:
    """The parts of a date, and of any clock and zone after it."""
    if len(cell) >= 200:
        return None
    text = tidy(cell)
    match = _STAMP.fullmatch(text)
    if match or len(text) < 8 or _NUMBER.fullmatch(text):
        return match
    return _STAMP.fullmatch(_respelled(text))


def _respelled(text: str) -> str:
    """With English months, colons in the clock, and no little words."""
    text = re.sub(r"[^\W\d_]{3,}", lambda word: _in_english(word[0]), folded(text))
    for pattern, plainly in _RESPELLINGS:
        text = pattern.sub(plainly, text)
    return " ".join(text.split())


def _in_english(word: str) -> str:
    return _MONTH_NAMES[str(MONTHS[word])][0] if word in MONTHS else word


def clock_of(match: re.Match[str]) -> tuple[int, int, int] | None:
    """The hour, minute and second as they are written; None if no clock can show them."""
    packed = match["packed"] or ""
    hour = int(match["h"] or packed[:2] or 0)
    minute = int(match["m"] or packed[2:4] or 0)
    second = int(match["s"] or packed[4:] or 0)
    return (hour, minute, second) if hour <= LAST_HOUR and minute <= LAST_MINUTE and second <= LAST_SECOND else None


def is_clock(cell: str) -> bool:
    """Whether the cell can be a time of day alone. Some, such as 14.02.10, can be dates too."""
    if len(cell) >= 40:
        return False
    match = _CLOCK_ALONE.fullmatch(tidy(cell)) or _CLOCK_ALONE.fullmatch(_respelled(f" {tidy(cell)}"))
    return bool(match and clock_of(match))


def names_its_zone(cell: str) -> bool:
    """Whether the cell is a time with a zone that has one meaning."""
    match = match_stamp(cell)
    return bool(match and match["zone"] and offset_minutes(match["zone"]) is not None)


def has_date(cell: str) -> bool:
    """Whether the cell is a date, with or without a time of day."""
    return match_stamp(cell) is not None


def has_clock(cell: str) -> bool:
    """Whether the cell is a date with a time of day."""
    match = match_stamp(cell)
    return bool(match and (match["h"] or match["packed"]))


def split_date_and_clock(cell: str) -> tuple[str, str] | None:
    """The date and the clock of a cell that names no zone. A spreadsheet leaves midnight out."""
    match = match_stamp(cell)
    if not match or match["zone"]:
        return None
    clock = match.string[match.start("h" if match["h"] else "packed") :] if has_clock(cell) else "00:00"
    return match["date"], clock
