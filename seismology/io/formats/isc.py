"""The ISC's CSV export, whose rows end in any number of magnitudes, each as AUTHOR,TYPE,MAG."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

from ...core.progress import Progress
from ...tables.magnitude_columns import OTHER_MAGNITUDES, Rank, rank, warn_of_choice
from ...tables.table import Rejected, Row, Table

_TRIPLET = ["AUTHOR", "TYPE", "MAG"]


def isc_names(names: list[str]) -> list[str]:
    """The TYPE just before MAG is the magnitude's type, not the event's."""
    keys = [name.upper() for name in names]
    if "EVENTID" in keys and "MAG" in keys and keys[keys.index("MAG") - 1] == "TYPE":
        names[keys.index("MAG") - 1] = "MAGTYPE"
    return names


def magnitude_span(names: list[str]) -> tuple[int, int | None] | None:
    """Where the triplets start and stop, if it is such an export. At the end of the header, they never stop."""
    keys = [name.upper() for name in names]
    start = stop = keys.index("MAG") - 2 if "EVENTID" in keys and "MAG" in keys else len(keys)
    while keys[stop : stop + 3] == _TRIPLET:
        stop += 3
    return (start, stop if any(keys[stop:]) else None) if stop > start else None


def with_best_magnitude(
    rows: Iterable[Row], table: Table, start: int, stop: int | None, progress: Progress
) -> Iterator[Row]:
    """Each row with its best triplet, and the others as the text of one cell. The table's names change to suit."""
    width = len(table.names)
    choices = 0
    table.names[start + 3 : stop] = [OTHER_MAGNITUDES]
    for line, cells in rows:
        end = stop or len(cells)
        if len(cells) <= start + 3:
            yield line, cells
            continue
        listed = iter([*cells[start:end], "", ""])
        ranks, texts, triplets, split = zip(*map(_magnitude, listed, listed, listed))
        if True in split[1:]:
            table.rejected.append(Rejected.too_wide(line, table.separator.join(cells), len(cells), width))
            continue
        best = ranks.index(min(ranks))
        others = "; ".join(filter(None, texts[:best] + texts[best + 1 :]))
        choices += bool(others)
        yield line, [*cells[:start], *triplets[best], others, *cells[end:]]
    warn_of_choice(choices, progress)


@lru_cache(maxsize=1 << 14)
def _magnitude(*cells: str) -> tuple[Rank, str, list[str], bool]:
    """A triplet's rank, text and cells, and whether it starts with the tail of a number that a decimal comma split."""
    author, label, value = triplet = [cell.strip() for cell in cells]
    return rank(label, value), " ".join(triplet).strip(), triplet, author.isdecimal()
