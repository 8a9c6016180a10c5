"""Small inputs and simulations that many tests use."""

import csv
from pathlib import Path

import numpy as np

from seismorisk.seismology.catalog.events import Catalog
from seismorisk.seismology.core.progress import Progress
from seismorisk.seismology.core.times import from_days
from seismorisk.seismology.geo.shapes import Shapes

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "resources" / "sample"
RELEASED_SAMPLE = ROOT / "tests" / "release" / "sample"
"""That of release 1.0.0, whose simulated catalogue has an outage, default depths and near-duplicates."""


def table(path):
    """A CSV file's columns, as numbers where they are such."""
    with open(path, newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    for name, cells in columns.items():
        try:
            columns[name] = np.where(cells == "", "nan", cells).astype(float)
        except ValueError:
            continue
    return columns


def listening():
    """A progress, and the list that its messages and warnings go to."""
    said = []
    return Progress(info=said.append, warn=said.append), said


def events(days=0.0, lon=100.0, lat=0.0, mag=5.0, depth_km=10.0):
    """``days`` counts from 2000."""
    return Catalog.of(from_days(np.asarray(days) + 10_957), lon, lat, mag, depth_km)


def magnitudes(rng, count, b=1.0, mc=4.0, step=0.1):
    """Rounded magnitudes, complete from ``mc``."""
    return np.round((mc - step / 2 + rng.exponential(1 / (b * np.log(10)), count)) / step) * step


def box(west, east, south, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def polygons(*ring_lists):
    return Shapes.from_geojson({"type": "Polygon", "coordinates": rings} for rings in ring_lists)


def lines(*vertex_lists):
    return Shapes.from_geojson({"type": "LineString", "coordinates": vertices} for vertices in vertex_lists)


def thomas_points(rng, kappa, scale_km, children, side_km=600.0, slope=0.0):
    """A Thomas process in a square at the equator, thinned by exp(slope x east km) with slope <= 0."""
    margin = 5 * scale_km
    parents = rng.uniform(-margin, side_km + margin, (rng.poisson(kappa * (side_km + 2 * margin) ** 2), 2))
    xy = np.repeat(parents, rng.poisson(children, len(parents)), axis=0)
    xy = xy + rng.normal(0, scale_km, xy.shape)
    xy = xy[((xy > 0) & (xy < side_km)).all(axis=1)]
    xy = xy[rng.random(len(xy)) < np.exp(slope * xy[:, 0])]
    return events(np.linspace(0, 3652.5, len(xy)), 100 + xy[:, 0] / 111.32, xy[:, 1] / 110.57 - 2.7)
