"""Add up Gaussian kernels on a grid.

Each kernel is laid out in pixels, by the shape of the pixels where it lies, so any CRS and latitude will do. A wide
kernel is stamped on a coarser grid and interpolated, so that none costs more than a few hundred pixels.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array, groups
from ...core.kernels import kernel
from ...core.parallel import slices
from ...core.progress import SILENT, Progress
from ...geo.earth import local_frames
from ...geo.raster import RasterGrid

REACH = 4.0
"""Kernels end at so many standard deviations."""
WIDEST = 3.0
"""The greatest standard deviation, in pixels, of a kernel's shorter axis on the grid that takes it."""


@dataclass(frozen=True, repr=False)
class Placed:
    """Points as fractional rows and columns, with the matrices that turn km north and east into those."""

    grid: RasterGrid
    position: Array
    to_pixels: Array

    @classmethod
    def of(cls, lon: Array, lat: Array, grid: RasterGrid) -> Placed:
        row, column = grid.position_of(lon, lat)
        sides = np.stack(grid.sides_km(np.clip(row, 0.5, grid.rows - 0.5) - 0.5, column - 0.5), axis=-1)
        to_km = np.nan_to_num(local_frames(lon, lat)[:, 1:] @ sides)
        return cls(grid, np.column_stack([row, column]), np.linalg.pinv(to_km))


def spread(placed: Placed, covariance_km2: Array, weight: Array, progress: Progress = SILENT) -> Array:
    """The mass in each pixel. Covariances are of north and east; what falls beyond the grid is lost."""
    covariance = placed.to_pixels @ covariance_km2 @ np.swapaxes(placed.to_pixels, 1, 2)
    levels = _levels(covariance)
    shapes = [np.array(placed.grid.shape)]
    while len(shapes) <= levels.max(initial=0):
        shapes.append((shapes[-1] + 1) // 2 + 2)
    mass = np.zeros(shapes[-1])
    for level in reversed(range(len(shapes))):
        chosen = np.flatnonzero((levels == level) & (weight > 0))
        margin = 2 - 2.0 ** (1 - level)
        position = placed.position[chosen] / 2**level + margin
        # A true pixel adds its own variance. A coarse kernel is narrowed, since interpolating widens it again.
        blur = 1 / 12 if level == 0 else -0.2
        own_covariance = covariance[chosen] / 4**level + np.eye(2) * blur
        for part in slices(len(chosen), 8192):
            _stamp(mass, position[part], own_covariance[part], weight[chosen[part]], progress=progress)
        if level > 0:
            rows, columns = shapes[level - 1]
            mass = np.ascontiguousarray(_doubled(_doubled(mass, rows).T, columns).T)
    return mass


def spread_reflected(placed: Placed, covariance_km2: Array, weight: Array, progress: Progress = SILENT) -> Array:
    """The same, but what would fall beyond both the grid and the outermost points is mirrored back.

    A catalogue may have been cut there, and the mirror images stand in for the events that it lacks. A grid that
    goes round the world has no such edges: its east joins its west.
    """
    grid = placed.grid
    covariance_km2 = np.broadcast_to(covariance_km2, placed.to_pixels.shape)
    round_world = grid.projection.geographic and grid.extent.width > 360 - 1e-6
    for axis in (1,) if round_world else (0, 1):
        placed, original = _with_images(placed, covariance_km2, axis, round_world)
        covariance_km2 = covariance_km2[original]
        weight = weight[original]
    return spread(placed, covariance_km2, weight, progress)


def _with_images(placed: Placed, covariance_km2: Array, axis: int, round_world: bool) -> tuple[Placed, Array]:
    """The points, then their images along one axis that reach the grid; and the index of each one's original."""
    size = placed.grid.shape[axis]
    at = placed.position[:, axis]
    count = len(at)
    if round_world:
        turn = 360 / placed.grid.pixel_width
        images = np.append(at - turn, at + turn)
    else:
        images = np.append(2 * at.min(initial=0) - at, 2 * at.max(initial=size) - at)
    to_axis = placed.to_pixels[:, axis]
    reach = REACH * np.sqrt(np.einsum("ni,nij,nj->n", to_axis, covariance_km2, to_axis) + 1 / 12)
    near = np.flatnonzero(np.abs(images - size / 2) < size / 2 + np.tile(reach, 2))
    original = np.append(np.arange(count), near % count)
    position = placed.position[original]
    position[count:, axis] = images[near]
    to_pixels = placed.to_pixels[original]
    if not round_world:
        to_pixels[count:, axis] *= -1
    return Placed(placed.grid, position, to_pixels), original


def _levels(covariance: Array) -> Array:
    """How often the grid must be halved for each kernel's shorter axis to be at most `WIDEST` pixels."""
    (var_down, cross), (_, var_across) = np.moveaxis(covariance, 0, -1)
    mean = (var_down + var_across) / 2
    half_gap = np.hypot((var_down - var_across) / 2, cross)
    shorter_axis = np.sqrt(np.maximum(mean - half_gap, (mean + half_gap) / 100))
    halvings = np.ceil(np.log2(np.maximum(shorter_axis / WIDEST, 1e-9)))
    return np.maximum(halvings, 0).astype(int)


def _doubled(mass: Array, rows: int) -> Array:
    """Split each row in two by linear interpolation, in a grid that has a spare row at each end."""
    finer = np.empty((2 * len(mass) - 4, mass.shape[1]))
    finer[::2] = 3 * mass[1:-1] + mass[:-2]
    finer[1::2] = 3 * mass[1:-1] + mass[2:]
    return finer[:rows] / 8


def _stamp_numpy(out: Array, position: Array, covariance: Array, weight: Array) -> None:
    reach = np.ceil(REACH * np.sqrt(covariance[:, [0, 1], [0, 1]]) + 0.5).astype(int)
    for alike in groups(reach[:, 0] // 3 * 10_000 + reach[:, 1] // 3):
        high, wide = reach[alike].max(axis=0)
        for part in (alike[some] for some in slices(len(alike), 50_000 // (high * wide))):
            y, x = position[part].T[..., None, None]
            rows = np.floor(y).astype(int) + np.arange(-high, high + 1)[:, None]
            columns = np.floor(x).astype(int) + np.arange(-wide, wide + 1)
            down = rows + 0.5 - y
            across = columns + 0.5 - x
            (a, b), (_, c) = np.moveaxis(np.linalg.inv(covariance[part]), 0, -1)[..., None, None]
            square = a * down**2 + c * across**2 + 2 * b * down * across
            values = np.exp(-np.minimum(square, 50) / 2) * (square < REACH**2)
            values *= (weight[part] / values.sum(axis=(1, 2)))[:, None, None]
            values *= (rows >= 0) & (rows < out.shape[0]) & (columns >= 0) & (columns < out.shape[1])
            pixel = np.clip(rows * out.shape[1] + columns, 0, out.size - 1)
            out += np.bincount(pixel.ravel(), values.ravel(), out.size).reshape(out.shape)


@kernel(twin=_stamp_numpy)
def _stamp(out: Array, position: Array, covariance: Array, weight: Array) -> None:
    """Add Gaussians to ``out``. A first pass works out a kernel's values and their sum, and a second writes them."""
    values = np.empty(1024)
    for i in range(len(weight)):
        y, x = position[i, 0], position[i, 1]
        var_down, cross = covariance[i, 0, 0], covariance[i, 0, 1]
        var_in_row = covariance[i, 1, 1] - cross * cross / var_down
        slope = cross / var_down
        high = REACH * math.sqrt(var_down)
        size = int((2 * high + 2) * (2 * REACH * math.sqrt(var_in_row) + 2))
        if size > len(values):
            values = np.empty(size)
        shrink = math.exp(-1 / var_in_row)
        scale = 0.0
        for writing in range(2):
            filled = 0
            total = 0.0
            for row in range(math.ceil(y - high - 0.5), math.floor(y + high - 0.5) + 1):
                down = row + 0.5 - y
                middle = x + slope * down
                half_width = math.sqrt(max(REACH**2 - down * down / var_down, 0) * var_in_row)
                first = math.ceil(middle - half_width - 0.5)
                last = math.floor(middle + half_width - 0.5)
                if not writing:  # along a row, each value is the one before times a factor that shrinks evenly
                    across = first + 0.5 - middle
                    value = math.exp(-(down * down / var_down + across * across / var_in_row) / 2)
                    factor = math.exp(-(across + 0.5) / var_in_row)
                    for column in range(last - first + 1):
                        values[filled + column] = value
                        total += value
                        value *= factor
                        factor *= shrink
                elif 0 <= row < out.shape[0]:
                    for column in range(max(first, 0), min(last + 1, out.shape[1])):
                        out[row, column] += scale * values[filled + column - first]
                filled += last - first + 1
            scale = weight[i] / max(total, 1e-300)
