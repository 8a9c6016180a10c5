"""Table files that OGR misreads or cannot open, given to algorithms as paths and as layers."""

import pytest
from osgeo import gdal
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject

from real_qgis import Log, column, geojson, refusal, rows, run, vector

TOWNS = "name,lon,lat\nA,107,-6\nB,107,-5\n"


@pytest.fixture
def distances(tmp_path):
    peak = geojson(tmp_path / "peak.geojson", "Point", [([107, -7], {})])

    def measure(towns):
        run("adddistances", INPUT=towns, VOLCANOES=peak, OUTPUT=tmp_path / "out.gpkg")
        return (column(tmp_path / "out.gpkg", "volcano_km") / 111).round(1).tolist()

    return measure


def saved(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def test_a_layer_that_ogr_misread_is_read_again(distances, tmp_path):
    assert distances(vector(saved(tmp_path / "a.csv", f"Towns,,\n,,\n{TOWNS},,\n"))) == [1, 2]


def test_a_filter_and_a_selection_are_kept(distances, tmp_path):
    layer = QgsProject.instance().addMapLayer(vector(saved(tmp_path / "a.csv", TOWNS)))
    layer.selectByExpression("name = 'A'")
    assert distances(QgsProcessingFeatureSourceDefinition(layer.id(), True)) == [1]
    layer.setSubsetString("name = 'B'")
    assert distances(layer) == [2]
    QgsProject.instance().removeMapLayer(layer)


def test_the_chosen_sheet_of_a_workbook_is_read(distances, tmp_path):
    book = tmp_path / "a.xlsx"
    gdal.VectorTranslate(str(book), str(saved(tmp_path / "first.csv", f"Towns,of,Java\n{TOWNS}")), format="XLSX")
    gdal.VectorTranslate(str(book), str(saved(tmp_path / "second.csv", "lon,lat\n107,-4\n")), accessMode="update")
    assert distances(f"{book}|layername=first") == [1, 2]
    assert distances(f"{book}|layername=second") == [3]


def test_a_file_that_ogr_cannot_open_is_reported_and_never_replaced(tmp_path):
    towns = saved(tmp_path / "towns.csv", "name;lon;lat;Vs30 (m/s)\nA;107,1;-6;400,5\n", "utf-16")
    fault = geojson(tmp_path / "fault.geojson", "LineString", [([[107, -6], [107.2, -6]], {"slip_rate": 5})])
    given, log = {"SITES": towns, "FAULT_SOURCES": fault, "LEVELS": "0.1"}, Log()
    run("hazardcurves", log, **given, OUTPUT=tmp_path / "a.gpkg", SUMMARY=tmp_path / "a.json")
    assert rows(tmp_path / "a.gpkg")[0]["name"] == "A"
    assert '"SITES": "towns"' in (tmp_path / "a.json").read_text()
    assert 'To use the field "Vs30 (m/s)"' in log
    assert "also an input" in refusal("hazardcurves", **given, OUTPUT=towns)


def test_events_under_a_title_go_through_the_importer(tmp_path):
    text = "Gempa 2020\nwaktu (WIB);lintang;bujur;mag\n2020-01-14 07:00;-6,5;107,5;5,1\n2020-03-15 09:00;-7;108;4\n"
    run("decluster", INPUT=saved(tmp_path / "a.csv", text, "utf-16"), OUTPUT=tmp_path / "a.gpkg")
    assert column(tmp_path / "a.gpkg", "mag").tolist() == [5.1, 4]
