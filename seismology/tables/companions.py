"""Columns that finish another one: minutes and seconds of arc, hemisphere letters, AM or PM, and zones."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..core.messages import Message
from ..core.progress import Progress
from . import headings
from .numbers import BLANKS, SIGNS, read_number, tidy, whole
from .table import Table
from .timezones import HOURS, UNCLEAR, is_unclear_name, zone_in

_ANGLE = "(lat|latitude|lintang|lon|long|longitude|bujur)"
_ARC = {
    "minutes": rf"{_ANGLE}?(mn|mins?|minutes?|menit|mnt|['\u2032])|{_ANGLE}m",
    "seconds": rf"{_ANGLE}?(secs?|seconds?|detik|dtk|''|[\"\u2033])|{_ANGLE}s",
}
_AMBIGUOUS = {"b", "t", "u"}  # also grades of quality and kinds of event


def of_angle(table: Table, role: str, column: int, taken: set[int]) -> dict[str, int]:
    """The columns, not among ``taken``, that finish a latitude or longitude. The keys are such as "lat_minutes"."""
    free = set(range(len(table.names))) - taken
    found, last = {}, column
    for part, pattern in _ARC.items():
        if not (
            last + 1 in free
            and re.fullmatch(pattern, re.sub(r"[][()\s_.0-9]", "", table.names[last + 1].lower()))
            and table.mostly(last, lambda cell: read_number(cell.strip(" \u00b0'")) % 1 == 0)
            and table.mostly(last + 1, lambda cell: abs(read_number(cell.strip(" '\""))) < 60)
        ):
            break
        found[f"{role}_{part}"] = last = last + 1
    signed = any(read_number(cell) < 0 for cell in table.sample(column))
    for at in (last + 1, column - 1, *headings.find(table.names, "companion")):
        if at not in free or not table.mostly(at, lambda cell: _letters(cell) in SIGNS[role]):
            continue
        letters, beside = {_letters(cell) for cell in table.sample(at)}, at in (last + 1, column - 1)
        if (
            headings.names_hemispheres(table.names[at])
            or (beside and not table.names[at])
            or (not signed and not letters & _AMBIGUOUS and (beside or min(map(len, letters)) > 1))
        ):
            return {**found, f"{role}_letters": at}
    return found


def of_clock(table: Table, last: int) -> dict[str, int]:
    """The column of AM and PM, or of zones, for a time whose last column is ``last``."""
    if last + 1 < len(table.names) and not zone_in(table.names[last]) and _holds_zones(table, last + 1):
        return {"zone": last + 1}
    for at in (last + 1, *headings.find(table.names, "companion")):
        if at < len(table.names) and table.mostly(at, lambda cell: _letters(cell) in ("am", "pm")):
            return {"half": at}
    return {}


def angle_cells(table: Table, roles: dict[str, int], role: str, progress: Progress) -> Iterator[list[str]]:
    """Each row's latitude or longitude as one piece of text, chunk by chunk."""
    unlettered = 0
    for chunk, cells in enumerate(table.column(roles[role], progress)):
        for part in _ARC:
            if (at := roles.get(f"{role}_{part}")) is not None:
                cells = [_with_part(*pair) for pair in zip(cells, table.cells(chunk, at))]
        if (at := roles.get(f"{role}_letters")) is not None:
            for row, (cell, letters) in enumerate(zip(cells, map(_letters, table.cells(chunk, at)))):
                if tidy(cell) in BLANKS or cell.rstrip()[-1].isalpha():
                    continue
                if letters in BLANKS:
                    unlettered += "-" not in cell
                else:
                    cells[row] = f"{cell} {letters.upper()}"
        yield cells
    if unlettered:
        progress.warn(
            Message(
                '{count:,} rows have no hemisphere letter for "{heading}", and are taken as north '
                "or east. If they are not, fill in their letters.",
                count=unlettered,
                heading=table.names[roles[role]],
            )
        )


def _holds_zones(table: Table, column: int) -> bool:
    """Two letters, or unknown ones such as GCMT, may as well be an agency's code, unless the heading speaks of time."""
    if "time" in headings.roles_of(table.names[column]):
        return table.mostly(column, lambda cell: tidy(cell) in HOURS or is_unclear_name(tidy(cell)))
    known = {*HOURS, *(name for name in UNCLEAR if name.endswith("t"))}
    return table.mostly(column, lambda cell: len(tidy(cell)) > 2 and tidy(cell) in known)


def _with_part(angle: str, part: str) -> str:
    return angle if tidy(angle) in BLANKS else f"{whole(angle)} {whole(part) or 0}"


def _letters(cell: str) -> str:
    return tidy(cell).replace(".", "").lstrip("\u00b0 ")
