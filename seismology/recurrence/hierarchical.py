"""Hierarchical Bayes: zones borrow their b from each other, by as much as the data say that they are alike.

A zone's count from its Mc up is Poisson, with Jeffreys' prior on the mean. Its magnitudes are exponential, so each
bin keeps a share q = 10^(-b delta_m) of the one below. The zones' q have a common Beta distribution, which is nearly a
gamma distribution of b with centre b0 and relative spread tau. ln b0 is Normal(0, 0.5) and tau half-normal with
scale 0.25. Given those two, each zone's posterior is again Beta, so no chain is needed: they are integrated over.
"""

from __future__ import annotations

import numpy as np
from scipy.special import betaln, digamma, gammaincinv, ndtri, zeta

from ..core.arrays import Array
from ..core.messages import Message
from ..core.parallel import map_chunks, slices
from ..core.progress import Progress
from .estimate import LN10, Estimate
from .settings import RecurrenceSettings

TAU_GRID = np.append(np.arange(0.0025, 0.3, 0.005), np.arange(0.31, 0.9, 0.02))
LOG_B0_PRIOR_SD = 0.5
TAU_PRIOR_SCALE = 0.25
JEFFREYS_COUNT = 0.5
HYPER_DRAWS = 100
"""Of b0 and tau."""
DRAWS = 2000
"""Of each zone's b and count."""


def fit_hierarchical(
    n: Array, steps: Array, mc: Array, delta_m: float, settings: RecurrenceSettings, progress: Progress
) -> Estimate:
    """``steps`` is the sum, over a zone's ``n`` events, of their bins above Mc. a is from the median count.

    Zones that agree in all three have the same posterior, which is worked out once.
    """
    distinct, distinct_of_zone, repeats = np.unique(
        np.column_stack([n, np.round(steps), mc]), axis=0, return_inverse=True, return_counts=True
    )
    has_events = distinct[:, 0] > 0
    distinct_n, distinct_steps, _ = distinct[has_events].T
    b0, tau = _draw_hyperparameters(distinct_n, distinct_steps, repeats[has_events], delta_m, progress.part(0, 0.5))
    prior_n, prior_steps = _prior(b0, tau, delta_m)

    def summarise(part: slice) -> Array:
        zone_n, zone_steps, zone_mc = distinct[part].T[..., None]
        alpha = prior_n + zone_n
        beta = prior_steps + zone_steps
        rng = np.random.default_rng([settings.seed, part.start])
        shape = (DRAWS // HYPER_DRAWS, *alpha.shape)
        odds = rng.standard_gamma(alpha, shape) / np.maximum(rng.standard_gamma(beta, shape), 1e-300)
        b_draws = np.log1p(odds) / (LN10 * delta_m)
        share_from_target = 10 ** (-b_draws * (settings.target_mag - zone_mc))
        count_draws = rng.standard_gamma(zone_n + JEFFREYS_COUNT, shape) * share_from_target
        intervals = [np.quantile(draws, [0.025, 0.975], axis=(0, 2)) for draws in (b_draws, count_draws)]
        return np.vstack([*_mean_and_sd_of_b(alpha, beta, delta_m), *intervals])

    summaries = np.hstack(list(map_chunks(summarise, slices(len(distinct), 100), progress.part(0.5, 1))))
    (b_value, b_sd), b_interval, count_interval = np.split(summaries[:, distinct_of_zone.ravel()], 3)
    progress.info(
        Message(
            "Zones share a b of {b_value:.2f}, and differ from it by about {spread:.2f}.",
            b_value=b0.mean(),
            spread=np.mean(b0 * tau),
        )
    )
    median_count = gammaincinv(n + JEFFREYS_COUNT, 0.5)
    return Estimate(np.log10(median_count) + b_value * mc, b_value, b_sd, b_interval, count_interval)


def _mean_and_sd_of_b(alpha: Array, beta: Array, delta_m: float) -> tuple[Array, Array]:
    """Where 1 - q is Beta(alpha, beta), with a column for each draw of b0 and tau."""
    scale = LN10 * delta_m
    means = (digamma(alpha + beta) - digamma(beta)) / scale
    thinned = np.s_[:, ::5]  # the trigamma function is slow, and the variances are much alike
    variances = zeta(2, beta[thinned]) - zeta(2, (alpha + beta)[thinned])
    return means.mean(axis=1), np.sqrt(means.var(axis=1) + variances.mean(axis=1) / scale**2)


def _prior(b0: Array, tau: Array, delta_m: float) -> tuple[Array, Array]:
    """The Beta distribution of 1 - q, as imagined events and their steps."""
    events = 1 / tau**2
    return events, events / np.expm1(LN10 * delta_m * b0) + 0.5


def _draw_hyperparameters(
    n: Array, steps: Array, repeats: Array, delta_m: float, progress: Progress
) -> tuple[Array, Array]:
    """Evenly spread draws of b0 and tau from their posterior: tau on a grid, and ln b0 normal about its mode."""

    def log_posterior(log_b0: Array) -> Array:
        progress.check()
        prior_n, prior_steps = _prior(np.exp(log_b0), TAU_GRID, delta_m)
        evidence = betaln(prior_n[:, None] + n, prior_steps[:, None] + steps) - betaln(prior_n, prior_steps)[:, None]
        return (evidence * repeats).sum(axis=1) - log_b0**2 / (2 * LOG_B0_PRIOR_SD**2)

    pooled_b = np.log10(1 + (repeats @ n + 1) / (repeats @ steps + 1 / np.expm1(LN10 * delta_m))) / delta_m
    mode = np.full(len(TAU_GRID), np.log(pooled_b))
    nudge = 0.01
    for _ in progress.each(range(12)):  # Newton's method, for every tau at once
        below, at_mode, above = (log_posterior(mode + shift) for shift in (-nudge, 0, nudge))
        curvature = np.maximum((2 * at_mode - below - above) / nudge**2, 1.0)
        move = np.clip((above - below) / (2 * nudge) / curvature, -0.3, 0.3)
        mode += move
        if np.abs(move * np.sqrt(curvature)).max() < 0.02:
            break

    log_evidence = at_mode - np.log(curvature) / 2  # Laplace's approximation to the integral over ln b0
    log_weight = log_evidence - TAU_GRID**2 / (2 * TAU_PRIOR_SCALE**2) + np.log(np.gradient(TAU_GRID))
    cumulative = np.cumsum(np.exp(log_weight - log_weight.max()))
    quantiles = (np.arange(HYPER_DRAWS) + 0.5) / HYPER_DRAWS
    chosen = np.searchsorted(cumulative / cumulative[-1], quantiles)
    shuffled = quantiles[np.arange(HYPER_DRAWS) * 61 % HYPER_DRAWS]  # a lattice, so that b0 does not follow tau
    return np.exp(mode[chosen] + ndtri(shuffled) / np.sqrt(curvature[chosen])), TAU_GRID[chosen]
