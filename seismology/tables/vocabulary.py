"""The word lists in resources/vocabulary, and the spelling in which words are compared."""

from __future__ import annotations

import re
import unicodedata

from ..core.resources import RESOURCES

_STROKED = str.maketrans({"\u0131": "i", "\u0142": "l", "\u0111": "d", "\u00f8": "o", "\u00f0": "d", "\u00e6": "ae"})
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_WORD = re.compile(r"[a-z]+|[0-9]+|(?:[^\W_a-z0-9]|[\u0900-\u0e7f])+")
"""The vowel signs of Indian scripts and Thai do not count as letters, but are parts of words."""


def folded(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare).translate(_STROKED)


def words_of(text: str) -> list[str]:
    """Its folded words and numbers."""
    return _WORD.findall(folded(text))


def spaced_out(text: str) -> str:
    """Such as "Time UTC" for "TimeUTC"."""
    return _CAMEL.sub(" ", text)


def word_lists(name: str) -> dict[str, list[str]]:
    """The folded words under each key of a file whose lines are "key: word word"."""
    lists: dict[str, list[str]] = {}
    for line in (RESOURCES / "vocabulary" / f"{name}.txt").read_text(encoding="utf-8").splitlines():
        if line.strip() and not line.startswith("#"):
            key, words = line.split(":")
            lists.setdefault(key, []).extend("".join(words_of(word)) for word in words.split())
    return lists
