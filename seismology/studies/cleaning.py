"""Before an analysis: audit a catalogue, and tell its main shocks from the rest."""

from __future__ import annotations

from typing import Any

from ..catalog.declustering.clusters import Declustered, DeclusterMethod, decluster
from ..catalog.observation import Selection
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..quality.audit import Audit, audit
from ..quality.outages import MIN_DAYS
from .selecting import EVERYTHING, events_for, select


def audit_catalog(
    catalog: Any, *, min_outage_days: float = MIN_DAYS, selection: Selection = EVERYTHING, progress: Progress = LOGGED
) -> Audit:
    """Look for what would bias an analysis of a catalogue, and warn of each thing found.

    It looks for outages, duplicates, default depths, placeholder and mixed magnitudes, and changes of completeness.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        Give the whole catalogue: outages show best where events are many.
    min_outage_days : float
        The shortest outage, in days.
    selection : Selection
    progress : Progress

    Returns
    -------
    Audit
        ``outages`` and ``missed`` are those of `find_outages`, and ``to_frame()`` lists them. ``observation`` leaves
        them out. ``repeats`` and ``near_duplicates`` count events. ``default_depths`` has the share of events at each
        suspect depth in km, ``mag_step`` the rounding of magnitudes, and ``mag_types`` the count of each family.
        ``spells`` is a Gutenberg-Richter fit for each stretch between ``spell_edges``: the times at which recording
        improved, and between those, after equally many events. ``plot()`` shows it all.

    Examples
    --------
    >>> found = sr.audit_catalog(sr.load_sample().catalog, progress=sr.Progress(warn=print))
    The catalogue has 1 outages, ...
    >>> list(found.to_frame())
    ['start', 'end', 'days', 'events_missed']
    >>> without_outages = sr.Selection(gaps=found.outages)
    """
    events, observation = select(events_for(catalog, selection, progress), selection, progress)
    return audit(events, observation, events.mag_types(), min_outage_days, progress)


def decluster_catalog(
    catalog: Any,
    method: DeclusterMethod | str | int = DeclusterMethod.GARDNER_KNOPOFF,
    *,
    max_days: float | None = None,
    foreshock_share: float = 1.0,
    seed: int = 0,
    selection: Selection = EVERYTHING,
    progress: Progress = LOGGED,
) -> Declustered:
    """Read and select earthquakes, and sort them into clusters with `decluster`, which describes the methods.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
    method : DeclusterMethod or str
        "gardner knopoff", "uhrhammer", "gruenthal" or "nearest neighbour".
    max_days : float, optional
        The longest time window, or link, in days.
    foreshock_share : float
        How far a window reaches back in time, as a share of its reach forward: 0 to 1. For the window methods.
    seed : int
        For the shuffles of the nearest-neighbour method.
    selection : Selection
    progress : Progress

    Returns
    -------
    Declustered
        Its arrays follow its own ``catalog``: the selected events, oldest first. ``main_shocks`` is a catalogue too.
        ``to_frame()`` has the events in the order of their table, with its columns.

    Examples
    --------
    >>> found = sr.decluster_catalog(sr.load_sample().catalog)
    >>> len(found.catalog), len(found.main_shocks)
    (3365, 1880)
    """
    events, _ = select(events_for(catalog, selection, progress), selection, progress)
    found = decluster(events, method, max_days, foreshock_share, seed, progress)
    counts = {"count": int(found.mainshock.sum()), "total": len(events)}
    progress.info(Message("{count:,} of {total:,} events are main shocks.", **counts))
    return found
