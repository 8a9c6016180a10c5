"""Write GeoTIFF files strip by strip, with rasterio or else GDAL's own bindings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ..core.arrays import Array
from ..core.optional import optional_package
from ..geo.raster import RasterGrid

NODATA = -9999.0
Strips = Iterable[tuple[slice, Array]]


def write_geotiff(path: Path, grid: RasterGrid, crs_wkt: str, names: Sequence[str], strips: Strips) -> None:
    """Write named float bands. Each strip is its rows and an array of band, row and column, with NaN for no data."""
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
