"""Integrals over all pairs of places in a window, as functions of the distance between them.

For fields f and h, the integral of f(u) h(v) k(|u - v|) is the integral of k(r) 2 pi r C(r) dr, where C is their
cross-correlation averaged over direction. C comes from an FFT at whole-pixel lags; between them, linear
interpolation is exact because the fields are constant in each pixel. A large window is cut into tiles within which
all pixels have nearly the same shape on the ground, so any CRS and latitude will do.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import fft, ndimage

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from ..geo.raster import RasterGrid
from .window import Window

DIRECTIONS = 48
SHAPE_TOLERANCE = 0.03
Tile = tuple[slice, slice]
Tiles = list[tuple[Tile, Array]]


def tiles_of(window: Window) -> Tiles:
    return list(_tiles((slice(0, window.grid.rows), slice(0, window.grid.columns)), window.inside, window.grid))


def radial_correlation(masses: Array, tiles: Tiles, radii_km: Array, progress: Progress = SILENT) -> Array:
    """C for each pair of fields at each radius. ``masses`` holds each field times the pixels' areas."""
    total = np.zeros((len(masses), len(masses), len(radii_km)))
    angles = (np.arange(DIRECTIONS) + 0.5) * 2 * np.pi / DIRECTIONS
    ring = np.stack([np.cos(angles), np.sin(angles)])
    for tile, metric in tiles:
        to_pixels = np.linalg.inv(np.linalg.cholesky(metric).T)
        lags = (to_pixels @ ring)[:, None, :] * radii_km[:, None]
        margin = np.minimum(np.ceil(np.abs(lags).max(axis=(1, 2))).astype(int) + 1, masses.shape[1:])
        for first, second, correlation in _correlations(masses, tile, margin):
            progress.check()
            values = ndimage.map_coordinates(correlation, lags + margin[:, None, None], order=1)
            total[first, second] += values.mean(axis=1) / np.sqrt(np.linalg.det(metric))
    upper = np.triu_indices(len(masses), 1)
    total[upper[::-1]] = total[upper]
    return total


def _correlations(masses: Array, tile: Tile, margin: Array) -> Iterator[tuple[int, int, Array]]:
    """The sums of f(pixel in the tile) x h(pixel + lag), for lags from -margin to +margin."""
    outer = [slice(max(s.start - m, 0), min(s.stop + m, n)) for s, m, n in zip(tile, margin, masses.shape[1:])]
    shape = [fft.next_fast_len(int(s.stop - s.start + m), real=True) for s, m in zip(outer, margin)]
    around = fft.rfft2(masses[:, outer[0], outer[1]], shape)
    core = around if tuple(outer) == tile else fft.rfft2(masses[:, tile[0], tile[1]], shape)
    rows, columns = (
        (np.arange(-m, m + 1) + inner.start - wide.start) % n for inner, wide, m, n in zip(tile, outer, margin, shape)
    )
    for first in range(len(masses)):
        for second in range(first, len(masses)):
            wanted_rows = fft.ifft(core[first].conj() * around[second], axis=0)[rows]
            yield first, second, fft.irfft(wanted_rows, shape[1], axis=1)[:, columns]


def _tiles(tile: Tile, weight: Array, grid: RasterGrid) -> Iterator[tuple[Tile, Array]]:
    """Tiles with some weight, each with the metric that turns steps of pixels into squared kilometres."""
    part = weight[tile]
    if not part.any():
        return
    used = [np.flatnonzero(part.any(axis=1 - axis)) + tile[axis].start for axis in (0, 1)]
    rows, columns = (slice(int(places[0]), int(places[-1]) + 1) for places in used)
    row, column = (np.linspace(places[0], places[-1], 5) for places in used)
    sides = np.stack(grid.sides_km(row[:, None], column), axis=-2)
    metrics = sides @ np.swapaxes(sides, -1, -2)
    typical = np.nanmean(metrics, axis=(0, 1))
    scale = np.sqrt(np.outer(np.diag(typical), np.diag(typical)))
    change = [np.nan_to_num(np.ptp(metrics, axis=axis) / scale, nan=1).max() for axis in (0, 1)]
    sizes = [rows.stop - rows.start, columns.stop - columns.start]
    axis = int(np.argmax([change[axis] * (sizes[axis] > 4) for axis in (0, 1)]))
    if change[axis] <= SHAPE_TOLERANCE or sizes[axis] <= 4:
        yield (rows, columns), typical
        return
    whole = (rows, columns)[axis]
    middle = (whole.start + whole.stop) // 2
    for half in (slice(whole.start, middle), slice(middle, whole.stop)):
        yield from _tiles((half, columns) if axis == 0 else (rows, half), weight, grid)
