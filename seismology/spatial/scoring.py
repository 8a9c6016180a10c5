"""How well a rate map foretold where and how many earthquakes came."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, pdtr, pdtrc, stdtrit

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.raster import Raster
from .window import RATE_AREA_KM2, Window

TIME_BLOCKS = 20


@dataclass(frozen=True)
class Score:
    """``gains`` is each event's log2 of its chance under the forecast over that under the baseline.

    ``interval`` allows for clusters in time, and ``t_interval`` does not. ``at_least`` and ``at_most`` are the number
    test's chances of so many events. ``spatial_quantile`` is small if their places are less likely than the map says.
    The Molchan curve is the share of events ``missed`` against the share of area ``alarmed``.
    """

    events: Catalog
    gains: Array
    interval: tuple[float, float]
    t_interval: tuple[float, float]
    expected: float
    at_least: float
    at_most: float
    spatial_log_likelihood: float
    spatial_quantile: float
    alarmed: Array
    missed: Array

    @property
    def gain_bits(self) -> float:
        return float(self.gains.mean())

    @property
    def area_skill(self) -> float:
        """The area above the Molchan curve: 0.5 for a guess, and near 1 at best."""
        return float(1 - np.diff(self.alarmed) @ (self.missed[1:] + self.missed[:-1]) / 2)


def score_forecast(
    catalog: Catalog,
    observation: Observation,
    forecast: Raster,
    baseline: Raster | None = None,
    floor: float = 0.01,
    simulations: int = 1000,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Score:
    """Score the first band against a baseline, or an even map. Each is normalised, and mixed with a ``floor`` share
    of an even map so that one event on a zero does not decide everything."""
    grid, rates = forecast.grid, forecast.values[0].astype(float)
    other = np.ones(grid.shape) if baseline is None else baseline.sample(*grid.centres())[0]
    window = Window.of(Raster(grid, np.array([rates, other]), ("forecast", "baseline")))
    events, pixel = window.select(catalog, progress)
    area, theirs = window.area_km2[window.inside], np.ones(len(events))
    if baseline is not None:
        theirs = _relative_baseline(baseline, window, events, floor)
        if lost := np.isnan(theirs).sum():
            if lost == len(events):
                raise InputError("BASELINE has no data at any event. Choose one that covers them.")
            progress.warn(f"{lost:,} events lie on pixels with no data and are left out.")
        known = np.isfinite(theirs)
        events, pixel, theirs = events[known], pixel[known], theirs[known]
    place = (np.cumsum(window.inside) - 1)[pixel]
    relative = _relative(rates[window.inside], rates[window.inside], area, floor, "FORECAST")
    if not (relative[place] * theirs).all():
        raise InputError("An event lies where a map is 0, so the gain is infinite. Raise FLOOR above 0.")
    ours, gains, n = relative * area / area.sum(), np.log2(relative[place] / theirs), len(place)
    expected = float(rates[window.inside] @ area / RATE_AREA_KM2 * observation.years)
    block = np.minimum(observation.days_until(events.time) / observation.days * TIME_BLOCKS, TIME_BLOCKS - 1).astype(
        int
    )
    rng, total = np.random.default_rng(seed), np.cumsum(ours)
    seen = _log_likelihood(place, ours)
    drawn = [
        _log_likelihood(np.searchsorted(total, np.sort(rng.random(n)) * total[-1]), ours)
        for _ in progress.each(range(simulations))
    ]
    quantile = float(np.mean(np.array(drawn) <= seen + 1e-9)) if drawn else np.nan
    tests = expected, float(pdtrc(n - 1, expected)), float(pdtr(n, expected)), seen, quantile
    return Score(
        events,
        gains,
        _interval(gains, block),
        _interval(gains, np.arange(n)),
        *tests,
        *_molchan(rates[window.inside], area, place),
    )


def _relative(values: Array, rates: Array, area: Array, floor: float, name: str) -> Array:
    """Some values of a map, as multiples of its mean, which is that of ``rates`` over their ``area``."""
    if rates.min() < 0 or not rates.any():
        raise InputError(f"{name} is not a rate map: it has negative values, or is 0 everywhere.")
    return (1 - floor) * values * area.sum() / (rates @ area) + floor


def _relative_baseline(baseline: Raster, window: Window, events: Catalog, floor: float) -> Array:
    """At the events, from its own pixels: resampling would blur it, and so favour the forecast.

    Its mean over the window is taken on the finer of the two grids.
    """
    rates, area = window.covariates.values[1][window.inside], window.area_km2[window.inside]
    pixel, own_area = window.grid.pixel_of(*baseline.grid.centres()), np.nan_to_num(baseline.grid.areas_km2())
    shared = (pixel >= 0) & window.inside.ravel()[pixel] & np.isfinite(baseline.values[0])
    if shared.sum() > len(rates):
        rates, area = baseline.values[0][shared].astype(float), own_area[shared]
    return _relative(baseline.sample(events.lon, events.lat)[0].astype(float), rates, area, floor, "BASELINE")


def _interval(gains: Array, block: Array) -> tuple[float, float]:
    """Student's 95 % interval for a mean, where only different blocks are independent."""
    sums = np.bincount(block, gains - gains.mean())[np.bincount(block) > 0]
    if len(sums) < 2:
        return np.nan, np.nan
    half = stdtrit(len(sums) - 1, 0.975) * np.sqrt(sums @ sums * len(sums) / (len(sums) - 1)) / len(gains)
    return float(gains.mean() - half), float(gains.mean() + half)


def _log_likelihood(place: Array, shares: Array) -> float:
    """Of Poisson counts in the pixels, with the map scaled to the number of events."""
    counts = np.unique(place, return_counts=True)[1]
    return float(np.log(shares[place] * len(place)).sum() - len(place) - gammaln(counts + 1).sum())


def _molchan(rates: Array, area: Array, place: Array) -> tuple[Array, Array]:
    """Alarms are raised from the highest rate down, in all pixels of one rate together."""
    _, rank = np.unique(-rates, return_inverse=True)
    alarmed, hits = np.append(0, np.cumsum(np.bincount(rank, area))), np.bincount(rank[place], minlength=rank.max() + 1)
    corners = np.unique(np.concatenate([[0, len(hits)], np.flatnonzero(hits), np.flatnonzero(hits) + 1]))
    return alarmed[corners] / alarmed[-1], 1 - np.append(0, np.cumsum(hits))[corners] / len(place)
