"""Translation, chosen by the locale of QGIS. Catalogues are JSON files, because a plugin may ship nothing compiled."""

from __future__ import annotations

import json
import re
from functools import cache

from qgis.core import QgsApplication

from ..seismology.core.messages import (
    Message,
    as_parameter,
    language,
    languages,
    shown,
    tr,
    translation_notice,
    use_language,
)
from .about import RESOURCES

_FIELD = re.compile(r"\{[0-9]+\}")


__all__ = ["language", "tr", "tr_message", "translation_notice"]

if (_code := QgsApplication.locale()[:2].lower()) in languages():
    use_language(_code)


@cache
def _catalogue() -> dict[str, dict[str, str]]:
    if language() == "en":
        return {"texts": {}, "messages": {}}
    return dict(json.loads((RESOURCES / "translations" / f"{language()}.json").read_text(encoding="utf-8")))


def tr_message(message: str, depth: int = 4) -> str:
    """Translate a finished message of the library, which knows only English, by matching it to a known pattern.

    Its values may be messages too. What matches no pattern stays as it is.
    """
    message = shown(message, as_parameter) if isinstance(message, Message) else message
    known = _catalogue()["messages"]
    if not (known and depth and len(message) < 2000) or message in known:
        return known.get(message, message)
    items = message.split("; ")
    for pieces, translated in _patterns():
        if all(piece in message for piece in pieces) and (len(items) == 1 or message.endswith(".")):
            match = re.fullmatch("(.*?)".join(map(re.escape, pieces)), message, re.DOTALL)
            if match and not (not pieces[0] and "): " in match[1]):
                return translated.format(*(tr_message(value, depth - 1) for value in match.groups()))
    if len(items) > 1 and not message.endswith("."):
        return "; ".join(tr_message(item, depth - 1) for item in items)
    head, separator, rest = re.split(r"(: |\. |(?<=^\d) |(?<=\d\d) |$)", message, maxsplit=1)
    return tr_message(head, depth - 1) + separator + tr_message(rest, depth) if separator else message


@cache
def _patterns() -> list[tuple[list[str], str]]:
    """The most particular first."""
    found = [
        (_FIELD.split(text), translated) for text, translated in _catalogue()["messages"].items() if _FIELD.search(text)
    ]
    return sorted(found, key=lambda pattern: -len("".join(pattern[0])))
