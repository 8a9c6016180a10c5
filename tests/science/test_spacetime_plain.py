"""The nine-parameter model against closed forms, the plain double sum, an independent simulator and the benchmark."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely.geometry
from plain_etas import BETA, M0, TRUTH, plain_sums, simulated
from scipy import integrate, special, stats

from seismorisk.seismology.core.errors import Cancelled
from seismorisk.seismology.core.progress import Progress
from seismorisk.seismology.core.times import to_days
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.shapes import Shapes
from seismorisk.seismology.spacetime import sums
from seismorisk.seismology.spacetime.exposure import Exposure
from seismorisk.seismology.spacetime.fitting import Status, fit_plain
from seismorisk.seismology.spacetime.history import History
from seismorisk.seismology.spacetime.likelihood import Likelihood
from seismorisk.seismology.spacetime.pairs import find_pairs
from seismorisk.seismology.spacetime.parameters import NAMES, Parameters
from seismorisk.seismology.spacetime.region import Region
from seismorisk.seismology.spacetime.scoring import score
from seismorisk.seismology.spacetime.sphere import moved

GAPS = [(500, 700), (1500, 1530)]


def with_ratio(ratio, **changes):
    p = replace(TRUTH, **changes)
    return replace(p, log10_k0=p.log10_k0 + np.log10(ratio / p.branching_ratio(BETA, 4)))


@pytest.fixture(scope="module")
def history():
    return simulated(with_ratio(0.7), 1, gaps=GAPS).between(100, 3000)


@pytest.mark.parametrize("omega", [-0.5, -0.06])
def test_the_integral_in_time_is_the_incomplete_gamma_function(omega):
    p, days = replace(TRUTH, omega=omega), np.array([0, 1e-3, 1, 300, np.inf])
    upper = special.gamma(-omega) * special.gammaincc(-omega, (days + p.c) / p.tau)
    assert p.G(days) == pytest.approx(p.tau**-omega * np.exp(p.c / p.tau) * (upper[0] - upper), rel=1e-9)
    assert p.G(-1) == 0


def test_the_integral_in_time_holds_at_p_of_one_and_without_a_taper():
    p = replace(TRUTH, omega=0)
    assert p.G() == pytest.approx(np.exp(p.c / p.tau) * special.exp1(p.c / p.tau))
    p = replace(TRUTH, omega=0.5, log10_tau=15)
    assert p.G(10) == pytest.approx(2 * (p.c**-0.5 - (10 + p.c) ** -0.5))


def test_the_branching_ratio_is_the_mean_number_of_offspring():
    p = TRUTH
    assert p.branching_ratio(BETA) == pytest.approx(p.offspring(0) * BETA / (BETA - p.alpha))
    assert p.branching_ratio(p.alpha - 0.1) == np.inf
    m = np.arange(31) / 10
    assert p.branching_ratio(BETA, 3, 0.1) == pytest.approx(np.average(p.offspring(m), weights=np.exp(-BETA * m)))


def test_draws_follow_the_kernels():
    p, u = TRUTH, np.linspace(0.01, 0.99, 9)
    assert (p.G(p.delays(u, 2, 50)) - p.G(2)) / (p.G(50) - p.G(2)) == pytest.approx(u, abs=1e-5)
    for share, km in zip(u, p.distances(u, 2)):
        within = integrate.quad(lambda r: 2 * np.pi * r * (r**2 + p.D(2)) ** (-1 - p.rho), 0, km)[0]
        assert within / p.S(2) == pytest.approx(1 - share)


@pytest.mark.parametrize("west", [20, 175])
def test_the_share_of_a_kernel_beside_a_straight_edge_is_students_t(west):
    km = np.array([-30, -2, -0.1, 0, 0.1, 2, 30])
    lon = (west + km / 111.319 + 180) % 360 - 180
    share = Region.of(Extent(west, west + 60, -40, 40)).share_inside(lon, 0 * lon, 4.0, 0.8)
    assert share == pytest.approx(stats.t.cdf(km * np.sqrt(1.6 / 4), df=1.6), abs=0.004)


def test_the_share_in_a_concave_region_with_a_hole_and_an_island_across_180_degrees():
    box = shapely.geometry.box
    main = box(179, -41, 181, -39).difference(box(179.8, -40, 180.2, -38)).difference(box(179.2, -40.8, 179.6, -40.4))
    region = Region.of(Shapes.of([main, box(-178.8, -40, -178, -39), box(180.5, -40, 181, -39)]))
    rng, n = np.random.default_rng(0), 20_000
    lon, lat = np.array([179.7, 180, 179.4, -178.9, -178.5]), np.array([-39.5, -39.5, -40.6, -39.6, -39.5])
    for x, y, share in zip(lon, lat, region.share_inside(lon, lat, TRUTH.D(5), TRUTH.rho)):
        drawn = moved(np.full(n, x), np.full(n, y), TRUTH.distances(rng.random(n), 5), rng.uniform(0, 2 * np.pi, n))
        assert share == pytest.approx(region.contains(*drawn).mean(), abs=0.015)
    east = Region.of(Extent(-178.8, -178, -40, -39))
    assert east.contains(*region.draw(n, rng)).mean() == pytest.approx(east.area_km2 / region.area_km2, abs=0.01)
    assert Region.from_json(json.loads(json.dumps(region.to_json()))).area_km2 == region.area_km2


@pytest.mark.parametrize("edge", [60, 90])
def test_a_region_round_the_world_keeps_its_kernels(edge):
    region = Region.of(Extent(-180, 180, -edge, edge))
    assert region.area_km2 == pytest.approx(5.1e8 * np.sin(np.radians(edge)), rel=0.005)
    lon, lat = np.array([0, 179.99, -100, 180]), np.array([0, 20, -50, 5])
    assert region.share_inside(lon, lat, 4.0, 0.8) == pytest.approx(1, abs=0.002)


def test_a_projected_extent_is_a_region():
    region = Region.of(Extent(450e3, 550e3, 9000e3, 9100e3, "EPSG:32749"))
    assert region.area_km2 == pytest.approx(1e4 / 0.9996**2, rel=1e-4)


def test_scores_are_the_plain_double_sum_even_with_equal_times(history):
    tied = replace(history, days=np.floor(history.days / 20) * 20)
    for events in (history, tied):
        rate, density = plain_sums(TRUTH, events)
        found = score(TRUTH, events)
        assert found.rate == pytest.approx(TRUTH.mu * events.region.area_km2 + rate, rel=1e-6)
        assert found.density == pytest.approx(TRUTH.mu + density, rel=1e-5)


def test_a_very_long_history_is_scored_from_lists(history, monkeypatch):
    exact = score(TRUTH, history)
    monkeypatch.setattr(sums, "MOST_EXACT_PARENTS", 0)
    listed = score(TRUTH, history)
    assert listed.density == pytest.approx(exact.density, rel=0.005)
    assert listed.spatial == pytest.approx(exact.spatial, abs=5e-5)


def test_no_event_sees_itself_or_the_future(history):
    tied = replace(history, days=np.floor(history.days))
    for pairs in find_pairs(tied, TRUTH):
        assert (tied.days[pairs.parent] < np.repeat(tied.days[tied.targets[pairs.rows]], pairs.counts)).all()
    later = np.arange(len(history)) >= history.targets[300]
    changed = replace(history, mag=history.mag + later)
    before, after = score(TRUTH, history), score(TRUTH, changed)
    assert after.density[:301] == pytest.approx(before.density[:301], rel=1e-6)
    assert after.rate[:301] == pytest.approx(before.rate[:301], rel=1e-9)
    assert after.rate[301] > before.rate[301]


def test_lists_stand_for_all_parents_even_when_their_guide_is_wrong(history):
    exact = TRUTH.mu + plain_sums(TRUTH, history)[1]
    for guide, noise in ((TRUTH, 0.01), (replace(TRUTH, a=1.2, omega=0.2, log10_d=0, rho=0.8), 0.04)):
        pairs = find_pairs(history, guide)
        error = np.log(Likelihood(history, pairs, Exposure(history))(TRUTH).density / exact)
        assert error.std() < noise
        assert abs(error.mean()) < noise / 10
        assert sum(len(part.lag) for part in pairs) < 60 * len(exact)


def test_the_gradient_is_that_of_the_likelihood(history):
    background = np.random.default_rng(0).uniform(0.5, 1.5, len(history.targets))
    likelihood = Likelihood(history, find_pairs(history, TRUTH), Exposure(history), background)
    steps = 1e-5 * np.eye(9)
    up, down = ([likelihood(Parameters.of(TRUTH.values + s)).log_likelihood for s in side] for side in (steps, -steps))
    assert likelihood(TRUTH).gradient == pytest.approx(np.subtract(up, down) / 2e-5, rel=1e-5, abs=1e-4)


def test_outages_are_left_out_of_the_integral():
    gaps = [(11, 12), (20, 50)]
    events = History.of(
        [5, 30], [0, 0], [0, 0], [5, 4], m0=M0, start=10, end=60, region=Extent(-40, 40, -40, 40), gaps=gaps
    )
    assert (events.duration, len(events.targets)) == (19, 0)
    seen = [(2, 5, 6), (2, 7, 15), (2, 45, 55), (1, 20, 30)]
    expected = sum(TRUTH.K(m) * TRUTH.S(m) * integrate.quad(TRUTH.g, low, high)[0] for m, low, high in seen)
    assert Exposure(events).triggered(TRUTH)[0] == pytest.approx(expected, rel=1e-3)
    assert score(TRUTH, events).expected - 19 * TRUTH.mu * events.region.area_km2 == pytest.approx(expected)


def test_parameters_are_recovered_from_a_strip_that_loses_a_third_of_the_offspring():
    truth = with_ratio(0.85, log10_tau=1.3)
    histories = [simulated(truth, seed, box=(10, 13, 0, 0.08), gaps=GAPS) for seed in range(20)]
    assert Exposure(histories[0]).in_space(truth)[0].mean() < 0.67
    fits = [fit_plain(each) for each in histories]
    misses = np.array([(fit.parameters.values - truth.values) / fit.errors for fit in fits])
    assert (np.abs(misses) < 1.96).mean() > 0.9
    assert np.abs(np.nanmean(misses, axis=0)).max() < 3 / np.sqrt(len(fits))
    assert 0.8 < np.nanstd(misses) < 1.2
    assert np.mean([fit.branching_ratio for fit in fits]) == pytest.approx(0.85, abs=0.05)
    background = truth.mu * histories[0].region.area_km2 * histories[0].duration
    assert np.mean([fit.p_background.sum() for fit in fits]) == pytest.approx(background, rel=0.03)


def test_a_fit_is_the_same_across_180_degrees():
    here, there = (fit_plain(simulated(TRUTH, 2, box=(west, west + 0.5, 0, 0.5))) for west in (10, 179.75))
    assert np.abs((there.parameters.values - here.parameters.values) / here.errors).max() < 0.1


@pytest.mark.parametrize("step", [0.01, 0.05])
def test_rounded_epicentres_do_not_shrink_the_kernel(history, step):
    rounded = replace(history, lon=np.round(history.lon / step) * step, lat=np.round(history.lat / step) * step)
    assert rounded.resolution_km == pytest.approx(111.3 * step, rel=0.01)
    exact, fit = fit_plain(history), fit_plain(rounded)
    assert fit.status is Status.OK
    widening = fit.parameters.distances(0.5, 0) - exact.parameters.distances(0.5, 0)
    assert -0.1 < widening < rounded.resolution_km / 2
    assert fit.branching_ratio == pytest.approx(exact.branching_ratio, abs=0.05)


def test_fits_that_must_not_be_used_say_so(history, monkeypatch):
    assert fit_plain(history.between(100, 130)).status is Status.TOO_FEW
    assert fit_plain(history.between(-9, -1)).status is Status.TOO_FEW
    assert fit_plain(replace(history, lon=0 * history.lon + 10.2, lat=0 * history.lat + 0.2)).status is Status.TOO_FEW
    assert fit_plain(simulated(replace(TRUTH, log10_k0=-12), 0)).status is Status.NO_TRIGGERING
    growing = fit_plain(simulated(with_ratio(1.2, log10_mu=-6), 1, box=(10, 13, 0, 3), most=1500))
    assert growing.status is Status.RUNS_AWAY
    assert growing.branching_ratio > 1
    monkeypatch.setattr("seismorisk.seismology.spacetime.climbing.MAX_STEPS", 1)
    assert fit_plain(history).status is Status.NOT_CONVERGED


def test_an_m0_below_every_event_changes_neither_b_nor_the_branching_ratio(history):
    usual, low = fit_plain(history), fit_plain(replace(history, m0=1.0))
    assert (low.beta, low.branching_ratio) == pytest.approx((usual.beta, usual.branching_ratio), rel=0.005)
    assert usual.beta == pytest.approx(BETA, rel=0.08)


def test_a_taper_beyond_the_catalogue_is_named():
    fit = fit_plain(simulated(with_ratio(0.7, log10_tau=7, omega=0.1), 0))
    assert fit.status is Status.OK
    assert "log10_tau" in fit.unidentified


def test_a_ratio_that_passes_one_only_in_the_far_tail_is_held():
    fit = fit_plain(simulated(with_ratio(1.3, log10_tau=4, omega=0.01, rho=0.2), 0, box=(10, 11, 0, 0.2), days=1500.0))
    assert (fit.status, fit.at_bound) == (Status.OK, ("branching_ratio",))
    assert fit.free_branching_ratio > 1
    assert fit.branching_ratio == pytest.approx(0.95)


def test_a_fit_can_be_cancelled(history):
    asked = iter(range(10**6))
    with pytest.raises(Cancelled):
        fit_plain(history, progress=Progress(is_cancelled=lambda: next(asked) > 50))


def reference(shared, name, m0, start, end):
    folder = shared / "reference" / "etas"
    about = json.loads((folder / "benchmarks.json").read_text())["comcat_25"]
    table = pd.read_csv(folder / f"{name}.csv.gz")
    region = replace(Region.of(about["polygon_lon_lat"]), stated_area_km2=about["area_km2"])
    columns = to_days(table.time.str[:-1].to_numpy(str)), table.longitude, table.latitude, table.mag
    return History.of(*columns, m0=m0, start=to_days(start), end=to_days(end), region=region), about


def test_the_published_parameters_give_the_published_intensities(shared):
    events, about = reference(shared, "comcat_25", 2.5, "2007-01-01", "2020-01-17")
    table = pd.read_csv(shared / "reference" / "etas" / "comcat_25_intensities.csv")
    assert len(events.targets) == 21_885
    vars(events)["targets"] = np.flatnonzero(np.isin(events.row, table.row - 1))  # the benchmark scores them all
    found = score(Parameters(**about["published_parameters"]), events)
    assert found.rate == pytest.approx(table.rate_per_day.to_numpy(), rel=1e-5)
    assert found.density == pytest.approx(table.rate_per_day_km2.to_numpy(), rel=1e-5)
    assert found.expected == pytest.approx(21_613.7, abs=0.05)


def test_the_example_of_the_etas_package(shared):
    """The package drops distant pairs and does not allow for edges, so its tails, tau and rho, are shorter."""
    fit = fit_plain(reference(shared, "example_36", 3.55, "1981-01-01", "2007-01-01")[0])
    theirs = np.array([-7.4286, -2.4661, 1.7231, -3.1419, -0.0432, 3.7089, -0.3322, 1.1888, 0.5589])
    misses = dict(zip(NAMES, np.abs(fit.parameters.values - theirs) / fit.errors))
    assert max(misses.values()) < 3.5
    assert {name for name, miss in misses.items() if miss > 2.1} <= {"log10_tau", "rho"}
    assert fit.beta == pytest.approx(2.291, abs=0.001)
