"""Stretches of time, and how long a one to ask a service for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..core.errors import InputError

SECOND = np.timedelta64(1, "s")
_FEWEST_BEFORE_GROWING, _MOST_BEFORE_GROWING = 2, 16


class Span(NamedTuple):
    """A stretch of time in whole seconds, with both ends."""

    start: np.datetime64
    end: np.datetime64

    @property
    def length(self) -> np.timedelta64:
        return self.end - self.start

    def check_divisible(self) -> None:
        if self.length <= SECOND:
            raise InputError(
                "The service will not give all the events of {time} at once. Choose a smaller extent.",
                time=str(self.start),
            )

    def halves(self) -> list[Span]:
        """The two halves, unless it is too short to split."""
        self.check_divisible()
        middle = self.start + self.length // 2
        return [Span(self.start, middle), Span(middle, self.end)]

    def without(self, others: Iterable[Span]) -> list[Span]:
        """The parts that none of the others covers, in order."""
        parts, start = [], self.start
        for other in sorted(others):
            parts.append(Span(start, min(other.start, self.end)))
            start = max(start, other.end)
        return [part for part in (*parts, Span(start, self.end)) if part.end > part.start]


class Stride:
    """The longest span worth asking for, so that a slow service need not time out on every part in turn.

    It doubles after some answers, since the trouble may have been one busy week. Each doubling that fails puts off
    the next for longer.
    """

    def __init__(self, longest: np.timedelta64) -> None:
        self.longest = longest
        self._answers = 0
        self._answers_needed = _FEWEST_BEFORE_GROWING
        self._has_just_grown = False

    def first_of(self, span: Span) -> Span:
        return Span(span.start, min(span.start + self.longest, span.end))

    def shorten(self, refused: Span, parts: int) -> None:
        """Go back to the length that worked or, failing that, to one of so many parts."""
        if self._has_just_grown:
            self._answers_needed = min(2 * self._answers_needed, _MOST_BEFORE_GROWING)
            parts = 2
        self.longest = max(refused.length // parts, SECOND)
        self._answers = 0
        self._has_just_grown = False

    def note_answer(self, span: Span) -> None:
        if span.length < self.longest:
            return
        if self._has_just_grown:
            self._answers_needed = _FEWEST_BEFORE_GROWING
        self._answers += 1
        self._has_just_grown = self._answers >= self._answers_needed
        if self._has_just_grown:
            self.longest = self.longest * 2
            self._answers = 0
