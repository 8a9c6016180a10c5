"""What a column's heading says about it, in the languages of resources/vocabulary."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from .numbers import KM_PER_UNIT, SIGNS
from .timezones import HOURS, UNCLEAR, unclear_zone, zone_in
from .vocabulary import folded, spaced_out, word_lists, words_of

ROLES = word_lists("headings")
"""Within a role, earlier names win."""
_RANKS = {role: {name: names.index(name) for name in names} for role, names in ROLES.items()}
_KNOWN = {name for names in ROLES.values() for name in names}
_QUALIFIERS = {kind: set(words) for kind, words in word_lists("qualifiers").items()}
_HARMLESS = _QUALIFIERS["preferred"] | _QUALIFIERS["neutral"]
_SCALES = ("mw", "ml", "mb", "ms", "md", "mj")
_MAIN_ROLES = ("time", "date", "lat", "lon", "mag", "depth")
_PATTERNS = {
    "datetime": r"[ymdaj]{1,4}([-/.][ymdaj]{1,4}){2}[ t_]*hh?([:.](mm?|mi|ss?|[sf]+))+z?",
    "date": r"[ymdaj]{1,4}([-/.][ymdaj]{1,4}){2}|y{2,4}mmdd|aaaammdd",
    "time": r"(hh?|hr)([:.](mm?|mi|mn|ss?|sc|[sf]+))+|hhmm(ss)?(\.s+)?|hrmn",
}
_LENGTH_WORDS = {"\u043a\u043c": "km", "\u516c\u91cc": "km", "\u5343\u7c73": "km", "\u043c": "m", "\u7c73": "m"}
"""Russian and Chinese."""
_LENGTHS = "km|kilomet[a-z]+|m|meters?|metres?|metros|metri|mi|miles?|ft|feet"
_UNITS = rf"utc|gmt|wib|wita|wit|{_LENGTHS}|deg|degrees?|derajat|sr|dd|n|e|s|w|ls|lu|bt|bb|local|lokal|[0-9]"
_HEMISPHERES = (
    "(lat|latitude|lintang|lon|long|longitude|bujur)?"
    "(ns|sn|ew|we|us|tb|luls|lslu|btbb|bbbt|northsouth|eastwest|hem|hemi|hemisphere|belahan)"
    "(lat|latitude|lintang|lon|long|longitude|bujur)?|(lat|latitude|lon|long|longitude)(dir|direction|ref)"
    "|arah(lintang|bujur)"
)


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading without case, accents, punctuation, brackets or a trailing unit. A pattern gives its role's name."""
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", folded(heading[:200]))
    bare = re.sub(r"[ _](utc|gmt)$", "", text.strip("# "))
    if pattern := next((name for name, pattern in _PATTERNS.items() if re.fullmatch(pattern, bare)), None):
        return pattern
    words = [_LENGTH_WORDS.get(word, word) for word in words_of(text)]
    while len(words) > 1 and re.fullmatch(_UNITS, words[-1]) and not (words[-1].isdigit() and len(words) == 2):
        words.pop()
    if words and words[-1] in (*HOURS, *UNCLEAR) and "".join(words[:-1]) in ROLES["time"] + ROLES["date"]:
        words.pop()
    return "".join(words)


def find(headings: Sequence[str], role: str) -> list[int]:
    """The columns whose whole headings name a role, best first."""
    keys = [plain(heading) for heading in headings]
    ranks = _RANKS[role]
    found = sorted((at for at, key in enumerate(keys) if key in ranks), key=lambda at: ranks[keys[at]])
    return found + _possible_companions(headings, keys) if role == "companion" else found


def resembling(headings: Sequence[str], role: str) -> list[int]:
    """The other columns whose headings have a role's word in them, such as "DepDef". Preferred ones come first."""
    found = [at for at, heading in enumerate(headings) if _resembles(heading, role)]
    return sorted(found, key=lambda at: not is_preferred(headings[at]))


def is_preferred(heading: str) -> bool:
    """Whether a heading marks its values as those that the catalogue's makers chose."""
    return not _QUALIFIERS["preferred"].isdisjoint(tokens(heading))


@lru_cache(maxsize=4096)
def tokens(heading: str) -> tuple[str, ...]:
    """Its words, also where they are written solid, as in "DepDef" or "EVLAT"."""
    text = heading[:200]
    words = [part for word in words_of(spaced_out(text)) for part in _unglued(word)]
    return (*words, *(part for word in words_of(text) if word not in words for part in _unglued(word)))


def _unglued(word: str) -> tuple[str, ...]:
    qualifiers = _HARMLESS | {other for other in _QUALIFIERS["other"] if len(other) > 2}
    for cut in range(2, 0 if word in _KNOWN else len(word) - 1):
        for stem, rest in ((word[:cut], word[cut:]), (word[cut:], word[:cut])):
            if stem in _KNOWN and (len(stem) > 2 or stem in _SCALES) and rest in qualifiers:
                return stem, rest
    return (word,)


@lru_cache(maxsize=16384)
def _resembles(heading: str, role: str) -> bool:
    if plain(heading) in _KNOWN or _is_about_something_else(heading, role):
        return False
    return any(_has_word(token, name) for token in tokens(heading) for name in ROLES[role])


def _has_word(token: str, name: str) -> bool:
    """Short words must stand alone. Chinese, Japanese and Korean ones are short, and have no spaces around them."""
    if name[0] >= "\u3000":
        return token == name or (len(name) > 1 and name in token)
    if len(name) >= 5:
        return token.startswith(name) or token.endswith(name)
    return token == name and (len(name) > 2 or name in _SCALES)


def _is_about_something_else(heading: str, role: str = "") -> bool:
    others = _QUALIFIERS["other"] - set(ROLES.get(role, ()))
    unspaced = (word for word in others if word[0] >= "\u3000")
    ends_otherwise = not _QUALIFIERS["trailing"].isdisjoint(words_of(spaced_out(heading[:200]))[-1:])
    return ends_otherwise or not others.isdisjoint(tokens(heading)) or any(word in heading for word in unspaced)


def is_terse(heading: str) -> bool:
    """Whether a heading is a letter or two, such as "m" or "x", which may stand for many things."""
    key = plain(heading)
    return len(key) <= 2 and key.isascii()


def is_spoken_for(heading: str) -> bool:
    """Whether a heading says what its column is, so that nothing else may be guessed from the cells."""
    is_named = plain(heading) in _KNOWN and (not is_terse(heading) or plain(heading) in _SCALES)
    return is_named or _is_about_something_else(heading)


def _possible_companions(headings: Sequence[str], keys: list[str]) -> list[int]:
    """Columns that may finish a position or a time. Their cells decide: see `companions`."""
    steps = {"lat": (-1, 1, 2, 3), "lon": (-1, 1, 2, 3), "time": (1,), "minute": (1,), "second": (1,)}
    near = {at + step for role in steps for at, key in enumerate(keys) if key in ROLES[role] for step in steps[role]}
    near -= {at for at, key in enumerate(keys) if key in ROLES["lat"] + ROLES["lon"]}
    return [at for at, heading in enumerate(headings) if at in near or names_hemispheres(heading)]


def names_hemispheres(heading: str) -> bool:
    """Whether a heading is such as "N/S", "LU/LS" or "lat_hemisphere"."""
    return re.fullmatch(_HEMISPHERES, re.sub("[^a-z]", "", heading.lower())) is not None


def header_score(cells: Sequence[str]) -> int:
    """How many roles a row would name if it were the header."""
    keys = {plain(cell) for cell in cells}
    short = [cell for cell in cells if len(cell) < 30 and not re.search(r"[0-9]|\s.*\s.*\s", cell)]
    resembled = {
        role for role in _MAIN_ROLES for cell in short if keys.isdisjoint(_RANKS[role]) and _resembles(cell, role)
    }
    return len(_KNOWN & keys) + len(resembled)


def roles_of(*headings: str) -> set[str]:
    """The roles that any of some headings suits."""
    keys = set(map(plain, headings))
    return {role for role, names in ROLES.items() if not keys.isdisjoint(names)}


def is_unit(cell: str) -> bool:
    """Whether a cell is only a unit, zone, hemisphere or pattern, such as "(km)", "LU/LS" or "hh:mm:ss"."""
    words = re.findall(r"[a-z]+|[0-9]+", cell.lower())
    known = all(
        re.fullmatch(rf"{_UNITS}|o|skala|richter|north|south|east|west|[ymdhs]{{4,}}|mm|hh|ss|yy", word)
        for word in words
    )
    zone = len(words) <= 4 and not roles_of(cell) and (zone_in(cell) or unclear_zone(cell))
    return bool(zone or (known and (words or "\u00b0" in cell)))


def hemisphere(heading: str, role: str) -> int:
    """-1 for a heading such as "Lintang (LS)", whose numbers are south or west without a sign; else 0."""
    signs = SIGNS[role]
    found = {signs[word] for word in re.findall("[a-z]+", heading.lower())[1:] if word in signs}
    return -1 if found == {-1} else 0


def km_per_unit(heading: str) -> float:
    """Such as 0.001 for "Depth (m)"; 1 where no unit is named."""
    units = _units(heading)
    return KM_PER_UNIT[units[0][:2]] if units else 1.0


def is_in_km(heading: str) -> bool:
    """Whether a heading names kilometres as its unit."""
    return bool(_units(heading)) and km_per_unit(heading) == 1


def _units(heading: str) -> list[str]:
    """An M counts only if it stands apart: in "DepM" it may be anything."""
    words = [*words_of(heading[:200]), *(token for token in tokens(heading) if len(token) > 1)]
    return [unit for word in words if re.fullmatch(_LENGTHS, unit := _LENGTH_WORDS.get(word, word))]
