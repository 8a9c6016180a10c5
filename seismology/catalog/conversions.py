"""Published conversions of body-wave and surface-wave magnitudes to moment magnitude."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from ..tables.magnitude_types import family_of
from .events import MAG_TOLERANCE

GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Piece:
    """A formula for one type of magnitude, and the range that its authors give for it."""

    family: str
    low: float
    high: float
    to_mw: Callable[[Array], Array]


RELATIONS = {
    "Scordilis 2006": (
        Piece("mb", 3.5, 6.2, lambda m: 0.85 * m + 1.03),
        Piece("Ms", 3.0, 6.15, lambda m: 0.67 * m + 2.07),
        Piece("Ms", 6.15, 8.2, lambda m: 0.99 * m + 0.08),
    ),
    "Di Giacomo 2015": (
        Piece("mb", 4.5, 6.0, lambda m: np.exp(-4.664 + 0.859 * m) + 4.555),
        Piece("Ms", 3.0, 8.0, lambda m: np.exp(-0.222 + 0.233 * m) + 2.863),
    ),
}


def spread_converted(mag: Array, original: Array, step: float) -> Array:
    """Spread each magnitude evenly over the interval that its original, rounded to ``step``, stands for.

    A conversion turns even steps into uneven ones, which would fill some bins twice and others not at all.
    """
    offset = np.empty(len(mag))
    offset[np.lexsort((original, mag))] = (np.arange(len(mag)) * GOLDEN % 1 - 0.5) * step
    spread = mag + offset
    for piece in chain.from_iterable(RELATIONS.values()):
        fits = (np.abs(np.round(piece.to_mw(original), 2) - mag) < MAG_TOLERANCE) & (np.abs(mag - original) > 0.005)
        spread[fits] = piece.to_mw(original[fits] + offset[fits])
    return spread


def to_mw(mag: Array, labels: Sequence[str], relation: str, progress: Progress = SILENT) -> tuple[Array, Array]:
    """The magnitudes, and which of them were converted. Other types, and values out of range, stay as they are."""
    known = {label: family_of(label) for label in set(labels)}
    families = np.array([known[label] for label in labels], dtype=object)
    result, converted = mag.copy(), np.zeros(len(mag), dtype=bool)
    for piece in RELATIONS[relation]:
        fits = (families == piece.family) & (mag >= piece.low - MAG_TOLERANCE) & (mag <= piece.high + MAG_TOLERANCE)
        result[fits], converted[fits] = np.round(piece.to_mw(mag[fits]), 2), True
    progress.info(f"{converted.sum():,} magnitudes are converted to Mw by {relation}.")
    if left := Counter(families[~converted & (families != "Mw")]):
        counts = "; ".join(f"{count:,} {family}" for family, count in left.most_common(8))
        progress.warn(f"Magnitudes of a type or size that {relation} does not cover are left as they are: {counts}.")
    return result, converted
