"""The runs whose numbers are recorded: those that the release's description lists, and variants for other branches.

A case is named "algorithm" or "algorithm/variant". In its parameters "@name" is a file in ``saved``, so every run reads
what the release wrote, and none depends on another.
"""

import json
import shutil
from pathlib import Path

from qgis.core import QgsProcessingModelAlgorithm

import fdsn_server
import real_qgis
from cases import RELEASED_SAMPLE, ROOT

HERE = Path(__file__).resolve().parent
SAVED = HERE / "saved"
RELEASE = json.loads((HERE / "2d1d8f0.json").read_text(encoding="utf-8"))
SUFFIXES = {"sink": ".gpkg", "rasterDestination": ".tif", "folderDestination": ""}

EXTENT = "98,102,-3,1"
EVENTS = {"INPUT": "@events.gpkg"}
GEOLOGY = {"FAULTS": "@faults.gpkg", "SUBDUCTION": "@trench.gpkg", "VOLCANOES": "@volcanoes.gpkg"}
METRIC = {"EXTENT": f"{EXTENT} [EPSG:4326]", "CRS": "EPSG:32747", "PIXEL_SIZE": 20_000}
CLUSTERED = {**EVENTS, "COVARIATES": ["@distances.tif"], "MIN_MAG": 4.4, "SIMULATIONS": 0}
POINTS = {"POINT_SOURCES": "@sources.gpkg"}
AT_SITES = {**POINTS, "SITES": "@sites.geojson"}

VARIANTS = {
    "riskmaps/geology": {**EVENTS, **GEOLOGY, "EXTENT": "99,101,-2,0", "PIXEL_SIZE": 0.1, "MAX_DISTANCE": 150},
    "riskmaps/projected": {**EVENTS, **METRIC, "PIXEL_SIZE": 50_000, "MAX_DISTANCE": 80, "MC": 4.4, "IMT": "SA(1.0)"},
    "importcatalog/filtered": {"INPUT": "@catalog.csv", "EXTENT": EXTENT, "START": "2010-01-01", "MAX_DEPTH": 70},
    "decluster/Uhrhammer": {**EVENTS, "METHOD": 1, "FORESHOCKS": 0.5},
    "decluster/Gruenthal": {**EVENTS, "METHOD": 2, "MAX_DAYS": 200},
    "creategrid/projected": {"EXTENT": f"{EXTENT} [EPSG:4326]", "CRS": "EPSG:32747", "MASK": "@volcanoes.gpkg"},
    "creategrid/across 180": {"EXTENT": "176,184,-20,-14", "SHAPE": 1, "CELL_WIDTH": 2},
    "adaptivegrid/projected": {**EVENTS, "MAX_EVENTS": 200, "CRS": "EPSG:32747"},
    "distancecovariates/projected": {**GEOLOGY, **METRIC},
    "adddistances/events": {**EVENTS, **GEOLOGY},
    "adddistances/polygons": {"INPUT": "@sites.geojson", "FAULTS": "@utm_zones.gpkg"},
    "gutenbergrichter/projected": {**EVENTS, "ZONES": "@utm_zones.gpkg", "MC_METHOD": 3, "HORIZONS": "50"},
    "gutenbergrichter/KS": {**EVENTS, "MC_METHOD": 4, "MMAX": 8, "HORIZONS": "50"},
    "extremevalues/moments": {**EVENTS, "METHOD": 1, "BLOCK": 0, "EMPTY_BLOCKS": 1, "SIMULATIONS": 39},
    "extremevalues/Gumbel": {**EVENTS, "METHOD": 2},
    "neymanscott/Cauchy": {**CLUSTERED, "KERNEL": 1, "METHOD": 1, "SELECT": True},
    "neymanscott/window": {**CLUSTERED, "KERNEL": 2, "METHOD": 2, "WINDOW": "@utm_zones.gpkg"},
    "pointpattern/window": {**EVENTS, "WINDOW": "@utm_zones.gpkg", "MIN_MAG": 4.4, "SIMULATIONS": 19},
    "smoothseismicity/projected": {**EVENTS, "COVARIATES": ["@distances.tif"], **METRIC},
    "smoothseismicity/fixed": {**EVENTS, "METHOD": 2, "BANDWIDTH": 40, "PIXEL_SIZE": 0.25},
    "scoreforecast/baseline": {**EVENTS, "FORECAST": "@smoothed.tif", "BASELINE": "@rates.tif", "MIN_MAG": 4.5},
    "hawkes/given orders": {**EVENTS, "MIN_MAG": 5, "TREND_ORDER": 1, "RESPONSE_ORDER": 2, "SIMULATIONS": 100},
    "etas/fixed p": {**EVENTS, "MIN_MAG": 4.8, "FIXED_P": 1.1, "HISTORY_START": "2005-01-01", "START": "2008-01-01"},
    "buildsources/projected": {**EVENTS, "SUBDUCTION": "@trench.gpkg", **METRIC},
    "hazardraster/projected": {**POINTS, **METRIC},
    "hazardcurves/logic tree": {
        **AT_SITES,
        "FAULT_SOURCES": "@faults.gpkg",
        "CRUST_MODELS": [1, 2],
        "INTERFACE_MODELS": [0, 1],
        "SLAB_MODELS": [1],
        "FAULT_MFD": 1,
        "DIP_SIDE": 2,
    },
    "disaggregate/points": {**AT_SITES, "RUPTURES": 1, "LEVEL": 0.1, "IMT": "SA(0.2)"},
    "aftershockhazard/interface": {"EPICENTRE": "99.5,-1.5", "REGIME": 1, "MAG": 8, "DEPTH": 25, "PIXEL_SIZE": 0.1},
    "sequencehazard/study": {"INPUT": "@design.csv", "FORMULA": 1},
}
CASES = {name: run["parameters"] for name, run in RELEASE["runs"].items()} | VARIANTS


def algorithm_of(case):
    return case.split("/")[0]


def copy_inputs(folder):
    """Copy the inputs, since QGIS may write to a GeoPackage that it opens."""
    shutil.copytree(SAVED, folder, dirs_exist_ok=True)
    shutil.copy(RELEASED_SAMPLE / "simulated_catalog.csv", folder / "catalog.csv")
    shutil.copy(ROOT / "resources" / "designs" / "zulfita_darwis_2024.csv", folder / "design.csv")
    return folder


def located(value, inputs):
    """A parameter's value, with its files found in the folder ``inputs``."""
    if isinstance(value, list):
        return [located(item, inputs) for item in value]
    if value == "@URL":
        return fdsn_server.shared().url
    return str(inputs / value[1:]) if str(value).startswith("@") else value


def tool_of(case, inputs):
    name = algorithm_of(case)
    if not name.endswith(".model3"):
        return real_qgis.algorithm(name)
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(located(name, inputs))
    return model


def file_names(case, tool):
    """The outputs that a case asks for. The variants skip the reports, which are slow and hold no other numbers."""
    if case in RELEASE["runs"]:
        return RELEASE["runs"][case]["destinations"]
    names = [name for name in RELEASE["algorithms"][tool.name()]["parameters"] if name != "REPORT"]
    outputs = [output for output in map(tool.parameterDefinition, names) if output.isDestination()]
    return {output.name(): output.name().lower() + SUFFIXES.get(output.type(), ".json") for output in outputs}


def run_case(case, inputs, folder):
    """What the algorithm returns, and the path of each of its outputs."""
    context = real_qgis.new_context()
    tool = tool_of(case, inputs)
    paths = {name: folder / file for name, file in file_names(case, tool).items()}
    parameters = {name: located(value, inputs) for name, value in CASES[case].items()} | real_qgis.plain(paths)
    valid, message = tool.checkParameterValues(parameters, context)
    assert valid, message
    results, _ = tool.run(parameters, context, real_qgis.Log(), {}, False)
    return results, paths
