"""Simulation envelopes of K, and a global test."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..parallel import map_chunks
from ..progress import SILENT, Progress
from .ripley import Ripley, besag_l
from .simulation import PointProcess


@dataclass(frozen=True)
class Envelope:
    """``low`` and ``high`` hold 95 % of the simulations at each distance alone. ``p_value`` tests all at once, by the
    largest gap of L from its mean in standard deviations; it is cautious where the model was fitted to the events."""

    inhomogeneous: bool
    observed: Array
    low: Array
    mean: Array
    high: Array
    p_value: float


def simulated_k(
    ripley: Ripley,
    process: PointProcess,
    count: int,
    inhomogeneous: bool,
    seed: Sequence[int],
    progress: Progress = SILENT,
) -> Array:
    """One simulation's K. A ``count`` above 0 fixes the number of independent points."""
    rng = np.random.default_rng(list(seed))
    found = ripley.measure(*(process.scatter(rng, count) if count else process.simulate(rng)), progress)
    return found.k_inhom if inhomogeneous else found.k


def envelope(
    observed: Array,
    ripley: Ripley,
    process: PointProcess,
    count: int,
    inhomogeneous: bool,
    simulations: int,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Envelope:
    def one(number: int) -> Array:
        return simulated_k(ripley, process, count, inhomogeneous, (seed, number), progress.quiet())

    drawn = np.array(list(map_chunks(one, range(simulations), progress)))
    curves = besag_l(np.vstack([observed, drawn]))[:, 1:]
    gaps = np.abs((curves - curves.mean(axis=0)) / np.maximum(curves.std(axis=0), 1e-12)).max(axis=1)
    ordered, tail = np.sort(drawn, axis=0), max(round(0.025 * (simulations + 1)), 1) - 1
    return Envelope(
        inhomogeneous, observed, ordered[tail], drawn.mean(axis=0), ordered[-1 - tail], float(np.mean(gaps >= gaps[0]))
    )
