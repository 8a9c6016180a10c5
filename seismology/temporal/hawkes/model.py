"""The conditional intensity.

lambda(t) = sum T_k t^(k-1) + sum [C_(2k-1) cos + C_(2k) sin](2 pi k t / P)
          + sum over own events of exp(-c x) sum a_k x^(k-1) + the same with d and b_k over outside events.

Inside, the trend is in Legendre polynomials and each response in terms that integrate to 1, which keeps the sums well
scaled. For given c and d the intensity is linear in these ``weights``.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from scipy.linalg import block_diag

from ...core.arrays import Array
from ...core.errors import InputError
from ..series import Series
from .responses import Response

MAX_ORDER = 12


class Orders(NamedTuple):
    """How many terms each component has. A harmonic is a cosine and a sine."""

    trend: int = 1
    harmonics: int = 0
    response: int = 1
    external: int = 0

    @property
    def parts(self) -> list[slice]:
        """Where the background, the own response and the outside response lie among the weights."""
        ends = np.cumsum([0, self.trend + 2 * self.harmonics, self.response, self.external]).tolist()
        return [slice(start, stop) for start, stop in zip(ends, ends[1:])]

    @property
    def response_parts(self) -> list[slice]:
        return self.parts[1:]

    @property
    def of_responses(self) -> tuple[int, int]:
        return self.response, self.external

    @property
    def weight_count(self) -> int:
        return self.parts[-1].stop

    @property
    def names(self) -> tuple[str, ...]:
        counts = {"T": self.trend, "C": 2 * self.harmonics, "a": self.response, "b": self.external}
        linear = [f"{letter}{k + 1}" for letter, count in counts.items() for k in range(count)]
        decay_rates = [name for name, order in zip("cd", self.of_responses) if order]
        return (*linear, *decay_rates)


@dataclass(frozen=True)
class Hawkes:
    """``decay_rates`` is c and d. ``span_days`` is the time over which the Legendre polynomials run."""

    orders: Orders
    period_days: float
    span_days: float
    decay_rates: tuple[float, float]
    weights: Array

    @classmethod
    def named(cls, values: Mapping[str, float], period_days: float, span_days: float) -> Hawkes:
        """From T1, C1, a1, c, b1, d and so on. The orders follow from the names, and a missing coefficient is 0."""
        for name in values:
            if not re.fullmatch("[TCab][1-9][0-9]?|c|d", name):
                raise InputError(
                    'There is no parameter "{name}". Use T1, T2, C1, C2, c, a1, a2, d, b1 and so on.', name=name
                )

        def highest(letter: str) -> int:
            return max((int(name[1:]) for name in values if name[0] == letter), default=0)

        orders = Orders(highest("T"), (highest("C") + 1) // 2, highest("a"), highest("b"))
        c, d = values.get("c", 0.0), values.get("d", 0.0)
        if (orders.response and c <= 0) or (orders.external and d <= 0) or not 0 < max(orders) <= MAX_ORDER:
            raise InputError(
                "The a need a c above 0, the b a d above 0, and orders are from 1 to {most}.", most=MAX_ORDER
            )
        blank = cls(orders, period_days, span_days, (c or 1.0, d or 1.0), np.empty(0))
        coefficients = [values.get(name, 0.0) for name in orders.names[: orders.weight_count]]
        row_scale = np.abs(blank.to_named).max(axis=1)
        return replace(blank, weights=np.linalg.solve(blank.to_named / row_scale[:, None], coefficients / row_scale))

    @property
    def to_named(self) -> Array:
        """The matrix from weights to T, C, a and b."""
        trend = np.zeros((self.orders.trend,) * 2)
        for k in range(self.orders.trend):
            trend[: k + 1, k] = Legendre.basis(k, [0, self.span_days]).convert(kind=Polynomial).coef
        responses = [
            rate ** (k + 1) / math.factorial(k)
            for rate, order in zip(self.decay_rates, self.orders.of_responses)
            for k in range(order)
        ]
        return np.asarray(block_diag(trend, np.diag([1.0] * 2 * self.orders.harmonics + responses)))

    @property
    def values(self) -> Array:
        """In the order of ``orders.names``."""
        rates_in_use = [rate for rate, order in zip(self.decay_rates, self.orders.of_responses) if order]
        return np.append(self.to_named @ self.weights, rates_in_use)

    @property
    def branching_ratio(self) -> float:
        """The mean number of events that each one triggers directly."""
        return float(self.weights[self.orders.parts[1]].sum())

    def with_log_rates(self, log_rates: Array) -> Hawkes:
        """The same weights with another ln c and ln d."""
        return replace(self, decay_rates=(float(np.exp(log_rates[0])), float(np.exp(log_rates[1]))))

    def background_terms(self, days: Array, running: bool = False) -> Array:
        """Each term of the trend and cycle at some times, or with ``running`` its integral."""
        x = 2 * days / self.span_days - 1
        order = self.orders.trend
        terms = [np.empty((0, len(days)))]
        if order and running:
            integrals = legendre.legint(np.eye(order)).T * self.span_days / 2
            terms.append(integrals @ legendre.legvander(x, order).T)
        elif order:
            terms.append(legendre.legvander(x, order - 1).T)
        for k in range(1, self.orders.harmonics + 1):
            speed = 2 * np.pi * k / self.period_days
            cosine, sine = np.cos(speed * days), np.sin(speed * days)
            terms.append(np.array([sine, -cosine]) / speed if running else np.array([cosine, sine]))
        return np.concatenate(terms)

    def trend(self, days: Array) -> Array:
        return self.weights[: self.orders.trend] @ self.background_terms(days)[: self.orders.trend]

    def background(self, days: Array) -> Array:
        return self.weights[self.orders.parts[0]] @ self.background_terms(days)


class Intensity:
    """The conditional intensity of a model along a series."""

    def __init__(self, model: Hawkes, series: Series) -> None:
        self.model, self.series = model, series
        sources = zip((series.days, series.external), model.decay_rates, model.orders.of_responses)
        self.responses = [Response(events if order else events[:0], rate, order + 1) for events, rate, order in sources]

    def terms(self, days: Array, just_after: bool = False) -> Array:
        """What each weight multiplies, at some times."""
        responses = (each.rate * each.at(days, just_after)[:-1] for each in self.responses)
        return np.concatenate([self.model.background_terms(days), *responses])

    def running_terms(self, days: Array) -> Array:
        """The integrals of `terms` up to some times."""
        responses = (each.running(days)[:-1] for each in self.responses)
        return np.concatenate([self.model.background_terms(days, running=True), *responses])

    def components(self, days: Array, just_after: bool = False) -> Array:
        """The background, the own response and the outside response."""
        weighted = self.model.weights[:, None] * self.terms(days, just_after)
        return np.array([weighted[part].sum(axis=0) for part in self.model.orders.parts])

    def compensator(self, days: Array, part: int | None = None) -> Array:
        """The events expected during recording up to some times, in all or from one component."""
        chosen = slice(None) if part is None else self.model.orders.parts[part]
        return self.series.while_observed(lambda at: self.model.weights[chosen] @ self.running_terms(at)[chosen], days)

    def total_terms(self) -> Array:
        """The exact integral of each term over the recording."""
        at_edges = self.running_terms(self.series.spells.ravel())
        return (at_edges[:, 1::2] - at_edges[:, ::2]).sum(axis=1)

    def rate_slopes(self, weights: Array, days: Array, pull: Array, just_after: bool = False) -> Array:
        """The slope in ln c and ln d of the sum of ``pull`` times the intensity at some times."""
        slopes = []
        for each, part in zip(self.responses, self.model.orders.response_parts):
            scaled = weights[part] * np.arange(1, len(weights[part]) + 1)
            slopes.append(-each.rate * scaled @ np.diff(each.at(days, just_after) @ pull))
        return np.array(slopes)

    def total_slopes(self, weights: Array) -> Array:
        """The same for the integral."""
        edges = self.series.spells.ravel()
        signs = np.tile([-1.0, 1.0], len(self.series.spells))
        slopes = []
        for each, part in zip(self.responses, self.model.orders.response_parts):
            scaled = weights[part] * np.arange(1, len(weights[part]) + 1)
            slopes.append(scaled @ (each.at(edges) @ signs)[1:])
        return np.array(slopes)

    def likelihood(self) -> tuple[float, Array]:
        """The log-likelihood, and its gradient in the weights, ln c and ln d."""
        weights, days = self.model.weights, self.series.fitted
        terms, totals = self.terms(days), self.total_terms()
        rates = weights @ terms
        if not (rates > 0).all():
            return -np.inf, np.full(len(weights) + 2, np.nan)
        slopes = self.rate_slopes(weights, days, 1 / rates) - self.total_slopes(weights)
        return float(np.log(rates).sum() - weights @ totals), np.append(terms @ (1 / rates) - totals, slopes)
