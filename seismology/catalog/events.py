"""A catalogue as arrays."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.times import TIME
from ..geo.earth import wrap_longitude

MAG_TOLERANCE = 1e-5
"""Covers the error of a magnitude stored in single precision, so that M 4.1 is never below 4.1."""


@dataclass(frozen=True)
class Catalog:
    """Events in any order. Unknown values are NaN or NaT; ``row`` is each event's place in its source."""

    time: Array
    lon: Array
    lat: Array
    mag: Array
    depth_km: Array
    row: Array

    @classmethod
    def of(
        cls, time: ArrayLike, lon: ArrayLike, lat: ArrayLike, mag: ArrayLike, depth_km: ArrayLike = np.nan
    ) -> Catalog:
        """From UTC times and numbers; a single value stands for all events."""
        try:
            columns = np.broadcast_arrays(
                np.atleast_1d(np.asarray(time, dtype=TIME)),
                wrap_longitude(lon),
                *(np.asarray(values, dtype=float) for values in (lat, mag, depth_km)),
            )
        except ValueError as error:
            raise InputError(f"Times, positions, magnitudes and depths must be equally long lists: {error}") from None
        time, lon, lat, mag, depth_km = (column.copy() for column in columns)
        return cls(time, lon, lat, mag, depth_km, np.arange(len(time)))

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: Array | slice) -> Catalog:
        return Catalog(*(getattr(self, column.name)[which] for column in fields(self)))

    def in_time_order(self) -> Catalog:
        """Oldest first. Ties are settled by the events' own values, so the order of the source never matters."""
        return self[np.lexsort((self.depth_km, self.lat, self.lon, -self.mag, self.time))]
