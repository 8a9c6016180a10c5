"""Whole algorithms in QGIS, from files to files: python whole_cases.py ALGORITHM FOLDER TIMES."""

from __future__ import annotations

import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from harness import ROOT, SHARED, timed
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback


def cases(folder: Path, times: int) -> dict[str, dict[str, Any]]:
    """In an order in which each can use the outputs of those before. ``times`` multiplies the main input."""
    data, finer = SHARED / "data", times**-0.5
    geology = {
        "FAULTS": data / "faults.geojson",
        "SUBDUCTION": data / "subduction.geojson",
        "VOLCANOES": data / "volcanoes.geojson",
    }
    events, everywhere, sumatra = (
        {"INPUT": folder / "importcatalog.gpkg"},
        {"EXTENT": "95,141,-11,6"},
        {"EXTENT": "95,107,-6,6"},
    )
    large, sources = {**events, "MIN_MAG": 5}, {"POINT_SOURCES": folder / "buildsources.gpkg"}
    zones, sites = {"ZONES": folder / "creategrid.gpkg"}, {"SITES": folder / "sites.csv"}
    return {
        "importcatalog": {"INPUT": folder / "catalog.csv"},
        "auditcatalog": events,
        "decluster": events,
        "creategrid": {**everywhere, "CELL_WIDTH": 0.88 * finer},
        "adaptivegrid": events,
        "distancecovariates": {**geology, **everywhere, "PIXEL_SIZE": 0.1 * finer},
        "adddistances": {**events, **geology},
        "gutenbergrichter": {**events, **zones},
        "extremevalues": {**events, **zones, "START": "2008-01-01"},
        "neymanscott": {**large, "COVARIATES": [str(folder / "distancecovariates.tif")]},
        "pointpattern": {**large, "SIMULATIONS": 19, "K_TABLE": folder / "k.gpkg"},
        "smoothseismicity": {**large, **everywhere, "PIXEL_SIZE": 0.1, "SUMMARY": folder / "model.json"},
        "scoreforecast": {**large, "FORECAST": folder / "smoothseismicity.tif"},
        "simulatecatalog": {"MODEL": folder / "model.json"},
        "hawkes": large,
        "etas": large,
        "buildsources": {**events, **sumatra, "SUBDUCTION": geology["SUBDUCTION"], "PIXEL_SIZE": 0.1},
        "hazardraster": {**sources, **sumatra, "PIXEL_SIZE": 0.1 * finer},
        "hazardcurves": {**sources, **sites},
        "disaggregate": {**sources, **sites},
        "aftershockhazard": {"EPICENTRE": "100,0", **sumatra, "PIXEL_SIZE": 0.04 * finer},
        "sequencehazard": {"INPUT": folder / "design.csv"},
        "riskmaps": {**events, **geology, **sumatra, "PIXEL_SIZE": 0.1, "OUTPUT_FOLDER": folder / "maps"},
    }


def started(scratch: Path) -> tuple[QgsApplication, Any, float]:
    """QGIS, the plugin, and the seconds that loading it took."""
    (scratch / "seismorisk").symlink_to(ROOT)
    sys.path.insert(0, str(scratch))
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(scratch), XDG_RUNTIME_DIR=str(scratch))
    application = QgsApplication([], False)
    application.initQgis()
    start = time.perf_counter()
    plugin = __import__("seismorisk").classFactory(None)
    plugin.initProcessing()
    return application, plugin, time.perf_counter() - start


def prepared(application: QgsApplication, name: str, folder: Path, case: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """An algorithm and its parameters."""
    tool = application.processingRegistry().createAlgorithmById(f"seismorisk:{name}")
    output = tool.parameterDefinition("OUTPUT")
    given = {
        "OUTPUT": folder / f"{name}.{'gpkg' if output is None or output.type() == 'sink' else 'tif'}",
        **case,
    }
    return tool, {key: str(value) if isinstance(value, Path) else value for key, value in given.items()}


def main(name: str, folder: Path, times: int, scratch: Path) -> None:
    application, _plugin, loading_s = started(scratch)
    if name == "loading":
        timed(lambda: loading_s)
        return
    tool, parameters = prepared(application, name, folder, cases(folder, times)[name])
    timed(
        lambda: tool.run(parameters, QgsProcessingContext(), QgsProcessingFeedback(), {}, False)[1],
        2 if times == 1 else 1,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), Path(temporary))
    os._exit(0)  # QGIS can crash while Python tears it down
