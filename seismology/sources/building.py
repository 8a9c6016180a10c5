"""Point sources from a catalogue: smoothed rates, in a layer for the crust, the interface and each depth of slab."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..catalog.events import MAG_TOLERANCE, Catalog
from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.earth import geodesic_km
from ..geo.raster import RasterGrid
from ..geo.shapes import Shapes
from ..recurrence.completeness import McMethod
from ..recurrence.gutenberg_richter import (
    OK,
    TRUSTED_MC_EVENTS,
    Method,
    Recurrence,
    Settings,
    fit_recurrence,
    warn_of_missed_tail,
)
from ..spatial.smoothing import learning
from ..spatial.smoothing.settings import SmoothingSettings
from ..spatial.window import Window
from .points import PointSources
from .subduction import INNER_KM, SLAB_TOP_KM, Trenches, interface_depth_km, regimes_of

MAX_SOURCE_PIXELS = 600_000
DEFAULT_MMAX = {Regime.CRUST: 7.5, Regime.INTERFACE: 8.8, Regime.SLAB: 8.0}
CRUST_DEPTH_KM = 10.0
SLAB_EDGES_KM = (SLAB_TOP_KM, 100.0, 150.0, 300.0)
MIN_EVENTS = 30
LEAST_B, MOST_B = 0.5, 2.0
B_CELL_KM, LEAST_SMOOTHING_KM, SLAB_TAIL = 400.0, 10.0, 0.02
MMAX_MARGIN, MMAX_REACH_KM = 0.2, 200.0
"""Within this distance of an event, the default Mmax is at least this much above its magnitude."""


@dataclass(frozen=True)
class SourceSettings:
    """A blank ``mc`` is found from the events, and a blank ``mmax`` is set for each regime."""

    mc: float | None = None
    mmin: float = 5.0
    mmax: float | None = None


DEFAULTS = SourceSettings()


@dataclass(frozen=True)
class BuiltSources:
    """``events`` counts those from ``mc`` up in each regime."""

    sources: PointSources
    mc: float
    events: dict[Regime, int]


def build_sources(
    catalog: Catalog,
    years: float,
    grid: RasterGrid,
    trench_lines: Shapes | None = None,
    settings: SourceSettings = DEFAULTS,
    progress: Progress = SILENT,
    earlier: Catalog | None = None,
) -> BuiltSources:
    """Sources at the pixel centres. The catalogue should be declustered, because hazard treats events as Poisson.

    Events from ``earlier`` than the observation add to no rate, but can raise Mmax.
    """
    trenches = None
    if trench_lines is not None:
        trenches = Trenches(trench_lines, catalog.lon, catalog.lat, catalog.depth_km, progress.quiet())
    events = _usable(catalog, grid, progress)
    whole = _completeness(events, years, settings, progress)
    mc = float(whole.mc[0])
    events = events[whole.bins.index(events.mag) >= whole.bins.first_from(whole.nearly_complete())]
    complete = whole.bins.index(events.mag) >= whole.lowest[0]
    regimes = regimes_of(events, trenches, progress.quiet())
    lon, lat = grid.centres()
    inland = trenches.inland_km(lon, lat, progress.quiet()) if trenches else np.full(grid.shape, np.nan)
    if not (inland <= INNER_KM).any():
        regimes[regimes == Regime.INTERFACE] = Regime.CRUST
    if trenches and not (regimes == Regime.INTERFACE).any():
        progress.warn(
            "No event lies on the interface of a trench, so there are no interface sources. Check SUBDUCTION."
        )
    b = _b_values(events, regimes, grid, years, mc, progress)
    counts = {regime: int(complete[regimes == regime].sum()) for regime in Regime if (regimes == regime).any()}
    past = events[:0] if earlier is None else earlier[grid.pixel_of(earlier.lon, earlier.lat) >= 0]
    past = past[(past.mag + MMAX_MARGIN > min(DEFAULT_MMAX.values())) & ~(past.depth_km > SLAB_EDGES_KM[-1])]
    past_regimes = regimes_of(past, trenches if len(past) else None, progress.quiet())
    parts, layers = [], _layers(events, regimes, inland)
    for at, (regime, members, depth_km) in enumerate(layers):
        step, own = progress.part(at / len(layers), (at + 1) / len(layers)), events[regimes == regime]
        share = _shares(members, regime, np.isfinite(depth_km), grid, step) * len(members) / len(own)
        share = _coarsened(share) if regime == Regime.SLAB and np.median(grid.areas_km2()) < 250 else share
        used = share > 0
        a = np.log10(share[used] * max(counts[regime], 0.5) / years) + b[regime][used] * (mc - whole.bins.slack)
        mmax = _mmax(regime, own, lon[used], lat[used], settings, progress)
        if (past_regimes == regime).any():
            mmax = np.maximum(
                mmax, _mmax(regime, past[past_regimes == regime], lon[used], lat[used], settings, progress)
            )
        parts.append(
            PointSources.of(lon[used], lat[used], depth_km[used], a, b[regime][used], settings.mmin, mmax, regime)
        )
    tally = ", ".join(f"{count:,} {regime.label}" for regime, count in counts.items())
    progress.info(f"The sources' rates rest on the events from M {mc:g} up: {tally}.")
    progress.info(f"Where they lie rests on the {len(events):,} events from M {events.mag.min():.1f} up.")
    return BuiltSources(PointSources.joined(parts), mc, counts)


def _b_values(events: Catalog, regimes: Array, grid: RasterGrid, years: float, mc: float, progress: Progress) -> Array:
    """By regime, row and column: hierarchical Bayes in each regime's part of large cells, blended between them."""
    side = max(round(B_CELL_KM / np.sqrt(np.nanmedian(grid.areas_km2()))), 1)
    row, column = np.divmod(grid.pixel_of(events.lon, events.lat), grid.columns)
    shape = len(Regime), *grid.thinned(side).shape
    zone = np.ravel_multi_index((regimes, row // side, column // side), shape)
    order = np.argsort(zone, kind="stable")
    members = np.split(order, np.searchsorted(zone[order], np.arange(1, np.prod(shape))))
    fit = fit_recurrence(
        events.mag, years, members, Settings(Method.HIERARCHICAL, McMethod.FIXED, mc), progress.quiet()
    )
    if odd := int(((fit.b < LEAST_B) | (fit.b > MOST_B)).sum()):
        progress.warn(
            f"In {odd:,} cells b is outside {LEAST_B:g} to {MOST_B:g}, and is held at that limit. Check MC, and the "
            "catalogue's magnitudes."
        )
    cells = np.clip(fit.b, LEAST_B, MOST_B).reshape(shape)
    places = (np.indices(grid.shape) + 0.5) / side - 0.5
    return np.round([ndimage.map_coordinates(b, places, order=1, mode="nearest") for b in cells], 2)


def _coarsened(share: Array) -> Array:
    """Gather each 3 x 3 pixels at their middle, but for a grid's last rows and columns. From the slab's depth that
    changes no hazard, and saves most of the work."""
    rows, columns = (size // 3 * 3 for size in share.shape)
    gathered = share.copy()
    gathered[:rows, :columns] = 0
    gathered[1:rows:3, 1:columns:3] = share[:rows, :columns].reshape(rows // 3, 3, columns // 3, 3).sum(axis=(1, 3))
    return gathered


def _usable(catalog: Catalog, grid: RasterGrid, progress: Progress) -> Catalog:
    outside, deep = grid.pixel_of(catalog.lon, catalog.lat) < 0, catalog.depth_km > SLAB_EDGES_KM[-1]
    if (outside | deep).all():
        raise InputError(f"No event down to {SLAB_EDGES_KM[-1]:g} km lies in the extent. Choose another extent.")
    if (outside | deep).any():
        progress.info(
            f"Not made into sources: {outside.sum():,} events outside their grid, and {(deep & ~outside).sum():,} "
            f"deeper than {SLAB_EDGES_KM[-1]:g} km, where no ground-motion model here applies."
        )
    events = catalog[~(outside | deep)]
    if unknown := int(np.isnan(events.depth_km).sum()):
        progress.warn(f"{unknown:,} events have no depth, and are taken to be shallow.")
    return events


def _completeness(events: Catalog, years: float, settings: SourceSettings, progress: Progress) -> Recurrence:
    method = McMethod.AUTOMATIC if settings.mc is None else McMethod.FIXED
    fit = fit_recurrence(events.mag, years, None, Settings(mc_method=method, mc=settings.mc), progress)
    if fit.status[0] != OK:
        raise InputError(
            f"Sources need {MIN_EVENTS} events of several magnitudes from Mc up, and there are {fit.n[0]:,} "
            f"({fit.status[0]}). Use a longer catalogue or a larger extent, or set MC."
        )
    warn_of_missed_tail(fit, progress)
    if settings.mc is None and fit.n[0] < TRUSTED_MC_EVENTS:
        progress.warn(
            f"Mc is {fit.mc[0]:g}, and the sources rest on only {fit.n[0]:,} events from there up, so their rates are "
            "uncertain. If the catalogue is complete from a lower magnitude, set MC."
        )
    return fit


def _layers(events: Catalog, regimes: Array, inland_km: Array) -> list[tuple[Regime, Catalog, Array]]:
    """Each layer's regime, its events, and its depth in each pixel: NaN where it cannot be."""
    everywhere = np.ones(inland_km.shape)
    interface = np.where(inland_km <= INNER_KM, interface_depth_km(inland_km), np.nan)
    layers = [
        (Regime.CRUST, events[regimes == Regime.CRUST], everywhere * CRUST_DEPTH_KM),
        (Regime.INTERFACE, events[regimes == Regime.INTERFACE], interface),
    ]
    for top, bottom in zip(SLAB_EDGES_KM, SLAB_EDGES_KM[1:]):
        members = events[(events.depth_km > top) & (events.depth_km <= bottom)]
        layers.append((Regime.SLAB, members, everywhere * np.round(members.depth_km.sum() / max(len(members), 1))))
    return [layer for layer in layers if len(layer[1])]


def _shares(events: Catalog, regime: Regime, allowed: Array, grid: RasterGrid, progress: Progress) -> Array:
    """Hazard is for the long term, so recent events count no more than old ones. Only the crust has a floor."""
    window = Window(Window.plain(grid).covariates, np.nan_to_num(grid.areas_km2()) * allowed)
    settings = SmoothingSettings(least_km=LEAST_SMOOTHING_KM, recency=False, floor=regime == Regime.CRUST)
    if not window.inside.ravel()[grid.pixel_of(events.lon, events.lat)].any():
        return window.area_km2 / window.area_km2.sum()
    share = learning.smooth(events, window, settings, progress.quiet()).share
    progress.report(1)
    if regime == Regime.SLAB:  # far tails would put slab where there is none
        ordered = np.sort(share, axis=None)
        share = np.where(share >= ordered[np.searchsorted(np.cumsum(ordered), SLAB_TAIL)], share, 0)
    return share / share.sum()


def _mmax(
    regime: Regime, events: Catalog, lon: Array, lat: Array, settings: SourceSettings, progress: Progress
) -> Array:
    mmax = np.full(len(lon), settings.mmax or DEFAULT_MMAX[regime])
    if mmax[0] <= settings.mmin:
        raise InputError(f"MMAX, {mmax[0]:g}, must be above the smallest magnitude of the sources, {settings.mmin:g}.")
    if settings.mmax is None:
        for event in np.flatnonzero(events.mag + MMAX_MARGIN > DEFAULT_MMAX[regime] + 0.05):
            near = geodesic_km(lon, lat, events.lon[event], events.lat[event]) <= MMAX_REACH_KM
            mmax[near] = np.maximum(mmax[near], round(events.mag[event] + MMAX_MARGIN, 1))
    elif settings.mmax < events.mag.max() - MAG_TOLERANCE:
        progress.warn(f"MMAX is {mmax[0]:g}, but the catalogue has a {regime.label} event of M {events.mag.max():.1f}.")
    return mmax
