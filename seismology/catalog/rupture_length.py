"""How long a rupture is, where only its magnitude is known."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array


def rupture_length_km(mag: ArrayLike) -> Array:
    """The subsurface length for all mechanisms, by Wells and Coppersmith (1994)."""
    return 10 ** (0.59 * np.asarray(mag) - 2.44)
