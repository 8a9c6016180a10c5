"""What a ground-motion model may be told of an earthquake and a site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array

UNKNOWN: Any = np.nan


@dataclass(frozen=True)
class Scenario:
    """Arrays that broadcast together, under the names that the models' papers use. Lengths are in km.

    ``rx`` is across the strike from the rupture's top edge, and positive on the hanging wall. ``ry0`` is along the
    strike, beyond the nearer end. ``ztor`` is the depth of the top edge, and ``width`` is down the dip. ``z1pt0`` is
    the depth in metres to a shear-wave velocity of 1 km/s, and ``z2pt5`` that in km to 2.5 km/s. Where one of those two
    is NaN, a model takes its own for the Vs30.
    """

    mag: Array
    rrup: Array = UNKNOWN
    rjb: Array = UNKNOWN
    rhypo: Array = UNKNOWN
    rx: Array = UNKNOWN
    ry0: Array = UNKNOWN
    hypo_depth: Array = UNKNOWN
    ztor: Array = UNKNOWN
    dip: Array = UNKNOWN
    width: Array = UNKNOWN
    rake: Array = UNKNOWN
    vs30: Array = UNKNOWN
    vs30measured: Any = 0.0
    z1pt0: Array = UNKNOWN
    z2pt5: Array = UNKNOWN
    backarc: Any = 0.0

    @classmethod
    def of(
        cls, mag: Any, distance_km: Any, depth_km: Any = 10.0, vs30: Any = 760.0, rake: Any = 0.0, **known: Any
    ) -> Scenario:
        """Unless ``known`` says more, every kind of distance is the same, and the site is on the footwall of a
        vertical rupture whose top is at the hypocentre."""
        values = {
            **dict.fromkeys(("rrup", "rjb", "rhypo"), distance_km),
            **dict.fromkeys(("hypo_depth", "ztor"), depth_km),
            "mag": mag,
            "vs30": vs30,
            "rake": rake,
            "dip": 90,
            "width": 1,
            "rx": -1,
            "ry0": 0,
            **known,
        }
        return cls(**{name: np.asarray(value, dtype=float) for name, value in values.items()})


def or_usual(depth: Array, usual: Array) -> Array:
    """A basin depth, or the model's own where it is unknown."""
    return np.where(np.isnan(depth), usual, depth)
