"""The events of a forecast that no later event triggers: the background, and the direct aftershocks of the past."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Array
from ...core.parallel import slices
from ...core.progress import SILENT, Progress
from ...geo.earth import geodesic_km, wrap_longitude
from ...geo.raster import RasterGrid
from ..history import History
from ..model import SpaceTimeModel
from ..parameters import Parameters
from ..sphere import moved
from .cells import Kernels, spread_with_median
from .evidence import LEADERS, Roles, log_lag, productivity_inside, tilts
from .main_shock import reach_km

EPICENTRE_EVENTS, LEAST_EPICENTRE_SHARE = 5, 0.1
"""The model's own kernel counts as much as that many aftershocks, and keeps at least that share."""
MOST_OUTLINE_EVENTS = 300
EVENTS_AT_ONCE = 200_000
SURROUNDING_CELLS, MARGIN_CELLS = 24, 6


def in_parts(work: Callable[[slice], Array], events: int, progress: Progress) -> Array:
    """Work on many events, which can be cancelled. The parts are joined along their last axis."""
    return np.concatenate(
        [work(part) for part in progress.quiet().each(slices(max(events, 1), EVENTS_AT_ONCE))], axis=-1
    )


@dataclass(frozen=True)
class Leader:
    """One kernel of one large event. Its aftershocks have their own productivity, decay and outline."""

    index: int
    day: float
    kernel: Parameters
    outline: Kernels
    """Its weights add up to 1."""
    share_inside: float
    """Of the forecast's grid."""
    strength: Array
    """For each future, what multiplies Omori's law to give the aftershocks a day, anywhere."""
    unknowns: Array

    def expected(self, first: float, last: float) -> Array:
        """For each future, the aftershocks, anywhere, between two days."""
        return self._in_bins(first, last)[1].sum(axis=1)

    def draw(self, first: float, last: float, rng: np.random.Generator, progress: Progress) -> tuple[Array, ...]:
        """Futures, days, longitudes and latitudes, outside the area too."""
        edges, expected = self._in_bins(first, last)
        born = rng.poisson(expected).ravel()
        future, step = np.divmod(np.repeat(np.arange(len(born)), born), len(edges) - 1)
        when, how_far, which_way = rng.random((3, len(future)))
        at = rng.choice(len(self.outline.weight), len(future), p=self.outline.weight)
        with np.errstate(over="ignore"):
            km = np.sqrt(self.outline.spread_km2[at] * np.expm1(-np.log1p(-how_far) / self.kernel.rho))

        def placed(part: slice) -> Array:
            days = self.day + self.kernel.delays(when[part], edges[step[part]], edges[step[part] + 1])
            lon, lat = self.outline.lon[at[part]], self.outline.lat[at[part]]
            return np.array([days, *moved(lon, lat, km[part], 2 * np.pi * which_way[part])])

        return future, *in_parts(placed, len(future), progress)

    def _in_bins(self, first: float, last: float) -> tuple[Array, Array]:
        low, high = log_lag(np.array([first, last]) - self.day)
        nodes = np.linspace(low, high, math.ceil((high - low) / 0.3) + 1)
        edges = np.interp(np.exp(nodes), np.exp([low, high]), [first - self.day, last - self.day])
        tilt = np.exp(tilts(self.unknowns, (edges[1:] + edges[:-1]) / 2))
        return edges, self.strength[:, None] * tilt * np.diff(self.kernel.G(edges))


def leaders_of(model: SpaceTimeModel, past: History, grid: RasterGrid, roles: Roles, unknowns: Array) -> list[Leader]:
    """``unknowns`` has a row for each future."""
    leaders, strengths = [], productivity_inside(model, past, roles.leaders, roles.grid)
    for at, index in enumerate(roles.leaders.tolist()):
        factor = np.exp(unknowns[:, LEADERS + at])
        followers, weight = _followers(model, past, index, float(np.median(factor)))
        for kernel, strength in zip(model.kernels, strengths[:, at]):
            outline = _outline(past, index, followers, weight, kernel, model.m0)
            share, watched = (outline.share_inside(kernel.rho, area) for area in (grid, roles.grid))
            day, strength = float(past.days[index]), strength * factor / watched
            leaders.append(Leader(index, day, kernel, outline, share, strength, unknowns))
    return leaders


def _followers(model: SpaceTimeModel, past: History, index: int, factor: float) -> tuple[Array, Array]:
    """The first events within a leader's reach, each with the chance that it is not background."""
    later = np.arange(np.searchsorted(past.days, past.days[index], "right"), len(past))
    reach = float(reach_km(past.mag[index]))
    later = later[geodesic_km(past.lon[later], past.lat[later], past.lon[index], past.lat[index]) <= reach]
    later = later[:MOST_OUTLINE_EVENTS]
    m, lag = past.mag[index] - model.m0, past.days[later] - past.days[index]
    density = factor * sum(k.K(m) * k.S(m) * k.g(lag) for k in model.kernels) / (np.pi * reach**2)
    background = model.parameters.mu * model.background.relative(past.lon[later], past.lat[later])
    return later, density / (density + background + 1e-300)


def _outline(past: History, index: int, followers: Array, weight: Array, kernel: Parameters, m0: float) -> Kernels:
    """The model's kernel round the epicentre, and a smaller one round each aftershock so far, which trace the rupture.

    Half of a small kernel lies within the distance to its k-th neighbour, where k is the root of their number.
    """
    at = np.append(index, followers)
    neighbour = min(math.ceil(math.sqrt(len(at))), len(at) - 1)
    apart_km = cKDTree(past.xyz[at]).query(past.xyz[at], [neighbour + 1])[0][:, 0]
    spread = np.maximum(spread_with_median(apart_km, kernel.rho), kernel.D(0.0))
    spread[0] = kernel.D(past.mag[index] - m0)
    weights = np.append(
        max(EPICENTRE_EVENTS, weight.sum() * LEAST_EPICENTRE_SHARE / (1 - LEAST_EPICENTRE_SHARE)), weight
    )
    return Kernels(past.lon[at], past.lat[at], spread, weights / weights.sum())


@dataclass(frozen=True)
class Cells:
    """Background events a day in each cell of a grid."""

    grid: RasterGrid
    rate: Array

    @classmethod
    def on(cls, model: SpaceTimeModel, grid: RasterGrid, progress: Progress = SILENT) -> Cells:
        return cls(grid, model.background_rate * np.nan_to_num(model.background.on_grid(grid, progress)))

    @classmethod
    def round(cls, model: SpaceTimeModel, grid: RasterGrid) -> Cells:
        """In a margin outside the grid, from where aftershocks may come in."""
        width = grid.pixel_width * grid.columns / SURROUNDING_CELLS
        height = grid.pixel_height * grid.rows / SURROUNDING_CELLS
        west, north = grid.west - MARGIN_CELLS * width, grid.north + MARGIN_CELLS * height
        cells = SURROUNDING_CELLS + 2 * MARGIN_CELLS
        wider = replace(grid, west=west, north=north, pixel_width=width, pixel_height=height, rows=cells, columns=cells)
        return cls(wider, cls.on(model, wider).rate * (grid.pixel_of(*wider.centres()) < 0))

    def draw(self, factor: Array, first: float, last: float, rng: np.random.Generator) -> tuple[Array, ...]:
        """Futures, days, longitudes and latitudes. Each future has its ``factor``."""
        running = np.cumsum(self.rate)
        future = np.repeat(np.arange(len(factor)), rng.poisson(factor * running[-1] * (last - first)))
        which, down, across, when = rng.random((4, len(future)))
        row, column = np.divmod(np.searchsorted(running, which * running[-1]), self.grid.columns)
        lon, lat = self.grid.lonlat_at(row + down, column + across)
        return future, first + when * (last - first), wrap_longitude(lon), lat
