"""Write the bundled sample: a Sumatra-like catalogue, geology, towns and districts. All of it is simulated."""

from __future__ import annotations

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Features = list[tuple[dict[str, object], Array]]
SEED, START, DAYS = 2026, np.datetime64("2005-01-01", "ms"), 7305
KM_PER_DEGREE = 111.2
TRENCH = np.array([[93.0, 5.0], [94.6, 2.7], [96.6, 1.0], [98.3, -1.6], [100.3, -4.4], [102.4, -6.7], [105.0, -8.3]])
FAULT = np.array([[95.3, 5.6], [97.6, 3.6], [99.3, 1.6], [100.5, -0.5], [101.9, -2.6], [103.3, -4.3], [104.7, -5.6]])
INLAND = np.array([0.8, 0.6])
SLIP_RATES_MM = (4, 4, 6, 5, 4, 5, 6, 5, 4, 5, 6, 5)
CONVERGENCE_MM = 30
TOWNS = {
    "Akasia": (95.6, 5.3, 260),
    "Beringin": (97.3, 4.9, 190),
    "Cemara": (96.7, 4.0, 90),
    "Damar": (98.5, 3.4, 2100),
    "Eboni": (98.1, 2.6, 70),
    "Gaharu": (100.0, 2.2, 150),
    "Jati": (99.2, 1.2, 220),
    "Kenanga": (101.3, 0.8, 950),
    "Mahoni": (100.2, -0.4, 880),
    "Nangka": (102.7, -0.5, 130),
    "Pinus": (101.3, -2.0, 100),
    "Randu": (103.4, -1.8, 600),
    "Sengon": (102.4, -3.7, 370),
    "Tembesu": (104.6, -3.2, 1600),
    "Ulin": (103.6, -4.3, 120),
    "Waru": (105.1, -5.2, 1100),
}
"""Invented towns, named after trees: longitude, latitude and thousands of people."""
LAND = Path(__file__).parent.parent / "resources" / "land.txt"


def along(line: Array, share: Array) -> Array:
    return np.column_stack([np.interp(share, np.linspace(0, 1, len(line)), axis) for axis in line.T])


def magnitudes(rng: np.random.Generator, count: int, top: float | Array) -> Array:
    """b = 1 from M 3.7."""
    return 3.7 - np.log10(1 - rng.random(count) * (1 - 10 ** (3.7 - top)))


def main_shocks(rng: np.random.Generator) -> Array:
    """Rows of day, longitude, latitude, depth and magnitude."""
    patches = rng.random(40)
    parts = []
    for line, count, (near, far), top in (
        (TRENCH, 2600, (20, 210), 8.2),
        (TRENCH, 900, (230, 370), 7.6),
        (FAULT, 1400, (-12, 12), 7.3),
    ):
        share = np.where(
            rng.random(count) < 0.5, rng.random(count), rng.choice(patches, count) + rng.normal(0, 0.01, count)
        )
        km = near + (far - near) * rng.beta(2, 2, count)
        place = along(line, np.abs(share)) + (km[:, None] * INLAND + rng.normal(0, 6, (count, 2))) / KM_PER_DEGREE
        depth = rng.uniform(4, 18, count) if line is FAULT else 5 + 0.2 * km + 0.6 * np.maximum(km - 210, 0)
        parts.append(np.column_stack([rng.uniform(0, DAYS, count), place, depth, magnitudes(rng, count, top)]))
    scattered = rng.uniform((0, 93, -8, 5), (DAYS, 107, 7, 25), (120, 4))
    return np.vstack([*parts, np.column_stack([scattered, magnitudes(rng, 120, 6.5)])])


def aftershocks(rng: np.random.Generator, mains: Array) -> Array:
    events = np.repeat(mains, rng.poisson(0.08 * 10 ** (0.85 * (mains[:, 4] - 3.7))), axis=0)
    count, spread_km = len(events), 2 + 10 ** (0.5 * events[:, 4] - 2.2)
    events[:, 0] += 0.02 * ((1 - 0.9 * rng.random(count)) ** -4 - 1)
    events[:, 1:3] += rng.normal(0, 1, (count, 2)) * spread_km[:, None] / KM_PER_DEGREE
    events[:, 4] = magnitudes(rng, count, events[:, 4])
    return events


def catalogue(rng: np.random.Generator) -> str:
    """As a good network records it: detection fades below M 4.2, and misses an event within 30 s of another."""
    mains = main_shocks(rng)
    events = np.vstack([mains, aftershocks(rng, mains)])
    events = events[(events[:, 4] > rng.normal(3.95, 0.13, len(events))) & (events[:, 0] < DAYS)]
    events = events[np.argsort(events[:, 0])]
    events = events[np.diff(events[:, 0], prepend=-1) * 86_400 > 30]
    events[:, 3] *= rng.normal(1, 0.06, len(events))
    rows = (
        f"{START + np.timedelta64(round(day * 86_400), 's')!s:.19}Z,{lat:.2f},{lon:.2f},{depth:.0f},{mag:.1f},yes"
        for day, lon, lat, depth, mag in events
    )
    return "\n".join(["time,latitude,longitude,depth,mag,simulated", *rows, ""])


def faults() -> Features:
    ends = np.linspace(0, 1, len(SLIP_RATES_MM) + 1)
    return [
        (
            {"name": f"Schematic fault {at + 1}", "mechanism": "strike-slip", "mmax": 7.3, "slip_rate": slip_mm},
            along(FAULT, ends[at : at + 2]),
        )
        for at, slip_mm in enumerate(SLIP_RATES_MM)
    ]


def volcanoes(rng: np.random.Generator) -> Features:
    """In groups, so that the distance to them is not just that to the fault."""
    shares = np.repeat([0.08, 0.45, 0.72], 6) + rng.normal(0, 0.025, 18)
    cones = along(FAULT, np.sort(shares)) + rng.normal(0.2, 0.08, (18, 2))
    return [({"name": f"Schematic volcano {at}"}, cone) for at, cone in enumerate(cones, 1)]


def towns() -> Features:
    return [
        ({"name": name, "population": 1000 * thousands}, np.array([lon, lat]))
        for name, (lon, lat, thousands) in TOWNS.items()
    ]


def districts() -> Features:
    """The part of the island that is nearest to each town, with the town's people and 25 more on each km2."""
    from shapely.geometry import MultiPoint, Point, Polygon
    from shapely.ops import voronoi_diagram

    places = {name: Point(lon, lat) for name, (lon, lat, _) in TOWNS.items()}
    island = next(land for land in map(Polygon, land_rings()) if land.contains(places["Kenanga"]))
    cells = voronoi_diagram(MultiPoint(list(places.values())), envelope=island).geoms
    found: Features = []
    for name, place in places.items():
        pieces = next(cell for cell in cells if cell.contains(place)).intersection(island)
        outline = max(getattr(pieces, "geoms", [pieces]), key=lambda piece: piece.area).normalize()
        people = 1000 * (TOWNS[name][2] + round(0.025 * outline.area * KM_PER_DEGREE**2))
        found.append(({"name": name, "population": people}, np.array([outline.exterior.coords[::-1]])))
    return found


def land_rings() -> list[Array]:
    """As `make_land.py` writes them: steps in thousandths of a degree."""
    steps = (line.split(":")[1].split() for line in LAND.read_text().splitlines() if not line.startswith("#"))
    return [np.cumsum(np.array(ring, dtype=float).reshape(-1, 2), axis=0) / 1000 for ring in steps]


def layer(kind: str, features: Features) -> str:
    rows = (
        json.dumps(
            {
                "type": "Feature",
                "properties": {**values, "simulated": "yes"},
                "geometry": {"type": kind, "coordinates": place.round(3).tolist()},
            }
        )
        for values, place in features
    )
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(rows) + "\n]}\n"


def write_sample(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    trench = {"name": "Schematic trench", "convergence_mm": CONVERGENCE_MM}
    files = {
        "simulated_catalog.csv": catalogue(rng),
        "schematic_faults.geojson": layer("LineString", faults()),
        "schematic_trench.geojson": layer("LineString", [(trench, TRENCH)]),
        "schematic_volcanoes.geojson": layer("Point", volcanoes(rng)),
        "simulated_towns.geojson": layer("Point", towns()),
        "simulated_districts.geojson": layer("Polygon", districts()),
    }
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())


if __name__ == "__main__":
    write_sample(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "resources" / "sample")
