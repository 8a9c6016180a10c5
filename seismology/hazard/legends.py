"""The classes and names with which hazard is shown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.messages import tr
from ..figures.legends import BLUES, Classes, even_breaks, log_breaks
from ..ground_motion.imt import CM_S_FOR_A_G, unit_of

REGIME_NAMES = {regime: regime.word for regime in Regime}
_COLOUR_FROM_G = {
    0: "#ffffff",
    0.001: "#fffdee",
    0.002: "#fefad9",
    0.005: "#f8f8c4",
    0.01: "#ebf6b4",
    0.02: "#d9f1a3",
    0.03: "#c5ea90",
    0.05: "#cde271",
    0.075: "#e2da55",
    0.1: "#f5cf47",
    0.15: "#fcbd41",
    0.2: "#fcaa3b",
    0.25: "#fa9636",
    0.3: "#f68131",
    0.4: "#ee652c",
    0.5: "#e04529",
    0.6: "#c2232b",
    0.8: "#9e1240",
    1: "#821567",
    1.2: "#65208a",
    1.5: "#482580",
    2: "#302263",
    3: "#1f1a45",
    5: "#100e26",
}
"""Each class's lower break and its colour, which are the same on every map.

Each is darker than the last, so the order needs no sense of hue. None is pale blue, which is the sea's.
"""
MOST_BREAKS, FEWEST_BREAKS = 14, 4


def shaking_classes(values: Array, imt: str, years: float) -> Classes:
    """Breaks and colours come from one fixed ladder, so that maps can be compared.

    Values that span too little of it get finer breaks, in the colours of that part of the ladder.
    """
    low, high = np.nanquantile(values, [0.01, 0.999]) if np.isfinite(values).any() else (0, 0)
    scale = CM_S_FOR_A_G if imt == "PGV" else 1
    ladder = [round(scale * value, 5) for value in _COLOUR_FROM_G]
    breaks = tuple(value for value in ladder if low < value <= high)[-MOST_BREAKS:]
    if len(breaks) < FEWEST_BREAKS:
        breaks = even_breaks(values, most=6) if high < 3 * low else log_breaks(values, most=7)
    middle = np.searchsorted(ladder, breaks[len(breaks) // 2], "right") - 1
    first = int(np.clip(middle - len(breaks) // 2 - 1, 0, len(ladder) - len(breaks) - 1))
    colours = tuple(_COLOUR_FROM_G.values())[first : first + len(breaks) + 1]
    title = tr("{imt}, exceeded once in {years:g} years on average", imt=imt, years=years)
    return Classes(title, unit_of(imt), breaks, colours)


def band_classes(
    bands: list[tuple[str, float]], values: Array, band: int, quantiles: Sequence[float | None] = ()
) -> Classes:
    """For a map whose bands have these intensity measures, return periods and quantiles."""
    classes = shaking_classes(values, *bands[band])
    quantile = quantiles[band] if quantiles else None
    return classes if quantile is None else replace(classes, title=of_quantile(classes.title, quantile))


def quantile_name(quantile: float) -> str:
    """For the name of a band or a field: "q84" for 0.84, and "q2_5" for 0.025."""
    return "q" + np.format_float_positional(round(100 * quantile, 12), trim="-").replace(".", "_")


def of_quantile(label: str, quantile: float) -> str:
    """Such as "Level (g), 84 % quantile"."""
    return tr("{label}, {percent:g} % quantile", label=label, percent=100 * quantile)


def increase_classes(values: Array, band: int = 0) -> Classes:
    """For the percentage that aftershocks add, in any band."""
    return Classes(tr("Increase in ground motion due to aftershocks"), "%", even_breaks(values), BLUES)
