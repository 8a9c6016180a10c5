"""How far a fit can be trusted: its likelihood region, and the parametric bootstrap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import Message
from ..core.progress import SILENT, Progress
from ..recurrence.estimate import Z95
from ..recurrence.zonewise import OK, by_zone
from . import gev
from .blocks import Samples
from .fitting import GevFit, estimate
from .likelihood import LOWEST_XI, evaluate
from .settings import ExtremeMethod, ExtremeSettings

DIRECTIONS = 160
USUAL_SIMULATIONS, FEWEST_SIMULATIONS, ALL_SIMULATIONS = 999, 79, 200_000
VALUES_A_CHUNK = 400_000


@dataclass(frozen=True, repr=False)
class Uncertainty(Brief):
    """Intervals have a first axis of lower and upper 95 % limits. An upper bound's may be infinite."""

    standard_errors: Array
    level_interval: Array
    bound_interval: Array
    ks_d: Array
    ks_p: Array


def assess(
    fit: GevFit, floor: Array, delta_m: float, settings: ExtremeSettings, progress: Progress = SILENT
) -> Uncertainty:
    """Intervals are from the profile likelihood, or for weighted moments from the bootstrap.

    ``floor`` is where each sample is censored, and ``delta_m`` the step to which its magnitudes are rounded.
    """
    fitted = fit.status == OK
    simulations = settings.simulations
    if simulations is None:
        simulations = max(min(USUAL_SIMULATIONS, ALL_SIMULATIONS // (1 + int(fitted.sum()))), FEWEST_SIMULATIONS)
    progress.info(Message("The bootstrap has {count:,} resamples.", count=simulations))
    blocks = fit.samples.x.shape[1]
    chances = np.random.default_rng(settings.seed).uniform(1e-12, 1 - 1e-12, (simulations, blocks))

    def summarise(rows: Array) -> Array:
        samples = fit.samples[rows]
        theta = fit.theta[rows]
        ks_d = ks_distance(samples, theta)
        ks_p = np.full(len(rows), np.nan)
        if simulations:
            simulated = _simulate(samples, theta, chances, floor[rows], delta_m)
            refits = estimate(simulated, fit.method, progress)[0]
            ks_p = _ks_p_value(ks_d, simulated, refits)
        if fit.method == ExtremeMethod.WEIGHTED_MOMENTS:
            points = refits.reshape(len(rows), simulations, 3)
            points = np.where(np.isfinite(points), points, theta[:, None])
            errors = np.array([points[..., 0], np.exp(points[..., 1]), points[..., 2]]).std(axis=2)
            beyond_limit = simulations // 40  # 2.5 % on each side
        else:
            points = likelihood_region(samples, theta, fit.covariance[rows], fit.log_likelihood[rows], progress.quiet())
            errors = fit.standard_errors[:, rows]
            beyond_limit = 0
        levels = gev.return_level(points, settings.return_periods, settings.block.per_year)
        ordered = np.sort(np.dstack([gev.upper_bound(points), levels]), axis=1)
        return np.vstack([errors, ks_d, ks_p, ordered[:, beyond_limit].T, ordered[:, -1 - beyond_limit].T])

    intervals = 1 + len(settings.return_periods)
    chunk_size = VALUES_A_CHUNK // (max(simulations, DIRECTIONS) * blocks)
    summaries = by_zone(summarise, 5 + 2 * intervals, fitted, chunk_size, progress)
    errors, (ks_d, ks_p), limits = np.split(summaries, [3, 5])
    limits = limits.reshape(2, intervals, -1)
    return Uncertainty(errors, level_interval=limits[:, 1:], bound_interval=limits[:, 0], ks_d=ks_d, ks_p=ks_p)


def likelihood_region(samples: Samples, theta: Array, covariance: Array, best: Array, progress: Progress) -> Array:
    """Points on the surface where the log-likelihood is 1.92 below its best, by sample, point and parameter.

    A quantity's least and greatest values there are its 95 % profile-likelihood interval. The surface is found along
    rays from the estimate, first as the covariance suggests, then again about the middle of what was found.
    """
    first = _surface(samples, best, theta, Z95**2 * covariance, progress)
    middle = first.mean(axis=1)
    offsets = first - middle[:, None]
    ellipsoid = 3 * np.einsum("nki,nkj->nij", offsets, offsets) / DIRECTIONS
    second = _surface(samples, best, (theta + middle) / 2, ellipsoid, progress)
    return np.concatenate([first, second], axis=1)


def _surface(samples: Samples, best: Array, centre: Array, ellipsoid: Array, progress: Progress) -> Array:
    """Along each ray, close in on where z, the root of twice the drop in log-likelihood, is 1.96."""
    rows = np.repeat(np.arange(len(centre)), DIRECTIONS)
    eigenvalues, axes = np.linalg.eigh(ellipsoid)
    rays = np.einsum("nij,nj,kj->nki", axes, np.sqrt(np.maximum(eigenvalues, 0)), _sphere()).reshape(-1, 3)
    xi_is_fixed = ellipsoid[rows, 2, 2] <= 1e-18
    rays[xi_is_fixed, 2] = 0

    reach = np.ones(len(rows))
    inner = np.zeros(len(rows))
    outer = np.full(len(rows), 12.0)
    active = np.arange(len(rows))
    for _ in range(14):
        points = centre[rows[active]] + reach[active, None] * rays[active]
        drop = best[rows[active]] - evaluate(points, rows[active], samples, 1, progress)[:, 0]
        z = np.where(points[:, 2] < LOWEST_XI, np.inf, np.sqrt(np.maximum(2 * drop, 1e-9)))
        unsettled = np.abs(z - Z95) > 0.004
        active = active[unsettled]
        z = z[unsettled]
        inner[active] = np.where(z < Z95, reach[active], inner[active])
        outer[active] = np.where(z < Z95, outer[active], reach[active])
        bracket = outer[active] - inner[active]
        scaled = reach[active] * Z95 / z
        halfway = inner[active] + np.minimum(bracket / 2, reach[active])
        can_scale = (scaled > inner[active]) & (scaled < outer[active]) & (np.abs(z - Z95) < 0.8) & (bracket > 0.3)
        reach[active] = np.where(can_scale, scaled, halfway)
    reach[active] = inner[active]
    return (centre[rows] + reach[:, None] * rays).reshape(len(centre), DIRECTIONS, 3)


def _sphere() -> Array:
    """Evenly spread unit vectors, on a Fibonacci spiral."""
    angle = np.arange(DIRECTIONS) * np.pi * (3 - np.sqrt(5))
    height = 1 - (2 * np.arange(DIRECTIONS) + 1) / DIRECTIONS
    radius = np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])


def ks_distance(samples: Samples, theta: Array) -> Array:
    """The two-sided Kolmogorov-Smirnov distance, over the range that is not censored."""
    chance = gev.cdf(theta, samples.x) ** np.where(samples.used, samples.exposure, 1)
    placeholder = np.where(samples.used, -1, 2)  # censored blocks sort first, and skipped ones last
    chance = np.sort(np.where(samples.observed, chance, placeholder), axis=1)
    n = np.maximum(samples.used.sum(axis=1, keepdims=True), 1)
    rank = np.arange(chance.shape[1])
    gaps = np.maximum(chance - rank / n, (rank + 1) / n - chance)
    return np.where((chance >= 0) & (chance <= 1), gaps, 0).max(axis=1)


def _simulate(samples: Samples, theta: Array, chances: Array, floor: Array, delta_m: float) -> Samples:
    """For each sample, one for each row of ``chances``: drawn from its fit, then rounded and censored as it was."""
    rows = np.repeat(np.arange(len(theta)), len(chances))
    exposure = samples.exposure[rows]
    whole_block_chances = np.tile(chances, (len(theta), 1)) ** (1 / np.where(exposure > 0, exposure, 1))
    maxima = gev.quantile(theta[rows], whole_block_chances)
    if delta_m:
        maxima = np.round(maxima / delta_m) * delta_m
    return Samples(maxima, exposure, exposure > 0).censored_at(floor[rows])


def _ks_p_value(distance: Array, simulated: Samples, refits: Array) -> Array:
    """The share of simulations, counting the real sample as one, that are as far from their own fits."""
    has_fit = np.isfinite(refits).all(axis=1)
    distances = np.where(has_fit, ks_distance(simulated, np.nan_to_num(refits)), np.nan).reshape(len(distance), -1)
    as_distant = (distances >= distance[:, None]).sum(axis=1)
    return (as_distant + 1) / (np.isfinite(distances).sum(axis=1) + 1)
