"""Expected deaths a year through QGIS: alone, and in the main job."""

import csv

import numpy as np
import pytest
from qgis.core import QgsProject

import seismorisk.seismology as sr
from real_qgis import Log, geojson, run, vector


def square(west, south, side):
    east, north = west + side, south + side
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]


def test_the_main_job_agrees_with_annualrisk_and_marks_districts_off_the_map(inputs, tmp_path):
    places = {"inside": (100.025, -1.175, 0.35), "astride": (100.8, -1, 0.4), "outside": (103, -3, 0.4)}
    features = [(square(*place), {"name": name, "jiwa": 500_000}) for name, place in places.items()]
    districts, folder, log = geojson(tmp_path / "districts.geojson", "Polygon", features), tmp_path / "maps", Log()
    main_job = {**inputs["riskmaps"], "OUTPUT_FOLDER": folder}
    run("riskmaps", log, **main_job, DISTRICTS=districts, POPULATION_FIELD="jiwa")

    with (folder / "districts.csv").open(encoding="utf-8-sig") as file:
        inside, *others = csv.DictReader(file)
    assert [(row["deaths_per_year"], row["pga_475_mean"], row["rank"]) for row in others] == [("", "", "")] * 2
    assert any("1 zone gets no figures" in warning and ": astride." in warning for warning in log.warnings)
    assert "outside the map get no figures (1 in all)" in (folder / "report.html").read_text(encoding="utf-8")
    sides = np.array([3, 4, 4, 3]) / 14
    pixels = sr.read_raster(folder / "hazard.tif").values[0, 8:12, 10:14]
    assert float(inside["pga_475_mean"]) == pytest.approx(pixels @ sides @ sides, rel=0.01)
    assert float(inside["pga_475_max"]) == pytest.approx(pixels.max())
    assert "Shaking by district" in (folder / "report.html").read_text(encoding="utf-8")
    project = QgsProject()
    assert project.read(str(folder / "riskmaps.qgz"))
    assert sum("districts.gpkg" in layer.source() for layer in project.mapLayers().values()) == 1
    project.clear()

    sources = {"POINT_SOURCES": folder / "sources.gpkg", "FAULT_SOURCES": main_job["FAULTS"], "DIP_SIDE": 2}
    sources.update(MAX_DISTANCE=150)
    run("annualrisk", **sources, ZONES=districts, POPULATION_FIELD="jiwa", OUTPUT=tmp_path / "risk.gpkg")
    alone = next(vector(tmp_path / "risk.gpkg").getFeatures())
    assert alone["deaths_per_year"] == pytest.approx(float(inside["deaths_per_year"]), rel=0.05)
    assert alone["deaths_per_million"] == pytest.approx(2 * alone["deaths_per_year"])

    run("riskmaps", **main_job)
    assert not [*folder.glob("districts.*"), *folder.glob("deaths_*")]
