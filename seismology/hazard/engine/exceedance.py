"""The chance that ground motion exceeds a level, on a fixed axis of distances."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from ...core.arrays import Array

LEVELS_AT_ONCE = 32
"""Every table has this many levels, a whole number of the widest vector instructions."""


def exceedance(epsilon: Array, truncation: float) -> Array:
    """The upper tail of the standard normal distribution, cut at both ends and renormalised."""
    lost_tail = ndtr(-truncation)
    chance = (epsilon < 0).astype(float)
    within = np.abs(epsilon) < truncation
    chance[within] = np.clip((ndtr(-epsilon[within]) - lost_tail) / (1 - 2 * lost_tail), 0, 1)
    return chance


@dataclass(frozen=True)
class DistanceAxis:
    """Distances from 0 to ``reach_km`` with equal steps in their square roots: closest where motion changes fastest."""

    reach_km: float
    size: int

    @property
    def km(self) -> Array:
        return self.reach_km * np.linspace(0, 1, self.size) ** 2

    def position(self, km: Array) -> Array:
        """The fractional index of distances."""
        return np.sqrt(km / self.reach_km) * (self.size - 1)

    def interpolator(self, target: Array, row: Array | int, km: Array, weight: Array, shape: tuple[int, int]) -> Array:
        """The sparse matrix that adds, to each target, a weighted row of a table interpolated at a distance.

        It multiplies a table flattened to (row and distance, level). ``shape`` is the number of targets and rows.
        Distances beyond the axis add nothing.
        """
        target, row, km, weight = (np.ravel(values) for values in np.broadcast_arrays(target, row, km, weight))
        if (target[1:] < target[:-1]).any():
            order = np.argsort(target.astype(np.min_scalar_type(shape[0])), kind="stable")
            target, row, km, weight = target[order], row[order], km[order], weight[order]
        position = self.position(np.minimum(km, self.reach_km))
        below = np.minimum(position.astype(np.int32), self.size - 2)
        weight = np.where(km <= self.reach_km, weight, 0)
        upper_weight = weight * (position - below)
        values = np.empty((len(km), 2), np.float32)
        values[:, 0] = weight - upper_weight
        values[:, 1] = upper_weight
        columns = np.empty((len(km), 2), np.int32)
        columns[:, 0] = below + row * self.size
        columns[:, 1] = columns[:, 0] + 1
        starts = 2 * np.searchsorted(target, np.arange(shape[0] + 1)).astype(np.int32)
        return sparse.csr_matrix((values.ravel(), columns.ravel(), starts), (shape[0], shape[1] * self.size))


def bilinear(first: Array, first_nodes: Array, second: Array, second_nodes: Array) -> Array:
    """The sparse matrix that interpolates a table, flattened over two even axes, at pairs of values."""

    def located(values: Array, nodes: Array) -> tuple[Array, Array]:
        position = np.clip((values - nodes[0]) / (nodes[1] - nodes[0]), 0, len(nodes) - 1.001)
        below = position.astype(np.int32)
        return below, (position - below).astype(np.float32)

    row, down = located(first, first_nodes)
    column, across = located(second, second_nodes)
    width = len(second_nodes)
    corners = (row * width + column)[:, None] + np.array([0, 1, width, width + 1], np.int32)
    weights = np.column_stack([(1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across])
    starts = np.arange(0, corners.size + 1, 4, dtype=np.int32)
    return sparse.csr_matrix((weights.ravel(), corners.ravel(), starts), (len(row), len(first_nodes) * width))
