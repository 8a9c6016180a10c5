"""Find the position, magnitude and depth by their cells, where no heading names them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from ..core.errors import InputError
from . import headings
from .contents import FEWEST_VALUES, Contents
from .reasons import either

_Candidate = TypeVar("_Candidate")
_Pair = tuple[Contents, Contents]


def position(free: Sequence[Contents], known: Mapping[str, int]) -> dict[str, int]:
    """The columns of whichever of "lat" and "lon" is not ``known``; nothing if the cells do not show them."""
    missing = [role for role in ("lat", "lon") if role not in known]
    lettered = {role: [one.column for one in free if one.is_lettered(role)] for role in missing}
    if all(len(columns) == 1 for columns in lettered.values()):
        return {role: columns[0] for role, columns in lettered.items()}
    angles = [one for one in free if _is_like_angles(one)]
    if len(missing) == 2:
        return _pair(angles)
    role, partner = missing[0], known["lon" if missing == ["lat"] else "lat"]
    beside = [one for one in angles if abs(one.column - partner) == 1 and one.can_be(role)]
    beside = _narrowed(beside, lambda one: not one.is_like_magnitudes(), lambda one: not one.is_like_depths())
    return {role: beside[0].column} if len(beside) == 1 else {}


def magnitude(free: Sequence[Contents]) -> dict[str, int]:
    """The one column that is spread as magnitudes are."""
    found = [one for one in free if one.is_like_magnitudes() and not _is_in_km(one)]
    found = _narrowed(found, lambda one: one.decimals <= 2)
    if len(found) > 1:
        raise InputError(
            "No heading names the magnitude, and the cells of {headings} could each be it. Name one in {MAG_FIELD}.",
            headings=either([f'"{one.heading}"' for one in found]),
        )
    return {"mag": found[0].column} if found else {}


def depth(free: Sequence[Contents], known: Mapping[str, int]) -> dict[str, int]:
    """Many things are spread as depths are, so the column must also be in km, or beside the position or magnitude."""
    anchors = {role: known[role] for role in ("lat", "lon", "latlon", "mag") if role in known}

    def is_beside(one: Contents, *roles: str) -> bool:
        return any(abs(one.column - column) == 1 for role, column in anchors.items() if role in roles)

    found = [one for one in free if (is_beside(one, *anchors) or _is_in_km(one)) and one.is_like_depths()]
    found = _narrowed(found, _is_in_km, lambda one: is_beside(one, "lat", "lon", "latlon"))
    return {"depth": found[0].column} if len(found) == 1 else {}


def _pair(angles: Sequence[Contents]) -> dict[str, int]:
    """Latitude and longitude stand side by side, and have as many decimals as each other and more than the rest."""
    pairs = [pair for pair in zip(angles, angles[1:]) if pair[1].column == pair[0].column + 1 and _latitudes(pair)]
    most = max((min(one.decimals for one in pair) for pair in pairs), default=0)
    pairs = _narrowed(
        [pair for pair in pairs if min(one.decimals for one in pair) == most],
        lambda pair: pair[0].decimals == pair[1].decimals,
        lambda pair: not any(one.is_like_magnitudes() for one in pair),
        lambda pair: not any(one.is_like_depths() for one in pair),
    )
    if len(pairs) != 1:
        return {}
    first, second = pairs[0]
    latitudes = _latitudes(pairs[0])
    if len(latitudes) == 2:
        raise InputError(
            '"{first}" and "{second}" look like a position, but either could be the latitude. Name them in '
            "{LAT_FIELD} and {LON_FIELD}, or head them lat and lon.",
            first=first.heading,
            second=second.heading,
        )
    lat, lon = (first, second) if latitudes[0] is first else (second, first)
    return {"lat": lat.column, "lon": lon.column}


def _latitudes(pair: _Pair) -> list[Contents]:
    return [one for one in pair if one.can_be("lat")]


def _is_like_angles(one: Contents) -> bool:
    return one.decimals >= 2 and len(set(one.cells)) >= FEWEST_VALUES and (one.can_be("lon") or one.can_be("lat"))


def _is_in_km(one: Contents) -> bool:
    return headings.is_in_km(one.heading) or one.mostly(lambda cell: cell.lower().endswith("km"))


def _narrowed(candidates: list[_Candidate], *tests: Callable[[_Candidate], bool]) -> list[_Candidate]:
    """Each test in turn breaks a tie, unless no candidate passes it."""
    for test in tests:
        candidates = [candidate for candidate in candidates if test(candidate)] or candidates
    return candidates
