"""The straight line through cumulative counts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from .binning import from_each_bin_up


@dataclass(frozen=True, repr=False)
class Line(Brief):
    """log10 N = a - b M for each zone, with the sums that it came from."""

    a: Array
    b: Array
    a_sd: Array
    b_sd: Array
    points: Array
    mean_mag: Array
    mag_squares: Array
    residual_squares: Array

    def sd_at(self, mag: float) -> Array:
        """The standard error of log10 N at a magnitude."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.b_sd * np.sqrt(self.mag_squares / self.points + (mag - self.mean_mag) ** 2)


def fit_line(counts: Array, labels: Array, mc_bin: Array) -> Line:
    """Least squares over the bins from Mc up that hold events; NaN with fewer than three of them.

    Cumulative counts are not independent, so the standard errors are too small.
    """
    used = (counts > 0) & (np.arange(counts.shape[-1]) >= mc_bin[..., None])
    points = used.sum(axis=-1)
    log_count = np.log10(np.maximum(from_each_bin_up(counts), 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_mag = (used * labels).sum(axis=-1) / points
        mean_log_count = (used * log_count).sum(axis=-1) / points
        dx = used * (labels - mean_mag[..., None])
        dy = used * (log_count - mean_log_count[..., None])
        mag_squares = (dx**2).sum(axis=-1)
        b_value = np.where(points >= 3, -(dx * dy).sum(axis=-1) / mag_squares, np.nan)
        residual_squares = ((dy + b_value[..., None] * dx) ** 2).sum(axis=-1)
        variance = residual_squares / (points - 2)
        a_sd = np.sqrt(variance * (1 / points + mean_mag**2 / mag_squares))
        b_sd = np.sqrt(variance / mag_squares)
    a_value = mean_log_count + b_value * mean_mag
    return Line(a_value, b_value, a_sd, b_sd, points, mean_mag, mag_squares, residual_squares)
