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
WIDEST = 3.0
"""The greatest standard deviation, in pixels, of a kernel's shorter axis on the grid that takes it."""


@dataclass(frozen=True)
class Placed:
    """Points as fractional rows and columns, with the matrices that turn km north and east into those."""

    grid: RasterGrid
    position: Array
    to_pixels: Array

    @classmethod
    def of(cls, lon: Array, lat: Array, grid: RasterGrid) -> Placed:
        row, column = grid.position_of(lon, lat)
        sides = np.stack(grid.sides_km(np.clip(row, 0.5, grid.rows - 0.5) - 0.5, column - 0.5), axis=-1)
        return cls(
            grid, np.column_stack([row, column]), np.linalg.pinv(np.nan_to_num(local_frames(lon, lat)[:, 1:] @ sides))
        )


def _stamp_numpy(out: Array, position: Array, covariance: Array, weight: Array) -> None:
    reach = np.ceil(REACH * np.sqrt(covariance[:, [0, 1], [0, 1]]) + 0.5).astype(int)
    for alike in groups(reach[:, 0] // 3 * 10_000 + reach[:, 1] // 3):
        high, wide = reach[alike].max(axis=0)
        for part in (alike[some] for some in slices(len(alike), 50_000 // (high * wide))):
            rows = np.floor(position[part, 0, None, None]).astype(int) + np.arange(-high, high + 1)[:, None]
            columns = np.floor(position[part, 1, None, None]).astype(int) + np.arange(-wide, wide + 1)
            down, across = rows + 0.5 - position[part, 0, None, None], columns + 0.5 - position[part, 1, None, None]
            (a, b), (_, c) = np.moveaxis(np.linalg.inv(covariance[part]), 0, -1)[..., None, None]
            square = a * down**2 + c * across**2 + 2 * b * down * across
            values = np.exp(-np.minimum(square, 50) / 2) * (square < REACH**2)
            values *= (weight[part] / values.sum(axis=(1, 2)))[:, None, None]
            values *= (rows >= 0) & (rows < out.shape[0]) & (columns >= 0) & (columns < out.shape[1])
            out += np.bincount(
                np.clip(rows * out.shape[1] + columns, 0, out.size - 1).ravel(), values.ravel(), out.size
            ).reshape(out.shape)


@kernel(twin=_stamp_numpy)
def _stamp(out: Array, position: Array, covariance: Array, weight: Array) -> None:
    values = np.empty(1024)
    for i in range(len(weight)):
        y, x, rr, rc, cc = position[i, 0], position[i, 1], covariance[i, 0, 0], covariance[i, 0, 1], covariance[i, 1, 1]
        high, slope, narrow = REACH * math.sqrt(rr), rc / rr, cc - rc * rc / rr
        size = int((2 * high + 2) * (2 * REACH * math.sqrt(narrow) + 2))
        if size > len(values):
            values = np.empty(size)
        scale, ratio = 0.0, math.exp(-1 / narrow)
        for writing in range(2):
            at, total = 0, 0.0
            for row in range(math.ceil(y - high - 0.5), math.floor(y + high - 0.5) + 1):
                down = row + 0.5 - y
                middle, half = x + slope * down, math.sqrt(max(REACH**2 - down * down / rr, 0) * narrow)
                first, last = math.ceil(middle - half - 0.5), math.floor(middle + half - 0.5)
                if not writing:  # along a row, each value is the one before times a factor that shrinks evenly
                    across = first + 0.5 - middle
                    value, factor = (
                        math.exp(-(down * down / rr + across * across / narrow) / 2),
                        math.exp(-(across + 0.5) / narrow),
                    )
                    for column in range(last - first + 1):
                        values[at + column], total = value, total + value
                        value, factor = value * factor, factor * ratio
                elif 0 <= row < out.shape[0]:
                    for column in range(max(first, 0), min(last + 1, out.shape[1])):
                        out[row, column] += scale * values[at + column - first]
                at += last - first + 1
            scale = weight[i] / max(total, 1e-300)


def spread(placed: Placed, covariance_km2: Array, weight: Array, progress: Progress = SILENT) -> Array:
    """The mass in each pixel. Covariances are of north and east; what falls beyond the grid is lost."""
    covariance = placed.to_pixels @ covariance_km2 @ np.swapaxes(placed.to_pixels, 1, 2)
    (rr, rc), (_, cc) = np.moveaxis(covariance, 0, -1)
    middle, half = (rr + cc) / 2, np.hypot((rr - cc) / 2, rc)
    size = np.sqrt(np.maximum(middle - half, (middle + half) / 100)) / WIDEST
    level = np.maximum(np.ceil(np.log2(np.maximum(size, 1e-9))), 0).astype(int)
    shapes = [np.array(placed.grid.shape)]
    while len(shapes) <= level.max(initial=0):
        shapes.append((shapes[-1] + 1) // 2 + 2)
    mass = np.zeros(shapes[-1])
    for at in range(len(shapes) - 1, -1, -1):
        chosen, margin = np.flatnonzero((level == at) & (weight > 0)), 2 - 2.0 ** (1 - at)
        own = covariance[chosen] / 4**at + np.eye(2) * (1 / 12 if at == 0 else -0.2)  # interpolating widens it again
        position = placed.position[chosen] / 2**at + margin
        for part in slices(len(chosen), 8192):
            _stamp(mass, position[part], own[part], weight[chosen[part]], progress=progress)
        if at:
            mass = np.ascontiguousarray(_doubled(_doubled(mass, shapes[at - 1][0]).T, shapes[at - 1][1]).T)
    return mass


def spread_reflected(placed: Placed, covariance_km2: Array, weight: Array, progress: Progress = SILENT) -> Array:
    """The same, but what would fall beyond both the grid and the outermost points is mirrored back.

    A catalogue may have been cut there, and the mirror images stand in for the events that it lacks. A grid that
    goes round the world has no such edges: its east joins its west.
    """
    position, to_pixels, shape = placed.position, placed.to_pixels, placed.grid.shape
    covariance_km2 = np.broadcast_to(covariance_km2, to_pixels.shape)
    round_world = placed.grid.projection.geographic and placed.grid.extent.width > 360 - 1e-6
    for axis in [1] if round_world else range(2):
        at, row = position[:, axis], to_pixels[:, axis]
        reach = REACH * np.sqrt(np.einsum("ni,nij,nj->n", row, covariance_km2, row) + 1 / 12)
        if round_world:
            images = np.append(at - 360 / placed.grid.pixel_width, at + 360 / placed.grid.pixel_width)
        else:
            images = np.append(2 * at.min(initial=0) - at, 2 * at.max(initial=shape[axis]) - at)
        near = np.flatnonzero(np.abs(images - shape[axis] / 2) < shape[axis] / 2 + np.tile(reach, 2))
        chosen = np.append(np.arange(len(at)), near % len(at))
        position, to_pixels, covariance_km2, weight = (
            each[chosen] for each in (position, to_pixels, covariance_km2, weight)
        )
        position[len(at) :, axis] = images[near]
        to_pixels[len(at) :, axis] *= 1 if round_world else -1
    return spread(Placed(placed.grid, position, to_pixels), covariance_km2, weight, progress)


def _doubled(mass: Array, rows: int) -> Array:
    """Halve the rows of a grid that has a spare row at each end."""
    finer = np.empty((2 * len(mass) - 4, mass.shape[1]))
    finer[::2], finer[1::2] = 3 * mass[1:-1] + mass[:-2], 3 * mass[1:-1] + mass[2:]
    return finer[:rows] / 8
