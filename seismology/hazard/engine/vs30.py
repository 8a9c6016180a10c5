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
    softest, hardest = float(np.min(vs30)), float(np.max(vs30))
    low, high = VS30_RANGE
    if softest < low or hardest > high:
        raise InputError(
            "Vs30 is {vs30:g} m/s. Give {low:g} to {high:g} m/s, or no data.",
            vs30=softest if softest < low else hardest,
            low=low,
            high=high,
        )
    for model in models:
        model.check_vs30(softest)


def _nodes(models: Iterable[GroundMotionModel]) -> Array:
    """Velocities in steps of `RATIO`, and on both sides of every jump in a model's site term."""
    jumps = np.array([edge for model in models for edge in (*model.vs30_steps, model.min_vs30)])
    regular = np.append(760 * RATIO ** np.arange(-18, 14), [1000, 1500])  # models bend at these two
    return np.unique(np.concatenate([regular, jumps, jumps * (1 - 1e-9), jumps * (1 + 1e-9)]))


def interpolate_in_vs30(
    vs30: Array, models: Iterable[GroundMotionModel], rates: Callable[[Array, float], Array]
) -> Array:
    """Interpolate ``rates(sites, vs30)``, which gives rates by site, period and level."""
    nodes = _nodes(models)
    below = np.searchsorted(nodes, vs30, "right") - 1
    share = np.log(vs30 / nodes[below]) / np.log(nodes[below + 1] / nodes[below])
    above = np.where(share > 0, below + 1, below)
    low = high = np.empty(0)
    for node in np.union1d(below, above):
        sites = np.flatnonzero((below == node) | (above == node))
        found = rates(sites, float(nodes[node]))
        if not len(low):
            low, high = np.zeros((2, len(vs30), *found.shape[1:]))
        low[below == node] = found[below[sites] == node]
        high[above == node] = found[above[sites] == node]
    share = share[:, None, None]
    geometric = low ** (1 - share) * high**share
    return np.where(np.minimum(low, high) > 0, geometric, low + share * (high - low))
