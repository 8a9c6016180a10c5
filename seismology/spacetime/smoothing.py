"""A background smoothed from each event's chance of being background (Zhuang, Ogata and Vere-Jones 2002)."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .background import RHO, Background, kernel_sums
from .history import History

NEIGHBOURS = (3, 8, 20)
"""A kernel is as wide as the circle that holds one of these numbers of other background events."""
TRIAL_POINTS = 2000
"""The number is that which best foresees about this many of them."""
LEFT_OUT = 0.015
"""At a target, kernels this near in time do not count, as a share of the record. Else a swarm would explain itself."""
LEAST_EVEN_SHARE = 0.01
"""So that no place is ruled out."""
LEAST_WEIGHT = 0.25
"""Events with a smaller chance are sampled, and each one kept stands for this much."""
MAX_KERNELS = 20_000
EVEN_SHARE_STEPS = 50


def smooth_background(history: History, p_background: Array, progress: Progress = SILENT) -> Background:
    """From the targets' chances, such as those of a plain fit."""
    return smooth_leaving_out(history, p_background, progress)[0]


def smooth_leaving_out(history: History, p_background: Array, progress: Progress = SILENT) -> tuple[Background, Array]:
    """The background, and its relative density at each target without the kernels of about that time."""
    targets, region = history.targets, history.region
    kept, weight = _sampled(history.xyz[targets], p_background)
    if weight.sum() < 2 * NEIGHBOURS[0] + 2:
        return Background(region), np.ones(len(targets))
    events = targets[kept]
    lon, lat, centres = history.lon[events], history.lat[events], history.xyz[events]
    least_km = max(history.resolution_km, 1e-3)
    window = LEFT_OUT * history.duration * np.array([-1, 1])

    def relative_at(points: Array, width_km: Array) -> Array:
        left_out = np.searchsorted(history.days[events], history.days[points, None] + window)
        sums = kernel_sums(history.xyz[points], centres, width_km, weight, left_out, progress)
        return region.area_km2 * sums / weight_inside(width_km)

    def weight_inside(width_km: Array) -> float:
        return float(weight @ region.share_inside(lon, lat, width_km**2, RHO))

    trial = slice(None, None, -(-len(events) // TRIAL_POINTS))
    choices = np.maximum(_widths_km(centres, weight), least_km)
    width_km = max(choices, key=lambda each: _with_floor(relative_at(events[trial], each), weight[trial])[1])
    uneven = relative_at(targets, width_km)
    even = _with_floor(uneven, p_background)[0]
    background = Background(region, even, lon, lat, width_km, (1 - even) * weight / weight_inside(width_km))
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
    """A row for each of `NEIGHBOURS`."""
    most = min(round(max(NEIGHBOURS) / LEAST_WEIGHT), len(centres) - 1)
    km, neighbour = (each[:, 1:] for each in cKDTree(centres).query(centres, most + 1))
    running = np.cumsum(weight[neighbour], axis=1)
    enough = np.array([(running < count).sum(axis=1) for count in NEIGHBOURS])
    return km[np.arange(len(km)), np.minimum(enough, most - 1)]


def _with_floor(uneven: Array, chance: Array) -> tuple[float, float]:
    """The even share that makes the background events likeliest, by expectation-maximisation, and their score."""
    share = 0.5
    for _ in range(EVEN_SHARE_STEPS):
        share = max(float(np.average(share / (share + (1 - share) * uneven), weights=chance)), LEAST_EVEN_SHARE)
    return min(share, 0.999), float(chance @ np.log(share + (1 - share) * uneven))
