"""Spread the events' rates over the lattice, as widely as the long term and their own sparseness ask."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ...core.arrays import Array
from ...core.parallel import slices
from ...core.progress import Progress
from ...geo.earth import cartesian_km, local_frames
from ...geo.raster import RasterGrid
from ...spatial.smoothing.spreading import Placed, spread
from .activity import Activity

LEAST_KM = 15.0
"""A kernel's least standard deviation, which is about the error of an epicentre, and a rupture's size."""
NEIGHBOURS, MOST_NEIGHBOURS = 1.0, 48
"""A kernel reaches to where other events stand for as many earthquakes as its own, among the nearest so many."""
LONGEST = 3.0
FARTHEST_KM = 3000.0
"""Events that are further from a lattice add nothing to it, and its cells are no measure of their kernels."""
SPIRAL_POINTS, GOLDEN_ANGLE = 64, np.pi * (3 - np.sqrt(5))
LEAST_SHARE_WITHIN = 0.02


@dataclass(frozen=True)
class Spreading:
    """A kernel's greatest standard deviation, and its ``parts``: multiples of its width, each with its share."""

    widest_km: float
    parts: tuple[tuple[float, float], ...]


SHALLOW = Spreading(250.0, ((1.0, 0.9), (3.0, 0.1)))
"""The wide part is for the earthquakes that come where none has yet."""
IN_SLAB = Spreading(100.0, ((1.0, 1.0),))
"""However few its earthquakes are, a slab passes through one band of depths in a narrow strip."""


def covariances_km2(activity: Activity, widest_km: float) -> Array:
    """Each event's kernel, in km north and east."""
    xyz = cartesian_km(activity.lon, activity.lat)
    frames = local_frames(activity.lon, activity.lat)[:, 1:]
    ranks = list(range(1, min(MOST_NEIGHBOURS, len(xyz)) + 1))
    tree = cKDTree(xyz)
    found = []
    for part in slices(len(xyz), 8192):
        km, near = tree.query(xyz[part], ranks)
        rates = activity.rate[near]
        is_enough = np.cumsum(rates, axis=1) >= (NEIGHBOURS + 1) * activity.rate[part, None]
        is_enough[:, : int(NEIGHBOURS)] = False
        width_km = np.where(is_enough, km, km[:, -1:] if len(ranks) == MOST_NEIGHBOURS else np.inf).min(axis=1)
        width_km = np.clip(width_km, LEAST_KM, widest_km)
        offsets = (xyz[near] - xyz[part, None]) @ np.swapaxes(frames[part], 1, 2)
        found.append(_shapes(offsets) * width_km[:, None, None] ** 2)
    return np.concatenate(found)


def _shapes(offsets_km: Array) -> Array:
    """The covariance of each cloud of neighbours, with unit area and at most `LONGEST` times as long as wide."""
    centred = offsets_km - offsets_km.mean(axis=1, keepdims=True)
    cloud = np.swapaxes(centred, 1, 2) @ centred
    cloud += np.eye(2) * (np.trace(cloud, axis1=1, axis2=2) / (LONGEST**2 - 1) + 1e-6)[:, None, None]
    return cloud / np.sqrt(np.linalg.det(cloud))[:, None, None]


def spread_rates(
    activity: Activity, spreading: Spreading, lattice: RasterGrid, progress: Progress, within: Array | None = None
) -> tuple[Array, Array]:
    """The rate in each cell, and its b-value. Each event's whole rate stays ``within`` a mask of cells, if given."""
    progress.check()
    covariance_km2 = covariances_km2(activity, spreading.widest_km)
    progress.check()
    kernels = [(covariance_km2 * size**2, share) for size, share in spreading.parts]
    own_rate = activity.rate
    if within is not None:
        placed = Placed.of(activity.lon, activity.lat, lattice)
        kept = sum(share * _share_within(within, placed, covariance) for covariance, share in kernels)
        own_rate = own_rate / np.maximum(kept, LEAST_SHARE_WITHIN)
    quantities = [own_rate, own_rate * activity.b]
    parts = [share * smoothed(activity, covariance, quantities, lattice, progress) for covariance, share in kernels]
    rate, weighted_b = np.sum(parts, axis=0)
    b = np.where(rate > 0, weighted_b / np.maximum(rate, 1e-300), activity.usual_b)
    if within is not None:
        rate = rate * within
        rate *= activity.rate.sum() / max(rate.sum(), 1e-300)
    return rate, b


def smoothed(
    activity: Activity, covariance_km2: Array, quantities: list[Array], lattice: RasterGrid, progress: Progress
) -> Array:
    """Each of some quantities of the events, spread over a lattice, whose east may join its west."""
    near = lattice.extent.grown(FARTHEST_KM, 1)
    rows = np.flatnonzero(near.contains(activity.lon, activity.lat))
    placed = Placed.of(activity.lon[rows], activity.lat[rows], lattice)
    if near.width > 360 - 1e-6:
        turns = np.array([-1, 0, 1]).repeat(len(rows))
        position = np.tile(placed.position, (3, 1)) + np.outer(turns, [0, 360 / lattice.pixel_width])
        placed = Placed(lattice, position, np.tile(placed.to_pixels, (3, 1, 1)))
        rows = np.tile(rows, 3)
    return np.array([spread(placed, covariance_km2[rows], each[rows], progress) for each in quantities])


def _share_within(mask: Array, placed: Placed, covariance_km2: Array) -> Array:
    """How much of each kernel falls on the mask, from a spiral of points that stand for equal parts of a Gaussian."""
    to_pixels = placed.to_pixels @ np.linalg.cholesky(covariance_km2)
    on_mask = np.zeros(len(to_pixels))
    values = mask.astype(float)
    for index in range(SPIRAL_POINTS):
        radius = np.sqrt(-2 * np.log((index + 0.5) / SPIRAL_POINTS))
        angle = index * GOLDEN_ANGLE
        position = placed.position + to_pixels @ (radius * np.array([np.cos(angle), np.sin(angle)]))
        on_mask += ndimage.map_coordinates(values, position.T - 0.5, order=1)
    return on_mask / SPIRAL_POINTS
