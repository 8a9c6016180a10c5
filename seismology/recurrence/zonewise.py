"""Work that is done for many zones at once, of which some may have no fit."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ..core.arrays import Array
from ..core.messages import Message, shown
from ..core.parallel import map_chunks, slices
from ..core.progress import Progress
from ..figures.legends import Gaps, Graduated

OK = Message("ok")
NO_EVENTS = Message("no events")


def first_reason(refusals: Mapping[Message, Array]) -> Array:
    """Each zone's status: the first reason that holds for it, or else `OK`."""
    return np.select(list(refusals.values()), [str(reason) for reason in refusals], str(OK))


def with_gaps(style: Graduated, values: Array, status: Array) -> Graduated:
    """Hatch the zones that have no value, by the reason that their status gives. Empty zones stay clear."""
    lacking = np.isnan(values)
    found = set(status[lacking].tolist())
    reasons = {str(text): shown(Message(str(text))) for text in sorted(found - {OK, NO_EVENTS})}
    missing = style.missing if OK in found else shown(NO_EVENTS) if NO_EVENTS in found else ""
    return replace(style, missing=missing, gaps=Gaps("status", reasons, bool(lacking.all())))


def by_zone(work: Callable[[Array], Array], figures: int, fitted: Array, chunk_size: int, progress: Progress) -> Array:
    """A row for each figure that ``work`` gives for chunks of the fitted zones, with NaN in the other zones."""
    zones = np.flatnonzero(fitted)
    chunks = [zones[part] for part in slices(len(zones), chunk_size)]
    found = np.full((figures, len(fitted)), np.nan)
    for chunk, values in zip(chunks, map_chunks(work, chunks, progress)):
        found[:, chunk] = values
    return found
