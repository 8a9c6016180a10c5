"""Where a fitted rate is too low or too high."""

from __future__ import annotations

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .smoothing.spreading import Placed, spread
from .window import RATE_AREA_KM2, Window


def smoothed_residuals(
    events: Catalog, window: Window, intensity: Array, width_km: float, years: float, progress: Progress = SILENT
) -> Array:
    """Observed less fitted events a year per 10,000 km2, both blurred by the same Gaussian."""
    grid = window.grid
    step = max(int(np.sqrt(window.inside.sum() / 40_000)), 1)  # gather a fine grid's mass before it is blurred
    coarse = grid.thinned(step)
    rows, columns = np.nonzero(window.inside)
    block, mass = rows // step * coarse.columns + columns // step, (intensity * window.area_km2)[rows, columns]
    total = np.bincount(block, mass)
    used = total > 0
    lon, lat = grid.lonlat_at(*(np.bincount(block, mass * (at + 0.5))[used] / total[used] for at in (rows, columns)))
    seen, fitted = (
        spread(Placed.of(x, y, grid), np.eye(2)[None] * width_km**2, weight, progress)
        for x, y, weight in ((events.lon, events.lat, np.ones(len(events))), (lon, lat, total[used]))
    )
    return np.where(window.inside, (seen - fitted) / grid.areas_km2() * RATE_AREA_KM2 / years, np.nan)
