"""Time zones, by Indonesian name, offset or IANA name."""

from __future__ import annotations

import re
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache

from ..errors import InputError

HOURS = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wib": 7, "wita": 8, "wit": 9}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+]) ?([0-9]{1,2})(?::?([0-5][0-9]))?")


@lru_cache(maxsize=256)
def offset_minutes(name: str) -> int | None:
    """Minutes ahead of UTC for such as "wib" or "+07:00", in lower case; None for anything else."""
    if name in HOURS:
        return HOURS[name] * 60
    match = _OFFSET.fullmatch(name)
    if not match or int(match[2]) > 14:
        return None
    return int(f"{match[1]}1") * (int(match[2]) * 60 + int(match[3] or 0))


def zone_in(text: str) -> str:
    """The zone that a heading such as "Waktu (WIB)" or "time UTC+7" names, or blank."""
    found = re.findall(r"(?<![a-z])((?:utc|gmt) ?[-+] ?[0-9:]+|utc|gmt|wib|wita|wit)(?![a-z])", text.lower())
    return found[-1].upper() if found and offset_minutes(found[-1]) is not None else ""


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
            f'Unknown time zone "{name}". Give UTC, WIB, WITA, WIT, an offset such as +07:00, or a name such as '
            "Asia/Jakarta."
        ) from None
