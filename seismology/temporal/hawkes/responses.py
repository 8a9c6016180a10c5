"""Sums over past events of (c x)^k exp(-c x) / k!, where x is the time since each, in one pass.

These are Poisson weights, so moving on in time is a convolution with more of them.
"""

from __future__ import annotations

import math

import numpy as np

from ...core.arrays import Array
from ...core.kernels import kernel

FORGOTTEN = 600
"""A wait times a decay rate, after which nothing is left. Longer ones would underflow."""


def advanced(sums: Array, scaled_wait: Array) -> Array:
    """The sums, with k along the first axis, after a wait without events."""
    weight = np.exp(-scaled_wait)
    moved = sums * weight
    for shift in range(1, len(sums)):
        weight = weight * scaled_wait / shift
        moved[shift:] += sums[:-shift] * weight
    return moved


def _after_each_numpy(scaled: Array, orders: int) -> Array:
    sums = np.zeros((orders, len(scaled)))
    sums[0] = 1
    lag = 1
    while lag < len(scaled) and (waits := scaled[lag:] - scaled[:-lag]).min() < 80:
        sums[:, lag:] += advanced(sums[:, :-lag], np.minimum(waits, FORGOTTEN))
        lag *= 2
    return sums


@kernel(twin=_after_each_numpy)
def _after_each(scaled: Array, orders: int) -> Array:
    sums = np.zeros((orders, len(scaled)))
    for i in range(len(scaled)):
        sums[0, i] = 1
        wait = scaled[i] - scaled[i - 1]
        weight = math.exp(-wait) if i and wait < FORGOTTEN else 0.0
        for shift in range(orders):
            for k in range(shift, orders if weight else 0):
                sums[k, i] += weight * sums[k - shift, i - 1]
            weight *= wait / (shift + 1)
    return sums


class Response:
    """The sums for ascending event times and a decay rate, at any times."""

    def __init__(self, events: Array, rate: float, orders: int) -> None:
        self.events, self.rate = events, rate
        self._sums = _after_each(events * rate, orders) if len(events) else np.zeros((orders, 0))

    def at(self, days: Array, just_after: bool = False) -> Array:
        """An event never excites itself, or another at the very same time, unless ``just_after``."""
        if not len(self.events):
            return np.zeros((len(self._sums), len(days)))
        last = np.searchsorted(self.events, days, "right" if just_after else "left") - 1
        after_last = np.where(last >= 0, self._sums[:, last], 0.0)
        return advanced(after_last, np.clip((days - self.events[last]) * self.rate, 0, FORGOTTEN))

    def running(self, days: Array) -> Array:
        """The integral of rate x each sum, from before the first event."""
        return np.searchsorted(self.events, days) - np.cumsum(self.at(days), axis=0)
