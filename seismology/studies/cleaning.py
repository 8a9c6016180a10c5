"""Before an analysis: audit a catalogue, and tell its main shocks from the rest."""

from __future__ import annotations

from typing import Any

from ..catalog.declustering.clusters import Declustered, DeclusterMethod, checked_options, decluster_apart
from ..catalog.observation import Selection
from ..core.effects import MinorWarning
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..quality.audit import Audit, audit
from ..quality.outages import MIN_DAYS
from ..quality.suspects import Suspects, suspects_of
from .etas_declustering import LONGEST_LINK_DAYS, decluster_by_etas
from .selecting import EVERYTHING, events_for, select, with_outages


def audit_catalog(
    catalog: Any, *, min_outage_days: float = MIN_DAYS, selection: Selection = EVERYTHING, progress: Progress = LOGGED
) -> Audit:
    """Look for what would bias an analysis of a catalogue, and warn of each thing found.

    It looks for outages, false events, duplicates, default depths, placeholder and mixed magnitudes, and changes of
    completeness.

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
        improved, and between those, after equally many events. ``plot()`` shows it all. ``suspects`` is the result
        of `find_suspects`, for the selected events.

    Examples
    --------
    >>> events = sr.load_sample().catalog
    >>> without_2012 = events[events.time.astype("datetime64[Y]") != np.datetime64("2012")]
    >>> found = sr.audit_catalog(without_2012, progress=sr.Progress(warn=print))
    The catalogue has 1 outage, ...
    >>> list(found.to_frame())
    ['start', 'end', 'days', 'events_missed']
    >>> without_outages = sr.Selection(gaps=found.outages)
    """
    everything = events_for(catalog, selection, progress)
    events, observation = select(everything, selection, progress)
    progress.stage(Message("Auditing the catalogue"))
    found = audit(events, observation, events.mag_types(), min_outage_days, progress, suspects_of(everything, progress))
    if found.suspects.count:
        progress.warn(Message("{found} Risk maps and hazard sources leave them out.", found=found.suspects.described()))
    return found


def find_suspects(catalog: Any, progress: Progress = LOGGED) -> Suspects:
    """Find the events from M 5 up that are probably false.

    A catalogue is tainted only if it has runs: stretches of time with far too many large events that have no foreshock
    or aftershock, in places where other earthquakes are rare. Without a run, nothing is suspected. With one, each lone
    event is weighed by its time, place, depth and size, and is a suspect if false is twice as likely as real.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        Give it whole, with its small events and aftershocks. If it has a field ``suspect``, as `decluster_catalog`
        writes, that is used and there is no search.
    progress : Progress

    Returns
    -------
    Suspects
        ``suspect`` and ``chance`` (of being false) for each event of its ``catalog``, in the order given. ``events``
        and ``to_frame()`` have the suspects alone, and ``plot()`` maps them.

    Examples
    --------
    >>> found = sr.find_suspects(sr.load_sample().catalog)
    >>> trusted = found.catalog[~found.suspect]
    >>> found.count, len(trusted)
    (0, 3969)
    """
    return suspects_of(events_for(catalog, EVERYTHING, progress), progress)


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

    An event that `find_suspects` takes for false is a cluster of its own, and is marked in ``suspect``.

    The method "etas" fits `space_time_etas`, and draws each event's parent, or none, by their shares of the rate at
    that event (Zhuang, Ogata and Vere-Jones 2002). A cluster is a family tree, and its main shock is its largest event.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
    method : DeclusterMethod or str
        "gardner knopoff", "uhrhammer", "gruenthal", "nearest neighbour" or "etas".
    max_days : float, optional
        The longest time window, or link, in days. By default there is no cap, but for ETAS it is 1,000.
    foreshock_share : float
        How far a window reaches back in time, as a share of its reach forward: 0 to 1. For the window methods.
    seed : int
        For the shuffles of the nearest-neighbour method, and the draws of ETAS.
    selection : Selection
    progress : Progress

    Returns
    -------
    Declustered
        Its arrays follow its own ``catalog``: the selected events, oldest first. ``main_shocks`` is a catalogue too.
        ``to_frame()`` has the events in the order of their table, with its columns. ETAS adds ``p_background``, and
        ``background`` for the events that were drawn as having no parent.

    Examples
    --------
    >>> found = sr.decluster_catalog(sr.load_sample().catalog)
    >>> len(found.catalog), len(found.main_shocks)
    (3969, 1926)
    """
    method, longest_days = checked_options(method, max_days, foreshock_share, seed)
    everything = events_for(catalog, selection, progress)
    events, _ = select(everything, selection, progress)
    progress.stage(Message("Declustering"))
    suspects = suspects_of(everything, progress).among(events)
    if method == DeclusterMethod.ETAS:
        if foreshock_share != 1:
            progress.warn(MinorWarning("{FORESHOCKS:foreshock_share} has no effect on the ETAS method."))
        selection = with_outages(everything, selection, progress)
        longest_days = LONGEST_LINK_DAYS if max_days is None else longest_days
        found = decluster_by_etas(events, suspects.suspect, selection, longest_days, seed, progress)
    else:
        options = {"method": method, "max_days": max_days, "foreshock_share": foreshock_share, "seed": seed}
        found = decluster_apart(events, suspects.suspect, **options, progress=progress)
    if suspects.count:
        progress.warn(
            Message(
                '{found} Each is a main shock of its own, marked in the field "suspect". Hazard leaves them out.',
                found=suspects.described(),
            )
        )
    counts = {"count": int(found.mainshock.sum()), "total": len(events)}
    progress.info(Message("{count:,} of {total:,} events are main shocks.", **counts))
    return found
