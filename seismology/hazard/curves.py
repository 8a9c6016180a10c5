"""Hazard curves: the annual rate at which ground motion exceeds each level."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..arrays import Array
from ..errors import InputError
from ..geo.earth import unit_vectors
from ..parallel import map_chunks, slices
from ..progress import SILENT, Progress
from .exceedance import LEVELS_AT_ONCE
from .gmm.base import GroundMotionModel
from .ground import check_vs30, rates_on_ground
from .point_layers import point_layers
from .point_sources import NO_POINTS, PointSources
from .regimes import Regime
from .settings import DEFAULTS, HazardSettings
from .tables import Shaking, Tables

MAX_SITES = 100_000
MAX_LEVELS = 200
DEFAULT_LEVELS = tuple(float(f"{level:.6g}") for level in 0.005 * 600 ** (np.arange(20) / 19))


@dataclass(frozen=True)
class HazardModel:
    """Sources, and how to turn them into ground motion."""

    points: PointSources = NO_POINTS
    settings: HazardSettings = DEFAULTS

    def __post_init__(self) -> None:
        if not self.regimes:
            raise InputError("There are no sources. Give POINT_SOURCES, such as those of buildsources.")
        for model in self.ground_motion_models:
            for period in self.settings.periods:
                model.check_period(period)

    @property
    def regimes(self) -> list[Regime]:
        return [Regime(regime) for regime in np.unique(self.points.regime)]

    @property
    def ground_motion_models(self) -> list[GroundMotionModel]:
        return [model for regime in self.regimes for model, _ in self.settings.weighted(regime)]


class Calculator:
    """A model made ready for many sites. Threads may share one."""

    def __init__(self, model: HazardModel, every_strike: bool, progress: Progress = SILENT) -> None:
        self.model = model
        self.layers = point_layers(model.points, Tables(model.settings, progress.quiet()), every_strike)

    def rates(self, lon: Array, lat: Array, vs30: Array | float, levels: Array, progress: Progress = SILENT) -> Array:
        """Rates by site, period and level, for a few thousand sites at most that lie close together."""
        xyz = unit_vectors(lon, lat)
        order = _by_place(xyz)
        xyz, models = xyz[order], self.model.ground_motion_models
        check_vs30(np.asarray(vs30), models)
        if np.ndim(vs30) == 0:
            found = self._on_one_ground(xyz, float(vs30), levels, progress)
        else:
            ground = np.asarray(vs30)[order]
            found = rates_on_ground(
                ground, models, lambda sites, value: self._on_one_ground(xyz[sites], value, levels, progress.quiet())
            )
        return found[np.argsort(order)]

    def _on_one_ground(self, xyz: Array, vs30: float, levels: Array, progress: Progress) -> Array:
        padded = np.pad(levels, (0, -len(levels) % LEVELS_AT_ONCE), "edge")
        total = np.zeros((len(xyz), len(self.model.settings.periods), len(padded)))
        jobs = [
            (total[:, column, part], task)
            for column, period in enumerate(self.model.settings.periods)
            for part in slices(len(padded), LEVELS_AT_ONCE)
            for layer in self.layers
            for task in layer.tasks(xyz, Shaking(period, vs30, tuple(padded[part])))
        ]
        for (target, _), rates in zip(jobs, map_chunks(lambda job: job[1](), jobs, progress)):
            target += rates
        return total[..., : len(levels)]


def hazard_curves(
    model: HazardModel,
    lon: ArrayLike,
    lat: ArrayLike,
    levels_g: Sequence[float] = DEFAULT_LEVELS,
    vs30: ArrayLike = 760.0,
    progress: Progress = SILENT,
) -> Array:
    """Annual rates of exceedance by site, period and level. ``vs30`` is one velocity in m/s, or one a site."""
    x, y, ground = np.broadcast_arrays(*(np.atleast_1d(np.asarray(given, dtype=float)) for given in (lon, lat, vs30)))
    levels = np.asarray(levels_g, dtype=float)
    if not (0 < len(levels) <= MAX_LEVELS and ((levels > 0) & (levels < 100)).all()):
        raise InputError(f"LEVELS takes 1 to {MAX_LEVELS} ground motions in g, each above 0 and under 100.")
    if not 0 < len(x) <= MAX_SITES:
        raise InputError(f"There are {len(x):,} sites. Give 1 to {MAX_SITES:,}, or make a hazard raster instead.")
    if not np.isfinite(x + y + ground).all():
        raise InputError("Every site needs a position and a Vs30.")
    calculator = Calculator(model, every_strike=True, progress=progress)
    order = _by_place(unit_vectors(x, y))
    velocities = np.unique(ground)
    sets = [order[ground[order] == value] for value in velocities] if len(velocities) <= 12 else [order]
    blocks = [sites[part] for sites in sets for part in slices(len(sites), 64)]

    def one_block(sites: Array) -> Array:
        block_vs30 = ground[sites[0]] if len(velocities) <= 12 else ground[sites]
        return calculator.rates(x[sites], y[sites], block_vs30, levels, progress if len(blocks) == 1 else quiet)

    quiet, rates = progress.quiet(), np.empty((len(x), len(model.settings.periods), len(levels)))
    for sites, found in zip(blocks, map_chunks(one_block, blocks, progress)):
        rates[sites] = found
    return rates


def _by_place(xyz: Array) -> Array:
    """An order in which neighbours follow each other."""
    return np.asarray(cKDTree(xyz, leafsize=16).indices)
