"""The design spectrum through QGIS."""

import pytest
from qgis.core import QgsProperty

from cases import table
from real_qgis import Log, refusal, run

PETANG = {"SS": 1.0193, "S1": 0.4116, "PGA": 0.47, "TL": 12, "OUTPUT": "memory:"}


@pytest.mark.parametrize("site_class", [2, "2", "SC", QgsProperty.fromExpression("'SC'")])
def test_figures_table_and_report(site_class, tmp_path):
    files = {"OUTPUT": tmp_path / "spectrum.csv", "REPORT": tmp_path / "report.html"}
    found = run("designspectrum", **{**PETANG, **files}, SITE_CLASS=site_class, PERIODS="0, 0.2, 1")
    assert [found[name] for name in ("SDS", "SD1", "PGAM")] == pytest.approx([0.815, 0.412, 0.564], abs=5e-4)
    assert table(files["OUTPUT"])["sa_g"] == pytest.approx([0.326, 0.815, 0.412], abs=5e-4)
    page = files["REPORT"].read_text(encoding="utf-8")
    assert "not verified against the texts" in page and "design category is D" in page


@pytest.mark.parametrize("site_class", [5, "5", "SF", "sf", QgsProperty.fromExpression("'SF'")])
def test_class_sf_is_refused_however_it_arrives(site_class):
    assert "study of the site" in refusal("designspectrum", **PETANG, SITE_CLASS=site_class)


@pytest.mark.parametrize("expression", ["'F'", "9", "2.5"])
def test_an_unknown_choice_does_not_become_the_default(expression):
    assert "Choose among" in refusal("designspectrum", **PETANG, SITE_CLASS=QgsProperty.fromExpression(expression))


def test_a_site_that_asce_wants_studied_has_null_figures():
    log = Log()
    found = run("designspectrum", log, **PETANG, STANDARD=1)
    assert found["SDS"] > 0 and not found["SD1"]
    assert "asks for a study" in log.warnings[0]
