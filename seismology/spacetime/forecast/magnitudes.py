"""Gutenberg-Richter with a flatter tail, for catalogues whose small and large events are on different scales.

Body-wave magnitudes saturate, so where they give way to moment magnitudes the b-value drops. The b-value of the many
small events would then make large aftershocks several times too rare.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Array
from ...recurrence.magnitude_law import MagnitudeLaw
from ..model import SpaceTimeModel

TAIL_SHARE, FEWEST_EVENTS = 0.05, 30
LEAST_NATS = 2.0
"""The gain in likelihood that a bend must bring."""
LEVELS = 400


@dataclass(frozen=True)
class Bend:
    """Above ``corner`` the b-value is ``ratio`` times that below. ``error`` is that of the ratio's logarithm."""

    corner: float = 0.0
    ratio: float = 1.0
    error: float = 0.0

    def straightened(self, mag: ArrayLike) -> Array:
        """On a scale that has the lower b-value throughout."""
        return mag + (self.ratio - 1) * np.maximum(np.subtract(mag, self.corner), 0)

    def bent(self, straight: Array) -> Array:
        return straight + (1 / self.ratio - 1) * np.maximum(straight - self.corner, 0)

    def drawn(self, rng: np.random.Generator) -> Bend:
        return replace(self, ratio=self.ratio * math.exp(self.error * rng.standard_normal()))


STRAIGHT = Bend()


@dataclass(frozen=True, repr=False)
class BentLaw(MagnitudeLaw):
    """``b`` holds below the bend."""

    bend: Bend = STRAIGHT

    def _straight_edges(self) -> Array:
        return self.bend.straightened(np.array([self.mmin - self.step / 2, self.mmax + self.step / 2]))

    def quantile(self, chance: Array) -> Array:
        low, high = self._straight_edges()
        mag = self.bend.bent(low - np.log10(1 - chance * (1 - 10 ** (-self.b * (high - low)))) / self.b)
        return np.round(np.round(mag / self.step) * self.step, 5) if self.step else mag

    def share_from(self, mag: float) -> float:
        """The events listed at ``mag`` and up, for each one that the law counts. It passes 1 under the law's least."""
        edge = (math.ceil(mag / self.step - 1e-3) - 0.5) * self.step if self.step else mag
        low, high = self._straight_edges()
        beyond = 10 ** (-self.b * (high - low))
        return max(float(10 ** (-self.b * (self.bend.straightened(edge) - low)) - beyond), 0.0) / float(1 - beyond)

    def mean_of_exp(self, alpha: float) -> float:
        """Of alpha times the magnitude above the least."""
        edges = np.linspace(self.mmin - self.step / 2, self.mmax + self.step / 2, LEVELS + 1)
        shares = -np.diff(10 ** (-self.b * (self.bend.straightened(edges) - edges[0])))
        return float(np.average(np.exp(alpha * ((edges[1:] + edges[:-1]) / 2 - self.mmin)), weights=shares))


@dataclass(frozen=True, repr=False, eq=False)
class BentModel(SpaceTimeModel):
    """A model whose ``b_value`` holds below the bend."""

    bend: Bend = STRAIGHT

    @classmethod
    def suiting(cls, model: SpaceTimeModel, mag: Array) -> BentModel:
        """With the bend that these magnitudes show, if they show one."""
        law = model.magnitudes
        bend, steeper = fit_bend(mag, law.mmin - law.step / 2, law.step)
        parts = {field.name: getattr(model, field.name) for field in fields(SpaceTimeModel)}
        return cls(**{**parts, "b_value": model.b_value * steeper}, bend=bend)

    @property
    def magnitudes(self) -> BentLaw:
        law = super().magnitudes
        return BentLaw(law.b, law.mmin, law.mmax, law.step, bend=self.bend)

    def branching_within(self, days: float) -> float:
        """The direct aftershocks of an average event within that time."""
        law = self.magnitudes
        return sum(float(k.offspring(law.mmin - self.m0, days)) * law.mean_of_exp(k.alpha) for k in self.kernels)


def fit_bend(mag: Array, lowest_edge: float, step: float) -> tuple[Bend, float]:
    """A bend under the largest events, and the b-value below it as a multiple of the overall one.

    A tail that steepens is left straight, as missing small events give the same look.
    """
    excess = np.sort(mag[mag >= lowest_edge]) - lowest_edge
    if len(excess) < 5 * FEWEST_EVENTS:
        return STRAIGHT, 1.0
    corner = float(excess[-max(round(TAIL_SHARE * len(excess)), FEWEST_EVENTS)]) - step / 2
    tail = excess[excess >= corner] - corner
    below = len(excess) - len(tail)
    if not (below and tail.sum() > 0):
        return STRAIGHT, 1.0
    lower, upper, overall = below / np.minimum(excess, corner).sum(), 1 / tail.mean(), 1 / excess.mean()
    if upper >= lower or below * math.log(lower / overall) + len(tail) * math.log(upper / overall) < LEAST_NATS:
        return STRAIGHT, 1.0
    return Bend(lowest_edge + corner, float(upper / lower), len(tail) ** -0.5), float(lower / overall)
