"""Point sources sorted into layers of one regime and depth, which share their tables."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.spatial import cKDTree

from ...catalog.regimes import Regime
from ...core.arrays import Array, groups
from ...core.parallel import slices
from ...geo.earth import arc_km, local_frames, unit_chord, unit_vectors
from ...sources.points import PointSources, lattice, shares_on_lattice
from ...sources.ruptures import STYLES
from ..settings import HazardSettings
from .exceedance import LEVELS_AT_ONCE
from .far_field import add_far_field
from .near_field import add_near_field, list_ruptures
from .rupture_list import RuptureList, Task
from .tables import Quakes, Shaking, Tables, hypocentral_km

EXACT_DEPTHS = 24
LAWS_AT_ONCE, SOURCES_AT_ONCE = 96, 2048


class PointLayer:
    """``near_km`` is, for each magnitude, the distance within which strikes are taken one by one."""

    def __init__(self, sources: PointSources, rate: Array, quakes: Quakes, near_km: Array, tables: Tables) -> None:
        laws, law = np.unique(np.column_stack([sources.mmax, sources.mmin, sources.b]), axis=0, return_inverse=True)
        order = np.argsort(law.ravel(), kind="stable")
        self.law, self.rate, self.laws = law.ravel()[order], rate[order], laws
        self.frames = local_frames(sources.lon[order], sources.lat[order])
        self.places = np.ascontiguousarray(self.frames[:, 0])
        self.quakes, self.tables = quakes, tables
        self.axis = tables.epicentral_axis(quakes)
        style, magnitudes = STYLES[quakes.regime], np.array(quakes.magnitudes)
        length, width = style.size_km(magnitudes)
        limit = np.minimum(np.ceil(self.axis.position(near_km)), self.axis.size)
        self.sizes = np.stack([length / 2, style.centre_km(magnitudes, quakes.depth_km) - width / 2, limit])
        self.near_km = self.axis.reach_km * (limit[-1] / (self.axis.size - 1)) ** 2

    def tasks(self, sites: Array, shaking: Shaking) -> list[Task]:
        """The work for some sites that lie together, in pieces small enough to cancel between."""
        centre = sites.mean(axis=0)
        gap = np.linalg.norm(self.places - centre, axis=1) - np.linalg.norm(sites - centre, axis=1).max()
        near = np.flatnonzero(gap < unit_chord(self.near_km)) if self.near_km else np.empty(0, dtype=int)
        size = int(np.clip(2e10 / len(sites) / max(self.near_km, 1) ** 2, 16, 512))
        tasks: list[Task] = [partial(self._near, sites, near[part], shaking) for part in slices(len(near), size)]
        if self.sizes[2, 0] < self.axis.size:
            far = np.flatnonzero(gap < unit_chord(self.axis.reach_km))
            for batch in groups(np.cumsum(np.diff(self.law[far], prepend=0) > 0) // LAWS_AT_ONCE):
                tasks += [
                    partial(self._far, sites, far[batch[s]], shaking) for s in slices(len(batch), SOURCES_AT_ONCE)
                ]
        return tasks

    def ruptures(self, site: Array) -> Iterator[tuple[RuptureList, Array]]:
        """Every rupture in reach of one site, and its depth. The layer must take every strike."""
        km, quakes, style = arc_km(np.linalg.norm(self.places - site, axis=1)), self.quakes, STYLES[self.quakes.regime]
        near = np.flatnonzero(km < self.axis.reach_km)
        for chosen in (near[part] for part in slices(len(near), 512)):
            shares, law = self._shares(chosen)
            rates = shares[law] * self.rate[chosen, None]
            source, row = np.nonzero(rates)
            away, rate = km[chosen][source], rates[source, row]
            if not self.tables.settings.finite:
                found = RuptureList(0 * row, row, rate, away, hypocentral_km(away, quakes.depth_km), away)
            elif quakes.regime == Regime.CRUST:
                found = list_ruptures(site[None], self.frames[chosen], rates, self.sizes, self.axis)
            else:
                mag, count = np.array(quakes.magnitudes)[row, None], len(style.azimuths)
                rjb, rrup = style.distances_km(mag, away[:, None], quakes.depth_km, style.azimuths)
                row, rate, away = (np.repeat(values, count) for values in (row, rate / count, away))
                found = RuptureList(0 * row, row, rate, rjb.ravel(), rrup.ravel(), away)
            yield found, np.full(len(found.row), quakes.depth_km)

    def _shares(self, chosen: Array) -> tuple[Array, Array]:
        """The shares by magnitude of the laws that some sources use, and each source's row among them."""
        used, law = np.unique(self.law[chosen], return_inverse=True)
        mmax, mmin, b = self.laws[used].T
        return shares_on_lattice(b, mmin, mmax, np.array(self.quakes.magnitudes), self.tables.settings.mag_step), law

    def _far(self, sites: Array, chosen: Array, shaking: Shaking) -> Array:
        def build() -> Array:
            beyond = np.arange(self.axis.size) >= self.sizes[2, :, None]
            return self.tables.by_sequence(self.quakes, shaking) * beyond[..., None]

        table = self.tables.cached(("far", self.quakes, shaking), build)
        shares, law = self._shares(chosen)
        folded = (shares.astype(np.float32) @ table.reshape(len(table), -1)).reshape(-1, *table.shape[1:])
        out = np.zeros((len(sites), LEVELS_AT_ONCE), dtype=np.float32)
        arguments = (self.places[chosen], self.rate[chosen], law, folded, self.axis.reach_km)
        add_far_field(out, sites, *arguments, progress=self.tables.progress)
        return out

    def _near(self, sites: Array, chosen: Array, shaking: Shaking) -> Array:
        shares, law = self._shares(chosen)
        out, settings = np.zeros((len(sites), LEVELS_AT_ONCE), dtype=np.float32), self.tables.settings
        for model, weight in settings.weighted(Regime.CRUST):
            add_near_field(
                out,
                sites,
                self.frames[chosen],
                shares[law] * (weight * self.rate[chosen, None]),
                self.sizes,
                model.distance == "rjb",
                self.tables.by_own_distance(model, self.quakes, shaking),
                float(settings.reach_km(Regime.CRUST)),
                self.tables.by_aftershocks(model, self.quakes, shaking),
                self.axis.reach_km,
                progress=self.tables.progress,
            )
        return out


def point_layers(sources: PointSources, tables: Tables, every_strike: bool) -> list[PointLayer]:
    """Sort sources into layers. Without ``every_strike``, the strikes of distant sources are averaged."""
    layers, settings = [], tables.settings
    # The largest magnitude sets a layer's reach, so a few sources with a very large one go apart.
    for members in groups(sources.regime * 100 + np.ceil(np.maximum(sources.mmax, 8) * 4)):
        part, regime = sources[members], Regime(sources.regime[members[0]])
        magnitudes = lattice(part.mmin.min(), part.mmax.max(), settings.mag_step)
        near_km = np.zeros(len(magnitudes))
        if regime == Regime.CRUST and settings.finite:
            near_km = near_km + np.inf if every_strike else _near_km(part, magnitudes)
        source, depth_km, share = _depth_nodes(part.depth_km, regime, settings)
        for layer in groups(depth_km):
            quakes = Quakes(regime, float(depth_km[layer[0]]), STYLES[regime].rake, tuple(magnitudes))
            chosen = part[source[layer]]
            layers.append(PointLayer(chosen, chosen.annual_rate * share[layer], quakes, near_km, tables))
    return layers


def _near_km(sources: PointSources, magnitudes: Array) -> Array:
    """Averaging over strikes is safe well past a rupture's ends, and sooner where many sources surround a site."""
    places = np.unique(np.round(sources.lon + 1j * sources.lat, 6))
    xyz = unit_vectors(places.real, places.imag)
    spacing = np.quantile(arc_km(cKDTree(xyz).query(xyz[:: len(xyz) // 500 + 1], [5])[0]), 0.9)
    length = STYLES[Regime.CRUST].size_km(magnitudes)[0]
    return np.maximum(0.7 * length, np.minimum(4 * length, 1.5 * spacing))


def _depth_nodes(depth_km: Array, regime: Regime, settings: HazardSettings) -> tuple[Array, Array, Array]:
    """Sources, depths and shares. Where there are many depths, each source is shared between two standard ones."""
    everyone, whole = np.arange(len(depth_km)), np.ones(len(depth_km))
    if len(np.unique(depth_km)) <= EXACT_DEPTHS:
        return everyone, depth_km, whole
    if all(model.distance == "rjb" and not model.uses_depth for model, _ in settings.weighted(regime)):
        return everyone, np.round(depth_km / 5) * 5, whole  # depth only moves the distance limit, and hardly that
    nodes = 10 * 1.04 ** np.arange(115) - 10
    below = np.searchsorted(nodes, depth_km, "right") - 1
    upper = (depth_km - nodes[below]) / np.diff(nodes)[below]
    return np.tile(everyone, 2), np.append(nodes[below], nodes[below + 1]), np.append(1 - upper, upper)
