"""An aftershock forecast as its users get it: two maps, a table, and the files of pyCSEP."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import Message, tr
from ..core.progress import SILENT, Progress
from ..core.times import from_days
from ..figures.context import Backdrop
from ..figures.legends import RATES, SHAKING, Classes, log_breaks
from ..figures.raster_map import RasterMap
from ..geo.raster import Raster
from ..geo.shapes import Shapes
from ..io import csep
from ..io.staging import Staging, staged
from ..spacetime.forecast.result import SequenceForecast
from ..spacetime.model import SpaceTimeModel
from ..tables.fields import Column
from ..tables.layer import SIMULATED, Layer, Tabular
from .intensity import NUMERALS
from .sequence_shaking import ShakingModel, shaking_chances

CHANCE_BREAKS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75)
MOST_DOTS = 300
"""More aftershocks than this would hide the map, so the largest are drawn."""


@dataclass(frozen=True, repr=False)
class AftershockForecast(Brief, Tabular):
    """``main_shock`` holds one event, or none in a quiet time. ``aftershocks`` are those on the map since then.

    ``depths_km`` are the depths that coming events may have, and ``vs30`` is one value or a raster.
    """

    sequence: SequenceForecast
    shaken_by: SequenceForecast
    """The same, or where the map cuts the sequence, a forecast of all of it."""
    model: SpaceTimeModel
    main_shock: Catalog
    aftershocks: Catalog
    depths_km: Array
    shaking_model: ShakingModel
    vs30: float | Raster
    local_zone: str = "UTC"
    """That of the advisory's times."""
    seed: int = 0
    simulated: bool = False
    _shaking: list[Array] = field(default_factory=list, init=False, compare=False)

    @property
    def start(self) -> np.datetime64:
        return self.after(0)

    def after(self, days: Any) -> Any:
        """The time so many days into the forecast."""
        return from_days(self.sequence.moment + days)

    @property
    def expected(self) -> float:
        """The mean count on the whole map, from the model's smallest magnitude."""
        return float(self.sequence.expected.sum())

    @property
    def highest_chance(self) -> float:
        """On the map of shaking."""
        return float(np.nanmax(self.shaking_map().values))

    def _headline(self) -> dict[str, object]:
        return {"start": self.start, "days": self.sequence.days, "min_mag": self.sequence.m0, "expected": self.expected}

    def to_raster(self) -> RasterMap:
        """The expected events in each pixel."""
        found = self.sequence
        title = Message("Expected events of M {mag:g} and up in {days:g} days", mag=found.m0, days=found.days)

        def classes(values: Array, band: int) -> Classes:
            return Classes(title, Message("a pixel"), log_breaks(values, most=7, decades=3), RATES[:-1])

        return RasterMap(found.grid, found.expected[None], ("expected",), classes, self.simulated)

    def shaking_map(self, progress: Progress = SILENT) -> RasterMap:
        """The chance, from 0 to 1, that each pixel reaches the intensity. It is worked out on first use."""
        grid, numeral = self.sequence.grid, NUMERALS[self.shaking_model.intensity - 1]
        if not self._shaking:
            progress.stage(Message("Working out the chance of shaking"))
            self._shaking.append(shaking_chances(self.shaken_by, self.shaking_model, self.vs30, grid, progress))
        title = Message("Chance of intensity {mmi} or more in {days:g} days", mmi=numeral, days=self.sequence.days)
        classes = Classes(title, "", CHANCE_BREAKS, SHAKING)
        return RasterMap(grid, self._shaking[0][None], (f"MMI {numeral}",), lambda *_: classes, self.simulated)

    def backdrop(self) -> Backdrop:
        """The main shock and the aftershocks so far, for either map."""
        largest = self.aftershocks[np.argsort(self.aftershocks.mag, kind="stable")[-MOST_DOTS:]]
        marks = {
            kind: Shapes.from_geojson([{"type": "MultiPoint", "coordinates": list(zip(events.lon, events.lat))}])
            for kind, events in {"aftershock": largest, "main_shock": self.main_shock}.items()
            if len(events)
        }
        return Backdrop(self.simulated, marks)

    def plot(self, shaking: bool = False) -> Any:
        """The map of expected events, or that of shaking, as a matplotlib figure."""
        return (self.shaking_map() if shaking else self.to_raster()).plot(0, self.backdrop())

    def to_layer(self) -> Layer:
        """The table, with a row for each window and magnitude."""
        table = self.sequence.table
        window, mag = (index.ravel() for index in np.indices(table.expected.shape))
        days = table.window_days[window]
        columns = [
            Column("days", days, tr("Window (days)")),
            Column("start", self.after(0 * days), tr("Start (UTC)")),
            Column("end", self.after(days), tr("End (UTC)")),
            Column("magnitude", table.magnitudes[mag], tr("Smallest magnitude")),
            Column("probability", table.probability.ravel(), tr("Chance of at least one")),
            Column("expected", table.expected.ravel(), tr("Expected events")),
            Column("median", table.median.ravel().astype(np.int64), tr("Median count")),
            Column("p95minimum", table.low.ravel().astype(np.int64), tr("Count, low end of the 95 % range")),
            Column("p95maximum", table.high.ravel().astype(np.int64), tr("Count, high end of the 95 % range")),
            Column("p_above_main", table.above_main_shock[window], tr("Chance of reaching the main shock's size")),
            Column("observed", table.observed[mag].astype(np.int64), tr("Aftershocks so far")),
            Column("extrapolated", table.extrapolated[mag], tr("Under the model's smallest magnitude")),
        ]
        if self.simulated:
            columns.append(Column(SIMULATED, np.ones(len(days), dtype=bool), tr("Simulated")))
        return Layer.of(columns)

    def write_catalogs(
        self, path: str | os.PathLike[str], staging: Staging | None = None, progress: Progress = SILENT
    ) -> None:
        """The simulated futures, as pyCSEP's catalogue forecast. Depths are drawn from the sequence's own."""
        depth_km = np.random.default_rng(self.seed).choice(self.depths_km, len(self.sequence.futures.mag))
        _write(lambda place: csep.write_catalogs(self.sequence, depth_km, place, progress), path, staging)

    def write_gridded(
        self, path: str | os.PathLike[str], staging: Staging | None = None, progress: Progress = SILENT
    ) -> None:
        """The expected events by pixel and magnitude, as pyCSEP's gridded forecast."""
        depths_km = 0.0, float(10 * (self.depths_km.max() // 10 + 1))
        _write(lambda place: csep.write_gridded(self.sequence, depths_km, place, progress), path, staging)


def _write(writer: Callable[[Path], None], path: str | os.PathLike[str], staging: Staging | None) -> None:
    if staging is not None:
        writer(staging.path_for(Path(path)))
        return
    with staged() as own:
        writer(own.path_for(Path(path)))
