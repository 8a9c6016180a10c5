"""Integrals over all pairs of places in a window, as functions of the distance between them.

For fields f and h, the integral of f(u) h(v) k(|u - v|) is the integral of k(r) 2 pi r C(r) dr, where C is their
cross-correlation averaged over direction. C comes from an FFT at whole-pixel lags; between them, linear
interpolation is exact because the fields are constant in each pixel. A large window is cut into tiles within which
all pixels have nearly the same shape on the ground, so any CRS and latitude will do.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from ..geo.raster import RasterGrid
from .window import Window

DIRECTIONS = 48
SHAPE_TOLERANCE = 0.03
SMALLEST_TILE = 4
Block = tuple[slice, slice]


class Tile(NamedTuple):
    """Rows and columns, with the metric that turns steps of pixels there into squared kilometres."""

    block: Block
    metric: Array


def tiles_of(window: Window) -> list[Tile]:
    """Cut a window into tiles whose pixels are nearly alike."""
    everything = (slice(0, window.grid.rows), slice(0, window.grid.columns))
    return list(_tiles(everything, window.inside, window.grid))


def radial_correlation(masses: Array, tiles: list[Tile], radii_km: Array, progress: Progress = SILENT) -> Array:
    """C for each pair of fields at each radius. ``masses`` holds each field times the pixels' areas."""
    total = np.zeros((len(masses), len(masses), len(radii_km)))
    angles = (np.arange(DIRECTIONS) + 0.5) * 2 * np.pi / DIRECTIONS
    ring = np.stack([np.cos(angles), np.sin(angles)])
    for block, metric in tiles:
        to_pixels = np.linalg.inv(np.linalg.cholesky(metric).T)
        lags = (to_pixels @ ring)[:, None, :] * radii_km[:, None]
        margin = np.minimum(np.ceil(np.abs(lags).max(axis=(1, 2))).astype(int) + 1, masses.shape[1:])
        for first, second, correlation in _correlations(masses, block, margin):
            progress.check()
            values = ndimage.map_coordinates(correlation, lags + margin[:, None, None], order=1)
            total[first, second] += values.mean(axis=1) / np.sqrt(np.linalg.det(metric))
    upper = np.triu_indices(len(masses), 1)
    total[upper[::-1]] = total[upper]
    return total


def _correlations(masses: Array, block: Block, margin: Array) -> Iterator[tuple[int, int, Array]]:
    """The sums of f(pixel in the block) x h(pixel + lag), for lags from -margin to +margin."""
    surroundings, padded, wanted = [], [], []
    for inner, lag, size in zip(block, margin, masses.shape[1:]):
        outer = slice(max(inner.start - lag, 0), min(inner.stop + lag, size))
        length = fft.next_fast_len(int(outer.stop - outer.start + lag), real=True)
        surroundings.append(outer)
        padded.append(length)
        wanted.append((np.arange(-lag, lag + 1) + inner.start - outer.start) % length)
    around = fft.rfft2(masses[:, surroundings[0], surroundings[1]], padded)
    core = around if tuple(surroundings) == block else fft.rfft2(masses[:, block[0], block[1]], padded)
    rows, columns = wanted
    for first in range(len(masses)):
        for second in range(first, len(masses)):
            wanted_rows = fft.ifft(core[first].conj() * around[second], axis=0)[rows]
            yield first, second, fft.irfft(wanted_rows, padded[1], axis=1)[:, columns]


def _tiles(block: Block, inside: Array, grid: RasterGrid) -> Iterator[Tile]:
    """Trim a block to the window, and halve it for as long as the shape of its pixels changes too much."""
    if not inside[block].any():
        return
    rows = _trimmed(block[0], inside[block].any(axis=1))
    columns = _trimmed(block[1], inside[block].any(axis=0))
    sample_rows = np.linspace(rows.start, rows.stop - 1, 5)
    sample_columns = np.linspace(columns.start, columns.stop - 1, 5)
    sides = np.stack(grid.sides_km(sample_rows[:, None], sample_columns), axis=-2)
    metrics = sides @ np.swapaxes(sides, -1, -2)
    typical = np.nanmean(metrics, axis=(0, 1))
    scale = np.sqrt(np.outer(np.diag(typical), np.diag(typical)))

    def change_along(span: slice, axis: int) -> float:
        if span.stop - span.start <= SMALLEST_TILE:
            return 0.0
        return float(np.nan_to_num(np.ptp(metrics, axis=axis) / scale, nan=1).max())

    change_down = change_along(rows, 0)
    change_across = change_along(columns, 1)
    if max(change_down, change_across) <= SHAPE_TOLERANCE:
        yield Tile((rows, columns), typical)
    elif change_down >= change_across:
        for half in _halves(rows):
            yield from _tiles((half, columns), inside, grid)
    else:
        for half in _halves(columns):
            yield from _tiles((rows, half), inside, grid)


def _trimmed(span: slice, used: Array) -> slice:
    places = span.start + np.flatnonzero(used)
    return slice(int(places[0]), int(places[-1]) + 1)


def _halves(span: slice) -> tuple[slice, slice]:
    middle = (span.start + span.stop) // 2
    return slice(span.start, middle), slice(middle, span.stop)
