"""Average a table over the distances to the ruptures or aftershocks about each epicentre."""

from __future__ import annotations

import math

import numpy as np

from ...core.arrays import Array
from ...core.kernels import kernel
from .exceedance import DistanceAxis
from .rows import add_row, teach_numba


def _averaged_numpy(table: Array, km: Array, weight: Array, reach_km: float) -> Array:
    return (
        DistanceAxis(reach_km, len(table)).interpolator(np.arange(len(km))[:, None], 0, km, weight, (len(km), 1))
        @ table
    )


@kernel(twin=_averaged_numpy, prepare=teach_numba)
def averaged(table: Array, km: Array, weight: Array, reach_km: float) -> Array:
    """For each row of ``km``, the weighted sum of a table of distance and level at those distances."""
    out = np.zeros((len(km), table.shape[1]), np.float32)
    last = len(table) - 1
    for i in range(len(km)):
        for j in range(km.shape[1]):
            if km[i, j] <= reach_km:
                at = last * math.sqrt(km[i, j] / reach_km)
                below = min(int(at), last - 1)
                add_row(out, i, weight[i, j], table, below, at - below)
    return out
