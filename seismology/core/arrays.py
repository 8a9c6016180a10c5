"""The array type of the annotations, and small array idioms."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:  # numpy 1.20 has no NDArray
    Array = np.typing.NDArray[Any]
else:
    Array = np.ndarray


def expand_ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Lay the ranges ``starts[i] .. starts[i] + counts[i] - 1`` end to end; return each member's i, and itself."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]


def groups(keys: Array) -> list[Array]:
    """The indices that share each distinct key, in key order."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []


def round_up_nicely(value: float, steps: tuple[float, ...] = (1, 2, 2.5, 5)) -> float:
    """The smallest of ``steps`` times a power of ten that is not below a positive value."""
    power = math.floor(math.log10(value))
    return next(nice for step in (*steps, 10) if (nice := float(f"{step}e{power}")) >= value * (1 - 1e-9))
