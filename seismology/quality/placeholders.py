"""Magnitudes that stand for "unknown"."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.messages import Message
from ..core.progress import Progress
from ..recurrence.binning import rounding_step

SPIKE = 5
"""A placeholder is this many times as common as any other value within half a unit."""


def placeholder_warnings(mag: Array) -> Iterator[Message]:
    """One for each magnitude that seems to stand for an unknown one."""
    return (_warning(value, count) for value, count in _spikes(mag).items())


def without_placeholders(events: Catalog, progress: Progress) -> Catalog:
    """For a fit to the magnitudes. As many events keep a placeholder's value as have the values beside it."""
    spikes = _spikes(events.mag)
    rounded = np.round(events.mag, 2)
    others = rounded[~np.isin(rounded, list(spikes))]
    kept = np.ones(len(events), dtype=bool)
    for value, count in spikes.items():
        if _may_be_an_estimate(value, rounded):
            progress.warn(_warning(value, count))
            continue
        step = rounding_step(others) or 0.01
        genuine = np.sum(np.abs(others - value) < 1.5 * step) // 2
        holders = np.flatnonzero(rounded == value)
        kept[holders] = False
        kept[holders[np.linspace(0, count - 1, genuine).astype(int)]] = True
        progress.warn(
            Message(
                "{count:,} events have a magnitude of exactly {mag:g}, which looks like a placeholder for an unknown "
                "one, so {left_out:,} of them are left out. If they are large enough to count, rates are too low: "
                "give them their magnitudes.",
                count=count,
                mag=value,
                left_out=count - genuine,
            )
        )
    return events if kept.all() else events[kept]


def _warning(value: float, count: int) -> Message:
    return Message(
        "{count:,} events have a magnitude of exactly {mag:g}, which looks like a placeholder for an unknown "
        "one. Remove them, or leave them out with {MIN_MAG}.",
        count=count,
        mag=value,
    )


def _spikes(mag: Array) -> dict[float, int]:
    """The count of each value that is far commoner than those around it."""
    values, counts = np.unique(np.round(mag[np.isfinite(mag)], 2), return_counts=True)
    if len(values) <= 10:
        return {}
    common = counts >= max(0.005 * len(mag), 10)
    return {
        float(value) + 0: int(count)  # never "-0"
        for value, count in zip(values[common], counts[common])
        if count > SPIKE * counts[(np.abs(values - value) <= 0.51) & (values != value)].max(initial=0)
    }


def _may_be_an_estimate(value: float, mag: Array) -> bool:
    """A common value among the others may be a rough magnitude, and such events must count.

    An agency's class, such as 5.6, is not a round number. Rounding to whole units makes the next unit stand out too.
    """

    def count(at: float) -> int:
        return int(np.sum(np.abs(mag - at) < 0.005))

    def is_followed(at: float) -> bool:
        beside = max(count(at + 0.9), count(at + 1.1), 1)
        return count(at + 1) > 2 * beside and 2 < count(at) / count(at + 1) < 40

    is_among_others = np.any((np.abs(mag - value) > 0.005) & (np.abs(mag - value) < 0.25))
    return bool(is_among_others) and (value % 0.5 != 0 or is_followed(value) or is_followed(value - 1))
