"""Events that lie far from all the others, in place or in time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.effects import CountedWarning, LocalWarning
from ..core.messages import Message
from ..core.progress import Progress
from ..core.times import DAYS_PER_YEAR, to_days
from ..geo.earth import arc_km, unit_vectors
from ..tables.reasons import quoting, tally
from .events import Catalog
from .provenance import by_source

FEWEST_TO_COMPARE = 10
STRAY_SHARE = 0.05
"""More events than this are a part of the catalogue, however far they lie."""
EMPTY_KM = 500.0
EMPTY_DAYS, EMPTY_SHARE, EMPTY_WAITS = 60.0, 0.1, 20
"""A stray date lies beyond all of these: days, a share of the others' span, and a number of their mean waits."""
MANY_STRAYS, FEW_DATES, FEW_DATES_DAYS = 10, 50, 20 * DAYS_PER_YEAR
"""Many strays may be a second region, and need a ring twice as wide. A few dates may be picked ones, years apart."""
AT_ZERO = Message("at 0, 0, which stands for an unknown position")
IN_THE_FUTURE = Message("dated in the future")


@dataclass(frozen=True)
class Source:
    """What messages call a catalogue, and the line of its file that each row came from, if it came from one."""

    label: str
    lines: Sequence[int] | None = None

    @classmethod
    def of(cls, catalog: Catalog) -> Source:
        return cls(Message("The catalogue") if catalog.origin.layer is None else catalog.origin.layer.label)

    def place(self, row: int) -> Message:
        """Such as "line 12"."""
        if self.lines is None:
            return Message("row {row}", row=row + 1)
        return Message("line {line}", line=self.lines[row])


def checked_whole(catalog: Catalog, progress: Progress) -> Catalog:
    """For events that did not just come through the importer: set the impossible ones aside, and warn of strays."""
    source = Source.of(catalog)
    if impossible := impossible_events(catalog):
        first = min(impossible)
        progress.warn(
            CountedWarning(
                "{layer}: {count:,} events are set aside: {tally} (first: {place}, {fault}). Correct them to have "
                "them counted.",
                layer=source.label,
                count=len(impossible),
                tally=tally(impossible.values()),
                place=source.place(catalog.row[first]),
                fault=impossible[first],
                out_of=len(catalog),
            )
        )
        catalog = catalog[~np.isin(np.arange(len(catalog)), list(impossible))]
    warn_of_strays(catalog, source, progress)
    return catalog


def impossible_events(catalog: Catalog) -> dict[int, str]:
    """By their place in the catalogue, events at 0, 0 with none near them, and a few that are far in the future."""
    found: dict[int, str] = dict.fromkeys(np.flatnonzero(_at_lonely_zero(catalog)).tolist(), AT_ZERO)
    future = _in_future(catalog)
    past = catalog.time[~future & ~np.isnat(catalog.time)]
    if future.any() and len(past) > 1 and future.sum() <= _most_strays(len(catalog)):
        far_ahead = future & (to_days(catalog.time) - to_days(past).max() > DAYS_PER_YEAR / 2)
        found.update({at: quoting(IN_THE_FUTURE, _day(catalog.time[at])) for at in np.flatnonzero(far_ahead).tolist()})
    return found


def warn_of_strays(catalog: Catalog, source: Source, progress: Progress) -> None:
    """Of positions far from the rest, and of dates in the future. Either may be meant, so the events stay."""
    beyond_km = _km_beyond_the_rest(catalog.lon, catalog.lat)
    if beyond_km.any():
        at = int(beyond_km.argmax())
        progress.warn(
            LocalWarning(
                "{layer}: {count:,} events lie far from the rest, such as {place}, at longitude {lon:g}, latitude "
                "{lat:g}, which is {km:,.0f} km beyond them. A map with a blank {EXTENT} leaves these strays out. "
                "Correct them, or give one that holds them.",
                layer=source.label,
                count=np.count_nonzero(beyond_km),
                place=source.place(catalog.row[at]),
                lon=catalog.lon[at],
                lat=catalog.lat[at],
                km=beyond_km[at],
                about=("stray place", round(float(catalog.lon[at]), 3), round(float(catalog.lat[at]), 3)),
            )
        )
    future = catalog[_in_future(catalog)]
    if len(future):
        progress.warn(
            Message(
                "{layer}: {count:,} events are dated in the future, such as {place}, on {day}. Unless they are "
                "simulated, check their years, the calendar, and the order of day and month.",
                layer=source.label,
                count=len(future),
                place=source.place(future.row[0]),
                day=_day(future.time[0]),
                about=("future date", _day(future.time.max())),
            )
        )


def warn_of_stray_dates(catalog: Catalog, source: Source, progress: Progress) -> None:
    """Of a few events long before or after the rest. They stay, because old earthquakes are known in just that way.

    In a merger, each event is compared with those of its own catalogue, if they are enough to tell.
    """
    parts = [catalog[own] for own in by_source(catalog).values()]
    for part in parts if parts and min(map(len, parts)) >= FEWEST_TO_COMPARE else [catalog]:
        _warn_of_stray_dates(part, source, progress)


def _warn_of_stray_dates(catalog: Catalog, source: Source, progress: Progress) -> None:
    dated = catalog[~np.isnat(catalog.time)]
    days = to_days(dated.time)
    distinct = np.unique(days)
    if len(distinct) < FEWEST_TO_COMPARE:
        return
    first, last = _first_of_the_rest(distinct), -_first_of_the_rest(-distinct[::-1])
    is_stray = (days < first) | (days > last)
    if is_stray.any():
        strays, rest = dated[is_stray], dated.time[~is_stray]
        progress.warn(
            Message(
                "{layer}: {count:,} events are dated far from the rest, which run from {first} to {last}, such as "
                "{place}, on {day}. Counted as observed, the empty time between can lower rates. Correct their "
                "dates, or leave them out with {START} and {END}.",
                layer=source.label,
                count=len(strays),
                first=_day(rest.min()),
                last=_day(rest.max()),
                place=source.place(strays.row[0]),
                day=_day(strays.time[0]),
                about=("stray dates", _day(strays.time.min()), _day(strays.time.max())),
            )
        )


def _day(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, "D"))


def _most_strays(count: int) -> int:
    return max(int(STRAY_SHARE * count), min(count // 5, 3), 1)


def _in_future(catalog: Catalog) -> Array:
    """Two days allow for time zones and slow clocks. A simulation may run on into any year."""
    if catalog.simulated:
        return np.zeros(len(catalog), dtype=bool)
    return catalog.time > np.datetime64("now") + np.timedelta64(2, "D")


def _at_lonely_zero(catalog: Catalog) -> Array:
    at_zero = (catalog.lon == 0) & (catalog.lat == 0)
    if not at_zero.any():
        return at_zero
    others = catalog[~at_zero & np.isfinite(catalog.lon + catalog.lat)]
    km = _km_from(unit_vectors(0, 0), unit_vectors(others.lon, others.lat))
    is_lonely = len(others) > 0 and km.min() > EMPTY_KM
    return at_zero & is_lonely


def _km_from(centre: Array, points: Array) -> Array:
    return arc_km(np.linalg.norm(points - centre, axis=-1))


def _km_beyond_the_rest(lon: Array, lat: Array) -> Array:
    """0 for all but the events outside a wide empty ring around the middle. Those at one spot count as one."""
    if len(lon) < FEWEST_TO_COMPARE:
        return np.zeros(len(lon))
    points = unit_vectors(lon, lat)
    middle = np.median(points[:: len(points) // 10_000 + 1], axis=0)
    km = _km_from(middle / max(np.linalg.norm(middle), 1e-9), points)
    distinct = np.unique(km)
    if len(distinct) < FEWEST_TO_COMPARE:
        return np.zeros(len(lon))
    outer = distinct[-_most_strays(len(distinct)) - 1 :]
    widening = 0.5 if len(distinct) >= 100 else 1.5  # a few events outline their region only roughly
    outside = np.arange(len(outer) - 1, 0, -1)
    least_km = np.where(outside > MANY_STRAYS, 2 * EMPTY_KM, EMPTY_KM)
    rings = np.flatnonzero(np.diff(outer) > np.maximum(least_km, widening * outer[:-1]))
    return np.maximum(km - outer[rings[0]], 0) if len(rings) else np.zeros(len(lon))


def _first_of_the_rest(days: Array) -> float:
    """Among rising days, the first after the last long silence that only a few precede."""
    most = _most_strays(len(days))
    after = np.arange(1, most + 1)
    silence = days[after] - days[after - 1]
    ahead = np.minimum(after + 10, len(days) - 1 - most)
    mean_wait = (days[ahead] - days[after]) / (ahead - after)
    span = days[-1 - most] - days[after]
    least_days = EMPTY_DAYS if len(days) >= FEW_DATES else FEW_DATES_DAYS
    is_long = silence > np.maximum(least_days, np.maximum(EMPTY_SHARE * span, EMPTY_WAITS * mean_wait))
    return float(days[after[is_long][-1]] if is_long.any() else days[0])


def far_from_the_rest(lon: Array, lat: Array) -> Array:
    """Whether each event is one of a few that lie far beyond all the others."""
    return _km_beyond_the_rest(lon, lat) > 0
