"""The skill of a forecast: its information gain, the CSEP number and spatial tests, and the Molchan diagram."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln, pdtr, pdtrc, stdtrit

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_number
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..core.progress import LOGGED, Progress
from ..figures import plots
from ..figures.legends import Graduated
from ..geo.earth import RATE_AREA_KM2
from ..geo.raster import Raster
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .legends import gain_classes
from .window import Window, first_band, without_data

TIME_BLOCKS = 20


@dataclass(frozen=True, repr=False)
class Score(Brief, Tabular):
    """``gains`` is each event's log2 of its chance under the forecast over that under the baseline.

    ``interval`` allows for clusters in time, and ``t_interval`` does not. ``at_least`` and ``at_most`` are the number
    test's chances of so many events. ``spatial_quantile`` is small if their places are less likely than the map says.
    The Molchan curve is the share of events ``missed`` against the share of area ``alarmed``.
    """

    events: Catalog
    observation: Observation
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

    def _headline(self) -> dict[str, object]:
        figures = {name: getattr(self, name) for name in ("expected", "gain_bits", "area_skill")}
        return {"events": len(self.events), **figures}

    def to_layer(self) -> Layer:
        """The events, each with its ``gain_bits``."""
        layer = self.events.to_layer([Column("gain_bits", self.gains, tr("Gain (bits an event)"))])
        return layer.styled(Graduated("gain_bits", gain_classes(), mag_field=self.events.origin.mag_field))

    def plot(self) -> Any:
        """The Molchan diagram, and a histogram of the events' gains."""
        figure, (molchan, gains) = plots.panels(2, height=4)
        molchan.plot(self.alarmed, self.missed, color=plots.ORANGE)
        molchan.plot([0, 1], [1, 0], color=plots.GREY, linestyle=":")
        plots.label(molchan, tr("Share of the area under alarm"), tr("Share of the events missed"))
        gains.hist(self.gains, 30, color=plots.BLUE)
        plots.label(gains, tr("Gain (bits an event)"), tr("Events"))
        return figure

    @property
    def simulated(self) -> bool:
        return self.events.simulated

    @property
    def gain_bits(self) -> float:
        """The information gain per earthquake. Times ln 2, it is in nats, as in pyCSEP."""
        return float(self.gains.mean())

    @property
    def area_skill(self) -> float:
        """The area above the Molchan curve: 0.5 for a guess, and near 1 at best."""
        return float(1 - np.diff(self.alarmed) @ (self.missed[1:] + self.missed[:-1]) / 2)


def score_rates(
    catalog: Catalog,
    observation: Observation,
    forecast: Raster,
    baseline: Raster | None = None,
    floor: float = 0.01,
    simulations: int = 1000,
    seed: int = 0,
    progress: Progress = LOGGED,
) -> Score:
    """Score a rate map against a baseline, or a homogeneous rate, on the events of an observed period."""
    check_number(floor, "{FLOOR}", 0, 1)
    check_number(simulations, "{SIMULATIONS}", 0, whole=True)
    check_number(seed, "{SEED}", 0, whole=True)
    window = _shared_window(forecast, baseline, progress)
    events, pixel = window.select(catalog, progress)
    if baseline is None:
        baseline_at_events = np.ones(len(events))
    else:
        baseline_at_events = _relative_baseline(baseline, window, events, floor)
        known = _covered(baseline_at_events, progress)
        events, pixel, baseline_at_events = events[known], pixel[known], baseline_at_events[known]

    rates = window.covariates.values[0][window.inside]
    area = window.area_km2[window.inside]
    cell = (np.cumsum(window.inside) - 1)[pixel]  # counted among the pixels inside
    relative = _relative(rates, rates, area, floor, "{FORECAST}")
    if not (relative[cell] * baseline_at_events).all():
        raise InputError("An event lies where a map is 0, so the gain is infinite. Raise {FLOOR} above 0.")
    gains = np.log2(relative[cell] / baseline_at_events)
    time_blocks = _time_blocks(events, observation)
    expected = float(rates @ area / RATE_AREA_KM2 * observation.years)
    log_likelihood, quantile = _spatial_test(cell, relative * area / area.sum(), simulations, seed, progress)
    alarmed, missed = _molchan(rates, area, cell)
    return Score(
        events=events,
        observation=observation,
        gains=gains,
        interval=_interval(gains, time_blocks),
        t_interval=_interval(gains, np.arange(len(events))),
        expected=expected,
        at_least=float(pdtrc(len(events) - 1, expected)),
        at_most=float(pdtr(len(events), expected)),
        spatial_log_likelihood=log_likelihood,
        spatial_quantile=quantile,
        alarmed=alarmed,
        missed=missed,
    )


def _shared_window(forecast: Raster, baseline: Raster | None, progress: Progress) -> Window:
    """The forecast's pixels where both maps have data, with the two as its covariates."""
    rates = first_band(forecast, "{FORECAST}", progress)
    grid = forecast.grid
    if baseline is None:
        baseline_rates = np.ones(grid.shape)
    else:
        first_band(baseline, "{BASELINE}", progress)
        baseline_rates = baseline.sample(*grid.centres())[0]
    return Window.of(Raster(grid, np.array([rates, baseline_rates]), ("forecast", "baseline")))


def _covered(baseline_at_events: Array, progress: Progress) -> Array:
    known = np.isfinite(baseline_at_events)
    if not known.any():
        raise InputError("{BASELINE} has no data at any event. Choose one that covers them.")
    if not known.all():
        progress.warn(without_data(np.count_nonzero(~known)))
    return known


def _relative(values: Array, rates: Array, area: Array, floor: float, name: str) -> Array:
    """Some values of a map, as multiples of its mean, which is that of ``rates`` over their ``area``."""
    if rates.min() < 0 or not rates.any():
        raise InputError("{name} is not a rate map: it has negative values, or is 0 everywhere.", name=Message(name))
    return (1 - floor) * values * area.sum() / (rates @ area) + floor


def _relative_baseline(baseline: Raster, window: Window, events: Catalog, floor: float) -> Array:
    """At the events, from its own pixels: resampling would blur it, and so favour the forecast.

    Its mean over the window is taken on the finer of the two grids.
    """
    rates = window.covariates.values[1][window.inside]
    area = window.area_km2[window.inside]
    pixel = window.grid.pixel_of(*baseline.grid.centres())
    shared = (pixel >= 0) & window.inside.ravel()[pixel] & np.isfinite(baseline.values[0])
    if shared.sum() > len(rates):
        rates = baseline.values[0][shared].astype(float)
        area = np.nan_to_num(baseline.grid.areas_km2())[shared]
    return _relative(baseline.sample(events.lon, events.lat)[0].astype(float), rates, area, floor, "{BASELINE}")


def _time_blocks(events: Catalog, observation: Observation) -> Array:
    """Which of `TIME_BLOCKS` equal parts of the observed time each event falls in."""
    if outside := np.count_nonzero((events.time < observation.start) | (events.time > observation.end)):
        raise InputError(
            "{count:,} events lie outside the observed period. Take the events and the period from one Selection.",
            count=outside,
        )
    elapsed = observation.days_until(events.time) / observation.days
    return np.minimum(elapsed * TIME_BLOCKS, TIME_BLOCKS - 1).astype(int)


def _interval(gains: Array, block: Array) -> tuple[float, float]:
    """Student's 95 % interval for a mean, where only different blocks are independent."""
    sums = np.bincount(block, gains - gains.mean())[np.bincount(block) > 0]
    if len(sums) < 2:
        return np.nan, np.nan
    half = stdtrit(len(sums) - 1, 0.975) * np.sqrt(sums @ sums * len(sums) / (len(sums) - 1)) / len(gains)
    return float(gains.mean() - half), float(gains.mean() + half)


def _spatial_test(cell: Array, shares: Array, simulations: int, seed: int, progress: Progress) -> tuple[float, float]:
    """The events' log likelihood, and the share of catalogues drawn from the forecast whose own is no greater."""
    observed = _log_likelihood(cell, shares)
    if not simulations:
        return observed, np.nan
    rng = np.random.default_rng(seed)
    cumulative = np.cumsum(shares)
    drawn = np.empty(simulations)
    for number in progress.each(range(simulations)):
        cells = np.searchsorted(cumulative, np.sort(rng.random(len(cell))) * cumulative[-1])
        drawn[number] = _log_likelihood(cells, shares)
    return observed, float(np.mean(drawn <= observed + 1e-9))


def _log_likelihood(cell: Array, shares: Array) -> float:
    """Of Poisson counts in the pixels, with the map scaled to the number of events."""
    counts = np.unique(cell, return_counts=True)[1]
    return float(np.log(shares[cell] * len(cell)).sum() - len(cell) - gammaln(counts + 1).sum())


def _molchan(rates: Array, area: Array, cell: Array) -> tuple[Array, Array]:
    """Alarms are raised from the highest rate down, in all pixels of one rate together."""
    _, rank = np.unique(-rates, return_inverse=True)
    alarmed = np.append(0, np.cumsum(np.bincount(rank, area)))
    hits = np.bincount(rank[cell], minlength=rank.max() + 1)
    corners = np.unique(np.concatenate([[0, len(hits)], np.flatnonzero(hits), np.flatnonzero(hits) + 1]))
    return alarmed[corners] / alarmed[-1], 1 - np.append(0, np.cumsum(hits))[corners] / len(cell)
