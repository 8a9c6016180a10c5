"""The chance that a sequence shakes each place to some intensity, from its simulated futures.

In one future, no event reaches the intensity with a chance that is the product of each event's own. The map is one less
the mean of that product over the futures. So it keeps what a Poisson count would lose: futures differ widely in their
counts, and a large event brings others near it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.ndimage import map_coordinates

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.raster import Raster, RasterGrid
from ..ground_motion.base import GroundMotionModel
from ..hazard.engine.exceedance import LEVELS_AT_ONCE
from ..hazard.engine.tables import IntensityLevels, RuptureSet, Tables
from ..hazard.engine.vs30 import check_vs30, interpolate_in_vs30
from ..hazard.ground import Ground
from ..hazard.settings import HazardSettings
from ..sources.ruptures import STYLES
from ..spacetime.forecast.result import Futures, SequenceForecast
from .intensity import motion_for_mmi
from .scenario_map import pgv_origin

LEAST_MAG, MAG_STEP = 4.5, 0.1
"""Smaller events seldom do damage, and ground-motion models were not made for them."""
NEGLIGIBLE = 1e-5
MOST_EVENTS, MOST_PIXEL_SUMS, FEWEST_FUTURES = 300_000, 4e9, 200
"""A sequence with more work than this has so many events in each future that fewer futures do."""
SIDE_STEP = 0.04
"""Pixels whose sides differ by less than this share are taken to be alike."""
WITHIN_PIXEL = (np.arange(3) - 1) / 3


@dataclass(frozen=True)
class ShakingModel:
    """How a sequence's events shake the ground. Each of ``depths_km`` is as likely as another."""

    intensity: int
    regime: Regime
    depths_km: tuple[float, ...]
    settings: HazardSettings

    @property
    def models(self) -> list[GroundMotionModel]:
        return [model for model, _ in self.settings.weighted(self.regime)]

    def chances(self, magnitudes: Array, vs30: float, progress: Progress = SILENT) -> tuple[Array, Array]:
        """Epicentral distances, and by magnitude and distance the chance that one event reaches the intensity."""
        tables = Tables(self.settings, progress)
        pgv = float(motion_for_mmi(self.intensity - 0.5, "PGV"))
        rake, mags = STYLES[self.regime].rake, tuple(magnitudes.tolist())
        rupture_sets = [RuptureSet(self.regime, depth_km, rake, mags) for depth_km in self.depths_km]
        axis = tables.epicentral_axis(rupture_sets[0])
        total = np.zeros((len(mags), axis.size))
        for model, weight in self.settings.weighted(self.regime):
            period, factor = pgv_origin(model)
            levels = IntensityLevels(period, Ground(vs30), (pgv / factor,) * LEVELS_AT_ONCE)
            for rupture_set in rupture_sets:
                total += weight * tables.by_epicentre(model, rupture_set, levels, axis)[..., 0]
        return axis.km, total / len(rupture_sets)


def shaking_chances(
    forecast: SequenceForecast,
    model: ShakingModel,
    vs30: float | Raster,
    grid: RasterGrid | None = None,
    progress: Progress = SILENT,
) -> Array:
    """By row and column of the forecast's grid, or of another within it. A pixel without a Vs30 is NaN."""
    grid = grid or forecast.grid
    ground = vs30_of_pixels(vs30, grid, model)
    is_known = np.isfinite(ground)
    speeds = ground[is_known]
    softest, hardest = speeds.min(), speeds.max()
    places = np.array(forecast.grid.position_of(*grid.centres()))[:, is_known] - 0.5

    def at_sites(sites: Array | slice, speed: float, progress: Progress) -> Array:
        even = _on_even_ground(forecast, model, speed, progress)
        return map_coordinates(even, places[:, sites].round(6), order=1, mode="nearest")

    def at_node(sites: Array, node: float) -> Array:
        progress.report(float(np.clip(np.log(node / softest) / np.log(hardest / softest), 0, 1)))
        return at_sites(sites, node, progress.quiet())[:, None, None]

    chances = np.full(grid.shape, np.nan)
    if softest == hardest:
        chances[is_known] = at_sites(slice(None), float(softest), progress)
    else:
        chances[is_known] = interpolate_in_vs30(speeds, model.models, at_node).ravel()
    return chances


def vs30_of_pixels(vs30: float | Raster, grid: RasterGrid, model: ShakingModel) -> Array:
    """Refuses ground that the models do not cover."""
    lon, lat = grid.centres()
    ground = vs30.sample(lon.ravel(), lat.ravel())[0] if isinstance(vs30, Raster) else np.full(lon.size, vs30)
    if np.isnan(ground).all():
        raise InputError("No pixel has a position and a Vs30. Check the extent, its CRS and the Vs30 raster.")
    check_vs30(ground[np.isfinite(ground)], model.models)
    return ground.reshape(grid.shape)


def _on_even_ground(forecast: SequenceForecast, model: ShakingModel, vs30: float, progress: Progress) -> Array:
    grid, futures = forecast.grid, forecast.futures
    magnitudes = np.round(np.arange(LEAST_MAG, max(futures.mag.max(initial=0), forecast.m0, 5) + 0.11, MAG_STEP), 6)
    km, chances = model.chances(magnitudes, vs30, progress)
    unlisted = _unlisted_counts(forecast, magnitudes) @ chances

    @cache
    def footprint(mag_bin: int, down: int, across: int) -> Array:
        sides_km = np.exp(SIDE_STEP * np.array([down, across]))
        return _footprint(km, 1 - (1 - chances[mag_bin]) * np.exp(-unlisted), sides_km, grid)

    count, events = _damaging_events(futures, grid)
    total = np.zeros(grid.shape)
    for at, of_future in enumerate(np.split(events, np.flatnonzero(np.diff(events[:, 0])) + 1)):
        if at % 50 == 0 and len(of_future):
            progress.report(of_future[0, 0] / count)
        spared = np.ones(grid.shape, np.float32)
        for _, row, column, *kind in of_future.tolist():
            _multiply_around(spared, row, column, footprint(*kind))
        total += 1 - spared
    return total / count


def _unlisted_counts(forecast: SequenceForecast, magnitudes: Array) -> Array:
    """By magnitude, the events too small for the futures that go with each of theirs, by the b-value."""
    listed_from = forecast.m0 - forecast.mag_step / 2
    edges = np.minimum(np.append(magnitudes, np.inf) - MAG_STEP / 2, listed_from)
    return -np.diff(10 ** (-forecast.b_value * (edges - listed_from)))


def _damaging_events(futures: Futures, grid: RasterGrid) -> tuple[int, Array]:
    """How many futures are used, and a row for each of their events: future, row, column, magnitude, pixel's sides."""
    mag_bin = np.round((futures.mag - LEAST_MAG) / MAG_STEP).astype(np.int64)
    large = np.flatnonzero(mag_bin >= 0)
    affordable = min(MOST_EVENTS, MOST_PIXEL_SUMS / (grid.rows * grid.columns))
    count = min(futures.count, max(int(futures.count * affordable / max(len(large), 1)), FEWEST_FUTURES))
    large = large[futures.catalog[large] < count]
    pixel = grid.pixel_of(futures.lon[large], futures.lat[large])
    large, (row, column) = large[pixel >= 0], np.divmod(pixel[pixel >= 0], grid.columns)
    sides = [np.round(np.log(np.linalg.norm(side, axis=-1)) / SIDE_STEP) for side in grid.sides_km(row, column)]
    return count, np.column_stack([futures.catalog[large], row, column, mag_bin[large], *sides]).astype(np.int64)


def _footprint(km: Array, chance: Array, sides_km: Array, grid: RasterGrid) -> Array:
    """The chance that an event somewhere in the middle pixel spares the centre of each pixel around it."""
    reach_km = km[chance > NEGLIGIBLE].max(initial=0)
    down, across = (np.arange(min(int(reach_km / side) + 2, most)) for side, most in zip(sides_km, grid.shape))
    south_km, east_km = (down[:, None] + WITHIN_PIXEL) * sides_km[0], (across[:, None] + WITHIN_PIXEL) * sides_km[1]
    quarter = 1 - np.interp(np.hypot(south_km[:, :, None, None], east_km), km, chance, right=0).mean(axis=(1, 3))
    return np.pad(quarter.astype(np.float32), [(len(down) - 1, 0), (len(across) - 1, 0)], "reflect")


def _multiply_around(values: Array, row: int, column: int, factors: Array) -> None:
    top, left = row - factors.shape[0] // 2, column - factors.shape[1] // 2
    part = values[max(top, 0) : top + factors.shape[0], max(left, 0) : left + factors.shape[1]]
    part *= factors[max(-top, 0) :, max(-left, 0) :][: part.shape[0], : part.shape[1]]
