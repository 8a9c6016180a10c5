"""Tables of the chance of exceedance by magnitude, distance and level, built once and shared between threads."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import numpy as np

from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ...geo.earth import RADIUS_KM, arc_km, unit_chord
from ...ground_motion.base import GroundMotionModel, Scenario
from ...sources.aftershocks import zone_radius_km, zone_rings
from ...sources.ruptures import STYLES
from ..settings import HazardSettings
from .averaging import averaged
from .exceedance import LEVELS_AT_ONCE, Axis, exceedance

CACHE_BYTES = 400_000_000
NO_TABLE = np.zeros((0, 0, LEVELS_AT_ONCE), dtype=np.float32)


@dataclass(frozen=True)
class Shaking:
    """What is asked of a site: `LEVELS_AT_ONCE` levels in g, at a period, on some ground."""

    period: float
    vs30: float
    levels: tuple[float, ...]


@dataclass(frozen=True)
class Quakes:
    """Earthquakes that differ only in magnitude."""

    regime: Regime
    depth_km: float
    rake: float
    magnitudes: tuple[float, ...]


class Tables:
    """The tables of one calculation. The least recently used are dropped, and built again if needed."""

    def __init__(self, settings: HazardSettings, progress: Progress = SILENT) -> None:
        self.settings, self.progress = settings, progress
        self._size = 512 if settings.truncation > 0 else 4096  # without scatter, each curve is a step
        self._cache: OrderedDict[Hashable, Array] = OrderedDict()
        self._building: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()

    def cached(self, key: Hashable, build: Callable[[], Array]) -> Array:
        with self._lock:
            building = self._building.setdefault(key, threading.Lock())
        with building:
            table = self._cache.get(key)
            if table is None:
                table = build()
                table = np.where(table > 1e-20, table, 0).astype(np.float32, order="C")  # subnormal numbers are slow
            with self._lock:
                self._cache[key] = table
                self._cache.move_to_end(key)
                while len(self._cache) > 1 and sum(held.nbytes for held in self._cache.values()) > CACHE_BYTES:
                    self._cache.popitem(last=False)
        return table

    def own_axis(self, regime: Regime) -> Axis:
        """The axis of a model's own kind of distance."""
        return Axis(self.settings.reach_km(regime), self._size)

    def epicentral_axis(self, quakes: Quakes) -> Axis:
        """The axis of distances from an epicentre. For point ruptures it ends exactly where they stop counting."""
        reach, largest = self.settings.reach_km(quakes.regime), max(quakes.magnitudes)
        if self.settings.finite:
            reach += STYLES[quakes.regime].radius_km(largest)
        else:
            chord = np.sqrt(max(reach**2 - quakes.depth_km**2, 1e-6) / (1 - quakes.depth_km / RADIUS_KM))
            reach = float(arc_km(chord / RADIUS_KM)) * (1 - 1e-9)
        return Axis(float(reach + (zone_radius_km(largest) if self.settings.aftershocks else 0)), self._size)

    def by_own_distance(self, model: GroundMotionModel, quakes: Quakes, shaking: Shaking) -> Array:
        """`chance_on_own_axis`, kept for the next time."""
        if not model.uses_depth:
            quakes = replace(quakes, depth_km=0.0)
        return self.cached(
            ("own", model.name, quakes, shaking), lambda: self.chance_on_own_axis(model, quakes, shaking)
        )

    def chance_on_own_axis(self, model: GroundMotionModel, quakes: Quakes, shaking: Shaking) -> Array:
        return self._chance(model, quakes, shaking, self.own_axis(quakes.regime).km)

    def by_epicentre(self, model: GroundMotionModel, quakes: Quakes, shaking: Shaking, axis: Axis) -> Array:
        """The chance of exceedance for a point source's ruptures, averaged over all strikes."""
        reach, depth = self.settings.reach_km(quakes.regime), quakes.depth_km
        if not self.settings.finite or model.distance == "rhypo":
            hypocentral = hypocentral_km(axis.km, depth)
            km = axis.km if model.distance == "rjb" else hypocentral
            return self._chance(model, quakes, shaking, km) * (hypocentral < reach)[:, None]
        style, rows = STYLES[quakes.regime], []
        for mag, table in zip(quakes.magnitudes, self.by_own_distance(model, quakes, shaking)):
            self.progress.check()
            rjb, rrup = style.distances_km(np.array(mag), axis.km[:, None], depth, style.azimuths)
            km, weight = rjb if model.distance == "rjb" else rrup, (rrup < reach) / len(style.azimuths)
            rows.append(averaged(table, km, weight, reach, progress=self.progress))
        return np.stack(rows)

    def by_aftershocks(self, model: GroundMotionModel, quakes: Quakes, shaking: Shaking) -> Array:
        """The chance that some aftershock exceeds, on the main shock's `epicentral_axis`; `NO_TABLE` without any."""
        aftershocks = self.settings.aftershocks
        if aftershocks is None:
            return NO_TABLE

        def build() -> Array:
            axis, edges = self.epicentral_axis(quakes), aftershocks.edges(max(quakes.magnitudes), 0.1)
            smaller = replace(quakes, magnitudes=tuple(np.round((edges[1:] + edges[:-1]) / 2, 6)))
            each = self.by_epicentre(model, smaller, shaking, axis)
            rows = []
            for mag, counts in zip(quakes.magnitudes, aftershocks.expected(quakes.regime, quakes.magnitudes, edges)):
                self.progress.check()
                exceeding = np.einsum("m,mdl->dl", counts, each, dtype=np.float32, casting="same_kind", order="C")
                rows.append(
                    -np.expm1(-averaged(exceeding, *zone_rings(mag, axis.km), axis.reach_km, progress=self.progress))
                )
            return np.stack(rows)

        return self.cached(("aftershocks", model.name, quakes, shaking), build)

    def by_sequence(self, quakes: Quakes, shaking: Shaking) -> Array:
        """The chance that a main shock or one of its aftershocks exceeds, by epicentre, weighted over the models."""

        def one(model: GroundMotionModel) -> Array:
            main = self.by_epicentre(model, quakes, shaking, self.epicentral_axis(quakes))
            after = self.by_aftershocks(model, quakes, shaking)
            return main + (1 - main) * after if len(after) else main

        models = self.settings.weighted(quakes.regime)
        return np.sum([weight * one(model) for model, weight in models], axis=0)

    def _chance(self, model: GroundMotionModel, quakes: Quakes, shaking: Shaking, km: Array) -> Array:
        self.progress.check()
        scenario = Scenario.of(np.array(quakes.magnitudes)[:, None], km, quakes.depth_km, shaking.vs30, quakes.rake)
        mean, sigma = model.predict(shaking.period, scenario)
        epsilon = (np.log(shaking.levels) - mean[..., None]) / sigma[..., None]
        return exceedance(epsilon, self.settings.truncation).astype(np.float32, order="C")


def hypocentral_km(epicentral_km: Array, depth_km: Array | float) -> Array:
    """The straight line through the Earth from a hypocentre to a site."""
    return np.sqrt((RADIUS_KM * unit_chord(epicentral_km)) ** 2 * (1 - depth_km / RADIUS_KM) + depth_km**2)
