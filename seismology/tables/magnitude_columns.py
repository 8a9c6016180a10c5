"""One magnitude a row, from columns that may be several, have gaps, or hold 0 for "not measured"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.messages import Message, joined
from ..core.progress import Progress
from . import headings
from .magnitude_types import family_of
from .numbers import MAGNITUDE, read_column, read_magnitude
from .table import Table

_TYPES = {"mw": "Mw", "momentmagnitude": "Mw", "ml": "ML", "mlv": "MLv", "mb": "mb", "ms": "Ms", "md": "Md"}
_SATURATING = ("ML", "MLv", "mb", "mB")
_ORDER = ("Mw", "ML", "MLv", "mb", "mB", "Ms", "Md", "")
OTHER_MAGNITUDES = "other_magnitudes"
FAR_FROM_ZERO = 2.0
SATURATION = 6.0
"""From this Ms up, ML and mb fall short of an earthquake's size."""
_ZERO_FOR_BLANK = Message("no magnitude: 0 stands for a blank", kind=MAGNITUDE.missing)


class Rank(NamedTuple):
    """What counts against a magnitude, gravest first. Of those that one event lists, the lowest rank is taken."""

    is_impossible: bool
    is_zero: bool
    place_of_type: float
    is_proxy: bool
    """Quick estimates of Mw fall short of great earthquakes."""


def type_in(heading: str) -> str:
    """The type of magnitude that a heading names, or blank."""
    key = headings.plain(heading)
    words = [key] if key in _TYPES else headings.tokens(heading)
    named = {_TYPES[word] for word in words if word in _TYPES}
    label = named.pop() if len(named) == 1 else ""
    return "mB" if label == "mb" and re.match("mB", heading) else label


def place_of_type(heading: str) -> int:
    """Lower for a better column. One that names no type is the catalogue's own choice."""
    label = type_in(heading)
    return _ORDER.index(label) if label else -1


def rank(label: str, cell: str) -> Rank:
    """The rank of the magnitude in ``cell``, whose type is ``label``."""
    value = read_magnitude(cell)
    family = family_of(label)
    kind = family if family in _ORDER else _TYPES.get(label.lower(), "")
    just_after_mw = 0.5
    return Rank(
        is_impossible=not MAGNITUDE.low <= value <= MAGNITUDE.high,
        is_zero=value == 0,
        place_of_type=just_after_mw if kind == "Ms" and value >= SATURATION else _ORDER.index(kind),
        is_proxy=label.lower().startswith(("mwp", "mw(")),
    )


def warn_of_choice(count: int, progress: Progress) -> None:
    """Say how many events had their magnitude chosen by `rank`."""
    if count:
        progress.warn(
            Message(
                "{count:,} events have several magnitudes, and take the first of Mw, Ms from 6 up, ML, mb, Ms and Md. "
                'The rest are kept in "{column}".',
                count=count,
                column=OTHER_MAGNITUDES,
            )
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
    first, first_faults = read_column(table.column(columns[0], progress), MAGNITUDE)
    if types[0] not in _SATURATING and (np.abs(first) > 0).all():
        return first, None

    read = [(first, first_faults), *(read_column(table.column(column, progress), MAGNITUDE) for column in columns[1:])]
    names = [table.names[column] for column in columns]
    values = _without_placeholders(np.array([numbers for numbers, _ in read]), names, progress)
    best = _best_columns(values, types)
    mag = values[best, np.arange(len(table))]
    for row in np.flatnonzero(np.isnan(mag)).tolist():
        reasons = (found.get(row, _ZERO_FOR_BLANK) for _, found in read)
        faults[row] = next((reason for reason in reasons if reason != MAGNITUDE.missing), MAGNITUDE.missing)
    if not best.any():
        return mag, None
    _warn_of_mixing(names, np.bincount(best[np.isfinite(mag)], minlength=len(columns)), progress)
    return mag, np.asarray(columns)[best]


def _best_columns(values: Array, types: list[str]) -> Array:
    """For each event, the first column that has a magnitude, or a large Ms in place of a type that saturates."""
    best = np.isfinite(values).argmax(axis=0)
    if "Ms" in types:
        ms = types.index("Ms")
        saturating = np.isin(types, _SATURATING)[best]
        best[saturating & (values[ms] >= SATURATION)] = ms
    return best


def _warn_of_mixing(names: list[str], counts: Array, progress: Progress) -> None:
    shares = [Message('{count:,} from "{heading}"', count=n, heading=name) for name, n in zip(names, counts) if n]
    progress.warn(
        Message(
            "Each row takes the best magnitude that it has ({shares}). To use one column, set {MAG_FIELD}.",
            shares=joined(shares, "; "),
        )
    )


def _without_placeholders(values: Array, names: list[str], progress: Progress) -> Array:
    """The magnitudes of each column, with NaN for the zeros that stand for blanks."""
    largest = np.fmax.reduce(values)
    placeholders = np.array([_placeholders(column, largest) for column in values])
    for name, count in zip(names, placeholders.sum(axis=1)):
        if count:
            progress.warn(
                Message(
                    '{count:,} zeros in "{heading}" lie far from the other magnitudes, and are taken as blank.',
                    count=count,
                    heading=name,
                )
            )
    return np.where(placeholders, np.nan, values)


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
    often_contradicted = contradicted.sum() > 0.1 * zero.sum()
    return zero if apart or spike or unused or often_contradicted else contradicted
