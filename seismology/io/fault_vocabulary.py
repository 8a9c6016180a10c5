"""The words of fault maps, from resources/vocabulary/faults.json, and what they say of a field's name."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..core.resources import RESOURCES

BOUNDS = ("least", "most", "error")
_CUT_SHORT = re.compile(r"(.{8})_\d|(.{10})")
"""A shapefile keeps ten letters of a name, or eight and a number where two would be alike."""


@cache
def vocabulary() -> dict[str, Any]:
    return dict(json.loads((RESOURCES / "vocabulary" / "faults.json").read_text(encoding="utf-8")))


def folded(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.lower().replace("\u0131", "i"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def any_of(patterns: Iterable[str]) -> str:
    """One pattern for several. With none, it matches nothing."""
    return f"(?:{'|'.join(patterns) or '(?!)'})"


def squashed(text: str) -> str:
    return "".join(filter(str.isalnum, folded(text)))


def mentions(name: str, patterns: Iterable[str]) -> bool:
    """Whether any of the patterns occurs among the words of a field's name."""
    words = re.findall(r"[^\W\d_]+", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))
    return bool(re.search(any_of(patterns), " ".join(words)))


def mm_a_year(unit: str) -> float | None:
    """How many mm a year a unit of slip rate is."""
    sizes = vocabulary()["mm_a_year"]
    return next((float(size) for pattern, size in sizes.items() if re.fullmatch(pattern, squashed(unit))), None)


@dataclass(frozen=True)
class Heading:
    """What a field's name says that it holds: the value ``key``, or one of its `BOUNDS`, in a ``unit``.

    A ``certain`` name counts whatever its cells hold. Of two names for one value, the lower ``rank`` is preferred.
    """

    key: str
    bound: str = ""
    unit: str = ""
    certain: bool = False
    rank: int = 0


def heading_of(name: str) -> Heading | None:
    """The meaning of a name, if every part of it is known."""
    return _parsed(squashed(name)) or _restored(name.lower())


def hinted_key(name: str) -> str | None:
    """The value that a name speaks of, though some of it is unknown."""
    fields = vocabulary()["fields"]
    in_order = sorted(fields, key=lambda key: key in ("annual_rate", "dip"))  # their hints occur in those of others
    return next((key for key in in_order if mentions(name, fields[key].get("hints", []))), None)


def _parsed(name: str) -> Heading | None:
    if len(name) > 60:
        return None
    found = []
    for key, certain, grammar in _grammars():
        if match := grammar.fullmatch(name):
            parts = {kind: match[f"{kind}_before"] or match[f"{kind}_after"] or "" for kind in _kinds()}
            bounds = [bound for bound in BOUNDS if parts[bound]]
            is_rate = key.endswith("rate")
            unit = parts["unit"] if is_rate else parts["metres"]
            if len(bounds) > 1 or (parts["metres"] and not key.endswith("_km")) or (parts["unit"] and not is_rate):
                continue
            if unit and key in ("rate", "annual_rate"):
                key = "slip_rate"
            stems = vocabulary()["fields"][key].get("names", [])
            rank = next((at for at, stem in enumerate(stems) if re.fullmatch(stem, match["stem"])), len(stems))
            found.append(Heading(key, "".join(bounds), unit, certain and not (bounds or parts["best"]), rank))
    return min(found, key=lambda heading: (bool(heading.bound), not heading.certain), default=None)


def _restored(name: str) -> Heading | None:
    if match := _CUT_SHORT.fullmatch(name):
        for words in vocabulary()["fields"].values():
            for whole in words.get("long", []):
                if whole.startswith(match[1] or match[2]):
                    return _parsed(squashed(whole))
    return None


@cache
def _kinds() -> dict[str, list[str]]:
    """The words that may stand before or after the name of a value."""
    return {"unit": list(vocabulary()["mm_a_year"]), **vocabulary()["qualifiers"], "metres": ["met(er|re)s", "m"]}


@cache
def _grammars() -> list[tuple[str, bool, re.Pattern[str]]]:
    before, after = (
        any_of(f"(?P<{kind}_{place}>{any_of(words)})" for kind, words in _kinds().items()) + "{0,4}?"
        for place in ("before", "after")
    )
    return [
        (key, kind == "names", re.compile(f"{before}(?P<stem>{any_of(words[kind])}){after}"))
        for key, words in vocabulary()["fields"].items()
        for kind in ("names", "aliases")
        if kind in words
    ]
