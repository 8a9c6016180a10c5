"""What is known at the moment of a forecast: the events to trust, the ongoing sequence, and its area."""

from __future__ import annotations

import numpy as np

from ..catalog.events import Catalog
from ..catalog.regimes import DEEPEST_SHALLOW_KM
from ..core.arrays import Array
from ..core.effects import LocalWarning, MinorWarning
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import Progress
from ..core.times import iso, to_days
from ..geo.earth import KM_PER_DEGREE, geodesic_km
from ..geo.extent import Extent
from ..quality.duplicates import exact_repeats, near_duplicates
from ..quality.suspects import Suspects, SuspectUse, suspects_of, without_suspects

LEAST_REACH_KM, REACH_LENGTHS = 50.0, 1.5
"""A rupture may run its whole length to one side of the epicentre, and aftershocks go on past its end."""
CORE_SHARE = 0.5
"""Of that reach: where nearly all aftershocks lie."""
DEPTH_REACH_KM = 50.0
DEEP_PRODUCTIVITY = 0.1
"""For choosing among sequences only: deep earthquakes have far fewer aftershocks."""
RIVAL_SHARE, MOST_RIVALS = 0.1, 3
TOO_NEW_TO_JUDGE = np.timedelta64(1, "D")
"""An event is suspected partly for having no aftershocks, which a new one has had no time for."""
LARGE_MAG = 5.0
RECENT_WAITS, SILENT_WAITS = (50, 500), 20
"""A catalogue has stopped if it is silent for that many times the mean of either run of its latest waits."""
LONGEST_SILENCE_DAYS = 365


def known_events(everything: Catalog, moment: np.datetime64, use: SuspectUse, progress: Progress) -> Catalog:
    """Those up to the moment, oldest first, without false ones and repeats. No later event is looked at."""
    events = everything[everything.time <= moment].in_time_order()
    if not len(events):
        raise InputError(
            "No event is as early as {FROM:moment}, {time}: the catalogue starts at {first}. Give a later time.",
            time=iso(moment),
            first=iso(everything.time.min()),
        )
    repeats = [*exact_repeats(events), *near_duplicates(events[events.mag >= LARGE_MAG])]
    if (is_repeat := np.isin(events.row, repeats)).any():
        progress.warn(MinorWarning("{count:,} events repeat others, and are left out.", count=is_repeat.sum()))
        events = events[~is_repeat]
    found = suspects_of(events, progress)
    is_new = (events.time > moment - TOO_NEW_TO_JUDGE) & np.isfinite(found.chance)
    if use == SuspectUse.LEAVE_OUT and (doubtful := found.suspect & is_new).any():
        progress.warn(
            LocalWarning(
                "The M {mag:.1f} of the last day looks like this catalogue's false events. It is kept: check it.",
                mag=events.mag[doubtful].max(),
            )
        )
    return without_suspects(Suspects(events, found.suspect & ~is_new, found.chance), use, progress)


def reach_km(mag: Array) -> Array:
    """How far a sequence spreads. The rupture's length is that of Wells and Coppersmith (1994), below the surface."""
    return LEAST_REACH_KM + REACH_LENGTHS * 10 ** (0.59 * mag - 2.44)


def leading_shocks(events: Catalog, moment: np.datetime64) -> Catalog:
    """One event for each of the liveliest sequences, the liveliest first.

    It is the one that should have most aftershocks in the coming day, by Omori's law with p and b of 1, or a
    larger one that is still lively and reaches it.
    """
    age = to_days(moment) - to_days(events.time)
    weight = 10**events.mag * np.log1p(1 / (age + 0.01))
    weight[events.depth_km > DEEPEST_SHALLOW_KM] *= DEEP_PRODUCTIVITY
    left = np.flatnonzero(weight >= RIVAL_SHARE * weight.max())
    leaders: list[int] = []
    while len(left) and len(leaders) <= MOST_RIVALS:
        liveliest = left[weight[left].argmax()]
        km = geodesic_km(events.lon[liveliest], events.lat[liveliest], events.lon[left], events.lat[left])
        reaching = left[km <= reach_km(events.mag[left])][::-1]  # of equals, the latest leads
        leaders.append(first := reaching[events.mag[reaching].argmax()])
        km = geodesic_km(events.lon[first], events.lat[first], events.lon[left], events.lat[left])
        left = left[km > reach_km(events.mag[first])]
    return events[np.array(leaders)]


def near_extent(events: Catalog, extent: Extent) -> Array:
    """Whether each event is inside, or has the core of its sequence reach in."""
    box = extent.in_lonlat()
    lon, lat = box.place(events.lon, events.lat)
    km = geodesic_km(lon, lat, np.clip(lon, box.west, box.east), np.clip(lat, box.south, box.north))
    return km <= CORE_SHARE * reach_km(events.mag)


def whole_extent(extent: Extent, leader: Catalog) -> Extent | None:
    """One that holds a sequence too, if this one cuts its core."""
    box, km = extent.in_lonlat(), float(reach_km(leader.mag[0]))
    lon, lat = (float(value[0]) for value in box.place(leader.lon, leader.lat))
    rise = km / KM_PER_DEGREE
    run = rise / max(np.cos(np.radians(lat)), 0.1)
    if box.contains(lon + CORE_SHARE * np.array([-run, run]), lat + CORE_SHARE * np.array([-rise, rise])).all():
        return None
    west = min(box.west, lon - run)
    east = min(max(box.east, lon + run), west + 360)
    return Extent(west, east, max(min(box.south, lat - rise), -90), min(max(box.north, lat + rise), 90))


def tell_of_rivals(leaders: Catalog, progress: Progress) -> None:
    """Where the extent was left to the run, say which sequence it took, and which others it might have."""
    names = [
        Message(
            "M {mag:.1f} of {day} at longitude {lon:.2f}, latitude {lat:.2f}",
            mag=mag,
            day=np.datetime_as_string(time, "D"),
            lon=lon,
            lat=lat,
        )
        for mag, time, lon, lat in zip(leaders.mag, leaders.time, leaders.lon, leaders.lat)
    ]
    progress.info(Message("{EXTENT} is blank, so it is around the liveliest sequence: {shock}.", shock=names[0]))
    if len(names) > 1:
        others = joined(names[1:], "; ")
        progress.warn(
            MinorWarning("Other sequences are going on too: {others}. For one of them, give {EXTENT}.", others=others)
        )


def at_like_depths(events: Catalog, depth_km: float, progress: Progress) -> Catalog:
    """The model has no depth, so events far above or below a sequence would pass for its own."""
    middle = float(np.nan_to_num(depth_km))
    reach = max(DEPTH_REACH_KM, middle / 2)
    top = middle - reach if middle > 2 * DEPTH_REACH_KM else -np.inf  # agencies give 10 km where they cannot tell
    bottom = max(middle + reach, DEEPEST_SHALLOW_KM)
    is_far = (events.depth_km < top) | (events.depth_km > bottom)
    if is_far.any():
        progress.info(
            Message(
                "{MAX_DEPTH:max_depth_km} is blank, so events from {top:.0f} to {bottom:.0f} km deep are used, as "
                "suits the sequence. {count:,} events are left out.",
                top=max(top, 0),
                bottom=bottom,
                count=is_far.sum(),
            )
        )
    return events[~is_far]


def recorded_until(events: Catalog, moment: np.datetime64, progress: Progress) -> np.datetime64:
    """The moment, or the last event's time if the catalogue seems to stop there. That silence is no sign of calm."""
    waits = np.diff(to_days(events.time))
    silence = float(to_days(moment) - to_days(events.time[-1]))
    if not len(waits) or silence <= max(SILENT_WAITS * min(waits[-count:].mean() for count in RECENT_WAITS), 0.25):
        return moment
    if silence > LONGEST_SILENCE_DAYS:
        raise InputError(
            "The catalogue ends at {last}, over a year before {FROM:moment}. Add the latest events, or start the "
            "forecast earlier.",
            last=iso(events.time[-1]),
        )
    progress.warn(
        Message(
            "The catalogue has no event in the {days:,.1f} days before {FROM:moment}, so it is taken to be not up to "
            "date, and those days are simulated. Add the latest events, or start the forecast earlier.",
            days=silence,
        )
    )
    return events.time[-1]
