"""Where the parts of a printed map go on a page of A4. The PDF sheets and the layouts of QGIS share it.

Lengths are millimetres from the top left corner of the page.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..geo.extent import Extent

LONG_MM, SHORT_MM = 297.0, 210.0
LEAST_SPAN = 0.81
"""The map spans this share of the page's width or of its height."""
LEAST_FILL = 0.75
"""Neither side of the map is under this share of its room. A thinner area is shown with its surroundings."""
MARGIN_MM, TITLE_MM, GAP_MM = 9.0, 14.0, 4.0
TICKS_MM = 5.0
"""For the coordinates, which run along the left and lower edges of the map."""
KEY_MM = 25.0
"""The height of a legend that lies under the map."""


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


@dataclass(frozen=True)
class Paper:
    """``title`` holds the subtitle too, and ``notes`` the credits, the CRS and the date."""

    width: float
    height: float
    title: Box
    map: Box
    legend: Box
    locator: Box
    notes: Box

    @property
    def is_landscape(self) -> bool:
        return self.width > self.height

    @property
    def has_legend_below(self) -> bool:
        """Otherwise it is a column on the right."""
        return self.legend.top > self.map.bottom


class _Room(NamedTuple):
    """A page, and the most that the map may take of it."""

    page_width: float
    page_height: float
    width: float
    height: float
    legend_below: bool


_ROOMS = (
    _Room(LONG_MM, SHORT_MM, 274.0, 126.0, legend_below=True),
    _Room(SHORT_MM, LONG_MM, 187.0, 203.0, legend_below=True),
    _Room(LONG_MM, SHORT_MM, 204.0, 173.0, legend_below=False),
    _Room(SHORT_MM, LONG_MM, 136.0, 260.0, legend_below=False),
)


def paper_for(shape: float) -> Paper:
    """The page that shows an area at the largest scale. ``shape`` is its height over its width, as it is drawn."""
    room = max(_ROOMS, key=lambda each: min(each.width, each.height / shape))
    width = min(room.width, room.height / shape)
    width, height = max(width, LEAST_FILL * room.width), max(width * shape, LEAST_FILL * room.height)
    if room.legend_below:
        return _with_legend_below(room, max(width, LEAST_SPAN * room.page_width), height)
    return _with_legend_beside(room, width, max(height, LEAST_SPAN * room.page_height))


def screen_for(shape: float) -> Paper:
    """The same parts for a picture, which has no locator, and ends where its notes do."""
    left, top, bottom = 2 + TICKS_MM, 13.0, math.inf
    if shape < 0.8:
        height = min(max(221 * shape, 55), 150)
        frame = Box(left, top, min(221, height / shape), height)
        legend = Box(left, frame.bottom + TICKS_MM + 1.5, frame.width, 0)
        right, notes_top = frame.right, legend.top
    else:
        height = min(160 * shape, 160)
        frame = Box(left, top, max(height / shape, 80), height)
        legend = Box(frame.right + GAP_MM, top, 58, height)
        right, notes_top = legend.right, frame.bottom + TICKS_MM + 1
    title, notes = Box(left, 1.5, right - left, top - 1.5), Box(left, notes_top, right - left, bottom)
    return Paper(right + 5, bottom, title, frame, legend, Box(0, 0, 0, 0), notes)


def half_width_for(shape: float) -> Paper:
    """The parts of a picture that is printed beside another. Its caption stands for its title."""
    frame = Box(TICKS_MM, 2.0, 85.0, min(max(85 * shape, 45), 68))
    legend = Box(frame.left, frame.bottom + TICKS_MM + 0.5, frame.width, 0)
    return Paper(frame.right + 2, math.inf, Box(0, 0, 0, 0), frame, legend, Box(0, 0, 0, 0), legend)


def shape_of(extent: Extent) -> float:
    """Height over width. Degrees are drawn true to scale along the middle parallel."""
    return extent.height / (extent.width * parallel_scale(extent))


def parallel_scale(extent: Extent) -> float:
    """The length of a unit of x over that of a unit of y."""
    if not extent.projection.geographic:
        return 1.0
    return max(math.cos(math.radians((extent.south + extent.north) / 2)), 0.1)


def filling(extent: Extent, frame: Box) -> tuple[float, float, float, float]:
    """The west, east, south and north of a frame that has the whole extent in its middle."""
    excess = frame.height / frame.width / shape_of(extent)
    sideways = extent.width * max(1 / excess - 1, 0) / 2
    upwards = extent.height * max(excess - 1, 0) / 2
    return extent.west - sideways, extent.east + sideways, extent.south - upwards, extent.north + upwards


def _with_legend_below(room: _Room, width: float, height: float) -> Paper:
    frame = Box(MARGIN_MM + TICKS_MM + (room.width - width) / 2, MARGIN_MM + TITLE_MM, width, height)
    top = frame.bottom + TICKS_MM + GAP_MM / 2
    bottom = room.page_height - MARGIN_MM
    inset_width = 0.21 * width
    locator = Box(frame.right - inset_width, top, inset_width, min(bottom - top, inset_width))
    legend = Box(frame.left, top, width - inset_width - GAP_MM, KEY_MM)
    notes = Box(frame.left, legend.bottom, legend.width, bottom - legend.bottom)
    return Paper(room.page_width, room.page_height, _title_over(frame, frame.right), frame, legend, locator, notes)


def _with_legend_beside(room: _Room, width: float, height: float) -> Paper:
    frame = Box(MARGIN_MM + TICKS_MM, MARGIN_MM + TITLE_MM, width, height)
    left, right = frame.right + GAP_MM, room.page_width - MARGIN_MM
    legend = Box(left, frame.top, right - left, 0.46 * height)
    locator = Box(left, legend.bottom, min(legend.width, 66.0), 36.0)
    top = locator.bottom + GAP_MM
    notes = Box(left, top, legend.width, room.page_height - MARGIN_MM - top)
    return Paper(room.page_width, room.page_height, _title_over(frame, right), frame, legend, locator, notes)


def _title_over(frame: Box, right: float) -> Box:
    return Box(frame.left, MARGIN_MM, right - frame.left, TITLE_MM)
