"""Where events could have been observed, and the covariates there."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_number, check_positive, settle
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress, check_progress
from ..geo.earth import RATE_AREA_KM2
from ..geo.extent import Extent
from ..geo.raster import Raster, RasterGrid
from ..geo.shapes import Shapes, as_shapes
from ..geo.zones import coverage, in_any_zone

MAX_WINDOW_PIXELS = 4_000_000
DEFAULT_PIXELS = 65_536
"""How finely a window is drawn when no grid is given."""
TOLERATED_SPILL = 0.004
SHARP_PIXELS = 400_000


@dataclass(frozen=True, repr=False)
class Window(Brief):
    """The observation window: the pixels where all covariates are known, cut by polygons.

    Make one with `of` from covariates, with `plain` from a grid, or with `within` from polygons alone. Where polygons
    cut through coarse pixels, call `sharpened` before a cluster fit or a K function.

    Parameters
    ----------
    covariates : Raster
        A band for each covariate. There may be none.
    area_km2 : ndarray
        The area of each pixel that lies inside, by row and column.
    polygons : GeoDataFrame or Shapes, optional
        The study area, in any CRS.
    first_grid : RasterGrid, optional
        The grid that the window had before it was `sharpened`.

    Examples
    --------
    >>> study_area = sr.rectangles(sr.Extent(100, 101, 0, 1), 1, 1).to_frame().to_crs(32647)
    >>> round(float(sr.Window.within(study_area).area_km2.sum()), -2)
    12300.0
    """

    covariates: Raster
    area_km2: Array
    polygons: Shapes | None = None
    first_grid: RasterGrid | None = None

    def __post_init__(self) -> None:
        _check_raster(self.covariates, "{COVARIATES}")
        settle(self, area_km2=np.asarray(self.area_km2), polygons=_as_polygons(self.polygons))
        if self.area_km2.shape != self.grid.shape:
            raise InputError(
                "{AREA_KM2} has the shape {found}. Give one area for each pixel: {wanted}.",
                found=self.area_km2.shape,
                wanted=self.grid.shape,
            )

    def _headline(self) -> dict[str, object]:
        return {"area_km2": self.area_km2.sum(), "shape": self.grid.shape, "covariates": self.covariates.names}

    @classmethod
    def of(cls, covariates: Raster, polygons: Any = None, progress: Progress = LOGGED) -> Window:
        """The pixels where every band has data, cut by a GeoDataFrame of polygons in any CRS."""
        _check_raster(covariates, "{COVARIATES}")
        polygons = _as_polygons(polygons)
        has_data = np.isfinite(covariates.values).all(axis=0)
        area_km2 = np.nan_to_num(covariates.grid.areas_km2()) * has_data
        if polygons is not None:
            area_km2 = area_km2 * coverage(polygons, covariates.grid, progress)
        if not area_km2.any():
            raise InputError("The window is empty. Check that the covariates and the window polygons overlap.")
        return cls(covariates, area_km2, polygons)

    @classmethod
    def plain(cls, grid: RasterGrid | Extent, polygons: Any = None, progress: Progress = LOGGED) -> Window:
        """A window without covariates, on a grid or over an extent."""
        if isinstance(grid, Extent):
            grid = RasterGrid.fitting(grid, DEFAULT_PIXELS)
        if not isinstance(grid, RasterGrid):
            raise InputError("{GRID} takes a RasterGrid or an Extent. For polygons alone, use Window.within.")
        return cls.of(Raster(grid, np.empty((0, *grid.shape)), ()), polygons, progress)

    @classmethod
    def within(cls, polygons: Any, progress: Progress = LOGGED) -> Window:
        """The inside of a GeoDataFrame of polygons, on a fine grid in their own CRS."""
        shapes = as_shapes(polygons)
        return cls.plain(_bounding_box(shapes), shapes, progress)

    @property
    def grid(self) -> RasterGrid:
        return self.covariates.grid

    @property
    def inside(self) -> Array:
        """Whether any of each pixel is inside."""
        return self.area_km2 > 0

    @property
    def coverage(self) -> Array:
        """The share of each pixel that is inside."""
        return self.area_km2 / np.maximum(np.nan_to_num(self.grid.areas_km2()), 1e-30)

    @property
    def bounding_pixels(self) -> tuple[slice, slice]:
        """The rows and the columns from the first to the last that reach inside."""
        rows = np.flatnonzero(self.inside.any(axis=1))
        columns = np.flatnonzero(self.inside.any(axis=0))
        return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)

    def sharpened(self, progress: Progress = LOGGED) -> Window:
        """With pixels split until they follow the polygons closely, or number `SHARP_PIXELS`.

        Pair counts and simulations spread a pixel's share over all of it. What so spills over the polygons' edges makes
        the events look clustered.
        """
        check_progress(progress)
        share = self.coverage
        spill = (share * (1 - share)).sum() / share.sum()
        rows, columns = self.bounding_pixels
        values = self.covariates.values[:, rows, columns]
        height, width = values.shape[1:]
        splits = int(min(np.ceil(spill / TOLERATED_SPILL), np.sqrt(SHARP_PIXELS / height / width)))
        if splits < 2:
            return self
        grid = self.grid
        finer = RasterGrid(
            west=grid.west + columns.start * grid.pixel_width,
            north=grid.north - rows.start * grid.pixel_height,
            pixel_width=grid.pixel_width / splits,
            pixel_height=grid.pixel_height / splits,
            rows=height * splits,
            columns=width * splits,
            projection=grid.projection,
        )
        covariates = Raster(finer, values.repeat(splits, axis=1).repeat(splits, axis=2), self.covariates.names)
        return replace(Window.of(covariates, self.polygons, progress), first_grid=grid)

    def raster(self, values: Array, names: tuple[str, ...]) -> Raster:
        """Bands of values by pixel, averaged onto the grid that the window was first given."""
        raster = Raster(self.grid, values, names)
        if (grid := self.first_grid) is None:
            return raster
        pixel = grid.pixel_of(*self.grid.centres())[self.inside]
        area_km2 = self.area_km2[self.inside]

        def summed(weights: Array) -> Array:
            return np.bincount(pixel, weights, grid.rows * grid.columns).reshape(grid.shape)

        total_km2 = summed(area_km2)
        sums = np.array([summed(area_km2 * band[self.inside]) for band in raster.values])
        return Raster(grid, sums / np.where(total_km2 > 0, total_km2, np.nan), names)

    def annual_rate(self, intensity: Array, years: float) -> Array:
        """Events per km2 in so many years, as events a year per 10,000 km2; NaN outside."""
        check_positive(years, "{YEARS}")
        return np.where(self.inside, intensity * RATE_AREA_KM2 / years, np.nan)

    def without(self, covariate: int) -> Window:
        """The same pixels, without the covariate at that index."""
        raster = self.covariates
        check_number(covariate, "{COVARIATE}", 0, len(raster.names) - 1, whole=True)
        names = raster.names[:covariate] + raster.names[covariate + 1 :]
        return replace(self, covariates=Raster(raster.grid, np.delete(raster.values, covariate, axis=0), names))

    def select(self, catalog: Catalog, progress: Progress = LOGGED) -> tuple[Catalog, Array]:
        """The events in the window and their flat pixel indices. Says how many were lost, and why."""
        check_progress(progress)
        pixel = self.grid.pixel_of(catalog.lon, catalog.lat)
        outside = pixel < 0
        if self.polygons is not None:
            outside |= ~in_any_zone(self.polygons, catalog.lon, catalog.lat)
        no_data = ~outside & ~self.inside.ravel()[pixel]
        keep = ~(outside | no_data)
        if not keep.any():
            raise InputError(
                "None of the {count:,} events lies in the window ({extent}). Choose an extent "
                "or covariates that cover the events, and check each layer's CRS.",
                count=len(catalog),
                extent=self.grid.extent.described(),
            )
        if outside.any():
            progress.info(Message("{count:,} events lie outside the window and are left out.", count=outside.sum()))
        if no_data.any():
            progress.warn(without_data(no_data.sum()))
        return catalog[keep], pixel[keep]


def as_window(given: Any) -> Window:
    """From a window, a raster of covariates, a grid, an extent or a GeoDataFrame of polygons."""
    if isinstance(given, Window):
        return given
    if isinstance(given, Raster):
        return Window.of(given)
    if isinstance(given, (RasterGrid, Extent)):
        return Window.plain(given)
    return Window.within(given)


def first_band(raster: Raster, name: str, progress: Progress) -> Array:
    """The band of a rate map, with a warning if there are others. ``name`` is a template, such as "{FORECAST}"."""
    _check_raster(raster, name)
    if len(raster.names) > 1:
        progress.warn(
            Message('Only the first band of {name} is used: "{band}".', name=Message(name), band=raster.names[0])
        )
    return raster.values[0].astype(float)


def without_data(count: int) -> Message:
    """The warning for events that a raster's gaps leave out."""
    return Message("{count:,} events lie on pixels with no data and are left out.", count=count)


def _check_raster(given: object, name: str) -> None:
    if not isinstance(given, Raster):
        raise InputError("{name} takes a Raster, not a {kind}.", name=Message(name), kind=type(given).__name__)


def _as_polygons(given: Any) -> Shapes | None:
    if given is None:
        return None
    shapes = as_shapes(given)
    if not any(shape.polygons for shape in shapes.items):
        raise InputError("It has no polygons. Choose a polygon layer.")
    return shapes


def _bounding_box(polygons: Shapes) -> Extent:
    """In the polygons' own CRS, and the short way across 180 degrees."""
    rings = [ring for shape in polygons.items for ring in shape.rings]
    if not rings:
        raise InputError("It has no polygons. Choose a polygon layer.")
    x, y = np.concatenate(rings).T
    try:
        box = Extent(x.min(), x.max(), y.min(), y.max(), polygons.projection)
    except InputError:
        raise InputError("The polygons of {WINDOW} have no area. Choose another layer.") from None
    if polygons.projection.geographic and box.width > 180:
        return Extent.around(*np.hstack([polygons.trace(ring, step_km=100) for ring in rings]))
    return box
