"""Sites on different ground. Hazard is worked out at a few values of Vs30 and interpolated between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...ground_motion.base import GroundMotionModel

VS30_RANGE = (100.0, 3000.0)
RATIO = 1.12


def check_vs30(vs30: Array, models: Iterable[GroundMotionModel]) -> None:
    """Refuse velocities that no ground has, or that a model does not cover."""
    low, high = float(np.min(vs30)), float(np.max(vs30))
    if low < VS30_RANGE[0] or high > VS30_RANGE[1]:
        odd = low if low < VS30_RANGE[0] else high
        raise InputError(f"Vs30 is {odd:g} m/s. Give {VS30_RANGE[0]:g} to {VS30_RANGE[1]:g} m/s, or no data.")
    for model in models:
        if low < model.min_vs30:
            raise InputError(
                f"{model.name} needs a Vs30 of {model.min_vs30:g} or more, not {low:g}. Use another model."
            )


def rates_on_ground(vs30: Array, models: Iterable[GroundMotionModel], rates: Callable[[Array, float], Array]) -> Array:
    """Interpolate ``rates(sites, vs30)``, which gives an array whose first axis is the sites."""
    jumps = np.array([edge for model in models for edge in (*model.vs30_steps, model.min_vs30)])
    regular = np.append(760 * RATIO ** np.arange(-18, 14), [1000, 1500])  # models bend at these two
    nodes = np.unique(np.concatenate([regular, jumps, jumps * (1 - 1e-9), jumps * (1 + 1e-9)]))
    below = np.searchsorted(nodes, vs30, "right") - 1
    share = np.log(vs30 / nodes[below]) / np.log(nodes[below + 1] / nodes[below])
    above = below + (share > 0)
    ends: list[Array] = []
    for node in np.union1d(below, above):
        sites = np.flatnonzero((below == node) | (above == node))
        found = rates(sites, float(nodes[node]))
        ends = ends or [np.zeros((len(vs30), *found.shape[1:])) for _ in range(2)]
        for end, which in zip(ends, (below, above)):
            end[sites[which[sites] == node]] = found[which[sites] == node]
    low, high, share = ends[0], ends[1], share.reshape(-1, *[1] * (ends[0].ndim - 1))
    return np.where(np.minimum(low, high) > 0, low ** (1 - share) * high**share, low + share * (high - low))
