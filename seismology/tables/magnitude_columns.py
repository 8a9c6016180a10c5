"""One magnitude a row, from columns that may be several, have gaps, or hold 0 for "not measured"."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..core.arrays import Array
from ..core.progress import Progress
from . import headings
from .magnitude_types import family_of
from .numbers import MAGNITUDE, read_column, read_magnitude
from .table import Table

_TYPES = {"mw": "Mw", "momentmagnitude": "Mw", "ml": "ML", "mlv": "MLv", "mb": "mb", "ms": "Ms", "md": "Md"}
_SATURATING = ("ML", "MLv", "mb", "mB")
_ORDER = ("Mw", "ML", "MLv", "mb", "mB", "Ms", "Md", "")
OTHER_MAGNITUDES = "other_magnitudes"
Rank = tuple[bool, bool, float, bool]
FAR_FROM_ZERO = 2.0
SATURATION = 6.0
"""From this Ms up, ML and mb fall short of an earthquake's size."""


def type_in(heading: str) -> str:
    """The type of magnitude that a heading names, or blank."""
    label = _TYPES.get(headings.plain(heading), "")
    return "mB" if label == "mb" and re.match("mB", heading) else label


def rank(label: str, cell: str) -> Rank:
    """Of the magnitudes that one event lists, that of the lowest rank is taken. ``label`` is its type."""
    value, family = read_magnitude(cell), family_of(label)
    kind = family if family in _ORDER else _TYPES.get(label.lower(), "")
    place = 0.5 if kind == "Ms" and value >= SATURATION else _ORDER.index(kind)
    proxy = label.lower().startswith(("mwp", "mw("))  # quick estimates of Mw, which fall short of great earthquakes
    return not MAGNITUDE.low <= value <= MAGNITUDE.high, value == 0, place, proxy


def warn_of_choice(count: int, progress: Progress) -> None:
    if count:
        progress.warn(
            f"{count:,} events have several magnitudes, and take the first of Mw, Ms from 6 up, ML, mb, Ms and Md. "
            f'The rest are kept in "{OTHER_MAGNITUDES}".'
        )


def alternatives(table: Table, candidates: Sequence[int]) -> tuple[int, ...]:
    """The first column, and the best of each other type. "ms" may be milliseconds, so the values must suit."""
    found = {type_in(table.names[candidates[0]]): candidates[0]}
    for column in candidates[1:]:
        values = np.unique([read_magnitude(cell) for cell in table.sample(column)])
        if (~MAGNITUDE.valid(values)).sum() <= max(MAGNITUDE.valid(values).sum(), 3):
            found.setdefault(type_in(table.names[column]), column)
    return tuple(found.values())


def read_magnitudes(
    table: Table, columns: Sequence[int], faults: dict[int, str], progress: Progress
) -> tuple[Array, Array | None]:
    """Each row's best magnitude, and the column that gave it, unless the first of ``columns`` gave them all."""
    types = [type_in(table.names[column]) for column in columns]
    read = [read_column(table.column(columns[0], progress), MAGNITUDE)]
    if types[0] not in _SATURATING and (np.abs(read[0][0]) > 0).all():
        return read[0][0], None
    read += [read_column(table.column(column, progress), MAGNITUDE) for column in columns[1:]]
    values = np.array([numbers for numbers, _ in read])
    largest = np.fmax.reduce(values)
    placeholders = np.array([_placeholders(numbers, largest) for numbers in values])
    values[placeholders] = np.nan
    for column, count in zip(columns, placeholders.sum(axis=1)):
        if count:
            progress.warn(
                f'{count:,} zeros in "{table.names[column]}" lie far from the other magnitudes, and are taken as blank.'
            )
    best = np.isfinite(values).argmax(axis=0)
    if "Ms" in types:
        saturating = np.isin(types, _SATURATING)[best]
        best[saturating & (values[types.index("Ms")] >= SATURATION)] = types.index("Ms")
    mag = values[best, np.arange(len(table))]
    for row in np.flatnonzero(np.isnan(mag)).tolist():
        reasons = (found.get(row, "no magnitude: 0 stands for a blank") for _, found in read)
        faults[row] = next((reason for reason in reasons if reason != "no magnitude"), "no magnitude")
    if not best.any():
        return mag, None
    counts = np.bincount(best[np.isfinite(mag)], minlength=len(columns))
    account = "; ".join(f'{count:,} from "{table.names[at]}"' for at, count in zip(columns, counts) if count)
    progress.warn(f"Each row takes the best magnitude that it has ({account}). To use one column, set MAG_FIELD.")
    return mag, np.asarray(columns)[best]


def _placeholders(values: Array, largest: Array) -> Array:
    """The zeros that are clearly not magnitudes. ``largest`` is each row's largest magnitude of any type."""
    zero = values == 0
    if not zero.any():
        return zero
    others = values[np.isfinite(values) & ~zero]
    contradicted = zero & (largest >= FAR_FROM_ZERO)
    apart = len(others) > 1 and others.min() >= FAR_FROM_ZERO
    spike = zero.sum() >= 10 + 20 * (others <= 1).sum() and len(others) > 0
    unused = len(others) == 0 and (largest[zero] != 0).any()
    return zero if apart or spike or unused or contradicted.sum() > 0.1 * zero.sum() else contradicted
