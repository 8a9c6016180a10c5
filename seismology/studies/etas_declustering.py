"""Declustering by a space-time ETAS fit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..catalog.declustering.clusters import Declustered
from ..catalog.declustering.neighbours import largest_of_cluster
from ..catalog.events import MAG_TOLERANCE, Catalog
from ..catalog.observation import Selection
from ..core.arrays import Array
from ..core.effects import CountedWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..core.times import to_days
from ..geo.area import Area
from ..spacetime.ancestry import BACKGROUND, check_size, draw_parents
from ..spacetime.fitting import Status
from ..spacetime.result import FAILURES, EtasModel
from .etas_events import choose_events
from .space_time_etas import estimate

LONGEST_LINK_DAYS = 1000.0
"""By default: about Gardner and Knopoff's longest window. Else one great earthquake claims others for decades."""


def decluster_by_etas(
    events: Catalog, suspect: Array, selection: Selection, max_days: float, seed: int, progress: Progress
) -> Declustered:
    """For events in time order. A cluster is a family tree, cut where a link is longer than ``max_days``.

    Events below the magnitude of the fit are given parents, but have no children. Each suspect stands alone.
    """
    trusted = np.flatnonzero(~suspect)
    parent, chance = _parents(events[trusted], selection, seed, progress)
    days = to_days(events.time[trusted])
    children = np.flatnonzero((parent != BACKGROUND) & (days - days[parent] <= max_days))
    main_shock = largest_of_cluster(trusted[children], trusted[parent[children]], events.mag)
    is_main_shock = main_shock == np.arange(len(events))
    p_background, is_background = np.full(len(events), np.nan), np.zeros(len(events), dtype=bool)
    p_background[trusted], is_background[trusted] = chance, parent == BACKGROUND
    cluster_id = np.cumsum(is_main_shock)[main_shock]
    return Declustered(cluster_id, is_main_shock, events, suspect, p_background, is_background)


def _parents(events: Catalog, selection: Selection, seed: int, progress: Progress) -> tuple[Array, Array]:
    """Each event's parent among the events, and its chance of having none."""
    numbered = replace(events, row=np.arange(len(events)), origin=replace(events.origin, layer=None))
    chosen = choose_events(numbered, None, Area(), replace(selection, start=None), None, progress)
    history = chosen.history
    check_size(events, history)
    found = estimate(history, EtasModel.BEST, progress.part(0, 0.7))
    if found.status is Status.NO_TRIGGERING:
        progress.info(Message("The events show no triggering, so there are no clusters."))
        return np.full(len(events), BACKGROUND), np.ones(len(events))
    if found.status is not Status.OK:
        raise InputError("{reason} Or choose another {METHOD}.", reason=FAILURES[found.status])
    if small := int((events.mag < chosen.m0 - MAG_TOLERANCE).sum()):
        progress.warn(
            CountedWarning(
                "{count:,} of {out_of:,} events are below M {mag:g}, the smallest that was fitted. They trigger "
                "nothing, so their own swarms stay in. Use the main shocks from that magnitude up, or set {MIN_MAG}.",
                count=small,
                out_of=len(events),
                mag=chosen.m0,
            )
        )
    progress.stage(Message("Declustering"))
    parent, chance = draw_parents(found.model, history, events, seed, progress.part(0.7, 1))
    return np.where(parent == BACKGROUND, BACKGROUND, chosen.catalog.row[history.row][parent]), chance
