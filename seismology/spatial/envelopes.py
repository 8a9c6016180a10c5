"""Simulation envelopes of K, and a global test."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_number
from ..core.dask.client import on_cluster
from ..core.messages import tr
from ..core.parallel import map_chunks
from ..core.progress import SILENT, Progress
from ..figures import plots
from .ripley import KEstimator, KFunctions, PairSums, besag_l, pair_sums

Sampler = Callable[[np.random.Generator], "tuple[Array, Array]"]
"""Draws the longitudes and latitudes of one pattern."""
TAIL = 0.025


@dataclass(frozen=True)
class Simulations:
    """How the envelope of a K function is simulated.

    Parameters
    ----------
    count : int
        The number of simulated patterns. The smallest p-value is 1 / (count + 1). With 0 there is no envelope.
    seed : int
        The same seed gives the same envelope, on any number of threads or machines.
    scheduler : str
        The address of a Dask scheduler, whose workers count the pairs. Blank uses this machine's threads.

    Examples
    --------
    >>> sr.Simulations(39, seed=1)
    Simulations(count=39, seed=1, scheduler='')
    """

    count: int = 99
    seed: int = 0
    scheduler: str = ""

    def __post_init__(self) -> None:
        check_number(self.count, "{SIMULATIONS:count}", 0, whole=True)
        check_number(self.seed, "{SEED}", 0, whole=True)


@dataclass(frozen=True, repr=False)
class Envelope(Brief):
    """``low`` and ``high`` hold 95 % of the simulations at each distance alone. ``p_value`` tests all at once, by the
    largest gap of L from its mean in standard deviations; it is cautious where the model was fitted to the events."""

    inhomogeneous: bool
    r_km: Array
    observed: Array
    low: Array
    mean: Array
    high: Array
    p_value: float

    def _headline(self) -> dict[str, object]:
        return {"inhomogeneous": self.inhomogeneous, "rmax_km": self.r_km[-1], "p_value": self.p_value}

    @classmethod
    def of(cls, r_km: Array, observed: KFunctions, simulated: list[KFunctions], inhomogeneous: bool) -> Envelope:
        curves = np.array([each.k_inhom if inhomogeneous else each.k for each in (observed, *simulated)])
        drawn = curves[1:]
        ordered = np.sort(drawn, axis=0)
        rank = max(round(TAIL * (len(drawn) + 1)), 1)
        low, high = ordered[rank - 1], ordered[-rank]
        return cls(inhomogeneous, r_km, curves[0], low, drawn.mean(axis=0), high, _global_p_value(curves))

    def to_frame(self) -> Any:
        """A DataFrame of K in km2 at each ``r_km``: ``observed``, and the simulations' ``low``, ``mean``, ``high``."""
        from pandas import DataFrame

        return DataFrame({name: getattr(self, name) for name in ("r_km", "observed", "low", "mean", "high")})

    def plot(self) -> Any:
        """L(r) - r of the events, over the band of the simulations."""
        observed, low, mean, high = besag_l(np.array([self.observed, self.low, self.mean, self.high])) - self.r_km
        figure, [plot] = plots.panels()
        plot.fill_between(self.r_km, low, high, color="#d5d5d5", label=tr("95 % of simulations"))
        plot.plot(self.r_km, mean, color=plots.GREY, linestyle=":")
        plot.plot(self.r_km, observed, color=plots.ORANGE, label=tr("Observed"))
        plots.label(plot, "r (km)", "L(r) - r (km)", tr("Inhomogeneous K") if self.inhomogeneous else "K", legend=True)
        return figure


def as_simulations(given: Simulations | int) -> Simulations:
    """A bare number is the count."""
    return given if isinstance(given, Simulations) else Simulations(given)


def simulate_k(
    estimator: KEstimator, sampler: Sampler, simulations: Simulations, progress: Progress = SILENT
) -> list[KFunctions]:
    """The K functions of simulated patterns, each of which has a random stream of its own."""

    def pattern(number: int) -> Array:
        return estimator.placed(*sampler(np.random.default_rng([simulations.seed, number])))

    shared = (estimator.overlap, estimator.rmax_km)
    numbers = range(simulations.count)
    if simulations.scheduler:
        tasks = ((pattern(number),) for number in numbers)
        sums = on_cluster(simulations.scheduler, _pair_counter, shared, tasks, len(numbers), progress)
    else:
        sums = map_chunks(lambda number: pair_sums(*shared, pattern(number), progress.quiet()), numbers, progress)
    return [estimator.from_sums(each) for each in sums]


def _global_p_value(curves: Array) -> float:
    """The share of the K curves that stray at least as far as the first."""
    l_km = besag_l(curves)[:, 1:]
    deviations = (l_km - l_km.mean(axis=0)) / np.maximum(l_km.std(axis=0), 1e-12)
    largest = np.abs(deviations).max(axis=1)
    return float(np.mean(largest >= largest[0]))


def _pair_counter(overlap: Array, rmax_km: float) -> Callable[..., PairSums]:
    return partial(pair_sums, overlap, rmax_km)
