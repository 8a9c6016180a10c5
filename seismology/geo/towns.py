"""Named places, which maps label and reports rank."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.resources import RESOURCES
from .extent import Extent

BUNDLED_CREDIT = "GeoNames (geonames.org), CC BY 4.0"


@dataclass(frozen=True, repr=False)
class Towns(Brief):
    """The most important first. ``population`` is NaN where it is not known, and ``credit`` names the source."""

    name: Array
    lon: Array
    lat: Array
    population: Array
    credit: str = ""

    def __len__(self) -> int:
        return len(self.name)

    def _headline(self) -> dict[str, object]:
        return {"towns": len(self)}

    def take(self, rows: Array) -> Towns:
        return replace(
            self, name=self.name[rows], lon=self.lon[rows], lat=self.lat[rows], population=self.population[rows]
        )

    def within(self, extent: Extent) -> Towns:
        """Those inside, in the same order. `Extent.place` puts them on its side of 180 degrees."""
        return self.take(extent.contains(self.lon, self.lat)) if len(self) else self


NO_TOWNS = Towns(np.empty(0, dtype=object), np.empty(0), np.empty(0), np.empty(0))


@cache
def bundled_towns() -> Towns:
    """The world's main towns, from resources/towns.txt."""
    lines = (RESOURCES / "towns.txt").read_text(encoding="utf-8").splitlines()
    rows = [line.split(";") for line in lines if not line.startswith("#")]
    lon, lat, thousands = np.array([[cell or "nan" for cell in row[1:]] for row in rows], dtype=float).T
    return Towns(np.array([row[0] for row in rows], dtype=object), lon, lat, 1000 * thousands, BUNDLED_CREDIT)


def default_towns(simulated: bool) -> Towns:
    """For a map that was given none. Real names would make simulated data look like a finding about those towns."""
    return NO_TOWNS if simulated else bundled_towns()
