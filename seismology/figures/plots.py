"""Figures that belong to no window, so that any thread may draw them."""

from __future__ import annotations

import io
import math
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Array
from ..core.messages import Numeral, shown
from ..core.progress import SILENT, Progress
from ..core.times import to_days
from .cancelling import cancellable
from .legends import round_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, PINK, GREY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#777777"
SERIES = (BLUE, ORANGE, GREEN, PINK, "#e69f00", "#56b4e9", "#000000", GREY)
"""Okabe and Ito's colour-blind-safe colours."""

PRINT_DPI = 200
"""Of the parts of a PDF that are turned into pixels."""

_drawing = threading.RLock()


def new_figure(**options: Any) -> Figure:
    """A matplotlib figure that a notebook shows by itself, without pyplot."""
    return _notebook_figure_class()(**options)


@cache
def _notebook_figure_class() -> type[Figure]:
    """Made on first use, as matplotlib is slow to import."""
    from matplotlib.figure import Figure

    class NotebookFigure(Figure):
        def _repr_png_(self) -> bytes:
            return to_png(self)

    return NotebookFigure


def panels(count: int = 1, columns: int = 2, height: float = 3.3) -> tuple[Figure, list[Any]]:
    """A figure as wide as a report, with that many plots in rows of ``height`` inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = new_figure(figsize=(9.5, height * rows), dpi=100, constrained_layout=True)
    grid = figure.add_gridspec(rows, columns)
    plots = [figure.add_subplot(grid[at]) for at in range(count)]
    for plot in plots:
        plot.tick_params(labelsize=8)
        plot.grid(color="#e8e8e8", linewidth=0.6)
        plot.set_axisbelow(True)
        number_ticks(plot.xaxis, plot.yaxis)
        for side in ("top", "right"):
            plot.spines[side].set_visible(False)
    return figure, plots


def number_ticks(*axes: Any) -> None:
    """Number these axes of a plot or a colour bar in the current language."""
    for axis in axes:
        axis.set_major_formatter(_numeral_formatter_class()())


@cache
def _numeral_formatter_class() -> type:
    from matplotlib.ticker import ScalarFormatter

    class NumeralFormatter(ScalarFormatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return Numeral(super().__call__(x, pos))

        def get_offset(self) -> str:
            return Numeral(super().get_offset())

    return NumeralFormatter


def label(plot: Any, x: str = "", y: str = "", title: str = "", log: str = "", legend: bool = False) -> None:
    """Name a plot and its axes. ``log`` names the logarithmic ones: "x", "y" or "xy"."""
    plot.set_xlabel(literal(x), fontsize=9)
    plot.set_ylabel(literal(y), fontsize=9)
    plot.set_title(literal(title), fontsize=10)
    if "x" in log:
        plot.set_xscale("log")
        _plain_log_ticks(plot.xaxis)
    if "y" in log:
        plot.set_yscale("log")
        _plain_log_ticks(plot.yaxis)
    if legend:
        plot.legend(fontsize=8, frameon=False)


def _plain_log_ticks(axis: Any) -> None:
    """Write 0.01 rather than a power of ten, and number the minor ticks too where the axis is short."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    low, high = sorted(axis.get_view_interval())
    plain = FuncFormatter(lambda value, _: round_number(value))
    axis.set_major_formatter(plain)
    axis.set_minor_formatter(plain if high < 8 * low else NullFormatter())
    axis.set_tick_params(which="minor", labelsize=8)


def stairs(plot: Any, values: Array, edges: Array, fill: bool = False, **look: Any) -> None:
    """A step for each value, between its two edges. matplotlib 3.3 has no ``stairs`` of its own."""
    x = np.repeat(edges, 2)[1:-1]
    y = np.repeat(values, 2)
    if fill:
        area = plot.fill_between(x, y, linewidth=0, **look)
        area.sticky_edges.y.append(0)
    else:
        plot.plot(x, y, **look)


def years_of(time: Array) -> Array:
    """Decimal years, which unlike dates can be plotted for any century."""
    return 1970 + to_days(time) / 365.2425


def shade_outages(plot: Any, gaps: Array) -> None:
    """Mark periods, each a row of its start and end, on an axis of `years_of`."""
    for start, end in years_of(gaps):
        plot.axvspan(start, end, color="#f2c4a0", alpha=0.7, linewidth=0)


def literal(text: str) -> str:
    """Text for a figure: a message is translated, and a user's dollar signs are not read as mathematics."""
    return shown(text).replace("$", r"\$")


@contextmanager
def using_fonts() -> Iterator[None]:
    """matplotlib shares its fonts between figures, so only one thread uses them at a time."""
    with _drawing, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as a glyph that the font lacks
        yield


def to_png(figure: Figure, progress: Progress = SILENT) -> bytes:
    """Without the alpha channel, which takes time to compress and holds nothing."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    buffer = io.BytesIO()
    with using_fonts(), cancellable(figure, progress):
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    Image.frombytes("RGB", size, pixels, "raw", "RGBX").save(buffer, "png", compress_level=3)
    return buffer.getvalue()


def to_pdf(figures: Iterable[Figure], title: str, progress: Progress = SILENT) -> bytes:
    """A page for each figure, with text that can be searched and copied."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_pdf import PdfPages

    buffer = io.BytesIO()
    pages = PdfPages(buffer, metadata={"Title": title, "Creator": "SeismoRisk"})
    true_type = {"pdf.fonttype": 42}
    try:
        for figure in figures:
            with using_fonts(), rc_context(true_type), cancellable(figure, progress):
                pages.savefig(figure, dpi=PRINT_DPI)
    finally:
        with using_fonts(), rc_context(true_type):
            pages.close()
    return buffer.getvalue()
