"""Magnitudes of several catalogues and types, put on one scale by the earthquakes that have two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.arrays import Array
from ...core.messages import Message

MW = "Mw"
FEWEST_PAIRS, PLENTY_OF_PAIRS = 20, 100
SIGNIFICANT = 3.0
"""In standard errors."""
LEAST_CHANGE = 0.05
"""A smaller one is lost in the rounding of magnitudes."""
OUTLIER = 4.0
"""In robust standard deviations of the difference."""
SLOPES = (0.6, 1.6)
REFERENCE_SHARE = 0.1
"""A scale is the reference if the magnitudes that are settled before it are fewer than this share of its own."""
LEAST_CORRELATION = 0.7
"""Below it the pairs span too few magnitudes to show a slope."""


@dataclass(frozen=True)
class Conversion:
    """The line ``intercept + slope * mag``, from ``low`` to ``high``. Beyond those, the change stays as it is there.

    ``difference`` is the mean of the common scale less this one, and ``sd`` its scatter, in the ``pairs`` fitted.
    """

    intercept: float
    slope: float
    low: float
    high: float
    pairs: int
    difference: float
    sd: float

    @property
    def changes(self) -> bool:
        return (self.intercept, self.slope) != (0, 1)

    @property
    def formula(self) -> str:
        if self.slope == 1:
            return Message("M {shift:+.2f}", shift=self.intercept)
        return Message(
            "{slope:.3f} M {shift:+.3f} (M {low:.1f} \u2013 {high:.1f})",
            slope=self.slope,
            shift=self.intercept,
            low=self.low,
            high=self.high,
        )

    def __call__(self, mag: Array) -> Array:
        return np.asarray(mag + self.intercept + (self.slope - 1) * np.clip(mag, self.low, self.high))


@dataclass(frozen=True)
class Scale:
    """One type of magnitude in one catalogue: the numbers of its earthquakes, and their values.

    ``step`` is their rounding. ``target`` has the values on the common scale that they were compared with, or NaN.
    The scale that ``is_reference`` stands in for Mw, where no scale has enough pairs with that.
    """

    catalog: int
    family: str
    earthquakes: Array
    mag: Array
    step: float
    conversion: Conversion | None = None
    target: Array = field(default_factory=lambda: np.empty(0))
    is_reference: bool = False

    @property
    def is_unchecked(self) -> bool:
        """Whether nothing shows how it stands to the common scale."""
        return self.conversion is None and self.family != MW and not self.is_reference

    def converted(self, offset: float = 0.0) -> Array:
        return self.mag + offset if self.conversion is None else self.conversion(self.mag + offset)


def on_one_scale(scales: Sequence[Scale], count: int) -> list[Scale]:
    """The same scales, which come the most trusted first, with their conversions.

    Mw is the common scale. The scale that has most pairs with it is converted first, and then serves as Mw for the
    others. If none has enough, the largest of the most trusted catalogue stands as it is.
    """
    common = np.full(count, np.nan)
    settled = list(scales)
    waiting = [at for at, scale in enumerate(scales) if scale.family != MW]

    def adopt(scale: Scale) -> None:
        known = common[scale.earthquakes]
        common[scale.earthquakes] = np.where(np.isnan(known), scale.converted(), known)

    for scale in scales:
        if scale.family == MW:
            adopt(scale)
    while waiting:
        fits = {at: fit_conversion(scales[at].mag, common[scales[at].earthquakes]) for at in waiting}
        best = max(waiting, key=lambda at: getattr(fits[at], "pairs", 0))
        is_reference = fits[best] is None and np.isfinite(common).sum() < len(scales[best].mag) * REFERENCE_SHARE
        target = common[scales[best].earthquakes]
        settled[best] = replace(scales[best], conversion=fits[best], target=target, is_reference=is_reference)
        adopt(settled[best])
        waiting.remove(best)
    return settled


def fit_conversion(mag: Array, target: Array) -> Conversion | None:
    """An orthogonal regression, or only a shift, or no change: the simplest that the pairs allow. None if too few."""
    is_pair = np.isfinite(target)
    if is_pair.sum() < FEWEST_PAIRS:
        return None
    x, y = _clear_of_cut_offs(mag[is_pair], target[is_pair])
    if len(x) < FEWEST_PAIRS:
        return None
    slope = _orthogonal_slope(x, y)
    intercept = float(y.mean() - slope * x.mean())
    along = (x + y - intercept) / (1 + slope)
    low, high = float(along.min()), float(np.sort(along)[-3])
    difference, sd = float(np.mean(y - x)), float(np.std(y - intercept - slope * x, ddof=2))
    is_chance = slope == 1 and abs(difference) < SIGNIFICANT * sd / np.sqrt(len(x))
    typical_change = np.sqrt(np.mean((intercept + (slope - 1) * along) ** 2))
    if is_chance or typical_change < LEAST_CHANGE:
        intercept, slope = 0.0, 1.0
    return Conversion(intercept, slope, low, high, len(x), difference, sd)


def _clear_of_cut_offs(x: Array, y: Array) -> tuple[Array, Array]:
    """The pairs that neither catalogue's lower limit has thinned, less outliers.

    Near a limit only the pairs that err upwards are listed. A cut across the line, by the sum, favours neither side.
    """
    middle = np.median(y - x)
    sd = max(1.4826 * float(np.median(np.abs(y - x - middle))), 0.1)
    lowest = max(_commonest(x) + middle / 2, _commonest(y) - middle / 2) + sd / 2
    if len(x) >= 2 * PLENTY_OF_PAIRS:
        lowest = max(lowest, float(np.median(x + y)) / 2)  # a limit may be higher in some years than in most
    kept = ((x + y) / 2 >= lowest) & (np.abs(y - x - middle) <= max(OUTLIER * sd, 1))
    return x[kept], y[kept]


def _commonest(mag: Array) -> float:
    """The lowest magnitude that is nearly as common as any: below it, a catalogue fades."""
    tenths = np.round(mag * 10).astype(int)
    counts = np.bincount(tenths - tenths.min())
    return float(tenths.min() + np.argmax(counts >= 0.8 * counts.max())) / 10


def _orthogonal_slope(x: Array, y: Array) -> float:
    """For errors that are alike in both. It is 1 unless the pairs show otherwise."""
    (xx, xy), (_, yy) = np.cov(x, y)
    if xy <= LEAST_CORRELATION * np.sqrt(xx * yy) + 1e-12:
        return 1.0
    slope = (yy - xx + np.hypot(yy - xx, 2 * xy)) / (2 * xy)
    error = slope * np.sqrt(max(xx * yy / xy**2 - 1, 1e-12) / (len(x) - 2))
    return float(np.clip(slope, *SLOPES)) if abs(slope - 1) > SIGNIFICANT * error else 1.0
