"""The events that a model sees, and the time and place in which it must explain them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..catalog.events import MAG_TOLERANCE
from ..core.arrays import Array
from ..core.brief import Brief
from .region import Region
from .sphere import positions_km

MAG_STEPS = (0.5, 0.25, 0.2, 0.1, 0.05, 0.01)


@dataclass(frozen=True, repr=False, eq=False)
class History(Brief):
    """Events from magnitude ``m0`` up, sorted by ``days``, all before ``end``. Make one with `of`.

    Every event triggers those that are strictly later. The targets, which are fitted or scored, are those in the region
    from ``start`` on, outside the ``gaps``: rows of the first and last day of each outage, in order and apart.
    ``row`` is each event's place in the arrays that `of` was given.
    """

    days: Array
    lon: Array
    lat: Array
    mag: Array
    m0: float
    start: float
    end: float
    region: Region
    row: Array
    gaps: Array = field(default_factory=lambda: np.empty((0, 2)))

    def __len__(self) -> int:
        return len(self.days)

    def _headline(self) -> dict[str, object]:
        return {"events": len(self), "targets": len(self.targets), "m0": self.m0, "days": self.duration}

    @classmethod
    def of(
        cls,
        days: ArrayLike,
        lon: ArrayLike,
        lat: ArrayLike,
        mag: ArrayLike,
        *,
        m0: float,
        start: float,
        end: float,
        region: Any,
        gaps: ArrayLike = (),
    ) -> History:
        """Sort the events, and keep those from ``m0`` up and before ``end`` whose time and place are known."""
        t, x, y, m = (np.asarray(values, dtype=float) for values in (days, lon, lat, mag))
        row = np.flatnonzero(np.isfinite(t + x + y + m) & (m >= m0 - MAG_TOLERANCE) & (t < end))
        row = row[np.argsort(t[row], kind="stable")]
        outages = np.asarray(gaps, dtype=float).reshape(-1, 2)
        return cls(t[row], x[row], y[row], m[row], m0, float(start), float(end), Region.of(region), row, outages)

    def between(self, start: float, end: float) -> History:
        """With other targets. Later events are dropped, so ``end`` should not be after this history's own."""
        kept = slice(int(np.searchsorted(self.days, end)))
        events = {name: getattr(self, name)[kept] for name in ("days", "lon", "lat", "mag", "row")}
        return replace(self, start=float(start), end=float(end), **events)

    @cached_property
    def m(self) -> Array:
        """Magnitudes less m0."""
        return np.maximum(self.mag - self.m0, 0)

    @cached_property
    def xyz(self) -> Array:
        """A row of Earth-centred km for each event."""
        return positions_km(self.lon, self.lat)

    @cached_property
    def inside(self) -> Array:
        return self.region.contains(self.lon, self.lat)

    @cached_property
    def is_target(self) -> Array:
        """The events that bound an outage are not in it, even if its ends were rounded to the second."""
        before, after = (np.searchsorted(self.gaps.ravel(), self.days + ms / 86_400_000) for ms in (-999, 999))
        return self.inside & (self.days >= self.start) & ~((before == after) & (before % 2 == 1))

    @cached_property
    def targets(self) -> Array:
        """Their indices, ascending."""
        return np.flatnonzero(self.is_target)

    @cached_property
    def earlier(self) -> Array:
        """For each event, the number that are strictly earlier."""
        return np.searchsorted(self.days, self.days, side="left")

    @cached_property
    def spells(self) -> Array:
        """A row of first and last day for each stretch of recording from the start to the end."""
        edges = np.concatenate([[self.start], np.clip(self.gaps.ravel(), self.start, self.end), [self.end]])
        spells = edges.reshape(-1, 2)
        return spells[spells[:, 1] > spells[:, 0]]

    @property
    def duration(self) -> float:
        """The days of recording from the start to the end."""
        return float(np.diff(self.spells).sum())

    @property
    def span(self) -> float:
        """The days from the first event to the end: the longest lag that could be seen."""
        return self.end - float(self.days[0]) if len(self) else self.end - self.start

    @cached_property
    def mag_step(self) -> float:
        """What nine in ten of the magnitudes are rounded to, or 0."""
        for step in MAG_STEPS:
            if len(self) and np.mean(np.abs(self.mag / step - np.round(self.mag / step)) < 1e-3) >= 0.9:
                return step
        return 0.0

    @cached_property
    def lowest_m(self) -> float:
        """The middle of the lowest bin of magnitude, less m0. It is 0 unless no event is as small as m0."""
        step, smallest = self.mag_step, float(self.mag.min()) if len(self) else self.m0
        return max((math.ceil(smallest / step - 1e-3) * step if step else smallest) - self.m0, 0.0)

    @cached_property
    def beta(self) -> float:
        """The targets' b ln 10 by maximum likelihood, allowing for rounding (Tinti and Mulargia 1987)."""
        mean = float(self.m[self.targets].mean()) - self.lowest_m if len(self.targets) else 0.0
        if mean <= MAG_TOLERANCE:
            return math.nan
        return math.log1p(self.mag_step / mean) / self.mag_step if self.mag_step else 1 / mean

    @cached_property
    def resolution_km(self) -> float:
        """How far from a shared epicentre the next one lies, where they are dense; 0 if no two events share one."""
        places, counts = np.unique(self.xyz.round(6), axis=0, return_counts=True)
        if len(places) in (1, len(self)):
            return 0.0
        return float(np.quantile(cKDTree(places).query(places[counts > 1], k=2)[0][:, 1], 0.25))
