"""The size of a grid's cells in words, from their outlines."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.arrays import Array
from ..core.messages import tr
from ..figures.legends import round_number
from ..geo.shapes import Shapes

MOST_MEASURED = 500
LEEWAY = 1e-3


def cell_size(shapes: Shapes) -> str:
    """Such as "0.5\u00b0", "50 km" or "about 2,200 km\u00b2". Blank for zones that are no grid."""
    some = replace(shapes, items=shapes.items[:: len(shapes.items) // MOST_MEASURED + 1])
    if len(some.items) < 2 or any(len(shape.rings) != 1 for shape in some.items):
        return ""
    rings = [shape.rings[0] for shape in some.items]
    sides = np.array([np.ptp(ring, axis=0) for ring in rings])
    is_box = np.isclose([_plane_area(ring) for ring in rings], sides.prod(axis=1), LEEWAY, 0).all()
    is_uniform = np.allclose(sides, sides[0], LEEWAY, 0)
    if is_box and shapes.projection.geographic:
        if is_uniform:
            return " \u00d7 ".join(dict.fromkeys(f"{round_number(side)}\u00b0" for side in sides[0]))
        if _are_quartered(sides):
            low, high = (f"{round_number(side)}\u00b0" for side in (sides[:, 0].min(), sides[:, 0].max()))
            return tr("{low} to {high}", low=low, high=high)
    if not (is_uniform or (is_box and _are_quartered(sides))):
        return ""
    areas_km2 = some.areas_km2()
    if not (areas_km2 > 0).any():
        return ""
    if not is_uniform:
        low, high = (_two_figures(area) for area in (np.nanmin(areas_km2), np.nanmax(areas_km2)))
        return tr("{low} to {high}", low=low, high=f"{high} km\u00b2")
    area_km2 = float(np.nanmedian(areas_km2))
    if is_box and np.isclose(sides[0, 0], sides[0, 1], LEEWAY, 0):
        return f"{_two_figures(np.sqrt(area_km2))} km"
    return tr("about {area} km\u00b2", area=_two_figures(area_km2))


def _plane_area(ring: Array) -> float:
    x, y = (ring - ring[0]).T
    return float(abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2)


def _are_quartered(sides: Array) -> bool:
    """Whether each is the largest, halved some times each way, as in a quadtree."""
    halvings = np.log2(sides.max(axis=0) / np.maximum(sides, 1e-300))
    return bool(np.allclose(halvings, np.round(halvings[:, :1]), 0, LEEWAY))


def _two_figures(value: float) -> str:
    return round_number(float(f"{value:.2g}"))
