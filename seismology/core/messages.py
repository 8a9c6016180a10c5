"""Messages that stay templates with values until they are shown, and their translation.

In a template, ``{count:,}`` is a value with its format. ``{MIN_MAG}`` is a parameter, which each way in calls by its
own name: MIN_MAG in QGIS, --min-mag in the command, and min_mag in Python. Where the keyword is not just the
parameter in lower case, it follows a colon: ``{MAX_DEPTH:max_depth_km}``. Where a value shows as 1, English takes the
singular, by `plurals`.

A number is shown with the marks of the reader's language: 1,880.5 is 1.880,5 in Indonesian. Only a format with a comma
parts the thousands, so years and row numbers stay whole. Text is never changed, so give what must be typed as text.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Real
from typing import Any

from .plurals import singular
from .resources import RESOURCES

Naming = Callable[[str, str], str]
"""From a parameter and its keyword, what the user calls it."""

_FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
_DECIMAL_COMMA = re.compile(r"\d,\d")
_MARKS = {"id": str.maketrans({".": ",", ",": ".", "\u202f": "."})}
"""For each language that writes numbers otherwise, its marks for those of English."""
_language = "en"
_own_language: ContextVar[str] = ContextVar("language", default="")


def as_keyword(parameter: str, keyword: str) -> str:
    """The naming of the library."""
    return keyword


def as_parameter(parameter: str, keyword: str) -> str:
    """The naming of QGIS."""
    return parameter


def as_flag(parameter: str, keyword: str) -> str:
    """The naming of the command."""
    return "--" + parameter.lower().replace("_", "-")


class Message(str):
    """English text that remembers its template and values, which may be messages themselves."""

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Message:
        message = super().__new__(cls, _filled(template, values, "en", None))
        message.template = template
        message.values = values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], Mapping[str, Any]]:
        return (self.template,), self.values


class Assumption(Message):
    """A default that stands in for something that the input does not say. Reports list these apart."""


class Numeral(str):
    """A number as text in the current language, from its English text. A message shows it in the message's language."""

    english: str

    def __new__(cls, english: str) -> Numeral:
        numeral = super().__new__(cls, _marked(english, language()))
        numeral.english = english
        return numeral

    def __getnewargs__(self) -> tuple[str]:
        return (self.english,)


class _List(Message):
    """Parts with commas between them, which become semicolons where a part has a decimal comma."""


def number(value: float, form: str = "g") -> Numeral:
    """A number outside a template, in the current language. ``form`` is a format of Python's, such as ",.1f"."""
    return Numeral(format(value, form))


def parameter(name: str, keyword: str = "") -> Message:
    """A parameter that is known only at run time, as a value for a message."""
    return Message(f"{{{name}:{keyword}}}")


def joined(parts: Iterable[object], separator: str = ", ") -> Message:
    """A list as one message, whose parts are still translated one by one."""
    values = {f"part_{at}": part for at, part in enumerate(parts)}
    kind = _List if separator == ", " else Message
    return kind(separator.join(f"{{{name}}}" for name in values), **values)


def shown(message: str, naming: Naming = as_keyword) -> str:
    """A message in the current language. Plain text, such as a user's own, stays as it is."""
    return _said(message, language(), naming)


def in_english(message: str, naming: Naming = as_keyword) -> str:
    """A message as scripts expect it, whatever the language."""
    return _said(message, "en", naming)


def tr(template: str, /, **values: Any) -> str:
    """A label or caption in the current language, for what is being drawn or written right now."""
    return shown(Message(template, **values))


def languages() -> list[str]:
    """The two-letter codes that `set_language` takes."""
    return ["en", *sorted(path.stem for path in (RESOURCES / "translations").glob("*.json"))]


def language() -> str:
    """The two-letter code of the current language."""
    return _own_language.get() or _language


def use_language(code: str) -> None:
    """Switch to one of `languages`."""
    global _language
    _language = code


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use one of `languages` for a while, in this thread alone."""
    token = _own_language.set(code)
    try:
        yield
    finally:
        _own_language.reset(token)


def translation_notice() -> str:
    """What must go with any translated page."""
    return "" if language() == "en" else tr("This translation was made by a machine. If in doubt, trust the English.")


@cache
def _translations(code: str) -> dict[str, str]:
    if code == "en":
        return {}
    return dict(json.loads((RESOURCES / "translations" / f"{code}.json").read_text(encoding="utf-8")))


def _marked(english: str, code: str) -> str:
    return english.translate(_MARKS[code]) if code in _MARKS else english


def _said(text: str, code: str, naming: Naming | None) -> str:
    """Without a naming, a message's own text serves: it is English, and names parameters by their keywords."""
    if isinstance(text, Numeral):
        return _marked(text.english, code)
    if not isinstance(text, Message) or naming is None:
        return text
    if isinstance(text, _List) and code in _MARKS:
        parts = [_value_text(part, "", code, naming) for part in text.values.values()]
        return ("; " if any(map(_DECIMAL_COMMA.search, parts)) else ", ").join(parts)
    return _filled(text.template, text.values, code, naming)


def _value_text(value: Any, form: str, code: str, naming: Naming | None) -> str:
    if isinstance(value, str):
        return format(_said(value, code, naming), form)
    is_number = isinstance(value, Real) or (getattr(value, "shape", None) == () and value.dtype.kind in "iuf")
    return _marked(format(value, form), code) if is_number else format(value, form)


def _filled(template: str, values: Mapping[str, Any], code: str, naming: Naming | None) -> str:
    def is_one(field: re.Match[str]) -> bool:
        """Messages within this one are never counts, and are left to be filled once."""
        return not isinstance(values.get(field[1]), Message) and fill(field) == "1"

    def fill(field: re.Match[str]) -> str:
        name, after_colon = field[1], field[2] or ""
        if name in values:
            return _value_text(values[name], after_colon, code, naming)
        return (naming or as_keyword)(name, after_colon or name.lower()) if name.isupper() else field[0]

    if template in _translations(code):
        return _FIELD.sub(fill, _translations(code)[template])
    ones = [field[1] for field in _FIELD.finditer(template) if is_one(field)]
    for name in sorted(ones, key="count".__ne__):
        template = singular(template, name)
    return _FIELD.sub(fill, template)
