"""A catalogue with the place, magnitude and dates of a fit, as the histories that the models take."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.times import to_days
from .history import History
from .region import Region


@dataclass(frozen=True, repr=False, eq=False)
class ChosenEvents:
    """``catalog`` has every event that triggers. The days of each history count from 1970."""

    catalog: Catalog
    region: Region
    m0: float
    observation: Observation
    test: Observation | None = None

    @cached_property
    def history(self) -> History:
        """Its targets are the events to fit."""
        return self._history(self.observation)

    @cached_property
    def test_history(self) -> History:
        """Its targets are those of the test, of which there are none without one."""
        if self.test is None:
            return self.history.between(self.history.end, self.history.end)
        return self._history(self.test)

    @property
    def fitted(self) -> Catalog:
        """The targets of `history`, in its order."""
        return self.catalog[self.history.row[self.history.targets]]

    def _history(self, period: Observation) -> History:
        events = self.catalog
        gaps = [*self.observation.gaps, *(period.gaps if period is self.test else ())]
        return History.of(
            to_days(events.time),
            events.lon,
            events.lat,
            events.mag,
            m0=self.m0,
            start=float(to_days(period.start)),
            end=float(to_days(period.end)),
            region=self.region,
            gaps=[to_days(gap) for gap in gaps],
        )
