"""A hazard map that has been worked out, with the increase that aftershocks bring."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import IO, Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.messages import Message
from ..core.progress import Progress
from ..figures.raster_map import Legend, RasterMap, StreamedMap
from .legends import increase_classes
from .maps import HazardMap
from .return_periods import warn_of_return_periods

MOTIONS, INCREASE = "motions", "increase"
Store = Callable[[str, StreamedMap], Any]
"""Given `MOTIONS` or `INCREASE` and that map, reads all its strips and returns a `RasterMap`: all, or a preview."""


@dataclass(frozen=True, repr=False)
class HazardRaster(Brief):
    """``motions`` is in g (PGV in cm/s), and ``max_g`` has each band's highest value. ``increase`` is in per cent."""

    plan: HazardMap
    motions: RasterMap
    max_g: Array
    increase: RasterMap | None

    def _headline(self) -> dict[str, object]:
        grid = self.plan.grid
        return {"rows": grid.rows, "columns": grid.columns, "names": self.plan.names, "max_g": self.max_g.max()}

    @property
    def simulated(self) -> bool:
        return self.plan.model.simulated

    def to_raster(self) -> RasterMap:
        """The ground motions in g, with their legend."""
        return self.motions

    def to_frame(self) -> Any:
        """A DataFrame with a row for each pixel, and a column for each band."""
        return self.motions.to_frame()

    def sample(self, lon: Array, lat: Array) -> Array:
        """Each band's motion in g, in the pixels that hold the points; NaN outside."""
        return self.motions.sample(lon, lat)

    def plot(self, band: int | str = 0) -> Any:
        """A map of one band, given by its name or its index from 0, as a matplotlib figure."""
        return self.motions.plot(band)


def in_memory(kind: str, streamed: StreamedMap) -> RasterMap:
    """The `Store` that keeps every pixel."""
    return streamed.gathered(np.float32)


def work_out(plan: HazardMap, store: Store, progress: Progress) -> HazardRaster:
    """Strip by strip. For the increase, the strips of sequences wait on disk until those of main shocks are made."""
    warn_of_return_periods(plan.return_periods, progress)
    progress.stage(Message("Working out the ground shaking"))
    with_aftershocks = plan.model.settings.aftershocks is not None
    max_g = np.zeros(len(plan.bands))

    def strips(spool: IO[bytes] | None, progress: Progress) -> Iterator[tuple[slice, Array]]:
        for rows, values in plan.strips(progress):
            np.maximum(max_g, np.nan_to_num(values).max(axis=(1, 2)), out=max_g)
            if spool is not None:
                spool.write(values.tobytes())
            yield rows, values

    def streamed(source: Iterator[tuple[slice, Array]], classes: Legend, has_motions: bool = True) -> StreamedMap:
        record = partial(plan.record, has_motions)
        return StreamedMap(plan.grid, plan.names, source, classes, plan.model.simulated, record, scales=plan.scales)

    if not with_aftershocks:
        return HazardRaster(plan, store(MOTIONS, streamed(strips(None, progress), plan.legend)), max_g, None)
    with tempfile.TemporaryFile() as spool:
        motions = store(MOTIONS, streamed(strips(spool, progress.part(0, 0.6)), plan.legend))
        progress.stage(Message("Working out the increase due to aftershocks"))
        spool.seek(0)
        percentages = _increase(plan, spool, progress.part(0.6, 1))
        increase = store(INCREASE, streamed(percentages, increase_classes, has_motions=False))
    return HazardRaster(plan, motions, max_g, increase)


def _increase(plan: HazardMap, spool: IO[bytes], progress: Progress) -> Iterator[tuple[slice, Array]]:
    """The percentage by which the map of sequences lies above that of main shocks alone."""
    for rows, main_shocks in replace(plan, model=plan.model.without_aftershocks()).strips(progress):
        sequences = np.frombuffer(spool.read(main_shocks.nbytes), main_shocks.dtype).reshape(main_shocks.shape)
        ratio = sequences / np.where(main_shocks > 0, main_shocks, np.nan)
        yield rows, np.maximum(100 * (ratio - 1), 0)
