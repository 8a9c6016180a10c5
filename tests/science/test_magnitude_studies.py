"""The Gutenberg-Richter and extreme-value studies, from frames in a projected CRS."""

import json

import geopandas
import numpy as np
import pytest
from shapely.geometry import box

from cases import events, listening, magnitudes
from seismorisk import seismology as sr

RNG = np.random.default_rng(0)
WEST = RNG.random(6000) < 0.5
CATALOG = events(
    RNG.uniform(0, 14_610, 6000), np.where(WEST, 100.5, 101.5), 0.5, magnitudes(RNG, 6000, np.where(WEST, 1.0, 1.4))
)  # 40 years


@pytest.fixture(scope="module")
def frames():
    boxes = [box(west, 0, west + 1, 1) for west in (100, 101, 102)]
    zones = geopandas.GeoDataFrame({"owner": ["a", "b", "c"]}, geometry=boxes, crs="EPSG:4326")
    return sr.catalog_to_frame(CATALOG).to_crs("EPSG:32647"), zones.to_crs("EPSG:3857")


def test_gutenberg_richter_recovers_each_zones_law(frames):
    run = sr.Run(listening()[0])
    found = sr.gutenberg_richter(*frames, horizons=[2], map_field="b", progress=run.progress)
    table = found.to_frame()
    assert table.crs == frames[1].crs
    assert (list(table.owner), list(table.status)) == (["a", "b", "c"], ["ok", "ok", "no events"])
    assert list(table.b[:2]) == pytest.approx([1, 1.4], abs=0.07)
    assert table.return_period_low[0] < 40 / 30 < table.return_period_high[0]
    assert table.p_2[0] == pytest.approx(1 - np.exp(-2 / table.return_period[0]))
    assert table.rate_per_area[0] == pytest.approx(table.rate[0] * 10_000 / 111**2, rel=0.01)
    assert found.frequency_table().to_frame().n.sum() == 6000
    assert len(found.plot().axes) >= 1
    assert "200 bootstrap resamples" in run.report(found)
    assert json.loads(run.summary(found))["zones"][1]["b"] == table.b[1]


def test_weicherts_periods_are_a_dict_whose_first_year_starts_the_observation():
    settings = sr.RecurrenceSettings("weichert", periods={4: 2020, 5: 2000})
    found = sr.gutenberg_richter(CATALOG[WEST], settings=settings)
    assert found.observation.start == np.datetime64("2000")
    assert found.fit.rate(4)[0] == pytest.approx(3000 / 40, rel=0.06)


def test_with_no_fit_the_totals_are_unknown_and_not_zero():
    fit = sr.fit_recurrence([4, 5, 6], 1)
    assert np.isnan([fit.total_rate, fit.median_b, fit.median_mc]).all()


def test_extreme_values_give_the_level_that_each_zones_law_implies(frames):
    run = sr.Run(listening()[0])
    settings = sr.ExtremeSettings("gumbel", "quarter", return_periods=[10], simulations=19)
    found = sr.extreme_values(*frames, settings=settings, progress=run.progress)
    table = found.to_frame()
    assert (list(table.owner), list(table.status)) == (["a", "b", "c"], ["ok", "ok", "no events"])
    assert list(table.level_10[:2]) == pytest.approx(3.95 + np.log10(750) / np.array([1, 1.4]), abs=0.2)
    assert list(found.bands().to_frame().groupby("zone").probability.sum()) == pytest.approx([1, 1])
    assert len(found.plot_fits([0, 1]).axes) == 6
    assert "Magnitude once in 10 years" in run.report(found)
    assert json.loads(run.summary(found))["zones"][0]["level_10"] == found.highest_level
