"""The places at which hazard is wanted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_degrees
from ..core.errors import InputError
from ..core.progress import Progress

MAX_SITES = 100_000
ROCK_VS30 = 760.0


@dataclass(frozen=True, repr=False)
class Sites(Brief):
    """Positions in degrees, and the Vs30 of each in m/s."""

    lon: Array
    lat: Array
    vs30: Array

    @classmethod
    def of(cls, lon: ArrayLike, lat: ArrayLike, vs30: ArrayLike = ROCK_VS30) -> Sites:
        """Checked sites; a single value stands for all of them."""
        try:
            columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(each, dtype=float)) for each in (lon, lat, vs30)))
        except (TypeError, ValueError):
            columns = []  # type: ignore[assignment]
        if not columns or columns[0].ndim > 1:
            raise InputError("Give lon, lat and vs30 each as one number, or as flat lists of the same length.")
        sites = cls(*columns)
        if not 0 < len(sites) <= MAX_SITES:
            raise InputError(
                "There are {count:,} sites. Give 1 to {limit:,}, or make a hazard raster instead.",
                count=len(sites),
                limit=MAX_SITES,
            )
        if not np.isfinite(columns).all():
            raise InputError("Every site needs a position and a Vs30.")
        check_degrees(sites.lon, sites.lat)
        return sites

    def __len__(self) -> int:
        return len(self.lon)

    @property
    def names(self) -> list[str]:
        """What to call each site."""
        return [f"#{row + 1}" for row in range(len(self))]

    def __getitem__(self, which: Array | slice | int) -> Sites:
        return Sites(self.lon[which], self.lat[which], self.vs30[which])


def as_sites(sites: Any, vs30: Any, progress: Progress) -> Sites:
    """From a pair of longitudes and latitudes."""
    if isinstance(sites, Sites):
        return sites
    lon, lat = sites
    return Sites.of(lon, lat, ROCK_VS30 if vs30 is None else vs30)
