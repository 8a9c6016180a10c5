"""Record the fingerprints in tests/release/numbers, which tests/release/test_numbers.py holds the checkout to.

When a change corrects a result on purpose, record only the cases that it should alter, read the diff, and commit it
with the change and the reason:

    /usr/bin/python3 scripts/record_release.py hazardraster "hazardcurves/logic tree"

A name stands for every case that starts with it. To add a case, put it in tests/release/recorded_runs.py and record it
from a copy of the release, with ``--checkout FOLDER``. The files in tests/release/saved stand for what users have on
their disks, so ``--saved``, which writes them again, is only ever run on the release.
"""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
EXTENT = "98,102,-3,1"


def use_plugin_in(checkout: Path, scratch: Path) -> None:
    """Make a checkout importable as ``seismorisk``, with its own test support, and start QGIS."""
    (scratch / "seismorisk").symlink_to(checkout.resolve())
    sys.path[:0] = map(str, (scratch, checkout.resolve() / "tests" / "support", ROOT / "tests" / "release"))
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(scratch), XDG_RUNTIME_DIR=str(scratch))
    os.environ.update(TZ="Asia/Jayapura", LC_ALL="C.UTF-8")  # as in tests/conftest.py

    import real_qgis

    real_qgis.start()


def save_files(folder: Path) -> None:
    """Write what a user of the release would have kept, each file from those before it."""
    from real_qgis import run
    from recorded_runs import SAVED, copy_inputs, located

    def save(algorithm: str, outputs: dict[str, str], **parameters: Any) -> None:
        for name in outputs.values():
            (folder / name).unlink(missing_ok=True)
        given = {name: located(value, folder) for name, value in parameters.items()}
        run(algorithm, **given, **{output: folder / name for output, name in outputs.items()})
        for name in outputs.values():
            shutil.copy(folder / name, SAVED)

    copy_inputs(folder)
    geology = {"FAULTS": "faults.gpkg", "SUBDUCTION": "trench.gpkg", "VOLCANOES": "volcanoes.gpkg"}
    lines = {"FAULTS": "@faults.gpkg", "SUBDUCTION": "@trench.gpkg"}
    observed = {"INPUT": "@events.gpkg", "GAPS": "@outages.gpkg"}
    spatial = {**observed, "COVARIATES": ["@distances.tif"], "MIN_MAG": 4.2}
    temporal = {**observed, "MIN_MAG": 4.5, "SIMULATIONS": 100, "OUTPUT": "memory:"}
    utm = {"EXTENT": "98.5,101.5,-2.5,0.5 [EPSG:4326]", "CRS": "EPSG:32747"}
    source_grid = {"SUBDUCTION": "@trench.gpkg", "EXTENT": EXTENT, "PIXEL_SIZE": 0.25}

    save("loadsample", geology, OUTPUT="memory:")
    save("importcatalog", {"OUTPUT": "events.gpkg"}, INPUT="@catalog.csv")
    save("auditcatalog", {"OUTPUT": "outages.gpkg"}, INPUT="@events.gpkg")
    save("decluster", {"MAINSHOCKS": "mainshocks.gpkg"}, INPUT="@events.gpkg", OUTPUT="memory:")
    save("creategrid", {"OUTPUT": "zones.gpkg"}, EXTENT="94,106,-7,5", CELL_WIDTH=6)
    save("creategrid", {"OUTPUT": "utm_zones.gpkg"}, **utm, SHAPE=1, CELL_WIDTH=200_000)
    save("gutenbergrichter", {"OUTPUT": "recurrence.gpkg"}, **observed, ZONES="@zones.gpkg")
    save("distancecovariates", {"OUTPUT": "distances.tif"}, **lines, EXTENT=EXTENT, PIXEL_SIZE=0.1)
    save("neymanscott", {"OUTPUT": "rates.tif", "SUMMARY": "neymanscott.json"}, **spatial, SIMULATIONS=0)
    smoothed = {"OUTPUT": "smoothed.tif", "SUMMARY": "smoothseismicity.json"}
    save("smoothseismicity", smoothed, **spatial, EXTENT=EXTENT, PIXEL_SIZE=0.1)
    save("hawkes", {"SUMMARY": "hawkes.json"}, **temporal, HARMONICS=1)
    save("etas", {"SUMMARY": "etas.json"}, **temporal)
    save("buildsources", {"OUTPUT": "sources.gpkg"}, INPUT="@mainshocks.gpkg", GAPS="@outages.gpkg", **source_grid)
    save_model(SAVED / "own.model3")


def save_model(path: Path) -> None:
    """A model such as a user would draw."""
    from seismorisk.scripts.model_building import Model

    model = Model("My own model")
    events = model.input("decluster", "INPUT")
    mainshocks = model.step("decluster", INPUT=events)["MAINSHOCKS"]
    cells = model.step("creategrid", EXTENT=EXTENT, CELL_WIDTH=2)["OUTPUT"]
    model.output(model.step("gutenbergrichter", INPUT=mainshocks, ZONES=cells)["OUTPUT"], "Recurrence")
    sources = model.step("buildsources", INPUT=mainshocks, EXTENT=EXTENT, PIXEL_SIZE=0.5)["OUTPUT"]
    hazard = model.step("hazardraster", POINT_SOURCES=sources, EXTENT="100,101,-1,0", PIXEL_SIZE=0.25)
    model.output(hazard["OUTPUT"], "Shaking")
    model.save(path)


def record(names: list[str], scratch: Path) -> None:
    import fingerprints
    from recorded_runs import CASES, copy_inputs, run_case

    inputs = copy_inputs(scratch / "inputs")
    for case in CASES:
        if case.startswith(tuple(names)):
            started = time.process_time()
            outputs = run_case(case, inputs, Path(tempfile.mkdtemp(dir=scratch)))
            fingerprints.save(case, fingerprints.of_run(*outputs))
            print(f"{time.process_time() - started:5.1f} s  {case}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=[""], help="the cases to record (default: all)")
    parser.add_argument("--checkout", type=Path, default=ROOT, help="the plugin to run (default: this one)")
    parser.add_argument("--saved", action="store_true", help="first write the files in tests/release/saved")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        use_plugin_in(arguments.checkout, scratch)
        if arguments.saved:
            save_files(scratch / "saving")
        record(arguments.names, scratch)
    os._exit(0)  # QGIS can crash as Python takes it apart


if __name__ == "__main__":
    main()
