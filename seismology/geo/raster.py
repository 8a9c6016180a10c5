"""Pixel grids. Rows start at the north-west corner."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_degrees, settle
from ..core.errors import InputError
from ..core.messages import Message
from ..core.parallel import slices
from .earth import cartesian_km
from .extent import Extent, as_extent
from .projection import LONLAT, Projection, as_projection

MAX_PIXELS = 25_000_000
EVERYTHING = slice(None)


@dataclass(frozen=True)
class RasterGrid:
    """Where the pixels of a raster lie. Make one with `covering`.

    Parameters
    ----------
    west, north : float
        The north-west corner, in the units of the coordinate system.
    pixel_width, pixel_height : float
        The sides of a pixel, in those units.
    rows, columns : int
    projection : str, int or pyproj.CRS
        The coordinate system; longitude and latitude by default.

    Examples
    --------
    >>> sr.RasterGrid.covering(sr.Extent(95, 107, -6, 6), 0.5).shape
    (24, 24)
    """

    west: float
    north: float
    pixel_width: float
    pixel_height: float
    rows: int
    columns: int
    projection: Projection = LONLAT

    def __post_init__(self) -> None:
        settle(self, projection=as_projection(self.projection))
        if not (self.pixel_width > 0 and self.pixel_height > 0 and self.rows >= 1 and self.columns >= 1):
            raise InputError("A grid needs pixels with sides above zero, and at least one row and column.")

    @classmethod
    def covering(cls, extent: Extent, pixel_size: float, limit: int = MAX_PIXELS) -> RasterGrid:
        """Square pixels from the extent's north-west corner, as many as cover it."""
        extent = as_extent(extent)
        rows, columns = extent.divisions(pixel_size, pixel_size, limit, Message("pixels"))
        return cls(extent.west, extent.north, pixel_size, pixel_size, rows, columns, extent.projection)

    @classmethod
    def fitting(cls, extent: Extent, pixels: int) -> RasterGrid:
        """About that many nearly square pixels, which end exactly at the extent's edges."""
        columns = int(np.clip(round(np.sqrt(pixels * extent.width / extent.height)), 1, pixels))
        rows = max(pixels // columns, 1)
        sizes = extent.width / columns, extent.height / rows
        return cls(extent.west, extent.north, *sizes, rows, columns, extent.projection)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def extent(self) -> Extent:
        south, north = self.north - self.rows * self.pixel_height, self.north
        east = self.west + self.columns * self.pixel_width
        if self.projection.geographic:
            east, south, north = min(east, self.west + 360), max(south, -90), min(north, 90)
        return Extent(self.west, east, south, north, self.projection)

    def strips(self, pixels: int = 65_536) -> list[slice]:
        """Runs of whole rows with about that many pixels each."""
        return slices(self.rows, pixels // self.columns)

    def thinned(self, step: int) -> RasterGrid:
        """The grid of every so many rows and columns."""
        rows, columns = -(-self.rows // step), -(-self.columns // step)
        width, height = self.pixel_width * step, self.pixel_height * step
        return replace(self, pixel_width=width, pixel_height=height, rows=rows, columns=columns)

    def lonlat_at(self, row: Array, column: Array) -> tuple[Array, Array]:
        """Longitude and latitude at fractional pixel positions, where (0, 0) is the north-west corner."""
        x, y = np.broadcast_arrays(self.west + column * self.pixel_width, self.north - row * self.pixel_height)
        return self.projection.to_lonlat(x, np.clip(y, -90, 90) if self.projection.geographic else y)

    def centres(self, rows: slice = EVERYTHING) -> tuple[Array, Array]:
        """Longitude and latitude of the pixel centres."""
        return self.lonlat_at(np.arange(self.rows)[rows, None] + 0.5, np.arange(self.columns) + 0.5)

    def sides_km(self, row: Array, column: Array) -> tuple[Array, Array]:
        """The ground vectors of one step down and one step across, at pixels."""
        down = [cartesian_km(*self.lonlat_at(row + 0.5 + step, column + 0.5)) for step in (-0.125, 0.125)]
        across = [cartesian_km(*self.lonlat_at(row + 0.5, column + 0.5 + step)) for step in (-0.125, 0.125)]
        return 4 * (down[1] - down[0]), 4 * (across[1] - across[0])

    def areas_km2(self) -> Array:
        """The true area of every pixel."""
        columns = np.arange(1 if self.projection.geographic else self.columns)
        parts = [np.cross(*self.sides_km(np.arange(self.rows)[rows, None], columns)) for rows in self.strips()]
        return np.broadcast_to(np.concatenate([np.linalg.norm(part, axis=-1) for part in parts]), self.shape)

    def position_of(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        """The inverse of `lonlat_at`: fractional rows and columns."""
        x, y = self.extent.place(lon, lat)
        return (self.north - y) / self.pixel_height, (x - self.west) / self.pixel_width

    def pixel_of(self, lon: Array, lat: Array) -> Array:
        """The flat index of each point's pixel, or -1. A pixel holds its west and north edges."""
        row, column = self.position_of(lon, lat)
        inside = (column > -1e-8) & (column < self.columns + 1e-8) & (row > -1e-8) & (row < self.rows + 1e-8)
        column = np.minimum(np.floor(column + 1e-8), self.columns - 1)
        row = np.minimum(np.floor(row + 1e-8), self.rows - 1)
        return np.where(inside, row * self.columns + column, -1).astype(np.int64)


@dataclass(frozen=True, repr=False)
class Raster(Brief):
    """Named bands on one grid.

    Parameters
    ----------
    grid : RasterGrid
    values : ndarray
        By band, row and column, with NaN for no data. Rows run from north to south.
    names : tuple of str
        One for each band.

    Examples
    --------
    >>> grid = sr.RasterGrid.covering(sr.Extent(100, 102, 0, 1), 1)
    >>> vs30 = sr.Raster(grid, np.array([[[300.0, 760.0]]]), ("vs30",))
    >>> vs30.sample([101.5, 110], [0.5, 0.5]).tolist()
    [[760.0, nan]]
    """

    grid: RasterGrid
    values: Array
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        settle(self, values=np.asarray(self.values), names=tuple(self.names))
        wanted = (len(self.names), *self.grid.shape)
        if self.values.shape != wanted:
            raise InputError(
                "The values have the shape {found}. Give an array of band, row and column: {wanted}.",
                found=self.values.shape,
                wanted=wanted,
            )

    def _headline(self) -> dict[str, object]:
        return {"rows": self.grid.rows, "columns": self.grid.columns, "crs": self.grid.projection, "names": self.names}

    def to_frame(self) -> Any:
        """A DataFrame with a row for each pixel: the ``lon`` and ``lat`` of its centre, and a column for each band."""
        from pandas import DataFrame

        lon, lat = self.grid.centres()
        bands = {name: band.ravel() for name, band in zip(self.names, self.values)}
        return DataFrame({"lon": lon.ravel(), "lat": lat.ravel(), **bands})

    def strips(self) -> list[tuple[slice, Array]]:
        """Runs of rows, each with its values."""
        return [(rows, self.values[:, rows]) for rows in self.grid.strips()]

    def sample(self, lon: Array, lat: Array) -> Array:
        """Each band's value in the pixels that hold the points; NaN outside."""
        check_degrees(lon, lat)
        pixel = self.grid.pixel_of(lon, lat)
        return np.where(pixel >= 0, self.values.reshape(len(self.values), -1)[:, pixel], np.nan)
