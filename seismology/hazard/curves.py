"""Hazard curves: the annual rate at which ground motion exceeds each level."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from ..geo.earth import unit_vectors
from ..ground_motion.base import GroundMotionModel
from ..sources.faults.fault import Fault
from ..sources.points import NO_POINTS, PointSources
from .engine.exceedance import LEVELS_AT_ONCE
from .engine.fault_layers import FaultLayer, fault_layers
from .engine.ground import check_vs30, rates_on_ground
from .engine.point_layers import PointLayer, point_layers
from .engine.tables import Shaking, Tables
from .settings import DEFAULTS, HazardSettings

MAX_SITES = 100_000
MAX_LEVELS = 200
DEFAULT_LEVELS = tuple(float(f"{level:.6g}") for level in 0.005 * 600 ** (np.arange(20) / 19))


@dataclass(frozen=True)
class HazardModel:
    """Sources, and how to turn them into ground motion."""

    points: PointSources = NO_POINTS
    settings: HazardSettings = DEFAULTS
    faults: tuple[Fault, ...] = ()

    def __post_init__(self) -> None:
        if not self.regimes:
            raise InputError(
                "There are no sources. Give POINT_SOURCES, such as those of buildsources, or FAULT_SOURCES."
            )
        for model in self.ground_motion_models:
            for period in self.settings.periods:
                model.check_period(period)

    @property
    def regimes(self) -> list[Regime]:
        return [Regime(regime) for regime in sorted({*np.unique(self.points.regime), *(f.regime for f in self.faults)})]

    def without_aftershocks(self) -> HazardModel:
        return replace(self, settings=replace(self.settings, aftershocks=None))

    @property
    def ground_motion_models(self) -> list[GroundMotionModel]:
        return [model for regime in self.regimes for model, _ in self.settings.weighted(regime)]


class Calculator:
    """A model made ready for many sites and threads. ``for_map`` takes the short cuts that a map can afford."""

    def __init__(self, model: HazardModel, for_map: bool, progress: Progress = SILENT) -> None:
        self.model = model
        tables = Tables(model.settings, progress.quiet())
        self.layers: list[PointLayer | FaultLayer] = [
            *point_layers(model.points, tables, every_strike=not for_map),
            *fault_layers(model.faults, tables, model.settings.fault_step_km(for_map)),
        ]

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
    levels_g: ArrayLike = DEFAULT_LEVELS,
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
    calculator = Calculator(model, for_map=False, progress=progress)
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
