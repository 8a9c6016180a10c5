"""The result of declustering, and the choice of method."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.brief import Brief
from ...core.checks import check_choice, check_number
from ...core.messages import Message
from ...core.progress import LOGGED, Progress
from ..checks import check_events
from ..events import Catalog
from . import neighbours, windows


class DeclusterMethod(IntEnum):
    """How events are sorted into clusters.

    Attributes
    ----------
    GARDNER_KNOPOFF, UHRHAMMER, GRUENTHAL
        Windows in distance and time that grow with the main shock's magnitude.
    NEAREST_NEIGHBOUR
        Links between close events, with a cut that is learned from the catalogue.

    Examples
    --------
    >>> sr.DeclusterMethod(1).name
    'UHRHAMMER'
    """

    GARDNER_KNOPOFF = 0
    UHRHAMMER = 1
    GRUENTHAL = 2
    NEAREST_NEIGHBOUR = 3


Method = DeclusterMethod
"""Its name in release 1.0.0."""
WINDOWS = {
    DeclusterMethod.GARDNER_KNOPOFF: windows.gardner_knopoff,
    DeclusterMethod.UHRHAMMER: windows.uhrhammer,
    DeclusterMethod.GRUENTHAL: windows.gruenthal,
}


@dataclass(frozen=True, repr=False)
class Declustered(Brief):
    """In the order of the catalogue that was given. Clusters are numbered from 1, by their main shocks' times."""

    cluster_id: Array
    mainshock: Array

    @property
    def cluster_size(self) -> Array:
        """The number of events in each event's cluster."""
        return np.bincount(self.cluster_id)[self.cluster_id]

    def _headline(self) -> dict[str, object]:
        return {"events": len(self.mainshock), "main_shocks": int(self.mainshock.sum())}

    def to_frame(self) -> Any:
        """A DataFrame with a row for each event: ``cluster_id``, ``mainshock`` and ``cluster_size``."""
        from pandas import DataFrame

        return DataFrame({name: getattr(self, name) for name in ("cluster_id", "mainshock", "cluster_size")})


def decluster(
    catalog: Catalog,
    method: DeclusterMethod | str = DeclusterMethod.GARDNER_KNOPOFF,
    max_days: float | None = None,
    foreshock_share: float = 1.0,
    seed: int = 0,
    progress: Progress = LOGGED,
) -> Declustered:
    """Sort events into clusters, each with one main shock.

    In a window method each free event, from the largest down, claims the free events within its distance and time.
    The nearest-neighbour method links each event to the earlier one with the least years x km^1.6 x 10^-M, and short
    links form clusters. Depth plays no part. A cluster's main shock is its largest event, or the earliest of a tie.

    Parameters
    ----------
    catalog : Catalog
        In any order. Every event needs a time, a position and a magnitude.
    method : DeclusterMethod or str
        "gardner knopoff", "uhrhammer", "gruenthal" or "nearest neighbour".
    max_days : float, optional
        The longest time window, or link, in days.
    foreshock_share : float
        How far a window reaches back in time, as a share of its reach forward: 0 to 1. For the window methods.
    seed : int
        For the shuffles of the nearest-neighbour method.
    progress : Progress

    Returns
    -------
    Declustered
        ``mainshock``, ``cluster_id`` and ``cluster_size`` for each event, in the catalogue's order, and ``to_frame()``.

    References
    ----------
    van Stiphout, Zhuang and Marsan (2012) for the windows; Zaliapin and others (2008) for nearest neighbours.

    Examples
    --------
    >>> events = sr.Catalog.of(["2020-01-01", "2020-01-02", "2024-01-01"], 100, 0, [6.5, 5.0, 5.0])
    >>> sr.decluster(events).to_frame()
       cluster_id  mainshock  cluster_size
    0           1       True             2
    1           1      False             2
    2           2       True             1
    """
    method = check_choice(method, DeclusterMethod, "{METHOD}")
    longest_days = np.inf if max_days is None else max_days
    if longest_days != np.inf:
        check_number(max_days, "{MAX_DAYS}", 0)
    check_number(foreshock_share, "{FORESHOCKS:foreshock_share}", 0, 1)
    check_number(seed, "{SEED}", 0, whole=True)
    check_events(catalog)

    events = replace(catalog, row=np.arange(len(catalog))).in_time_order()
    if method == DeclusterMethod.NEAREST_NEIGHBOUR:
        if foreshock_share != 1:
            progress.warn(Message("{FORESHOCKS:foreshock_share} has no effect on the nearest-neighbour method."))
        main_shock = neighbours.main_shocks(events, longest_days, seed, progress)
    else:
        if seed != 0:
            progress.warn(Message("{SEED} has no effect on the window methods, which draw nothing at random."))
        km, days = WINDOWS[method](events.mag)
        main_shock = windows.main_shocks(events, km, np.minimum(days, longest_days), foreshock_share, progress)

    is_main_shock = main_shock == np.arange(len(events))
    cluster_id = np.cumsum(is_main_shock)[main_shock]
    given_order = np.argsort(events.row)
    return Declustered(cluster_id[given_order], is_main_shock[given_order])
