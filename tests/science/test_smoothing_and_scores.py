import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases import ROOT, events
from seismorisk.seismology.catalog.observation import Observation, Selection
from seismorisk.seismology.geo.earth import geodesic_km
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.raster import Raster, RasterGrid
from seismorisk.seismology.io.importing import import_catalog
from seismorisk.seismology.spatial.scoring import score_rates
from seismorisk.seismology.spatial.smoothing.learning import smooth
from seismorisk.seismology.spatial.smoothing.settings import SmoothingMethod, SmoothingSettings
from seismorisk.seismology.spatial.smoothing.spreading import Placed, spread
from seismorisk.seismology.spatial.window import Window

DECADE = Observation(np.datetime64("2000", "ms"), np.datetime64("2010", "ms"))


@pytest.mark.parametrize(("km", "lat"), [(15, 0), (40, 60), (150, -20)])
def test_a_kernel_is_a_gaussian_on_the_ground(km, lat, either_path):
    grid = RasterGrid.covering(Extent(172, 188, lat - 8, lat + 8), 0.05)
    mass = spread(Placed.of(np.array([-179.98]), np.array([lat + 0.01]), grid), np.eye(2)[None] * km**2, np.ones(1))
    expected = np.exp(-((geodesic_km(-179.98, lat + 0.01, *grid.centres()) / km) ** 2) / 2) / (2 * np.pi * km**2)
    assert mass.sum() == pytest.approx(1)
    assert mass / grid.areas_km2() == pytest.approx(expected, abs=0.03 * expected.max())


@settings(max_examples=30)
@given(st.floats(12, 60), st.floats(1, 3), st.floats(0, np.pi))
def test_a_stretched_kernel_keeps_its_covariance(km, ratio, angle):
    grid, turn = (
        RasterGrid.covering(Extent(-8, 8, -8, 8), 0.1),
        np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]),
    )
    covariance = turn @ np.diag([km * ratio, km]) ** 2 @ turn.T
    mass = spread(Placed.of(np.zeros(1), np.zeros(1), grid), covariance[None], np.ones(1))
    lon, lat = grid.centres()
    found = np.cov([lat.ravel() * 110.57, lon.ravel() * 111.32], aweights=mass.ravel(), ddof=0)
    assert found == pytest.approx(covariance + np.eye(2) * 11.1**2 / 12, abs=0.02 * covariance.max())


@pytest.mark.parametrize("method", SmoothingMethod)
def test_a_known_density_is_recovered_with_the_right_total(method):
    rng, grid = np.random.default_rng(0), RasterGrid.covering(Extent(96, 104, -4, 4), 0.1)
    found = smooth(
        events(rng.uniform(0, 3650, 3000), rng.normal(100, 1, 3000), rng.normal(0, 0.3, 3000)),
        Window.plain(grid),
        SmoothingSettings(method),
    )
    lon, lat = grid.centres()
    truth = np.exp(-((lon - 100) ** 2) / 2 - (lat / 0.3) ** 2 / 2)
    assert np.abs(found.share - truth / truth.sum()).sum() / 2 < 0.15
    assert (found.rate_map(10) * grid.areas_km2()).sum() / 10_000 == pytest.approx(found.n / 10)


@pytest.mark.parametrize("method", SmoothingMethod)
@pytest.mark.parametrize("beyond", [0, 3])
def test_a_belt_keeps_its_rate_up_to_the_edge_whether_or_not_the_catalogue_ends_there(method, beyond):
    rng, count = np.random.default_rng(0), 1000 * (4 + 2 * beyond)
    lon = rng.permutation(np.linspace(100 - beyond, 104 + beyond, count))
    belt = events(rng.uniform(0, 3650, count), lon, rng.normal(0, 1, count))
    share = smooth(
        belt, Window.plain(RasterGrid.covering(Extent(100, 104, -4, 4), 0.05)), SmoothingSettings(method)
    ).share
    assert share.sum(axis=0) == pytest.approx(1 / 80, rel=0.12)


def test_a_handful_of_events_still_give_a_map():
    found = smooth(events([0, 9], [100, 101]), Window.plain(RasterGrid.covering(Extent(99, 102, -1, 1), 0.1)))
    assert found.share.min() > 0
    assert found.share.sum() == pytest.approx(1)


def test_the_blend_beats_the_published_skill(shared):
    catalog, year = import_catalog(shared / "data" / "usgs.csv").catalog, np.datetime64("2017", "ms")
    (train, _), test = Selection(None, year, 4.5, 70).apply(catalog), Selection(year, None, 5, 70).apply(catalog)
    grid = RasterGrid.covering(Extent(95, 141, -11, 6), 0.1)
    gains = [
        score_rates(
            *test,
            Raster(grid, smooth(train, Window.plain(grid), settings).rate_map(17)[None], ("rate",)),
            simulations=0,
        )
        for settings in (
            SmoothingSettings(),
            SmoothingSettings(SmoothingMethod.ADAPTIVE, rank=2),
            SmoothingSettings(SmoothingMethod.FIXED, bandwidth_km=15),
        )
    ]
    assert len(gains[0].gains) == 978
    assert gains[0].gain_bits > 2.25
    assert [score.gain_bits for score in gains[1:]] == pytest.approx([2.12, 2.06], abs=0.03)


def test_scores_in_closed_form():
    grid = RasterGrid.covering(Extent(0, 4, -0.5, 0.5), 1)
    forecast, catalog = (
        Raster(grid, np.array([[[4.0, 2, 1, 1]]]), ("rate",)),
        events([1, 900, 1800, 2700], [0.5, 0.5, 0.5, 1.5]),
    )
    score = score_rates(catalog, DECADE, forecast, floor=0)
    assert score.gain_bits == pytest.approx(0.75)
    assert score.expected == pytest.approx(8 * 1.2309 * 10, rel=1e-3)
    assert score.area_skill == pytest.approx(1 - 0.25 * 0.625 - 0.25 * 0.125)
    assert score_rates(catalog, DECADE, forecast, forecast).gain_bits == 0


def test_scores_match_pycsep():
    case = json.loads((ROOT / "tests" / "reference" / "pycsep.json").read_text())
    grid = RasterGrid.covering(Extent(100, 102, 0, 1), 0.1)
    maps = (
        Raster(grid, np.array(case[name])[None] * 1e4 / grid.areas_km2() / DECADE.years, ("rate",))
        for name in ("forecast", "baseline")
    )
    score = score_rates(events(1, case["lon"], case["lat"]), DECADE, *maps, floor=0, simulations=4000)
    assert (score.at_least, score.at_most) == pytest.approx(case["number_test"], rel=1e-6)
    assert score.spatial_log_likelihood == pytest.approx(case["spatial_log_likelihood"])
    assert score.spatial_quantile == pytest.approx(case["spatial_quantile"], abs=0.03)
    assert np.array([score.gain_bits, *score.t_interval]) * np.log(2) == pytest.approx(case["gain_nats"])


def test_a_fine_baseline_is_read_on_its_own_pixels():
    box, rng = Extent(100, 102, -1, 1), np.random.default_rng(0)
    stripes = np.broadcast_to([3.0, 1.0] * 4, (1, 8, 8))  # means 2; a coarse pixel's centre reads only one stripe
    fine = Raster(RasterGrid.covering(box, 0.25), stripes, ("rate",))
    coarse = Raster(RasterGrid.covering(box, 1), np.full((1, 2, 2), 2.0), ("rate",))
    catalog = events(np.arange(40), 100.1 + 0.5 * rng.integers(0, 4, 40), rng.uniform(-1, 1, 40))
    assert score_rates(catalog, DECADE, fine, coarse, floor=0).gain_bits == pytest.approx(np.log2(1.5))
    assert score_rates(catalog, DECADE, coarse, fine, floor=0).gain_bits == pytest.approx(-np.log2(1.5))


def test_a_world_map_joins_at_180_degrees():
    catalog, fixed = events(np.arange(30), 179.5, -20), SmoothingSettings(SmoothingMethod.FIXED, bandwidth_km=150)
    grids = (RasterGrid.covering(Extent(west, west + 360, -90, 90), 1) for west in (-180, 0))
    cut, whole = (smooth(catalog, Window.plain(grid), fixed).share for grid in grids)
    assert np.roll(cut, 180, axis=1) == pytest.approx(whole, abs=1e-9)
    assert cut[:, 0].sum() > 0.15
