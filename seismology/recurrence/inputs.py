"""Checks on the magnitudes, zones and spans of time that a caller gives to a fit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.checks import check_positive
from ..core.errors import InputError
from ..core.messages import Message

LARGEST_MAGNITUDE = 15
"""Either side of zero. Beyond it a value is a code for "unknown", or from another column."""


def as_magnitudes(mag: ArrayLike) -> Array:
    """One finite magnitude for each event."""
    try:
        values = np.asarray(mag, dtype=float)
    except (TypeError, ValueError):
        raise InputError("Give the magnitudes as one list of numbers, such as a catalogue's mag column.") from None
    if values.ndim != 1:
        raise InputError("Give the magnitudes as one list of numbers, such as a catalogue's mag column.")
    if len(values) == 0 or not np.isfinite(values).all():
        raise InputError("A fit needs some events, a magnitude for each, and an observation of some length.")
    wrong = np.flatnonzero(np.abs(values) > LARGEST_MAGNITUDE)
    if len(wrong):
        raise InputError(
            "Event {number:,} has a magnitude of {mag:g}. Leave out events whose magnitude is unknown.",
            number=wrong[0] + 1,
            mag=values[wrong[0]],
        )
    return values


def as_years(years: float | Sequence[float], name: str) -> tuple[float, ...]:
    """One or more spans of time, each above zero."""
    spans = np.ravel(years).tolist()
    if not spans:
        raise InputError("{name} is empty. Give one or more, in years.", name=Message(name))
    for span in spans:
        check_positive(span, name)
    return tuple(float(span) for span in spans)


def as_members(members: Sequence[Array] | None, event_count: int) -> list[Array]:
    """For each zone, the indices of its events, from indices or masks. Without zones, all events are one."""
    if members is None:
        return [np.arange(event_count)]
    zones = [_as_indices(np.asarray(events), event_count) for events in members]
    if not zones:
        raise InputError("There are no zones. Give at least one, or leave out {MEMBERS}.")
    indices = np.concatenate(zones)
    if len(indices) and not 0 <= indices.min() <= indices.max() < event_count:
        raise InputError(
            "{MEMBERS} names events that are not among the {count:,} given. Find the zones' members from the same "
            "events.",
            count=event_count,
        )
    return zones


def _as_indices(events: Array, event_count: int) -> Array:
    if events.ndim == 1 and events.dtype.kind == "i":
        return events
    if events.shape == (event_count,) and events.dtype == bool:
        return np.flatnonzero(events)
    if events.ndim == 1 and (events.dtype.kind == "u" or len(events) == 0):
        return events.astype(np.int64)
    raise InputError("{MEMBERS} must hold, for each zone, a list of the indices of its events. Use points_in_zones.")
