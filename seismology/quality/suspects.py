"""Events that probably never happened, such as those that an automatic system makes out of noise."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..catalog.from_table import SUSPECT
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..core.progress import SILENT, Progress
from ..figures.context import Backdrop
from ..figures.legends import Categories
from ..figures.maps import category_map
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .false_events import chance_false, find_runs
from .lone_events import LARGE_MAG, LoneEvents

FEWEST_LONE = 30
SUSPECT_CHANCE = 2 / 3
"""To drop a real earthquake is the worse error, so an event gets the benefit of the doubt."""
MOST_DOTS = 5000
YES, NO = ("1", "1.0", "true", "t", "yes"), ("0", "0.0", "false", "f", "no", "")


class SuspectUse(IntEnum):
    """What a study does with suspects."""

    LEAVE_OUT = 0
    KEEP = 1


@dataclass(frozen=True, repr=False)
class Suspects(Brief, Tabular):
    """``suspect`` and ``chance`` follow ``catalog``. The chance is NaN where a field gave the verdict."""

    catalog: Catalog
    suspect: Array
    chance: Array

    @property
    def events(self) -> Catalog:
        """The suspects alone."""
        return self.catalog[self.suspect]

    @property
    def count(self) -> int:
        return int(self.suspect.sum())

    @property
    def simulated(self) -> bool:
        return self.catalog.simulated

    def _headline(self) -> dict[str, object]:
        return {"events": len(self.catalog), "suspects": self.count}

    def among(self, events: Catalog) -> Suspects:
        """The same verdicts, for a selection from the catalogue."""
        order = np.argsort(self.catalog.row, kind="stable")
        at = order[np.searchsorted(self.catalog.row[order], events.row)]
        return replace(self, catalog=events, suspect=self.suspect[at], chance=self.chance[at])

    def described(self) -> Message:
        """The start of a warning."""
        words = {"count": self.count, "mag": self.events.mag.max()}
        if np.isnan(self.chance).all():
            return Message('The field "suspect" marks {count:,} events, up to M {mag:.1f}, as probably false.', **words)
        return Message(
            "{count:,} events, up to M {mag:.1f}, are probably false: the catalogue has runs of large events with no "
            "aftershocks, where small ones are rare.",
            **words,
        )

    def to_layer(self) -> Layer:
        """The suspects, with their own fields."""
        columns = [Column("chance_false", self.chance[self.suspect], tr("Chance that it is false"))]
        if _field(self.catalog) is None:
            columns.append(Column(SUSPECT, np.ones(self.count, dtype=bool), tr("Suspect")))
        style = Categories(_field(self.catalog) or SUSPECT, {True: _looks()[True]}, self.catalog.origin.mag_field)
        return self.events.to_layer(columns).styled(style)

    def plot(self) -> Any:
        """A map of the suspects among the largest other events, as a matplotlib figure."""
        drawn = self.suspect.copy()
        drawn[np.argsort(self.catalog.mag)[-MOST_DOTS:]] = True
        events, style = self.catalog[drawn], Categories(SUSPECT, _looks())
        return category_map(events.lon, events.lat, events.mag, self.suspect[drawn], style, Backdrop(self.simulated))


def suspects_of(events: Catalog, progress: Progress = SILENT) -> Suspects:
    """`find_suspects`, for events that all have a time, a place and a magnitude."""
    marked = _marked(events)
    if marked is not None:
        return Suspects(events, marked, np.full(len(events), np.nan))
    chance = _chances(events, progress)
    return Suspects(events, chance > SUSPECT_CHANCE, chance)


def without_suspects(found: Suspects, use: SuspectUse, progress: Progress) -> Catalog:
    """The events that a study goes on with. It warns of suspects whether they are kept or not."""
    if not found.count:
        return found.catalog
    if use == SuspectUse.KEEP:
        progress.warn(Message("{found} They are kept, so hazard may be far too high.", found=found.described()))
        return found.catalog
    if found.suspect.all():
        raise InputError("Every chosen event is a suspect. Loosen the filters, or keep them with {SUSPECTS}.")
    progress.warn(LocalWarning("{found} They are left out. To keep them, set {SUSPECTS}.", found=found.described()))
    return found.catalog[~found.suspect]


def _chances(events: Catalog, progress: Progress) -> Array:
    chance = np.zeros(len(events))
    if (events.mag >= LARGE_MAG).sum() < FEWEST_LONE:
        return chance
    ordered = replace(events, row=np.arange(len(events))).in_time_order()
    progress.check()
    lone = LoneEvents.of(ordered)
    progress.check()
    if len(lone) >= FEWEST_LONE:
        in_run, makes_run = find_runs(lone)
        progress.check()
        if in_run.any():
            chance[ordered.row[lone.at]] = chance_false(lone, in_run, makes_run)
    return chance


def _field(events: Catalog) -> str | None:
    return None if events.origin.layer is None else events.origin.layer.find(SUSPECT)


def _marked(events: Catalog) -> Array | None:
    """What the events' own field says, if they have one."""
    if events.origin.layer is None or (name := _field(events)) is None:
        return None
    cells = np.array([text.strip().lower() for text in events.origin.layer.texts(name)])[events.row]
    unknown = ~np.isin(cells, YES + NO)
    if unknown.any():
        with events.blamed():
            raise InputError(
                'The field "{field}" holds "{value}" in row {row}. Use 1 for a false event and 0 for a real one, or '
                "rename the field.",
                field=name,
                value=str(cells[unknown][0])[:40],
                row=int(events.row[unknown][0]) + 1,
            )
    return np.isin(cells, YES)


def _looks() -> dict[object, tuple[str, str]]:
    return {False: (tr("Other events"), "#d9d9d9"), True: (tr("Suspect"), "#d55e00")}
