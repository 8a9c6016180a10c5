"""The model's units of time and length, which come from the fitted events and the rounding of their figures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Array
from ...geo.earth import KM_PER_DEGREE
from ..history import History

DECIMAL_STEPS = (0.0001, 0.001, 0.01, 0.1, 1.0)
OTHER_STEPS = (1 / 3600, 1 / 600, 0.002, 0.005, 1 / 60, 0.02, 0.025, 0.05, 0.2, 0.25, 0.5)
"""In degrees. Some events lie on these by chance, so one counts only if most do."""
STEPS_IN_A_WIDTH = 1.5
"""A kernel this wide, summed over a lattice, is within 0.4 % of its integral."""
NARROWEST_KM = 0.005


@dataclass(frozen=True)
class Scales:
    """``wait`` is the mean of the days between events. The rate is flat for the ``shortest_wait`` after one.

    ``near_km`` is the median distance to the fourth nearest epicentre, and ``far_km`` the spread of them all.
    ``lattice`` is the step in degrees that most epicentres are rounded to, or 0.
    """

    wait: float
    shortest_wait: float
    longest_wait: float
    span: float
    near_km: float
    far_km: float
    lattice: float
    largest_m: float

    @classmethod
    def of(cls, history: History) -> Scales:
        """The targets must have several different times and places."""
        targets = history.targets
        wait = history.duration / len(targets)
        waits = np.diff(history.days[targets])
        tied = (waits == 0).any()
        waits = waits[waits > 0]
        shortest = max(np.quantile(waits, 0.002), 2 * waits.min() if tied else 0)
        if not tied:
            shortest = min(shortest, wait / 1000)

        places = np.unique(history.xyz[targets].round(6), axis=0)
        near = np.median(cKDTree(places).query(places[:: len(places) // 10_000 + 1], k=5)[0][:, -1])
        lon, lat = history.lon[targets], history.lat[targets]
        return cls(
            wait=wait,
            shortest_wait=float(shortest),
            longest_wait=float(max(np.quantile(waits, 0.999), 4 * shortest)),
            span=history.span,
            near_km=float(near),
            far_km=float(max(np.sqrt(places.var(axis=0).sum()), near)),
            lattice=max((step for step in OTHER_STEPS if _on_lattice(lon, lat, step).mean() > 0.5), default=0.0),
            largest_m=float(history.m.max()),
        )

    @property
    def narrowest_km(self) -> float:
        return max(self.near_km / 10, NARROWEST_KM)

    def rounding_km(self, lon: Array, lat: Array) -> Array:
        """For each epicentre, the width of the narrowest kernel that cannot gain from its rounding."""
        degrees = np.full(len(lon), self.lattice)
        for step in DECIMAL_STEPS:
            degrees[_on_lattice(lon, lat, step)] = max(step, self.lattice)
        return STEPS_IN_A_WIDTH * KM_PER_DEGREE * degrees


def _on_lattice(lon: Array, lat: Array, step: float) -> Array:
    """The tolerance allows for single precision, and for minutes of arc that were written as decimals."""
    steps = np.array([lon, lat]) / step
    return (np.abs(steps - np.round(steps)) < min(0.05, 6e-5 / step)).all(axis=0)
