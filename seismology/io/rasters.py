"""Rasters in and out: files of any kind that GDAL reads, and styled GeoTIFFs."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.effects import MinorWarning
from ..core.errors import InputError, blaming
from ..core.messages import Message
from ..core.progress import Progress
from ..figures.legends import VIRIDIS, Classes, even_breaks
from ..figures.qml import raster_qml
from ..figures.raster_map import RasterMap, StreamedMap
from ..geo.projection import Projection, as_projection
from ..geo.raster import MAX_PIXELS, Raster, RasterGrid
from .appendix import append
from .geotiff import RasterFile, save_geotiff
from .staging import staged

MAX_BANDS = 20
PREVIEW_SIDE, PREVIEW_VALUES = 1500, 4e6


def read_raster(path: str | os.PathLike[str]) -> RasterMap:
    """Read every band of a raster file, in its own CRS.

    Parameters
    ----------
    path : path
        A GeoTIFF, or any raster that GDAL reads, of at most 25 million pixels and 20 bands.

    Returns
    -------
    Raster
        With NaN for no data, and ``plot()``. A band without a description is named after the file.

    Examples
    --------
    >>> grid = sr.RasterGrid.covering(sr.Extent(100, 102, 0, 1), 1)
    >>> sr.write_raster(sr.Raster(grid, np.array([[[300.0, np.nan]]]), ["vs30"]), "vs30.tif")
    >>> sr.read_raster("vs30.tif").values.tolist()
    [[[300.0, nan]]]
    """
    raster = as_raster(path, "path")
    return RasterMap(raster.grid, raster.values, raster.names, partial(_plain_classes, raster.names))


def _plain_classes(names: tuple[str, ...], values: Array, band: int) -> Classes:
    return Classes(names[band], "", even_breaks(values), VIRIDIS)


def as_raster(given: Any, given_as: str, limit: int = MAX_PIXELS, bands: int | None = None) -> Raster:
    """From a path, a raster, or a result that has one. ``given_as`` is the parameter's template."""
    if isinstance(given, Raster):
        return given
    if hasattr(given, "to_raster"):
        return as_raster(given.to_raster(), given_as)
    if not isinstance(given, (str, os.PathLike)) or not Path(given).exists():
        raise InputError(
            "{name} must be a raster file. Check the path, or save the layer as a GeoTIFF.", name=Message(given_as)
        )
    name = Path(given).stem
    with blaming(Message('Raster "{name}" ({parameter})', name=name, parameter=Message(given_as))):
        return load_raster(str(Path(given).absolute()), name, limit, bands)


def load_raster(source: str, name: str, limit: int, bands: int | None, projection: Projection | None = None) -> Raster:
    """The first ``bands`` bands, or all. ``projection`` overrides that of the file."""
    with RasterFile(source) as file:
        count = bands or len(file.descriptions)
        if file.rows * file.columns > limit or count > MAX_BANDS:
            raise InputError(
                "It is over the limit of {pixels:,} pixels and {bands} bands. Clip or coarsen it.",
                pixels=limit,
                bands=MAX_BANDS,
            )
        grid = grid_of(file, projection)
        values = np.empty((count, *grid.shape), np.float32)
        for band in range(count):
            values[band] = file.band(band)
        unnamed = [name] if len(file.descriptions) == 1 else [f"{name}_{band + 1}" for band in range(count)]
        return Raster(grid, values, tuple(own or made for own, made in zip(file.descriptions, unnamed)))


def grid_of(file: RasterFile, projection: Projection | None = None) -> RasterGrid:
    if projection is None and not file.wkt:
        raise InputError("It has no CRS. Set the one that its coordinates are in.")
    west, width, skew_x, north, skew_y, height = file.transform
    if skew_x or skew_y or width <= 0 or height >= 0:
        raise InputError("Its rows do not run from north to south. Put it through Warp (reproject) first.")
    grid = RasterGrid(west, north, width, -height, file.rows, file.columns, projection or as_projection(file.wkt))
    grid.extent  # noqa: B018  (checks that the coordinates fit the CRS)
    return grid


def write_raster(raster: Any, path: str | os.PathLike[str]) -> None:
    """Write a GeoTIFF, whole or not at all. A map also gets a .qml file, so that it opens in QGIS with its legend.

    Parameters
    ----------
    raster : Raster, or a result that has ``to_raster``
    path : path
        It ends in .tif.

    Examples
    --------
    >>> grid = sr.RasterGrid.covering(sr.Extent(100, 102, 0, 1), 1)
    >>> sr.write_raster(sr.Raster(grid, np.array([[[300.0, 760.0]]]), ["vs30"]), "vs30.tif")
    """
    raster = raster if isinstance(raster, StreamedMap) else as_raster(raster, "raster")
    check_suffix(Path(path), "path")
    with staged() as staging:
        target = staging.path_for(Path(path))
        if isinstance(raster, (RasterMap, StreamedMap)):
            save_map(raster, target)
        else:
            save_geotiff(target, raster.grid, raster.grid.projection.wkt, raster.names, raster.strips())


def check_suffix(path: Path, given_as: str) -> None:
    if path.suffix.lower() not in (".tif", ".tiff"):
        raise InputError(
            '{parameter} is "{name}", but rasters are written as GeoTIFF. End its name in .tif.',
            parameter=Message(given_as),
            name=path.name,
        )


def save_map(raster: RasterMap | StreamedMap, path: Path) -> RasterMap:
    """Write straight to a staged path, and return every so many pixels: enough for a legend and a picture."""
    step = preview_step(raster.grid, len(raster.names))
    kept = []

    def watched() -> Iterator[tuple[slice, Array]]:
        for rows, values in raster.strips():
            kept.append(values[:, -rows.start % step :: step, ::step].astype(np.float32))
            yield rows, values

    save_geotiff(path, raster.grid, raster.grid.projection.wkt, raster.names, watched(), raster.units)
    if raster.record is not None:
        append(path, raster.record())
    values = np.concatenate(kept, axis=1)
    band = raster.styled_band
    preview = RasterMap(
        raster.grid.thinned(step),
        values,
        raster.names,
        raster.legend,
        raster.simulated,
        styled_band=band,
        scales=raster.scales,
    )
    path.with_suffix(".qml").write_text(raster_qml(preview.classes(band), band + 1), encoding="utf-8")
    return preview


def warn_of_earlier_increase(path: Path, progress: Progress) -> None:
    """For a hazard map without aftershocks, which writes no increase beside itself."""
    if (earlier := path.with_name(f"{path.stem}_increase.tif")).is_file():
        progress.warn(
            MinorWarning(
                '"{name}" is not from this run, and does not go with the new map. Move or delete it.', name=earlier.name
            )
        )


def preview_step(grid: RasterGrid, bands: int) -> int:
    by_side = -(-max(grid.shape) // PREVIEW_SIDE)
    by_memory = int(np.sqrt(grid.rows * grid.columns * bands / PREVIEW_VALUES)) + 1
    return max(by_side, by_memory)
