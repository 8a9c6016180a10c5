"""The straight line through cumulative counts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from .binning import from_each_bin_up


@dataclass(frozen=True)
class Line:
    """log10 N = a - b M for each zone, with the sums that it came from."""

    a: Array
    b: Array
    a_sd: Array
    b_sd: Array
    points: Array
    mean_mag: Array
    mag_squares: Array
    residual_squares: Array


def fit_line(counts: Array, labels: Array, lowest: Array) -> Line:
    """Least squares over the bins from ``lowest`` that hold events; NaN with fewer than three of them.

    Cumulative counts are not independent, so the standard errors are too small.
    """
    used = (counts > 0) & (np.arange(counts.shape[-1]) >= lowest[..., None])
    points = used.sum(axis=-1)
    y = np.log10(np.maximum(from_each_bin_up(counts), 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_x, mean_y = ((used * values).sum(axis=-1) / points for values in (labels, y))
        dx, dy = used * (labels - mean_x[..., None]), used * (y - mean_y[..., None])
        squares = (dx**2).sum(axis=-1)
        b = np.where(points >= 3, -(dx * dy).sum(axis=-1) / squares, np.nan)
        residual = ((dy + b[..., None] * dx) ** 2).sum(axis=-1)
        variance = residual / (points - 2)
        a_sd, b_sd = np.sqrt(variance * (1 / points + mean_x**2 / squares)), np.sqrt(variance / squares)
    return Line(mean_y + b * mean_x, b, a_sd, b_sd, points, mean_x, squares, residual)
