"""The share of each event's aftershocks that could have been seen: in the region, and while it was recorded."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from ..core.arrays import Array
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from .history import History
from .parameters import Parameters
from .region import RADII_KM

LN10 = math.log(10)
SHORTEST_LAG_DAYS = 1e-9
LAG_STEP = 0.02
"""G is tabulated at these steps of ln(lag). Between them it is true to a few parts in 100,000."""
MAG_NODES = 200
"""The most magnitudes at which the spatial kernel is tabulated."""


class Exposure:
    """Built once for a history, after which each set of parameters costs a few passes over the events."""

    def __init__(self, history: History, progress: Progress = SILENT) -> None:
        self.history = history
        self._radial = history.region.radial_weights(history.lon, history.lat, progress)
        self._levels, self._level = np.unique(history.m, return_inverse=True)
        if len(self._levels) > MAG_NODES:
            self._levels = np.linspace(0, history.m.max(), MAG_NODES)
            self._level = np.round(history.m / self._levels[1]).astype(np.int64)
        self._by_level = np.argsort(self._level, kind="stable")
        self._radial = self._radial[self._by_level]
        self._level_starts = np.searchsorted(self._level[self._by_level], np.arange(len(self._levels) + 1))
        steps = math.ceil(math.log(max(history.span, 1) / SHORTEST_LAG_DAYS) / LAG_STEP) + 2
        self._lags = SHORTEST_LAG_DAYS * np.exp(LAG_STEP * np.arange(steps))
        parts = slices(len(history), max(500_000 // max(len(history.spells), 1), 1))
        self._spells = sparse.vstack([self._spell_weights(history.days[part]) for part in parts], format="csr")

    def in_time(self, p: Parameters) -> Array:
        """For each event, the integral of g over the recording, and its slopes in log10 c, omega and log10 tau."""
        edges = np.append(0, self._lags)
        half = np.diff(edges) / 2
        lag = edges[:-1] + half * (1 + np.array([[-1], [1]]) / math.sqrt(3))
        factors = [np.ones_like(lag), -(1 + p.omega) * LN10 * p.c / (lag + p.c), -np.log(lag + p.c), LN10 * lag / p.tau]
        table = np.cumsum(half * (p.g(lag) * np.array(factors)).sum(axis=1), axis=1)
        return np.asarray(self._spells @ table.T).T

    def in_space(self, p: Parameters) -> Array:
        """For each event, the share of its kernel in the region, and the slopes of that in ln D and rho."""
        ratio = RADII_KM**2 / p.D(self._levels)[:, None]
        log_spread = np.log1p(ratio)
        beyond = np.exp(-p.rho * log_spread)
        table = np.stack([1 - beyond, -p.rho * beyond * ratio / (1 + ratio), beyond * log_spread], axis=-1)
        shares = np.empty((len(self._level), 3))
        for level, (first, stop) in enumerate(zip(self._level_starts, self._level_starts[1:])):
            shares[self._by_level[first:stop]] = self._radial[first:stop] @ table[level]
        return shares.T

    def triggered(self, p: Parameters) -> tuple[float, Array]:
        """The expected number of triggered targets, and its slopes in the nine parameters."""
        m = self.history.m
        whole = p.K(m) * p.S(m)
        (G, *by_time), (share, by_log_D, by_rho) = self.in_time(p), self.in_space(p)
        seen = whole * G * share
        by_width = whole * G * by_log_D - p.rho * seen
        slopes = [
            0.0,
            LN10 * seen.sum(),
            seen @ m,
            *(np.array(by_time) @ (whole * share)),
            LN10 * by_width.sum(),
            (whole * G * by_log_D) @ self._levels[self._level] - p.rho * seen @ m,
            (whole * G) @ by_rho - seen @ (np.log(p.D(m)) + 1 / p.rho),
        ]
        return float(seen.sum()), np.array(slopes)

    def _spell_weights(self, days: Array) -> sparse.csr_matrix:
        """A row for each event, which turns a table of G into G at each spell's end less G at its start."""
        lags = self.history.spells.ravel() - days[:, None]
        event, edge = np.nonzero(lags > SHORTEST_LAG_DAYS)
        place = np.log(lags[event, edge] / SHORTEST_LAG_DAYS) / LAG_STEP
        below = place.astype(np.int64)
        sign = 2.0 * (edge % 2) - 1
        upper = sign * (place - below)
        cells = (np.tile(event, 2), np.append(below, below + 1))
        return sparse.csr_matrix((np.append(sign - upper, upper), cells), shape=(len(days), len(self._lags)))
