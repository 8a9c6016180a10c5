"""The ground motion of given earthquakes at given sites."""

from __future__ import annotations

from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from . import BY_OPENQUAKE_NAME
from .base import GroundMotionModel
from .imt import parse_imt
from .scenario import Scenario

_DISTANCE = (0, 20_100)
LIMITS = {
    "mag": (0, 10),
    **dict.fromkeys(("rrup", "rjb", "rhypo", "ry0"), _DISTANCE),
    "rx": (-20_100, 20_100),
    **dict.fromkeys(("hypo_depth", "ztor"), (0, 800)),
    "dip": (0, 90),
    "width": (0.001, 1000),
    "rake": (-180, 180),
    "vs30": (50, 4000),
    **dict.fromkeys(("vs30measured", "backarc"), (0, 1)),
    "z1pt0": (0, 20_000),
    "z2pt5": (0.0001, 30),
}
FLAGS = ("vs30measured", "backarc")


@dataclass(frozen=True, repr=False)
class Motion(Brief):
    """A lognormal ground motion: the natural log of its median, and the total standard deviation of that log."""

    mean_ln: Array
    sigma: Array

    @property
    def median(self) -> Array:
        """In g, or in cm/s for PGV."""
        return np.exp(self.mean_ln)

    def to_frame(self) -> Any:
        """A DataFrame with a row for each scenario."""
        from pandas import DataFrame

        return DataFrame({name: np.ravel(getattr(self, name)) for name in ("median", "mean_ln", "sigma")})


def predict_motion(model: str, imt: str, **scenario: ArrayLike) -> Motion:
    """The median and the scatter of ground motion, by one model.

    Between a model's own periods, the result is interpolated in log period.

    Parameters
    ----------
    model : str
        Its name in OpenQuake, such as "ChiouYoungs2014" or "ParkerEtAl2020SSlab". docs/ground-motion.md lists them,
        with their papers and what each needs.
    imt : str
        "PGA", "PGV", or a spectral acceleration such as "SA(0.2)".
    **scenario : array_like
        Arrays that broadcast together. One scenario can serve many models: each takes what it needs, and refuses if
        that is missing.

        - ``mag``, and ``rake`` and ``dip`` in degrees.
        - In km: the distances ``rrup``, ``rjb``, ``rhypo``, ``rx`` (positive on the hanging wall) and ``ry0``; the
          depths ``hypo_depth`` and ``ztor`` (of the rupture's top); and ``width``, down the dip.
        - ``vs30`` in m/s. ``vs30measured`` and ``backarc`` are 1 or 0, and 0 if unknown.
        - ``z1pt0`` in **metres** and ``z2pt5`` in km: the depths to 1 and 2.5 km/s. If one is NaN or left out, the
          model takes its own for the Vs30.

    Returns
    -------
    Motion
        ``mean_ln`` is the natural log of the ``median``, which is in g, or in cm/s for PGV. ``sigma`` is the total.

    Examples
    --------
    >>> motion = sr.predict_motion("BooreEtAl2014", "PGA", mag=7, rjb=[10, 100], rake=0, vs30=760)
    >>> motion.median.round(2).tolist(), motion.sigma.round(2).tolist()
    ([0.24, 0.03], [0.61, 0.61])
    """
    chosen = _model_named(model)
    values = _checked(scenario)
    for name in ("mag", *chosen.inputs):
        if np.isnan(values.get(name, np.nan)).any():
            needs = ", ".join(("mag", *chosen.inputs))
            raise InputError(
                "{model} needs {name} in every scenario. Give {needs}.", model=model, name=name, needs=needs
            )
    if "vs30" in chosen.inputs:
        chosen.check_vs30(float(values["vs30"].min(initial=np.inf)))
    mean_ln, sigma = chosen.predict(parse_imt(imt), Scenario(**values))
    shape = values["mag"].shape
    return Motion(np.broadcast_to(mean_ln, shape).copy(), np.broadcast_to(sigma, shape).copy())


def _model_named(name: str) -> GroundMotionModel:
    """BC Hydro's tables of back-arc sites are known by the model's name and "_backarc"."""
    key = str(name).removesuffix("_backarc") if str(name).startswith("AbrahamsonEtAl2015") else str(name)
    if key not in BY_OPENQUAKE_NAME:
        known = get_close_matches(key, BY_OPENQUAKE_NAME) or BY_OPENQUAKE_NAME
        raise InputError('There is no model "{name}". Choose among {known}.', name=key, known=", ".join(known))
    return BY_OPENQUAKE_NAME[key]


def _checked(scenario: dict[str, ArrayLike]) -> dict[str, Array]:
    known = [field.name for field in fields(Scenario)]
    if unknown := [name for name in scenario if name not in known]:
        raise InputError('A scenario has no "{name}". Choose among {known}.', name=unknown[0], known=", ".join(known))
    try:
        arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in scenario.values()))
    except (TypeError, ValueError):
        raise InputError("A scenario takes numbers: in each argument one, or one for every scenario.") from None
    for name, values in zip(scenario, arrays):
        low, high = LIMITS[name]
        if len(wrong := values[(values < low) | (values > high)]):
            words = {"name": name, "value": wrong[0], "low": low, "high": high}
            raise InputError("{name} is {value}. Give a number from {low:g} to {high:g}.", **words)
    return {name: np.nan_to_num(values) if name in FLAGS else values for name, values in zip(scenario, arrays)}
