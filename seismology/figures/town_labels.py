"""The names of towns on a map: the most important that fit, each clear of the others."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from .context import HALO, HALO_MM, TOWN, TOWN_LABEL_POINTS, TOWN_MM
from .lettering import MM_PER_POINT, outline, width_mm
from .paper import Box
from .pen import Pen

MM2_A_LABEL = 800.0
LEAST_APART_MM = 9.0
MOST_TRIED = 500
MOST_LETTERS = 30
LETTER_MM = TOWN_LABEL_POINTS * MM_PER_POINT
BASELINE = 0.8
"""How far down its box a label stands."""
_SIDES = ((1, -1), (1, 1), (-1, -1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1))
"""Right and down from the town, in the order of preference."""


class Label(NamedTuple):
    name: str
    x: float
    y: float
    box: Box


def place_labels(
    names: Sequence[str], places: Array, frame: Box, avoided: Sequence[Box], is_land: Array
) -> list[Label]:
    """``places`` are on the page, the most important first. A town with no room for its name is left out.

    ``is_land`` is a picture that fills the frame. A name goes out to sea where it can, and so hides less.
    """
    labels: list[Label] = []
    taken = list(avoided)
    for whole_name, (x, y) in zip(names[:MOST_TRIED], places.tolist()):
        name = " ".join(str(whole_name).split())
        name = name if len(name) <= MOST_LETTERS else name[: MOST_LETTERS - 1] + "\u2026"
        marker = Box(x - TOWN_MM / 2, y - TOWN_MM / 2, TOWN_MM, TOWN_MM)
        is_crowded = any(abs(complex(x - other.x, y - other.y)) < LEAST_APART_MM for other in labels)
        if not name or is_crowded or not _is_free(marker, frame, taken):
            continue
        if free := [box for box in _boxes_around(x, y, name) if _is_free(box, frame, taken)]:
            box = min(free, key=lambda box: round(3 * _share_of(is_land, frame, box)))
            labels.append(Label(name, x, y, box))
            taken += [box, marker]
        if len(labels) >= frame.width * frame.height / MM2_A_LABEL:
            break
    return labels


def draw_labels(pen: Pen, labels: Sequence[Label]) -> None:
    """The halos are outlines, and the names over them are text, which a PDF can be searched for."""
    from matplotlib.path import Path

    halos = []
    for label in labels:
        baseline = label.box.top + BASELINE * LETTER_MM
        pen.text(label.box.left, baseline, label.name, TOWN_LABEL_POINTS)
        letters = outline(label.name)
        halos.append(Path(letters.vertices * (LETTER_MM, -LETTER_MM) + (label.box.left, baseline), letters.codes))
    look = {"color": HALO, "linewidth": 2 * HALO_MM / MM_PER_POINT, "joinstyle": "round", "alpha": 0.9}
    pen.path(Path.make_compound_path(*halos), fill=False, snap=False, **look)
    markers = [Box(label.x - TOWN_MM / 2, label.y - TOWN_MM / 2, TOWN_MM, TOWN_MM) for label in labels]
    pen.boxes(markers, TOWN.colour, HALO, 0.25)


def _boxes_around(x: float, y: float, name: str) -> list[Box]:
    size = np.array([width_mm(name, TOWN_LABEL_POINTS), LETTER_MM])
    sides = np.array(_SIDES)
    gaps = np.where(sides.all(axis=1, keepdims=True), (0.8 * TOWN_MM, 0.3 * TOWN_MM), TOWN_MM)
    corners = (x, y) + sides * (gaps + size / 2) - size / 2
    return [Box(left, top, *size.tolist()) for left, top in corners.tolist()]


def _share_of(picture: Array, frame: Box, box: Box) -> float:
    rows, columns = picture.shape
    top, bottom = (int(rows * (y - frame.top) / frame.height) for y in (box.top, box.bottom))
    left, right = (int(columns * (x - frame.left) / frame.width) for x in (box.left, box.right))
    return float(picture[top : bottom + 1, left : right + 1].mean())


def _is_free(box: Box, frame: Box, taken: Sequence[Box]) -> bool:
    gap = 2 * HALO_MM
    if not (frame.left < box.left and box.right < frame.right and frame.top < box.top and box.bottom < frame.bottom):
        return False
    return not any(
        box.left < other.right + gap
        and other.left < box.right + gap
        and box.top < other.bottom + gap
        and other.top < box.bottom + gap
        for other in taken
    )
