"""Whether cascades of aftershocks die out, and the likelihood among the models in which they do."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Array
from ..core.progress import Progress
from .history import History
from .likelihood import Evaluation, Likelihood
from .parameters import Parameters

HELD_RATIO = 0.95
MAG_HEADROOM = 0.5
"""Magnitudes are taken to end this far above the largest that was seen."""


def branching_ratio(p: Parameters, history: History, days: float = math.inf) -> float:
    """The direct aftershocks of an average event, anywhere, with magnitudes rounded as the history's are."""
    if math.isnan(history.beta):
        return float(p.offspring(history.m, days).mean())
    m_max = float(history.m.max()) + MAG_HEADROOM - history.lowest_m
    return p.branching_ratio(history.beta, m_max, history.mag_step, days) * math.exp(p.alpha * history.lowest_m)


def runs_away(p: Parameters, likelihood: Likelihood) -> bool:
    """Whether an average event replaces itself inside the region within a quarter of the catalogue's span.

    Then the rate grows many times over during the catalogue. A ratio that only passes 1 through the far tails is
    another matter: with an even background, long tails are how the fit draws the faults.
    """
    history = likelihood.history
    share = likelihood.exposure.in_space(p)[0, history.inside].mean()
    return bool(share * branching_ratio(p, history, history.span / 4) >= 1)


@dataclass(frozen=True)
class ByRatio:
    """The likelihood with log10 of the branching ratio in the place of log10 k0, so that a bound can hold it."""

    likelihood: Likelihood
    progress: Progress

    def parameters(self, values: Array) -> Parameters:
        unit = replace(Parameters.of(values), log10_k0=0.0)
        return replace(unit, log10_k0=float(values[1]) - math.log10(branching_ratio(unit, self.likelihood.history)))

    def jacobian(self, values: Array, step: float = 1e-4) -> Array:
        """The slopes of the nine parameters, by row, in the nine values."""
        slopes = np.eye(9)
        for index, shift in enumerate(step * np.eye(9)[2:], start=2):
            rise = self.parameters(values + shift).log10_k0 - self.parameters(values - shift).log10_k0
            slopes[1, index] = rise / (2 * step)
        return slopes

    def __call__(self, values: Array) -> Evaluation:
        found, slopes = self.likelihood(self.parameters(values), self.progress), self.jacobian(values)
        return replace(found, gradient=found.gradient @ slopes, information=slopes.T @ found.information @ slopes)
