"""What a simulation of either model is asked for, and what it gives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..recurrence.magnitude_law import MagnitudeLaw

MAX_SIMULATED = 5_000_000
"""Events in the runs that are simulated together. A run that takes more than its share is stopped."""


@dataclass(frozen=True)
class Plan:
    """So many independent ``runs`` from the day ``start`` to the day ``end``."""

    start: float
    end: float
    magnitudes: MagnitudeLaw
    runs: int = 1
    seed: int = 0


@dataclass(frozen=True)
class Runs:
    """Each simulated event's run, time and magnitude, and the time after which each run lacks events.

    That is infinite, unless the run was stopped because it grew too large.
    """

    run: Array
    days: Array
    mag: Array
    complete_until: Array

    @property
    def stopped(self) -> Array:
        return np.isfinite(self.complete_until)
