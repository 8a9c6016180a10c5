"""Modified Mercalli intensity (MMI) from ground motion, and the colours that USGS ShakeMap gives it.

Worden, Gerstenberger, Rhoades and Wald (2012), Bulletin of the Seismological Society of America 102, 204-221.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..figures.legends import Classes
from ..ground_motion.imt import parse_imt

CM_S2_PER_G = 981.0
LOWEST_MMI, HIGHEST_MMI = 1.0, 10.0
NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
FEELINGS = (
    *(Message("not felt"), Message("weak"), Message("weak"), Message("light"), Message("moderate")),
    *(Message("strong"), Message("very strong"), Message("severe"), Message("violent"), Message("extreme")),
)
"""ShakeMap's words for the shaking of classes I to X."""
MMI_COLOURS = (
    *("#ffffff", "#bfccff", "#a0e6ff", "#80ffff", "#7aff93"),
    *("#ffff00", "#ffc800", "#ff9100", "#ff0000", "#c80000"),
)
"""Of classes I to X."""
MMI_BREAKS = tuple(mmi + 0.5 for mmi in range(1, 10))
"""Class n runs from n - 0.5 up to n + 0.5."""
MMI_CLASSES = Classes(Message("Intensity (MMI)"), "", MMI_BREAKS, MMI_COLOURS, names=NUMERALS)


class _Lines(NamedTuple):
    """MMI against log10 of the motion in cm/s2 or cm/s. The first line is ShakeMap's extension below MMI 2."""

    intercepts: tuple[float, float, float]
    slopes: tuple[float, float, float]
    knees: tuple[float, float]


_RELATIONS = {
    "PGA": _Lines((1.71, 1.78, -1.60), (2.08, 1.55, 3.70), (0.14, 1.57)),
    "PGV": _Lines((4.62, 3.78, 2.89), (2.17, 1.47, 3.16), (-1.21, 0.53)),
    "SA(0.3)": _Lines((1.15, 1.26, -4.15), (1.92, 1.69, 4.14), (0.44, 2.21)),
    "SA(1.0)": _Lines((2.71, 2.50, 0.20), (2.17, 1.51, 2.90), (-0.33, 1.65)),
    "SA(3.0)": _Lines((7.35, 3.81, 1.99), (3.45, 1.17, 3.01), (-1.55, 0.99)),
}


def mmi_from_motion(values: ArrayLike, imt: str = "PGV") -> Array:
    """The Modified Mercalli intensity of a ground motion, by Worden and others (2012), as USGS ShakeMap applies it.

    The relation was fitted in California, and scatters by 0.63 units for PGV and 0.66 for PGA. Its optional terms for
    magnitude and distance are left out.

    Parameters
    ----------
    values : array_like
        In g, or in cm/s for PGV. NaN stays NaN.
    imt : str
        "PGV", "PGA", "SA(0.3)", "SA(1.0)" or "SA(3.0)".

    Returns
    -------
    ndarray
        From 1 to 10. Class n runs from n - 0.5 up to n + 0.5.

    Examples
    --------
    >>> sr.mmi_from_motion([1, 10, 100], "PGV").round(2).tolist()
    [3.78, 6.05, 9.21]
    """
    lines, to_cm = _relation(imt)
    motion = np.asarray(values, dtype=float)
    if (motion < 0).any():
        raise InputError("A ground motion is {value:g}. Give 0 or more.", value=float(np.nanmin(motion)))
    with np.errstate(divide="ignore"):
        log_motion = np.log10(motion * to_cm)
    line = np.searchsorted(lines.knees, log_motion, "right")
    mmi = np.take(lines.intercepts, line) + np.take(lines.slopes, line) * log_motion
    return np.clip(mmi, LOWEST_MMI, HIGHEST_MMI)


def motion_for_mmi(mmi: ArrayLike, imt: str = "PGV") -> Array:
    """The least ground motion that reaches an intensity: the inverse of `mmi_from_motion`.

    Parameters
    ----------
    mmi : array_like
        From 1 to 10. NaN stays NaN.
    imt : str
        "PGV", "PGA", "SA(0.3)", "SA(1.0)" or "SA(3.0)".

    Returns
    -------
    ndarray
        In g, or in cm/s for PGV.

    Examples
    --------
    >>> sr.motion_for_mmi([5.5, 6.5, 7.5], "PGA").round(3).tolist()
    [0.085, 0.158, 0.294]
    """
    lines, to_cm = _relation(imt)
    mmi = np.asarray(mmi, dtype=float)
    if len(wrong := mmi[(mmi < LOWEST_MMI) | (mmi > HIGHEST_MMI)]):
        raise InputError("An intensity is {value:g}. Give one from 1 to 10.", value=float(wrong[0]))
    # The published lines miss each other slightly at the knees, so take the first that reaches the intensity.
    on_line = [(mmi - intercept) / slope for intercept, slope in zip(lines.intercepts, lines.slopes)]
    low, high = lines.knees
    log_motion = np.select(
        [on_line[0] < low, on_line[1] < high], [on_line[0], np.maximum(on_line[1], low)], np.maximum(on_line[2], high)
    )
    return 10**log_motion / to_cm


def gives_intensity(imt: str) -> bool:
    return any(parse_imt(name) == parse_imt(imt) for name in _RELATIONS)


def intensity_class(mmi: ArrayLike) -> Array:
    """From 1 to 10. NaN stays NaN."""
    return np.floor(np.asarray(mmi, dtype=float) + 0.5)


def intensity_words(mmi: float) -> str:
    """Such as "VIII (severe)". Blank for NaN."""
    if np.isnan(mmi):
        return ""
    at = int(intensity_class(mmi)) - 1
    return f"{NUMERALS[at]} ({tr(FEELINGS[at])})"


def _relation(imt: str) -> tuple[_Lines, float]:
    """The lines of a measure, and the factor from its unit here to theirs."""
    measure = parse_imt(str(imt))
    for name, lines in _RELATIONS.items():
        if parse_imt(name) == measure:
            return lines, 1.0 if name == "PGV" else CM_S2_PER_G
    raise InputError("{imt} gives no intensity. Choose among {known}.", imt=str(imt), known=", ".join(_RELATIONS))
