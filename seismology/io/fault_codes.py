"""Mechanisms and dip directions as fault maps write them. Texts come in lower case."""

from __future__ import annotations

import math
import re
from functools import lru_cache

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..geo.earth import wrap_longitude
from ..tables.numbers import read_number
from .fault_vocabulary import any_of, folded, vocabulary

ALONG_STRIKE_DEG = 15.0
"""A dip direction this close to the strike hardly tells one side from the other."""
_COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()


@lru_cache(maxsize=1024)
def rake_of(mechanism: str) -> float | None:
    """The rake of the first mechanism that a text names, if it names one."""
    found = []
    for rake, known in vocabulary()["mechanisms"].items():
        code = "^" + any_of(known["codes"]) + (r"([ -]?\d|$)" if float(rake) else "")
        if match := re.search(any_of([code, *known["words"]]), folded(mechanism).replace("_", " ")):
            found.append((match.start(), float(rake)))
    return min(found)[1] if found else None


def has_mechanism_word(text: str) -> bool:
    return bool(re.search(_mechanism_words(), folded(text)))


def is_mechanism(text: str) -> bool:
    """Whether a text is a mechanism and no more, as "patahan aktif naik" and "R45S" are, and "Flores thrust" is not."""
    codes = any_of(code for known in vocabulary()["mechanisms"].values() for code in known["codes"])
    if re.fullmatch(rf"{codes}([ -]?\d\d ?[nsew]{{0,3}})?", text):
        return True
    rest = re.sub(rf"{_mechanism_words()}[a-z]{{0,4}}(\d\d[nsew]{{0,3}})?", " ", folded(text))
    is_filler = re.compile(any_of(vocabulary()["fillers"]) + "+").fullmatch
    return has_mechanism_word(text) and all(map(is_filler, re.findall(r"[^\W\d_]+", rest)))


def tells_mechanism(text: str) -> bool:
    """Whether a mechanism could be nothing else. "N", "N60E" and "normal" also occur in other kinds of field."""
    return is_mechanism(text) and not re.fullmatch(r"[a-z]|n ?\d.*|normal", text)


def dip_fields(mechanism: str) -> dict[str, str]:
    """The dip and dip_dir that a code such as R45S holds."""
    code = re.fullmatch(r"[a-z]+[ -]?(?P<dip>\d\d) ?(?P<dip_dir>[nsew]{0,3})", mechanism)
    return {key: value for key, value in code.groupdict().items() if value} if code else {}


def split_dip(dip: str) -> dict[str, str]:
    """The dip, and the dip_dir that a cell such as "45 SE" holds too."""
    if is_vertical(dip):
        return {"dip": "90"}
    both = re.fullmatch(r"(.*[\d)\u00b0\u00ba])[ /]*([a-z][a-z -]*)", dip)
    return {"dip": both[1], "dip_dir": both[2]} if both and compass_azimuth(both[2]) is not None else {"dip": dip}


def is_vertical(text: str) -> bool:
    return text in vocabulary()["vertical"]


def compass_azimuth(direction: str) -> float | None:
    """The azimuth of a compass point, in letters or words."""
    words = vocabulary()["compass"]
    longest_first = any_of(sorted(words, key=len, reverse=True))
    letters = re.sub(longest_first, lambda word: words[word[0]], re.sub("[ .-]", "", folded(direction)))
    return 22.5 * _COMPASS.index(letters) if letters in _COMPASS else None


def is_direction(text: str) -> bool:
    return text in vocabulary()["sides"] or is_vertical(text) or math.isfinite(_azimuth(text))


def degrees_right(direction: str, trace: Array) -> float:
    """How far a dip direction is off the line between a trace's ends: up to 90 on its right, and -90 on its left."""
    if direction in vocabulary()["sides"]:
        return float(vocabulary()["sides"][direction])
    azimuth = _azimuth(direction)
    if not math.isfinite(azimuth):
        raise InputError(
            'dip_dir is "{text}". Give a compass point such as NE, an azimuth, left or right.', text=direction
        )
    east = wrap_longitude(trace[-1, 0] - trace[0, 0]) * np.cos(np.radians(trace[:, 1].mean()))
    strike = np.arctan2(east, trace[-1, 1] - trace[0, 1])
    return math.degrees(math.asin(math.sin(math.radians(azimuth) - strike)))


def _azimuth(direction: str) -> float:
    azimuth = compass_azimuth(direction)
    return read_number(direction.strip("(,)\u00b0\u00ba")) if azimuth is None else azimuth


def _mechanism_words() -> str:
    return any_of(word for known in vocabulary()["mechanisms"].values() for word in known["words"])
