"""Simulated futures, and what they say about the coming days."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..catalog.events import MAG_TOLERANCE
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import tr
from ..core.progress import SILENT, Progress
from ..figures import plots
from ..tables.fields import Column, with_interval
from ..tables.layer import Layer, Tabular
from .runs import Plan, Runs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SMALLEST_BATCH = 50
"""The fewest runs that a forecast simulates together, which sets the most events that one may have."""
MAX_WORK, MAX_STOPPED = 20_000_000, 5
"""The events, or the stopped runs, after which a forecast makes do with the runs that it has."""
Z_95 = 1.959964


@dataclass(frozen=True, repr=False)
class Forecast(Brief, Tabular):
    """By days ahead. ``counts`` is the mean, median and 95 % range; ``chance`` is of at least one event of ``mag`` and
    up, with the 95 % interval of the simulation's own error. Neither allows for error in the parameters.

    A figure is NaN if it depends on how the ``stopped`` runs would have gone on. So is the chance, if ``mag`` is.
    """

    days: Array
    counts: Array
    chance: Array
    mag: float
    runs: int
    stopped: int

    def _headline(self) -> dict[str, object]:
        return {"days": self.days[-1], "mean": self.counts[0, -1], "mag": self.mag, "chance": self.chance[0, -1]}

    @property
    def chance_label(self) -> str:
        return tr("Chance") if np.isnan(self.mag) else tr("Chance of M {mag:g} and up", mag=self.mag)

    @property
    def bands(self) -> dict[str, Array]:
        """By label, the middle and 95 % limits of each figure that is known."""
        bands = {tr("Number of events"): self.counts[1:], self.chance_label: self.chance}
        return {label: band for label, band in bands.items() if np.isfinite(band[0]).any()}

    def columns(self) -> list[Column]:
        return [
            Column("days", self.days, tr("Days ahead")),
            Column("mean", self.counts[0], tr("Mean number")),
            *with_interval("median", self.counts[1:], tr("Number of events")),
            *with_interval("chance", self.chance, self.chance_label),
        ]

    def to_layer(self) -> Layer:
        """A row for each number of days ahead."""
        return Layer.of(self.columns())

    def plot(self) -> Figure:
        """The number of events and the chance of a large one, by days ahead."""
        if not self.bands:
            raise InputError("The simulations grew too large, so the forecast is blank and has no picture.")
        figure, panels = plots.panels(len(self.bands))
        for plot, (label, (middle, low, high)) in zip(panels, self.bands.items()):
            plot.fill_between(self.days, low, high, color="#d5d5d5")
            plot.plot(self.days, middle, color=plots.ORANGE)
            plots.label(plot, tr("Days ahead"), label)
        return figure


def days_ahead(horizon_days: float) -> Array:
    """Each day of a short forecast, or else 30 even steps."""
    if horizon_days in range(1, 91):
        return np.arange(1.0, horizon_days + 1)
    return np.linspace(0, horizon_days, 31)[1:]


def forecast_from_runs(
    simulate: Callable[[Plan], Runs], plan: Plan, days: Array, mag: float, progress: Progress = SILENT
) -> Forecast:
    """Simulate a plan in batches, and sum up the runs at so many ``days`` after its start.

    If a run outgrows its share, all start again in smaller batches: to redo only that one would favour quiet futures.
    """
    rng = np.random.default_rng(plan.seed)
    batch_size = plan.runs
    done = events = stopped = 0
    tallies: list[tuple[Array, Array, Array]] = []
    while done < plan.runs and events < MAX_WORK and stopped < MAX_STOPPED:
        progress.report(max(done / plan.runs, events / MAX_WORK))
        batch = simulate(replace(plan, runs=min(batch_size, plan.runs - done), seed=int(rng.integers(2**63))))
        if batch.stopped.any() and batch_size > SMALLEST_BATCH:
            batch_size = max(batch_size // 8, SMALLEST_BATCH)
            done = events = 0
            tallies = []
        else:
            tallies.append(_tally(batch, plan.start + days, mag))
            done += len(batch.stopped)
            events += len(batch.run)
            stopped += int(batch.stopped.sum())
        del batch  # before the next takes as much memory again
    counts, has_large, is_cut_short = map(np.concatenate, zip(*tallies))
    count_rows = _where_agreed(_count_rows(counts), _count_rows(np.where(is_cut_short, 1e30, counts)))
    chance_rows = _where_agreed(_chance_rows(has_large), _chance_rows(has_large | is_cut_short))
    is_unknown = np.isnan(chance_rows[0]) | np.isnan(mag)
    return Forecast(days, count_rows, np.where(is_unknown, np.nan, chance_rows), mag, done, stopped)


def _tally(runs: Runs, ends: Array, mag: float) -> tuple[Array, Array, Array]:
    """For each run up to each time: its events, whether one is large, and whether some are missing."""
    step = np.minimum(np.searchsorted(ends, runs.days), len(ends) - 1)
    cell = runs.run * len(ends) + step

    def cumulative(cells: Array) -> Array:
        return np.bincount(cells, minlength=len(runs.stopped) * len(ends)).reshape(-1, len(ends)).cumsum(axis=1)

    is_large = runs.mag >= mag - MAG_TOLERANCE
    return cumulative(cell), cumulative(cell[is_large]) > 0, runs.complete_until[:, None] < ends


def _where_agreed(least: Array, most: Array) -> Array:
    """A figure stands if it hardly matters whether the stopped runs had no more events, or endless ones."""
    return np.where(np.isclose(least, most, rtol=0.02, atol=0), least, np.nan)


def _count_rows(counts: Array) -> Array:
    return np.vstack([counts.mean(axis=0), np.quantile(counts, [0.5, 0.025, 0.975], axis=0)])


def _chance_rows(has_large: Array) -> Array:
    """The share of the runs, and Wilson's interval."""
    share = has_large.mean(axis=0)
    z2_over_n = Z_95**2 / len(has_large)
    middle = (share + z2_over_n / 2) / (1 + z2_over_n)
    half_width = np.sqrt(z2_over_n * (share * (1 - share) + z2_over_n / 4)) / (1 + z2_over_n)
    return np.clip([share, middle - half_width, middle + half_width], 0, 1)
