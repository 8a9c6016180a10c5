"""Land, coasts and borders, from the outlines of Natural Earth's countries in resources/land.txt."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..core.arrays import Array
from ..core.resources import RESOURCES
from ..geo.earth import wrap_longitude
from ..geo.extent import Extent

UNITS_PER_DEGREE = 1000
MARGIN_DEGREES = 1.0
"""How far coasts run on beyond an extent."""


def land_rings(extent: Extent) -> list[Array]:
    """The closed rings of longitude and latitude in view, on the extent's side of 180 degrees. Land is on the left."""
    view = extent.in_lonlat()
    boxes, texts = _unparsed_rings()
    west, east, south, north = boxes.T
    same_latitudes = (south <= view.north) & (north >= view.south)
    rings = []
    for turn in (0, 360, -360):
        in_view = same_latitudes & (west + turn <= view.east) & (east + turn >= view.west)
        rings += [_parsed(texts[at]) + (turn, 0) for at in np.flatnonzero(in_view)]
    return rings


def coastlines(extent: Extent) -> list[Array]:
    """Coasts and borders in and near an extent, as lines of longitude and latitude."""
    view = extent.in_lonlat()
    return [line for ring in land_rings(view) for line in _stretches_near(ring, view)]


def is_on_land(lon: Array, lat: Array, extent: Extent) -> Array:
    """For places in an extent. A lake or an enclave is a ring within a ring."""
    from matplotlib.path import Path

    view = extent.in_lonlat()
    places = np.column_stack([wrap_longitude(lon, (view.west + view.east) / 2), lat])
    inside = np.zeros(len(places), bool)
    for ring in land_rings(view):
        near = ((places >= ring.min(axis=0)) & (places <= ring.max(axis=0))).all(axis=1)
        if near.any():
            inside[near] ^= Path(ring).contains_points(places[near])
    return inside


@cache
def _unparsed_rings() -> tuple[Array, list[str]]:
    """The west, east, south and north of each ring, and the text of its vertices."""
    lines = (RESOURCES / "land.txt").read_text(encoding="ascii").splitlines()
    boxes, texts = zip(*(line.split(":") for line in lines if not line.startswith("#")))
    return np.array([box.split() for box in boxes], dtype=float) / UNITS_PER_DEGREE, list(texts)


def _parsed(text: str) -> Array:
    steps = np.array(text.split(), dtype=float).reshape(-1, 2)
    return np.cumsum(steps, axis=0) / UNITS_PER_DEGREE


def _stretches_near(ring: Array, view: Extent) -> list[Array]:
    """The runs of edges that come near the view, without those that only close a ring at the world's edge."""
    low = np.minimum(ring[:-1], ring[1:]) - MARGIN_DEGREES
    high = np.maximum(ring[:-1], ring[1:]) + MARGIN_DEGREES
    is_near = (low <= (view.east, view.north)).all(axis=1) & (high >= (view.west, view.south)).all(axis=1)
    on_seam = (ring[:, 0] % 360 == 180) | (ring[:, 1] == -90)
    edges = np.flatnonzero(is_near & ~(on_seam[:-1] & on_seam[1:]))
    runs = np.split(edges, np.flatnonzero(np.diff(edges) > 1) + 1)
    return [ring[run[0] : run[-1] + 2] for run in runs if len(run)]
