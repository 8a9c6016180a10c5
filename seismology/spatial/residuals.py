"""Where a fitted rate is too low or too high."""

from __future__ import annotations

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .smoothing.spreading import Placed, spread
from .window import Window

MOST_BLOCKS = 40_000
"""The fitted mass of a finer grid is gathered into about so many blocks before it is smoothed."""


def smoothed_residuals(
    events: Catalog, window: Window, intensity: Array, width_km: float, years: float, progress: Progress = SILENT
) -> Array:
    """Observed less fitted events a year per 10,000 km2, both blurred by the same Gaussian."""

    def smoothed(lon: Array, lat: Array, weight: Array) -> Array:
        return spread(Placed.of(lon, lat, window.grid), np.eye(2)[None] * width_km**2, weight, progress)

    observed = smoothed(events.lon, events.lat, np.ones(len(events)))
    fitted = smoothed(*_gathered(window, intensity))
    return window.annual_rate((observed - fitted) / window.grid.areas_km2(), years)


def _gathered(window: Window, intensity: Array) -> tuple[Array, Array, Array]:
    """For square blocks of pixels: the longitude and latitude of the centre of mass, and the expected events."""
    step = max(int(np.sqrt(window.inside.sum() / MOST_BLOCKS)), 1)
    rows, columns = np.nonzero(window.inside)
    block = rows // step * window.grid.thinned(step).columns + columns // step
    mass = (intensity * window.area_km2)[rows, columns]
    total = np.bincount(block, mass)
    used = total > 0
    mean_row = np.bincount(block, mass * (rows + 0.5))[used] / total[used]
    mean_column = np.bincount(block, mass * (columns + 0.5))[used] / total[used]
    return *window.grid.lonlat_at(mean_row, mean_column), total[used]
