"""A quick map of a layer, in the style that it has in QGIS."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..figures.context import Backdrop
from ..figures.legends import Categories, Graduated, Plain, VectorStyle
from ..figures.maps import graduated_map, point_map, shape_map
from ..geo.shapes import Shapes

Numbers = Callable[[str], Array]
"""A field's values, by its name."""
Texts = Callable[[str], Any]


def styled_points(lon: Array, lat: Array, style: VectorStyle | None, numbers: Numbers, backdrop: Backdrop) -> Any:
    sized = isinstance(style, (Graduated, Categories)) and style.mag_field
    mag = numbers(style.mag_field) if sized else None  # type: ignore[union-attr]
    shown = np.isfinite(lon + lat)
    if not isinstance(style, Graduated):
        return point_map(lon[shown], lat[shown], None if mag is None else mag[shown], backdrop=backdrop)
    values = numbers(style.field)[shown]
    return point_map(lon[shown], lat[shown], None if mag is None else mag[shown], values, style.classes, backdrop)


def styled_shapes(shapes: Shapes, style: VectorStyle | None, numbers: Numbers, texts: Texts, backdrop: Backdrop) -> Any:
    if not (isinstance(style, Graduated) and any(shape.polygons for shape in shapes.items)):
        return shape_map(shapes, style=style if isinstance(style, Plain) else Plain(), backdrop=backdrop)
    values = numbers(style.field)
    if style.count_field:
        values = np.where(numbers(style.count_field) > 0, values, np.nan)
    status = None if style.gaps is None else np.array(texts(style.gaps.status_field))
    return graduated_map(shapes, values, style, status, backdrop)
