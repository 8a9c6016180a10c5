"""The maximum-likelihood b-value."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from .binning import from_each_bin_up


def b_from_each_bin(counts: Array, width: float) -> tuple[Array, Array, Array]:
    """The number of events, b and its standard error, with each bin in turn as the lowest.

    b = log10(1 + w / (mean M - Mc)) / w is exact for bins of width w, and tends to Aki's estimator as w shrinks.
    The error is Shi and Bolt's, ln(10) b^2 sd(M) / sqrt(n). Both are NaN unless two different bins hold events.
    """
    n, excess, variance = moments_from_each_bin(counts)
    return n, *b_from_moments(n, excess, variance, width)


def moments_from_each_bin(counts: Array) -> tuple[Array, Array, Array]:
    """For the events from each bin up: their number, their mean number of bins above it, and the variance of that."""
    step = np.arange(counts.shape[-1], dtype=float)
    n = from_each_bin_up(counts)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = from_each_bin_up(counts * step) / n
        return n, mean - step, from_each_bin_up(counts * step**2) / n - mean**2


def b_from_moments(n: Array, excess: Array, variance: Array, width: float) -> tuple[Array, Array]:
    with np.errstate(divide="ignore", invalid="ignore"):
        b = np.where(variance > 1e-9, np.log10(1 + 1 / excess) / width, np.nan)
        return b, np.log(10) * b**2 * width * np.sqrt(variance / (n - 1))


def b_from(counts: Array, lowest: Array, width: float) -> tuple[Array, Array, Array]:
    """`b_from_each_bin`, at one bin for each row."""
    n, excess, variance = moments_from(counts, lowest)
    return n, *b_from_moments(n, excess, variance, width)


def moments_from(counts: Array, lowest: Array) -> tuple[Array, Array, Array]:
    """A negative ``lowest`` means that no events count."""
    step = np.arange(counts.shape[-1]) - lowest[..., None]
    used = counts * ((step >= 0) & (lowest[..., None] >= 0))
    n, total = used.sum(axis=-1), used * step
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = total.sum(axis=-1) / n
        return n, excess, (total * step).sum(axis=-1) / n - excess**2


def b_positive(bin_in_time_order: list[Array], size: int, width: float) -> tuple[Array, Array, Array]:
    """The same estimate from the rises of one bin or more between successive events (van der Elst 2021).

    An event larger than the one before is seldom missed, even just after a main shock.
    """
    rises = np.array([np.bincount(np.maximum(np.diff(bins), 0), minlength=size) for bins in bin_in_time_order])
    return b_from(rises, np.ones(len(rises), dtype=int), width)
