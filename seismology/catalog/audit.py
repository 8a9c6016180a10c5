"""What is wrong with a catalogue."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..progress import SILENT, Progress
from ..recurrence.binning import rounding_step
from ..recurrence.gutenberg_richter import Recurrence, fit_recurrence
from .duplicates import exact_repeats, near_duplicates
from .events import Catalog
from .magnitude_types import family_of
from .observation import Observation
from .outages import MIN_DAYS, find_outages

SPELL_EVENTS, MAX_SPELLS = 400, 16
MC_DRIFT = 0.5


@dataclass(frozen=True)
class Audit:
    """``default_depths`` gives the share of events at each suspect depth. ``spells`` is a fit for each stretch of
    equally many events, which lie between ``spell_edges``."""

    events: Catalog
    observation: Observation
    outages: Array
    missed: Array
    repeats: int
    near_duplicates: int
    default_depths: dict[float, float]
    mag_step: float
    mag_types: dict[str, int]
    spell_edges: Array
    spells: Recurrence


def audit(
    events: Catalog,
    observation: Observation,
    mag_types: Sequence[str] = (),
    min_outage_days: float = MIN_DAYS,
    progress: Progress = SILENT,
) -> Audit:
    """Examine events that are in time order, and warn of each fault."""
    outages, missed = find_outages(events.time, min_outage_days)
    repeats = exact_repeats(events)
    near = near_duplicates(events[~np.isin(events.row, list(repeats))])
    progress.report(0.5)
    members = np.array_split(np.arange(len(events)), int(np.clip(len(events) // SPELL_EVENTS, 1, MAX_SPELLS)))
    found = Audit(
        events,
        replace(observation, gaps=np.concatenate([observation.gaps, outages])),
        outages,
        missed,
        len(repeats),
        len(near),
        default_depths(events.depth_km),
        rounding_step(events.mag),
        dict(Counter(map(family_of, mag_types)).most_common()),
        np.append(events.time[[part[0] for part in members]], events.time[-1]),
        fit_recurrence(events.mag, observation.years, members),
    )
    _warn(found, progress)
    return found


def default_depths(depth_km: Array) -> dict[float, float]:
    """Depths that hold far more events than the kilometres beside them: an agency's value for "shallow"."""
    known = np.round(depth_km[np.isfinite(depth_km)], 3)
    values, counts = np.unique(known, return_counts=True)
    common = counts >= max(0.02 * len(known), 10)
    return {
        float(value): count / len(depth_km)
        for value, count in zip(values[common], counts[common])
        if count > 4 * ((np.abs(known - value) <= 5).sum() - count) / 10
    }


def _warn(found: Audit, progress: Progress) -> None:
    if len(found.outages):
        days = np.diff(found.outages, axis=1).sum() / np.timedelta64(1, "D")
        progress.warn(f"The catalogue has {len(found.outages)} outages, {days:,.0f} days in all.")
    if found.repeats:
        progress.warn(f"{found.repeats:,} events are exact repeats, and inflate every rate. Importing drops them.")
    if found.near_duplicates:
        progress.warn(
            f"{found.near_duplicates:,} events look like another one, located twice. Importing can drop them."
        )
    if found.default_depths:
        depths = ", ".join(f"{share:.0%} at {depth:g} km" for depth, share in found.default_depths.items())
        progress.warn(f"Many depths look like defaults rather than measurements: {depths}.")
    if len(found.mag_types) > 1:
        progress.warn(
            f"Magnitudes are of {len(found.mag_types)} types, which bends b. Importing can convert some to Mw."
        )
    mc = found.spells.mc[np.isfinite(found.spells.b)]
    if len(mc) >= 4:
        early, late = (np.median(part) for part in np.array_split(mc, 3)[::2])
        if abs(early - late) >= MC_DRIFT - 1e-6:
            progress.warn(f"Completeness changes from M {early:.1f} to M {late:.1f}. Use the higher, or a later START.")
