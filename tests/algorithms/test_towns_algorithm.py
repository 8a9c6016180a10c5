"""Towns, and districts without people, through QGIS."""

import csv

from real_qgis import geojson, run


def test_the_main_job_takes_a_table_of_towns_and_districts_without_people(inputs, tmp_path):
    towns, folder = tmp_path / "kota.csv", tmp_path / "maps"
    towns.write_text("label;bujur;lintang;warga\nHulu;100,3;-0,9;139.902\nJauh;120;0;5\n", encoding="utf-8")
    ring = [[100.1, -1.1], [100.4, -1.1], [100.4, -0.8], [100.1, -0.8], [100.1, -1.1]]
    districts = geojson(tmp_path / "daerah.geojson", "Polygon", [([ring], {"nama": "Lembah"})])
    fields = {"CITY_NAME_FIELD": "label", "CITY_POPULATION_FIELD": "warga"}
    run("riskmaps", **{**inputs["riskmaps"], "OUTPUT_FOLDER": folder}, CITIES=towns, DISTRICTS=districts, **fields)

    with (folder / "towns.csv").open(encoding="utf-8-sig") as file:
        assert [(row["name"], row["population"]) for row in csv.DictReader(file)] == [("Hulu", "139902")]
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "Hulu" in report and "Lembah" in report
    assert not [*folder.glob("deaths_*")]
