"""Gutenberg-Richter with a flatter tail, for catalogues whose small and large events are on different scales.

Body-wave magnitudes saturate, so where they give way to moment magnitudes the b-value drops. The b-value of the many
small events would then make large aftershocks several times too rare. The greatest magnitudes taper off.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_ndtr, ndtr, ndtri

from ...core.arrays import Array
from ...recurrence.magnitude_law import MagnitudeLaw
from ..history import History
from ..model import LN10, SpaceTimeModel

TAIL_SHARE, FEWEST_EVENTS = 0.05, 30
BEND_SPREAD = 0.3
"""Before the magnitudes are seen, a bend is as likely as not, and its logarithm is half-normal with this spread."""
TAPER_MAG = 9.0
"""The corner of the tapered Gutenberg-Richter law (Kagan 2002), about that of the world's shallow earthquakes."""
LEVELS = 1000


@dataclass(frozen=True)
class Bend:
    """Above ``corner`` the b-value is ``ratio`` times that below."""

    corner: float = 0.0
    ratio: float = 1.0

    def straightened(self, mag: ArrayLike) -> Array:
        """On a scale that has the lower b-value throughout."""
        return mag + (self.ratio - 1) * np.maximum(np.subtract(mag, self.corner), 0)


STRAIGHT = Bend()


@dataclass(frozen=True)
class PossibleBends:
    """What a catalogue says of a bend: its ``chance``, and a normal law, cut at 0, for the logarithm of its ratio."""

    corner: float = 0.0
    chance: float = 0.0
    mean: float = 0.0
    spread: float = 1.0
    tail_weight: float = 0.0
    """The share of the magnitudes' summed excess that lies above the corner."""

    def quantile(self, level: float) -> Bend:
        """From the strongest bend at 0. It is straight from the level of ``chance`` up."""
        if level >= self.chance:
            return STRAIGHT
        normal = ndtri(level / self.chance * ndtr(-self.mean / self.spread))
        return Bend(self.corner, math.exp(self.mean + self.spread * normal))

    def evenly(self, count: int) -> list[Bend]:
        return [self.quantile((at + 0.5) / count) for at in range(count)]

    def average(self) -> Bend:
        return Bend(self.corner, float(np.mean([bend.ratio for bend in self.evenly(100)])))

    def steepening(self, bend: Bend) -> float:
        """The b-value that fits best below that bend, as a multiple of the overall one."""
        return 1 / (1 + (bend.ratio - 1) * self.tail_weight)


@dataclass(frozen=True, repr=False)
class BentLaw(MagnitudeLaw):
    """``b`` holds below the bend."""

    bend: Bend = STRAIGHT

    def _rarity(self, edge: ArrayLike) -> Array:
        """Less the logarithm of the share of events above an edge, were there no largest magnitude."""
        at_edge, at_lowest = (
            self.b * LN10 * self.bend.straightened(mag) + 10 ** (1.5 * np.subtract(mag, TAPER_MAG))
            for mag in (edge, self.mmin - self.step / 2)
        )
        return at_edge - at_lowest

    def _edges(self) -> Array:
        return np.linspace(self.mmin - self.step / 2, self.mmax + self.step / 2, LEVELS + 1)

    def share_above(self, edge: ArrayLike) -> Array:
        """Of magnitudes before they are rounded."""
        beyond = np.exp(-self._rarity(self.mmax + self.step / 2))
        return np.maximum(np.exp(-self._rarity(edge)) - beyond, 0.0) / (1 - beyond)

    def quantile(self, chance: Array) -> Array:
        edges = self._edges()
        rarity = self._rarity(edges)
        mag = np.interp(-np.log1p(chance * np.expm1(-rarity[-1])), rarity, edges)
        return np.round(np.round(mag / self.step) * self.step, 5) if self.step else mag

    def share_from(self, mag: float) -> float:
        """The events listed at ``mag`` and up, for each one that the law counts. It passes 1 under the law's least."""
        return float(self.share_above((math.ceil(mag / self.step - 1e-3) - 0.5) * self.step if self.step else mag))

    def mean_of_exp(self, alpha: float) -> float:
        """Of alpha times the magnitude above the least."""
        edges = self._edges()
        shares = -np.diff(self.share_above(edges))
        return float(np.average(np.exp(alpha * ((edges[1:] + edges[:-1]) / 2 - self.mmin)), weights=shares))


@dataclass(frozen=True, repr=False, eq=False)
class BentModel(SpaceTimeModel):
    """A model whose ``b_value`` holds below the bend."""

    bend: Bend = STRAIGHT
    bends: PossibleBends = PossibleBends()

    @classmethod
    def suiting(cls, model: SpaceTimeModel, past: History, main_index: int | None = None) -> BentModel:
        """With the targets' average bend. The main shock is no fair sample: its size is why there is a forecast."""
        law = model.magnitudes
        bends = fit_bend(past.mag[past.targets[past.targets != main_index]], law.mmin - law.step / 2, law.step)
        parts = {field.name: getattr(model, field.name) for field in fields(SpaceTimeModel)}
        return cls(**parts, bends=bends).with_bend(bends.average())

    def with_bend(self, bend: Bend) -> BentModel:
        """The mean magnitude stays about the same."""
        steeper = self.bends.steepening(bend) / self.bends.steepening(self.bend)
        return replace(self, b_value=self.b_value * steeper, bend=bend)

    @property
    def magnitudes(self) -> BentLaw:
        law = super().magnitudes
        return BentLaw(law.b, law.mmin, law.mmax, law.step, bend=self.bend)

    def branching_within(self, days: float) -> float:
        """The direct aftershocks of an average event within that time."""
        law = self.magnitudes
        return sum(float(k.offspring(law.mmin - self.m0, days)) * law.mean_of_exp(k.alpha) for k in self.kernels)


def fit_bend(mag: Array, lowest_edge: float, step: float) -> PossibleBends:
    """Weigh a bend under the largest events against none, by Bayes' rule.

    A tail that steepens counts as straight, as missing small events give the same look.
    """
    excess = np.sort(mag[mag >= lowest_edge]) - lowest_edge
    if len(excess) < 5 * FEWEST_EVENTS:
        return PossibleBends()
    corner = float(excess[-max(round(TAIL_SHARE * len(excess)), FEWEST_EVENTS)]) - step / 2
    tail = excess[excess >= corner] - corner
    below = len(excess) - len(tail)
    if not (below and tail.sum() > 0):
        return PossibleBends()
    seen = math.log(np.minimum(excess, corner).sum() / below / tail.mean())
    variance = 1 / below + 1 / len(tail)
    trust = BEND_SPREAD**2 / (BEND_SPREAD**2 + variance)
    mean, spread = trust * seen, math.sqrt(trust * variance)
    log_odds = math.log(2 * spread / BEND_SPREAD) + (mean / spread) ** 2 / 2 + log_ndtr(-mean / spread)
    return PossibleBends(lowest_edge + corner, float(expit(log_odds)), mean, spread, float(tail.sum() / excess.sum()))
