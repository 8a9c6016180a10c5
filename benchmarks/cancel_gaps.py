"""The longest that an algorithm works without asking whether it is cancelled: python cancel_gaps.py ALGORITHM FOLDER.

The time is CPU time, which a busy machine does not stretch. Run it on one thread, so that it includes every chunk of
work. The only other thread is the one on which numba compiles, so a wait for that counts too.
"""

from __future__ import annotations

import json
import os
import sys
import tempfile
import threading
import time
from pathlib import Path
from types import FrameType

from harness import SHARED
from qgis.core import QgsProcessingContext, QgsProcessingFeedback
from whole_cases import cases, prepared, started

LISTED = 6


def heavy_cases(folder: Path) -> dict[str, dict[str, object]]:
    """Those of `whole_cases` with their reports, but the main job is of all Indonesia, from the catalogue's file."""
    data = SHARED / "data"
    found = cases(folder, 1)
    found["riskmaps"] = {
        "INPUT": data / "bmkg.csv",
        "FAULTS": data / "faults_with_rates.geojson",
        "SUBDUCTION": data / "plate_boundaries.geojson",
        "VOLCANOES": data / "volcanoes.geojson",
        "TECTONIC_REGIONS": data / "tectonic_regions.geojson",
        "DISTRICTS": data / "districts.geojson",
        "OUTPUT_FOLDER": folder / "maps",
    }
    found["mergecatalogs"] = {"INPUTS": [str(data / "bmkg.csv"), str(data / "usgs.csv")]}
    people = {"ZONES": data / "districts.geojson"}
    found["scenario"] = {"EPICENTRE": "110.4,-7.9", "MAG": 7.5}
    found["exposure"] = {"SHAKING": folder / "scenario.tif", **people}
    sources = {"POINT_SOURCES": folder / "buildsources.gpkg", "FAULT_SOURCES": data / "faults_with_rates.geojson"}
    found["annualrisk"] = {**sources, **people}
    found["sitereport"] = {**sources, "POINT": "100.4,-0.9"}
    return {name: {"REPORT": folder / "report.html", **given} for name, given in found.items()}


class Stopwatch(QgsProcessingFeedback):
    """Keeps each gap between two checks, with the places of both."""

    def __init__(self) -> None:
        super().__init__()
        self.gaps: list[tuple[float, str, str]] = []
        self._last, self._place = time.process_time(), "start"

    def isCanceled(self) -> bool:
        if threading.current_thread() is threading.main_thread():
            self.mark(_place(sys._getframe(1)))
        return False

    def mark(self, place: str) -> None:
        self.gaps.append((time.process_time() - self._last, self._place, place))
        self._last, self._place = time.process_time(), place


def _place(frame: FrameType | None) -> str:
    places: list[str] = []
    while frame is not None and len(places) < 3:
        if (path := Path(frame.f_code.co_filename)).parent.name != "core":
            places.append(f"{path.parent.name}/{path.name}:{frame.f_lineno}")
        frame = frame.f_back
    return " < ".join(places)


def main(name: str, folder: Path, scratch: Path) -> None:
    application, _plugin, _ = started(scratch)
    tool, parameters = prepared(application, name, folder, heavy_cases(folder)[name])
    stopwatch = Stopwatch()
    tool.run(parameters, QgsProcessingContext(), stopwatch, {}, False)
    stopwatch.mark("end")
    gaps = sorted(stopwatch.gaps, reverse=True)
    print(json.dumps({"cpu_s": sum(gap[0] for gap in gaps), "longest": gaps[:LISTED]}), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1], Path(sys.argv[2]), Path(temporary))
    os._exit(0)  # QGIS can crash while Python tears it down
