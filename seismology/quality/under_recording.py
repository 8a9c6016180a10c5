"""Early years in which a catalogue missed small events that it recorded later.

A low rate alone proves nothing, because aftershocks come in bursts. But bursts hardly change the share of events that
are small. So the evidence is that share, and the rate only has to agree.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import xlogy

from ..catalog.events import MAG_TOLERANCE, Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.progress import Progress

EVIDENCE = 12.0
"""The log-likelihood ratio that a change needs. It is high because the best of many times is taken."""
LEAST_MISSED, LEAST_LOSS = 0.4, 0.05
"""A change counts if this share of the small events before it were missed, and they are this share of all events."""
LASTING_DAYS, LASTING_SHARE = 365.0, 0.05
"""It must then last that long, or that share of the observation: one well-recorded sequence is no change."""
SLOTS = 2
"""Time is cut into this many slots for each event. Only the first event of a slot counts, so a burst has few votes."""
FEWEST_EVENTS, STEP = 30, 0.1


def improvements(time: Array, mag: Array, observation: Observation, evidence: float = EVIDENCE) -> Array:
    """The times, in order, from which small events were clearly recorded better. The events are in time order."""

    def within(first: int, last: int) -> list[int]:
        split = _best_split(days[first : last + 1] - days[first], mag[first:last], evidence, lasting)
        return [*within(first, first + split), first + split, *within(first + split, last)] if split else []

    if len(time) < FEWEST_EVENTS:
        return time[:0]
    days = observation.days_until(time)
    votes = np.unique((days / observation.days * SLOTS * len(time)).astype(int), return_index=True)[1]
    time, mag, days = time[votes], mag[votes], np.concatenate([[0], days[votes[1:]], [observation.days]])
    lasting = min(LASTING_DAYS, LASTING_SHARE * observation.days)
    return time[within(0, len(time))]


def _best_split(days: Array, mag: Array, evidence: float, lasting: float) -> int:
    """How many events come before the clearest change, or 0. ``days`` has the end of the stretch as well."""
    n = len(mag)
    if n < FEWEST_EVENTS:
        return 0
    splits = np.unique(np.append(np.linspace(1, n - 1, min(n, 2000)), np.geomspace(1, n - 1, 300)).astype(int))
    size = ((mag - mag.min() + MAG_TOLERANCE) / STEP).astype(int)
    counts = np.zeros((len(splits) + 1, size.max() + 1))
    np.add.at(counts, (np.searchsorted(splits, np.arange(n), "right"), size), 1)
    below = counts.cumsum(axis=0).cumsum(axis=1)  # by split, and by the magnitude that parts small from large
    early, small, all_small = splits[:, None], below[:-1], below[-1]
    late, late_small = n - early, all_small - small
    ratio: Array = _fit(small, early) + _fit(late_small, late) - _fit(all_small, n)
    left = days[-1] - days[early]
    by_size, by_rate = (early - small) / np.maximum(late - late_small, 1), days[early] / np.maximum(left, lasting)
    missed = late_small * np.minimum(by_size, by_rate) - small
    ratio *= (missed >= LEAST_MISSED * (small + missed)) & (missed >= LEAST_LOSS * (n + missed)) & (left >= lasting)
    row, top = np.unravel_index(ratio.argmax(), ratio.shape)
    return int(splits[row] + np.argmax(size[splits[row] :] <= top)) if ratio.max() >= evidence else 0


def _fit(some: Array, total: Array | int) -> Array:
    """The greatest binomial log-likelihood."""
    return xlogy(some, some / total) + xlogy(total - some, 1 - some / total)


def complete_since(catalog: Catalog, observation: Observation, mc: float) -> np.datetime64 | None:
    """The day from which events of ``mc`` and up are as well recorded as at the end; None if they always are."""
    used = catalog.mag >= mc - MAG_TOLERANCE
    return _last_day(improvements(catalog.time[used], catalog.mag[used], observation))


def _last_day(times: Array) -> np.datetime64 | None:
    return np.datetime64(times[-1], "D") if len(times) else None


def warn_of_under_recording(catalog: Catalog, observation: Observation, progress: Progress) -> None:
    """For an analysis that counts every event, whatever its magnitude."""
    if (since := complete_since(catalog, observation, -np.inf)) is not None:
        progress.warn(
            f"Small events are under-recorded before {since}, so rates are too low. Set START to that date, or raise "
            "MIN_MAG."
        )


def warn_of_early_mc(
    catalog: Catalog, observation: Observation, mc: Array | float, progress: Progress, members: Sequence[Array] = ()
) -> None:
    """For one that counts from Mc up. With ``members``, each zone has its own ``mc``, or NaN if it has no fit.

    The zones are tested together, and if that shows nothing, one by one.
    """

    def since(events: Array, excess: Array, tests: int = 1) -> np.datetime64 | None:
        order = np.argsort(events)
        return _last_day(
            improvements(catalog.time[events[order]], excess[order], observation, EVIDENCE + np.log(tests))
        )

    zones = list(zip(members or [np.arange(len(catalog))], np.atleast_1d(mc)))
    used = [own[catalog.mag[own] >= low - MAG_TOLERANCE] for own, low in zones]
    excess = [catalog.mag[own] - low for own, (_, low) in zip(used, zones)]
    events, once = np.unique(np.concatenate(used), return_index=True)  # zones may overlap
    if (day := since(events, np.concatenate(excess)[once])) is not None:
        progress.warn(
            f"Events from Mc up are under-recorded before {day}, so the results are biased, and rates are likely "
            "too low. Set START to that date, raise MC, or use Weichert's method in gutenbergrichter."
        )
    elif len(zones) > 1:
        found = (since(*zone, len(zones)) for zone in progress.quiet().each(list(zip(used, excess))))
        if days := [day for day in found if day is not None]:
            progress.warn(
                f"In {len(days):,} zones, events from Mc up are under-recorded early on, at the latest until "
                f"{max(days)}, so the results there are biased. Set a later START, or raise MC."
            )
