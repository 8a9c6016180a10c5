"""Figures that belong to no window, so that any thread may draw them."""

from __future__ import annotations

import io
import threading
import warnings
from typing import TYPE_CHECKING, Any

from ..core.arrays import Array
from ..core.times import to_days
from .legends import round_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, PINK, GREY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#777777"
SERIES = (BLUE, ORANGE, GREEN, PINK, "#e69f00", "#56b4e9", "#000000", GREY)
"""Okabe and Ito's colour-blind-safe colours."""

_drawing = threading.Lock()


def panels(count: int = 1, columns: int = 2, height: float = 3.3) -> tuple[Figure, list[Any]]:
    """A figure as wide as a report, with that many plots."""
    from matplotlib.figure import Figure

    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(9.5, height * rows), dpi=100, layout="constrained")
    plots = [figure.add_subplot(rows, columns, at + 1) for at in range(count)]
    for plot in plots:
        plot.tick_params(labelsize=8)
        plot.grid(color="#e8e8e8", linewidth=0.6)
        plot.set_axisbelow(True)
        plot.spines[["top", "right"]].set_visible(False)
    return figure, plots


def label(plot: Any, x: str = "", y: str = "", title: str = "", log: str = "", legend: bool = False) -> None:
    """``log`` names the logarithmic axes: "x", "y" or "xy"."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    plot.set_xlabel(literal(x), fontsize=9)
    plot.set_ylabel(literal(y), fontsize=9)
    plot.set_title(literal(title), fontsize=10)
    for name in log:
        getattr(plot, f"set_{name}scale")("log")
        axis = getattr(plot, f"{name}axis")
        low, high = sorted(axis.get_view_interval())
        plain = FuncFormatter(lambda value, _: round_number(value))
        axis.set_major_formatter(plain)
        axis.set_minor_formatter(plain if high < 8 * low else NullFormatter())
        axis.set_tick_params(which="minor", labelsize=8)
    if legend:
        plot.legend(fontsize=8, frameon=False)


def years_of(time: Array) -> Array:
    """Decimal years, which unlike dates can be plotted for any century."""
    return 1970 + to_days(time) / 365.2425


def shade_outages(plot: Any, gaps: Array) -> None:
    for start, end in years_of(gaps):
        plot.axvspan(start, end, color="#f2c4a0", alpha=0.7, linewidth=0)


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def to_png(figure: Figure) -> bytes:
    """matplotlib shares its fonts between figures, so only one is drawn at a time."""
    buffer = io.BytesIO()
    with _drawing, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as a glyph that the font lacks
        figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()
