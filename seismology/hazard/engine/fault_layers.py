"""Faults sorted into layers of one regime, mechanism and depth, which share their tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...core.parallel import slices
from ...geo.earth import RADIUS_KM
from ...ground_motion.base import GroundMotionModel, Scenario
from ...sources.faults.fault import Fault
from .exceedance import LEVELS_AT_ONCE
from .fault_ruptures import list_ruptures
from .floating import DEPTH_STEP_KM, add_fault
from .rupture_list import RuptureList, Task
from .tables import Quakes, Shaking, Tables


class FaultLayer:
    """``step_km`` is the distance between ruptures near a site."""

    def __init__(self, faults: list[Fault], kind: tuple[Regime, float, float], step_km: float, tables: Tables) -> None:
        binned = [fault.magnitudes.binned(fault.mmin, tables.settings.mag_step) for fault in faults]
        magnitudes = np.unique(np.round(np.concatenate([mags for mags, _ in binned]), 4))
        self.quakes, self.tables, self.faults = Quakes(*kind, tuple(magnitudes)), tables, faults
        self.reach_km, self.step_km, self.laws = float(tables.settings.reach_km(kind[0])), step_km, []
        for fault, (mags, rates) in zip(faults, binned):
            surface = fault.surface
            length, width = fault.scaling.size_km(mags, surface.width_km)
            width = np.minimum(width * np.maximum(length / surface.length_km, 1), surface.width_km)
            sizes = np.minimum(length, surface.length_km), width / surface.width_km
            self.laws.append(np.column_stack([np.searchsorted(magnitudes, np.round(mags, 4)), rates, *sizes]))

    def tasks(self, sites: Array, shaking: Shaking) -> list[Task]:
        """The work for some sites that lie together, in pieces small enough to cancel between."""
        centre = sites.mean(axis=0)
        reach = self.reach_km + RADIUS_KM * np.linalg.norm(sites - centre, axis=1).max()
        work = []
        for at, fault in enumerate(self.faults):
            if fault.surface.gap_km(centre) < reach:
                ruptures = len(sites) * min(fault.surface.area_km2, 1e4) / self.step_km**2
                work += [(at, part) for part in slices(len(self.laws[at]), int(2e7 / ruptures))]
        small = max(int(8 * min(self.step_km, 1) ** 2), 1) if self.quakes.regime == Regime.CRUST else 1
        return [partial(self._add, sites * RADIUS_KM, work[part], shaking) for part in slices(len(work), small)]

    def ruptures(self, site: Array) -> Iterator[tuple[RuptureList, Array]]:
        """Every rupture in reach of one site, and the depths of their centres."""
        for at, fault in enumerate(self.faults):
            if fault.surface.gap_km(site) < self.reach_km:
                yield from list_ruptures(site[None] * RADIUS_KM, *self._geometry(at, slice(None)))

    def _geometry(self, at: int, part: slice) -> tuple[Array, Array, Array, Array]:
        surface = self.faults[at].surface
        plane = np.array([surface.width_km, surface.top_km, surface.bottom_km, self.step_km, self.reach_km])
        return surface.pieces, surface.edges_km, self.laws[at][part], plane

    def _by_depth(self, model: GroundMotionModel, shaking: Shaking) -> Array:
        deepest = max(fault.surface.bottom_km for fault in self.faults) if model.uses_depth else 0

        def build() -> Array:
            depths = np.arange(0, deepest + DEPTH_STEP_KM, DEPTH_STEP_KM)
            return np.stack(
                [self.tables.chance_on_own_axis(model, replace(self.quakes, depth_km=z), shaking) for z in depths]
            )

        return self.tables.cached(("by depth", model.name, self.quakes, deepest, shaking), build)

    def _add(self, sites_km: Array, work: list[tuple[int, slice]], shaking: Shaking) -> Array:
        total, after_km = np.zeros((len(sites_km), LEVELS_AT_ONCE)), self.tables.epicentral_axis(self.quakes).reach_km
        for model, weight in self.tables.settings.weighted(self.quakes.regime):
            out = np.zeros(total.shape, dtype=np.float32)
            tables = self._by_depth(model, shaking), self.tables.by_aftershocks(model, self.quakes, shaking)
            for at, part in work:
                geometry = self._geometry(at, part)
                add_fault(
                    out, sites_km, *geometry, model.distance == "rjb", *tables, after_km, progress=self.tables.progress
                )
            total += weight * out
        return total


def fault_layers(faults: Sequence[Fault], tables: Tables, step_km: float) -> list[FaultLayer]:
    kinds = defaultdict(list)
    for fault in faults:
        models = [model for model, _ in tables.settings.weighted(fault.regime)]
        own = Scenario.of(6.5, 20, rake=fault.rake)
        same = (
            rake
            for rake in (0.0, 90.0, -90.0)
            if not any(m.tells_apart(own, Scenario.of(6.5, 20, rake=rake)) for m in models)
        )
        depth_km = max(round((fault.surface.top_km + fault.surface.bottom_km) / 10) * 5.0, 5.0)
        kinds[fault.regime, depth_km, next(same, fault.rake)].append(fault)
    return [FaultLayer(members, kind, step_km, tables) for kind, members in kinds.items()]
