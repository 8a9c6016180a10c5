"""The triggered rate at each target, summed over every earlier event."""

from __future__ import annotations

import math

import numpy as np

from ..core.arrays import Array
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from .history import History
from .pairs import each_part
from .parameters import Parameters
from .sphere import RADIUS_KM

STEP = 0.45
"""Of the trapezoid rule that turns Omori's law into exponentials, true to about one part in ten million."""
BLOCK = 64
TARGETS_AT_ONCE, PARENTS_AT_ONCE = 16, 4096
MOST_EXACT_PARENTS = 100_000
FINE_SHARE = 0.001


def rates_in_time(p: Parameters, history: History, productivity: Array, progress: Progress = SILENT) -> Array:
    """The sum of ``productivity`` times g(lag), in linear time.

    Events of the target's own block are summed directly. Older ones are carried along as sums of exponentials.
    """
    power = 1 + p.omega
    logs = STEP * np.arange(math.floor(math.log(1e-7 / (history.span + p.c)) / STEP), math.log(60 / p.c) / STEP)
    mix = STEP * np.exp(power * logs - np.exp(logs) * p.c - math.lgamma(power))
    mix[0] /= -math.expm1(-power * STEP)  # the slowest stands for all that are slower still
    decay = np.exp(logs) + 1 / p.tau
    days, rates, carried = history.days, np.empty(len(history)), np.zeros(len(logs))
    firsts = np.unique(history.earlier[::BLOCK])  # equal times share a block
    for first, stop in zip(firsts, [*firsts[1:], len(days)]):
        progress.check()
        times, which = np.unique(days[first:stop], return_inverse=True)
        weights = np.bincount(which, productivity[first:stop])
        lag = times[:, None] - times
        own = (p.g(np.abs(lag)) * (lag > 0)) @ weights
        rates[first:stop] = (own + np.exp(np.outer(times[0] - times, decay)) @ (mix * carried))[which]
        then = days[min(stop, len(days) - 1)]
        carried = carried * np.exp((times[0] - then) * decay) + weights @ np.exp(np.outer(times - then, decay))
    return rates[history.targets]


def triggered_densities(p: Parameters, history: History, progress: Progress = SILENT) -> Array:
    """In events a day for each km2: over all pairs while that is about as quick, and then from long lists of them."""
    if not len(history.targets) or history.earlier[history.targets].mean() <= MOST_EXACT_PARENTS:
        return double_sum(p, history, progress)
    densities = np.empty(len(history.targets))
    for pairs in each_part(history, p, FINE_SHARE, least_r2=0.0, seed=0, progress=progress):
        m = history.m[pairs.parent]
        kernel = p.K(m) * p.g(pairs.lag.astype(float)) * (pairs.r2 + p.D(m)) ** -(1 + p.rho)
        densities[pairs.rows] = pairs.sums(pairs.weight * kernel)
    return densities


def double_sum(p: Parameters, history: History, progress: Progress = SILENT) -> Array:
    """The triggered densities from every pair. Single precision keeps it true to about one in 100,000."""
    densities = np.zeros(len(history.targets))
    if not len(densities):
        return densities
    xyz = history.xyz - history.xyz.mean(axis=0)
    norms, ones = (xyz**2).sum(axis=1), np.ones(len(xyz))
    as_target, as_parent = np.column_stack([xyz, norms, ones]), np.vstack([-2 * xyz.T, ones, norms])
    log_K, D = np.log(p.K(history.m)).astype(np.float32), p.D(history.m).astype(np.float32)
    for rows in progress.each(slices(len(densities), TARGETS_AT_ONCE)):
        targets = history.targets[rows]
        places, days, earlier = as_target[targets], history.days[targets, None], history.earlier[targets]
        for first in range(0, earlier[-1], PARENTS_AT_ONCE):
            parents = slice(first, min(first + PARENTS_AT_ONCE, earlier[-1]))
            lag = (days - history.days[parents]).astype(np.float32)
            chord2 = np.abs((places @ as_parent[:, parents]).astype(np.float32))
            r2 = chord2 * (1 + chord2 * (1 / (12 * RADIUS_KM**2) + chord2 * np.float32(1 / (90 * RADIUS_KM**4))))
            if parents.stop > earlier[0]:
                lag[lag <= 0] = np.inf
            exponent = log_K[parents] - lag * (1 / p.tau)
            exponent -= (1 + p.omega) * np.log(lag + p.c)
            exponent -= (1 + p.rho) * np.log(r2 + D[parents])
            densities[rows] += np.exp(exponent).sum(axis=1)
    return densities
