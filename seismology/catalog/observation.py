"""The time for which a catalogue was really recording, and the events that an analysis uses."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime, timezone

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..core.times import DAYS_PER_YEAR, TIME, iso, to_days
from .events import MAG_TOLERANCE, Catalog


def no_gaps() -> Array:
    return np.empty((0, 2), dtype=TIME)


@dataclass(frozen=True)
class Observation:
    """From ``start`` up to ``end``, less the outages in ``gaps``, which has a row of start and end for each."""

    start: np.datetime64
    end: np.datetime64
    gaps: Array = field(default_factory=no_gaps)

    def __post_init__(self) -> None:
        if not self.end > self.start:
            raise InputError(f"The end, {iso(self.end)}, must be later than the start, {iso(self.start)}.")
        object.__setattr__(self, "gaps", _merged(np.clip(self.gaps.astype(TIME), self.start, self.end)))

    @property
    def days(self) -> float:
        return float(self.days_until(np.array([self.end]))[0])

    @property
    def years(self) -> float:
        return self.days / DAYS_PER_YEAR

    @property
    def gap_days(self) -> float:
        return float(np.diff(to_days(self.gaps), axis=1).sum())

    @property
    def spells(self) -> Array:
        """The start and end of each stretch of recording."""
        return np.concatenate([[self.start], self.gaps.ravel(), [self.end]]).astype(TIME).reshape(-1, 2)

    def days_until(self, time: Array) -> Array:
        """The days of recording from the start up to each time."""
        edges = to_days(self.spells)
        total = np.cumsum(np.diff(edges, axis=1))
        return np.interp(to_days(time), edges.ravel(), np.column_stack([np.append(0, total[:-1]), total]).ravel())

    def in_gap(self, time: Array) -> Array:
        """Whether each time is inside an outage. The events that bound one are not, even if its ends were rounded."""
        before, after = (
            np.searchsorted(self.gaps.ravel(), time + np.timedelta64(shift, "ms")) for shift in (-999, 999)
        )
        return (before == after) & (before % 2 == 1)

    def __str__(self) -> str:
        start, end = (np.datetime_as_string(time, "D") for time in (self.start, self.end))
        outages = f", not counting {self.gap_days:,.0f} days of outage" if len(self.gaps) else ""
        return f"{start} to {end}: {self.years:.2f} years{outages}"


def _merged(gaps: Array) -> Array:
    merged: list[list[np.datetime64]] = []
    for start, end in gaps[np.argsort(gaps[:, 0])]:
        if merged and start < merged[-1][1]:
            merged[-1][1] = max(end, merged[-1][1])
        elif end > start:
            merged.append([start, end])
    return np.array(merged, dtype=TIME).reshape(-1, 2)


@dataclass(frozen=True)
class Selection:
    """Which events to use. ``end`` is excluded; a blank start or end is the first or last event of the catalogue."""

    start: np.datetime64 | None = None
    end: np.datetime64 | None = None
    min_mag: float | None = None
    max_depth_km: float | None = None
    gaps: Array = field(default_factory=no_gaps)

    def __post_init__(self) -> None:
        """Takes ISO text and Python's and pandas' times too. Those without a zone are UTC."""
        for name, given in (("start", self.start), ("end", self.end)):
            if given is not None and not isinstance(given, np.datetime64):
                if isinstance(given, datetime) and given.tzinfo is not None:
                    given = given.astimezone(timezone.utc).replace(tzinfo=None)
                try:
                    object.__setattr__(self, name, np.datetime64(str(given), "ms"))
                except ValueError:
                    raise InputError(
                        f'"{given}" is not a time. Write it as 2020-01-31 or 2020-01-31T12:00:00.'
                    ) from None

    def exclusions(self, catalog: Catalog) -> dict[str, Array]:
        """For each filter on time, magnitude and depth, the events that it leaves out."""
        found = {}
        if self.start is not None:
            found[f"before the start, {iso(self.start)}"] = catalog.time < self.start
        if self.end is not None:
            found[f"at or after the end, {iso(self.end)}"] = catalog.time >= self.end
        if self.min_mag is not None:
            found[f"below magnitude {self.min_mag:g}"] = catalog.mag < self.min_mag - MAG_TOLERANCE
        if self.max_depth_km is not None:
            found[f"deeper than {self.max_depth_km:g} km"] = catalog.depth_km > self.max_depth_km + 1e-4
            found["without a depth to compare with the depth limit"] = np.isnan(catalog.depth_km)
        return found

    def apply(self, catalog: Catalog, progress: Progress = SILENT) -> tuple[Catalog, Observation]:
        """The chosen events, oldest first, and their observation. Says how many events each filter left out."""
        if len(catalog) == 0:
            raise InputError("The catalogue has no events. Choose one that has some.")
        first, last = catalog.time.min(), catalog.time.max()
        start = first if self.start is None else self.start
        end = last + np.timedelta64(1, "ms") if self.end is None else self.end
        if start > last or end <= first:
            raise InputError(
                f"No events lie between the start and end: the catalogue runs from {iso(first)} to {iso(last)}. "
                "Change the dates or leave them blank."
            )
        observation = Observation(start, end, self.gaps)
        if observation.days <= 0:
            raise InputError("The outages cover the whole observation. Check GAPS and the dates.")
        day = np.timedelta64(1, "D")  # an outage that is cut at the first or last event still holds that event
        silent = Observation(start - day, end + day, self.gaps).in_gap(catalog.time)
        exclusions = {**self.exclusions(catalog), "inside an outage": silent}
        kept = self.keep(catalog, exclusions, progress)
        _warn_of_silent_ends(catalog, observation, progress)
        progress.info(f"Using {len(kept):,} events, {observation}.")
        return kept.in_time_order(), observation

    @staticmethod
    def keep(catalog: Catalog, exclusions: dict[str, Array], progress: Progress = SILENT) -> Catalog:
        """The events that no exclusion names."""
        keep, left_out = np.ones(len(catalog), dtype=bool), []
        for reason, out in exclusions.items():
            if (keep & out).any():
                left_out.append(f"{(keep & out).sum():,} {reason}")
            keep &= ~out
        if not keep.any():
            raise InputError(f"No events are left ({'; '.join(left_out)}). Loosen the filters.")
        if left_out:
            progress.info(f"Events left out: {'; '.join(left_out)}.")
        return catalog[keep]


def _warn_of_silent_ends(catalog: Catalog, observation: Observation, progress: Progress) -> None:
    """Dates far outside the catalogue count as time without earthquakes, and dilute every rate."""
    first, last = observation.days_until(np.array([catalog.time.min(), catalog.time.max()]))
    idle = observation.days - (last - first)
    if idle > 0.02 * observation.days and idle * (len(catalog) - 1) > 20 * (last - first):
        progress.warn(
            f"The start and end reach {idle:,.0f} days beyond the catalogue's first and last events. Unless the "
            "network was recording then, rates will be too low: change the dates or leave them blank."
        )
