"""Classes with round breaks and colour-blind-safe colours."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Union

import numpy as np

from ..core.arrays import Array, round_up_nicely
from ..core.messages import Numeral, shown, tr

# Samples of matplotlib's viridis and magma, and of ColorBrewer's YlOrRd, YlGnBu and RdBu.
VIRIDIS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")
RATES = ("#fcfdbf", "#fec287", "#fb8761", "#e55064", "#b5367a", "#812581", "#4f127b", "#1c1044")
SHAKING = ("#ffffe0", "#ffeda0", "#fed976", "#feb24c", "#fd8d3c", "#fc4e2a", "#e31a1c", "#bd0026", "#67001f")
PERIODS = ("#a50f2d", "#d7301f", "#f46d35", "#fda04a", "#fecc6b", "#feeba2", "#fffbe0")
"""For return periods, of which the shortest is the most alarming."""
BLUES = ("#ffffd9", "#c7e9b4", "#41b6c4", "#225ea8", "#081d58")
DIVERGING = ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b")
NO_VALUE = "#9a9a9a"
ZONE_OUTLINE = "#8c8c8c"
CLEAR_OUTLINE = "#d0d0d0"
HATCHES = {
    "///": "b_diagonal",
    "\\\\\\": "f_diagonal",
    "xxx": "diagonal_x",
    "---": "horizontal",
    "|||": "vertical",
    "+++": "cross",
}
"""One for each reason why zones have no value: matplotlib's name, and QGIS's."""

MARKER_MM_EXPRESSION = "coalesce(clamp(0.5, 1.1 * 1.6 ^ ({mag} - 4), 9), 1)"
"""`marker_mm` as QGIS works it out."""


@dataclass(frozen=True)
class Classes:
    """One class more than there are breaks: the first and last are open. A class holds its lower break."""

    title: str
    unit: str
    breaks: tuple[float, ...]
    ramp: Sequence[str]
    names: Sequence[str] = ()
    """One for each class, where values are the codes of kinds."""

    @property
    def colours(self) -> list[str]:
        """One for each class, evenly spaced along the ramp."""
        ramp_rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in self.ramp])
        last = len(ramp_rgb) - 1
        places = np.linspace(0, last, len(self.breaks) + 1)
        class_rgb = np.transpose([np.interp(places, np.arange(last + 1), channel) for channel in ramp_rgb.T])
        return ["#" + bytes(np.round(rgb).astype(np.uint8)).hex() for rgb in class_rgb]

    def labels(self, with_unit: bool = True) -> list[str]:
        """The range of each class in words, lowest first."""
        if self.names:
            return [shown(name) for name in self.names]
        edges = [round_number(value) for value in self.breaks]
        unit = f" {shown(self.unit)}" if with_unit and self.unit else ""
        between = [tr("{low} to {high}", low=low, high=high + unit) for low, high in zip(edges, edges[1:])]
        return [tr("under {value}", value=edges[0] + unit), *between, tr("{value} and over", value=edges[-1] + unit)]

    def index(self, values: Array) -> Array:
        """The class of each value, from 0."""
        return np.searchsorted(self.breaks, values, "right")

    def colours_of(self, values: Array) -> Array:
        """The colour of each value; grey for NaN."""
        return np.where(np.isnan(values), NO_VALUE, np.array(self.colours)[self.index(values)])


@dataclass(frozen=True)
class Gaps:
    """Why some zones have no value. ``reasons`` labels each status that tells why, and only those are hatched."""

    status_field: str
    reasons: Mapping[str, str]
    is_everywhere: bool = False
    """Whether no zone has a value, so that the legend has no classes."""


@dataclass(frozen=True)
class Graduated:
    """Colour features by a numeric field. ``missing`` labels those where it is NULL, or ``count_field`` is 0.

    With ``gaps`` it labels only those that have none of its reasons, and they are left clear.
    """

    field: str
    classes: Classes
    missing: str = ""
    count_field: str = ""
    mag_field: str = ""
    time_field: str = ""
    subset: Mapping[str, object] = dataclasses.field(default_factory=dict)
    gaps: Gaps | None = None

    def only(self, **values: object) -> Graduated:
        """Show just the rows with these values, where several lie on one another."""
        return dataclasses.replace(self, subset=values)


@dataclass(frozen=True)
class Categories:
    """Colour features by the values of a field: for each, its label and colour."""

    field: str
    looks: Mapping[object, tuple[str, str]]
    mag_field: str = ""
    time_field: str = ""
    hollow: bool = False
    """Whether polygons are outlines, as they must be where they overlap."""


@dataclass(frozen=True)
class Plain:
    """One colour; polygons are outlines."""

    colour: str = "#555555"
    marker: str = "circle"
    width_mm: float = 0.2
    dashed: bool = False


VectorStyle = Union[Graduated, Categories, Plain]


def with_fields_renamed(style: VectorStyle | None, new_names: Mapping[str, str]) -> VectorStyle | None:
    """The same style for a file that changes the names of fields, as a shapefile does."""
    if style is None or isinstance(style, Plain):
        return style

    def renamed(name: str) -> str:
        return new_names.get(name, name)

    if isinstance(style, Graduated):
        subset = {renamed(name): value for name, value in style.subset.items()}
        gaps = style.gaps and dataclasses.replace(style.gaps, status_field=renamed(style.gaps.status_field))
        style = dataclasses.replace(style, count_field=renamed(style.count_field), subset=subset, gaps=gaps)
    return dataclasses.replace(
        style, field=renamed(style.field), mag_field=renamed(style.mag_field), time_field=renamed(style.time_field)
    )


def marker_mm(mag: Array) -> Array:
    """The diameter of an event's marker."""
    return np.nan_to_num(np.clip(1.1 * 1.6 ** (mag - 4), 0.5, 9), nan=1)


def round_number(value: float, digits: int = 3) -> str:
    """Such as 0.0002, 1.25 or 12,000, in the current language: without an exponent unless the number is extreme."""
    return Numeral(_rounded(value, digits))


def round_column(values: Array) -> list[str]:
    """With the same decimals: enough for two digits of the median, and one of the smallest."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    needed = -np.floor(np.log10([np.median(sizes) / 10, sizes.min()])).min() if len(sizes) else 0
    decimals = int(np.clip(needed, 0, 5))
    return [Numeral(f"{value:.{decimals}f}" if math.isfinite(value) else "\u2013") for value in values.tolist()]


def _rounded(value: float, digits: int) -> str:
    if not math.isfinite(value):
        return "\u2013"
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    if abs(value) >= 10_000:
        return f"{value:,.0f}".replace(",", "\u202f")
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def even_breaks(values: Array, most: int = 8) -> tuple[float, ...]:
    """Equal round steps over all but the most extreme values."""
    known = values[np.isfinite(values)]
    low, high = np.quantile(known, [0.02, 0.98]) if len(known) else (0.0, 1.0)
    span = max(high - low, abs(high) / 20, 1e-12)
    step = round_up_nicely(span / (most - 1))
    first = math.floor(low / step) + 1
    last = max(math.ceil(high / step) - 1, first)
    return tuple(float(f"{step * multiple:.10g}") for multiple in range(first, last + 1))


def log_breaks(values: Array, most: int = 9, decades: float = 4, ratio: float = 1) -> tuple[float, ...]:
    """Steps such as 1, 2, 5, 10, from the top of the values down, over at most some powers of ten.

    One break is about ``ratio`` times the one before, or more.
    """
    known = values[np.isfinite(values) & (values > 0)]
    low, high = np.quantile(known, [0.02, 0.998]) if len(known) else (0.1, 1.0)
    low = max(low, high / 10**decades)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        round_values = (float(f"{step}e{power}") for power in powers for step in steps)
        breaks = [value for value in round_values if low < value <= high]
        if len(breaks) < most and 10 ** (1 / len(steps)) >= ratio**0.8:
            break
    return tuple(breaks[-most:]) or (round_up_nicely(high),)
