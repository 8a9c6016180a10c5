"""Numbers as people type them: decimal commas, units, hemisphere letters, degrees and minutes."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..core.arrays import Array
from ..core.messages import Message
from .reasons import quoting

BLANKS = frozenset({"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none"})
_SYMBOLS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2010": "-", "\u2011": "-", "\u00ba": "\u00b0", ",": "."})
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NUMBER = r"([-+]?)\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3}(?![0-9]))?)"
_MAGNITUDE = re.compile(rf"(?:m[a-z_]{{0,4}}\s*=?\s*)?{_NUMBER}\s*(?:sr|skala richter|\(?m[a-z_]{{0,4}}\)?)?")
_LENGTH = re.compile(rf"{_NUMBER}\s*(km|kilomet[a-z]*|m|met[a-z]*|mi|miles?|ft|feet|f|g)?\.?")
_PLAIN = re.compile(_NUMBER)
_ANGLE = re.compile(
    rf"([a-z]*)\s*{_NUMBER}\s*(?:\u00b0|deg)?"
    r"(?:(?<![0-9.])([0-9]+(?:\.[0-9]*)?)|\s+([0-9]+(?:\.[0-9]*)?))?\s*['\u2032\u2019]?"
    r"(?:(?<![0-9.])([0-9]+(?:\.[0-9]*)?)\s*(?:\"|''|\u2033|\u201d)?)?\s*([a-z]*)"
)
LATITUDE_SIGNS = {"n": 1, "north": 1, "lu": 1, "u": 1, "s": -1, "south": -1, "ls": -1}
LONGITUDE_SIGNS = {"e": 1, "east": 1, "bt": 1, "t": 1, "w": -1, "west": -1, "bb": -1, "b": -1}
SIGNS = {"lat": LATITUDE_SIGNS, "lon": LONGITUDE_SIGNS}
KM_PER_UNIT = {"km": 1.0, "ki": 1.0, "m": 0.001, "me": 0.001, "mi": 1.609344, "ft": 0.0003048, "fe": 0.0003048}
"""By the first two letters of a unit."""


def tidy(cell: str) -> str:
    """Lower case, with single spaces and without the apostrophe that keeps a spreadsheet cell as text."""
    cell = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    return " ".join(cell.lower().split()).lstrip("'")


def _prepared(cell: str) -> str:
    return tidy(cell).translate(_SYMBOLS) if len(cell) < 200 else ""


def _signed(match: re.Match[str] | None) -> float:
    return float(match[1] + match[2]) if match else math.nan


def read_number(cell: str) -> float:
    """A bare number, or NaN."""
    return _signed(_PLAIN.fullmatch(_prepared(cell)))


@lru_cache(maxsize=4096)
def whole(cell: str) -> str:
    """Such as "7" for "07.0", and nothing for a blank. Other cells stay as they are."""
    number = read_number(cell)
    return f"{number:.0f}" if number % 1 == 0 else "" if tidy(cell) in BLANKS else cell.strip()


def read_magnitude(cell: str) -> float:
    """Such as "4,2 SR" or "Mw 6.1"."""
    return _signed(_MAGNITUDE.fullmatch(_prepared(cell)))


def read_depth(cell: str, km_per_unit: float = 1.0) -> float:
    """Kilometres, from such as "10 Km" or "3500 m". The unit in a cell wins over that of its column."""
    match = _LENGTH.fullmatch(_prepared(cell))
    unit = (match and match[3]) or ""
    return _signed(match) * KM_PER_UNIT.get(unit[:2], km_per_unit)


def read_angle(cell: str, signs: dict[str, int], sign: int = 0) -> float:
    """Degrees, from such as "8.45 LS". A letter in the cell wins over ``sign``, the hemisphere of its column."""
    text = _prepared(cell)
    match = _ANGLE.fullmatch(f"-{text[:-1]}" if text.endswith("-") else text)
    if not match:
        return math.nan
    prefix, written_sign, degrees, minutes_after_symbol, minutes_after_space, written_seconds, suffix = match.groups()
    letters = prefix or suffix
    if (prefix and suffix) or (letters and letters not in signs):
        return math.nan
    minutes = float(minutes_after_symbol or minutes_after_space or 0)
    seconds = float(written_seconds or 0)
    if max(minutes, seconds) >= 60 or (minutes and "." in degrees):
        return math.nan
    angle = float(degrees) + minutes / 60 + seconds / 3600
    if written_sign == "-":
        return math.nan if signs.get(letters) == 1 else -angle
    return angle * signs.get(letters, sign or 1)


@dataclass(frozen=True)
class Quantity:
    """A numeric column of a catalogue, and the values that an earthquake can have in it."""

    name: Message
    low: float
    high: float
    read: Callable[[str], float]

    def valid(self, values: Array) -> Array:
        """Whether each value is one that an earthquake can have."""
        return (values >= self.low) & (values <= self.high)

    @cached_property
    def missing(self) -> Message:
        """The complaint about a blank cell."""
        return Message("no {quantity}", quantity=self.name)

    @cached_property
    def _unreadable(self) -> Message:
        return Message("unreadable {quantity}", quantity=self.name)

    @cached_property
    def _impossible(self) -> Message:
        return Message("{quantity} outside {low:g} to {high:g}", quantity=self.name, low=self.low, high=self.high)

    def complaint(self, cell: str) -> Message:
        """Why a cell gave no usable value."""
        if tidy(cell) in BLANKS:
            return self.missing
        return quoting(self._unreadable if math.isnan(self.read(cell)) else self._impossible, cell)


LATITUDE = Quantity(Message("latitude"), -90, 90, lambda cell: read_angle(cell, LATITUDE_SIGNS))
LONGITUDE = Quantity(Message("longitude"), -180, 360, lambda cell: read_angle(cell, LONGITUDE_SIGNS))
MAGNITUDE = Quantity(Message("magnitude"), -4.5, 9.8, read_magnitude)
DEPTH = Quantity(Message("depth"), -8.9, 800, read_depth)


def read_numbers(cells: Sequence[str], read: Callable[[str], float], bare_is_final: bool = True) -> Array:
    """Read a column, NaN where a cell is unreadable. With ``bare_is_final``, plain numbers skip ``read``."""
    if bare_is_final and "_" not in "".join(cells):
        try:
            values = np.array([float(cell or "nan") for cell in cells])
            return np.where(np.isfinite(values), values, np.nan)
        except ValueError:
            pass
    known = {cell: read(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)


def read_column(
    chunks: Iterable[Sequence[str]], quantity: Quantity, bare_is_final: bool = True
) -> tuple[Array, dict[int, str]]:
    """A column's values, with NaN for those that cannot be used, and the reason for each of these by row."""
    parts = [np.empty(0)]
    faults: dict[int, str] = {}
    done = 0
    complaint = lru_cache(maxsize=256)(quantity.complaint)
    for cells in chunks:
        values = read_numbers(cells, quantity.read, bare_is_final)
        valid = quantity.valid(values)
        faults.update({done + row: complaint(cells[row]) for row in np.flatnonzero(~valid).tolist()})
        parts.append(np.where(valid, values, np.nan))
        done += len(cells)
    return np.concatenate(parts), faults
