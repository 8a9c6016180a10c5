"""Calendar blocks, and the samples of maxima that fits take."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation, Selection
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.times import TIME, to_days

LEAST_OBSERVED = 0.5
MAX_VALUES = 20_000_000


@dataclass(frozen=True, repr=False)
class Samples(Brief):
    """Rows of maxima, one value a block, whose chance of staying below x is F(x)^exposure.

    A block that is not ``observed`` is known only to lie below its ``x``. One without exposure takes no part.
    """

    x: Array
    exposure: Array
    observed: Array

    @classmethod
    def of(cls, maxima: Array) -> Samples:
        """Whole blocks, none censored."""
        x = np.atleast_2d(np.asarray(maxima, dtype=float))
        return cls(x, np.ones(x.shape), np.ones(x.shape, dtype=bool))

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, rows: Array | slice) -> Samples:
        return Samples(*(getattr(self, part.name)[rows] for part in fields(self)))

    @property
    def used(self) -> Array:
        return self.exposure > 0

    @property
    def censored(self) -> Array:
        return self.used & ~self.observed

    def censored_at(self, floor: Array) -> Samples:
        """Blocks that are empty, which is minus infinity, or below each row's floor are censored there."""
        return replace(self, x=np.maximum(self.x, floor[:, None]), observed=self.used & (self.x > floor[:, None]))


@dataclass(frozen=True, repr=False)
class Blocks(Brief):
    """The edges of UTC calendar blocks, and the share of each that was observed: 0 if under half."""

    edges: Array
    exposure: Array

    @classmethod
    def covering(cls, observation: Observation, months: int) -> Blocks:
        first, last = (
            int(time.astype("datetime64[M]").astype(np.int64)) // months
            for time in (observation.start, observation.end - np.timedelta64(1, "ms"))
        )
        edges = (np.arange(first, last + 2) * months).astype("datetime64[M]").astype(TIME)
        share = np.round(np.diff(observation.days_until(edges)) / np.diff(to_days(edges)), 9)
        return cls(edges, np.where(share >= LEAST_OBSERVED, share, 0))

    def maxima(self, catalog: Catalog, members: list[Array]) -> Array:
        """By zone and block; minus infinity where there is no event."""
        if len(members) * len(self.exposure) > MAX_VALUES:
            raise InputError(
                "Zones times blocks pass the limit of {limit:,}. Use fewer zones or longer blocks.", limit=MAX_VALUES
            )
        zone = np.repeat(np.arange(len(members)), [len(events) for events in members])
        event = np.concatenate(members)
        block = np.searchsorted(self.edges, catalog.time[event], "right") - 1
        maxima = np.full((len(members), len(self.exposure)), -np.inf)
        np.maximum.at(maxima, (zone, block), catalog.mag[event])
        return maxima


def to_whole_blocks(observation: Observation, event_count: int, months: int, selection: Selection) -> Observation:
    """Move a start or end that is merely the first or last event to its block's edge, if the silence is usual."""
    edges = Blocks.covering(observation, months).edges
    usual_silence = np.timedelta64(round(3 * observation.days / event_count * 24), "h")
    if selection.start is None and observation.start - edges[0] <= usual_silence:
        observation = replace(observation, start=edges[0])
    if selection.end is None and edges[-1] - observation.end <= usual_silence:
        observation = replace(observation, end=edges[-1])
    return observation


def mean_excess(maxima: Array, thresholds: Array) -> Array:
    """How far the maxima that are above each threshold pass it, on average."""
    excess = maxima - np.asarray(thresholds)[:, None]
    above = excess > 1e-6
    return np.where(above, excess, 0).sum(axis=1) / above.sum(axis=1)
