"""Many lines as one matplotlib path, with no more vertices than a map can show. One path draws far faster than many."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Array
from ..geo.earth import wrap_longitude
from ..geo.extent import Extent
from ..geo.shapes import Shapes
from .land import coastlines, land_rings

DOTS = 1800
"""Vertices are told apart to this share of a map's longer side: about 0.15 mm on a page."""
BENDING_DEGREES = 0.5
"""A longer edge of a projected layer is drawn as the curve that it is."""


class View(NamedTuple):
    """What a frame shows, in degrees. Unlike an `Extent` it may reach past a pole."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def of(cls, extent: Extent) -> View:
        return cls(extent.west, extent.east, extent.south, extent.north)

    @property
    def middle_lon(self) -> float:
        return (self.west + self.east) / 2

    @property
    def dot(self) -> float:
        return max(self.east - self.west, self.north - self.south) / DOTS

    def inset(self, degrees: float) -> View:
        return View(self.west + degrees, self.east - degrees, self.south + degrees, self.north - degrees)

    def on_earth(self) -> Extent:
        excess = max(self.east - self.west - 360, 0) / 2
        return Extent(self.west + excess, self.east - excess, max(self.south, -90), min(self.north, 90))

    def meets(self, low: Array, high: Array) -> Array:
        """Whether each rectangle, given by two rows of corners, is in view."""
        return (low <= (self.east, self.north)).all(axis=1) & (high >= (self.west, self.south)).all(axis=1)


class Ground(NamedTuple):
    """Paths of what is in a view. The first two are for filling."""

    land: Any
    sea: Any
    coast: Any
    rough_coast: Any
    has_shore: bool
    is_land: Array
    """A coarse picture of the view, from its north-west corner."""


def in_lonlat(shapes: Shapes, part: Array) -> Array:
    """A point, line or ring as rows of longitude and latitude, bent as its projection bends it."""
    if shapes.projection.geographic:
        return np.column_stack(shapes.projection.to_lonlat(*part.T))
    return np.column_stack(shapes.trace(part, step_km=50))


def parts_in_lonlat(shapes: Shapes, parts: Sequence[Array]) -> list[Array]:
    """`in_lonlat` for many parts, with one call of the projection."""
    if not parts:
        return []
    vertices, starts = _joined(parts)
    lonlat = np.column_stack(shapes.projection.to_lonlat(*vertices.T))
    found = np.split(lonlat, starts[1:])
    if not shapes.projection.geographic:
        steps = np.abs(np.diff(lonlat, axis=0, prepend=lonlat[:1])).max(axis=1)
        steps[starts] = 0
        for at in np.flatnonzero(np.maximum.reduceat(steps, starts) > BENDING_DEGREES):
            found[at] = in_lonlat(shapes, parts[at])
    return found


def placed(lines: Sequence[Array], middle_lon: float) -> list[Array]:
    """Each line in one piece, on a map's side of the antimeridian."""
    if not lines:
        return []
    vertices, starts = _joined(lines)
    counts = np.diff(starts, append=len(vertices))
    lon = vertices[:, 0]
    goes_round = np.maximum.reduceat(lon, starts) - np.minimum.reduceat(lon, starts) >= 360
    jumps = np.round(np.diff(lon, prepend=lon[0]) / 360) * ~np.repeat(goes_round, counts)
    lon -= 360 * np.cumsum(jumps)
    means = np.add.reduceat(lon, starts) / counts
    lon += np.repeat(wrap_longitude(means, middle_lon) - means, counts)
    return np.split(vertices, starts[1:])


def thinned(lines: Sequence[Array], dot: float) -> list[Array]:
    """Without the vertices that fall on the same dot as the one before. Both ends stay."""
    if not lines:
        return []
    vertices, starts = _joined(lines)
    is_kept = _is_new_dot(vertices, starts, dot)
    return np.split(vertices[is_kept], np.cumsum(is_kept)[starts[1:]] - 1)


def one_path(lines: Sequence[Array], view: View) -> Any:
    """The lines that are in view, thinned."""
    from matplotlib.path import Path

    if not lines:
        return Path(np.empty((0, 2)))
    vertices, starts = _joined(lines)
    in_view = view.meets(np.minimum.reduceat(vertices, starts), np.maximum.reduceat(vertices, starts))
    is_kept = _is_new_dot(vertices, starts, view.dot) & np.repeat(in_view, np.diff(starts, append=len(vertices)))
    codes = np.full(len(vertices), Path.LINETO)
    codes[starts] = Path.MOVETO
    return Path(vertices[is_kept], codes[is_kept])


def filled_path(rings: Sequence[Array]) -> Any:
    """The rings of one zone."""
    from matplotlib.path import Path

    vertices, starts = _joined(rings)
    codes = np.full(len(vertices), Path.LINETO)
    codes[starts - 1], codes[starts] = Path.CLOSEPOLY, Path.MOVETO
    return Path(vertices, codes)


@lru_cache(maxsize=8)
def ground_in(view: View, coarseness: float = 1) -> Ground:
    """Rings are pressed onto a rectangle just outside the view, which leaves what they enclose inside it unchanged."""
    margin = 20 * view.dot
    low, high = (view.west - margin, view.south - margin), (view.east + margin, view.north + margin)
    rings = thinned([np.clip(ring, low, high) for ring in land_rings(view.on_earth())], coarseness * view.dot)
    rings = [ring for ring in rings if len(ring) > 3]
    clockwise_frame = np.array([low, (low[0], high[1]), high, (high[0], low[1]), low])
    lines = coastlines(view.on_earth()) if coarseness == 1 else []
    coast, rough_coast = one_path(lines, view), one_path(thinned(lines, 4 * view.dot), view)
    has_shore = bool(view.meets(coast.vertices, coast.vertices).any())
    sea = one_path([clockwise_frame, *rings], view)
    return Ground(one_path(rings, view), sea, coast, rough_coast, has_shore, _picture_of(rings, view))


def _picture_of(rings: Sequence[Array], view: View, side: int = 400) -> Array:
    from PIL import Image, ImageDraw

    picture = Image.new("1", (side, side))
    brush = ImageDraw.Draw(picture)
    scale = side / (view.east - view.west), -side / (view.north - view.south)
    for ring in rings:
        brush.polygon(((ring - (view.west, view.north)) * scale).ravel().tolist(), fill=1)
    return np.array(picture)


@cache
def to_tenths() -> Any:
    """A path effect that rounds to a tenth of a point. A PDF would otherwise spell out six decimals of each vertex."""
    from matplotlib.path import Path
    from matplotlib.patheffects import AbstractPathEffect
    from matplotlib.transforms import IdentityTransform, TransformedPath

    def rounded(path: Any, transform: Any) -> Any:
        return Path(np.round(transform.transform(path.vertices), 1), path.codes)

    class Rounding(AbstractPathEffect):
        def draw_path(self, renderer: Any, gc: Any, path: Any, transform: Any, fill: Any = None) -> None:
            clip, clip_transform = gc.get_clip_path()
            if clip is not None:
                gc.set_clip_path(TransformedPath(rounded(clip, clip_transform), IdentityTransform()))
            renderer.draw_path(gc, rounded(path, transform), IdentityTransform(), fill)

    return Rounding()


def _is_new_dot(vertices: Array, starts: Array, dot: float) -> Array:
    dots = np.round(vertices / dot)
    is_new = np.diff(dots, axis=0, prepend=dots[:1]).any(axis=1)
    is_new[starts] = is_new[starts - 1] = True
    return is_new


def _joined(lines: Sequence[Array]) -> tuple[Array, Array]:
    """All the vertices, and where each line starts among them."""
    return np.concatenate(lines, dtype=float), np.cumsum([0, *map(len, lines[:-1])])
