"""What is known at the moment of a forecast: the events to trust, and the sequences that are going on."""

from __future__ import annotations

import numpy as np

from ..catalog.events import Catalog
from ..catalog.regimes import DEEPEST_SHALLOW_KM
from ..core.effects import LocalWarning, MinorWarning
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import Progress
from ..core.times import iso, to_days
from ..quality.duplicates import exact_repeats, near_duplicates
from ..quality.suspects import Suspects, SuspectUse, suspects_of, without_suspects
from ..spacetime.forecast.main_shock import leading_shocks

DEPTH_REACH_KM = 50.0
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


def leading_events(events: Catalog, moment: np.datetime64) -> Catalog:
    """The events that `leading_shocks` chooses."""
    age = to_days(moment) - to_days(events.time)
    return events[leading_shocks(age, events.lon, events.lat, events.mag, events.depth_km)]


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
