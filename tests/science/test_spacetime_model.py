"""The branching model and its simulator against closed forms."""

import json
from dataclasses import replace

import numpy as np
import pytest
from plain_etas import BETA, M0, TRUTH
from scipy import stats

from seismorisk.seismology.core.errors import TooLarge
from seismorisk.seismology.geo.earth import geodesic_km
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.raster import RasterGrid
from seismorisk.seismology.spacetime.background import Background
from seismorisk.seismology.spacetime.history import History
from seismorisk.seismology.spacetime.model import SpaceTimeModel
from seismorisk.seismology.spacetime.parameters import Parameters
from seismorisk.seismology.spacetime.region import Region
from seismorisk.seismology.spacetime.simulation import BACKGROUND, Boost, Past, simulate
from seismorisk.seismology.spacetime.smoothing import smooth_background

BOX = Extent(179, 181, 40, 42)
REGION = Region.of(BOX)
FIRST = replace(TRUTH, log10_mu=-5.0, log10_k0=-2.3, log10_tau=1.0)
SECOND = Parameters(-5.0, -1.2, 0.0, -0.5, 0.1, 1.0, 1.0, 0.0, 1.0)
MODEL = SpaceTimeModel(FIRST, np.zeros((17, 17)), M0, 0.1, BETA / np.log(10), 0.05, 6.0, Background(REGION), SECOND)
SHOCK = Past(*np.array([[0.0], [180.0], [41.0], [6.5]]))


def assert_mean(counts, expected):
    assert abs(counts.mean() - expected) < 4 * counts.std() / np.sqrt(len(counts))
    assert counts.std() / np.sqrt(len(counts)) < 0.02 * expected


@pytest.fixture(scope="module")
def uneven():
    """Half of the events lie at a corner of the region, and half in a tight knot across the antimeridian."""
    rng = np.random.default_rng(0)
    lon = np.append(179 + 0.2 * rng.random(100), (rng.normal(180, 0.01, 100) + 180) % 360 - 180)
    lat = np.append(40 + 0.2 * rng.random(100), rng.normal(41.03, 0.01, 100))
    history = History.of(rng.uniform(0, 1000, 200), lon, lat, np.full(200, M0), m0=M0, start=0, end=1000, region=BOX)
    return smooth_background(history, rng.random(200))


def test_a_background_integrates_to_one_over_its_region_and_is_zero_outside(uneven):
    fine = RasterGrid.covering(BOX, 0.004)
    relative = uneven.relative(*(each.ravel() for each in fine.centres())).reshape(fine.shape)
    assert (relative * fine.areas_km2()).sum() / REGION.area_km2 == pytest.approx(1, abs=0.005)
    assert relative.min() >= 0.01
    assert uneven.relative(np.array([178.99]), np.array([40.1])) == 0


@pytest.mark.parametrize("pixel", [0.02, 0.125, 0.5])
def test_the_map_of_a_background_matches_its_draws_on_any_grid(uneven, pixel):
    grid = RasterGrid.covering(BOX, pixel)
    cell = grid.pixel_of(*uneven.draw(40_000, np.random.default_rng(1)))
    drawn = np.bincount(cell, minlength=grid.rows * grid.columns).reshape(grid.shape) / len(cell)
    shares = uneven.on_grid(grid)
    assert shares.sum() == pytest.approx(1, abs=0.03)
    assert np.abs(shares - drawn).sum() / 2 < 0.12


def test_a_model_comes_back_from_json(uneven):
    model = replace(MODEL, background=uneven, covariance=np.eye(17) / 100)
    read = SpaceTimeModel.from_json(json.loads(json.dumps(model.to_json(), allow_nan=False)))
    assert read.to_json() == model.to_json()
    first, again, other = (
        simulate(*each) for each in [(m, SHOCK, 0, 50, s) for m, s in ((model, 1), (read, 1), (read, 2))]
    )
    assert np.array_equal(first.lon, again.lon)
    assert not np.array_equal(first.lon, other.lon)


@pytest.mark.parametrize(
    "damage",
    [
        {"covariance": [[1.0]]},
        {"b_value": -1},
        {"mmax": float("nan")},
        {"mmax": 1},
        {"second": {"a": 1}},
        {"background": {"even_share": 0.5, "lon": [], "lat": [], "width_km": [], "weight": []}},
        {"background": {"even_share": 0.5, "lon": [1], "lat": [1], "width_km": [0], "weight": [0.5]}},
    ],
)
def test_a_damaged_model_is_refused(damage):
    with pytest.raises((TypeError, ValueError)):
        SpaceTimeModel.from_json({**MODEL.to_json(), **damage})


def test_direct_aftershocks_follow_the_kernel():
    model = replace(MODEL, second=None, covariance=np.zeros((9, 9)))
    found = simulate(model, SHOCK, 0.5, 20, 0, catalogs=4000, with_background=False)
    direct = found.generation == 1
    lags = np.geomspace(0.5, 20, 5000)
    running = np.append(0, np.cumsum(FIRST.g((lags[1:] + lags[:-1]) / 2) * np.diff(lags)))
    assert_mean(np.bincount(found.catalog[direct], minlength=4000), FIRST.K(3.5) * FIRST.S(3.5) * running[-1])
    assert stats.kstest(np.interp(found.days[direct], lags, running / running[-1]), "uniform").pvalue > 0.001
    km = geodesic_km(180, 41, found.lon[direct], found.lat[direct])
    assert stats.kstest((1 + km**2 / FIRST.D(3.5)) ** -FIRST.rho, "uniform").pvalue > 0.001
    assert not REGION.contains(found.lon, found.lat).all()


def test_whole_cascades_and_the_long_run_rate_follow_from_the_branching_ratio():
    bins = M0 + np.arange(31) / 10
    ratio = np.average(MODEL.offspring(bins), weights=np.exp(-BETA * bins))
    assert MODEL.branching_ratio == pytest.approx(ratio, rel=1e-6)
    cascades = simulate(MODEL, SHOCK, 0, 5000, 0, catalogs=2000, with_background=False)
    assert_mean(cascades.counts, MODEL.offspring(6.5) / (1 - ratio))

    steady = simulate(MODEL, None, 0, 1200, 0, catalogs=100)
    assert_mean(np.bincount(steady.catalog[steady.days > 200]), 1000 * MODEL.background_rate / (1 - ratio))
    assert (steady.ancestor == BACKGROUND).all()
    assert np.isin(steady.mag, bins.round(1)).all()
    assert np.log1p(0.1 / (steady.mag.mean() - M0)) / 0.1 == pytest.approx(BETA, rel=0.02)
    assert (np.diff(steady.catalog * 1200 + steady.days) >= 0).all()


def test_factors_and_boosts_scale_their_own_parents_and_later_events_are_not_used():
    columns = np.array([[0.0, 0.0, 1.0], [180.0] * 3, [41.0] * 3, [6.5] * 3])
    past = Past(*columns, factor=np.array([2.0, 1.0, 1.0]), in_sequence=np.array([True, False, False]))
    boost = Boost(past=np.tile([0.0, 1.5], 1000), descendants=0.0)
    found = simulate([MODEL] * 3, past, 0, 5000, 0, catalogs=2000, boost=boost, with_background=False)
    boosted, plain, later = (np.bincount(found.catalog[found.ancestor == each], minlength=2000) for each in range(3))
    assert not boosted[::2].any()
    assert not later.any()
    assert_mean(boosted[1::2], 3 * MODEL.offspring(6.5))
    assert_mean(plain, MODEL.offspring(6.5) / (1 - MODEL.branching_ratio))


def test_runaway_futures_are_capped_and_counted_or_else_refused():
    wild = replace(MODEL, parameters=replace(FIRST, log10_k0=-1.5))
    found = simulate(wild, replace(SHOCK, mag=np.array([3.0])), 0, 100, 0, catalogs=200, with_background=False, cap=400)
    assert 5 < found.capped.sum() < 190
    assert np.abs(found.counts[found.capped] - 400).max() < 80
    assert found.counts[~found.capped].max() <= 400
    with pytest.raises(TooLarge, match="shorter time"):
        simulate(replace(wild, parameters=replace(FIRST, log10_k0=30.0)), SHOCK, 0, 100, 0)


def test_drawn_models_scatter_as_the_covariance_says_and_stay_stable():
    errors = np.linspace(0.005, 0.02, 17)
    values = np.array(
        [m.values for m in replace(MODEL, covariance=np.diag(errors**2)).drawn(200, np.random.default_rng(0))]
    )
    assert values.std(axis=0) == pytest.approx(errors, rel=0.2)
    assert (np.abs(values.mean(axis=0) - MODEL.values) < 0.3 * errors).all()
    vague = replace(MODEL, covariance=1e6 * np.eye(17)).drawn(5, np.random.default_rng(0))
    assert all(each.branching_ratio < 1 for each in vague)
