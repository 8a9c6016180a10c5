"""Time zones, by abbreviation, offset or IANA name."""

from __future__ import annotations

import re
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache

from ..core.errors import InputError
from .vocabulary import spaced_out, word_lists

_ZONES = word_lists("zones")
UNCLEAR = _ZONES.pop("unclear")
"""These name several zones, or are used loosely for a clock that changes in summer."""
HOURS = {name: float(hours) for hours, names in _ZONES.items() for name in names}
_NAMED = re.compile(
    rf"(?<![a-z])((?:utc|gmt) ?[-+] ?[0-9:]+|{'|'.join(name for name in HOURS if name != 'z')})(?![a-z])"
)
_UNCLEAR = re.compile(
    rf"(?i:(?<![a-z])({'|'.join(UNCLEAR)})(?![a-z])|[(\[](?!origin|univ|green|event)[a-z ]+ time)"
    r"|[(\[][A-Z]{2,4}T[)\]]"
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+]) ?([0-9]{1,2})(?::?([0-5][0-9]))?")


@lru_cache(maxsize=256)
def offset_minutes(name: str) -> int | None:
    """Minutes ahead of UTC for such as "wib" or "+07:00", in lower case; None for anything else."""
    if name in HOURS:
        return round(HOURS[name] * 60)
    match = _OFFSET.fullmatch(name)
    if not match or int(match[2]) > 14:
        return None
    minutes = int(match[2]) * 60 + int(match[3] or 0)
    return -minutes if match[1] == "-" else minutes


def zone_in(text: str) -> str:
    """The zone that a heading such as "Waktu (WIB)" or "time UTC+7" names, or blank."""
    found = _NAMED.findall(re.sub("(?<=[a-z])(?=utc|gmt)", " ", spaced_out(text).lower()))
    return found[-1].upper() if found and offset_minutes(found[-1]) is not None else ""


def is_utc(heading: str) -> bool:
    """Whether a heading says that its times are UTC."""
    return offset_minutes(zone_in(heading).lower()) == 0


def unclear_zone(heading: str) -> bool:
    """Whether a heading such as "Time (local)" or "Time (PST)" speaks of a zone without settling it."""
    return not zone_in(heading) and _UNCLEAR.search(spaced_out(heading[:200])) is not None


def is_unclear_name(letters: str) -> bool:
    """Whether the letters after a clock, in lower case, are a zone whose offset they do not settle, such as "ist"."""
    return offset_minutes(letters) is None and (letters in UNCLEAR or re.fullmatch("[a-z]{2,4}t", letters) is not None)


def time_zone(name: str) -> tzinfo:
    """The zone that a user named; blank is UTC."""
    text = name.strip().lower() or "utc"
    minutes = offset_minutes(f"+{text}" if text[0].isdigit() else text)
    if minutes is not None:
        return timezone(timedelta(minutes=minutes))
    try:
        from zoneinfo import ZoneInfo

        return ZoneInfo(name.strip())
    except (ImportError, KeyError, ValueError, OSError):
        raise InputError(
            'Unknown time zone "{name}". Give UTC, WIB, WITA, WIT, an offset such as +07:00, or a name such as '
            "Asia/Jakarta.",
            name=name,
        ) from None
