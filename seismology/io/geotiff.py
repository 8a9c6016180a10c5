"""Raster files, through rasterio or else GDAL's own bindings. No other module needs either."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.optional import optional_package
from ..geo.raster import RasterGrid

NODATA = -9999.0
Strips = Iterable[tuple[slice, Array]]


def write_geotiff(path: Path, grid: RasterGrid, crs_wkt: str, names: Sequence[str], strips: Strips) -> None:
    """Write bands of floats strip by strip, so that they need not fit in memory. `write_raster` is simpler.

    Parameters
    ----------
    path : path
    grid : RasterGrid
    crs_wkt : str
        The grid's coordinate system.
    names : sequence of str
        One for each band.
    strips : iterable of (slice, ndarray)
        Runs of rows, each with an array of band, row and column. NaN is no data.

    Examples
    --------
    >>> grid = sr.RasterGrid.covering(sr.Extent(100, 102, 0, 1), 1)
    >>> sr.write_geotiff("ones.tif", grid, grid.projection.wkt, ["one"], [(slice(0, 1), np.ones((1, 1, 2)))])
    """
    filled = ((rows, np.where(np.isnan(values), NODATA, values).astype(np.float32)) for rows, values in strips)
    transform = (grid.west, grid.pixel_width, 0.0, grid.north, 0.0, -grid.pixel_height)
    if (rasterio := optional_package("rasterio")) is None:
        _write_with_gdal(path, grid, transform, crs_wkt, names, filled)
        return
    layout = {"width": grid.columns, "height": grid.rows, "count": len(names), "dtype": "float32", "nodata": NODATA}
    place = {"crs": crs_wkt, "transform": rasterio.Affine.from_gdal(*transform)}
    with rasterio.open(path, "w", driver="GTiff", compress="deflate", **layout, **place) as file:
        file.descriptions = tuple(names)
        for rows, values in filled:
            file.write(values, window=((rows.start, rows.stop), (0, grid.columns)))


def _write_with_gdal(
    path: Path, grid: RasterGrid, transform: Sequence[float], crs_wkt: str, names: Sequence[str], strips: Strips
) -> None:
    from osgeo import gdal

    driver = gdal.GetDriverByName("GTiff")
    file = driver.Create(str(path), grid.columns, grid.rows, len(names), gdal.GDT_Float32, ["COMPRESS=DEFLATE"])
    if file is None:
        raise OSError(gdal.GetLastErrorMsg())
    try:
        file.SetGeoTransform(transform)
        file.SetProjection(crs_wkt)
        for band, name in enumerate(names, 1):
            file.GetRasterBand(band).SetDescription(name)
            file.GetRasterBand(band).SetNoDataValue(NODATA)
        for rows, values in strips:
            if file.WriteRaster(0, rows.start, grid.columns, rows.stop - rows.start, values.tobytes()):
                raise OSError(gdal.GetLastErrorMsg())
    finally:
        del file  # closes it


class RasterFile:
    """An open raster. ``transform`` is in GDAL's order, and there is a description, perhaps blank, for each band."""

    def __init__(self, source: str) -> None:
        self._rasterio = optional_package("rasterio")
        try:
            self._file = self._open_with_rasterio(source) if self._rasterio else self._open_with_gdal(source)
        except (OSError, RuntimeError):
            raise InputError("It cannot be read as a raster. Save it as a GeoTIFF.") from None

    def _open_with_rasterio(self, source: str) -> Any:
        file = self._rasterio.open(source)
        self.rows, self.columns = file.shape
        self.transform = file.transform.to_gdal()
        self.wkt = file.crs.to_wkt() if file.crs else ""
        self.descriptions = [text or "" for text in file.descriptions]
        return file

    def _open_with_gdal(self, source: str) -> Any:
        from osgeo import gdal

        if (file := gdal.Open(source)) is None:
            raise OSError(source)
        self.rows, self.columns = file.RasterYSize, file.RasterXSize
        self.transform = file.GetGeoTransform()
        self.wkt = file.GetProjection()
        self.descriptions = [file.GetRasterBand(band + 1).GetDescription() for band in range(file.RasterCount)]
        return file

    def __enter__(self) -> RasterFile:
        return self

    def __exit__(self, *error: object) -> None:
        if self._rasterio:
            self._file.close()
        self._file = None

    def band(self, index: int, rows: slice | None = None) -> Array:
        """Some rows of a band, or all, in its real units and with NaN for no data."""
        rows = rows or slice(0, self.rows)
        try:
            stored, mask, scale, offset = self._read(index + 1, rows)
            return np.where((mask > 0) & np.isfinite(stored), stored, np.nan) * (scale or 1) + (offset or 0)
        except (OSError, RuntimeError, TypeError):  # GDAL's bindings may return None for what they cannot read
            raise InputError("It is damaged. Make it again.") from None

    def _read(self, number: int, rows: slice) -> tuple[Array, Array, float, float]:
        file = self._file
        if self._rasterio:
            window = ((rows.start, rows.stop), (0, self.columns))
            stored, mask = file.read(number, window=window), file.read_masks(number, window=window)
            return stored, mask, file.scales[number - 1], file.offsets[number - 1]
        band, box = file.GetRasterBand(number), (0, rows.start, self.columns, rows.stop - rows.start)
        return band.ReadAsArray(*box), band.GetMaskBand().ReadAsArray(*box), band.GetScale(), band.GetOffset()
