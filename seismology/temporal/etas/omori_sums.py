"""Sums over all past events of Omori's law, in one pass.

(x + c)^-p is the integral of s^p exp(-s (x + c)) / Gamma(p) over ln s. The trapezoid rule turns that into some
sixty exponentials, true to about one part in ten million, and each of those has a simple recursion.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import digamma, exprel, gammaln

from ...core.arrays import Array
from ...core.kernels import kernel
from ...core.parallel import slices
from ...core.progress import SILENT, Progress

STEP = 0.45
"""Of the trapezoid rule, in ln s."""
VALUE, BY_C, BY_P, BY_ALPHA, INTEGRAL = range(5)
"""The rows of `omori_sums`."""


def omori_integral(days: Array, c: float, p: float) -> Array:
    """From 0 to ``days``. It holds at p = 1 too."""
    span = np.log1p(np.maximum(days, 0) / c)
    return np.asarray(c ** (1 - p) * span * exprel((1 - p) * span))


def omori_integral_slopes(days: Array, c: float, p: float) -> tuple[Array, Array, Array]:
    """`omori_integral`, and its slopes in c and p."""
    span = np.log1p(np.maximum(days, 0) / c)
    z = (1 - p) * span
    growth = np.exp(z)
    mean_growth = exprel(z)
    is_small = np.abs(z) < 1e-4
    exprel_slope = np.where(is_small, 0.5 + z / 3, (growth - mean_growth) / np.where(is_small, 1, z))
    value = c ** (1 - p) * span * mean_growth
    by_c = c**-p * (growth * np.exp(-span) - 1)
    by_p = -np.log(c) * value - c ** (1 - p) * span**2 * exprel_slope
    return value, by_c, by_p


def _sweep_numpy(waits: Array, weights: Array, rates: Array, mix: Array, state: Array) -> Array:
    """Blocks of events run side by side from nothing; then what each inherits from those before is added."""
    length = max(int(np.sqrt(len(waits)) / 2), 1)
    spare = -len(waits) % length
    gaps = np.pad(waits, (0, spare)).reshape(-1, length)
    added = np.pad(weights, ((0, 0), (0, spare))).reshape(2, -1, length)
    lost = -np.expm1(-gaps.T[..., None] * rates)
    left_after_block = np.exp(-gaps.sum(axis=1)[:, None] * rates)
    own = np.zeros((2, len(gaps), len(rates)))
    for step in range(length):
        own += added[..., step, None] - own * lost[step]
    now = np.empty_like(own)
    for block in range(len(gaps)):
        now[:, block] = state
        state[:] = state * left_after_block[block] + own[:, block]
    out = np.empty((5, len(gaps), length))
    for step in range(length):
        fallen = now * lost[step]
        now -= fallen
        out[[VALUE, BY_C, BY_P], :, step] = mix @ now[0].T
        out[BY_ALPHA, :, step] = now[1] @ mix[0]
        out[INTEGRAL, :, step] = fallen[0] @ (mix[0] / rates)
        now += added[..., step, None]
    return out.reshape(5, -1)[:, : len(waits)]


@kernel(twin=_sweep_numpy)
def _sweep(waits: Array, weights: Array, rates: Array, mix: Array, state: Array) -> Array:
    """``state`` holds each exponential's two weighted sums, and is carried on from one call to the next."""
    out = np.empty((5, len(waits)))
    area = mix[0] / rates
    for i in range(len(waits)):
        value = by_c = by_p = by_alpha = integral = 0.0
        for r in range(len(rates)):
            x = rates[r] * waits[i]
            if x < 1e-3:
                lost = x * (1 - x * (0.5 - x / 6))
            elif x < 40:
                lost = 1 - math.exp(-x)
            else:
                lost = 1.0
            integral += area[r] * state[0, r] * lost
            left = state[0, r] * (1 - lost)
            left_by_alpha = state[1, r] * (1 - lost)
            value += mix[0, r] * left
            by_c += mix[1, r] * left
            by_p += mix[2, r] * left
            by_alpha += mix[0, r] * left_by_alpha
            state[0, r] = left + weights[0, i]
            state[1, r] = left_by_alpha + weights[1, i]
        out[VALUE, i] = value
        out[BY_C, i] = by_c
        out[BY_P, i] = by_p
        out[BY_ALPHA, i] = by_alpha
        out[INTEGRAL, i] = integral
    return out


def omori_sums(days: Array, weights: Array, c: float, p: float, progress: Progress = SILENT) -> Array:
    """At each of some distinct ascending times, over the earlier ones, weighted by productivity and its slope in alpha.

    The rows are the sum, its slopes in c, p and alpha, and its integral since the time before.
    """
    span = days[-1] - days[0] + c
    logs = STEP * np.arange(math.floor(math.log(1e-5 / span) / STEP), math.ceil(math.log(60 / c) / STEP))
    rates = np.exp(logs)
    value = STEP * np.exp(p * logs - rates * c - gammaln(p))
    mix = np.array([value, -rates * value, (logs - digamma(p)) * value])
    rest = 1 / -np.expm1(-p * STEP)  # the slowest exponential stands for all that are slower still
    mix[:, 0] *= rest
    mix[2, 0] -= mix[0, 0] * STEP * (rest - 1)
    waits = np.diff(days, prepend=days[0])
    state = np.zeros((2, len(rates)))
    parts = slices(len(days), 32_768)
    return np.hstack(
        [_sweep(waits[s], np.ascontiguousarray(weights[:, s]), rates, mix, state, progress=progress) for s in parts]
    )
