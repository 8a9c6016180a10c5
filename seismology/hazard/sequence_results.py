"""The hazard of given sequences, as a map and as curves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import tr
from ..core.progress import SILENT, Progress
from ..figures import plots
from ..figures.legends import SHAKING, Classes
from ..figures.raster_map import StreamedMap
from ..geo.raster import RasterGrid
from ..sources.aftershocks import Aftershocks
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .sequences import MainShock, chance_strips

CHANCE_BREAKS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75)


@dataclass(frozen=True, repr=False)
class AftershockHazard(Brief):
    """``chances`` has a row for each of ``bands``, an intensity measure and a level in g, by ``distance_km``."""

    shock: MainShock
    aftershocks: Aftershocks
    bands: tuple[tuple[str, float], ...]
    distance_km: Array
    chances: Array
    grid: RasterGrid
    simulated: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(f"{imt} {level:g} g" for imt, level in self.bands)

    @property
    def expected(self) -> float:
        """The expected number of aftershocks."""
        return float(self.aftershocks.expected(self.shock.regime, self.shock.mag, [0, self.shock.mag])[0])

    @property
    def highest_chances(self) -> Array:
        """For each band."""
        return self.chances.max(axis=1)

    def _headline(self) -> dict[str, object]:
        return {"mag": self.shock.mag, "expected": self.expected, "highest_chances": self.highest_chances}

    def to_frame(self) -> Any:
        """A DataFrame of each band's chance, by the distance from the epicentre."""
        from pandas import DataFrame

        return DataFrame({"distance_km": self.distance_km, **dict(zip(self.names, self.chances))})

    def to_raster(self, progress: Progress = SILENT) -> StreamedMap:
        """The map, worked out as it is written. Its ``gathered()`` holds it in memory."""
        strips = chance_strips(self.shock, self.distance_km, self.chances, self.grid, progress)
        return StreamedMap(self.grid, self.names, strips, self._classes)

    def plot(self, band: int | str = 0) -> Any:
        """A map of one band, given by its name or its index from 0, as a matplotlib figure."""
        return self.to_raster().gathered().plot(band)

    def _classes(self, values: Array, band: int) -> Classes:
        imt, level = self.bands[band]
        title = tr("Chance that an aftershock exceeds {level:g} g ({imt})", imt=imt, level=level)
        return Classes(title, "", CHANCE_BREAKS, SHAKING)


@dataclass(frozen=True, repr=False)
class SequenceHazard(Brief, Tabular):
    """Annual rates by level. ``apsha`` and ``spsha`` have a row for each number of aftershocks taken, from none."""

    imt: str
    levels_g: Array
    psha: Array
    apsha: Array
    spsha: Array
    simulated: bool = False

    def _headline(self) -> dict[str, object]:
        return {"imt": self.imt, "levels": len(self.levels_g), "aftershocks": len(self.spsha) - 1}

    def columns(self) -> list[Column]:
        taken, level = (index.ravel() for index in np.indices(self.spsha.shape))
        return [
            Column("aftershocks", taken, tr("Aftershocks taken")),
            Column("level_g", self.levels_g[level], tr("Level (g)")),
            Column("psha", self.psha[level], tr("Main shocks that exceed, a year")),
            Column("apsha", self.apsha.ravel(), tr("Sequences in which an aftershock exceeds, a year")),
            Column("spsha", self.spsha.ravel(), tr("Sequences that exceed, a year")),
        ]

    def to_layer(self) -> Layer:
        return Layer.of(self.columns())

    def plot(self) -> Any:
        """The curves with all the aftershocks, and what the first few add, as a matplotlib figure."""
        figure, (curves, growth) = plots.panels(2, height=4)
        final = {"SPSHA": self.spsha[-1], "PSHA": self.psha, "APSHA": self.apsha[-1]}
        for (name, rates), colour in zip(final.items(), plots.SERIES):
            curves.plot(self.levels_g, np.where(rates > 1e-12, rates, np.nan), color=colour, label=name)
        plots.label(curves, f"{self.imt} (g)", tr("Exceedances a year"), log="xy", legend=True)

        aftershocks = len(self.spsha) - 1
        increase = 100 * (self.spsha / np.where(self.psha > 0, self.psha, np.nan) - 1)
        if aftershocks:
            for taken in np.unique(np.linspace(1, aftershocks, 8).round().astype(int)):
                growth.plot(self.levels_g, increase[taken], label=f"a = {taken}")
        plots.label(growth, f"{self.imt} (g)", tr("Increase over PSHA (%)"), log="x", legend=aftershocks > 0)
        return figure
