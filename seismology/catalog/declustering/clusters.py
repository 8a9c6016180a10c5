"""The result of declustering, and the choice of method."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.brief import Brief
from ...core.checks import check_choice, check_number
from ...core.effects import MinorWarning
from ...core.errors import InputError
from ...core.messages import tr
from ...core.progress import LOGGED, Progress
from ...figures.context import Backdrop
from ...figures.legends import Categories
from ...figures.maps import category_map
from ...tables.fields import Column
from ...tables.layer import Layer, Tabular
from ..checks import check_events
from ..events import Catalog
from ..from_table import SUSPECT, as_catalog
from . import neighbours, windows


class DeclusterMethod(IntEnum):
    """How events are sorted into clusters.

    Attributes
    ----------
    GARDNER_KNOPOFF, UHRHAMMER, GRUENTHAL
        Windows in distance and time that grow with the main shock's magnitude.
    NEAREST_NEIGHBOUR
        Links between close events, with a cut that is learned from the catalogue.
    ETAS
        Family trees drawn from a space-time ETAS fit. Only `decluster_catalog` has it.

    Examples
    --------
    >>> sr.DeclusterMethod(1).name
    'UHRHAMMER'
    """

    GARDNER_KNOPOFF = 0
    UHRHAMMER = 1
    GRUENTHAL = 2
    NEAREST_NEIGHBOUR = 3
    ETAS = 4


Method = DeclusterMethod
"""Its name in release 1.0.0."""
WINDOWS = {
    DeclusterMethod.GARDNER_KNOPOFF: windows.gardner_knopoff,
    DeclusterMethod.UHRHAMMER: windows.uhrhammer,
    DeclusterMethod.GRUENTHAL: windows.gruenthal,
}


@dataclass(frozen=True, repr=False)
class Declustered(Brief, Tabular):
    """The arrays follow ``catalog``. Clusters are numbered from 1, by their main shocks' times.

    ``suspect`` marks the events that are probably false, if they were sought. Only ETAS gives ``p_background``, and
    ``background``, which marks the events that were drawn as having no parent.
    """

    cluster_id: Array
    mainshock: Array
    catalog: Catalog
    suspect: Array | None = None
    p_background: Array | None = None
    background: Array | None = None

    @property
    def main_shocks(self) -> Catalog:
        return self.catalog[self.mainshock]

    @property
    def simulated(self) -> bool:
        return self.catalog.simulated

    @property
    def cluster_size(self) -> Array:
        """The number of events in each event's cluster."""
        return np.bincount(self.cluster_id)[self.cluster_id]

    def _headline(self) -> dict[str, object]:
        return {"events": len(self.mainshock), "main_shocks": int(self.mainshock.sum())}

    def to_layer(self) -> Layer:
        """Every event, with its cluster."""
        return self.catalog.to_layer(self._columns()).styled(self._style())

    def main_shock_layer(self) -> Layer:
        """The same fields, for the main shocks alone."""
        columns = [column.take(self.mainshock) for column in self._columns()]
        return self.main_shocks.to_layer(columns).styled(self._style())

    def plot(self) -> Any:
        """A map of the events, with the main shocks in another colour, as a matplotlib figure."""
        events = self.catalog
        return category_map(events.lon, events.lat, events.mag, self.mainshock, self._style(), Backdrop(self.simulated))

    def _columns(self) -> list[Column]:
        columns = [
            Column("cluster_id", self.cluster_id, tr("Cluster")),
            Column("mainshock", self.mainshock, tr("Main shock")),
            Column("cluster_size", self.cluster_size, tr("Events in the cluster")),
        ]
        if self.p_background is not None and self.background is not None:
            columns.append(Column("p_background", self.p_background, tr("Chance of being background")))
            columns.append(Column("background", self.background, tr("Drawn as background")))
        layer = self.catalog.origin.layer
        if self.suspect is not None and (layer is None or layer.find(SUSPECT) is None):
            columns.append(Column(SUSPECT, self.suspect, tr("Suspect")))
        return columns

    def _style(self) -> Categories:
        looks = {False: (tr("Foreshock or aftershock"), "#9ecae1"), True: (tr("Main shock"), "#d55e00")}
        return Categories("mainshock", dict(looks.items()), self.catalog.origin.mag_field)


def decluster(
    catalog: Any,
    method: DeclusterMethod | str | int = DeclusterMethod.GARDNER_KNOPOFF,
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
    catalog : Catalog, DataFrame or GeoDataFrame
        In any order. Every event of a Catalog needs a time, a position and a magnitude; rows of a frame that lack one
        are set aside with a warning.
    method : DeclusterMethod or str
        "gardner knopoff", "uhrhammer", "gruenthal" or "nearest neighbour". For "etas", use `decluster_catalog`.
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
        ``mainshock``, ``cluster_id`` and ``cluster_size`` for each event, in the catalogue's order.
        ``main_shocks`` is a catalogue, ``to_frame()`` has the events with their own columns, and ``plot()`` a map.

    References
    ----------
    van Stiphout, Zhuang and Marsan (2012) for the windows; Zaliapin and others (2008) for nearest neighbours.

    Examples
    --------
    >>> events = sr.Catalog.of(["2020-01-01", "2020-01-02", "2024-01-01"], 100, 0, [6.5, 5.0, 5.0])
    >>> sr.decluster(events).to_frame()[["cluster_id", "mainshock", "cluster_size"]]
       cluster_id  mainshock  cluster_size
    0           1       True             2
    1           1      False             2
    2           2       True             1
    """
    method, longest_days = checked_options(method, max_days, foreshock_share, seed)
    if method == DeclusterMethod.ETAS:
        raise InputError("ETAS is fitted to a chosen period and magnitude. Call decluster_catalog for this method.")
    if not isinstance(catalog, Catalog):
        catalog = as_catalog(catalog, progress)
    check_events(catalog)

    events = replace(catalog, row=np.arange(len(catalog))).in_time_order()
    if method == DeclusterMethod.NEAREST_NEIGHBOUR:
        if foreshock_share != 1:
            progress.warn(MinorWarning("{FORESHOCKS:foreshock_share} has no effect on the nearest-neighbour method."))
        main_shock = neighbours.main_shocks(events, longest_days, seed, progress)
    else:
        if seed != 0:
            progress.warn(MinorWarning("{SEED} has no effect on the window methods, which draw nothing at random."))
        km, days = WINDOWS[method](events.mag)
        main_shock = windows.main_shocks(events, km, np.minimum(days, longest_days), foreshock_share, progress)

    is_main_shock = main_shock == np.arange(len(events))
    cluster_id = np.cumsum(is_main_shock)[main_shock]
    given_order = np.argsort(events.row)
    return Declustered(cluster_id[given_order], is_main_shock[given_order], catalog)


def checked_options(
    method: DeclusterMethod | str | int, max_days: float | None, foreshock_share: float, seed: int
) -> tuple[DeclusterMethod, float]:
    """The method, and the longest window or link in days."""
    method = check_choice(method, DeclusterMethod, "{METHOD}")
    longest_days = np.inf if max_days is None else max_days
    if longest_days != np.inf:
        check_number(max_days, "{MAX_DAYS}", 0)
    check_number(foreshock_share, "{FORESHOCKS:foreshock_share}", 0, 1)
    check_number(seed, "{SEED}", 0, whole=True)
    return method, longest_days


def decluster_apart(events: Catalog, suspect: Array, **options: Any) -> Declustered:
    """`decluster` for events in time order. Each suspect is a cluster of its own, so that it claims no real event."""
    main_shock = np.arange(len(events))
    trusted = np.flatnonzero(~suspect)
    if len(trusted):
        found = decluster(events[trusted], **options)
        main_shock[trusted] = trusted[found.mainshock][found.cluster_id - 1]
    is_main_shock = main_shock == np.arange(len(events))
    return Declustered(np.cumsum(is_main_shock)[main_shock], is_main_shock, events, suspect)
