"""The chance that ground motion exceeds a level, on a fixed axis of distances."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from ..arrays import Array

LEVELS_AT_ONCE = 32
"""Every table has this many levels, a whole number of the widest vector instructions."""


def exceedance(epsilon: Array, truncation: float) -> Array:
    """The upper tail of the standard normal distribution, cut at both ends and renormalised."""
    cut, chance, within = ndtr(-truncation), (epsilon < 0).astype(float), np.abs(epsilon) < truncation
    chance[within] = np.clip((ndtr(-epsilon[within]) - cut) / (1 - 2 * cut), 0, 1)
    return chance


@dataclass(frozen=True)
class Axis:
    """Distances from 0 to ``reach_km`` with equal steps in their square roots: closest where motion changes fastest."""

    reach_km: float
    size: int

    @property
    def km(self) -> Array:
        return self.reach_km * np.linspace(0, 1, self.size) ** 2

    def position(self, km: Array) -> Array:
        """The fractional index of distances."""
        return np.sqrt(km / self.reach_km) * (self.size - 1)

    def mixer(self, target: Array, row: Array | int, km: Array, weight: Array, shape: tuple[int, int]) -> Array:
        """The sparse matrix that adds, to each target, a weighted row of a table interpolated at a distance.

        It multiplies a table flattened to (row and distance, level). ``shape`` is the number of targets and rows.
        Distances beyond the axis add nothing.
        """
        target, row, km, weight = (np.ravel(values) for values in np.broadcast_arrays(target, row, km, weight))
        position = self.position(np.minimum(km, self.reach_km))
        below = np.minimum(position.astype(np.int32), self.size - 2)
        weight = np.where(km <= self.reach_km, weight, 0)
        upper = weight * (position - below)
        below += (row * self.size).astype(np.int32)
        values = np.concatenate([weight - upper, upper], dtype=np.float32)
        places = np.tile(target.astype(np.int32), 2), np.concatenate([below, below + 1])
        return sparse.coo_matrix((values, places), (shape[0], shape[1] * self.size))
