"""The result of declustering, and the choice of method."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ..events import Catalog
from . import neighbours, windows


class Method(IntEnum):
    GARDNER_KNOPOFF = 0
    UHRHAMMER = 1
    GRUENTHAL = 2
    NEAREST_NEIGHBOUR = 3


@dataclass(frozen=True)
class Declustered:
    """In the order of the catalogue that was given. Clusters are numbered from 1, by their main shocks' times."""

    cluster_id: Array
    mainshock: Array

    @property
    def cluster_size(self) -> Array:
        return np.bincount(self.cluster_id)[self.cluster_id]


def decluster(
    catalog: Catalog,
    method: Method = Method.GARDNER_KNOPOFF,
    max_days: float | None = None,
    foreshock_share: float = 1.0,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Declustered:
    """A cluster's main shock is its largest event, and the earliest of those if several tie.

    ``max_days`` caps the time window, or the length of a link. ``foreshock_share`` is the part of a window that also
    reaches back in time.
    """
    events = replace(catalog, row=np.arange(len(catalog))).in_time_order()
    cap = np.inf if max_days is None else max_days
    if method == Method.NEAREST_NEIGHBOUR:
        main = neighbours.main_shocks(events, cap, seed, progress)
    else:
        km, days = (windows.gardner_knopoff, windows.uhrhammer, windows.gruenthal)[method](events.mag)
        main = windows.main_shocks(events, km, np.minimum(days, cap), foreshock_share, progress)
    is_main, back = main == np.arange(len(main)), np.argsort(events.row)
    return Declustered(np.cumsum(is_main)[main][back], is_main[back])
