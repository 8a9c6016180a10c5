"""The references again, through layers and files."""

import json

import numpy as np
import pytest

from cases import ROOT, table
from real_qgis import Log, bands, column, geojson, rows, run, summary

REFERENCE = ROOT / "tests" / "reference"


def test_thomas_fit_agrees_with_spatstat(shared, tmp_path):
    folder = shared / "reference" / "spatstat_sumatra"
    covariates = [folder / f"dist_{name}.tif" for name in ("fault", "subduction", "volcano")]
    outputs = {"OUTPUT": tmp_path / "a.tif", "SUMMARY": tmp_path / "a.json"}
    run("neymanscott", INPUT=folder / "events.csv", COVARIATES=covariates, RMAX=100, **outputs)
    fit, expected = summary(tmp_path / "a.json"), json.loads((folder / "spatstat.json").read_text())
    thomas, per_100_km = expected["fits"]["Thomas_clik2"], np.array([1, 100, 100, 100])
    estimates, errors = (
        [term[key] for term in fit["coefficients"].values()] * per_100_km for key in ("estimate", "se")
    )
    assert fit["n"] == 2730
    assert estimates == pytest.approx(list(expected["trend"]["coef"].values()), rel=0.002)
    assert errors == pytest.approx(list(thomas["cluster_se"].values()), rel=0.15)
    assert fit["scale_km"] == pytest.approx(thomas["scale_km"], rel=0.05)
    assert fit["kappa_per_km2"] == pytest.approx(thomas["kappa_per_km2"], rel=0.15)
    rates = bands(tmp_path / "a.tif")["rate"]
    assert rates.sum() * 100 / 10_000 * fit["observation"]["years"] == pytest.approx(2730, rel=1e-3)


def test_curves_from_layers_match_openquake(tmp_path):
    points = table(REFERENCE / "psha_points" / "sources.csv")
    features = [(list(row[:2]), dict(zip(list(points)[2:], row[2:]))) for row in zip(*points.values())]
    sources, sites = geojson(tmp_path / "s.geojson", "Point", features), REFERENCE / "psha_points" / "sites.csv"
    run("hazardcurves", POINT_SOURCES=sources, SITES=sites, IMT="PGA,SA(1.0)", RUPTURES=1, OUTPUT=tmp_path / "a.gpkg")
    expected = table(REFERENCE / "psha_points" / "curves.csv")
    assert [(row["site_id"], row["imt"]) for row in rows(tmp_path / "a.gpkg")[19:21]] == [
        ("1", "PGA"),
        ("1", "SA(1.0)"),
    ]
    assert column(tmp_path / "a.gpkg", "level_g") == pytest.approx(expected["level_g"])
    assert column(tmp_path / "a.gpkg", "annual_rate") == pytest.approx(expected["annual_rate"], rel=0.01, abs=1e-8)


def test_the_raster_matches_openquake(tmp_path):
    sources, log = REFERENCE / "psha_points" / "sources.csv", Log()
    run("hazardraster", log, POINT_SOURCES=sources, EXTENT="98,103,-3,2", PIXEL_SIZE=0.1, OUTPUT=tmp_path / "a.tif")
    expected, found = table(REFERENCE / "psha_finite" / "map_pga.csv"), bands(tmp_path / "a.tif")
    assert found["PGA 2475 years"].ravel() == pytest.approx(expected["finite_pga_2475"], rel=0.01)
    assert not log.warnings
