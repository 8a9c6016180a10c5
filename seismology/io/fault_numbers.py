"""Numbers as fault maps write them: "(best,least,most)", "2 to 5", "5 +/- 1", and any of these with a unit."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from ..core.errors import InputError
from ..tables.numbers import BLANKS, read_depth, read_number
from .fault_vocabulary import mm_a_year

FASTEST_MM_A_YEAR = 250
SLIP_PARTS = ("strike_slip_rate", "dip_slip_rate", "vert_slip_rate", "shortening_rate")
LIMITS = {
    "slip_rate": (0, FASTEST_MM_A_YEAR),
    **dict.fromkeys(SLIP_PARTS, (-FASTEST_MM_A_YEAR, FASTEST_MM_A_YEAR)),
    "annual_rate": (0, 1e3),
    "rate": (0, 1e3),
    "mmax": (0, 9.7),
    "mmin": (3, 9.7),
    "b": (0.01, 3),
    "dip": (3, 90),
    "top_km": (0, 100),
    "bottom_km": (1, 100),
    "rake": (-180, 360),
}
SLIPS = ("slip_rate", *SLIP_PARTS)
_WITH_UNIT = re.compile(r"(.*?[\d.)\]]) ?((?!e[-+]?\d)[^\W\d_][^\d]*1?|[\u00b0\u00ba])")
_SPAN = re.compile(r"(.*?[\d.\u00b0]) ?(?:-|\u2013|~|to|a|s/d|sampai|hingga) ?(.+)")
_PLUS_MINUS = re.compile(r"(.+?)(?:\u00b1|\+/?-)(.+)")


@dataclass(frozen=True)
class Estimate:
    """A value and its range, with NaN for what is unknown. It ``is_middle`` if only the range was given."""

    best: float
    least: float = math.nan
    most: float = math.nan
    is_middle: bool = False

    @classmethod
    def of(cls, best: float, least: float, most: float) -> Estimate:
        """A best value that is missing, or was rounded to 0 below its range, becomes the middle of the range."""
        if least > most:
            least, most = most, least
        if math.isnan(best) or (best == 0 < least and most < 0.1):
            return cls((least + most) / 2, least, most, is_middle=True)
        return cls(best, least, most)

    @property
    def range(self) -> tuple[float, float]:
        """The least and the most, widened to hold the best value."""
        return min(self.least, self.best), max(self.most, self.best)  # NaN stays, as it comes first

    @property
    def is_outside_range(self) -> bool:
        """By more than rounding explains."""
        slack = 0.05 + 0.05 * abs(self.best)
        return self.best < self.least - slack or self.best > self.most + slack

    def times(self, factor: float) -> Estimate:
        return replace(self, best=self.best * factor, least=self.least * factor, most=self.most * factor)

    def size(self) -> Estimate:
        """Without its sign. A range that crosses zero starts there."""
        least, most = self.range
        if self.best < 0:
            least, most = -most, -least
        return replace(self, best=abs(self.best), least=max(least, 0), most=max(most, -least))


def is_blank(cell: str) -> bool:
    """Also "(,,)"."""
    return cell in BLANKS or (cell[0] in "([" and all(part.strip() in BLANKS for part in cell[1:-1].split(",")))


def unit_of(cell: str) -> str:
    match = _WITH_UNIT.fullmatch(cell) if len(cell) < 200 else None
    return match[2] if match else ""


@lru_cache(maxsize=4096)
def read_estimate(cell: str, key: str) -> Estimate | None:
    """A tidy cell, in the unit of one of `LIMITS`. None if it is unreadable."""
    unit = unit_of(cell)
    factor = _factor(unit, key) if unit else 1
    found = _bare_estimate(cell.removesuffix(unit).strip().lstrip("~\u2248"), key) if len(cell) < 200 else None
    return found.times(factor) if found and math.isfinite(factor) else None


def is_possible(cell: str, key: str) -> bool:
    found = read_estimate(cell, key)
    return found is not None and LIMITS[key][0] <= found.best <= LIMITS[key][1]


def estimate_in(cells: Mapping[str, str], key: str) -> Estimate | None:
    """A feature's value for one of `LIMITS`, with the range in its own cell or in those beside it."""
    least, most, error = (_bound(cells, key, bound) for bound in ("least", "most", "error"))
    if key not in cells:
        found = _between(least, most, key)
        text = f"{least:g} - {most:g}"
    elif (own := read_estimate(cells[key], key)) is None:
        raise _refusal(key, cells[key])
    else:
        found, text = own, cells[key]
        if math.isnan(own.least) and math.isnan(own.most) and own.best:
            if math.isnan(least) and math.isnan(most):
                least, most = own.best - abs(error), own.best + abs(error)
            found = Estimate.of(own.best, least, most) if least or most else own
    if math.isnan(found.best):
        return None
    low, high = LIMITS[key]
    if not low <= found.best <= high:
        raise _refusal(key, text)
    return replace(found, least=max(found.least, low), most=min(found.most, high))


def _refusal(key: str, text: str) -> InputError:
    low, high = LIMITS[key]
    return InputError(
        '{key} is "{text}". Give a number from {low:g} to {high:g}, or leave it blank.',
        key=key,
        text=text[:60],
        low=low,
        high=high,
    )


def _bound(cells: Mapping[str, str], key: str, bound: str) -> float:
    found = read_estimate(cells.get(f"{key} {bound}", ""), key)
    return found.best if found else math.nan


def _factor(unit: str, key: str) -> float:
    if key in SLIPS:
        return mm_a_year(unit) or math.nan
    if key.endswith("_km"):
        return read_depth(f"1 {unit}")
    is_degrees = key in ("dip", "rake") and re.fullmatch(r"[\u00b0\u00ba]|deg.*|derajat|grados", unit)
    return 1 if is_degrees or (key in ("mmax", "mmin") and unit == "mw") else math.nan


def _between(least: float, most: float, key: str) -> Estimate:
    if key == "rake" and abs(most - least) > 180:  # the short way round
        return Estimate(((least + most) / 2 + 360) % 360 - 180, is_middle=True)
    return Estimate.of(math.nan, least, most)


def _bare_estimate(text: str, key: str) -> Estimate | None:
    if math.isfinite(number := read_number(text)):
        return Estimate(number)
    inner = text.strip("()[] ")
    parts = [part.strip() for part in inner.split(";" if ";" in inner else ",")]
    if len(parts) == 3 or (inner != text and (len(parts) == 1 or parts[1:] == [""])):
        numbers = [read_number(part) for part in parts]
        if all(math.isfinite(number) or part in BLANKS for number, part in zip(numbers, parts)):
            return Estimate.of(*[*numbers, math.nan, math.nan][:3])
    for pattern in (_PLUS_MINUS, _SPAN):
        if match := pattern.fullmatch(inner):
            first, second = (read_number(part.strip(" \u00b0")) for part in match.groups())
            if math.isfinite(first + second):
                is_span = pattern is _SPAN
                return _between(first, second, key) if is_span else Estimate.of(first, first - second, first + second)
    return None
