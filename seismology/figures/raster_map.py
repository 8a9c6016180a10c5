"""Rasters that know their legend, whole or strip by strip."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..geo.raster import Raster, RasterGrid
from .context import Backdrop
from .legends import Classes
from .maps import raster_map

Legend = Callable[[Array, int], Classes]
"""Chooses classes, from the values on a band's scale and its index."""
Strips = Iterable[tuple[slice, Array]]
"""Runs of rows, each with an array of band, row and column."""
Record = Callable[[], bytes]
"""Gives an account of what made a map, for its file to carry."""


@dataclass(frozen=True, repr=False)
class RasterMap(Raster):
    """A raster with its legend. ``simulated`` marks every picture of it, and its style shows ``styled_band``.

    ``scales`` may name a scale for each band. Bands on one scale have the same breaks and colours.
    """

    legend: Legend
    simulated: bool = False
    record: Record | None = None
    styled_band: int = 0
    units: tuple[str, ...] = ()
    scales: tuple[str, ...] = ()

    def classes(self, band: int = 0) -> Classes:
        """The legend of a band, counted from 0."""
        if not self.scales:
            return self.legend(self.values[band], band)
        return self.legend(self.values[np.array(self.scales) == self.scales[band]], band)

    def plot(self, band: int | str = 0, backdrop: Backdrop | None = None) -> Any:
        """A map of one band, given by its name or its index from 0, as a matplotlib figure."""
        if band not in (*self.names, *range(len(self.names))):
            raise InputError('There is no band "{band}". Choose among {known}.', band=band, known=", ".join(self.names))
        index = self.names.index(band) if isinstance(band, str) else band
        return raster_map(self.grid, self.values[index], self.classes(index), backdrop or Backdrop(self.simulated))


@dataclass(frozen=True, repr=False)
class StreamedMap:
    """A map that is worked out as it is written, so that it need not fit in memory. Its strips can be read once."""

    grid: RasterGrid
    names: tuple[str, ...]
    source: Strips
    legend: Legend
    simulated: bool = False
    record: Record | None = None
    styled_band: int = 0
    units: tuple[str, ...] = ()
    scales: tuple[str, ...] = ()

    def strips(self) -> Strips:
        return self.source

    def gathered(self, dtype: type = float) -> RasterMap:
        """The whole map, in memory."""
        values: Array = np.empty((len(self.names), *self.grid.shape), dtype)
        for rows, strip in self.source:
            values[:, rows] = strip
        looks = self.styled_band, self.units, self.scales
        return RasterMap(self.grid, values, self.names, self.legend, self.simulated, self.record, *looks)
