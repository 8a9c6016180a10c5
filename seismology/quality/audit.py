"""What is wrong with a catalogue."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..catalog.checks import check_events
from ..catalog.events import MAG_TOLERANCE, Catalog
from ..catalog.observation import Observation, Selection
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_number
from ..core.effects import CountedWarning, MinorWarning
from ..core.errors import InputError
from ..core.messages import Message, joined, tr
from ..core.progress import LOGGED, SILENT, Progress
from ..core.times import to_days
from ..recurrence.binning import rounding_step
from ..recurrence.gutenberg_richter import CUT_AT_MC, Recurrence, fit_recurrence
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from ..tables.magnitude_types import family_of
from .audit_figure import audit_figure
from .depths import default_depths
from .duplicates import exact_repeats, near_duplicates
from .outages import MIN_DAYS, outages_of
from .placeholders import placeholder_warnings
from .suspects import Suspects, suspects_of
from .under_recording import improvements

SPELL_EVENTS, MAX_SPELLS = 400, 16
FEWEST_FOR_MC = 10
MC_DRIFT = 0.5
"""A rise of Mc by this much, from the first third of the spells to the last, gets a warning."""
SPELL_FIT = replace(CUT_AT_MC, min_events=FEWEST_FOR_MC)


@dataclass(frozen=True, repr=False)
class Audit(Brief, Tabular):
    """What `audit_catalog` found, which describes the fields."""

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
    suspects: Suspects

    @property
    def outage_days(self) -> Array:
        """The length of each outage."""
        return np.diff(to_days(self.outages), axis=1).ravel()

    def _headline(self) -> dict[str, object]:
        counts = {"events": len(self.events), "outages": len(self.outages)}
        return {**counts, "repeats": self.repeats, "near_duplicates": self.near_duplicates}

    @property
    def simulated(self) -> bool:
        return self.events.simulated

    def columns(self) -> list[Column]:
        return [
            Column("start", self.outages[:, 0], tr("Start (UTC)")),
            Column("end", self.outages[:, 1], tr("End (UTC)")),
            Column("days", self.outage_days, tr("Days")),
            Column("events_missed", np.round(self.missed), tr("Events missed, at least")),
        ]

    def to_layer(self) -> Layer:
        """The table of outages."""
        return Layer.of(self.columns())

    def plot(self) -> Any:
        """The rate, outages and completeness through time, and the magnitudes and depths, as a matplotlib figure."""
        return audit_figure(self.events, self.suspects.events, self.observation.gaps, self.spells, self.spell_edges)


def audit(
    events: Catalog,
    observation: Observation | None = None,
    mag_types: Sequence[str] = (),
    min_outage_days: float = MIN_DAYS,
    progress: Progress = LOGGED,
    suspects: Suspects | None = None,
    needs_one_mc: bool = True,
    skips_outages: bool = False,
) -> Audit:
    """Audit events that are already selected. By default they were observed from the first to the last.

    Give the ``suspects`` of the whole catalogue if there is more of it. The caller warns of them, and says their fate.
    A change of completeness gets a warning only for a study that ``needs_one_mc``. Outages are only for the
    record in one that ``skips_outages``.
    """
    events, observation = _observed_in_order(events, observation)
    if isinstance(mag_types, str) or len(mag_types) > len(events):
        raise InputError("Give mag_types as a list, with at most one type for each event.")
    check_number(min_outage_days, "{MIN_DAYS:min_outage_days}", 0)
    progress.check()
    outages, missed = outages_of(events, min_outage_days)
    progress.check()
    repeats = exact_repeats(events)
    progress.check()
    near = near_duplicates(events[~np.isin(events.row, list(repeats))])
    progress.report(0.5)

    observed = replace(observation, gaps=np.concatenate([observation.gaps, outages]))
    spells = _spells(events, observed)
    first_events = [spell[0] for spell in spells]
    found = Audit(
        events=events,
        observation=observed,
        outages=outages,
        missed=missed,
        repeats=len(repeats),
        near_duplicates=len(near),
        default_depths=default_depths(events.depth_km),
        mag_step=rounding_step(events.mag),
        mag_types=dict(Counter(map(family_of, mag_types)).most_common()),
        spell_edges=np.append(events.time[first_events], events.time[-1]),
        spells=fit_recurrence(events.mag, observation.years, spells, SPELL_FIT, progress.quiet()),
        suspects=suspects_of(events, progress) if suspects is None else suspects.among(events),
    )
    for warning in (*_warnings(found, skips_outages), *(_completeness_warnings(found) if needs_one_mc else ())):
        progress.warn(warning)
    return found


def _observed_in_order(events: Catalog, observation: Observation | None) -> tuple[Catalog, Observation]:
    check_events(events)
    if observation is None:
        return Selection().apply(events, SILENT)
    if events.time.min() < observation.start or events.time.max() > observation.end:
        raise InputError("Some events lie outside the observation. Select them first, or leave the observation out.")
    is_ordered = (events.time[1:] >= events.time[:-1]).all()
    return events if is_ordered else events.in_time_order(), observation


def _spells(events: Catalog, observation: Observation) -> list[Array]:
    """The indices of the events in each stretch of time that gets an Mc of its own."""
    changes = np.searchsorted(events.time, improvements(events.time, events.mag, observation))
    size = max(SPELL_EVENTS, len(events) // MAX_SPELLS)
    eras = [era for era in np.split(np.arange(len(events)), changes) if len(era)]
    return [spell for era in eras for spell in np.array_split(era, max(len(era) // size, 1))]


def _warnings(found: Audit, skips_outages: bool) -> Iterator[Message]:
    if len(found.outages):
        outages = Message(
            "The catalogue has {count} outages, {days:,.0f} days in all.",
            count=len(found.outages),
            days=found.outage_days.sum(),
        )
        yield MinorWarning("{found} That time is left out of every rate.", found=outages) if skips_outages else outages
    if found.repeats:
        yield CountedWarning(
            "{count:,} events are exact repeats, and inflate every rate. Importing drops them.",
            count=found.repeats,
            out_of=len(found.events),
        )
    if found.near_duplicates:
        yield CountedWarning(
            "{count:,} events look like another one, located twice. Importing can drop them.",
            count=found.near_duplicates,
            out_of=len(found.events),
            about=("near-duplicates", found.near_duplicates),
        )
    if found.default_depths:
        depths = joined(
            Message("{share:.0%} at {depth:g} km", share=share, depth=depth)
            for depth, share in found.default_depths.items()
        )
        yield Message("Many depths look like defaults rather than measurements: {depths}.", depths=depths)
    if len(found.mag_types) > 1:
        yield Message(
            "Magnitudes are of {count} types, which bends b. Importing can convert some to Mw.",
            count=len(found.mag_types),
        )
    yield from placeholder_warnings(found.events.mag)


def _completeness_warnings(found: Audit) -> Iterator[Message]:
    fitted = np.isfinite(found.spells.b)
    if not fitted.any():
        return
    mc = found.spells.mc[fitted]
    third = max(round(len(mc) / 3), 1)
    early_mc = np.median(mc[:third])
    late_mc = np.median(mc[-third:])

    counted = found.events[found.events.mag >= late_mc - MAG_TOLERANCE]
    changes = improvements(counted.time, counted.mag, found.observation)
    if len(changes):
        middles = found.spell_edges[:-1] + np.diff(found.spell_edges) // 2
        spells_before = max(np.sum(middles[fitted] < changes[0]), 1)
        first_mc = np.median(mc[:spells_before])
        if first_mc > late_mc + 0.05:
            yield Message(
                "Completeness changes from M {early:.1f} to M {late:.1f}, which holds only since {day}. Use the "
                "higher, that date as {START}, or Weichert's method in gutenbergrichter.",
                early=first_mc,
                late=late_mc,
                day=str(changes[-1].astype("datetime64[D]")),
            )
            return
    network_shrank = len(mc) >= 4 and late_mc - early_mc >= MC_DRIFT - 1e-6
    if network_shrank:
        yield Message(
            "Completeness changes from M {early:.1f} to M {late:.1f}. Use the higher, or a later {START}.",
            early=early_mc,
            late=late_mc,
        )
