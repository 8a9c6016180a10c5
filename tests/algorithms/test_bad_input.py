"""Bad input gets a message that names it, and users' text stays text."""

import shutil
import time

import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer

from cases import box
from examples import CATALOG, EXTENT, FAULTS
from real_qgis import Log, geojson, refusal, rows, run, vector

EVENT_TOOLS = ["riskmaps", "adaptivegrid", "gutenbergrichter", "neymanscott", "buildsources"]


def output(name, tmp_path):
    if name == "riskmaps":
        return {"OUTPUT_FOLDER": tmp_path / "out"}
    return {"OUTPUT": tmp_path / "out" / ("out.tif" if name in ("neymanscott", "hazardraster") else "out.gpkg")}


@pytest.mark.parametrize("name", EVENT_TOOLS)
def test_empty_layer(name, tmp_path):
    empty = QgsVectorLayer("Point?crs=EPSG:4326&field=mag:double", "nothing", "memory")
    assert 'Layer "nothing" (INPUT): It has no features' in refusal(name, INPUT=empty, **output(name, tmp_path))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", EVENT_TOOLS)
def test_missing_crs(name, sample, tmp_path):
    layer = vector(sample)
    layer.setCrs(QgsCoordinateReferenceSystem())
    assert "has no CRS" in refusal(name, INPUT=layer, **output(name, tmp_path))


def test_metres_labelled_as_degrees(tmp_path):
    path = geojson(tmp_path / "a.geojson", "Point", [([500_000, 9_000_000], {"time": "2020-01-01", "mag": 5})])
    assert "Row 1 lies at x 500000" in refusal("gutenbergrichter", INPUT=path, OUTPUT="memory:")


def test_missing_field(tmp_path, sample):
    path = geojson(tmp_path / "a.geojson", "Point", [([100, 0], {"time": "2020-01-01", "size": 5})])
    message = refusal("gutenbergrichter", INPUT=path, OUTPUT="memory:")
    assert "No magnitude field" in message
    assert "MAG_FIELD" in message
    assert '"nope"' in refusal("gutenbergrichter", INPUT=sample, MAG_FIELD="nope", OUTPUT="memory:")
    assert 'no field "a"' in refusal(
        "hazardraster", POINT_SOURCES=sample, EXTENT=EXTENT, **output("hazardraster", tmp_path)
    )


@pytest.mark.parametrize("name", ["riskmaps", "adaptivegrid", "buildsources"])
def test_extent_without_events(name, sample, tmp_path):
    assert "No event lies in the extent" in refusal(name, INPUT=sample, EXTENT="0,5,40,45", **output(name, tmp_path))


@pytest.mark.parametrize("name", ["riskmaps", "distancecovariates", "hazardraster", "buildsources"])
def test_huge_raster_is_refused_at_once(name, inputs, tmp_path):
    parameters = {**inputs[name], "PIXEL_SIZE": 1e-5, "CRS": "EPSG:4326", "OUTPUT": tmp_path / "a.tif"}
    start = time.process_time()
    assert "too large: the limit is" in refusal(name, **parameters, OUTPUT_FOLDER=tmp_path)
    assert time.process_time() - start < 5


def test_an_output_never_replaces_an_input(tmp_path):
    copy = tmp_path / "events.csv"
    shutil.copy(CATALOG, copy)
    assert "also an input" in refusal("importcatalog", INPUT=copy, OUTPUT=copy)
    assert "also an input" in refusal("adddistances", INPUT=copy, FAULTS=FAULTS, OUTPUT=copy)
    assert copy.read_bytes() == CATALOG.read_bytes()


def test_rows_that_are_no_events_are_counted(tmp_path):
    values = [{"time": f"20{at:02}-01-01", "mag": mag} for at, mag in enumerate(["4.5", "", "NaN", "-9.9", "4,7", "5"])]
    path, log = geojson(tmp_path / "a.geojson", "Point", zip([[100, 0]] * 5 + [None], values)), Log()
    run("gutenbergrichter", log, INPUT=path, OUTPUT=tmp_path / "out.gpkg")
    assert "4 rows are set aside" in log
    assert rows(tmp_path / "out.gpkg")[0]["n_total"] == 2


def test_text_stays_text(sample, tmp_path):
    name = "=cmd|'/C calc'!A0 <script>$\\frac{$"
    zones = geojson(tmp_path / "zones.geojson", "Polygon", [([box(95, 105, -5, 5)], {"name": name, "b": "mine"})])
    run("gutenbergrichter", INPUT=sample, ZONES=zones, OUTPUT=tmp_path / "a.csv", REPORT=tmp_path / "a.html")
    page, row = (tmp_path / "a.html").read_text(encoding="utf-8"), rows(tmp_path / "a.csv")[0]
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert (row["name"], row["b_1"]) == (f"'{name}", "mine")


def test_a_missing_package_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(__import__("sys").modules, "scipy", None)
    assert "apt install python3-scipy" in refusal("creategrid", EXTENT=EXTENT, OUTPUT="memory:")


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_spreadsheet_keeps_the_places_of_points_and_says_that_it_loses_shapes(suffix, tmp_path):
    (tmp_path / "in.csv").write_text("time,lat,lon,mag\n2020-01-01,-1.5,100.25,5\n2020-01-02,2,101,6\n")
    run("importcatalog", INPUT=tmp_path / "in.csv", OUTPUT=tmp_path / f"a.{suffix}")
    assert [(row["longitude"], row["latitude"]) for row in rows(tmp_path / f"a.{suffix}")] == [(100.25, -1.5), (101, 2)]
    run("creategrid", log := Log(), EXTENT=EXTENT, OUTPUT=tmp_path / f"b.{suffix}")
    assert "holds no shapes" in log


def test_outages_typed_by_hand(sample, tmp_path):
    gaps, given = tmp_path / "gaps.csv", {"INPUT": sample, "GAPS": tmp_path / "gaps.csv", "OUTPUT": "memory:"}
    gaps.write_text("start,end\n2015-01-01,2015-01-11\n,\n")
    run("gutenbergrichter", log := Log(), **given)
    assert "10 days of outage" in log
    gaps.write_text("start,end\n01/02/2015,01/03/2015\n")
    assert "Write them as 2020-01-31" in refusal("gutenbergrichter", **given)
