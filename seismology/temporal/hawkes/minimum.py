"""Where the intensity is lowest, between events too."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array, expand_ranges
from ...core.parallel import slices
from ...core.progress import SILENT, Progress
from .model import Intensity

MAX_GRID = 2_000_000


def regular_times(intensity: Intensity, each_cycle: int, at_least: int) -> Array:
    """Evenly spaced, and close enough to follow the trend and the shortest cycle."""
    model, end = intensity.model, intensity.series.end
    count = max(at_least, each_cycle * model.orders.harmonics * end / model.period_days)
    return np.linspace(0, end, int(min(count, MAX_GRID)) + 1)


def lowest_points(intensity: Intensity, progress: Progress = SILENT) -> tuple[Array, Array]:
    """The times and values of the deepest dips, lowest first. A time stands for the moment just after it.

    Between events the intensity changes no faster than its responses decay and its cycle turns, so a grid at those
    scales brackets every dip. The deepest are then narrowed down.
    """
    series, model = intensity.series, intensity.model
    breaks = np.unique(np.clip(np.concatenate([[0, series.end], series.days, series.external]), 0, series.end))
    times = [regular_times(intensity, 24, 1000), breaks, np.nextafter(breaks[1:], -np.inf)]
    for rate, order, part in zip(model.rates, model.orders[2:], model.orders.parts[1:]):
        if order:
            ladder = np.cumsum(0.15 * 1.08 ** np.arange(32 + order if model.weights[part].min() < 0 else 20)) / rate
            gap, rung = expand_ranges(np.zeros(len(breaks) - 1, dtype=int), np.searchsorted(ladder, np.diff(breaks)))
            times.append(breaks[gap] + ladder[rung])
    days = np.unique(np.concatenate(times))

    def value(at: Array) -> Array:
        return np.concatenate(
            [model.weights @ intensity.terms(at[part], True) for part in progress.each(slices(len(at), 200_000))]
        )

    values = value(days)
    dips = np.flatnonzero((values <= np.append(np.inf, values[:-1])) & (values <= np.append(values[1:], np.inf)))
    dips = dips[np.argsort(values[dips])[:300]]
    low, best, high = days[np.maximum(dips - 1, 0)], days[dips], days[np.minimum(dips + 1, len(days) - 1)]
    for _ in range(12):
        trials = np.column_stack([(low + best) / 2, best, (best + high) / 2])
        pick = value(trials.ravel()).reshape(-1, 3).argmin(axis=1)
        low, best, high = (
            np.column_stack([low, trials, high])[np.arange(len(pick)), pick + shift] for shift in range(3)
        )
    ranks = np.argsort(values := value(best))
    return best[ranks], values[ranks]
