"""Decide which columns of a table hold the time, position, magnitude and depth."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message, parameter
from . import companions, guesses, headings
from .contents import QUANTITIES, Contents, contents_of
from .magnitude_columns import alternatives, place_of_type, type_in
from .numbers import DEPTH, MAGNITUDE, tidy
from .reasons import all_of, either
from .table import Table
from .time_patterns import has_clock, has_date
from .time_search import TimeColumns, find_time

PARAMETERS = {
    "time": "TIME_FIELD",
    "lat": "LAT_FIELD",
    "lon": "LON_FIELD",
    "mag": "MAG_FIELD",
    "depth": "DEPTH_FIELD",
    "mag_type": "MAG_TYPE_FIELD",
}
WORDS = {
    "time": Message("time"),
    "lat": Message("latitude"),
    "lon": Message("longitude"),
    "mag": Message("magnitude"),
    "depth": Message("depth"),
}
_MORE_WORDS = {
    "latlon": Message("latitude and longitude"),
    "mag_type": Message("magnitude type"),
    "zone": Message("time zone"),
    "half": Message("morning or afternoon"),
    "lat_minutes": Message("minutes of latitude"),
    "lat_seconds": Message("seconds of latitude"),
    "lat_letters": Message("north or south"),
    "lon_minutes": Message("minutes of longitude"),
    "lon_seconds": Message("seconds of longitude"),
    "lon_letters": Message("east or west"),
}
_SINGLE = ("lat", "lon", "mag", "depth", "mag_type", "event_type", "zone")


@dataclass(frozen=True, repr=False)
class Columns(Brief):
    """Column numbers by role.

    ``date`` is one column, which may hold the clock too, or year, month and day. ``clock`` is none, one, or hour,
    minute and perhaps second. ``mags`` are the columns of magnitudes, best first. ``guessed`` are the roles that
    were found by their cells alone. ``rivals`` has the columns that suit a role equally, of which the first is read.
    """

    date: tuple[int, ...]
    clock: tuple[int, ...]
    others: dict[str, int]
    mags: tuple[int, ...] = ()
    guessed: tuple[str, ...] = ()
    rivals: dict[str, list[int]] = field(default_factory=dict)

    def describe(self, table: Table, only: Collection[str] | None = None) -> list[str]:
        """One phrase a role, for the log."""
        roles = {"time": self.date + self.clock, **{role: (index,) for role, index in self.others.items()}}
        names = [name or f"column_{number}" for number, name in enumerate(table.names, 1)]
        words = {**WORDS, **_MORE_WORDS}
        return [
            Message("{role} from {headings}", role=words[role], headings=", ".join(f'"{names[at]}"' for at in indices))
            for role, indices in roles.items()
            if indices and role in words and (only is None or role in only)
        ]


def find_columns(table: Table, chosen: Mapping[str, str], required: tuple[str, ...]) -> Columns:
    """Find each role by its heading and its cells, unless ``chosen`` gives a heading or a column number for it.

    Cells alone are enough for the ``required`` roles, and for the depth of events.
    """
    given = {role: _named(table, chosen[role], role) for role in _SINGLE if chosen.get(role)}
    if chosen.get("time"):
        time = _chosen_time(table, chosen["time"], {*given.values()})
    else:
        time = find_time(table, {*given.values()}, may_guess="time" in required)
    date, clock = time.date, time.clock
    contents = contents_of(table)
    taken = {*date, *clock, *given.values()}
    headed = {role: [given[role]] if role in given else _headed(contents, role, taken) for role in _SINGLE}
    others = {role: found[0] for role, found in headed.items() if found}
    if not {"lat", "lon"} & set(others) and (pairs := headings.find(table.names, "latlon")):
        others["latlon"] = pairs[0]
    guessed = _guess(contents, others, taken, required)

    present = {*others, *(["time"] if date else []), *(["lat", "lon"] if "latlon" in others else [])}
    if missing := [role for role in required if role not in present]:
        raise InputError(
            "No {roles} field was found among {headings}. Name it in {parameters}.",
            roles=either([WORDS[role] for role in missing]),
            headings=_listing(table),
            parameters=all_of([parameter(PARAMETERS[role]) for role in missing]),
        )
    if date:
        others.update(companions.of_clock(table, (date + clock)[-1]))
    mags = [others["mag"]] if "mag" in others else []
    mags += [at for at in headed["mag"] if at not in others.values() and contents[at].cells]
    guessed = ["time", *guessed] if time.guessed else guessed
    rivals = {role: found for role in QUANTITIES if len(found := _equals(table.names, headed[role], role)) > 1}
    return Columns(date, clock, others, alternatives(table, mags) if mags else (), tuple(guessed), rivals)


def _equals(names: list[str], found: list[int], role: str) -> list[int]:
    """Those that are as good as the first, where no heading is simply the role's name."""
    if len(found) < 2 or role in headings.roles_of(names[found[0]]):
        return []
    standing = [(headings.is_preferred(names[at]), type_in(names[at])) for at in found]
    return [at for at, own in zip(found, standing) if own == standing[0]]


def _headed(contents: list[Contents], role: str, taken: set[int]) -> list[int]:
    """The columns whose headings suit a role, best first. The less a heading says, the more its cells must agree."""
    names = [one.heading for one in contents]
    exact = [at for at in headings.find(names, role) if at not in taken]
    filled = [at for at in exact if contents[at].cells]
    if role not in QUANTITIES:
        return filled or exact
    sure = [at for at in filled if not headings.is_terse(names[at]) or _agrees(contents[at], role)]
    if role == "mag":  # beside another magnitude, whole numbers under "m" are months or minutes
        sure = [at for at in sure if not (headings.plain(names[at]) == "m" and contents[at].counts(0, 60))] or sure
    if sure:
        return sure
    loose = [at for at in headings.resembling(names, role) if at not in taken and _agrees(contents[at], role)]
    if role == "mag":
        loose.sort(key=lambda at: (not headings.is_preferred(names[at]), place_of_type(names[at])))
    doubtful = [at for at in filled or exact if not (role == "mag" and contents[at].counts(0, 999))]
    return loose or [at for at in doubtful if role != "depth" or not headings.is_terse(names[at])]


def _agrees(one: Contents, role: str) -> bool:
    if role == "depth" and headings.km_per_unit(one.heading) != 1:
        return one.within(-math.inf, math.inf)
    if role == "depth" and one.within(-DEPTH.high, 0):  # heights
        return True
    if role == "mag" and type_in(one.heading) == "Mw" and one.can_be(role, share=0):  # most events may lack one
        return True
    is_count = role == "mag" and one.counts(0, 60) and (one.bare_numbers > MAGNITUDE.high).any()
    return one.can_be(role, share=0.5) and not is_count


def _guess(contents: list[Contents], others: dict[str, int], taken: set[int], required: tuple[str, ...]) -> list[str]:
    """Add to ``others`` what cells alone show, and the columns that finish a position. Returns the guessed roles."""

    def free() -> list[Contents]:
        used = {*taken, *others.values()}
        return [one for one in contents if one.column not in used and not headings.is_spoken_for(one.heading)]

    headed = set(others)
    if "lat" in required and "latlon" not in others and not {"lat", "lon"} <= headed:
        others.update(guesses.position(free(), others))
    for role in ("lat", "lon"):
        if role in others:
            others.update(companions.of_angle(contents[0].table, role, others[role], {*taken, *others.values()}))
    if "mag" in required and "mag" not in others:
        others.update(guesses.magnitude(free()))
    if "mag" in others and {"time", "mag"} & set(required) and "depth" not in others:
        others.update(guesses.depth(free(), others))
    return [role for role in QUANTITIES if role in others and role not in headed]


def _listing(table: Table) -> str:
    return ", ".join(f'"{name[:40]}"' for name in table.names[:40]) or Message("no fields at all")


def _named(table: Table, name: str, role: str) -> int:
    for keys, key in ((table.names, name), ([tidy(heading) for heading in table.names], tidy(name))):
        if key in keys:
            return keys.index(key)
    if name.strip().isdecimal() and 1 <= int(name) <= len(table.names):
        return int(name) - 1
    raise InputError(
        '{parameter} is "{name}", but there is no such field. Choose among {headings}.',
        parameter=parameter(PARAMETERS[role]),
        name=name,
        headings=_listing(table),
    )


def _chosen_time(table: Table, text: str, taken: set[int]) -> TimeColumns:
    names = [text] if text in table.names else text.split(",")
    if len(names) > 6:
        raise InputError(
            "{TIME_FIELD} takes one field, a date and a time, or year, month, day, hour, minute and second."
        )
    columns = tuple(_named(table, name, "time") for name in names)
    if len(columns) == 1 and not table.mostly(columns[0], has_clock):
        with suppress(InputError):  # the user has settled any tie
            found = find_time(table, taken)
            if columns[0] in found.date + found.clock:  # a layer's dialog can name only one of the fields
                return found
    split = 1 if len(columns) < 3 or table.mostly(columns[0], has_date) else 3
    return TimeColumns(columns[:split], columns[split : split + 3])
