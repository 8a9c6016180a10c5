"""What was known of each event, and of its surroundings, at the moment that it happened."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Array
from ...core.parallel import slices
from ...core.progress import Progress
from ...geo.earth import local_frames
from ..history import History
from ..sphere import positions_km
from .neighbours import NONE, find_neighbours
from .scales import Scales

RANKS = (2, 8, 32, 64)
CLOUDS = ("nearest 8", "nearest 32", "nearest 64", "parents", "sequence", "wide sequence")
"""Ways to weigh the earlier epicentres round an event."""


@dataclass(frozen=True, eq=False)
class Events:
    """A history's events after a stand-in, which lets the first of them have a past. Single precision, for speed.

    ``axes`` point east and north. ``reach`` is 1 inside the region, and falls outside it.
    """

    days: Array
    m: Array
    xyz: Array
    origin: Array
    axes: Array
    rounding_km: Array
    reach: Array

    @classmethod
    def of(cls, history: History, scales: Scales) -> Events:
        """A shock counts as no larger than any that was fitted, so that nothing is extrapolated."""
        corner = history.region.polygons[0][0][0]
        lon, lat = np.append(corner[0], history.lon), np.append(corner[1], history.lat)
        m = np.append(0, np.minimum(history.m, scales.largest_m))
        reach = np.append(1e-3, history.inside)
        outside = np.flatnonzero(reach == 0)
        if len(outside):
            D = scales.near_km**2 * np.exp(m[outside])
            reach[outside] = history.region.share_inside(lon[outside], lat[outside], D, 1.0) + 1e-6
        xyz = positions_km(lon, lat)
        return cls(
            days=np.append(history.days.min(initial=history.start) - scales.wait, history.days),
            m=m.astype(np.float32),
            xyz=(xyz - xyz[0]).astype(np.float32),
            origin=xyz[0],
            axes=local_frames(lon, lat)[:, :0:-1].astype(np.float32),
            rounding_km=scales.rounding_km(lon, lat),
            reach=reach,
        )

    def __len__(self) -> int:
        return len(self.days)

    def seen(self, days: Array) -> Array:
        """The number of events strictly before each time."""
        return np.searchsorted(self.days, days, side="left")

    def neighbours(self, days: Array, at: Array, progress: Progress) -> Array:
        return find_neighbours(self.days, self.xyz, self.m, self.seen(days), at, progress)


@dataclass(frozen=True, eq=False)
class Past:
    """A row for each event, which depends only on that event and on earlier ones.

    ``km`` is the distance to the neighbours of `RANKS`. For each of the `CLOUDS`, ``moments`` has the weighted sums of
    1, x, y, xx, xy and yy in km east and north, and then the sum of squared weights. ``swarming`` is the share of the
    place's older events that came in sequences.
    """

    events: Events
    scales: Scales
    neighbours: Array
    km: Array
    moments: Array
    swarming: Array

    @classmethod
    def of(cls, history: History, scales: Scales, progress: Progress) -> Past:
        events = Events.of(history, scales)
        n = len(events)
        neighbours = events.neighbours(events.days, events.xyz, progress.part(0, 0.5))
        past = cls(events, scales, neighbours, np.empty((n, len(RANKS))), np.empty((n, len(CLOUDS), 7)), np.empty(n))
        triggered = np.zeros(n)
        for part in progress.part(0.5, 1).each(list(slices(n, 256))):
            past._survey(part, triggered)
        return past

    def _survey(self, part: slice, triggered: Array) -> None:
        events, scales, others = self.events, self.scales, self.neighbours[part]
        real = others != NONE
        offset = events.xyz.take(others, axis=0) - events.xyz[part, None]
        x, y = np.moveaxis(events.axes[part] @ offset.transpose(0, 2, 1), 1, 0)
        r2 = np.where(real, np.einsum("ijk,ijk->ij", offset, offset), scales.far_km**2).astype(np.float32)
        r2 += scales.narrowest_km**2
        waits = (np.abs(events.days[part, None] - events.days[others]) / scales.wait).astype(np.float32)

        ranked = np.sort(r2, axis=1)[:, np.subtract(RANKS, 1)]
        near2, size, fresh = r2 / scales.near_km**2, np.exp(events.m[others]), 1 / (1 + waits / 30)
        clouds = [
            np.exp(-np.minimum(r2 / reach2[:, None], 30)) for reach2 in (ranked[:, 1], ranked[:, 2], 2 * ranked[:, 3])
        ]
        clouds.append(size / (waits + 0.01) / (1 + near2 / size) ** 1.5)
        clouds += [fresh / (1 + near2 / width**2) ** 2 for width in (3, 10)]
        weights = np.stack(clouds, axis=1) * real[:, None]
        self.km[part] = np.sqrt(ranked)
        self.moments[part, :, :6] = weights @ np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=2)
        self.moments[part, :, 6] = np.einsum("ijk,ijk->ij", weights, weights)

        triggered[part] = _saturated(self.moments[part, CLOUDS.index("parents"), 0])
        older = (real & (waits > 100)) / (1 + r2 / ranked[:, 2:3]) ** 2
        self.swarming[part] = ((older * triggered[others]).sum(axis=1) + 0.5) / (older.sum(axis=1) + 1)

    def count(self, cloud: str) -> Array:
        return self.moments[:, CLOUDS.index(cloud), 0]

    @cached_property
    def weights(self) -> Array:
        """A column for each way of counting events: by size, if isolated, if in a sequence, if in a place of swarms."""
        m, triggering = self.events.m, self.count("parents")
        columns = [
            np.ones(len(m)),
            np.exp(1.1 * m),
            np.exp(2.2 * m),
            1 / (1 + triggering),
            np.exp(m) / (1 + self.count("wide sequence")),
            np.exp(0.5 * m) * _saturated(triggering) + 1e-4,
            self.swarming**2,
        ]
        return np.column_stack(columns) * self.events.reach[:, None]

    def log_counts(self, fading_days: Array) -> Array:
        """Just after each event, the log of the sum of each of the `weights`, as they fade on each time scale."""
        counts = np.empty((*self.weights.shape, len(fading_days)), dtype=np.float32)
        for column, days in enumerate(fading_days):
            age = (self.events.days - self.events.days[0])[:, None] / days
            counts[:, :, column] = np.logaddexp.accumulate(np.log(self.weights) + age) - age
        return counts

    @cached_property
    def state(self) -> Array:
        """Just after each event: the pace of the latest events, their sizes, and the kind of place where they fell."""
        events, scales, index = self.events, self.scales, np.arange(len(self.events))

        def back(values: Array, steps: int) -> Array:
            return values[np.maximum(index - steps, 0)]

        spans = [events.days - back(events.days, steps) for steps in (1, 2, 4, 8, 16, 64, 256)]
        jumps = [np.linalg.norm(events.xyz - back(events.xyz, steps), axis=1) for steps in (1, 2)]
        total_m = np.cumsum(events.m, dtype=float)
        triggering = np.log(self.count("parents") + 0.01)
        columns = [
            *np.log(np.array(spans) + scales.shortest_wait),
            *np.log(np.array(jumps) + scales.near_km / 4),
            *((total_m - back(total_m, steps)) / steps for steps in (1, 2, 4, 16, 64)),
            triggering,
            back(triggering, 1),
            np.log(self.count("sequence") + 0.1),
            np.log(self.count("wide sequence") + 0.1),
            *np.log(self.km.T[1:3]),
            self.swarming,
            events.reach,
        ]
        return np.column_stack(columns).astype(np.float32)


def _saturated(triggering: Array) -> Array:
    """From 0 for an isolated event to 1 for one in a sequence."""
    return triggering / (triggering + 3)
