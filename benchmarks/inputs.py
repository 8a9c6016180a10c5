"""The inputs that the benchmarks share, made from the real data."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from harness import ROOT, SHARED
from osgeo import osr

sys.path.insert(0, str(ROOT))
from seismology.catalog.events import Catalog
from seismology.core.arrays import Array
from seismology.geo.covariates import distance_raster
from seismology.geo.raster import RasterGrid
from seismology.geo.shapes import Shapes
from seismology.io.importing import import_catalog

GEOLOGY = {"fault": "faults", "subduction": "subduction", "volcano": "volcanoes"}


class Laea:
    """An equal-area plane in metres, for the peer that knows only planes."""

    geographic = False

    def __init__(self, centre_lon: float) -> None:
        degrees, metres = osr.SpatialReference(), osr.SpatialReference()
        degrees.ImportFromProj4("+proj=longlat +datum=WGS84")
        metres.ImportFromProj4(f"+proj=laea +lat_0=0 +lon_0={centre_lon} +datum=WGS84")
        self._to, self._from = (
            osr.CoordinateTransformation(metres, degrees),
            osr.CoordinateTransformation(degrees, metres),
        )

    def to_lonlat(self, x: Array, y: Array) -> tuple[Array, Array]:
        return _convert(self._to, x, y)

    def from_lonlat(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return _convert(self._from, lon, lat)


def _convert(transform: osr.CoordinateTransformation, x: Array, y: Array) -> tuple[Array, Array]:
    points = np.array(transform.TransformPoints(np.column_stack([np.ravel(x), np.ravel(y)]).tolist()))
    return points[:, 0].reshape(np.shape(x)), points[:, 1].reshape(np.shape(x))


def plane(region: str) -> RasterGrid:
    if region == "sumatra":
        return RasterGrid(-720e3, 640e3, 1e4, 1e4, 128, 144, Laea(100.8))
    return RasterGrid(-2560e3, 700e3, 1e4, 1e4, 196, 512, Laea(118))


def catalog(name: str = "bmkg") -> Catalog:
    return import_catalog(SHARED / "data" / f"{name}.csv").catalog.in_time_order()


def features(name: str) -> list[dict[str, dict[str, object]]]:
    return list(json.loads((SHARED / "data" / f"{name}.geojson").read_text(encoding="utf-8"))["features"])


def shapes(name: str) -> Shapes:
    return Shapes.from_geojson(feature["geometry"] for feature in features(name))


def repeated(events: Catalog, times: int) -> Catalog:
    """A catalogue that goes on for so many times as long: the copies follow each other, slightly moved."""
    span, rng = np.ptp(events.time) + np.timedelta64(1, "D"), np.random.default_rng(0)
    copy, longer = np.repeat(np.arange(times), len(events)), events[np.tile(np.arange(len(events)), times)]
    lon, lat = (
        np.round(values + (copy > 0) * rng.normal(0, 0.05, len(copy)), 2) for values in (longer.lon, longer.lat)
    )
    return replace(longer, time=longer.time - (times - 1 - copy) * span, lon=lon, lat=lat, row=np.arange(len(copy)))


def write_csv(path: Path, events: Catalog) -> Path:
    columns = (np.datetime_as_string(events.time), events.lat, events.lon, events.depth_km, events.mag)
    rows = (",".join(map(str, row)) for row in zip(*(column.tolist() for column in columns)))
    path.write_text("\n".join(["time,latitude,longitude,depth,magnitude", *rows]))
    return path


def write_for_peers(folder: Path) -> None:
    bmkg, reference = catalog(), SHARED / "reference" / "spatstat_sumatra" / "events.csv"
    write_csv(folder / "bmkg.csv", bmkg)
    np.savetxt(
        folder / "cell.csv",
        bmkg.mag[(bmkg.lon > 95.005) & (bmkg.lon < 100.005) & (bmkg.lat > 3.005) & (bmkg.lat < 6.005)],
        "%.1f",
    )
    np.savetxt(
        folder / "maxima.csv",
        6 + 2.5 * (1 - np.random.default_rng(0).exponential(size=(1000, 100)) ** 0.2),
        "%.3f",
        ",",
    )
    for region, events in {"sumatra": import_catalog(reference).catalog, "indonesia": bmkg[bmkg.mag > 3.85]}.items():
        grid = plane(region)
        events = events[grid.pixel_of(events.lon, events.lat) >= 0]
        columns = [events.lon, events.lat, *(metres / 1000 for metres in grid.extent.place(events.lon, events.lat))]
        np.savetxt(folder / f"{region}_events.csv", np.column_stack(columns), "%.6f", ",")
        (folder / f"{region}_box.csv").write_text(
            ",".join(str(getattr(grid.extent, side) / 1000) for side in ("west", "east", "south", "north")) + "\n"
        )
        distances = distance_raster({name: shapes(file) for name, file in GEOLOGY.items()}, grid)
        for name, km in zip(distances.names, distances.values):
            np.savetxt(folder / f"{region}_{name}.csv", km / 100, "%.5f", ",")
