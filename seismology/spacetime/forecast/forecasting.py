"""The forecast of a sequence from any moment, using earlier events only."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...catalog.events import MAG_TOLERANCE
from ...core.arrays import Array
from ...core.errors import TooLarge
from ...core.progress import SILENT, Progress
from ...geo.raster import RasterGrid
from ..history import History
from ..model import LARGEST_MMAX, MMAX_MARGIN, SpaceTimeModel
from ..simulation import MAX_EVENTS
from .direct import Cells
from .evidence import BETA, LEADERS, Evidence, Roles
from .futures import Cascades, Outlook
from .magnitudes import BentModel
from .main_shock import PIXELS_ACROSS, area_round, find_main_shock, whole_extent
from .posterior import posterior_draws
from .prior import Prior, learn_prior
from .result import MAGNITUDES, WINDOW_DAYS, ForecastTable, Futures, MainShock, ProductivityUpdate, SequenceForecast
from .table import QUANTILES, Window

DRAWS = 6000
FEWEST_FUTURES, USUAL_FUTURES, USUAL_EVENTS = 200, 10_000, 1_500_000
"""Fewer futures are made where the usual number would have more events than that in all."""


def forecast_sequence(
    model: SpaceTimeModel,
    past: History,
    moment: float,
    days: float = 7.0,
    grid: RasterGrid | None = None,
    seed: int = 0,
    catalogs: int = USUAL_FUTURES,
    progress: Progress = SILENT,
    *,
    main_shock: MainShock | None = None,
    depth_km: Array | None = None,
    prior: Prior | None = None,
    magnitudes: Sequence[float] = MAGNITUDES,
) -> SequenceForecast:
    """The table for a year from ``moment``, and the map and catalogues of its first ``days``.

    ``past`` has the events from the model's least magnitude. If it ends before the moment, the time between is
    simulated too. ``depth_km`` is for each of its events. By default the main shock is that of `find_main_shock`, the
    grid is that of `area_round`, or the model's whole region in a quiet time, and the prior is learnt from the past.
    A large sequence gets fewer than ``catalogs`` futures.
    """
    past = past.between(past.start, min(past.end, moment))
    depth_km = np.full(len(past), np.nan) if depth_km is None else depth_km[: len(past)]
    main = main_shock or find_main_shock(model, past, moment, None if grid is None else grid.extent, depth_km)
    grid = grid or _default_grid(model, main)
    rng = np.random.default_rng(seed)
    if prior is None:
        before = past if main is None else past.between(past.start, main.day)
        prior = learn_prior(model, before, depth_km, rng, progress.part(0, 0.3))

    model = BentModel.suiting(_allowing_larger(model, main), past, None if main is None else main.index)
    roles = Roles.of(model, past, _watched_area(main, grid), main)
    background = Cells.on(model, grid, progress.quiet())
    watched = background if roles.grid is grid else Cells.on(model, roles.grid)
    evidence = Evidence.of(model, past, roles, float(watched.rate.sum()), most_runs=400)
    mean, spread = prior.normal(model, past.mag[roles.leaders], depth_km[roles.leaders])
    draws, weight = posterior_draws(evidence.log_likelihood, mean, spread, DRAWS, rng)
    progress.report(0.4)

    def resampled(count: int) -> Array:
        rows = draws[rng.choice(DRAWS, count, p=weight)]
        return rows[np.argsort(rows[:, BETA], kind="stable")]

    end = moment + max(days, *WINDOW_DAYS)
    pilot = Outlook(model, past, roles, background, Cells.round(model, grid), resampled(1000), end)
    outlook = replace(pilot, unknowns=resampled(_future_count(pilot.usual_events, catalogs)))
    cascades = Cascades.of(outlook, rng, progress.part(0.4, 0.8))

    expected = outlook.direct_map(moment, moment + days, progress) + cascades.later_map(moment, moment + days, progress)
    progress.report(0.9)
    events, at = cascades.events, cascades.within(moment, moment + days)
    columns = events.catalog, events.days, events.lon, events.lat, events.mag
    aftershocks = _magnitudes_since(main, past, grid)
    return SequenceForecast(
        moment,
        days,
        main,
        grid,
        expected,
        _table(cascades, moment, main, np.array(magnitudes, dtype=float), aftershocks, rng, progress.part(0.9, 1)),
        Futures(len(events.capped), *(column[at] for column in columns)),
        None
        if main is None
        else _update(pilot.unknowns[:, LEADERS], len(_magnitudes_since(main, past, roles.grid)), prior),
        m0=model.m0,
        mag_step=model.mag_step,
        b_value=float(np.mean([law.b for law in cascades.laws])),
        mmax=model.mmax,
        capped_share=float(events.capped.mean()),
        bend=model.bend,
    )


def _default_grid(model: SpaceTimeModel, main: MainShock | None) -> RasterGrid:
    if main is not None:
        return area_round(main)
    return RasterGrid.covering(model.region.extent, model.region.extent.nice_size(PIXELS_ACROSS**2))


def _watched_area(main: MainShock | None, grid: RasterGrid) -> RasterGrid:
    """Whose events update the forecast: the grid's own, unless it cuts the core of the sequence."""
    whole = None if main is None else whole_extent(grid.extent, main.lon, main.lat, main.mag)
    return grid if whole is None else RasterGrid.fitting(whole, 1000)


def _allowing_larger(model: SpaceTimeModel, main: MainShock | None) -> SpaceTimeModel:
    """No magnitude of the table, nor the main shock's, is impossible just because the fitted years had none."""
    largest = max(*MAGNITUDES, -math.inf if main is None else main.mag)
    return replace(model, mmax=max(model.mmax, min(largest + MMAX_MARGIN, LARGEST_MMAX), largest + 0.1))


def _future_count(usual_events: float, asked: int) -> int:
    affordable = min(USUAL_EVENTS * max(asked / USUAL_FUTURES, 1), MAX_EVENTS / 2) / max(usual_events, 1)
    count = min(asked, max(int(round(affordable, -2)), FEWEST_FUTURES))
    if count * usual_events > MAX_EVENTS:
        raise TooLarge(
            "The simulation would pass {most:,} events. Ask for a shorter time or fewer catalogues, or fit the "
            "model from a larger magnitude.",
            most=MAX_EVENTS,
        )
    return count


def _magnitudes_since(main: MainShock | None, past: History, grid: RasterGrid) -> Array:
    later = past.days > (math.inf if main is None else main.day)
    return past.mag[later][grid.pixel_of(past.lon[later], past.lat[later]) >= 0]


def _update(log_factors: Array, events: int, prior: Prior) -> ProductivityUpdate:
    factor, low, high = np.exp(np.quantile(log_factors, QUANTILES)).tolist()
    return ProductivityUpdate(events, factor, low, high, prior.productivity_spread, prior.sequences)


def _table(
    cascades: Cascades,
    moment: float,
    main: MainShock | None,
    mags: Array,
    seen: Array,
    rng: np.random.Generator,
    progress: Progress,
) -> ForecastTable:
    events, law = cascades.events, cascades.outlook.model.magnitudes
    entries, above_main = [], []
    for last in progress.each([moment + days for days in WINDOW_DAYS]):
        at = cascades.within(moment, last)
        intensity = cascades.outlook.direct_counts(moment, last) + cascades.later_counts(moment, last, progress)
        window = Window(events.catalog[at], events.mag[at], intensity, cascades.laws)
        entries.append([window.entry(mag, rng) for mag in progress.quiet().each(mags.tolist())])
        above_main.append(math.nan if main is None else window.entry(main.mag, rng).probability)
    expected, median, low, high, chance = np.maximum.accumulate(np.moveaxis(np.array(entries), -1, 0), axis=1)
    return ForecastTable(
        np.array(WINDOW_DAYS),
        mags,
        expected,
        median.astype(np.int64),
        low.astype(np.int64),
        high.astype(np.int64),
        probability=chance,
        above_main_shock=np.maximum.accumulate(above_main),
        extrapolated=mags < law.mmin - MAG_TOLERANCE,
        observed=(seen[:, None] >= mags - MAG_TOLERANCE).sum(axis=0),
    )
