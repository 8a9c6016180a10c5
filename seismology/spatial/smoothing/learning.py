"""Smoothed rates, with every choice made by how well the earlier events foretell the later ones of the same input."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ...catalog.events import Catalog
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.parallel import map_chunks
from ...core.progress import SILENT, Progress
from ...geo.raster import Raster
from ..trend import fit_trend
from ..window import RATE_AREA_KM2, Window
from .kernels import POWER_LAW, Epicentres, Kernel

MAX_EVENTS = 500_000
EARLIER_SHARE, FEWEST_LATER = 0.7, 15
MARGIN_KM = 200.0
DAMPINGS = (0.0, 0.25, 0.5, 0.75, 1.0)
RANKS = (1, 2, 3, 5, 10, 20, 50)
ROUNDS = 300
FLOOR = 0.005
"""The least share of a blend that is spread evenly: no place is known to be safe."""


class SmoothingMethod(IntEnum):
    BLEND = 0
    ADAPTIVE = 1
    FIXED = 2


@dataclass(frozen=True)
class SmoothingSettings:
    """A blank ``rank`` or ``bandwidth_km`` is learned. The last four are for the blend."""

    method: SmoothingMethod = SmoothingMethod.BLEND
    rank: int | None = None
    bandwidth_km: float | None = None
    least_km: float = 0.0
    damp: bool = True
    stretch: bool = True
    recency: bool = True
    floor: bool = True


DEFAULTS = SmoothingSettings()
TREND, EVEN = "trend", "even"


@dataclass(frozen=True)
class Smoothed:
    """``share`` is of the window's ``n`` events, by pixel. ``parts`` weights kernels, `TREND` and `EVEN`."""

    window: Window
    n: int
    share: Array
    parts: dict[Kernel | str, float]
    damping: float

    def rate_map(self, years: float) -> Array:
        """Events a year per 10,000 km2; NaN outside the window."""
        return self.share * self.n / years * RATE_AREA_KM2 / np.where(self.window.inside, self.window.area_km2, np.nan)


def smooth(catalog: Catalog, window: Window, settings: SmoothingSettings = DEFAULTS, progress: Progress = SILENT) -> Smoothed:
    """Events just outside the window count too. Only the blend uses the window's covariates."""
    inside, _ = window.select(catalog, progress)
    events = catalog[window.grid.extent.grown(MARGIN_KM, 0.1).contains(catalog.lon, catalog.lat)].in_time_order()
    events = events[np.isfinite(np.add(*window.grid.extent.place(events.lon, events.lat)))]
    if len(events) > MAX_EVENTS:
        raise InputError(f"{len(events):,} events pass the limit of {MAX_EVENTS:,}. Raise MIN_MAG.")
    parts, damping = _learn(events, window, settings, progress.part(0, 0.7))
    maps = _Maps(events, window, settings, progress).each(list(parts), damping, progress.part(0.7, 1))
    share = np.asarray(sum(weight * one for weight, one in zip(parts.values(), maps)))
    return Smoothed(window, len(inside), share / share.sum(), parts, damping)


class _Maps:
    """The shares by pixel that some events give, for any part of a blend."""

    def __init__(self, events: Catalog, window: Window, settings: SmoothingSettings, progress: Progress) -> None:
        self.epicentres, self.window = Epicentres(events, window.grid, settings.least_km, progress), window
        self.covered, self.trend = window.coverage, None
        pixel = _pixels(events, window)
        if settings.method == SmoothingMethod.BLEND and window.covariates.names and (pixel >= 0).any():
            try:
                self.trend = fit_trend(_with_logs(window), pixel[pixel >= 0], progress).intensity
            except InputError as error:
                progress.warn(f"The covariates are not used. {error}")

    def each(self, parts: list[Kernel | str], damping: float, progress: Progress) -> Iterator[Array]:
        for part in parts:  # work out what kernels share before the threads start
            if isinstance(part, Kernel):
                _ = part.rank and self.epicentres.neighbour_km(part.rank), part.stretched and self.epicentres.shapes
        return map_chunks(lambda part: self.one(part, damping), parts, progress)

    def one(self, part: Kernel | str, damping: float) -> Array:
        trend = 1.0 if self.trend is None else self.trend
        if isinstance(part, Kernel):
            mass = self.epicentres.mass(part, damping) * self.covered * (np.sqrt(trend) if part.tilted else 1)
        else:
            mass = self.window.area_km2 * (trend if part == TREND else 1)
        return mass / mass.sum() if mass.any() else self.one(EVEN, damping)


def _pixels(events: Catalog, window: Window) -> Array:
    pixel = window.grid.pixel_of(events.lon, events.lat)
    return np.where((pixel >= 0) & window.inside.ravel()[pixel], pixel, -1)


def _with_logs(window: Window) -> Window:
    """Rates fall off fastest close to a structure, so a covariate such as a distance also enters by its log."""
    raster, inside = window.covariates, window.inside
    logs = {
        f"log {name}": np.log(np.maximum(values, 0) + values[inside].mean() / 10)
        for name, values in zip(raster.names, raster.values)
        if values[inside].min() >= 0 and len(np.unique(values[inside][::7])) > 10
    }
    return Window(
        Raster(raster.grid, np.array([*raster.values, *logs.values()]), (*raster.names, *logs)), window.area_km2
    )


def _power_law(rank: int) -> dict[Kernel | str, float]:
    return {Kernel(size, rank): share for size, share in POWER_LAW}


def _learn(
    events: Catalog, window: Window, settings: SmoothingSettings, progress: Progress
) -> tuple[dict[Kernel | str, float], float]:
    if settings.method == SmoothingMethod.FIXED and settings.bandwidth_km:
        return {Kernel(settings.bandwidth_km): 1.0}, 0.0
    if settings.method == SmoothingMethod.ADAPTIVE and settings.rank:
        return _power_law(settings.rank), 0.0
    split = int(EARLIER_SHARE * len(events))
    earlier, later = events[:split], events[split:]
    later = later[_pixels(later, window) >= 0]
    if len(later) < FEWEST_LATER:
        progress.warn("There are too few events to learn the smoothing from, so it is a broad default.")
        even: dict[Kernel | str, float] = {EVEN: 0.02} if settings.floor and settings.method == SmoothingMethod.BLEND else {}
        return {Kernel(50.0): 1.0} if settings.method == SmoothingMethod.FIXED else {**_power_law(2), **even}, 0.0
    maps, pixel = _Maps(earlier, window, settings, progress.quiet()), _pixels(later, window)
    votes = Epicentres(later, window.grid, progress=progress).burst_sizes ** -0.5  # or one sequence would decide it all
    votes, even_share = votes / votes.sum(), maps.one(EVEN, 0).ravel()[pixel]

    def at_later(parts: list[Kernel | str], damping: float, step: Progress) -> Array:
        return np.array([share.ravel()[pixel] for share in maps.each(parts, damping, step)])

    def score(parts: dict[Kernel | str, float], damping: float = 0.0) -> float:
        shares = np.array(list(parts.values())) @ at_later(list(parts), damping, progress.quiet())
        return float(votes @ np.log(0.99 * shares + 0.01 * even_share))

    usual_km = float(f"{np.median(maps.epicentres.neighbour_km(10)):.2g}") or 1.0
    if settings.method == SmoothingMethod.FIXED:
        widths = [float(f"{usual_km * 1.25**step:.2g}") for step in range(-8, 12)]
        return {Kernel(max(progress.each(widths), key=lambda km: score({Kernel(km): 1.0}))): 1.0}, 0.0
    if settings.method == SmoothingMethod.ADAPTIVE:
        return max(map(_power_law, progress.each(RANKS)), key=score), 0.0
    trial: dict[Kernel | str, float] = {Kernel(1.5, 2): 0.6, Kernel(1.0, 10): 0.3, Kernel(5 * usual_km): 0.1}
    damping = max(progress.part(0, 0.4).each(DAMPINGS), key=lambda value: score(trial, value)) if settings.damp else 0.0
    parts = _library(settings, usual_km, maps.trend is not None)
    shares, weights = (
        at_later(parts, damping, progress.part(0.4, 1)) + 1e-6 * even_share,
        np.full(len(parts), 1 / len(parts)),
    )
    for _ in range(ROUNDS):  # expectation-maximisation
        weights *= shares @ (votes / (weights @ shares))
    blend = {part: float(weight) for part, weight in zip(parts, weights) if weight > 0.002}
    blend.update({EVEN: max(blend.get(EVEN, 0), FLOOR)} if settings.floor else {})
    return {part: weight / sum(blend.values()) for part, weight in blend.items()}, damping


def _library(settings: SmoothingSettings, usual_km: float, with_trend: bool) -> list[Kernel | str]:
    sizes = [(1.0, 2), (2.0, 2), (5.0, 2), (1.0, 10), (0.6 * usual_km, 0), (1.5 * usual_km, 0), (5 * usual_km, 0)]
    parts: list[Kernel | str] = [
        Kernel(size, rank, settings.stretch, recent) for recent in {False, settings.recency} for size, rank in sizes
    ]
    parts += [Kernel(1.0, 2), Kernel(1.0, 10), Kernel(4.0, 10), Kernel(1.0, 50), Kernel(2.5 * usual_km)]
    if with_trend:
        parts += [Kernel(4.0, 2, tilted=True), Kernel(4 * usual_km, tilted=True), *[TREND] * settings.floor]
    return list(dict.fromkeys([*parts, *[EVEN] * settings.floor]))
