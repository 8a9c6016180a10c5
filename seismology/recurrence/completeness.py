"""The magnitude of completeness, Mc. Each method takes counts by zone and bin, and gives a bin or `NOT_FOUND`."""

from __future__ import annotations

import math
from enum import IntEnum

import numpy as np

from ..core.arrays import Array
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from .binning import from_each_bin_up
from .likelihood import b_from_each_bin, b_from_moments, moments_from_each_bin

NOT_FOUND = -1
KS_SIMULATIONS = 10_000
KS_LEVEL = 0.1
FADING_SPREADS, MOST_RAISED = 2.0, 0.5


class McMethod(IntEnum):
    AUTOMATIC = 0
    FIXED = 1
    MAXIMUM_CURVATURE = 2
    B_STABILITY = 3
    KS = 4
    NONE = 5


def find_mc(counts: Array, width: float, method: McMethod, seed: int = 0, progress: Progress = SILENT) -> Array:
    """By any method but the fixed one."""
    if method == McMethod.KS:
        return ks_test(counts, width, seed, progress)
    if method == McMethod.NONE:
        return lowest_bin(counts)
    find = {McMethod.MAXIMUM_CURVATURE: maximum_curvature, McMethod.B_STABILITY: b_stability}.get(method, automatic)
    return np.concatenate([find(counts[part], width) for part in progress.each(slices(len(counts), 4096))])


def _first(passes: Array) -> Array:
    return np.where(passes.any(axis=-1), passes.argmax(axis=-1), NOT_FOUND)


def lowest_bin(counts: Array) -> Array:
    """No cut: the smallest magnitude."""
    return _first(counts > 0)


def maximum_curvature(counts: Array, width: float) -> Array:
    """The fullest bin plus 0.2. Too low where detection fades gradually."""
    return np.where(counts.any(axis=-1), counts.argmax(axis=-1) + math.ceil(0.2 / width - 1e-9), NOT_FOUND)


def _stable(counts: Array, width: float, b: Array, error: Array) -> Array:
    """Whether b from each bin is within its error of the mean b over the next half unit of magnitude."""
    ahead = max(round(0.5 / width), 2) - 1
    total = np.cumsum(np.nan_to_num(b), axis=-1)
    average = np.full(b.shape, np.nan)
    average[..., :-ahead] = (total[..., ahead:] - total[..., :-ahead]) / ahead + 0 * b[..., ahead:]
    return (np.abs(average - b) <= error) & (np.cumsum(counts, axis=-1) > 0)


def b_stability(counts: Array, width: float) -> Array:
    """The lowest magnitude from which b stops changing (Cao and Gao; Woessner and Wiemer)."""
    return _first(_stable(counts, width, *b_from_each_bin(counts, width)[1:]))


def automatic(counts: Array, width: float) -> Array:
    """b stability above the peak of the histogram, with two guards against detection that fades gradually.

    In a small sample b is so uncertain that it looks stable while events are still being missed. So the magnitudes
    above Mc must also be as widely spread as an exponential law makes them. And the fading shows on the low side of
    the peak, whose spread says how far above the peak it goes on.
    """
    step, peak = np.arange(counts.shape[-1]), _peak(counts, width)[..., None]
    below = counts * (step < peak)
    spread = np.sqrt((below * (peak - step - 0.5) ** 2).sum(axis=-1) / np.maximum(below.sum(axis=-1), 1))
    spread = np.where(below.sum(axis=-1) > 0.05 * counts.sum(axis=-1), spread, 0)
    clear = peak[..., 0] + np.round(FADING_SPREADS * spread).astype(int)
    n, excess, variance = moments_from_each_bin(counts)
    stable = _stable(counts, width, *b_from_moments(n, excess, variance, width)) & (step >= peak)
    with np.errstate(divide="ignore", invalid="ignore"):
        exponential = stable & (variance >= excess * (excess + 1) * (1 - np.maximum(2 / np.sqrt(n), 0.04)))
    first, strict = _first(stable), _first(exponential)
    most = round(MOST_RAISED / width)
    found = np.maximum(np.clip(clear, first, first + most), np.minimum(strict, first + 2 * most))
    return np.where(counts.any(axis=-1), np.where(first == NOT_FOUND, clear, found), NOT_FOUND)


def _peak(counts: Array, width: float) -> Array:
    """The bin from which the next 0.3 of magnitude holds most events: steadier than the fullest single bin."""
    above = from_each_bin_up(counts)
    span = max(round(0.3 / width), 1)
    window = above.copy()
    window[..., :-span] -= above[..., span:]
    return np.where(counts > 0, window, -1).argmax(axis=-1)


def ks_test(counts: Array, width: float, seed: int = 0, progress: Progress = SILENT) -> Array:
    """The lowest magnitude above which a Kolmogorov-Smirnov test accepts the fitted law at the 10 % level."""
    rows = counts.reshape(-1, counts.shape[-1])
    found = map_chunks(lambda row: _ks_zone(rows[row], width, seed), range(len(rows)), progress)
    return np.fromiter(found, dtype=np.int64, count=len(rows)).reshape(counts.shape[:-1])


def _ks_zone(counts: Array, width: float, seed: int) -> int:
    n, b, _ = b_from_each_bin(counts, width)
    for low in np.flatnonzero(np.isfinite(b) & (np.cumsum(counts) > 0)):
        keep = 10 ** (-b[low] * width)
        distance = np.abs(np.append(n[low + 1 :], 0) / n[low] - keep ** np.arange(1, len(n) - low + 1)).max()
        if _ks_passes(int(n[low]), keep, distance, np.random.default_rng([seed, int(n[low])])):
            return int(low)
    return NOT_FOUND


def _ks_passes(n: int, keep: float, distance: float, rng: np.random.Generator) -> bool:
    """Whether the p-value reaches `KS_LEVEL`. Simulation stops as soon as the answer is beyond doubt."""
    if 2 * math.exp(-2 * n * distance**2) < KS_LEVEL:  # the Dvoretzky-Kiefer-Wolfowitz bound on p
        return False
    done = larger = 0
    while done < KS_SIMULATIONS:
        batch = min(max(done, 50), KS_SIMULATIONS - done)
        left, expected = np.full(batch, n), 1.0
        while len(left) and max(expected, left.max() / n) >= distance:
            left, expected = rng.binomial(left, keep), expected * keep
            close = np.abs(left / n - expected) < distance - 1e-12
            larger, left = larger + int((~close).sum()), left[close]
        done += batch
        if abs(larger - KS_LEVEL * done) > 3.5 * math.sqrt(KS_LEVEL * (1 - KS_LEVEL) * done):
            break
    return larger >= KS_LEVEL * done
