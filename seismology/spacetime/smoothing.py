"""A background smoothed from each event's chance of being background (Zhuang, Ogata and Vere-Jones 2002)."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .background import RHO, Background, kernel_sums
from .history import History

NEIGHBOURS = 3.0
"""A kernel is as wide as the circle that holds this many other background events."""
LEFT_OUT = 0.015
"""At a target, kernels this near in time do not count, as a share of the record. Else a swarm would explain itself."""
LEAST_EVEN_SHARE = 0.01
"""So that no place is ruled out."""
LEAST_WEIGHT = 0.25
"""Events with a smaller chance are sampled, and each one kept stands for this much."""
MAX_KERNELS = 20_000
EVEN_SHARE_STEPS = 50


def smooth_background(
    history: History, p_background: Array, least_km: float = 0.0, progress: Progress = SILENT
) -> Background:
    """From the targets' chances, such as those of a plain fit. No kernel is narrower than ``least_km``."""
    return smooth_leaving_out(history, p_background, least_km, progress)[0]


def smooth_leaving_out(
    history: History, p_background: Array, least_km: float = 0.0, progress: Progress = SILENT
) -> tuple[Background, Array]:
    """The background, and its relative density at each target without the kernels of about that time."""
    targets, region = history.targets, history.region
    kept, weight = _sampled(history.xyz[targets], p_background)
    if weight.sum() < 2 * NEIGHBOURS + 2:
        return Background(region), np.ones(len(targets))
    events = targets[kept]
    lon, lat, centres = history.lon[events], history.lat[events], history.xyz[events]
    width_km = np.maximum(_widths_km(centres, weight), max(least_km, history.resolution_km, 1e-3))
    inside = weight * region.share_inside(lon, lat, width_km**2, RHO)

    window = LEFT_OUT * history.duration * np.array([-1, 1])
    left_out = np.searchsorted(history.days[events], history.days[targets, None] + window)
    sums = kernel_sums(history.xyz[targets], centres, width_km, weight, left_out, progress)
    uneven = region.area_km2 * sums / inside.sum()
    even = _even_share(uneven, p_background)
    background = Background(region, even, lon, lat, width_km, (1 - even) * weight / inside.sum())
    return background, even + (1 - even) * uneven


def _sampled(xyz: Array, chance: Array) -> tuple[Array, Array]:
    """Which events carry a kernel, and their weights. Neighbours are taken in turn, so each place keeps its total."""
    unit = max(LEAST_WEIGHT, chance.sum() / MAX_KERNELS)
    order = cKDTree(xyz).indices
    light = np.where(chance < unit, chance / unit, 0)[order]
    kept = chance >= unit
    kept[order] |= np.diff(np.floor(np.cumsum(light) + 0.5), prepend=0) > 0
    return np.flatnonzero(kept), np.maximum(chance[kept], unit)


def _widths_km(centres: Array, weight: Array) -> Array:
    most = min(round(NEIGHBOURS / LEAST_WEIGHT), len(centres) - 1)
    km, neighbour = (each[:, 1:] for each in cKDTree(centres).query(centres, most + 1))
    enough = (np.cumsum(weight[neighbour], axis=1) < NEIGHBOURS).sum(axis=1)
    return km[np.arange(len(km)), np.minimum(enough, most - 1)]


def _even_share(uneven: Array, chance: Array) -> float:
    """The share under which the background events are likeliest, by expectation-maximisation."""
    share = 0.5
    for _ in range(EVEN_SHARE_STEPS):
        share = max(float(np.average(share / (share + (1 - share) * uneven), weights=chance)), LEAST_EVEN_SHARE)
    return min(share, 0.999)
