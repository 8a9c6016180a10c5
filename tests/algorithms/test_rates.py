"""Models in space and time through layers, and catalogues simulated from their summaries."""

import json

import numpy as np
import pytest

from examples import EXTENT
from real_qgis import Log, bands, column, geojson, refusal, rows, run, summary, vector


def test_a_cluster_model_is_recovered_from_its_own_simulation(inputs, tmp_path):
    model = inputs["simulatecatalog"]["MODEL"]
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        run("simulatecatalog", MODEL=model, SEED=seed, YEARS=200, OUTPUT=tmp_path / f"{name}.gpkg")
    assert rows(tmp_path / "a.gpkg") == rows(tmp_path / "b.gpkg") != rows(tmp_path / "c.gpkg")
    parameters = {**inputs["neymanscott"], "INPUT": tmp_path / "a.gpkg", "SIMULATIONS": 0}
    run("neymanscott", **parameters, OUTPUT=tmp_path / "a.tif", SUMMARY=tmp_path / "a.json")
    first, second = summary(model), summary(tmp_path / "a.json")
    assert second["simulated"]
    assert second["n"] == pytest.approx(10 * first["n"], rel=0.25)
    assert second["scale_km"] == pytest.approx(first["scale_km"], rel=0.3)
    rate, low, high = bands(tmp_path / "a.tif").values()
    assert ((low < rate) & (rate < high)).all()


@pytest.mark.parametrize("name", ["hawkes", "etas"])
def test_a_model_in_time_is_recovered_from_its_own_simulation(name, sample, tmp_path):
    run(name, INPUT=sample, MIN_MAG=4.2, FORECAST_DAYS=0, OUTPUT="memory:", SUMMARY=tmp_path / "a.json")
    run("simulatecatalog", MODEL=tmp_path / "a.json", OUTPUT=tmp_path / "a.gpkg")
    run(name, INPUT=tmp_path / "a.gpkg", OUTPUT=tmp_path / "b.gpkg", SUMMARY=tmp_path / "b.json")
    first, second = (summary(tmp_path / f"{file}.json")["parameters"] for file in "ab")
    assert all(abs(second[key]["estimate"] - first[key]["estimate"]) < 4 * second[key]["se"] for key in first)
    layer = vector(tmp_path / "b.gpkg")
    layer.loadDefaultStyle()  # QGIS resets these properties just after it opens a file
    assert layer.temporalProperties().isActive()
    assert layer.temporalProperties().startField() == "time_utc"
    assert 0.5 < column(tmp_path / "b.gpkg", "p_background").mean() < 1


def test_the_studys_parameters_are_reported_as_going_negative(tmp_path):
    (tmp_path / "a.csv").write_text("time,lat,lon,mag\n1973-01-01,-8,110,5\n")
    given, log = "T1=7.938e-3, T2=-3.130e-7, c=0.09908, a1=0.03788, a2=-0.00535, d=0.00487, b1=0, b2=0.899e-6", Log()
    outputs = {"OUTPUT": tmp_path / "a.gpkg", "SUMMARY": tmp_path / "a.json", "REPORT": tmp_path / "a.html"}
    run("hawkes", log, INPUT=tmp_path / "a.csv", END="1974-01-01", PARAMETERS=given, **outputs)
    assert rows(tmp_path / "a.gpkg")[0]["intensity_after"] == pytest.approx(0.045818)
    assert summary(tmp_path / "a.json")["log_likelihood"] is None
    assert "goes negative" in log


@pytest.fixture
def fading(tmp_path):
    """Ten years without magnitudes, at a rate that falls evenly and would reach 0 in year 20."""
    days = 7305 * (1 - np.sqrt(1 - np.linspace(0, 0.75, 600)))
    times = np.datetime64("2000", "s") + (days * 86_400).astype("timedelta64[s]")
    (tmp_path / "fading.csv").write_text("time,lat,lon\n" + "".join(f"{time},-8,110\n" for time in times))
    return tmp_path / "fading.csv"


def test_hawkes_needs_no_magnitudes_and_warns_of_a_trend_carried_too_far(fading, tmp_path):
    outputs = {"OUTPUT": "memory:", "SUMMARY": tmp_path / "a.json", "REPORT": tmp_path / "a.html"}
    logs = Log(), Log(), Log()
    run("hawkes", logs[0], INPUT=fading, TREND_ORDER=2, RESPONSE_ORDER=0, **outputs)
    found = summary(tmp_path / "a.json")["forecast"]
    assert found["mean"][-1] == pytest.approx(30 * 800 / 7305, rel=0.05)
    assert set(found["chance"]) == {None}
    for log, years in zip(logs[1:], (None, 100)):
        run("simulatecatalog", log, MODEL=tmp_path / "a.json", YEARS=years, OUTPUT=tmp_path / "a.gpkg")
    assert ["The trend" in log for log in logs] == [False, False, True]
    assert "carried on to year 100" in logs[2]
    assert "falls to 0 in year 20" in logs[2] or "falls to 0 in year 19." in logs[2]
    assert np.isnan(column(tmp_path / "a.gpkg", "mag")).all()


@pytest.mark.parametrize("name", ["hawkes", "etas"])
def test_a_forecast_names_no_magnitude_below_those_fitted(name, sample, tmp_path):
    log, outputs = Log(), {"FORECAST": tmp_path / "a.gpkg", "SUMMARY": tmp_path / "a.json"}
    run(name, log, INPUT=sample, MIN_MAG=5, FORECAST_MAG=4, OUTPUT="memory:", REPORT=tmp_path / "a.html", **outputs)
    assert "raised from 4" in log
    assert summary(tmp_path / "a.json")["forecast_mag"] == 5
    assert vector(tmp_path / "a.gpkg").fields().field("chance").alias() == "Chance of M 5 and up"
    assert "Chance of M 5 and up" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_blank_extent_is_where_there_are_both_events_and_covariates(sample, tmp_path):
    fault = geojson(tmp_path / "f.geojson", "LineString", [([[99, -1], [101, 1]], {})])
    run("distancecovariates", FAULTS=fault, EXTENT="99,101,-1,1", PIXEL_SIZE=0.1, OUTPUT=tmp_path / "d.tif")
    given = {"INPUT": sample, "PIXEL_SIZE": 0.1, "COVARIATES": [tmp_path / "d.tif"], "OUTPUT": tmp_path / "a.tif"}
    inside = run("smoothseismicity", **given, EXTENT="99,101,-1,1")["N"]
    assert run("smoothseismicity", **given)["N"] == pytest.approx(inside, rel=0.03)
    assert max(bands(tmp_path / "a.tif")["rate"].shape) <= 21


def test_etas_takes_history_and_feeds_aftershock_hazard(sample, tmp_path):
    log = Log()
    found = run(
        "etas", log, INPUT=sample, MIN_MAG=4.2, START="2010-01-01", HISTORY_START="2005-01-01", OUTPUT="memory:"
    )
    assert "earlier events are history" in log
    shaking = run(
        "aftershockhazard",
        EPICENTRE="100,0",
        OMORI_VALUES=found["OMORI_VALUES"],
        PIXEL_SIZE=0.1,
        OUTPUT=tmp_path / "a.tif",
    )
    assert 1 < shaking["EXPECTED"] < 30  # the sample gives an M 7 about 5 of M 4.5 and up in a week


def test_smoothing_scores_better_than_the_trend_on_later_events(inputs, tmp_path):
    early = {"INPUT": inputs["neymanscott"]["INPUT"], "MIN_MAG": 4.2, "END": "2018-01-01"}
    run("smoothseismicity", **early, EXTENT=EXTENT, PIXEL_SIZE=0.1, OUTPUT=tmp_path / "a.tif")
    run("neymanscott", **early, COVARIATES=inputs["neymanscott"]["COVARIATES"], OUTPUT=tmp_path / "b.tif")
    later = {"INPUT": early["INPUT"], "MIN_MAG": 4.2, "START": "2018-01-01", "FORECAST": tmp_path / "a.tif"}
    assert run("scoreforecast", **later, BASELINE=tmp_path / "b.tif")["GAIN_BITS"] > 0.1
    run("scoreforecast", **later, SUMMARY=tmp_path / "a.json")
    found = summary(tmp_path / "a.json")
    assert max(found["gain_interval"][0], 0) < found["gain_bits"] < found["gain_interval"][1]
    assert found["number_test"]["expected"] == pytest.approx(found["n"], rel=0.35)


def test_k_table_and_quadrats(inputs, tmp_path):
    run(
        "pointpattern",
        **inputs["pointpattern"],
        QUADRATS_X=4,
        QUADRATS_Y=5,
        OUTPUT=tmp_path / "a.gpkg",
        K_TABLE=tmp_path / "k.gpkg",
    )
    assert column(tmp_path / "a.gpkg", "expected").sum() == pytest.approx(column(tmp_path / "a.gpkg", "count").sum())
    assert len(rows(tmp_path / "a.gpkg")) == 20
    assert np.all(column(tmp_path / "k.gpkg", "k")[10:] > column(tmp_path / "k.gpkg", "k_high")[10:])


@pytest.mark.parametrize("damage", [{"model": {}}, {"observation": 3}, {"format_version": 99}])
def test_a_damaged_or_newer_summary_is_refused(damage, inputs, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps({**summary(inputs["simulatecatalog"]["MODEL"]), **damage}))
    assert 'File "a.json" (MODEL)' in refusal("simulatecatalog", MODEL=tmp_path / "a.json", OUTPUT="memory:")
