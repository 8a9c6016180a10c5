"""Event times, in days from the start of an observation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError

MIN_EVENTS, MAX_EVENTS = 10, 2_000_000


@dataclass(frozen=True, repr=False)
class Series(Brief):
    """Ascending ``days``, of which those below 0 are history: they trigger, but are not fitted.

    ``spells`` has a row for each stretch of recording. ``external`` is the times of another series.
    """

    days: Array
    mag: Array
    spells: Array
    external: Array = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, catalog: Catalog, observation: Observation, external: Array | None = None) -> Series:
        """From a catalogue in time order, and the UTC times of any outside events."""

        def days(time: Array) -> Array:
            return np.asarray((time - observation.start) / np.timedelta64(1, "D"))

        others = np.empty(0) if external is None else np.sort(days(external[external < observation.end]))
        return cls(days(catalog.time), catalog.mag, days(observation.spells), others)

    @property
    def end(self) -> float:
        return float(self.spells[-1, 1])

    @property
    def observed_days(self) -> float:
        return float(np.diff(self.spells).sum())

    @cached_property
    def fitted(self) -> Array:
        return self.days[self.days >= 0]

    @property
    def mean_rate(self) -> float:
        """Fitted events a day of recording."""
        return len(self.fitted) / self.observed_days

    def check_size(self) -> None:
        """Refuse a series that is too short or too long to fit."""
        count = len(np.unique(self.fitted))
        if not MIN_EVENTS <= count <= MAX_EVENTS:
            raise InputError(
                "A fit takes {least} to {most:,} events at different times, and there are {count:,}. Change the "
                "filters.",
                least=MIN_EVENTS,
                most=MAX_EVENTS,
                count=count,
            )

    def while_observed(self, running_total: Callable[[Array], Array], days: Array) -> Array:
        """The part of a running total that built up during recording, up to each of some times."""
        edges = self.spells.ravel()
        totals = running_total(np.append(edges, np.clip(days, 0, self.end)))
        at_edges = totals[: len(edges)].reshape(-1, 2)
        spell = np.clip(np.searchsorted(self.spells[:, 0], days, "right") - 1, 0, None)
        in_earlier_spells = np.append(0, np.cumsum(np.diff(at_edges)))[spell]
        is_recording = days <= self.spells[spell, 1]
        latest = np.where(is_recording, totals[len(edges) :], at_edges[spell, 1])
        return np.asarray(in_earlier_spells + latest - at_edges[spell, 0])
