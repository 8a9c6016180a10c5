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

    def intensity_at(days: Array) -> Array:
        chunks = progress.each(slices(len(days), 200_000))
        weights = intensity.model.weights
        return np.concatenate([weights @ intensity.terms(days[chunk], just_after=True) for chunk in chunks])

    grid = _bracketing_grid(intensity)
    dips = lowest_minima(intensity_at(grid), 300)
    low = grid[np.maximum(dips - 1, 0)]
    best = grid[dips]
    high = grid[np.minimum(dips + 1, len(grid) - 1)]
    for _ in range(12):
        trials = np.column_stack([(low + best) / 2, best, (best + high) / 2])
        lowest = intensity_at(trials.ravel()).reshape(-1, 3).argmin(axis=1)
        bracket = np.column_stack([low, trials, high])
        low, best, high = (bracket[np.arange(len(dips)), lowest + shift] for shift in range(3))
    values = intensity_at(best)
    order = np.argsort(values)
    return best[order], values[order]


def lowest_minima(values: Array, count: int) -> Array:
    """The places of up to ``count`` local minima, lowest first. The ends count too."""
    minima = np.flatnonzero((values <= np.append(np.inf, values[:-1])) & (values <= np.append(values[1:], np.inf)))
    return minima[np.argsort(values[minima])[:count]]


def _bracketing_grid(intensity: Intensity) -> Array:
    """Regular times, both sides of each event, and ever longer steps after it."""
    series, model = intensity.series, intensity.model
    jumps = np.unique(np.clip(np.concatenate([[0, series.end], series.days, series.external]), 0, series.end))
    times = [regular_times(intensity, each_cycle=24, at_least=1000), jumps, np.nextafter(jumps[1:], -np.inf)]
    for rate, order, part in zip(model.decay_rates, model.orders.of_responses, model.orders.response_parts):
        if order:
            steps = 32 + order if model.weights[part].min() < 0 else 20
            delays = np.cumsum(0.15 * 1.08 ** np.arange(steps)) / rate
            steps_until_next = np.searchsorted(delays, np.diff(jumps))
            jump, step = expand_ranges(np.zeros(len(jumps) - 1, dtype=int), steps_until_next)
            times.append(jumps[jump] + delays[step])
    return np.unique(np.concatenate(times))
