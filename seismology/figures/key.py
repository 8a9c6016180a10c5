"""A map's legend: a bar of its classes, as they look on land and at sea, and a list of its symbols."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.messages import shown, tr
from .context import SEA, SEA_VEIL
from .legends import Classes, round_number
from .lettering import FONT, MM_PER_POINT, line_mm, size_to_fit, width_mm, wrapped
from .paper import Box
from .pen import FAINT_INK, Pen

SIZE, HEADING_SIZE = 7.5, 8.0
STRIP_MM, WIDEST_CLASS_MM, TALLEST_CLASS_MM = 3.8, 24.0, 5.0
ROW_MM = 1.42 * SIZE * MM_PER_POINT
SYMBOL_EMS = 4.0
"""The room for a symbol and the gaps on both sides of it."""


def at_sea(colour: str) -> str:
    """A colour as it looks under the sea's veil."""
    own, sea = (np.array(list(bytes.fromhex(each[1:]))) for each in (colour, SEA))
    return "#" + bytes(np.round(own + SEA_VEIL * (sea - own)).astype(np.uint8)).hex()


def draw_bar_across(pen: Pen, room: Box, classes: Classes, is_veiled: bool) -> float:
    """The lowest class is on the left. Returns where it ends."""
    strips = _strips(classes, is_veiled)
    indent = max(width_mm(name, SIZE) + 1.5 for name in strips) if is_veiled else 0
    marks = _marks(classes)
    widest = max(WIDEST_CLASS_MM, *(width_mm(text, SIZE) + 4 for _, text in marks))
    unit = shown(classes.unit)
    step = min((room.width - indent - width_mm(unit, HEADING_SIZE) - 4) / len(classes.colours), widest)
    left, top = room.left + indent, room.top
    for name, colours in strips.items():
        pen.boxes([Box(left + at * step, top, step, STRIP_MM) for at in range(len(colours))], colours, FAINT_INK, 0.1)
        if is_veiled:
            pen.text(room.left, top + 0.78 * STRIP_MM, name, SIZE, color=FAINT_INK)
        top += STRIP_MM
    size = min(size_to_fit(text, step - 1, SIZE) for _, text in marks)
    for place, text in marks:
        pen.text(left + place * step, top + line_mm(SIZE), text, size, ha="center")
    pen.text(left + len(classes.colours) * step + 2, (room.top + top) / 2 + 1, unit, HEADING_SIZE)
    return top + line_mm(SIZE) + 2.5


def draw_bar_down(pen: Pen, room: Box, classes: Classes, is_veiled: bool) -> float:
    """The highest class is at the top. Returns where it ends."""
    strips = _strips(classes, is_veiled)
    top = pen.paragraph(room.left, room.top, wrapped(shown(classes.unit), room.width, HEADING_SIZE), HEADING_SIZE) + 1
    top += line_mm(SIZE) * is_veiled
    count = len(classes.colours)
    step = min(max((room.bottom - top) / count, line_mm(SIZE)), TALLEST_CLASS_MM)
    breadth = max(7, *(width_mm(name, SIZE) + 1 for name in strips)) if is_veiled else 7
    left, bottom = room.left, top + count * step
    for name, colours in strips.items():
        pen.boxes([Box(left, bottom - (at + 1) * step, breadth, step) for at in range(count)], colours, FAINT_INK, 0.1)
        if is_veiled:
            pen.text(left + breadth / 2, top - 1, name, SIZE, color=FAINT_INK, ha="center")
        left += breadth
    for place, text in _marks(classes):
        pen.text(left + 1.5, bottom - place * step + 0.9, text, size_to_fit(text, room.right - left - 1.5, SIZE))
    return bottom + 2.5


def symbols_height_mm(keys: Sequence[Any], room_mm: float) -> float:
    """What `draw_symbols` will take."""
    labels, columns = _labels(keys, room_mm)
    heights = [ROW_MM + label.count("\n") * line_mm(SIZE) for label in labels]
    return max(map(sum, _in_columns(heights, columns)))


def draw_symbols(pen: Pen, room: Box, keys: Sequence[Any]) -> float:
    """``keys`` are matplotlib's handles, with their labels. Returns where they end."""
    labels, columns = _labels(keys, room.width)
    spacing = {"labelspacing": 0.4, "columnspacing": 1.4, "handletextpad": 0.6, "borderaxespad": 0, "borderpad": 0}
    place = {"loc": "upper left", "bbox_to_anchor": (room.left, room.top), "bbox_transform": pen.transform}
    pen.plot.legend(keys, labels, ncol=columns, frameon=False, prop={"family": FONT, "size": SIZE}, **spacing, **place)
    return room.top + symbols_height_mm(keys, room.width)


def _labels(keys: Sequence[Any], room_mm: float) -> tuple[list[str], int]:
    """The wrapped labels, and the fewest columns that give the fewest rows."""
    symbol_mm = SYMBOL_EMS * SIZE * MM_PER_POINT
    lines = [wrapped(key.get_label(), room_mm - 0.7 * symbol_mm, SIZE) or [""] for key in keys]
    widths = [symbol_mm + max(width_mm(line, SIZE) for line in label) for label in lines]
    fitting = [n for n in range(1, len(keys) + 1) if sum(map(max, _in_columns(widths, n))) <= room_mm]
    columns = min(fitting, key=lambda n: math.ceil(len(keys) / n), default=1)
    return ["\n".join(label) for label in lines], columns


def _in_columns(items: list[Any], count: int) -> list[list[Any]]:
    """As matplotlib deals them out."""
    return [[items[at] for at in rows] for rows in np.array_split(np.arange(len(items)), count)]


def _strips(classes: Classes, is_veiled: bool) -> dict[str, list[str]]:
    strips = {tr("Land"): classes.colours}
    return {**strips, tr("Sea"): [at_sea(colour) for colour in classes.colours]} if is_veiled else strips


def _marks(classes: Classes) -> list[tuple[float, str]]:
    """Each text, and how many classes along the bar it stands: a name in its class, a break between two."""
    if classes.names:
        return [(at + 0.5, label) for at, label in enumerate(classes.labels())]
    return [(at + 1, round_number(value)) for at, value in enumerate(classes.breaks)]
