"""The widths and outlines of text, so that a map can be laid out before it is drawn. Sizes are in points."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

from .plots import using_fonts

MM_PER_POINT = 25.4 / 72
FONT = "DejaVu Sans"
"""It comes with matplotlib, so maps look the same everywhere."""
LINE_SPACING = 1.3
"""From one baseline to the next, over the size."""
BOLD_WIDENING = 1.15


def width_mm(text: str, size: float) -> float:
    return sum(map(_advance, text)) * size * MM_PER_POINT


def line_mm(size: float) -> float:
    return size * LINE_SPACING * MM_PER_POINT


def size_to_fit(text: str, room_mm: float, most: float) -> float:
    """The largest size, up to ``most``, at which one line fits."""
    return min(most, room_mm / max(width_mm(text, 1), 1e-9))


def wrapped(text: str, room_mm: float, size: float) -> list[str]:
    """Lines that fit. They break at spaces, and within a word that is longer than a line."""
    lines = []
    for paragraph in text.splitlines():
        line, used_mm = "", 0.0
        for word in paragraph.split(" "):
            if line and used_mm + width_mm(word, size) > room_mm:
                lines.append(line.rstrip())
                line, used_mm = "", 0.0
            for letter in word + " ":
                used_mm += width_mm(letter, size)
                if used_mm > room_mm and letter != " ":
                    lines.append(line)
                    line, used_mm = "", width_mm(letter, size)
                line += letter
        lines.append(line.rstrip())
    return lines


@lru_cache(maxsize=1024)
def outline(text: str) -> Any:
    """The letters as a matplotlib path, one point high, from the left end of their baseline."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path
    from matplotlib.textpath import TextPath

    with using_fonts():
        letters = TextPath((0, 0), text.replace("$", r"\$"), size=1, prop=FontProperties(family=[FONT]))
        return Path(letters.vertices, letters.codes)


@cache
def _advance(letter: str) -> float:
    """The width of a letter over its size."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    with using_fonts():
        font = get_font(findfont(FontProperties(family=[FONT])))
        font.set_size(100, 72)
        return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100
