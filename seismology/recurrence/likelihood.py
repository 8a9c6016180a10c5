"""The maximum-likelihood b-value."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from .binning import from_each_bin_up


def b_from_each_bin(counts: Array, width: float) -> tuple[Array, Array, Array]:
    """The number of events, b and its standard error, with each bin in turn as the lowest.

    b = log10(1 + w / (mean M - Mc)) / w is exact for bins of width w, and tends to Aki's estimator as w shrinks.
    The error is Shi and Bolt's, ln(10) b^2 sd(M) / sqrt(n). Both are NaN unless two different bins hold events.
    """
    step = np.arange(counts.shape[-1], dtype=float)
    n = from_each_bin_up(counts)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = from_each_bin_up(counts * step) / n
        variance = from_each_bin_up(counts * step**2) / n - mean**2
        b = np.where(variance > 1e-9, np.log10(1 + 1 / (mean - step)) / width, np.nan)
        return n, b, np.log(10) * b**2 * width * np.sqrt(variance / (n - 1))
