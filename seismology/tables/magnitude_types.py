"""The kinds of magnitude that agencies' labels stand for."""

from __future__ import annotations

import re

from ..core.messages import Message

NO_TYPE = Message("no type")


def family_of(label: str) -> str:
    """Such as "Mw" for "mww". The broadband mB and the regional mb_Lg are not mb."""
    text = label.strip()
    if re.match("(?i)mw", text):
        return "Mw"
    if re.fullmatch("(?i)ms(_?20|z)?", text):
        return "Ms"
    return "mb" if text in ("mb", "Mb", "MB") else text or NO_TYPE
