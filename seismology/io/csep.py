"""Forecasts in the two text formats of pyCSEP."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.parallel import slices
from ..core.progress import SILENT, Progress
from ..core.times import from_days
from ..geo.earth import wrap_longitude
from ..geo.raster import RasterGrid
from ..spacetime.forecast.magnitudes import BentLaw
from ..spacetime.forecast.result import SequenceForecast

CATALOG_HEADER = "lon,lat,mag,time_string,depth,catalog_id,event_id"
MAG_BIN = 0.1
MOST_GRIDDED_ROWS = 10_000_000
ROWS_AT_ONCE = 50_000


def write_catalogs(forecast: SequenceForecast, depth_km: Array, path: Path, progress: Progress = SILENT) -> None:
    """Every future, with a depth for each event. An empty one is a row with its id alone.

    Longitudes run on past 180 degrees where the grid's do, as pyCSEP's regions cannot wrap.
    """
    futures, extent = forecast.futures, forecast.grid.extent.in_lonlat()
    lon = wrap_longitude(futures.lon, (extent.west + extent.east) / 2)
    empty = np.setdiff1d(np.arange(futures.count), futures.catalog)
    catalog = np.concatenate([futures.catalog, empty])
    order = np.argsort(catalog, kind="stable")
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write(CATALOG_HEADER + "\n")
        for part in progress.each(slices(len(order), ROWS_AT_ONCE)):
            is_event = order[part] < len(lon)
            at = order[part][is_event]
            times = np.datetime_as_string(from_days(futures.days[at]), "us")
            columns = (values.tolist() for values in (lon[at], futures.lat[at], futures.mag[at], times, depth_km[at]))
            cells = np.full(len(is_event), ",,,,", dtype=object)
            cells[is_event] = list(map("{:.6f},{:.6f},{:.4f},{},{:.1f}".format, *columns))
            file.writelines(map("{},{},\n".format, cells, catalog[order[part]].tolist()))


def write_gridded(
    forecast: SequenceForecast, depths_km: tuple[float, float], path: Path, progress: Progress = SILENT
) -> None:
    """The expected count in each pixel and bin of magnitude, between a top and a bottom depth."""
    grid = forecast.grid
    edges, shares = magnitude_bins(forecast)
    check_gridded(grid, len(shares))
    bins = [f"{depths_km[0]:g} {depths_km[1]:g} {low:.6g} {high:.6g}" for low, high in zip(edges, edges[1:])]
    lon = np.round(grid.west + grid.pixel_width * np.arange(grid.columns + 1), 9).tolist()
    lat = np.round(grid.north - grid.pixel_height * np.arange(grid.rows + 1), 9).tolist()
    with path.open("w", encoding="ascii", newline="\n") as file:
        for column in progress.each(range(grid.columns)):
            for row in reversed(range(grid.rows)):
                cell = f"{lon[column]} {lon[column + 1]} {lat[row + 1]} {lat[row]}"
                counts = (forecast.expected[row, column] * shares).tolist()
                file.writelines(f"{cell} {each} {count:.6e} 1\n" for each, count in zip(bins, counts))


def magnitude_bins(forecast: SequenceForecast) -> tuple[Array, Array]:
    """Their edges, and the share of events in each. Rounded magnitudes lie in the middle of theirs."""
    width = max(MAG_BIN, forecast.mag_step)
    lowest = forecast.m0 - forecast.mag_step / 2
    edges = lowest + width * np.arange(max(int(np.ceil((forecast.mmax - lowest) / width - 1e-6)), 2) + 1)
    law = BentLaw(forecast.b_value, forecast.m0, forecast.mmax, forecast.mag_step, bend=forecast.bend)
    shares = -np.diff(law.share_above(edges))
    return edges, shares / shares.sum()


def check_gridded(grid: RasterGrid, bins: int = 1) -> None:
    """Refuse a grid that the format cannot hold."""
    if not grid.projection.geographic:
        raise InputError("{GRIDDED} needs pixels of longitude and latitude. Leave {CRS} blank.")
    if (rows := grid.rows * grid.columns * bins) > MOST_GRIDDED_ROWS:
        raise InputError(
            "{GRIDDED} would have {rows:,} rows, and the limit is {limit:,}. Give a larger {PIXEL_SIZE}.",
            rows=rows,
            limit=MOST_GRIDDED_ROWS,
        )
