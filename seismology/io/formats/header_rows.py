"""Headers as people lay them out: over several rows, or with another table beside them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby, zip_longest

from ...core.effects import MinorWarning
from ...core.progress import Progress
from ...tables.headings import is_unit, names_hemispheres, roles_of
from ...tables.numbers import BLANKS, tidy
from ...tables.times import has_date

_MEASURES = {"lat", "lon", "depth"}
_WORDED = {"mag_type", "event_type", "zone"}


def continues_header(names: list[str], cells: list[str], below: Sequence[list[str]]) -> bool:
    """Whether a row holds units or lower headings. A damaged event has figures, or words like those ``below``."""
    votes = 0
    for at, (name, cell) in enumerate(zip_longest(names, cells, fillvalue="")):
        text, roles = tidy(cell).lstrip("# "), roles_of(name)
        if has_date(text) or (roles and re.match(r"[-+(\[]*[0-9]", text)):
            return False
        if text in BLANKS or text == tidy(name) or roles & _WORDED or names_hemispheres(name):
            continue
        if is_unit(text) or (roles_of(text.strip("()[]")) and (len(text) > 1 or roles <= {"latlon"})):
            votes += not any(tidy(row[at]) == text for row in below if at < len(row))
        elif not re.search(r"[(\[:]|/.*/", text):  # such as "(tgl/bln/thn)", which no event holds
            votes -= bool(roles)
    return votes > 0


def merged_headings(names: list[str], cells: list[str]) -> list[str]:
    """Such as "Waktu (WIB)" for a unit, and "Lintang (Koordinat)" for a heading under one that spans several."""
    pairs = list(zip_longest(names, (" ".join(cell.split()).lstrip("# ") for cell in cells), fillvalue=""))
    groups: list[str] = []
    for at, (name, lower) in enumerate(pairs):
        groups.append(groups[-1] if at and lower and not name and pairs[at - 1][1] else name)
    measured = roles_of(*names) & _MEASURES
    result = []
    for group, (_, lower) in zip(groups, pairs):
        heads = roles_of(lower) and not is_unit(lower) and not roles_of(lower, group) & measured
        first, second = (lower, group) if not group or (heads and groups.count(group) > 1) else (group, lower)
        second = "" if tidy(second) in (*BLANKS, tidy(first)) else " ".join(re.sub(r"[][()]", " ", second).split())
        result.append(f"{first} ({second})" if second else first)
    return result


def without_side_tables(names: list[str], rows: Sequence[list[str]], progress: Progress) -> list[str]:
    """Rename the headings of other tables, so that they are not taken for the catalogue's.

    Such a table lies past an empty column, and either ends early or repeats one of the catalogue's quantities.
    """
    if all(names):
        return names
    ends = [
        max((n for n, row in enumerate(rows, 1) if at < len(row) and row[at].strip()), default=0)
        for at in range(len(names))
    ]
    runs = groupby(range(len(names)), lambda at: bool(names[at] or ends[at]))
    blocks = [list(run) for used, run in runs if used]
    roles = [roles_of(*(names[at] for at in block)) for block in blocks]
    main = max(range(len(blocks)), key=lambda at: len(roles[at]), default=0)

    def is_side_table(block: list[int], named: set[str]) -> bool:
        repeats_a_quantity = bool(named & roles[main] & {*_MEASURES, "mag"})
        ends_early = max(ends[at] for at in block) < 0.8 * max(ends[at] for at in blocks[main])
        return block is not blocks[main] and (repeats_a_quantity or ends_early)

    side_tables = [block for block, named in zip(blocks, roles) if is_side_table(block, named)]
    aside = [at for block in side_tables for at in block if roles_of(names[at])]
    renamed = [f"side_{name}" if at in aside else name for at, name in enumerate(names)]
    if aside:
        listing = ", ".join(f'"{renamed[at]}"' for at in aside)
        progress.warn(
            MinorWarning(
                "Columns past an empty one look like another table, and are only copied: {headings}. If they belong to "
                "the catalogue, delete the empty column.",
                headings=listing,
            )
        )
    return renamed
