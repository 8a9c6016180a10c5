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
from ..core.messages import Message
from ..core.progress import Progress

EVIDENCE = 12.0
"""The log-likelihood ratio that a change needs. It is high because the best of many times is taken."""
LEAST_MISSED, LEAST_LOSS = 0.4, 0.05
"""A change counts if this share of the small events before it were missed, and they are this share of all events."""
LASTING_DAYS, LASTING_SHARE = 365.0, 0.05
"""It must then last that long, or that share of the observation: one well-recorded sequence is no change."""
SLOTS = 2
"""Time is cut into this many slots for each event. Only the first event of a slot counts, so a burst has few votes."""
FEWEST_EVENTS = 30
MAG_STEP = 0.1


def improvements(time: Array, mag: Array, observation: Observation, evidence: float = EVIDENCE) -> Array:
    """The times, in order, from which small events were clearly recorded better. The events are in time order."""
    if len(time) < FEWEST_EVENTS:
        return time[:0]
    days = observation.days_until(time)
    slot = (days / observation.days * SLOTS * len(time)).astype(int)
    _, voters = np.unique(slot, return_index=True)
    voter_mag = mag[voters]
    edge_days = np.concatenate([[0], days[voters[1:]], [observation.days]])
    lasting_days = min(LASTING_DAYS, LASTING_SHARE * observation.days)

    def changes_between(first: int, end: int) -> list[int]:
        elapsed = edge_days[first : end + 1] - edge_days[first]
        early_count = _best_split(elapsed, voter_mag[first:end], evidence, lasting_days)
        if early_count == 0:
            return []
        change = first + early_count
        return [*changes_between(first, change), change, *changes_between(change, end)]

    return time[voters][changes_between(0, len(voters))]


def _best_split(days: Array, mag: Array, evidence: float, lasting_days: float) -> int:
    """How many events come before the clearest change, or 0. ``days`` has the end of the stretch as well.

    The tables have a row for each split in time, and a column for each magnitude that may part small from large.
    """
    n = len(mag)
    if n < FEWEST_EVENTS:
        return 0
    splits = np.unique(np.append(np.linspace(1, n - 1, min(n, 2000)), np.geomspace(1, n - 1, 300)).astype(int))
    mag_bin = ((mag - mag.min() + MAG_TOLERANCE) / MAG_STEP).astype(int)
    counts = np.zeros((len(splits) + 1, mag_bin.max() + 1))
    np.add.at(counts, (np.searchsorted(splits, np.arange(n), "right"), mag_bin), 1)
    cumulative = counts.cumsum(axis=0).cumsum(axis=1)

    early = splits[:, None]
    late = n - early
    all_small = cumulative[-1]
    early_small = cumulative[:-1]
    late_small = all_small - early_small
    with_change: Array = _log_likelihood(early_small, early) + _log_likelihood(late_small, late)
    log_ratio: Array = with_change - _log_likelihood(all_small, n)

    late_days = days[-1] - days[early]
    exposure_by_large_events = (early - early_small) / np.maximum(late - late_small, 1)
    exposure_by_time = days[early] / np.maximum(late_days, lasting_days)
    missed = late_small * np.minimum(exposure_by_large_events, exposure_by_time) - early_small
    matters = (missed >= LEAST_MISSED * (early_small + missed)) & (missed >= LEAST_LOSS * (n + missed))
    log_ratio = np.where(matters & (late_days >= lasting_days), log_ratio, 0)
    if log_ratio.max() < evidence:
        return 0

    best, largest_small_bin = np.unravel_index(log_ratio.argmax(), log_ratio.shape)
    until_next_small = np.argmax(mag_bin[splits[best] :] <= largest_small_bin)
    return int(splits[best] + until_next_small)


def _log_likelihood(some: Array, total: Array | int) -> Array:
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
            Message(
                "Small events are under-recorded before {day}, so rates are too low. Set {START} to that date, or "
                "raise {MIN_MAG}.",
                day=str(since),
            )
        )


def warn_of_early_mc(
    catalog: Catalog, observation: Observation, mc: Array | float, progress: Progress, members: Sequence[Array] = ()
) -> None:
    """For one that counts from Mc up. With ``members``, each zone has its own ``mc``, or NaN if it has no fit.

    The zones are tested together, and if that shows nothing, one by one.
    """

    def since(events: Array, excess: Array, tests: int = 1) -> np.datetime64 | None:
        order = np.argsort(events)
        evidence = EVIDENCE + np.log(tests)
        return _last_day(improvements(catalog.time[events[order]], excess[order], observation, evidence))

    zone_events, zone_excess = [], []
    for events, zone_mc in zip(members or [np.arange(len(catalog))], np.atleast_1d(mc)):
        complete = events[catalog.mag[events] >= zone_mc - MAG_TOLERANCE]
        zone_events.append(complete)
        zone_excess.append(catalog.mag[complete] - zone_mc)

    pooled, once = np.unique(np.concatenate(zone_events), return_index=True)  # zones may overlap
    if (day := since(pooled, np.concatenate(zone_excess)[once])) is not None:
        progress.warn(
            Message(
                "Events from Mc up are under-recorded before {day}, so the results are biased, and rates are likely "
                "too low. Set {START} to that date, raise {MC}, or use Weichert's method in gutenbergrichter.",
                day=str(day),
            )
        )
    elif len(zone_events) > 1:
        zones = list(zip(zone_events, zone_excess))
        found = (since(events, excess, len(zones)) for events, excess in progress.quiet().each(zones))
        if days := [day for day in found if day is not None]:
            progress.warn(
                Message(
                    "In {count:,} zones, events from Mc up are under-recorded early on, at the latest until "
                    "{day}, so the results there are biased. Set a later {START}, or raise {MC}.",
                    count=len(days),
                    day=str(max(days)),
                )
            )
