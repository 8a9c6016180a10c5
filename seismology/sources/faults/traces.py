"""Surface traces, as rows of longitude and latitude: joining their parts, and finding those that count twice."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...core.arrays import Array
from ...geo.earth import RADIUS_KM, geodesic_km, unit_vectors

JOIN_KM = 0.5
APART_KM, APART_SHARE = 2.5, 0.05
"""A copy lies within this distance of its original, and within this share of its own length."""
RETRACED_SHARE = 0.08
_STEPS = 50


def joined_traces(parts: list[Array]) -> list[Array]:
    """Parts whose ends meet become one trace. Parts without length are left out."""
    todo = [part for part in parts if geodesic_km(*part[0], *part.T).max() > 0.01]
    traces = []
    while todo:
        trace = todo.pop(0)
        for at, other in enumerate(todo):
            if (longer := _end_to_end(trace, other)) is not None:
                todo[at] = longer
                break
        else:
            traces.append(trace)
    return traces


def doubles_back(trace: Array) -> bool:
    """Whether a trace closes on itself, or runs back close beside itself for `RETRACED_SHARE` of its length."""
    points, length_km = _evenly(trace)
    if np.linalg.norm(points[-1] - points[0]) < 0.05 * length_km:
        return True
    steps = np.diff(points, axis=0)
    opposed = steps @ steps.T < -0.8 * (length_km / _STEPS) ** 2
    if not opposed.any():
        return False
    middles = points[:-1] + steps / 2
    near = np.linalg.norm(middles[:, None] - middles, axis=2) < max(min(0.06 * length_km, 10), length_km / _STEPS)
    return bool(np.tril(opposed & near).any(axis=1).mean() >= RETRACED_SHARE)


def share_ends(one: Array, other: Array) -> bool:
    """Whether two traces start and end at the same places, in either direction."""
    ends, other_ends = one[[0, -1]], other[[0, -1]]
    return any(geodesic_km(*ends.T, *way.T).max() <= APART_KM for way in (other_ends, other_ends[::-1]))


def coinciding(traces: Sequence[Array], compete: Callable[[int, int, float], bool]) -> list[tuple[int, int]]:
    """Pairs of traces of which the shorter follows the longer, either way, for 80 % of its length.

    ``compete`` says whether two that lie so many km apart count as a pair.
    """
    from scipy.spatial import cKDTree

    if len(traces) < 2:
        return []
    points, lengths_km = map(np.array, zip(*map(_evenly, traces)))
    middles = points[:, _STEPS // 2]
    tree = cKDTree(middles)
    apart_km = np.minimum(APART_KM, APART_SHARE * lengths_km)
    settled = np.zeros(len(traces), dtype=bool)
    pairs = []
    for longer in np.argsort(-lengths_km, kind="stable").tolist():
        if settled[longer]:
            continue
        settled[longer] = True
        near = np.array(tree.query_ball_point(middles[longer], lengths_km[longer] / 2 + APART_KM))
        near = near[~settled[near]]
        for shorter in near[_km_off(middles[near], points[longer]) <= 2 * apart_km[near]].tolist():
            off_km = float(np.quantile(_km_off(points[shorter], points[longer]), 0.8))
            if off_km <= apart_km[shorter] and compete(longer, shorter, off_km):
                settled[shorter] = True
                pairs.append((min(longer, shorter), max(longer, shorter)))
    return sorted(pairs)


def _evenly(trace: Array) -> tuple[Array, float]:
    """Evenly spaced points along a trace, in Earth-centred km, and its length."""
    points = unit_vectors(trace[:, 0], trace[:, 1]) * RADIUS_KM
    along_km = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    stops_km = np.linspace(0, along_km[-1], _STEPS + 1)
    return np.column_stack([np.interp(stops_km, along_km, axis) for axis in points.T]), float(along_km[-1])


def _km_off(points: Array, line: Array) -> Array:
    """The distance from each point to a line."""
    steps = np.diff(line, axis=0)
    offsets = points[:, None] - line[:-1]
    shares = np.clip((offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-12), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * steps, axis=2).min(axis=1)


def _end_to_end(trace: Array, other: Array) -> Array | None:
    """The two as one, in the direction of the first, if they meet."""
    for onward in (other, other[::-1]):
        if geodesic_km(*trace[-1], *onward[0]) < JOIN_KM:
            return np.vstack([trace, onward])
    for onward in (other, other[::-1]):
        if geodesic_km(*trace[0], *onward[0]) < JOIN_KM:
            return np.vstack([onward[::-1], trace])
    return None
