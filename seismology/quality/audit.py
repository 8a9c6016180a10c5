"""What is wrong with a catalogue."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..catalog.events import MAG_TOLERANCE, Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from ..recurrence.binning import rounding_step
from ..recurrence.gutenberg_richter import Recurrence, Settings, fit_recurrence
from ..tables.magnitude_types import family_of
from .duplicates import exact_repeats, near_duplicates
from .outages import MIN_DAYS, find_outages
from .under_recording import improvements

SPELL_EVENTS, MAX_SPELLS, FEWEST_FOR_MC = 400, 16, 10
MC_DRIFT = 0.5


@dataclass(frozen=True)
class Audit:
    """``default_depths`` gives the share of events at each suspect depth. ``spells`` is a fit for each stretch
    between ``spell_edges``: the times at which recording improved, and between those, after equally many events."""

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
    observed = replace(observation, gaps=np.concatenate([observation.gaps, outages]))
    members = _spells(events, observed)
    found = Audit(
        events,
        observed,
        outages,
        missed,
        len(repeats),
        len(near),
        default_depths(events.depth_km),
        rounding_step(events.mag),
        dict(Counter(map(family_of, mag_types)).most_common()),
        np.append(events.time[[part[0] for part in members]], events.time[-1]),
        fit_recurrence(events.mag, observation.years, members, Settings(min_events=FEWEST_FOR_MC)),
    )
    _warn(found, progress)
    return found


def _spells(events: Catalog, observation: Observation) -> list[Array]:
    changes = np.searchsorted(events.time, improvements(events.time, events.mag, observation))
    size = max(SPELL_EVENTS, len(events) // MAX_SPELLS)
    eras = [era for era in np.split(np.arange(len(events)), changes) if len(era)]
    return [spell for era in eras for spell in np.array_split(era, max(len(era) // size, 1))]


def warn_of_placeholders(mag: Array, progress: Progress) -> None:
    """A value far commoner than any other within half a unit of it is an agency's way to say "no magnitude"."""
    values, counts = np.unique(np.round(mag[np.isfinite(mag)], 2), return_counts=True)
    for at in np.flatnonzero((counts >= max(0.005 * len(mag), 10)) & (len(values) > 10)):
        if counts[at] > 5 * counts[(np.abs(values - values[at]) <= 0.51) & (values != values[at])].max(initial=0):
            progress.warn(
                f"{counts[at]:,} events have a magnitude of exactly {values[at] + 0:g}, which looks like a "
                "placeholder for an unknown one. Remove them, or leave them out with MIN_MAG."
            )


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
    warn_of_placeholders(found.events.mag, progress)
    _warn_of_completeness(found, progress)


def _warn_of_completeness(found: Audit, progress: Progress) -> None:
    fitted = np.isfinite(found.spells.b)
    mc, middles = found.spells.mc[fitted], (found.spell_edges[:-1] + np.diff(found.spell_edges) // 2)[fitted]
    if not len(mc):
        return
    third = max(round(len(mc) / 3), 1)
    early, late = np.median(mc[:third]), np.median(mc[-third:])
    counted = found.events[found.events.mag >= late - MAG_TOLERANCE]
    changes = improvements(counted.time, counted.mag, found.observation)
    if len(changes) and (first := np.median(mc[: max(np.sum(middles < changes[0]), 1)])) > late + 0.05:
        progress.warn(
            f"Completeness changes from M {first:.1f} to M {late:.1f}, which holds only since "
            f"{changes[-1].astype('datetime64[D]')}. Use the higher, that date as START, or Weichert's method in "
            "gutenbergrichter."
        )
    elif len(mc) >= 4 and late - early >= MC_DRIFT - 1e-6:  # a network that shrank
        progress.warn(f"Completeness changes from M {early:.1f} to M {late:.1f}. Use the higher, or a later START.")
