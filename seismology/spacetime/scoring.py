"""How well a model foresees each next event, as the EarthquakeNPP benchmark measures it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.progress import SILENT, Progress
from .history import History
from .parameters import Parameters
from .sums import rates_in_time, triggered_densities


@dataclass(frozen=True, repr=False, eq=False)
class Score(Brief):
    """At each target, the ``rate`` in events a day and the ``density`` in events a day for each km2.

    ``expected`` is the integral of the rate over the time of recording. Scores are nats an event; higher is better.
    """

    rate: Array
    density: Array
    expected: float

    def _headline(self) -> dict[str, object]:
        return {"events": self.events, "temporal": self.temporal, "spatial": self.spatial, "expected": self.expected}

    @property
    def events(self) -> int:
        return len(self.rate)

    @property
    def temporal(self) -> float:
        return float(np.log(self.rate).sum() - self.expected) / self.events if self.events else math.nan

    @property
    def spatial(self) -> float:
        return float(np.log(self.density / self.rate).mean()) if self.events else math.nan

    @property
    def total(self) -> float:
        return self.temporal + self.spatial


def score(
    parameters: Parameters, history: History, background: Array | None = None, progress: Progress = SILENT
) -> Score:
    """Score the targets, each given all earlier events. Kernels are not cut at the region's edge.

    ``background`` is the background's density at each target, as a multiple of its mean over the region.
    """
    p = parameters
    productivity = p.K(history.m) * p.S(history.m)
    background_rate = p.mu * history.region.area_km2
    expected = background_rate * history.duration
    for first, last in history.spells:
        expected += float(productivity @ (p.G(last - history.days) - p.G(first - history.days)))
    rate = background_rate + rates_in_time(p, history, productivity, progress)
    density = p.mu * (1 if background is None else background) + triggered_densities(p, history, progress)
    return Score(rate, density, expected)
