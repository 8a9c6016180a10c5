"""Hazard curves: the annual rate at which ground motion exceeds each level."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_kind, settle
from ..core.effects import LocalWarning, MinorWarning
from ..core.errors import InputError
from ..core.parallel import map_chunks, slices
from ..core.progress import LOGGED, SILENT, Progress
from ..geo.earth import unit_vectors
from ..ground_motion.base import GroundMotionModel
from ..ground_motion.imt import imt_name
from ..sources.branches import NO_BRANCHES, SourceBranch, SourceBranches
from ..sources.branching import PointLaws, check_b_shifts, faults_on_branch, points_on_branch
from ..sources.faults.fault import Fault
from ..sources.points import NO_POINTS, PointSources
from .backarc import warn_of_idle_backarc
from .basins import fields_told_apart, on_few_depths, with_details
from .engine.exceedance import LEVELS_AT_ONCE
from .engine.fault_layers import FaultLayer, fault_layers
from .engine.layering import point_layers, with_planes_split
from .engine.point_layers import PointLayer
from .engine.tables import IntensityLevels, Tables
from .engine.vs30 import check_vs30, interpolate_in_vs30
from .ground import ROCK_VS30, Ground, warn_of_rock_models
from .levels import DEFAULT_LEVELS, curve_levels
from .settings import DEFAULTS, HazardSettings
from .sites import Sites
from .tree.faults import mean_faults
from .tree.points import MeanPointLayer, branched_point_layers

Layer = Union[PointLayer, FaultLayer]
EXACT_VS30S = 12
"""Up to this many distinct values of Vs30 are each worked out. More are interpolated."""
USUAL_SLIP_FACTORS = SourceBranches.usual().slip_factors


@dataclass(frozen=True, repr=False)
class HazardModel(Brief):
    """Earthquake sources, and how to turn them into ground motion.

    Parameters
    ----------
    points : PointSources
        Gridded seismicity, such as the ``sources`` of `build_sources`.
    settings : HazardSettings
    faults : sequence of Fault
        Their rates are added to those of the points as they stand.
    branches : SourceBranches
        Alternatives for b, Mmax and slip rate. Hazard is their weighted mean, and they widen its quantiles.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> sr.HazardModel(source, sr.HazardSettings("SA(0.2)"))
    HazardModel(points=1, faults=0, regimes='crust', imts='SA(0.2)')
    """

    points: PointSources = NO_POINTS
    settings: HazardSettings = DEFAULTS
    faults: tuple[Fault, ...] = ()
    branches: SourceBranches = NO_BRANCHES

    def __post_init__(self) -> None:
        settle(self, faults=tuple(self.faults) if np.iterable(self.faults) else (self.faults,))
        for value, kind in [
            (self.points, PointSources),
            (self.settings, HazardSettings),
            (self.branches, SourceBranches),
        ]:
            check_kind(value, kind)
        for fault in self.faults:
            check_kind(fault, Fault)
        if not self.regimes:
            raise InputError(
                "There are no sources. Give {POINT_SOURCES:points}, such as those of buildsources, "
                "or {FAULT_SOURCES:faults}."
            )
        self.settings.check_periods(self.regimes)
        check_b_shifts(self.points, self.faults, self.branches)

    def _headline(self) -> dict[str, object]:
        return {
            "points": len(self.points),
            "faults": len(self.faults),
            "regimes": ", ".join(regime.label for regime in self.regimes),
            "imts": ", ".join(map(imt_name, self.settings.periods)),
        }

    @property
    def regimes(self) -> list[Regime]:
        """Those that have sources."""
        used = {*np.unique(self.points.regime), *(fault.regime for fault in self.faults)}
        return [Regime(regime) for regime in sorted(used)]

    @property
    def simulated(self) -> bool:
        """Whether the point sources come from a simulated catalogue."""
        return self.points.simulated

    def on_branch(self, branch: SourceBranch) -> HazardModel:
        """The model, with no branches, whose sources are those of one of ``branches.paths()``."""
        points = points_on_branch(self.points, self.faults, branch)
        return HazardModel(points, self.settings, faults_on_branch(self.faults, branch))

    def without_aftershocks(self) -> HazardModel:
        """The model of main shocks alone."""
        return replace(self, settings=replace(self.settings, aftershocks=None))

    @property
    def ground_motion_models(self) -> list[GroundMotionModel]:
        """Those of the regimes that have sources."""
        return [model for regime in self.regimes for model, _ in self.settings.weighted(regime)]


def warn_of_idle_settings(model: HazardModel, progress: Progress) -> None:
    """Say which settings are about a kind of source that the model lacks, and which models ignore Vs30."""
    warn_of_rock_models(model.ground_motion_models, progress)
    if model.settings.rupture_step_km and not model.faults:
        progress.warn(MinorWarning("{RUPTURE_STEP:rupture_step_km} has no effect, as there are no fault sources."))
    if not model.faults and model.branches.slip_factors not in (NO_BRANCHES.slip_factors, USUAL_SLIP_FACTORS):
        progress.warn(MinorWarning("{SLIP_FACTORS} has no effect, as there are no fault sources."))
    if not (model.settings.finite or len(model.points) or model.settings.aftershocks):
        progress.warn(MinorWarning("{RUPTURES:finite} has no effect, as there are no point sources."))


def warn_of_site_settings(model: HazardModel, progress: Progress) -> None:
    """`warn_of_idle_settings`, and what spoils a curve though hardly a map."""
    warn_of_idle_settings(model, progress)
    if model.faults and model.settings.truncation == 0 and model.settings.mag_step > 0.02:
        progress.warn(
            LocalWarning(
                "With {TRUNCATION} 0, a fault's rates can be over 10 % off at this {MAG_STEP}. Set it to 0.01."
            )
        )


class Calculator:
    """A model made ready for many sites and threads. ``for_map`` takes the short cuts that a map can afford.

    A site has ``curve_count`` curves: here, the mean over the logic tree at each period.
    """

    sites_at_once = 64

    def __init__(self, model: HazardModel, for_map: bool, progress: Progress = SILENT) -> None:
        self.model = replace(model, points=with_planes_split(model.points, model.settings))
        self.curve_count = len(model.settings.periods)
        self.layers = self._layers(for_map, progress.quiet())
        self._told_apart = {
            regime: fields_told_apart([each for each, _ in model.settings.weighted(regime)]) for regime in model.regimes
        }

    def _layers(self, for_map: bool, progress: Progress) -> list[Layer]:
        model, tables = self.model, Tables(self.model.settings, progress)
        step_km = model.settings.fault_step_km(for_map)
        if not model.branches:
            return [*point_layers(model.points, tables, not for_map), *fault_layers(model.faults, tables, step_km)]
        laws, shapes = PointLaws.of(model.points, model.faults), model.branches.shapes()
        points = branched_point_layers(model.points, laws, shapes, tables, not for_map, MeanPointLayer)
        faults = mean_faults(model.faults, model.branches, model.settings.mag_step)
        return [*points, *fault_layers(faults, tables, step_km)]

    def curves(self, sites: Sites, levels: Array, progress: Progress = SILENT) -> Array:
        """Rates by site, period and level, for any number of sites, in blocks of neighbours.

        ``levels`` are in g, or cm/s for PGV: one row for all periods, or a row for each.
        """
        order = _by_place(unit_vectors(sites.lon, sites.lat))
        sites = replace(sites, ground=on_few_depths(sites.ground))
        velocities = np.unique(sites.vs30)
        is_exact = len(velocities) <= EXACT_VS30S
        sets = [order[sites.vs30[order] == value] for value in velocities] if is_exact else [order]
        blocks = [members[part] for members in sets for part in slices(len(members), self.sites_at_once)]
        inner = progress if len(blocks) == 1 else progress.quiet()

        def one_block(members: Array) -> Array:
            block = sites[members]
            ground = replace(block.ground, vs30=block.vs30[0]) if is_exact else block.ground
            return self.rates(block.lon, block.lat, ground, levels, inner)

        rates = np.empty((len(sites), self.curve_count, levels.shape[-1]))
        for members, found in zip(blocks, map_chunks(one_block, blocks, progress)):
            rates[members] = found
        return rates

    def rates(self, lon: Array, lat: Array, ground: Ground, levels: Array, progress: Progress = SILENT) -> Array:
        """Rates by site, period and level, for a few thousand sites at most that lie close together."""
        models = self.model.ground_motion_models
        check_vs30(np.asarray(ground.vs30), models)
        xyz = unit_vectors(lon, lat)
        order = _by_place(xyz)
        xyz = xyz[order]
        ground = ground[order]

        def at_node(sites: Array, vs30: float) -> Array:
            return self._at_one_vs30(xyz[sites], replace(ground[sites], vs30=vs30), levels, progress.quiet())

        if np.ndim(ground.vs30) == 0:
            found = self._at_one_vs30(xyz, ground, levels, progress)
        else:
            found = interpolate_in_vs30(ground.vs30, models, at_node)
        return found[np.argsort(order)]

    def _at_one_vs30(self, xyz: Array, ground: Ground, levels: Array, progress: Progress) -> Array:
        periods, count = self.model.settings.periods, levels.shape[-1]
        padded = np.pad(np.broadcast_to(levels, (len(periods), count)), [(0, 0), (0, -count % LEVELS_AT_ONCE)], "edge")
        total = np.zeros((len(xyz), *padded.shape))
        groups = [(layer, *group) for layer in self.layers for group in self._alike(ground, layer.rupture_set.regime)]
        targets, tasks = [], []
        for column, period in enumerate(periods):
            for part in slices(padded.shape[1], LEVELS_AT_ONCE):
                some_levels = tuple(padded[column, part])
                for layer, rows, shared in groups:
                    for task in layer.tasks(xyz[rows], IntensityLevels(period, shared, some_levels)):
                        targets.append((rows, column, part))
                        tasks.append(task)
        for target, rates in zip(targets, map_chunks(lambda task: task(), tasks, progress)):
            total[target] += rates
        return total[..., :count]

    def _alike(self, ground: Ground, regime: Regime) -> list[tuple[Array | slice, Ground]]:
        """Sites of one Vs30, in the groups that a regime's models tell apart, each with the ground that it shares."""
        return ground.alike(self._told_apart[regime])


def hazard_curves(
    model: HazardModel,
    lon: ArrayLike,
    lat: ArrayLike,
    levels_g: ArrayLike = DEFAULT_LEVELS,
    vs30: ArrayLike = ROCK_VS30,
    progress: Progress = LOGGED,
    *,
    backarc: Any = False,
    z1pt0: ArrayLike | None = None,
    z2pt5: ArrayLike | None = None,
    vs30measured: ArrayLike = False,
) -> Array:
    """The annual rates at which ground motion exceeds some levels at some sites.

    Over ruptures i with annual rates nu_i, and chances P_i that their lognormal motion exceeds x::

        rate(x) = sum_i nu_i P_i

    With aftershocks, a sequence counts once if any of its shocks exceeds. If N_i aftershocks are expected, and each
    exceeds with chance Q_i, then P_i becomes 1 - (1 - P_i) exp(-N_i Q_i) [1]_.

    Parameters
    ----------
    model : HazardModel
    lon, lat : array_like
        The sites, in degrees.
    levels_g : array_like
        Ground motions in g, or in cm/s if PGV is the one measure. By default there are 20, from 0.005 to 3 g, and
        from 0.5 to 300 cm/s.
    vs30 : array_like
        The mean shear-wave velocity of the top 30 m, in m/s: one value, or one a site.
    progress : Progress
    backarc : bool, array_like, Raster, path or VolcanicFront
        Which sites are behind the arc: one value, one a site, a raster of 0 and 1, or a `volcanic_front`.
    z1pt0, z2pt5 : array_like, optional
        The depths to shear-wave velocities of 1 km/s, in m, and of 2.5 km/s, in km: one value, or one a site. By
        default, and where one is NaN, each model takes its own for the Vs30.
    vs30measured : array_like of bool
        Whether Vs30 is measured, which narrows some models' scatter.

    Returns
    -------
    ndarray
        Exceedances a year, by site, period and level. The chance of one in T years is 1 - exp(-T rate).

    References
    ----------
    .. [1] Iervolino, Giorgio and Polidoro (2014).

    Examples
    --------
    Nearly all of this source's 0.099 earthquakes a year pass 0.001 g, 22 km away.

    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> sr.hazard_curves(sr.HazardModel(source), 100.2, 0, [0.001, 0.1])[0, 0].round(3).tolist()
    [0.099, 0.023]
    """
    check_kind(model, HazardModel)
    levels = curve_levels(None if levels_g is DEFAULT_LEVELS else levels_g, model.settings.periods)
    sites = Sites.of(lon, lat, vs30, backarc)
    sites = with_details(
        sites, Ground(z1pt0=z1pt0, z2pt5=z2pt5, vs30measured=vs30measured), model.ground_motion_models, progress
    )
    warn_of_idle_backarc(sites.ground.backarc, model.ground_motion_models, progress)
    warn_of_site_settings(model, progress)
    rates = Calculator(model, for_map=False, progress=progress).curves(sites, levels, progress)
    warn_of_zeros(rates, progress)
    return rates


def warn_of_zeros(rates: Array, progress: Progress) -> None:
    """A curve that is all zeros more often means a misplaced site than a safe one."""
    if count := int((rates.max(axis=(1, 2)) == 0).sum()):
        progress.warn(
            LocalWarning(
                "{count:,} of {total:,} sites have rates of 0: no source in range reaches the levels.",
                count=count,
                total=len(rates),
            )
        )


def _by_place(xyz: Array) -> Array:
    """An order in which neighbours follow each other."""
    return np.asarray(cKDTree(xyz, leafsize=16).indices)
