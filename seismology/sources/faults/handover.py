"""How faults share earthquakes with the point sources beside them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial import cKDTree

from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...core.checks import check_positive
from ...core.effects import LocalWarning
from ...core.messages import Message
from ...core.progress import LOGGED, Progress
from ...geo.earth import RADIUS_KM, unit_vectors
from ..points import PointSources
from .claims import Claim, without_claims
from .fault import Fault, listed
from .long_record import held_to_record
from .magnitudes import Distribution, Magnitudes
from .surface import Surface, products, squared_km

HANDOVER_MAG = {Regime.CRUST: 6.5, Regime.INTERFACE: 7.5, Regime.STABLE: 6.5}
BUFFER_KM = 15.0
WIDEST_GRID_KM = 120.0
"""Points that are further apart than this are lone sources, which stand for no ground between them."""
WEAK_SHARE = 0.1
"""Points with less than this share of the rate that they replace get a warning."""


def without_double_counting(
    points: PointSources, faults: Sequence[Fault], buffer_km: float = BUFFER_KM, progress: Progress = LOGGED
) -> tuple[PointSources, tuple[Fault, ...]]:
    """Leave each magnitude near a fault to one kind of source.

    The catalogue counts small earthquakes well. So where point sources of its regime cover a fault, it starts at the
    least of M 6.5 (7.5 on an interface), its Mmax - 0.5 and their Mmax, unless it has its own Mmin. The points give up
    the magnitudes from that start to the fault's Mmax, but no more than the fault supplies at their place.
    Where the points rest on a long catalogue, slip rates are held to what it allows.

    Parameters
    ----------
    points : PointSources
    faults : sequence of Fault
    buffer_km : float
        Points within this distance of a plane's outline on the map share with it.
    progress : Progress

    Returns
    -------
    points : PointSources
    faults : tuple of Fault
        Each stretch that no points cover keeps its smaller earthquakes, as one more fault.

    Examples
    --------
    >>> faults = sr.read_faults(sr.load_sample().faults[:1])
    >>> point = sr.PointSources.of(95.9, 5.1, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> point, faults = sr.without_double_counting(point, faults)
    >>> [fault.mmin for fault in faults]
    [6.5, 5.0, 5.0]
    """
    check_positive(buffer_km, "{FAULT_BUFFER:buffer_km}")
    if not (len(points) and faults):
        return points, tuple(faults)
    regimes = {Regime.CRUST, *(fault.regime for fault in faults)}
    grids = {regime: _Grid(points, regime, buffer_km) for regime in regimes}
    kept: list[Fault] = []
    claims: list[Claim] = []
    notes = _Notes()
    covers = [grids[fault.regime].cover(fault.surface) for fault in progress.quiet().each(faults)]
    beside = points[np.unique(np.concatenate([cover.points_within(buffer_km) for cover in covers]))]
    for fault, cover in zip(held_to_record(faults, beside, progress), covers):
        progress.check()
        near = cover.points_within(buffer_km)
        if not len(near):
            kept.append(fault)
            is_bare_interface = fault.regime == Regime.INTERFACE and not len(cover.point)
            if is_bare_interface and len(grids[Regime.CRUST].cover(fault.surface).points_within(buffer_km)):
                notes.doubled.append(fault.name)
            continue

        start, covered = _handover(fault, points, cover)
        kept += [replace(fault, mmin=start), *_uncovered_stretches(fault, start, covered)]
        claims.append(Claim(fault, start, cover.piece[cover.km <= buffer_km], cover.point[cover.km <= buffer_km]))
        removed_rate = _rate_below(fault, start, float(fault.surface.piece_lengths_km @ covered))
        if removed_rate > 0:
            notes.raised.append(Message("{name} (M {mag:g})", name=fault.name, mag=start))
            replacing_rate = points[np.unique(cover.point)].between(fault.mmin, start).annual_rate.sum()
            if replacing_rate < WEAK_SHARE * removed_rate:
                notes.weak.append(fault.name)
    notes.report(progress)
    return without_claims(points, claims, buffer_km, progress), tuple(kept)


@dataclass
class _Notes:
    """The names of the faults that each message is about."""

    raised: list[str] = field(default_factory=list)
    weak: list[str] = field(default_factory=list)
    doubled: list[str] = field(default_factory=list)

    def report(self, progress: Progress) -> None:
        if self.raised:
            progress.info(
                Message(
                    "Where point sources cover them, these faults start at a higher magnitude: {names}.",
                    names=listed(self.raised),
                )
            )
        if self.weak:
            progress.warn(
                LocalWarning(
                    "Point sources have under {percent:g} % of the small earthquakes that they replace on these "
                    "faults, so hazard near them may be too low: {names}. To keep a fault's own, give it a field mmin.",
                    percent=100 * WEAK_SHARE,
                    names=listed(self.weak),
                )
            )
        if self.doubled:
            progress.warn(
                Message(
                    "These interfaces lie under point sources of which none has the interface regime, so their "
                    "earthquakes are counted twice: {names}. Build the point sources again with the trenches as "
                    "{SUBDUCTION:trench_lines}.",
                    names=listed(self.doubled),
                )
            )


@dataclass(frozen=True)
class _Cover:
    """Pairs of a piece of a fault and a point source that covers it, with the distance from point to shadow."""

    piece: Array
    point: Array
    km: Array

    def points_within(self, km: float) -> Array:
        return np.unique(self.point[self.km <= km])


class _Grid:
    """The point sources of one regime, or of all the crust, since a fault seldom says whether its crust is stable.

    Each covers the ground within the buffer, or a coarse grid's whole cell.
    """

    def __init__(self, points: PointSources, regime: Regime, buffer_km: float) -> None:
        alike = [each for each in Regime if each.is_crustal] if regime.is_crustal else [regime]
        self.rows = np.flatnonzero(np.isin(points.regime, alike))
        self.places_km = unit_vectors(points.lon[self.rows], points.lat[self.rows]) * RADIUS_KM
        self.tree = cKDTree(self.places_km, balanced_tree=False)
        self.reach_km = max(buffer_km, 0.75 * self._spacing_km())

    def _spacing_km(self) -> float:
        """The usual distance to the second nearest other place, or zero if the points form no grid."""
        gaps = []
        for place in self.places_km[:: len(self.rows) // 25 + 1]:
            km, found = self.tree.query(place, 32, distance_upper_bound=WIDEST_GRID_KM)
            others = np.unique(self.places_km[found[np.isfinite(km)]], axis=0)
            gaps.append(np.sort(np.linalg.norm(others - place, axis=1))[2] if len(others) > 2 else 0)
        return float(np.median(gaps)) if gaps else 0.0

    def cover(self, surface: Surface) -> _Cover:
        centres_km, radii_km = surface.shadow_circles()
        found = self.tree.query_ball_point(centres_km, radii_km + self.reach_km + 1)
        piece = np.repeat(np.arange(len(found)), [len(each) for each in found])
        dots = np.hstack([products(self.places_km[each], one[None]) for each, one in zip(found, surface.shadows)])
        km = np.sqrt(squared_km(dots, 0, 1, 0, 1))
        within = km <= self.reach_km
        return _Cover(piece[within], self.rows[np.concatenate(found).astype(np.int64)[within]], km[within])


def _handover(fault: Fault, points: PointSources, cover: _Cover) -> tuple[float, Array]:
    """The magnitude from which the whole fault is a source, and which pieces have points to stand in below it."""
    start = min(HANDOVER_MAG[fault.regime], round(fault.magnitudes.mmax - 0.5, 1))
    useful = (points.mmin[cover.point] < start) & (points.mmax[cover.point] > fault.mmin)
    largest = np.zeros(len(fault.surface.edges_km) - 1)
    np.maximum.at(largest, cover.piece[useful], points.mmax[cover.point[useful]])
    covered = largest > 0
    if fault.own_mmin or not covered.any():
        return fault.mmin, covered
    return max(fault.mmin, min(start, float(largest[covered].min()))), covered


def _rate_below(fault: Fault, mag: float, length_km: float) -> float:
    """Earthquakes a year under a magnitude, on some of a fault's length."""
    if mag <= fault.mmin:
        return 0.0
    return float(fault.magnitudes.integral(fault.mmin, mag)) * length_km / fault.surface.length_km


def _uncovered_stretches(fault: Fault, start: float, covered: Array) -> Iterator[Fault]:
    """The earthquakes under ``start`` on each run of pieces that is not covered."""
    small = Magnitudes(Distribution.EXPONENTIAL, fault.magnitudes.b, start)
    run_edges = np.flatnonzero(np.diff(np.concatenate([[True], covered, [True]])))
    for first, end in run_edges.reshape(-1, 2):
        surface = fault.surface.stretch(first, end)
        if rate := _rate_below(fault, start, surface.length_km):
            yield replace(fault, surface=surface, magnitudes=small.with_rate(rate, fault.mmin))
