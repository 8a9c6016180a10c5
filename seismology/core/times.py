"""Times are arrays of `TIME`, in UTC."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array

TIME = "datetime64[ms]"
MS_PER_DAY = 86_400_000
DAYS_PER_YEAR = 365.25


def to_days(time: ArrayLike) -> Array:
    """Days since 1970."""
    return np.asarray(time, dtype=TIME).astype(np.int64) / MS_PER_DAY


def from_days(days: ArrayLike) -> Array:
    """The inverse of `to_days`."""
    return np.round(np.asarray(days) * MS_PER_DAY).astype(np.int64).astype(TIME)


def iso(time: np.datetime64) -> str:
    """ISO 8601 text in UTC."""
    return f"{np.datetime_as_string(time, 'ms')}Z"
