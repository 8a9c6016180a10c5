"""Drawing on a page in millimetres from its top left corner, outside the coordinates of any map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .lettering import FONT, MM_PER_POINT, line_mm
from .paper import Box
from .plots import literal

INK, FAINT_INK = "#1a1a1a", "#4d4d4d"
ABOVE_THE_MAP = 8


class Pen:
    """What it draws belongs to ``plot``, but is not cut off at its frame."""

    def __init__(self, plot: Any) -> None:
        from matplotlib.transforms import Affine2D

        self.plot = plot
        self._to_figure = Affine2D()
        self.transform = self._to_figure + plot.figure.transFigure
        self._free = {"transform": self.transform, "clip_on": False, "zorder": ABOVE_THE_MAP}

    def set_page(self, width: float, height: float, frame: Box) -> None:
        """Size the page and put the plot on it. What is already drawn keeps its place from the top."""
        self.plot.figure.set_size_inches(width / 25.4, height / 25.4)
        self._to_figure.clear().scale(1 / width, -1 / height).translate(0, 1)
        self.plot.set_position(
            (frame.left / width, 1 - frame.bottom / height, frame.width / width, frame.height / height)
        )

    def text(self, x: float, y: float, text: str, size: float, **look: Any) -> Any:
        """``y`` is the baseline."""
        look = {"color": INK, "family": FONT, **self._free, "zorder": ABOVE_THE_MAP + 1, **look}
        return self.plot.text(x, y, literal(text), fontsize=size, **look)

    def paragraph(self, x: float, top: float, lines: Sequence[str], size: float, **look: Any) -> float:
        """Returns where it ends."""
        for number, line in enumerate(lines):
            self.text(x, top + (number + 0.8) * line_mm(size), line, size, **look)
        return top + len(lines) * line_mm(size)

    def lines(self, lines: Any, width_mm: float, colour: str = INK) -> Any:
        from matplotlib.collections import LineCollection

        drawn = LineCollection(lines, colors=colour, linewidths=width_mm / MM_PER_POINT, **self._free)
        return self.plot.add_collection(drawn, autolim=False)

    def polygons(self, corners: Any, fills: Any, edge: str = "none", width_mm: float = 0.15) -> Any:
        from matplotlib.collections import PolyCollection

        look = {"facecolors": fills, "edgecolors": edge, "linewidths": width_mm / MM_PER_POINT}
        return self.plot.add_collection(PolyCollection(corners, **look, **self._free), autolim=False)

    def boxes(self, boxes: Sequence[Box], fills: Any, edge: str = "none", width_mm: float = 0.15) -> Any:
        corners = [[(b.left, b.top), (b.right, b.top), (b.right, b.bottom), (b.left, b.bottom)] for b in boxes]
        return self.polygons(corners, fills, edge, width_mm)

    def path(self, path: Any, **look: Any) -> Any:
        from matplotlib.patches import PathPatch

        return self.plot.add_artist(PathPatch(path, **{**self._free, **look}))
