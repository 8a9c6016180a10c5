"""Recurrence and extremes through layers."""

import numpy as np
import pytest

from cases import ROOT, table
from real_qgis import Log, column, refusal, rows, run, summary, vector
from seismorisk.seismology.extremes.blocks import mean_excess


@pytest.mark.parametrize("method", range(6))
def test_every_method_finds_the_samples_b_and_orders_its_intervals(method, inputs, tmp_path):
    outputs = {"OUTPUT": tmp_path / "a.gpkg", "FREQUENCY_TABLE": tmp_path / "b.gpkg", "REPORT": tmp_path / "a.html"}
    found = run(
        "gutenbergrichter", **inputs["gutenbergrichter"], METHOD=method, COMPLETENESS=[2010, 4.3, 2005, 5], **outputs
    )
    assert found["B"] == pytest.approx(1, abs=0.2)
    zones = rows(tmp_path / "a.gpkg")
    for zone in (zone for zone in zones if zone["status"] == "ok" and zone["n"] > 5):
        for name in ("b", "rate", "return_period", "p_1"):
            assert zone[f"{name}_low"] < zone[name] < zone[f"{name}_high"]
        assert zone["rate"] == pytest.approx(10 ** (zone["a"] - 6 * zone["b"]) / zone["years"], rel=0.01)
        assert zone["mag_min"] <= zone["mag_median"] <= zone["mag_max"]
    assert column(tmp_path / "b.gpkg", "n").sum() == sum(zone["n_total"] for zone in zones)


@pytest.mark.parametrize(("shown", "field"), enumerate(["return_period", "b", "a_annual", "rate_per_area", "p_20"]))
def test_the_map_shows_the_chosen_field(shown, field, inputs, tmp_path):
    run("gutenbergrichter", **inputs["gutenbergrichter"], MAP_FIELD=shown, OUTPUT=tmp_path / "a.gpkg")
    layer = vector(tmp_path / "a.gpkg")
    rules = layer.renderer().rootRule().children()
    assert all(f'"{field}"' in rule.filterExpression() for rule in rules)
    assert rules[-1].label() == "too few events"


@pytest.mark.parametrize(
    ("given", "idle"),
    [
        ({}, []),
        ({"MC": 5, "MC_METHOD": 2}, ["MC"]),
        ({"COMPLETENESS": [2010, 4.3], "MMAX": 9}, ["COMPLETENESS", "MMAX"]),
        ({"METHOD": 4, "BOOTSTRAP": 50}, ["BOOTSTRAP"]),
        ({"METHOD": 5, "COMPLETENESS": [2010, 4.3], "MC_METHOD": 1, "MC": 5}, ["MC_METHOD", "MC"]),
    ],
)
def test_a_parameter_that_has_no_effect_gets_a_warning(given, idle, sample):
    log = Log()
    run("gutenbergrichter", log, INPUT=sample, OUTPUT="memory:", **given)
    assert [warning.split()[0] for warning in log.warnings if " is not used" in warning] == idle


def test_weichert_needs_its_table(sample):
    assert "COMPLETENESS" in refusal("gutenbergrichter", INPUT=sample, METHOD=5, OUTPUT="memory:")


def test_the_published_maxima_as_a_catalogue(tmp_path):
    maxima, log = table(ROOT / "tests" / "reference" / "papers" / "monthly_maxima.csv"), Log()
    lines = (f"{year:.0f}-{month:02.0f}-15,0,100,{mag}" for year, month, mag in zip(*maxima.values()))
    (tmp_path / "a.csv").write_text("\n".join(["time,lat,lon,mag", *lines]))
    run(
        "extremevalues",
        log,
        INPUT=tmp_path / "a.csv",
        BLOCK=0,
        EMPTY_BLOCKS=1,
        OUTPUT="memory:",
        SUMMARY=tmp_path / "a.json",
    )
    [fit] = summary(tmp_path / "a.json")["zones"]
    assert [fit[name] for name in ("n_blocks", "mu", "sigma", "xi", "ks_d")] == pytest.approx(
        [109, 5.92987, 0.71808, -0.30442, 0.0922], abs=2e-4
    )
    assert fit["bands"][-1] == pytest.approx(0.02697, abs=1e-4)
    assert fit["level_100_low"] < fit["level_100"] < fit["level_100_high"]
    assert "far beyond the record" in log
    assert mean_excess(maxima["mag"], np.array([3.9, 5.1, 7.5])) == pytest.approx([2.288, 1.196, 0.25], abs=1e-3)


def test_real_provinces(shared, tmp_path):
    events, gaps, zones = tmp_path / "events.gpkg", tmp_path / "gaps.gpkg", shared / "data" / "provinces.geojson"
    run("importcatalog", INPUT=shared / "data" / "bmkg.csv", OUTPUT=events)
    run("auditcatalog", INPUT=events, OUTPUT=gaps)
    run("gutenbergrichter", INPUT=events, GAPS=gaps, ZONES=zones, METHOD=3, OUTPUT=tmp_path / "a.gpkg")
    run("extremevalues", INPUT=events, GAPS=gaps, ZONES=zones, METHOD=2, BLOCK=1, OUTPUT=tmp_path / "b.gpkg")
    b, level = column(tmp_path / "a.gpkg", "b"), column(tmp_path / "b.gpkg", "level_100")
    assert len(b) == 38
    assert ((b > 0.5) & (b < 1.6)).all()
    assert np.isfinite(level).sum() >= 10
