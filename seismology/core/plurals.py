"""English for a count of one. Templates are written in the plural, which suits every other count.

The noun that follows the count becomes singular, and so do the verbs that agree with it. A sentence that needs more,
such as another pronoun, is given whole in resources/vocabulary/singulars.json, for when its ``count`` is 1.
"""

from __future__ import annotations

import json
import re
from functools import cache

from .resources import RESOURCES

_COUNTED = r"\{%s(?::[^{}]*)?\}"
_NOUN_PHRASE = r" ((?:(?!of |to |in |and |or |for |is |has )[\w'-]+ ){0,2}?)(%s)\b"
"""Up to two words that describe a noun, and the noun."""
_LABELS = r"(?<![Rr]ow )(?<![Ll]ine )(?<!Site )(?<!M )(?<!to )"
"""After these, a number counts nothing, or ends a range."""


@cache
def singular(template: str, field: str) -> str:
    """The template for when ``field`` shows as 1."""
    if field == "count" and template in _sentences():
        return _sentences()[template]
    counted = _LABELS + _COUNTED % field
    nouns = word_forms()["nouns"]
    phrase = _NOUN_PHRASE % "|".join(nouns)
    if part := re.search(rf"{counted} of (?:the |its |them\b|\{{[^{{}}]*\}})(?:{phrase[1:]}|{phrase})?", template):
        return template[: part.end()] + _agreeing(template[part.end() :])
    whole = re.search(f"({counted}){phrase}", template)
    if whole is None:
        return template
    before = re.sub(r"\b(There|there) are $", r"\1 is ", template[: whole.start()])
    after = template[whole.end() :]
    is_subject = not before.endswith(" of ")
    return f"{before}{whole[1]} {whole[2]}{nouns[whole[3]]}{_agreeing(after) if is_subject else after}"


def _agreeing(rest: str) -> str:
    """The rest of a sentence, with its leading verb in the singular, and those that "and" joins to it."""
    verbs = word_forms()["verbs"]
    any_verb = f"({'|'.join(verbs)})\\b"
    if not re.match(f" (?:that )?{any_verb}", rest):
        return rest
    sentence, stop, later = rest.partition(". ")
    return re.sub(f"(^ (?:that )?|, and ){any_verb}", lambda verb: verb[1] + verbs[verb[2]], sentence) + stop + later


@cache
def word_forms() -> dict[str, dict[str, str]]:
    """The singular of each plural, under "nouns" and "verbs"."""
    listed = json.loads((RESOURCES / "vocabulary" / "plurals.json").read_text(encoding="utf-8"))
    return {
        "nouns": {f"{noun}s": noun for noun in listed["nouns"].split()} | listed["irregular nouns"],
        "verbs": {verb: f"{verb}s" for verb in listed["verbs"].split()} | listed["irregular verbs"],
    }


@cache
def _sentences() -> dict[str, str]:
    return dict(json.loads((RESOURCES / "vocabulary" / "singulars.json").read_text(encoding="utf-8")))
