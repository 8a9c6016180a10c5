"""Progress reports, log messages and cancelling, for long calculations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from .errors import Cancelled

T = TypeVar("T")


@dataclass(frozen=True)
class Progress:
    """The caller's callbacks, and the share of the whole job that the current step takes."""

    on_fraction: Callable[[float], None] = lambda fraction: None
    is_cancelled: Callable[[], bool] = lambda: False
    info: Callable[[str], None] = lambda message: None
    warn: Callable[[str], None] = lambda message: None
    low: float = 0.0
    high: float = 1.0

    def check(self) -> None:
        """Raise `Cancelled` if the caller wants to stop. Safe in any thread."""
        if self.is_cancelled():
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Say how much of this step is done, and stop if cancelled."""
        self.check()
        self.on_fraction(self.low + (self.high - self.low) * fraction)

    def part(self, low: float, high: float) -> Progress:
        """The progress of a sub-step, which runs between two fractions of this one."""
        span = self.high - self.low
        return replace(self, low=self.low + span * low, high=self.low + span * high)

    def quiet(self) -> Progress:
        """One that only cancels, for a step whose messages and fractions would mislead."""
        return Progress(is_cancelled=self.is_cancelled)

    def each(self, items: Sequence[T]) -> Iterator[T]:
        """Iterate, reporting before each item."""
        for done, item in enumerate(items):
            self.report(done / len(items))
            yield item


SILENT = Progress()
