"""Hazard maps: the ground motion that is exceeded once in a return period, on average."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_kind, check_number, settle
from ..core.dask.client import on_cluster
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.parallel import map_chunks, slices
from ..core.progress import LOGGED, SILENT, Progress, check_progress
from ..figures.legends import Classes
from ..figures.raster_map import RasterMap
from ..geo.raster import Raster, RasterGrid
from ..geo.volcanic_front import VolcanicFront
from ..ground_motion.imt import CM_S_FOR_A_G, imt_name, level_scales
from .backarc import backarc_at, checked_backarc, tell_backarc_apart, warn_of_idle_backarc, warn_of_no_cover
from .basins import DETAILS, checked_detail, warn_of_details
from .curves import Calculator, HazardModel, warn_of_idle_settings
from .engine.vs30 import check_vs30
from .ground import ROCK_VS30, Ground
from .legends import band_classes, quantile_name
from .logic_tree import QuantileCalculator, warn_of_tree
from .map_record import RECORDED, packed_arguments, record_of
from .quantiles import checked_quantiles
from .return_periods import MAP_LEVELS, checked_return_periods, map_levels, read_motions

BLOCK = 64
"""The side of a block of pixels, which is one chunk of work."""
MAX_BANDS = 100


@dataclass(frozen=True, repr=False)
class HazardMap(Brief):
    """A map of the ground motion that is exceeded once in a return period, on average. `compute` works it out.

    Each pixel's hazard curve is read in log rate and log level. A pixel is 0 where no motion comes that often. Maps
    average over the strikes of distant sources and gather distant cells, so they can differ a little from
    `hazard_curves`.

    Parameters
    ----------
    model : HazardModel
    grid : RasterGrid
    return_periods : sequence of float
        Years. 475 is a chance of 10 % in 50 years, and 2475 of 2 %. There is a band for each intensity measure and,
        within that, each return period.
    vs30 : float or Raster
        In m/s. Pixels where a raster has no data stay without data.
    scheduler : str
        The address of a Dask scheduler, whose workers then do the work.
    backarc : bool, Raster or VolcanicFront
        Which pixels are behind the arc: all or none, those where a raster is 1, or those behind a `volcanic_front`.
    z1pt0, z2pt5 : float, optional
        The depths to shear-wave velocities of 1 km/s, in m, and of 2.5 km/s, in km, for every pixel. By default each
        model takes its own for the Vs30.
    vs30measured : bool
        Whether Vs30 is measured, which narrows some models' scatter.
    quantiles : sequence of float
        Of the logic tree, between 0 and 1. After the bands of the mean, each quantile has as many again.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> grid = sr.RasterGrid.covering(sr.Extent(99.5, 100.5, -0.5, 0.5), 0.25)
    >>> pga = sr.HazardMap(sr.HazardModel(source), grid, [475]).compute()
    >>> pga.names, f"{pga.values.max():.2f} g"
    (('PGA 475 years',), '0.31 g')
    """

    model: HazardModel
    grid: RasterGrid
    return_periods: Sequence[float] = (475, 2475)
    vs30: float | Raster = ROCK_VS30
    scheduler: str = ""
    backarc: bool | Raster | VolcanicFront = False
    z1pt0: float | None = None
    z2pt5: float | None = None
    vs30measured: bool = False
    quantiles: Sequence[float] = ()

    def __post_init__(self) -> None:
        check_kind(self.model, HazardModel)
        check_kind(self.grid, RasterGrid)
        settle(self, return_periods=checked_return_periods(self.return_periods), backarc=checked_backarc(self.backarc))
        settle(self, quantiles=checked_quantiles(self.quantiles))
        if isinstance(self.backarc, np.ndarray):
            raise InputError("Give backarc as True or False, a raster, or the result of volcanic_front.")
        for name in DETAILS:
            if getattr(self, name) is not None:
                settle(self, **{name: checked_detail(name, getattr(self, name)).item()})
        if len(self.names) > MAX_BANDS:
            raise InputError(
                "{count} bands pass the limit of {limit}. Ask for fewer periods.",
                count=len(self.names),
                limit=MAX_BANDS,
            )
        if not isinstance(self.vs30, Raster):
            check_number(self.vs30, "{VS30}")
            check_vs30(np.asarray(self.vs30), self.model.ground_motion_models)

    def _headline(self) -> dict[str, object]:
        return {
            "rows": self.grid.rows,
            "columns": self.grid.columns,
            "periods": self.model.settings.periods,
            "return_periods": self.return_periods,
            "vs30": self.vs30,
        }

    @property
    def bands(self) -> list[tuple[str, float]]:
        """The intensity measure and return period of each band."""
        of_mean = [(imt_name(period), years) for period in self.model.settings.periods for years in self.return_periods]
        return of_mean * (1 + len(self.quantiles))

    @property
    def band_quantiles(self) -> list[float | None]:
        """Each band's quantile, or None for the mean."""
        count = len(self.model.settings.periods) * len(self.return_periods)
        return [quantile for quantile in (None, *self.quantiles) for _ in range(count)]

    @property
    def ground(self) -> Ground:
        """As given, with any rasters."""
        return Ground(self.vs30, self.backarc, self.z1pt0, self.z2pt5, self.vs30measured)

    @property
    def names(self) -> tuple[str, ...]:
        """Such as "PGA 475 years", and "PGV 475 years q84 (cm/s)" for the quantile 0.84."""
        endings = ["" if quantile is None else f" {quantile_name(quantile)}" for quantile in self.band_quantiles]
        return tuple(
            f"{imt} {years:g} years{ending}" + (" (cm/s)" if imt == "PGV" else "")
            for (imt, years), ending in zip(self.bands, endings)
        )

    @property
    def legend(self) -> Callable[[Array, int], Classes]:
        """The classes for the values of a band."""
        return partial(band_classes, self.bands, quantiles=self.band_quantiles)

    @property
    def scales(self) -> tuple[str, ...]:
        """All the return periods and quantiles of an intensity measure share its colour scale."""
        return tuple(imt for imt, _ in self.bands)

    def compute(self, progress: Progress = LOGGED) -> RasterMap:
        """The whole map, in g, or in cm/s for PGV."""
        check_progress(progress)
        values = np.concatenate([values for _, values in self.strips(progress)], axis=1)
        return RasterMap(
            self.grid, values, self.names, self.legend, self.model.simulated, self.record, scales=self.scales
        )

    def record(self, has_motions: bool = True) -> bytes:
        """What `read_hazard_map` rebuilds this from. A map that is only derived from this one has not its motions."""
        return record_of(self._packed, has_motions)

    @cached_property
    def _packed(self) -> bytes:
        return packed_arguments({name: getattr(self, name) for name in RECORDED}, self.grid)

    def strips(self, progress: Progress = LOGGED) -> Iterator[tuple[slice, Array]]:
        """Runs of rows and their values, so that a large map is never all in memory."""
        warn_of_idle_settings(self.model, progress)
        warn_of_tree(self.model, self.quantiles, progress)
        self._warn_of_backarc(progress)
        warn_of_details(self.ground, self.model.ground_motion_models, progress)
        strips = slices(self.grid.rows, BLOCK)
        columns = slices(self.grid.columns, BLOCK)
        results = self._blocks([(rows, part) for rows in strips for part in columns], progress)
        highest = 0.0
        scales = level_scales(self.model.settings.periods)
        has_data = False
        for rows in strips:
            values = np.concatenate(list(islice(results, len(columns))), axis=2)
            highest = max(highest, (np.nan_to_num(values).reshape(len(scales), -1) / scales).max())
            has_data = has_data or bool(np.isfinite(values).any())
            yield rows, values
        next(results, None)  # lets the pool or the cluster close
        if not has_data:
            raise InputError("No pixel has a position and a Vs30. Check the extent, its CRS and the Vs30 raster.")
        _warn_of_extremes(highest, progress)

    def _warn_of_backarc(self, progress: Progress) -> None:
        warn_of_idle_backarc(self.backarc, self.model.ground_motion_models, progress)
        if isinstance(self.backarc, Raster):
            row, column = (np.linspace(0.5, count - 0.5, min(count, 500)) for count in self.grid.shape)
            warn_of_no_cover(self.backarc, *self.grid.lonlat_at(row[:, None], column), progress)

    @cached_property
    def _backarc_matters(self) -> bool:
        return tell_backarc_apart(self.model.ground_motion_models)

    def _blocks(self, blocks: list[tuple[slice, slice]], progress: Progress) -> Iterator[Array]:
        tree = self.model, self.quantiles, self.return_periods
        if self.scheduler:
            chunks = (self.sites(*block) for block in blocks)
            return on_cluster(self.scheduler, _block_mapper, tree, chunks, len(blocks), progress)
        motions = _block_mapper(*tree, progress)
        inner = progress if len(blocks) == 1 else progress.quiet()
        return map_chunks(lambda block: motions(*self.sites(*block), progress=inner), blocks, progress)

    def sites(self, rows: slice, columns: slice) -> tuple[Array, Array, Ground]:
        """The longitude, latitude and ground of a block of pixels."""
        row, column = (np.arange(part.start, part.stop) + 0.5 for part in (rows, columns))
        lon, lat = self.grid.lonlat_at(row[:, None], column)
        vs30 = self.vs30.sample(lon, lat)[0] if isinstance(self.vs30, Raster) else self.vs30
        backarc = backarc_at(self.backarc, lon, lat) if self._backarc_matters else False
        return lon, lat, replace(self.ground, vs30=vs30, backarc=backarc)


def block_motions(
    calculator: Calculator,
    lon: Array,
    lat: Array,
    ground: Ground,
    return_periods: Sequence[float],
    progress: Progress = SILENT,
) -> Array:
    """One block of a map, by band, row and column."""
    valid = np.isfinite(lon + lat + ground.vs30)
    values = np.full((calculator.curve_count * len(return_periods), *lon.shape), np.nan, np.float32)
    if not valid.any():
        return values
    lon, lat, ground = lon[valid], lat[valid], ground[valid]

    def rates(at: Array | slice, levels: Array, progress: Progress) -> Array:
        return calculator.rates(lon[at], lat[at], ground[at], levels, progress)

    periods = calculator.model.settings.periods
    coarse = rates(slice(None), map_levels(periods), progress)
    motions = read_motions(coarse, periods, return_periods, lambda at, levels: rates(at, levels, progress.quiet()))
    values[:, valid] = motions.reshape(len(lon), -1).T
    return values


def _block_mapper(
    model: HazardModel, quantiles: Sequence[float], return_periods: Sequence[float], progress: Progress = SILENT
) -> Callable[..., Array]:
    """What turns the sites of a block into all its bands."""
    calculators = [Calculator(model, for_map=True, progress=progress)]
    if quantiles:
        calculators.append(QuantileCalculator(model, True, quantiles, return_periods, progress))
    ends = (0, 0.1, 1) if quantiles else (0, 1)

    def motions(lon: Array, lat: Array, ground: Ground, progress: Progress = SILENT) -> Array:
        steps = zip(calculators, map(progress.part, ends, ends[1:]))
        return np.concatenate([block_motions(each, lon, lat, ground, return_periods, step) for each, step in steps])

    return motions


def _warn_of_extremes(highest_g: float, progress: Progress) -> None:
    if highest_g == 0:
        progress.warn(
            Message("The whole map is 0: no source is in range, or none is frequent enough. Check the extent.")
        )
    if highest_g > MAP_LEVELS[-1]:
        progress.warn(
            LocalWarning(
                "Values above {level:.1f} g, or {pgv:.0f} cm/s, are extrapolated. Check the sources' rates.",
                level=MAP_LEVELS[-1],
                pgv=MAP_LEVELS[-1] * CM_S_FOR_A_G,
            )
        )
