"""The places at which hazard is wanted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_degrees
from ..core.errors import InputError
from .backarc import backarc_at, checked_backarc
from .ground import ROCK_VS30, Ground

if TYPE_CHECKING:
    from ..tables.layer import Layer

MAX_SITES = 100_000


@dataclass(frozen=True, repr=False)
class Sites(Brief):
    """Positions in degrees, and the ground at each. ``layer`` is the table that they came from, if any."""

    lon: Array
    lat: Array
    ground: Ground
    layer: Layer | None = None

    @classmethod
    def of(cls, lon: ArrayLike, lat: ArrayLike, vs30: ArrayLike = ROCK_VS30, backarc: Any = False) -> Sites:
        """Checked sites; a single value stands for all of them."""
        try:
            columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(each, dtype=float)) for each in (lon, lat, vs30)))
        except (TypeError, ValueError):
            columns = []  # type: ignore[assignment]
        if not columns or columns[0].ndim > 1:
            raise InputError("Give lon, lat and vs30 each as one number, or as flat lists of the same length.")
        lon, lat, vs30 = columns
        if not 0 < len(lon) <= MAX_SITES:
            raise InputError(
                "There are {count:,} sites. Give 1 to {limit:,}, or make a hazard raster instead.",
                count=len(lon),
                limit=MAX_SITES,
            )
        if not np.isfinite(columns).all():
            raise InputError("Every site needs a position and a Vs30.")
        check_degrees(lon, lat)
        behind = backarc_at(checked_backarc(backarc), lon, lat)
        if np.shape(behind) not in ((), (1,), lon.shape):
            raise InputError("Give backarc as one value, or one for each site.")
        return cls(lon, lat, Ground(vs30, np.broadcast_to(behind, lon.shape)))

    @property
    def vs30(self) -> Array:
        """In m/s."""
        return np.asarray(self.ground.vs30)

    def __len__(self) -> int:
        return len(self.lon)

    @property
    def names(self) -> list[str]:
        """What to call each site."""
        return [str(row + 1) for row in range(len(self))] if self.layer is None else self.layer.feature_names()

    def __getitem__(self, which: Array | slice | int) -> Sites:
        return Sites(self.lon[which], self.lat[which], self.ground[which])
