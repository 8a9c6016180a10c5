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


def omori_integral(days: Array, c: float, p: float) -> Array:
    """From 0 to ``days``. It holds at p = 1 too."""
    span = np.log1p(np.maximum(days, 0) / c)
    return np.asarray(c ** (1 - p) * span * exprel((1 - p) * span))


def omori_integral_slopes(days: Array, c: float, p: float) -> tuple[Array, Array, Array]:
    """`omori_integral`, and its slopes in c and p."""
    span = np.log1p(np.maximum(days, 0) / c)
    z = (1 - p) * span
    growth, mean, small = np.exp(z), exprel(z), np.abs(z) < 1e-4
    value, bend = c ** (1 - p) * span * mean, np.where(small, 0.5 + z / 3, (growth - mean) / np.where(small, 1, z))
    return value, c**-p * (growth * np.exp(-span) - 1), -np.log(c) * value - c ** (1 - p) * span**2 * bend


def _sweep_numpy(waits: Array, weights: Array, rates: Array, mix: Array, state: Array) -> Array:
    """Blocks of events run side by side from nothing; then what each inherits from those before is added."""
    length = max(int(np.sqrt(len(waits)) / 2), 1)
    spare = -len(waits) % length
    gaps, added = (
        np.pad(waits, (0, spare)).reshape(-1, length),
        np.pad(weights, ((0, 0), (0, spare))).reshape(2, -1, length),
    )
    lost = -np.expm1(-gaps.T[..., None] * rates)
    own, through = np.zeros((2, len(gaps), len(rates))), np.exp(-gaps.sum(axis=1)[:, None] * rates)
    for step in range(length):
        own += added[..., step, None] - own * lost[step]
    now, out = np.empty_like(own), np.empty((5, len(gaps), length))
    for block in range(len(gaps)):
        now[:, block] = state
        state[:] = state * through[block] + own[:, block]
    for step in range(length):
        fallen = now * lost[step]
        now -= fallen
        out[:3, :, step], out[3, :, step], out[4, :, step] = (
            mix @ now[0].T,
            now[1] @ mix[0],
            fallen[0] @ (mix[0] / rates),
        )
        now += added[..., step, None]
    return out.reshape(5, -1)[:, : len(waits)]


@kernel(twin=_sweep_numpy)
def _sweep(waits: Array, weights: Array, rates: Array, mix: Array, state: Array) -> Array:
    out, area = np.empty((5, len(waits))), mix[0] / rates
    for i in range(len(waits)):
        value, by_c, by_p, second, gained = 0.0, 0.0, 0.0, 0.0, 0.0
        for r in range(len(rates)):
            x = rates[r] * waits[i]
            lost = x * (1 - x * (0.5 - x / 6)) if x < 1e-3 else 1 - math.exp(-x) if x < 40 else 1.0
            gained += area[r] * state[0, r] * lost
            one, two = state[0, r] * (1 - lost), state[1, r] * (1 - lost)
            value, by_c, by_p, second = (
                value + mix[0, r] * one,
                by_c + mix[1, r] * one,
                by_p + mix[2, r] * one,
                second + mix[0, r] * two,
            )
            state[0, r], state[1, r] = one + weights[0, i], two + weights[1, i]
        out[0, i], out[1, i], out[2, i], out[3, i], out[4, i] = value, by_c, by_p, second, gained
    return out


def omori_sums(days: Array, weights: Array, c: float, p: float, progress: Progress = SILENT) -> Array:
    """At each of some distinct ascending times, over the earlier ones, with two rows of weights.

    The rows are: the sum with the first weights, its slopes in c and in p, the sum with the second weights, and the
    integral of the first sum since the time before.
    """
    span = days[-1] - days[0] + c
    logs = STEP * np.arange(math.floor(math.log(1e-5 / span) / STEP), math.ceil(math.log(60 / c) / STEP))
    rates = np.exp(logs)
    value = STEP * np.exp(p * logs - rates * c - gammaln(p))
    mix = np.array([value, -rates * value, (logs - digamma(p)) * value])
    rest = 1 / -np.expm1(-p * STEP)  # the slowest exponential stands for all that are slower still
    mix[:, 0] *= rest
    mix[2, 0] -= mix[0, 0] * STEP * (rest - 1)
    waits, state = np.diff(days, prepend=days[0]), np.zeros((2, len(rates)))
    parts = slices(len(days), 32_768)
    return np.hstack(
        [_sweep(waits[s], np.ascontiguousarray(weights[:, s]), rates, mix, state, progress=progress) for s in parts]
    )
