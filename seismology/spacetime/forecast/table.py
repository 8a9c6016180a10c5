"""From simulated futures to the table of counts and chances."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...catalog.events import MAG_TOLERANCE
from ...core.arrays import Array
from .magnitudes import BentLaw

QUANTILES = (0.5, 0.025, 0.975)


class Entry(NamedTuple):
    expected: float
    median: float
    low: float
    high: float
    probability: float


@dataclass(frozen=True)
class Window:
    """The simulated events of the area in one window, in order of future and then of time."""

    future: Array
    mag: Array
    intensity: Array
    """For each future, the integral of its rate over the area and the window."""
    laws: Sequence[BentLaw]
    """Each is that of an equal run of the futures."""

    def entry(self, mag: float, rng: np.random.Generator) -> Entry:
        runs = np.array_split(self.intensity, len(self.laws))
        share = np.repeat([law.share_from(mag) for law in self.laws], list(map(len, runs)))
        is_large = self.mag >= mag - MAG_TOLERANCE
        counts = np.bincount(self.future[is_large], minlength=len(share))
        expected = float(np.mean(share * self.intensity))
        if share.min() > 1 + 1e-9:
            smaller = (share - 1) * self.intensity
            chance = float(1 - np.mean((counts == 0) * np.exp(-smaller)))
            counts = counts + rng.poisson(smaller)
        else:
            chance = self._chance(is_large, counts, share, expected)
        ranks = np.ceil(np.multiply(QUANTILES, len(counts))).astype(int) - 1
        median, low, high = np.sort(counts)[ranks].tolist()
        return Entry(expected, median, low, high, chance)

    def _chance(self, is_large: Array, counts: Array, share: Array, expected: float) -> float:
        """Of at least one. Where few futures have one, each event up to the first adds its own chance of being large.

        That sum has the right mean, since a magnitude does not depend on earlier events (Wald's identity). It is taken
        as a share of the sum over all events, so that it holds even where the futures have hardly any.
        """
        if not expected:
            return 0.0
        large_before = np.cumsum(is_large) - is_large - (np.cumsum(counts) - counts)[self.future]
        chances = share[self.future]
        as_poisson = -math.expm1(-expected) / expected
        first_share = (chances[large_before == 0].sum() + share.mean() * as_poisson) / (chances.sum() + share.mean())
        frequency = float(np.mean(counts > 0))
        return frequency**2 + (1 - frequency) * min(expected * float(first_share), 1.0)
