"""Write resources/land.txt from the copy of Natural Earth's countries that comes with QGIS.

Usage: make_land.py [world_map.gpkg]
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from osgeo import ogr

WORLD_MAP = "/usr/share/qgis/resources/data/world_map.gpkg"
TARGET = Path(__file__).parent.parent / "resources" / "land.txt"
WORLD_EDGE = np.array([180_000, 90_000])
EDGE_GAP = 100
"""QGIS's copy stops this far short of the antimeridian and the pole, which would leave a strip of sea in Fiji."""
HEADER = """\
# Outlines of the countries. Made with Natural Earth (1:10m, version 4.1.0, public domain), as generalised by QGIS.
# Written by scripts/make_land.py. One closed ring a line, in thousandths of a degree: its west, east, south and north,
# a colon, the longitude and latitude of its first vertex, and the steps to the others. Land is on a ring's left.
"""


def write_land(world_map: str, target: Path) -> None:
    file = ogr.Open(world_map)
    lines = [_line(ring) for country in file.GetLayerByName("countries") for ring in _rings(country.GetGeometryRef())]
    target.write_text(HEADER + "".join(lines), encoding="ascii")


def _rings(country: ogr.Geometry) -> Iterator[np.ndarray]:
    """In whole thousandths of a degree. Outer rings run anticlockwise, and holes clockwise."""
    for polygon in ogr.ForceToMultiPolygon(country):
        for at, outline in enumerate(polygon):
            ring = np.round(np.array(outline.GetPoints())[:, :2] * 1000).astype(np.int64)
            ring = np.where(np.abs(ring) >= WORLD_EDGE - EDGE_GAP, np.sign(ring) * WORLD_EDGE, ring)
            ring = ring[np.append(True, np.diff(ring, axis=0).any(axis=1))]
            x, y = ring.T
            twice_area = np.sum(x[:-1] * y[1:] - x[1:] * y[:-1])
            is_outer = at == 0
            if twice_area != 0:
                yield ring if (twice_area > 0) == is_outer else ring[::-1]


def _line(ring: np.ndarray) -> str:
    x, y = ring.T
    steps = np.diff(ring, axis=0, prepend=0)
    return f"{x.min()} {x.max()} {y.min()} {y.max()}:{' '.join(map(str, steps.ravel()))}\n"


if __name__ == "__main__":
    write_land(sys.argv[1] if len(sys.argv) > 1 else WORLD_MAP, TARGET)
