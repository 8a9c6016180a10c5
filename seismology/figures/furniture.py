"""What tells a reader where a map is and how large: coordinates, scale bar, north arrow and locator."""

from __future__ import annotations

import math

import numpy as np

from ..core.arrays import Array, round_up_nicely
from ..core.messages import number, tr
from ..geo.earth import KM_PER_DEGREE, wrap_longitude
from ..geo.extent import Extent
from .context import SEA, STAMP_COLOUR
from .lettering import BOLD_WIDENING, MM_PER_POINT, width_mm
from .paper import Box, filling
from .paths import View, ground_in
from .pen import FAINT_INK, INK, Pen

SIZE = 7.0
TICK_MM, TICKS_APART_MM, INSET_MM = 1.2, 22.0, 2.0
PLATE = "#ffffffd9"
LOCATOR_LAND, LOCATOR_TIMES, LOCATOR_LEAST_DEGREES = "#b9b4a8", 2.5, 30.0


def on_page(lonlat: Array, view: View, frame: Box) -> Array:
    scale = frame.width / (view.east - view.west), -frame.height / (view.north - view.south)
    return (lonlat - (view.west, view.north)) * scale + (frame.left, frame.top)


def draw_coordinates(pen: Pen, view: View, frame: Box) -> None:
    """The frame, with ticks on all sides and degrees along the left and the bottom."""
    ticks = []
    for lon in _round_angles(view.west, view.east, frame.width):
        x = on_page(np.array([lon, 0]), view, frame)[0]
        ticks += [[(x, frame.bottom), (x, frame.bottom + TICK_MM)], [(x, frame.top), (x, frame.top - TICK_MM)]]
        text = degrees(lon, tr("W E"))
        clear_of_notes = min(x, frame.right + TICK_MM - width_mm(text, SIZE) / 2)
        pen.text(clear_of_notes, frame.bottom + TICK_MM + 2.6, text, SIZE, ha="center")
    for lat in _round_angles(view.south, view.north, frame.height):
        if abs(lat) <= 90:
            y = on_page(np.array([0, lat]), view, frame)[1]
            ticks += [[(frame.left, y), (frame.left - TICK_MM, y)], [(frame.right, y), (frame.right + TICK_MM, y)]]
            upright = {"ha": "center", "rotation": 90, "rotation_mode": "anchor"}
            text = degrees(lat, tr("S N"))
            half = width_mm(text, SIZE) / 2
            pen.text(
                frame.left - TICK_MM - 0.8, min(max(y, frame.top + half), frame.bottom - half), text, SIZE, **upright
            )
    pen.lines(ticks, 0.2)
    pen.boxes([frame], "none", INK, 0.3)


def degrees(value: float, letters: str) -> str:
    """An angle with the letter of its hemisphere, which 0 and 180 degrees go without."""
    angle = round(float(wrap_longitude(value)), 6)
    hemisphere = letters.split()[angle > 0]
    return f"{number(abs(angle))}\u00b0{hemisphere if 0 < abs(angle) < 180 else ''}"


def draw_scale_bar(pen: Pen, view: View, frame: Box) -> Box:
    """True along the map's middle parallel. Returns the room that it takes."""
    mm_per_km = frame.height / ((view.north - view.south) * KM_PER_DEGREE)
    km = round_up_nicely(frame.width / mm_per_km / 13, (1, 2, 5))
    text = f"{number(km)} km"
    length = km * mm_per_km
    plate = Box(frame.left + INSET_MM, frame.bottom - INSET_MM - 4.4, length + width_mm(text, SIZE) + 4.5, 4.4)
    pen.boxes([plate], PLATE)
    quarters = [Box(plate.left + 1.5 + at * length / 4, plate.top + 1.6, length / 4, 1.2) for at in range(4)]
    pen.boxes(quarters, [INK, "white"], INK).set_gid("scale_bar")
    pen.text(quarters[-1].right + 1.5, plate.bottom - 1.3, text, SIZE)
    return plate


def draw_north_arrow(pen: Pen, frame: Box) -> Box:
    plate = Box(frame.right - INSET_MM - 7, frame.top + INSET_MM, 7, 13)
    x, tip, foot = plate.left + plate.width / 2, plate.top + 4.6, plate.bottom - 1.2
    pen.boxes([plate], PLATE)
    pen.polygons([[(x, tip), (x + side, foot), (x, foot - 1.8)] for side in (-2, 2)], [INK, "white"], INK)
    pen.text(x, tip - 0.8, tr("S N").split()[1], 8, ha="center", weight="bold")
    return plate


def draw_stamp(pen: Pen, frame: Box, text: str) -> Box:
    plate = Box(frame.left + INSET_MM, frame.top + INSET_MM, BOLD_WIDENING * width_mm(text, 10) + 4, 6.5)
    pen.boxes([plate], PLATE, STAMP_COLOUR, 0.4)
    pen.text(plate.left + plate.width / 2, plate.bottom - 2, text, 10, ha="center", color=STAMP_COLOUR, weight="bold")
    return plate


def locator_view(area: Extent, frame: Box) -> View:
    """Enough of the world around an area to know it by."""
    width = min(max(LOCATOR_TIMES * area.width, LOCATOR_LEAST_DEGREES), 360)
    height = min(LOCATOR_TIMES * area.height, 180)
    lon = (area.west + area.east) / 2
    lat = float(np.clip((area.south + area.north) / 2, height / 2 - 90, 90 - height / 2))
    south, north = max(lat - height / 2, -90), min(lat + height / 2, 90)
    return View(*filling(Extent(lon - width / 2, lon + width / 2, south, north), frame))


def draw_locator(pen: Pen, shown: View, frame: Box) -> None:
    from matplotlib.path import Path
    from matplotlib.transforms import Bbox, TransformedBbox

    view = locator_view(shown.on_earth(), frame)
    land = ground_in(view, coarseness=10).land
    pen.boxes([frame], SEA)
    look = {"facecolor": LOCATOR_LAND, "edgecolor": "#8a857a", "linewidth": 0.06 / MM_PER_POINT, "clip_on": True}
    drawn = pen.path(Path(on_page(land.vertices, view, frame), land.codes), **look)
    drawn.set_clip_path(None)
    drawn.set_clip_box(TransformedBbox(Bbox([(frame.left, frame.bottom), (frame.right, frame.top)]), pen.transform))
    corners = on_page(np.array([(shown.west, shown.north), (shown.east, shown.south)]), view, frame)
    (left, top), (right, bottom) = np.clip(corners, (frame.left, frame.top), (frame.right, frame.bottom))
    pen.boxes([Box(left, top, right - left, bottom - top)], STAMP_COLOUR + "22", STAMP_COLOUR, 0.4)
    pen.boxes([frame], "none", FAINT_INK, 0.2)


def _round_angles(low: float, high: float, length_mm: float) -> list[float]:
    least = (high - low) * min(TICKS_APART_MM / length_mm, 0.3) * 0.8
    step = round_up_nicely(least, (1, 2, 5)) if least <= 10 else next((s for s in (20, 30, 60) if s >= least), 90)
    return [step * at for at in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
