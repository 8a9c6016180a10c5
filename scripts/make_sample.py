"""Write the bundled sample: a simulated Sumatra-like catalogue and schematic geology. Nothing in it is observed."""

from __future__ import annotations

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
SEED, START, DAYS = 2026, np.datetime64("2005-01-01", "ms"), 7305
OUTAGE_DAYS = (2600, 2720)
KM_PER_DEGREE = 111.2
TRENCH = np.array([[93.0, 5.0], [94.6, 2.7], [96.6, 1.0], [98.3, -1.6], [100.3, -4.4], [102.4, -6.7], [105.0, -8.3]])
FAULT = np.array([[95.3, 5.6], [97.6, 3.6], [99.3, 1.6], [100.5, -0.5], [101.9, -2.6], [103.3, -4.3], [104.7, -5.6]])
INLAND = np.array([0.8, 0.6])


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
        (FAULT, 800, (-12, 12), 7.3),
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
    """With what real catalogues have: fading detection, an outage, and default depths."""
    mains = main_shocks(rng)
    events = np.vstack([mains, aftershocks(rng, mains)])
    day = events[:, 0]
    recorded = (
        (events[:, 4] > rng.normal(3.95, 0.13, len(day)))
        & (day < DAYS)
        & ((day < OUTAGE_DAYS[0]) | (day > OUTAGE_DAYS[1]))
    )
    events = events[recorded][np.argsort(day[recorded])]
    events[(events[:, 3] < 35) & (rng.random(len(events)) < 0.2), 3] = 10
    rows = (
        f"{START + np.timedelta64(round(day * 86_400), 's')!s:.19}Z,{lat:.2f},{lon:.2f},{depth:.0f},{mag:.1f},yes"
        for day, lon, lat, depth, mag in events
    )
    return "\n".join(["time,latitude,longitude,depth,mag,simulated", *rows, ""])


def layer(kind: str, features: list[tuple[dict[str, object], Array]]) -> str:
    rows = (
        json.dumps(
            {
                "type": "Feature",
                "properties": values,
                "geometry": {"type": kind, "coordinates": place.round(3).tolist()},
            }
        )
        for values, place in features
    )
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(rows) + "\n]}\n"


def write_sample(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    ends = np.linspace(0, 1, 13)
    faults: list[tuple[dict[str, object], Array]] = [
        (
            {"name": f"Schematic fault {at + 1}", "mechanism": "strike-slip", "mmax": 7.3, "slip_rate": 10},
            along(FAULT, ends[at : at + 2]),
        )
        for at in range(12)
    ]
    cones = along(FAULT, np.linspace(0.03, 0.97, 18)) + rng.normal(0.12, 0.12, (18, 2))
    files = {
        "simulated_catalog.csv": catalogue(rng),
        "schematic_faults.geojson": layer("LineString", faults),
        "schematic_trench.geojson": layer("LineString", [({"name": "Schematic trench"}, TRENCH)]),
        "schematic_volcanoes.geojson": layer(
            "Point", [({"name": f"Schematic volcano {at}"}, cone) for at, cone in enumerate(cones, 1)]
        ),
    }
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())


if __name__ == "__main__":
    write_sample(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "resources" / "sample")
