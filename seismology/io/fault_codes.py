"""Mechanisms and dip directions as fault maps write them. Texts come in lower case."""

from __future__ import annotations

import math
import re

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..geo.earth import wrap_longitude
from ..tables.numbers import read_number

ALONG_STRIKE_DEG = 15.0
"""A dip direction this close to the strike hardly tells one side from the other."""
_RAKES = {
    r"^(r|rev|rs|rf|t|tf|th)([ -]?\d|$)|reverse|thrust|naik|subduct": 90.0,
    r"^(n|nf|norm)([ -]?\d|$)|normal|turun": -90.0,
    r"^(ss|ll|rl)|strike|lateral|sinistral|dextral|geser|mendatar": 0.0,
}
_SIDES = {"right": 90.0, "kanan": 90.0, "left": -90.0, "kiri": -90.0}
_COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()
_WORDS = {
    "north": "n",
    "south": "s",
    "east": "e",
    "west": "w",
    "timurlaut": "ne",
    "tenggara": "se",
    "baratdaya": "sw",
    "baratlaut": "nw",
    "utara": "n",
    "selatan": "s",
    "timur": "e",
    "barat": "w",
}


def rake_of(mechanism: str) -> float | None:
    """The rake of the first mechanism that a text names, if it names one."""
    found = [(match.start(), rake) for pattern, rake in _RAKES.items() if (match := re.search(pattern, mechanism))]
    return min(found)[1] if found else None


def dip_fields(mechanism: str) -> dict[str, str]:
    """The dip and dip_dir that a code such as R45S holds."""
    code = re.fullmatch(r"[a-z]+[ -]?(?P<dip>\d\d) ?(?P<dip_dir>[nsew]{0,3})", mechanism)
    return {key: value for key, value in code.groupdict().items() if value} if code else {}


def degrees_right(direction: str, trace: Array) -> float:
    """How far a dip direction is off the line between a trace's ends: up to 90 on its right, and -90 on its left."""
    if direction in _SIDES:
        return _SIDES[direction]
    letters = re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], re.sub("[ -]", "", direction))
    azimuth = 22.5 * _COMPASS.index(letters) if letters in _COMPASS else read_number(direction)
    if not math.isfinite(azimuth):
        raise InputError(
            'dip_dir is "{text}". Give a compass point such as NE, an azimuth, left or right.', text=direction
        )
    east = wrap_longitude(trace[-1, 0] - trace[0, 0]) * np.cos(np.radians(trace[:, 1].mean()))
    strike = np.arctan2(east, trace[-1, 1] - trace[0, 1])
    return math.degrees(math.asin(math.sin(math.radians(azimuth) - strike)))
