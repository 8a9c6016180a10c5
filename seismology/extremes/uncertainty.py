"""How far a fit can be trusted: its likelihood region, and the parametric bootstrap."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from .blocks import Samples
from .gev import cdf, quantile
from .likelihood import LOWEST_XI, evaluate

Z95 = 1.959964
DIRECTIONS = 160


def likelihood_region(
    samples: Samples, theta: Array, covariance: Array, best: Array, progress: Progress = SILENT
) -> Array:
    """Points on the surface where the log-likelihood is 1.92 below its best, by sample, point and parameter.

    A quantity's least and greatest values there are its 95 % profile-likelihood interval. The surface is found along
    rays from the estimate, first as the covariance suggests, then again about the middle of what was found.
    """
    turn = np.arange(DIRECTIONS) * np.pi * (3 - np.sqrt(5))
    height = 1 - (2 * np.arange(DIRECTIONS) + 1) / DIRECTIONS
    sphere = np.column_stack([np.sqrt(1 - height**2) * np.cos(turn), np.sqrt(1 - height**2) * np.sin(turn), height])
    rows = np.repeat(np.arange(len(theta)), DIRECTIONS)

    def surface(centre: Array, shape: Array) -> Array:
        sizes, axes = np.linalg.eigh(shape)
        rays = np.einsum("nij,nj,kj->nki", axes, np.sqrt(np.maximum(sizes, 0)), sphere).reshape(-1, 3)
        rays[:, 2] *= shape[rows, 2, 2] > 1e-18
        inner, outer, reach = np.zeros(len(rows)), np.full(len(rows), 12.0), np.ones(len(rows))
        todo = np.arange(len(rows))
        for _ in range(14):
            points = centre[rows[todo]] + reach[todo, None] * rays[todo]
            drop = best[rows[todo]] - evaluate(points, rows[todo], samples, 1, progress)[:, 0]
            z = np.where(points[:, 2] < LOWEST_XI, np.inf, np.sqrt(np.maximum(2 * drop, 1e-9)))
            todo, z = todo[np.abs(z - Z95) > 0.004], z[np.abs(z - Z95) > 0.004]
            inner[todo], outer[todo] = (
                np.where(z < Z95, reach[todo], inner[todo]),
                np.where(z < Z95, outer[todo], reach[todo]),
            )
            guess, width = reach[todo] * Z95 / z, outer[todo] - inner[todo]
            sound = (guess > inner[todo]) & (guess < outer[todo]) & (np.abs(z - Z95) < 0.8) & (width > 0.3)
            reach[todo] = np.where(sound, guess, inner[todo] + np.minimum(width / 2, reach[todo]))
        reach[todo] = inner[todo]
        return (centre[rows] + reach[:, None] * rays).reshape(len(theta), DIRECTIONS, 3)

    first = surface(theta, Z95**2 * covariance)
    offsets = first - first.mean(axis=1, keepdims=True)
    second = surface((theta + first.mean(axis=1)) / 2, 3 * np.einsum("nki,nkj->nij", offsets, offsets) / DIRECTIONS)
    return np.concatenate([first, second], axis=1)


def ks_distance(samples: Samples, theta: Array) -> Array:
    """The two-sided Kolmogorov-Smirnov distance, over the range that is not censored."""
    chance = cdf(theta, samples.x) ** np.where(samples.used, samples.exposure, 1)
    chance = np.sort(np.where(samples.observed, chance, np.where(samples.used, -1, 2)), axis=1)
    n, rank = np.maximum(samples.used.sum(axis=1, keepdims=True), 1), np.arange(chance.shape[1])
    gaps = np.maximum(chance - rank / n, (rank + 1) / n - chance)
    return np.where((chance >= 0) & (chance <= 1), gaps, 0).max(axis=1)


def bootstrap(
    samples: Samples, theta: Array, floor: Array, step: float, count: int, seed: int, refit: Callable[[Samples], Array]
) -> tuple[Array, Array]:
    """Estimates and KS distances, by sample and draw, of maxima simulated, rounded and censored like the real ones."""
    chance = np.random.default_rng(seed).uniform(1e-12, 1 - 1e-12, (count, samples.x.shape[1]))
    rows = np.repeat(np.arange(len(theta)), count)
    exposure = samples.exposure[rows]
    x = quantile(theta[rows], np.tile(chance, (len(theta), 1)) ** (1 / np.where(exposure > 0, exposure, 1)))
    drawn = Samples(np.round(x / step) * step if step else x, exposure, exposure > 0).censored_at(floor[rows])
    again = refit(drawn)
    distance = np.where(np.isfinite(again).all(axis=1), ks_distance(drawn, np.nan_to_num(again)), np.nan)
    return again.reshape(len(theta), count, 3), distance.reshape(len(theta), count)
