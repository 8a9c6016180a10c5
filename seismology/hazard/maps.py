"""Hazard maps: the ground motion that is exceeded once in a return period, on average."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from ..core.arrays import Array
from ..core.dask.client import on_cluster
from ..core.errors import InputError
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from ..geo.raster import Raster, RasterGrid
from ..ground_motion.imt import imt_name
from .curves import Calculator, HazardModel, hazard_curves

MAP_LEVELS = 0.005 * 600 ** (np.arange(-8, 24) / 19)
"""0.0003 to 11.5 g, in steps of 40 %."""
FINE_LEVELS = np.geomspace(MAP_LEVELS[8], MAP_LEVELS[-1], 160)
STEEP = 12.0
"""Where a curve falls by more than this factor between two of `MAP_LEVELS`, they are too far apart to read it."""
BLOCK = 64
MAX_BANDS = 100


def motion_at(rates: Array, levels: Array, return_periods: Sequence[float]) -> Array:
    """Read curves, whose last axis is the level, at each return period; that becomes the last axis.

    Interpolation is linear in log rate and log level. A curve that never reaches the rate gives 0, and one that
    ends above it is carried on along its last slope.
    """
    found = []
    for target in 1 / np.asarray(return_periods, dtype=float):
        reached = (rates >= target).sum(axis=-1)
        below = np.clip(reached - 1, 0, len(levels) - 2)
        first, second = (np.take_along_axis(rates, below[..., None] + step, axis=-1)[..., 0] for step in (0, 1))
        with np.errstate(divide="ignore", invalid="ignore"):
            share = np.where(second > 0, np.log(first / target) / np.log(first / second), 1 - target / first)
        share = np.clip(np.nan_to_num(share), 0, 10)
        found.append(np.where(reached > 0, levels[below] * (levels[below + 1] / levels[below]) ** share, 0))
    return np.stack(found, axis=-1)


def read_motions(rates: Array, return_periods: Sequence[float], at_fine_levels: Callable[[Array], Array]) -> Array:
    """`motion_at` for rates at `MAP_LEVELS`. Sites whose curve is steep are worked out again at `FINE_LEVELS`."""
    motions = motion_at(rates, MAP_LEVELS, return_periods)
    below = np.clip(np.searchsorted(MAP_LEVELS, motions, "right") - 1, 0, len(MAP_LEVELS) - 2)
    first, second = (np.take_along_axis(rates, below + step, axis=-1) for step in (0, 1))
    steep = (first > STEEP * second) & (motions > MAP_LEVELS[10])
    if len(sites := np.flatnonzero(steep.any(axis=(1, 2)))):
        finer = motion_at(at_fine_levels(sites), FINE_LEVELS, return_periods)
        motions[sites] = np.where(steep[sites], finer, motions[sites])
    return motions


def site_motions(
    model: HazardModel,
    lon: Array,
    lat: Array,
    vs30: Array,
    rates: Array,
    return_periods: Sequence[float],
    progress: Progress,
) -> Array:
    """By site, period and return period, from the sites' ``rates`` at `MAP_LEVELS`."""
    return read_motions(
        rates,
        return_periods,
        lambda at: hazard_curves(model, lon[at], lat[at], FINE_LEVELS, vs30[at], progress.quiet()),
    )


def return_period(chance: float, years: float) -> float:
    """Such as 474.6 for a chance of 0.1 in 50 years."""
    if not (0 < chance < 1 and years > 0):
        raise InputError("PROBABILITIES takes percentages above 0 and under 100, and YEARS a time above 0.")
    return float(f"{-years / np.log1p(-chance):.5g}")


def check_return_periods(return_periods: Sequence[float]) -> None:
    if not (return_periods and all(0 < years <= 1e8 for years in return_periods)):
        raise InputError("RETURN_PERIODS takes years above 0 and up to 100 million, such as 475,2475.")


@dataclass(frozen=True)
class HazardMap:
    """A map to be worked out: a band for each intensity measure and, within that, each return period.

    ``vs30`` is a velocity in m/s, or a raster of them whose no-data pixels stay without data. With the address
    of a Dask ``scheduler``, its workers do the work.
    """

    model: HazardModel
    grid: RasterGrid
    return_periods: Sequence[float] = (475, 2475)
    vs30: float | Raster = 760.0
    scheduler: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", tuple(np.atleast_1d(self.return_periods).tolist()))
        check_return_periods(self.return_periods)
        if len(self.names) > MAX_BANDS:
            raise InputError(f"{len(self.names)} bands pass the limit of {MAX_BANDS}. Ask for fewer periods.")

    @property
    def bands(self) -> list[tuple[str, float]]:
        return [(imt_name(period), years) for period in self.model.settings.periods for years in self.return_periods]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(f"{imt} {years:g} years" for imt, years in self.bands)

    def compute(self, progress: Progress = SILENT) -> Raster:
        """The whole map, in g."""
        return Raster(self.grid, np.concatenate([values for _, values in self.strips(progress)], axis=1), self.names)

    def strips(self, progress: Progress = SILENT) -> Iterator[tuple[slice, Array]]:
        """Runs of rows and their values, so that a large map is never all in memory."""
        strips, columns = slices(self.grid.rows, BLOCK), slices(self.grid.columns, BLOCK)
        results = self._blocks([(rows, part) for rows in strips for part in columns], progress)
        highest, known = 0.0, False
        for rows in strips:
            values = np.concatenate(list(islice(results, len(columns))), axis=2)
            highest, known = max(highest, np.nan_to_num(values).max()), known or bool(np.isfinite(values).any())
            yield rows, values
        next(results, None)  # lets the pool or the cluster close
        _remark(highest, known, progress)

    def _blocks(self, blocks: list[tuple[slice, slice]], progress: Progress) -> Iterator[Array]:
        if self.scheduler:
            chunks = ((*self.sites(*block), self.return_periods) for block in blocks)
            return on_cluster(self.scheduler, _block_mapper, (self.model,), chunks, len(blocks), progress)
        calculator = Calculator(self.model, for_map=True, progress=progress)
        inner = progress if len(blocks) == 1 else progress.quiet()
        return map_chunks(
            lambda block: block_motions(calculator, *self.sites(*block), self.return_periods, inner), blocks, progress
        )

    def sites(self, rows: slice, columns: slice) -> tuple[Array, Array, Array | float]:
        """The longitude, latitude and Vs30 of a block of pixels."""
        row, column = (np.arange(part.start, part.stop) + 0.5 for part in (rows, columns))
        lon, lat = self.grid.lonlat_at(row[:, None], column)
        return lon, lat, self.vs30.sample(lon, lat)[0] if isinstance(self.vs30, Raster) else self.vs30


def block_motions(
    calculator: Calculator,
    lon: Array,
    lat: Array,
    vs30: Array | float,
    return_periods: Sequence[float],
    progress: Progress = SILENT,
) -> Array:
    """One block of a map, by band, row and column."""
    valid = np.isfinite(lon + lat + vs30)
    values = np.full((len(calculator.model.settings.periods) * len(return_periods), *lon.shape), np.nan, np.float32)
    if valid.any():
        x, y = lon[valid], lat[valid]

        def rates(at: Array | slice, levels: Array) -> Array:
            ground = vs30[valid][at] if isinstance(vs30, np.ndarray) else vs30
            return calculator.rates(
                x[at], y[at], ground, levels, progress if levels is MAP_LEVELS else progress.quiet()
            )

        motions = read_motions(rates(slice(None), MAP_LEVELS), return_periods, lambda at: rates(at, FINE_LEVELS))
        values[:, valid] = motions.reshape(len(x), -1).T
    return values


def _block_mapper(model: HazardModel) -> Callable[..., Array]:
    return partial(block_motions, Calculator(model, for_map=True))


def _remark(highest: float, known: bool, progress: Progress) -> None:
    if not known:
        raise InputError("No pixel has a position and a Vs30. Check the extent, its CRS and the Vs30 raster.")
    if highest == 0:
        progress.warn("The whole map is 0: no source is in range, or none is frequent enough. Check the extent.")
    if highest > MAP_LEVELS[-1]:
        progress.warn(f"Values above {MAP_LEVELS[-1]:.1f} g are extrapolated. Check the sources' rates.")
