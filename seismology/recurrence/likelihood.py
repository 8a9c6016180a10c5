"""The maximum-likelihood b-value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from .binning import Bins, from_each_bin_up
from .estimate import LN10


class Moments(NamedTuple):
    """Of the events from Mc up: their number, and the mean and variance of how many bins they are above Mc."""

    n: Array
    mean: Array
    variance: Array


def moments_from(counts: Array, mc_bin: Array) -> Moments:
    """For each zone. Where ``mc_bin`` is negative, no events count."""
    steps = np.arange(counts.shape[-1]) - mc_bin[..., None]
    complete = counts * ((steps >= 0) & (mc_bin[..., None] >= 0))
    n = complete.sum(axis=-1)
    total_steps = complete * steps
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = total_steps.sum(axis=-1) / n
        return Moments(n, mean, (total_steps * steps).sum(axis=-1) / n - mean**2)


def moments_from_each_bin(counts: Array) -> Moments:
    """With each bin in turn as Mc."""
    index = np.arange(counts.shape[-1], dtype=float)
    n = from_each_bin_up(counts)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_index = from_each_bin_up(counts * index) / n
        return Moments(n, mean_index - index, from_each_bin_up(counts * index**2) / n - mean_index**2)


def b_value_from_moments(moments: Moments, delta_m: float) -> tuple[Array, Array]:
    """The b-value and its standard error. Both are NaN unless two different bins hold events.

    b = log10(1 + delta_m / (mean M - Mc)) / delta_m is exact for bins, and tends to Aki's estimator as they shrink.
    The error is Shi and Bolt's, ln(10) b^2 sd(M) / sqrt(n).
    """
    n, mean, variance = moments
    with np.errstate(divide="ignore", invalid="ignore"):
        b_value = np.where(variance > 1e-9, np.log10(1 + 1 / mean) / delta_m, np.nan)
        return b_value, LN10 * b_value**2 * delta_m * np.sqrt(variance / (n - 1))


def b_positive(mag: Array, members: Sequence[Array], mc_bin: Array, bins: Bins) -> tuple[Array, Array]:
    """The same estimate from the rises of one bin or more between successive events (van der Elst 2021).

    An event larger than the one before is seldom missed, even just after a main shock.
    """
    index = bins.index(mag)

    def count_rises(events: Array, lowest: int) -> Array:
        sequence = index[events]
        changes = np.diff(sequence[sequence >= lowest])
        return np.bincount(np.maximum(changes, 0), minlength=bins.size)

    rises = np.array([count_rises(events, lowest) for events, lowest in zip(members, mc_bin)])
    least_rise = np.ones(len(rises), dtype=int)
    return b_value_from_moments(moments_from(rises, least_rise), bins.width)
