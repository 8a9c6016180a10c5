"""Fault sources, and how they share earthquakes with gridded sources."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import exprel

from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...core.progress import SILENT, Progress
from ...geo.earth import RADIUS_KM, unit_vectors
from ..points import PointSources
from ..ruptures import Scaling
from .magnitudes import Distribution, Magnitudes, moment_nm
from .surface import Surface, products, squared_km

HANDOVER_MAG = {Regime.CRUST: 6.5, Regime.INTERFACE: 7.5}
BUFFER_KM = 15.0
WIDEST_GRID_KM = 120.0
"""Points that are further apart than this are lone sources, which stand for no ground between them."""
WEAK_SHARE = 0.1
"""Points with less than this share of the rate that they replace get a warning."""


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


def listed(names: Iterable[str], most: int = 10) -> str:
    """Each name once, for a message."""
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:most]) + (f" and {len(distinct) - most:,} more" if len(distinct) > most else "")


def without_double_counting(
    points: PointSources, faults: Sequence[Fault], buffer_km: float = BUFFER_KM, progress: Progress = SILENT
) -> tuple[PointSources, tuple[Fault, ...]]:
    """Near a fault, each magnitude is left to one kind of source.

    The catalogue counts small earthquakes well, so where point sources of its regime cover a fault, it starts at
    `HANDOVER_MAG`, half a unit under its Mmax, or their Mmax, whichever is least, unless it has its own Mmin. Each
    stretch that they do not cover keeps its smaller earthquakes, as one more `Fault`. Points within the buffer of the
    fault's shadow give up the magnitudes from that start to its Mmax, but no more moment than the fault supplies.
    """
    if not (len(points) and faults):
        return points, tuple(faults)
    regimes = {Regime.CRUST, *(fault.regime for fault in faults)}
    grids = {regime: _Grid(points, regime, buffer_km) for regime in regimes}
    kept, claims, raised, weak, doubled = list[Fault](), [], [], [], []
    for fault in faults:
        progress.check()
        cover = grids[fault.regime].cover(fault.surface)
        near = np.unique(cover.point[cover.km <= buffer_km])
        if not len(near):
            kept.append(fault)
            exposed = fault.regime == Regime.INTERFACE and not len(cover.point)
            if exposed and (grids[Regime.CRUST].cover(fault.surface).km <= buffer_km).any():
                doubled.append(fault.name)
            continue
        start, covered = _handover(fault, points, cover)
        kept += [replace(fault, mmin=start), *_uncovered_stretches(fault, start, covered)]
        top, single = fault.magnitudes.mmax, fault.magnitudes.distribution == Distribution.SINGLE
        beside = np.diff(fault.surface.edges_km)[np.unique(cover.piece)].sum() / fault.surface.length_km
        moment = float(fault.magnitudes.integral(start, top, moment=True) * beside)
        claims.append(_Claim(fault.name, near, max(start, top - 0.5) if single else start, top, moment))
        if removed := _rate_below(fault, start, float(np.diff(fault.surface.edges_km) @ covered)):
            raised.append(f"{fault.name} (M {start:g})")
            if points[np.unique(cover.point)].between(fault.mmin, start).annual_rate.sum() < WEAK_SHARE * removed:
                weak.append(fault.name)
    _report(raised, weak, doubled, progress)
    return _without_claims(points, claims, buffer_km, progress), tuple(kept)


@dataclass(frozen=True)
class _Cover:
    """Pairs of a piece of a fault and a point source that covers it, with the distance from point to shadow."""

    piece: Array
    point: Array
    km: Array


@dataclass(frozen=True)
class _Claim:
    """Some rows of the points give up ``moment_nm`` a year, if they have it, between two magnitudes."""

    name: str
    rows: Array
    start: float
    top: float
    moment_nm: float


class _Grid:
    """The point sources of one regime. Each covers the ground within the buffer, or a coarse grid's whole cell."""

    def __init__(self, points: PointSources, regime: Regime, buffer_km: float) -> None:
        self.rows = np.flatnonzero(points.regime == regime)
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
        shadows = surface.pieces[1]
        corner, along, down = np.moveaxis(shadows, 1, 0)
        radius = (np.linalg.norm(along, axis=1) + np.linalg.norm(down, axis=1)) / 2 + self.reach_km + 1
        found = self.tree.query_ball_point(corner + (along + down) / 2, radius)
        piece = np.repeat(np.arange(len(found)), [len(each) for each in found])
        dots = np.hstack([products(self.places_km[each], one[None]) for each, one in zip(found, shadows)])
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
    return float(fault.magnitudes.integral(fault.mmin, mag)) * length_km / fault.surface.length_km * (mag > fault.mmin)


def _moment_nm(points: PointSources) -> float:
    """The seismic moment that they release in a year."""
    span = np.log(10) * (points.mmax - points.mmin)
    at_mmin = points.b * 10 ** (points.a - points.b * points.mmin) * moment_nm(points.mmin)
    return float(at_mmin @ (span * exprel((1.5 - points.b) * span)))


def _uncovered_stretches(fault: Fault, start: float, covered: Array) -> Iterator[Fault]:
    """The earthquakes under ``start`` on each run of pieces that is not covered."""
    whole, law = fault.surface, Magnitudes(Distribution.EXPONENTIAL, fault.magnitudes.b, start)
    for first, last in np.flatnonzero(np.diff(np.concatenate([[True], covered, [True]]))).reshape(-1, 2):
        edges_km = whole.edges_km[first : last + 1] - whole.edges_km[first]
        surface = replace(whole, pieces=whole.pieces[:, first:last].copy(), edges_km=edges_km)
        if rate := _rate_below(fault, start, surface.length_km):
            yield replace(fault, surface=surface, magnitudes=law.with_rate(rate, fault.mmin))


def _without_claims(points: PointSources, claims: list[_Claim], buffer_km: float, progress: Progress) -> PointSources:
    touched, outdone = np.zeros(len(points), dtype=bool), []
    for claim in claims:
        touched[claim.rows] |= (points.mmin[claim.rows] < claim.top) & (points.mmax[claim.rows] > claim.start)
    owner = np.flatnonzero(touched)
    parts = points[owner]
    for claim in claims:
        progress.check()
        cut = np.isin(owner, claim.rows) & (parts.mmin < claim.top) & (parts.mmax > claim.start)
        own, claimed = parts[cut], parts[cut].between(claim.start, claim.top)
        left = [own.between(0, claim.start), own.between(claim.top, np.inf)]
        if (moment := _moment_nm(claimed)) > claim.moment_nm:
            left.append(replace(claimed, a=claimed.a + np.log10(1 - claim.moment_nm / moment)))
            outdone.append(claim.name)
        parts, owner = PointSources.joined([parts[~cut], *left]), np.append(owner[~cut], [owner[cut]] * len(left))
        some = parts.mmax > parts.mmin + 1e-6
        parts, owner = parts[some], owner[some]
    if touched.any():
        progress.info(f"{touched.sum():,} point sources within {buffer_km:g} km of a fault leave its magnitudes to it.")
    if outdone:
        progress.info(
            "These faults release less moment than the point sources beside them, which keep the difference: "
            f"{listed(outdone)}."
        )
    return PointSources.joined([points[~touched], parts])


def _report(raised: list[str], weak: list[str], doubled: list[str], progress: Progress) -> None:
    if raised:
        progress.info(f"Where point sources cover them, these faults start at a higher magnitude: {listed(raised)}.")
    if weak:
        progress.warn(
            f"Point sources have under {100 * WEAK_SHARE:g} % of the small earthquakes that they replace on these "
            f"faults, so hazard near them may be too low: {listed(weak)}. To keep a fault's own, give it a field mmin."
        )
    if doubled:
        progress.warn(
            "These interfaces lie under point sources of which none has the interface regime, so their earthquakes "
            f"are counted twice: {listed(doubled)}. Build the point sources again with the trenches as SUBDUCTION."
        )
