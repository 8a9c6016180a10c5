"""The integrals of triggering kernels over the cells of a grid.

The kernel (r^2 + D)^-(1 + rho) is a mixture of Gaussians of variance D / 2u, with u drawn from a gamma law of shape
rho. A Gaussian's integral over a cell is a product of two error functions, so a map is a matrix product, and is right
however narrow the kernel is. The ground is taken as flat round each kernel.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import gammaln, ndtr

from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ...geo.raster import RasterGrid
from ..sphere import positions_km

NEIGHBOUR = 8
WIDEST_KM = 10_000.0
"""Wider Gaussians put nothing that matters on the Earth."""


@dataclass(frozen=True)
class Kernels:
    """Round kernels, each with its D in km2 and the count that it spreads over the whole plane."""

    lon: Array
    lat: Array
    spread_km2: Array
    weight: Array

    @classmethod
    def joined(cls, parts: Sequence[Kernels]) -> Kernels:
        return cls(*(np.concatenate(columns) for columns in zip(*(vars(part).values() for part in parts))))

    def share_inside(self, rho: float, grid: RasterGrid) -> float:
        """Of all their weight."""
        return float(self.weight @ share_inside(self.lon, self.lat, self.spread_km2, rho, grid) / self.weight.sum())

    def blurred(self, rho: float) -> Kernels:
        """For a random sample of kernels: each is widened towards its neighbours, so that lone ones leave no spots."""
        if len(self.lon) < 2:
            return self
        places = positions_km(self.lon, self.lat)
        apart_km = cKDTree(places).query(places, [min(NEIGHBOUR, len(places) - 1) + 1])[0][:, 0]
        return replace(self, spread_km2=np.maximum(self.spread_km2, spread_with_median(apart_km, rho)))

    def thinned(self, most: int) -> Kernels:
        """At most about that many, with the same total. Heavy ones stay as they are; light ones stand for others."""
        if np.count_nonzero(self.weight) <= most:
            kept, weight = self.weight > 0, self.weight
        else:
            kept, weight = thin(self.weight, most)
        return Kernels(self.lon[kept], self.lat[kept], self.spread_km2[kept], weight[kept])


def spread_with_median(km: Array, rho: float) -> Array:
    """The D of a kernel of which half lies within that distance."""
    return km**2 / (2 ** (1 / rho) - 1)


def thin(weight: Array, most: int) -> tuple[Array, Array]:
    """Systematic sampling in proportion to weight: which items stay, and the weights that they then carry."""
    unit = weight.sum() / most
    light = np.where(weight < unit, weight, 0.0)
    count = max(round(light.sum() / unit), 1)
    picks = np.diff(np.floor(np.cumsum(light) / max(light.sum(), 1e-300) * count + 0.5), prepend=0.0)
    carried = weight - light + picks * light.sum() / count
    return carried > 0, carried


def on_grid(kernels: Kernels, rho: float, grid: RasterGrid, progress: Progress = SILENT) -> Array:
    """The count that the kernels put in each cell."""
    counts = np.zeros(grid.shape)
    for weight, by_row, by_column in _gaussians(kernels, rho, grid, (grid.rows, grid.columns)):
        progress.check()
        counts += (by_row * weight[:, None]).T @ by_column
    return counts


def share_inside(lon: Array, lat: Array, spread_km2: Array, rho: float, grid: RasterGrid) -> Array:
    """The share of each kernel that lies on the grid."""
    shares = np.zeros(len(lon))
    for weight, by_row, by_column in _gaussians(Kernels(lon, lat, spread_km2, np.ones(len(lon))), rho, grid, (1, 1)):
        shares += weight * by_row[:, 0] * by_column[:, 0]
    return shares


def _gaussians(kernels: Kernels, rho: float, grid: RasterGrid, parts: tuple[int, int]) -> Iterator[tuple[Array, ...]]:
    """For each width, the kernels' weights, and their shares in equal bands of rows and of columns."""
    if not len(kernels.lon):
        return
    south_km, east_km, placed = _edges_km(kernels, grid, parts)
    step = 1 / np.sqrt(max(rho, 1.0))
    least = np.log(kernels.spread_km2.min() / (2 * WIDEST_KM**2))
    for log_u in np.arange(np.log(10 + 3 * rho), least, -step):
        share = step * np.exp(rho * log_u - np.exp(log_u) - gammaln(rho))
        sigma = np.sqrt(kernels.spread_km2 / (2 * np.exp(log_u)))[:, None]
        yield share * kernels.weight * placed, np.diff(ndtr(south_km / sigma)), np.diff(ndtr(east_km / sigma))


def _edges_km(kernels: Kernels, grid: RasterGrid, parts: tuple[int, int]) -> tuple[Array, Array, Array]:
    """From each kernel to the bands' edges, and whether the grid's coordinate system reaches the kernel at all."""
    row, column = grid.position_of(kernels.lon, kernels.lat)
    placed = np.isfinite(row + column)
    row, column = np.where(placed, row, 0.0), np.where(placed, column, 0.0)
    nearest = np.clip(row - 0.5, 0, grid.rows - 1), np.clip(column - 0.5, 0, grid.columns - 1)
    height, width = (np.linalg.norm(side, axis=-1)[:, None] for side in grid.sides_km(*nearest))
    south_km = (np.linspace(0, grid.rows, parts[0] + 1) - row[:, None]) * height
    east_km = (np.linspace(0, grid.columns, parts[1] + 1) - column[:, None]) * width
    return south_km, east_km, placed
