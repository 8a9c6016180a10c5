"""What ground-motion models are told of a site."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array

ROCK_VS30 = 760.0


@dataclass(frozen=True)
class Ground:
    """Each field is named as in a `Scenario`, and is one value for all sites or an array with one for each."""

    vs30: Any = ROCK_VS30
    backarc: Any = False

    def __getitem__(self, which: Array | slice | int) -> Ground:
        return Ground(**{name: value[which] if np.ndim(value) else value for name, value in vars(self).items()})
