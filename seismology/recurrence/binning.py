"""Magnitudes as counts in bins. Every estimator here works on the counts, with bins along the last axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..catalog.events import MAG_TOLERANCE
from ..core.arrays import Array
from ..core.effects import MinorWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import SILENT, Progress

FINEST = 0.01
_STEPS = (1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01)
MAX_COUNTS = 30_000_000


def _is_rounded(mag: Array, step: float, share: float = 0.7) -> bool:
    """Whether over a share of the magnitudes are multiples of a step, and not just because one value is common.

    A placeholder can be most of a catalogue, and so is the lowest value of one that is rounded to half a unit.
    """
    on_step = np.abs(mag - np.round(mag / step) * step) < MAG_TOLERANCE
    if not on_step.mean() > share:
        return False
    counts = np.sort(np.unique(np.round(mag[on_step] / step), return_counts=True)[1])[::-1]
    off_step = len(mag) - counts.sum()
    common = 2 if len(counts) > 1 and counts[1] > 0.2 * len(mag) else 1
    others = len(mag) - np.cumsum(counts[:common])
    least = share if step > 0.1 else share - 0.2  # at a fine step, it is usual for some events to have more digits
    return bool((others - off_step >= least * others).all())


def rounding_step(mag: Array) -> float:
    """The step to which most magnitudes were rounded; 0 if they were not."""
    plausible = len(mag) >= 30 and np.ptp(mag) > 0
    candidates = [step for step in _STEPS if plausible or step <= 0.1]
    return next((step for step in candidates if _is_rounded(mag, step)), 0.0)


def _is_comb(mag: Array) -> bool:
    """Whether most events of the middle of the range share a few of the values that are possible there."""
    low, high = np.quantile(mag, [0.1, 0.9])
    middle = mag[(mag >= low) & (mag <= high)]
    counts = np.sort(np.bincount(np.round((middle - low) / FINEST).astype(int)))[::-1]
    enough_to_tell = len(counts) > 20 and len(middle) > 5 * len(counts)
    in_fullest_fifth = counts[: len(counts) // 5].sum()
    return bool(enough_to_tell and in_fullest_fifth > 0.8 * len(middle))


def _usable_width(width: float, step: float, progress: Progress) -> float:
    """The bin width that was asked for, unless the magnitudes are rounded to a coarser step."""
    if 0 < width < FINEST - 1e-9 and not step > FINEST:
        progress.warn(
            MinorWarning("Bins are {finest:g} wide at the finest, not {width:g}.", finest=FINEST, width=width)
        )
    width = max(width, FINEST)
    if step > width + 1e-9:
        progress.warn(
            MinorWarning(
                "Magnitudes are rounded to {step:g}, so bins are that wide, not {width:g}.", step=step, width=width
            )
        )
        return step
    if step and abs(width / step - round(width / step)) > 1e-6:
        raise InputError("Magnitudes are rounded to {step:g}, so the bin width must be a multiple of that.", step=step)
    return width


def _is_cut(place: Array, lowest: Array) -> bool:
    """Whether the lowest bin lacks, beyond chance, a lower part that the others have. ``place`` is within the bin."""
    lacking = np.sum(place[~lowest] < place[lowest].min() - MAG_TOLERANCE) / max(np.sum(~lowest), 1)
    return bool(lacking > 0.02 and (1 - lacking) ** lowest.sum() < 0.01)


@dataclass(frozen=True)
class Bins:
    """Bin k is labelled (first + k) x width, and holds true magnitudes from ``slack`` below its label.

    Rounded magnitudes sit at the centres of their bins, so the slack is half a bin. Unrounded ones are binned from
    the label upwards, without slack: a catalogue cut at 4.0 then fills its first bin, and b has no half-bin bias.
    ``cut_bin``, counted like ``first``, is one that the catalogue's lower limit runs through. No fit starts there.
    """

    width: float
    first: int
    size: int
    slack: float
    cut_bin: int | None = None

    @classmethod
    def fitting(cls, mag: Array, width: float = 0.1, progress: Progress = SILENT) -> Bins:
        """Bins that span the magnitudes, widened if the catalogue is rounded more coarsely than ``width``."""
        step = rounding_step(mag)
        width = _usable_width(width, step, progress)
        if step == FINEST and _is_comb(mag):
            progress.warn(
                Message(
                    "Magnitudes bunch at uneven steps, as after a conversion, so b changes with Mc. Use the "
                    "unconverted ones, or convert them with {TO_MW} in importcatalog."
                )
            )
        rounded_to_width = _is_rounded(mag, width, 0.7 if step else 0.5)
        slack = (width if rounded_to_width else step) / 2
        index = cls(width, first=0, size=0, slack=slack).index(mag)
        first = int(index.min())
        is_cut = _is_cut(mag - index * width, index == first)
        return cls(width, first, int(np.ptp(index)) + 1, slack, cut_bin=first if is_cut else None)

    @property
    def labels(self) -> Array:
        return self.label(np.arange(self.size))

    def label(self, index: ArrayLike) -> Array:
        return np.round((self.first + np.asarray(index)) * self.width, 6)

    def index(self, mag: ArrayLike) -> Array:
        """The bin that holds each magnitude."""
        return np.floor((np.asarray(mag) + self.slack + MAG_TOLERANCE) / self.width).astype(np.int64) - self.first

    def first_from(self, mag: ArrayLike) -> Array:
        """The first bin whose label is not below a magnitude."""
        return np.ceil((np.asarray(mag) - MAG_TOLERANCE) / self.width).astype(np.int64) - self.first

    def whole_from(self, index: ArrayLike) -> Array:
        """Each of these bins, or the next if it is the one that is cut."""
        index = np.asarray(index)
        if self.cut_bin is None:
            return index
        return np.where(index == self.cut_bin - self.first, index + 1, index)

    def spanning(self, *magnitudes: float) -> Bins:
        """The same bins, extended to reach these magnitudes."""
        reach = self.first_from(magnitudes)
        low = min(0, int(reach.min()))
        high = max(self.size - 1, int(reach.max()))
        return replace(self, first=self.first + low, size=high - low + 1)

    def check_room_for(self, zones: int) -> None:
        if zones * self.size > MAX_COUNTS:
            raise InputError(
                "{zones:,} zones of {bins} bins are too many. Use fewer zones or wider bins.",
                zones=zones,
                bins=self.size,
            )

    def count(self, mag: Array, members: Sequence[Array]) -> Array:
        """Counts by zone and bin, where ``members`` lists each zone's events."""
        self.check_room_for(len(members))
        index = self.index(mag)
        return np.array([np.bincount(index[events], minlength=self.size) for events in members]).reshape(-1, self.size)


def from_each_bin_up(values: Array) -> Array:
    """Cumulative sums from the top: for counts, the number of events in each bin and above."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def describe_magnitudes(mag: Array, members: Sequence[Array]) -> dict[str, Array]:
    """The least, median, mean and greatest magnitude of each zone, and their standard deviation."""
    n = np.array([len(events) for events in members])
    zone = np.repeat(np.arange(len(n)), n)
    values = mag[np.concatenate(members)]
    ordered = np.append(values[np.lexsort((values, zone))], np.nan)
    first = np.cumsum(n) - n

    def ranked(rank: Array | int) -> Array:
        return ordered[np.where(n > 0, first + rank, -1)]

    median = (ranked((n - 1) // 2) + ranked(n // 2)) / 2
    mean = np.bincount(zone, values, len(n)) / np.where(n > 0, n, np.nan)
    variance = np.bincount(zone, (values - mean[zone]) ** 2, len(n)) / np.where(n > 1, n - 1, np.nan)
    return {"min": ranked(0), "median": median, "mean": mean, "max": ranked(n - 1), "sd": np.sqrt(variance)}
