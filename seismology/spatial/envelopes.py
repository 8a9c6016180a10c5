"""Simulation envelopes of K, and a global test."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import starmap

import numpy as np

from ..core.arrays import Array
from ..core.dask.client import on_cluster
from ..core.parallel import map_chunks
from ..core.progress import SILENT, Progress
from .ripley import Ripley, besag_l, pair_sums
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


@dataclass(frozen=True)
class Simulations:
    """How many, and where: on threads, or with a ``scheduler`` the counting of their pairs on a Dask cluster."""

    count: int = 99
    seed: int = 0
    scheduler: str = ""


def envelope(
    observed: Array,
    ripley: Ripley,
    process: PointProcess,
    points: int,
    inhomogeneous: bool,
    simulations: Simulations,
    progress: Progress = SILENT,
) -> Envelope:
    """``points`` above 0 fixes the number of independent points in each simulation."""

    def placed(number: int) -> Array:
        rng = np.random.default_rng([simulations.seed, number])
        return ripley.placed(*(process.scatter(rng, points) if points else process.simulate(rng)))

    shared, numbers = (ripley.overlap, ripley.rmax_km), range(simulations.count)
    if simulations.scheduler:
        sums = on_cluster(
            simulations.scheduler, _pair_counter, shared, ((placed(at),) for at in numbers), len(numbers), progress
        )
    else:
        sums = map_chunks(lambda at: pair_sums(*shared, placed(at), progress.quiet()), numbers, progress)
    drawn = np.array([k.k_inhom if inhomogeneous else k.k for k in starmap(ripley.from_sums, sums)])
    curves = besag_l(np.vstack([observed, drawn]))[:, 1:]
    gaps = np.abs((curves - curves.mean(axis=0)) / np.maximum(curves.std(axis=0), 1e-12)).max(axis=1)
    ordered, tail = np.sort(drawn, axis=0), max(round(0.025 * (len(drawn) + 1)), 1) - 1
    return Envelope(
        inhomogeneous, observed, ordered[tail], drawn.mean(axis=0), ordered[-1 - tail], float(np.mean(gaps >= gaps[0]))
    )


def _pair_counter(overlap: Array, rmax_km: float) -> Callable[..., tuple[Array, float, int]]:
    return partial(pair_sums, overlap, rmax_km)
