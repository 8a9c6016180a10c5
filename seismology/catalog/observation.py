"""The time for which a catalogue was really recording, and the events that an analysis uses."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_number, settle
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import LOGGED, SILENT, Progress, check_progress
from ..core.times import DAYS_PER_YEAR, TIME, iso, to_days
from .dates import as_gaps, as_time, no_gaps
from .events import MAG_TOLERANCE, Catalog
from .from_table import TIME_AND_MAG, as_catalog


@dataclass(frozen=True, repr=False)
class Observation(Brief):
    """The time for which a catalogue was recording. Every rate is a count over its ``years``.

    Parameters
    ----------
    start, end : datetime64, datetime or str
        In UTC. The end is excluded.
    gaps : array or DataFrame
        A row of start and end for each outage.

    Examples
    --------
    >>> sr.Observation("2020-01-01", "2020-02-01", [("2020-01-10", "2020-01-20")]).days
    21.0
    """

    start: np.datetime64
    end: np.datetime64
    gaps: Array = field(default_factory=no_gaps)

    def __post_init__(self) -> None:
        settle(self, start=as_time(self.start, "{START}"), end=as_time(self.end, "{END}"))
        if not self.end > self.start:
            raise InputError(
                "The end, {end}, must be later than the start, {start}.", end=iso(self.end), start=iso(self.start)
            )
        settle(self, gaps=_merged(np.clip(as_gaps(self.gaps), self.start, self.end)))

    def _headline(self) -> dict[str, object]:
        return {"start": self.start, "end": self.end, "outages": len(self.gaps), "years": self.years}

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
        return str(self.described())

    def described(self) -> Message:
        """The dates and the length in words, for a message."""
        start, end = (np.datetime_as_string(time, "D") for time in (self.start, self.end))
        words = {"start": start, "end": end, "years": self.years, "days": self.gap_days}
        if len(self.gaps):
            return Message("{start} to {end}: {years:.2f} years, not counting {days:,.0f} days of outage", **words)
        return Message("{start} to {end}: {years:.2f} years", **words)


def _merged(gaps: Array) -> Array:
    merged: list[list[np.datetime64]] = []
    for start, end in gaps[np.argsort(gaps[:, 0])]:
        if merged and start < merged[-1][1]:
            merged[-1][1] = max(end, merged[-1][1])
        elif end > start:
            merged.append([start, end])
    return np.array(merged, dtype=TIME).reshape(-1, 2)


@dataclass(frozen=True, repr=False)
class Selection(Brief):
    """Which events an analysis uses.

    Parameters
    ----------
    start, end : str, int, datetime or datetime64, optional
        Times without a zone are UTC, and the end is excluded. By default, the first and the last event.
    min_mag : float, optional
    max_depth_km : float, optional
    gaps : array or DataFrame
        Outages, as from `find_outages`. They do not count as time observed.

    Examples
    --------
    >>> events, observation = sr.Selection(start=2010, end=2015, min_mag=5).apply(sr.load_sample().catalog)
    >>> round(observation.years), float(events.mag.min())
    (5, 5.0)
    """

    start: Any = None
    end: Any = None
    min_mag: float | None = None
    max_depth_km: float | None = None
    gaps: Any = field(default_factory=no_gaps)

    def __post_init__(self) -> None:
        settle(self, start=as_time(self.start, "{START}"), end=as_time(self.end, "{END}"), gaps=as_gaps(self.gaps))
        if self.min_mag is not None:
            check_number(self.min_mag, "{MIN_MAG}")
        if self.max_depth_km is not None:
            check_number(self.max_depth_km, "{MAX_DEPTH:max_depth_km}")

    @property
    def roles(self) -> tuple[str, ...]:
        """What the filters need to know of each event."""
        needed = {
            "time": self.start is not None or self.end is not None or len(self.gaps) > 0,
            "mag": self.min_mag is not None,
            "depth": self.max_depth_km is not None,
        }
        return tuple(role for role, is_needed in needed.items() if is_needed)

    def exclusions(self, catalog: Catalog) -> dict[str, Array]:
        """For each filter on time, magnitude and depth, the events that it leaves out."""
        found: dict[str, Array] = {}
        if self.start is not None:
            found[Message("before the start, {start}", start=iso(self.start))] = catalog.time < self.start
        if self.end is not None:
            found[Message("at or after the end, {end}", end=iso(self.end))] = catalog.time >= self.end
        if self.min_mag is not None:
            found[Message("below magnitude {mag:g}", mag=self.min_mag)] = catalog.mag < self.min_mag - MAG_TOLERANCE
        if self.max_depth_km is not None:
            too_deep = catalog.depth_km > self.max_depth_km + 1e-4
            found[Message("deeper than {km:g} km", km=self.max_depth_km)] = too_deep
            found[Message("without a depth to compare with the depth limit")] = np.isnan(catalog.depth_km)
        return found

    def apply(self, catalog: Catalog, progress: Progress = LOGGED) -> tuple[Catalog, Observation]:
        """The chosen events, oldest first, and their observation. Says how many events each filter left out."""
        check_progress(progress)
        catalog = as_catalog(catalog, progress, ("time", *self.roles) if isinstance(catalog, Catalog) else TIME_AND_MAG)
        observation = self._observation(catalog)
        day = np.timedelta64(1, "D")  # an outage that is cut at the first or last event still holds that event
        in_outage = Observation(observation.start - day, observation.end + day, self.gaps).in_gap(catalog.time)
        kept = self.keep(catalog, {**self.exclusions(catalog), Message("inside an outage"): in_outage}, progress)
        _warn_of_silent_ends(catalog, observation, progress)
        progress.info(Message("Using {count:,} events, {period}.", count=len(kept), period=observation.described()))
        return kept.in_time_order(), observation

    def _observation(self, catalog: Catalog) -> Observation:
        if len(catalog) == 0:
            raise InputError("The catalogue has no events. Choose one that has some.")
        first, last = catalog.time.min(), catalog.time.max()
        start = first if self.start is None else self.start
        end = last + np.timedelta64(1, "ms") if self.end is None else self.end
        if start > last or end <= first:
            raise InputError(
                "No events lie between the start and end: the catalogue runs from {first} to {last}. "
                "Change the dates or leave them blank.",
                first=iso(first),
                last=iso(last),
            )
        observation = Observation(start, end, self.gaps)
        if observation.days <= 0:
            raise InputError("The outages cover the whole observation. Check {GAPS} and the dates.")
        return observation

    @staticmethod
    def keep(catalog: Catalog, exclusions: dict[str, Array], progress: Progress = SILENT) -> Catalog:
        """The events that no exclusion names."""
        kept = np.ones(len(catalog), dtype=bool)
        left_out = []
        for reason, excluded in exclusions.items():
            if count := (kept & excluded).sum():
                left_out.append(Message("{count:,} {reason}", count=count, reason=reason))
            kept &= ~excluded
        if not kept.any():
            raise InputError("No events are left ({reasons}). Loosen the filters.", reasons=joined(left_out, "; "))
        if left_out:
            progress.info(Message("Events left out: {reasons}.", reasons=joined(left_out, "; ")))
        return catalog[kept]


def _warn_of_silent_ends(catalog: Catalog, observation: Observation, progress: Progress) -> None:
    """Dates far outside the catalogue count as time without earthquakes, and dilute every rate."""
    first, last = observation.days_until(np.array([catalog.time.min(), catalog.time.max()]))
    active_days = last - first
    idle_days = observation.days - active_days
    would_hold_many_events = idle_days * (len(catalog) - 1) > 20 * active_days
    if idle_days > 0.02 * observation.days and would_hold_many_events:
        progress.warn(
            Message(
                "The start and end reach {days:,.0f} days beyond the catalogue's first and last events. Unless the "
                "network was recording then, rates will be too low: change the dates or leave them blank.",
                days=idle_days,
            )
        )
