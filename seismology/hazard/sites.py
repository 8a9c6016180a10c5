"""The places at which hazard is wanted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_degrees
from ..core.errors import InputError

if TYPE_CHECKING:
    from ..tables.layer import Layer

MAX_SITES = 100_000
ROCK_VS30 = 760.0


@dataclass(frozen=True, repr=False)
class Sites(Brief):
    """Positions in degrees, and the Vs30 of each in m/s. ``layer`` is the table that they came from, if any."""

    lon: Array
    lat: Array
    vs30: Array
    layer: Layer | None = None

    @classmethod
    def of(cls, lon: ArrayLike, lat: ArrayLike, vs30: ArrayLike = ROCK_VS30) -> Sites:
        """Checked sites; a single value stands for all of them."""
        try:
            columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(each, dtype=float)) for each in (lon, lat, vs30)))
        except (TypeError, ValueError):
            columns = []  # type: ignore[assignment]
        if not columns or columns[0].ndim > 1:
            raise InputError("Give lon, lat and vs30 each as one number, or as flat lists of the same length.")
        sites = cls(columns[0], columns[1], columns[2])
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
        return [str(row + 1) for row in range(len(self))] if self.layer is None else self.layer.feature_names()

    def __getitem__(self, which: Array | slice | int) -> Sites:
        return Sites(self.lon[which], self.lat[which], self.vs30[which])
