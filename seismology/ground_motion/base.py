"""What every ground-motion model shares."""

from __future__ import annotations

import csv
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
from .imt import PGA, imt_name

Distance = Literal["rjb", "rrup", "rhypo"]


@dataclass(frozen=True)
class Scenario:
    """Earthquakes and sites, as arrays that broadcast together. ``distance_km`` is of the model's own kind."""

    mag: Array
    distance_km: Array
    depth_km: Array
    vs30: Array
    rake: Array
    backarc: Array

    @classmethod
    def of(
        cls,
        mag: Array | float,
        distance_km: Array | float,
        depth_km: Array | float = 10.0,
        vs30: Array | float = 760.0,
        rake: Array | float = 0.0,
        backarc: Array | bool = False,
    ) -> Scenario:
        return cls(*(np.asarray(value, dtype=float) for value in (mag, distance_km, depth_km, vs30, rake, backarc)))


@dataclass(frozen=True)
class GroundMotionModel:
    """``equation`` gives the log median in g and the total sigma, at one of ``periods`` or at PGA.

    ``vs30_steps`` lists the velocities at which the prediction jumps, and ``min_vs30`` is the softest ground covered.
    """

    name: str
    distance: Distance
    periods: tuple[float, ...]
    equation: Callable[[float, Scenario], tuple[Array, Array]]
    vs30_steps: tuple[float, ...] = ()
    min_vs30: float = 0.0

    def check_period(self, period: float) -> None:
        """Refuse a period that the model does not cover."""
        if period == PGA:
            return
        spectral = [value for value in self.periods if value != PGA]
        if not spectral:
            covered = Message("nothing else")
        elif spectral[0] <= period <= spectral[-1]:
            return
        else:
            covered = Message("periods from {low:g} to {high:g} s", low=spectral[0], high=spectral[-1])
        raise InputError(
            "{model} has no {imt}: it covers PGA and {covered}. Change {IMT:periods}.",
            model=self.name,
            imt=imt_name(period),
            covered=covered,
        )

    def tells_apart(self, first: Scenario, second: Scenario) -> bool:
        """Whether two scenarios get different medians."""
        return not np.array_equal(self.equation(PGA, first)[0], self.equation(PGA, second)[0])

    @property
    def uses_depth(self) -> bool:
        """Whether depth matters beyond its part in the distance."""
        return self.tells_apart(Scenario.of(6.5, 120, depth_km=5), Scenario.of(6.5, 120, depth_km=100))

    def predict(self, period: float, scenario: Scenario) -> tuple[Array, Array]:
        """The log median and sigma, interpolated in log period between the tabulated ones."""
        self.check_period(period)
        if period in self.periods:
            return self.equation(period, scenario)
        above = int(np.searchsorted(self.periods, period))
        low, high = self.periods[above - 1 : above + 1]
        share = np.log(period / low) / np.log(high / low)
        low_mean, low_sigma = self.equation(low, scenario)
        high_mean, high_sigma = self.equation(high, scenario)
        return low_mean + share * (high_mean - low_mean), low_sigma + share * (high_sigma - low_sigma)


@cache
def coefficients(name: str) -> dict[float, dict[str, float]]:
    """The table in ``coefficients/<name>.csv``, by period."""
    lines = (Path(__file__).parent / "coefficients" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {float(row["period"]): {key: float(value) for key, value in row.items()} for row in rows}
