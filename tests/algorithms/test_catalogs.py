"""Catalogues through layers: times, kept columns, and layers that were never imported."""

import shutil

import numpy as np
import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsRectangle, QgsVectorLayer

from examples import CATALOG, FAULTS
from real_qgis import Log, column, geojson, rows, run, start, summary, vector
from seismorisk.plugin.inputs.layers import as_text

FILE = """time,lat,lon,mag,depth,code,count,note
1629-08-01T09:30:00Z,-4.6,129.9,8.2,,007,3,=1+1
2020-01-01T05:00:00.125+07:00,-7.5,110.25,5.3,12,12,,laut
soon,0,0,5,1,x,1,
"""


def stamps(path, name="time"):
    return [np.datetime64(as_text(row[name]).rstrip("Z")) for row in rows(path)]


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp", "csv"])
def test_import_keeps_times_whole_and_columns_as_they_were(suffix, tmp_path):
    (tmp_path / "in.csv").write_text(FILE)
    out = tmp_path / f"out.{suffix}"
    run("importcatalog", INPUT=tmp_path / "in.csv", OUTPUT=out, REJECTED=tmp_path / "bad.gpkg")
    assert stamps(out) == [np.datetime64("1629-08-01T09:30"), np.datetime64("2019-12-31T22:00:00.125")]
    assert [row["code"] for row in rows(out)] == ["007", "12"]
    assert rows(out)[0]["note"] == ("'=1+1" if suffix == "csv" else "=1+1")
    assert [(row["line"], row["reason"]) for row in rows(tmp_path / "bad.gpkg")] == [(4, "unreadable time: soon")]
    run("decluster", INPUT=out, OUTPUT=tmp_path / "again.gpkg")
    assert stamps(tmp_path / "again.gpkg") == stamps(out)


def test_offsets_in_a_layer_that_was_never_imported(tmp_path):
    times = ["2020-01-01T05:00:00+07:00", "2020-01-01T05:00:00Z"]
    path = geojson(
        tmp_path / "a.geojson",
        "Point",
        [([100 + 9 * at, 0], {"time": time, "mag": 5}) for at, time in enumerate(times)],
    )
    run("decluster", INPUT=path, END="2020-01-01", OUTPUT=tmp_path / "a.gpkg")
    assert stamps(tmp_path / "a.gpkg") == [np.datetime64("2019-12-31T22:00")]


def test_raw_layers_give_the_same_fit_as_an_imported_one(sample, tmp_path):
    delimited = QgsVectorLayer(
        f"{CATALOG.as_uri()}?xField=longitude&yField=latitude&crs=EPSG:4326", "a", "delimitedtext"
    )
    fits = []
    for layer in (sample, CATALOG, delimited):
        run("gutenbergrichter", INPUT=layer, MAX_DEPTH=70, OUTPUT="memory:", SUMMARY=tmp_path / "a.json")
        fits.append(summary(tmp_path / "a.json")["zones"])
    assert fits[0] == fits[1] == fits[2]
    run("adddistances", INPUT=CATALOG, FAULTS=FAULTS, OUTPUT=tmp_path / "a.gpkg")
    assert np.isfinite(column(tmp_path / "a.gpkg", "fault_km")).all()


def test_outages_found_by_the_audit_raise_the_rates(sample, tmp_path):
    found = run("auditcatalog", INPUT=sample, OUTPUT=tmp_path / "gaps.gpkg")
    assert (found["OUTAGES"], found["OUTAGE_DAYS"]) == (1, pytest.approx(120, abs=12))
    plain, fair = (
        run("gutenbergrichter", INPUT=sample, GAPS=gaps, OUTPUT="memory:") for gaps in (None, tmp_path / "gaps.gpkg")
    )
    assert fair["RATE"] / plain["RATE"] == pytest.approx(1 + found["OUTAGE_DAYS"] / 365.25 / found["YEARS"])


def test_the_main_job_finds_outages_and_declusters_by_itself(inputs, tmp_path):
    log = Log()
    assert run("riskmaps", log, **inputs["riskmaps"], OUTPUT_FOLDER=tmp_path)["YEARS"] == pytest.approx(19.66, abs=0.04)
    assert "1 outage," in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "main shocks" in log


def test_filters_selections_and_unsaved_edits_of_a_geopackage_are_respected(sample, tmp_path):
    shutil.copy(sample, tmp_path / "a.gpkg")
    layer = QgsProject.instance().addMapLayer(vector(tmp_path / "a.gpkg"))
    try:
        layer.selectByIds(list(range(1, 51)))
        assert (
            run("decluster", INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), True), OUTPUT="memory:")["EVENTS"]
            == 50
        )
        layer.setSubsetString("fid <= 100")
        assert run("decluster", INPUT=layer, OUTPUT="memory:")["EVENTS"] == 100
        layer.setSubsetString("")
        layer.startEditing()
        layer.deleteFeatures(list(range(31, layer.featureCount() + 1)))
        assert run("decluster", INPUT=layer, OUTPUT="memory:")["EVENTS"] == 30
    finally:
        layer.rollBack()
        QgsProject.instance().removeMapLayer(layer)


def test_a_written_geopackage_has_its_extent_and_index(sample):
    layer = vector(sample)
    inside = [f.id() for f in layer.getFeatures() if QgsRectangle(99, -2, 101, 0).contains(f.geometry().asPoint())]
    assert sorted(f.id() for f in layer.getFeatures(QgsRectangle(99, -2, 101, 0))) == inside
    assert layer.hasSpatialIndex() == layer.SpatialIndexPresence.SpatialIndexPresent
    assert layer.extent().width() == pytest.approx(14, abs=0.5)


def test_main_shocks_are_a_subset(sample, tmp_path):
    found = run("decluster", INPUT=sample, OUTPUT=tmp_path / "all.gpkg", MAINSHOCKS=tmp_path / "main.gpkg")
    main = [row["time"] for row in rows(tmp_path / "all.gpkg") if row["mainshock"]]
    assert main == [row["time"] for row in rows(tmp_path / "main.gpkg")]
    assert 0.5 * found["EVENTS"] < len(main) == found["MAINSHOCK_COUNT"] < found["EVENTS"]


def test_import_keeps_the_type_of_each_magnitude_and_the_columns_it_came_from(tmp_path):
    (tmp_path / "in.csv").write_text("time,lat,NS,lon,mb,Mw\n2020-01-01,1,S,100,5.1,0\n2020-01-02,2,N,100,5.5,5.8\n")
    run("importcatalog", INPUT=tmp_path / "in.csv", OUTPUT=tmp_path / "out.gpkg")
    found = [(row["mag"], row["mag_type"], row["mb"], "NS" in row) for row in rows(tmp_path / "out.gpkg")]
    assert found == [(5.1, "mb", 5.1, False), (5.8, "Mw", 5.5, False)]


@pytest.mark.parametrize(
    ("heading", "clocks"), [("Time", ["000512", "123456"]), ("Time,Half", ["12:05:12,AM", "12:34:56,PM"])]
)
def test_clocks_and_hemispheres_of_a_layer_that_was_never_imported(heading, clocks, tmp_path):
    lines = [f"Date,{heading},Lat,Dir,Lon,Mag", *(f"20200115,{clock},8.5,S,100,5" for clock in clocks)]
    (tmp_path / "in.csv").write_text("\n".join(lines))
    start()
    layer = QgsVectorLayer(f"{(tmp_path / 'in.csv').as_uri()}?type=csv&geomType=none", "typed", "delimitedtext")
    run("decluster", INPUT=layer, END="2020-01-15T01:00:00", START="2020-01-15", OUTPUT=tmp_path / "out.gpkg")
    assert [feature.geometry().asPoint().y() for feature in vector(tmp_path / "out.gpkg").getFeatures()] == [-8.5]


def test_a_report_names_the_file_behind_a_layer_and_the_dialogs_labels(tmp_path):
    shutil.copy(CATALOG, tmp_path / "agency list.csv")
    layer = QgsVectorLayer(str(tmp_path / "agency list.csv"), "My events", "ogr")
    layer.setSubsetString("CAST(mag AS float) >= 4.5")
    run("auditcatalog", INPUT=layer, OUTPUT="memory:", REPORT=tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8").replace("\u202f", "")
    assert f'<td>agency list.csv</td><td>My events</td><td class="n">{layer.featureCount()}</td>' in page
    assert "<td>Earthquakes" in page
    assert "<td>INPUT" not in page
    assert str(tmp_path) not in page
