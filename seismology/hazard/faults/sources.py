"""Fault sources, and how they share earthquakes with gridded sources."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ...geo.earth import RADIUS_KM, unit_vectors
from ...progress import SILENT, Progress
from ..point_sources import PointSources
from ..regimes import Regime
from ..ruptures import Scaling
from .magnitudes import Distribution, Magnitudes
from .surface import Surface

HANDOVER_MAG = {Regime.CRUST: 6.5, Regime.INTERFACE: 7.5}
BUFFER_KM = 15.0


@dataclass(frozen=True)
class Fault:
    """One plane. ``own_mmin`` says that ``mmin`` was given for it, rather than being a default."""

    name: str
    regime: Regime
    surface: Surface
    dip: float
    rake: float
    scaling: Scaling
    magnitudes: Magnitudes
    mmin: float
    own_mmin: bool = False
    slip_mm_a_year: float = float("nan")

    @property
    def annual_rate(self) -> float:
        return float(self.magnitudes.integral(self.mmin, self.magnitudes.mmax))


def without_double_counting(
    points: PointSources, faults: Sequence[Fault], buffer_km: float = BUFFER_KM, progress: Progress = SILENT
) -> tuple[PointSources, tuple[Fault, ...]]:
    """Near a fault, each magnitude is left to one kind of source.

    The catalogue counts small earthquakes well, so a fault starts at `HANDOVER_MAG`, or half a unit under its Mmax,
    unless it has its own Mmin. Point sources of its regime within the buffer of its shadow give up the fault's range.
    """
    if not (len(points) and faults):
        return points, tuple(faults)
    places = unit_vectors(points.lon, points.lat)
    tree, kept = cKDTree(places), []
    owner, low, high = np.arange(len(points)), points.mmin.copy(), points.mmax.copy()
    touched = np.zeros(len(points), dtype=bool)
    for fault in faults:
        progress.check()
        corner, along, down = np.moveaxis(fault.surface.pieces[1], 1, 0)
        reach = (np.linalg.norm(along, axis=1) + np.linalg.norm(down, axis=1)) / 2 + buffer_km + 1
        found = tree.query_ball_point((corner + (along + down) / 2) / RADIUS_KM, reach / RADIUS_KM)
        near = np.unique(np.concatenate(found)).astype(np.int64)
        near = near[(points.regime[near] == fault.regime) & (fault.surface.shadow_km(places[near]) <= buffer_km)]
        if not len(near):
            kept.append(fault)
            continue
        top, start = fault.magnitudes.mmax, fault.mmin
        if not fault.own_mmin:
            start = max(start, min(HANDOVER_MAG[fault.regime], round(top - 0.5, 1)))
        kept.append(replace(fault, mmin=start))
        start = max(start, top - 0.5) if fault.magnitudes.distribution == Distribution.SINGLE else start
        cut = np.flatnonzero(np.isin(owner, near) & (low < top) & (high > start))
        above = cut[high[cut] > top + 1e-6]
        owner, low, high = (
            np.append(owner, owner[above]),
            np.append(low, np.full(len(above), top)),
            np.append(high, high[above]),
        )
        high[cut], touched[owner[cut]] = start, True
    if touched.any():
        progress.info(f"{touched.sum():,} point sources within {buffer_km:g} km of a fault leave its magnitudes to it.")
    left = high > low + 1e-6
    return replace(points[owner[left]], mmin=low[left], mmax=high[left]), tuple(kept)
