"""Stochastic declustering (Zhuang, Ogata and Vere-Jones 2002): draw each event's parent from a fitted model."""

from __future__ import annotations

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.errors import TooLarge
from ..core.progress import SILENT, Progress
from ..core.times import to_days
from .history import History
from .model import SpaceTimeModel
from .sphere import positions_km

MOST_PAIRS = 1e10
BACKGROUND = -1
LEAST_EXPONENT = -80.0
"""Single precision is very slow below this."""


def check_size(events: Catalog, history: History) -> None:
    """Every event is weighed against every earlier one of the history."""
    if (pairs := float(np.searchsorted(history.days, to_days(events.time)).sum())) > MOST_PAIRS:
        raise TooLarge(
            "Declustering by ETAS would weigh {pairs:,.0f} pairs of events: the limit is {limit:,.0f}. Raise "
            "{MIN_MAG}, or choose another method.",
            pairs=pairs,
            limit=MOST_PAIRS,
        )


def draw_parents(
    model: SpaceTimeModel, history: History, events: Catalog, seed: int, progress: Progress = SILENT
) -> tuple[Array, Array]:
    """Each event's parent as an index of the history, or `BACKGROUND`; and the chance of the latter.

    An event's own magnitude plays no part, so it may be too small to be in the history. Outside the region, the
    background is taken to be its mean.
    """
    relative = model.background.relative(events.lon, events.lat, progress)
    background = model.parameters.mu * np.where(relative > 0, relative, 1)
    days = to_days(events.time)
    earlier = np.searchsorted(history.days, days)
    middle = history.xyz.mean(axis=0)
    x, y, z = np.ascontiguousarray((history.xyz - middle).T, dtype=np.float32)
    places = (positions_km(events.lon, events.lat) - middle).astype(np.float32)
    kernels = [(p, np.log(p.K(history.m)).astype(np.float32), p.D(history.m).astype(np.float32)) for p in model.kernels]
    uniform = np.random.default_rng(seed).random(len(events))
    parent, chance = np.full(len(events), BACKGROUND), np.ones(len(events))
    for event in np.flatnonzero(earlier):
        if event % 64 == 0:
            progress.report(event / len(events))
        before, place = slice(earlier[event]), places[event]
        lag = (days[event] - history.days[before]).astype(np.float32)
        r2 = (x[before] - place[0]) ** 2 + (y[before] - place[1]) ** 2 + (z[before] - place[2]) ** 2
        rates = np.zeros(len(lag), dtype=np.float32)
        for p, log_K, D in kernels:
            in_time = lag / p.tau + (1 + p.omega) * np.log(lag + p.c)
            exponent = log_K[before] - in_time - (1 + p.rho) * np.log(r2 + D[before])
            rates += np.exp(np.maximum(exponent, LEAST_EXPONENT))
        total = background[event] + float(rates.sum())
        chance[event] = background[event] / total
        if uniform[event] >= chance[event]:
            drawn = np.searchsorted(np.cumsum(rates, dtype=float), (uniform[event] - chance[event]) * total, "right")
            parent[event] = min(drawn, len(rates) - 1)
    return parent, chance
