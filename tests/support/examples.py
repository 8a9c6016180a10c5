"""A small run of every algorithm on the simulated sample, for the tests that all of them must pass."""

import numpy as np

import fdsn_server
import geology_mirror
from cases import RELEASED_SAMPLE, ROOT, box
from real_qgis import algorithm, geojson, run
from seismorisk import seismology as sr

EXTENT = "98,102,-3,1"
CATALOG, FAULTS = RELEASED_SAMPLE / "simulated_catalog.csv", RELEASED_SAMPLE / "schematic_faults.geojson"
TRENCH, VOLCANOES = RELEASED_SAMPLE / "schematic_trench.geojson", RELEASED_SAMPLE / "schematic_volcanoes.geojson"
GEOLOGY = {"FAULTS": FAULTS, "SUBDUCTION": TRENCH, "VOLCANOES": VOLCANOES}
SUFFIXES = {"sink": ".gpkg", "rasterDestination": ".tif", "folderDestination": ""}


def prepare(folder):
    """The inputs of each algorithm, after making those that come from other algorithms."""
    events, zones, sources = (folder / f"{name}.gpkg" for name in ("events", "zones", "sources"))
    distances = folder / "distances.tif"
    run("importcatalog", INPUT=CATALOG, OUTPUT=events)
    run("creategrid", EXTENT="94,106,-7,5", CELL_WIDTH=4, OUTPUT=zones)
    run("distancecovariates", FAULTS=FAULTS, SUBDUCTION=TRENCH, EXTENT=EXTENT, PIXEL_SIZE=0.1, OUTPUT=distances)
    run("buildsources", INPUT=events, SUBDUCTION=TRENCH, EXTENT="96,104,-5,3", PIXEL_SIZE=0.25, OUTPUT=sources)
    rates, model = folder / "rates.tif", folder / "model.json"
    run("neymanscott", INPUT=events, COVARIATES=[distances], MIN_MAG=4.2, SIMULATIONS=0, OUTPUT=rates, SUMMARY=model)
    towns = [([100.36, -0.95], {"name": "Padang"}), ([101.45, 0.51], {"name": "Pekanbaru"})]
    sites = geojson(folder / "sites.geojson", "Point", towns)
    felt = folder / "mmi.tif"
    grid = sr.RasterGrid.covering(sr.Extent(98, 102, -3, 1), 1)
    sr.write_raster(sr.Raster(grid, np.linspace(3, 9, 16).reshape(1, 4, 4), ["MMI"]), felt)
    peopled = geojson(folder / "peopled.geojson", "Polygon", [([box(99, 101, -3, 0)], {"population": 900_000})])
    metric = {"EXTENT": f"{EXTENT} [EPSG:4326]", "CRS": "EPSG:32747", "PIXEL_SIZE": 20_000}
    return {
        "riskmaps": {"INPUT": events, **GEOLOGY, "EXTENT": "99,101,-2,0", "PIXEL_SIZE": 0.1, "MAX_DISTANCE": 150},
        "loadsample": {},
        "importcatalog": {"INPUT": CATALOG},
        "downloadcatalog": {"SERVICE": 4, "URL": fdsn_server.shared().url, "EXTENT": EXTENT, "START": "2020-01-01"},
        "downloadgeology": {"EXTENT": EXTENT, "URL": geology_mirror.shared().url},
        "mergecatalogs": {"INPUTS": [events, CATALOG]},
        "auditcatalog": {"INPUT": events},
        "decluster": {"INPUT": events},
        "creategrid": {"EXTENT": EXTENT, "SHAPE": 1, "MASK": FAULTS},
        "adaptivegrid": {"INPUT": events, "MAX_EVENTS": 200, "CRS": "EPSG:32747"},
        "distancecovariates": {**GEOLOGY, **metric},
        "adddistances": {"INPUT": events, **GEOLOGY},
        "gutenbergrichter": {"INPUT": events, "ZONES": zones},
        "extremevalues": {"INPUT": events, "ZONES": zones, "BLOCK": 1},
        "neymanscott": {"INPUT": events, "COVARIATES": [distances], "MIN_MAG": 4.2},
        "pointpattern": {"INPUT": events, "INTENSITY": rates, "MIN_MAG": 4.2, "SIMULATIONS": 19},
        "smoothseismicity": {"INPUT": events, "COVARIATES": [distances], **metric},
        "scoreforecast": {"INPUT": events, "FORECAST": rates, "MIN_MAG": 4.2},
        "simulatecatalog": {"MODEL": model},
        "hawkes": {"INPUT": events, "MIN_MAG": 4.5, "HARMONICS": 1, "ZONES": zones, "SIMULATIONS": 200},
        "etas": {"INPUT": events, "MIN_MAG": 4.5, "ZONES": zones, "SIMULATIONS": 200},
        "spacetimeetas": {"INPUT": events, "MIN_MAG": 4.8, "END": "2020-01-01", "TEST_END": "2022-01-01"},
        "buildsources": {"INPUT": events, "SUBDUCTION": TRENCH, **metric},
        "hazardraster": {"POINT_SOURCES": sources, **metric},
        "hazardcurves": {"POINT_SOURCES": sources, "SITES": sites, "IMT": "PGA,SA(1.0)", "FAULT_SOURCES": FAULTS},
        "disaggregate": {"POINT_SOURCES": sources, "SITES": sites, "FAULT_SOURCES": FAULTS},
        "designspectrum": {"SS": 0.78, "S1": 0.38, "PGA": 0.37, "TL": 20},
        "sitereport": {"POINT_SOURCES": sources, "POINT": "100.4,-0.9", "FAULT_SOURCES": FAULTS},
        "exportopenquake": {"POINT_SOURCES": sources, "SITES": sites, "FAULT_SOURCES": FAULTS},
        "openquakejob": {"JOB": ROOT / "resources" / "example_job" / "job.ini", "EXTENT": EXTENT, "PIXEL_SIZE": 0.5},
        "annualrisk": {"POINT_SOURCES": sources, "ZONES": peopled, "MAX_DISTANCE": 150},
        "exposure": {"SHAKING": felt, "ZONES": peopled},
        "scenario": {"EPICENTRE": "100.4,-0.9", "MAG": 6.4, "PIXEL_SIZE": 0.05},
        "aftershockforecast": {"INPUT": events, "FROM": "2016-07-09", "MIN_MAG": 4.8, "SIMULATIONS": 200},
        "aftershockhazard": {"EPICENTRE": "100.4,-0.9", "PIXEL_SIZE": 0.02},
        "sequencehazard": {"INPUT": ROOT / "resources" / "designs" / "zulfita_darwis_2024.csv"},
    }


def destinations(name, folder):
    """A file in a folder for every output of an algorithm."""
    tool, found = algorithm(name), {}
    for output in tool.destinationParameterDefinitions():
        suffix = SUFFIXES.get(output.type(), f".{output.defaultFileExtension()}")
        found[output.name()] = folder / f"{output.name().lower()}{suffix}"
    return found
