"""Forecasts of a sequence against closed forms, and against simulated sequences whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from seismorisk.seismology.core.errors import Cancelled, TooLarge
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.geo.earth import cartesian_km
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.raster import RasterGrid
from seismorisk.seismology.spacetime.background import Background
from seismorisk.seismology.spacetime.forecast.cells import Kernels, on_grid, thin
from seismorisk.seismology.spacetime.forecast.forecasting import forecast_sequence
from seismorisk.seismology.spacetime.forecast.magnitudes import STRAIGHT, Bend, BentLaw, BentModel, fit_bend
from seismorisk.seismology.spacetime.forecast.main_shock import find_main_shock, leading_shocks
from seismorisk.seismology.spacetime.forecast.posterior import posterior_draws
from seismorisk.seismology.spacetime.forecast.prior import GENERIC, earlier_main_shocks, learn_prior
from seismorisk.seismology.spacetime.forecast.table import Window
from seismorisk.seismology.spacetime.history import History
from seismorisk.seismology.spacetime.model import SpaceTimeModel
from seismorisk.seismology.spacetime.parameters import Parameters
from seismorisk.seismology.spacetime.region import Region
from seismorisk.seismology.spacetime.simulation import Past, simulate

REGION = Region.of(Extent(177, 183, -3, 3))
KERNEL = Parameters(-7.0, -1.85, 2.5, -2.3, 0.1, 2.5, 0.6, 0.8, 0.8)
MODEL = SpaceTimeModel(KERNEL, np.zeros((9, 9)), 4.0, 0.1, 1.0, 0.02, 8.0, Background(REGION))
GRID = RasterGrid.covering(Extent(179, 181, -1, 1), 0.1)
HOUR = 1 / 24


def history(days, lon, lat, mag, end=400.0, **more):
    columns = np.broadcast_arrays(*map(np.atleast_1d, (days, lon, lat, mag)))
    return History.of(*columns, m0=4.0, start=0.0, end=end, region=REGION, **more)


def sequence(factor, seed, mag=7.0, end=400.0):
    """A simulated main shock on day 0, on the antimeridian, and all that follows."""
    shock = np.array([[0.0], [180.0], [0.0], [mag]])
    later = simulate(MODEL, Past(*shock, factor), 0, end, seed)
    return history(*np.hstack([shock, [later.days, later.lon, later.lat, later.mag]]), end=end)


def forecast(past, moment, grid=GRID, seed=0, catalogs=400, model=MODEL, **more):
    return forecast_sequence(model, past, moment, 7.0, grid, seed, catalogs, **more)


@pytest.fixture(scope="module")
def busy():
    return sequence(2.0, 1)


@pytest.mark.parametrize(("spread_km2", "rho"), [(0.01, 0.5), (400.0, 0.5), (30.0, 2.5)])
def test_a_cell_holds_the_integral_of_the_kernel_however_narrow(spread_km2, rho):
    found = on_grid(Kernels(*np.array([[-179.97], [0.02], [spread_km2], [3.0]])), rho, GRID)
    width, height = (np.linalg.norm(cartesian_km(0, 0) - cartesian_km(*step)) for step in ((0.1, 0), (0, 0.1)))

    def density(y, x):
        return rho * spread_km2**rho / np.pi * (x * x + y * y + spread_km2) ** (-1 - rho)

    for row, column in ((9, 10), (9, 11), (0, 0)):
        west, south = (column - 10.3) * width, (8.8 - row) * height
        exact = integrate.dblquad(density, west, west + width, south, south + height, epsabs=0, epsrel=1e-4)[0]
        assert found[row, column] == pytest.approx(3 * exact, rel=0.01)


def test_thinning_keeps_the_total_and_the_heavy_items():
    weight = np.random.default_rng(0).pareto(1, 5000)
    kept, carried = thin(weight, 100)
    assert kept.sum() <= 101
    assert carried.sum() == pytest.approx(weight.sum())
    assert carried[weight.argmax()] == weight.max()


def test_the_posterior_of_a_poisson_count_is_that_of_quadrature():
    def log_likelihood(rows):
        return stats.poisson.logpmf(2, 10 * np.exp(rows[:, 0]))

    draws, weight = posterior_draws(log_likelihood, np.zeros(2), np.ones(2), 20_000, np.random.default_rng(0))
    nodes = np.linspace(-8, 4, 1000)
    exact = np.exp(log_likelihood(nodes[:, None]) - nodes**2 / 2)
    assert weight @ draws[:, 0] == pytest.approx(np.average(nodes, weights=exact), abs=0.02)
    assert weight @ draws[:, 1] ** 2 == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("mag", [5.0, 5.03])
def test_a_threshold_counts_magnitudes_as_they_are_listed(mag):
    law = BentLaw(1.1, 4.0, 6.0, 0.1, bend=Bend(4.55, 0.8))
    listed = law.quantile((np.arange(100_000) + 0.5) / 100_000)
    assert law.share_from(mag) == pytest.approx(np.mean(listed >= mag), abs=2e-5)


def test_a_flatter_tail_is_found_only_where_there_is_one():
    rng = np.random.default_rng(0)
    small = 4 + rng.exponential(1 / (1.3 * np.log(10)), 30_000)
    mixed = np.where(small > 5, 5 + rng.exponential(1 / (0.9 * np.log(10)), 30_000), small)
    bend = fit_bend(mixed.round(1), 4.05, 0.1).average()
    assert (bend.corner, bend.ratio) == pytest.approx((5, 0.9 / 1.3), abs=0.07)
    for straight, edge, step in ((small.round(1), 4.05, 0.1), (small[small > 4 + rng.random(30_000) / 2], 4.0, 0.0)):
        assert fit_bend(straight, edge, step).average().ratio > 0.99


def test_the_chance_of_a_bend_grows_by_degrees_and_so_does_the_share_of_bent_futures():
    straight = 4 + stats.expon.ppf((np.arange(600) + 0.5) / 600) / np.log(10)
    found = [fit_bend(Bend(5.3, stretch).straightened(straight), 4.0, 0.0) for stretch in np.linspace(1, 2.2, 40)]
    chances = np.array([bends.chance for bends in found])
    assert chances[0] < 0.4 < 0.99 < chances[-1]
    assert 0 < np.diff(chances).min() < np.diff(chances).max() < 0.06
    assert [np.mean([bend != STRAIGHT for bend in each.evenly(20)]) for each in found] == pytest.approx(
        chances, abs=0.03
    )


def test_the_main_shocks_size_is_no_evidence_of_a_bend():
    mag = (3.95 + np.random.default_rng(0).exponential(1 / np.log(10), 399)).round(1)
    past = history(np.arange(400.0), 180, 0, np.append(mag, 9.0))
    assert BentModel.suiting(MODEL, past, 399).bends == fit_bend(mag, 3.95, 0.1)


def test_the_greatest_magnitudes_follow_the_tapered_law():
    law, moment = BentLaw(1.0, 5.0, 12.0, 0.0), 10 ** (1.5 * np.array([5.0, 9.3, 9.0]))
    kagan = (moment[0] / moment[1]) ** (2 / 3) * np.exp((moment[0] - moment[1]) / moment[2])
    assert law.share_from(9.3) == pytest.approx(kagan)
    assert law.quantile(np.array([1 - kagan])) == pytest.approx(9.3, abs=1e-3)


@pytest.mark.parametrize("mag", [3.0, 4.0, 5.0, 8.5])
def test_steady_futures_give_poissons_table_even_where_none_has_such_an_event(mag):
    rng, law = np.random.default_rng(0), BentLaw(1.0, 4.0, 12.0, 0.1)
    future = np.repeat(np.arange(4000), rng.poisson(3.0, 4000))
    entry = Window(future, law.quantile(rng.random(len(future))), np.full(4000, 3.0), [law]).entry(mag, rng)
    mean = 3 * 10 ** (4 - mag) * np.exp(-(10 ** (1.5 * (mag - 0.05 - 9))))
    assert entry.expected == pytest.approx(mean, rel=1e-3)
    assert entry.probability == pytest.approx(-np.expm1(-mean), rel=0.03)
    assert [entry.low, entry.median, entry.high] == pytest.approx(stats.poisson.ppf([0.025, 0.5, 0.975], mean), abs=1)


def test_a_large_events_own_aftershocks_do_not_raise_its_chance():
    """One future in ten starts with an M 5, which 100 small events follow."""
    mag = np.concatenate([[5.0] + [4.0] * 100 if at % 10 == 0 else [4.0] for at in range(1000)])
    sizes = np.where(np.arange(1000) % 10, 1, 101)
    window = Window(np.repeat(np.arange(1000), sizes), mag, 1.0 * sizes, [BentLaw(1, 4, 12, 0.1)])
    assert window.entry(5.0, np.random.default_rng(0)).probability == pytest.approx(0.1, rel=0.01)


def test_the_main_shock_is_the_largest_of_the_liveliest_sequence():
    past = history([0, 1.5, 60, 200], [180, 180.2, 180.1, 178], [0, 0, 0.1, 2], [6.4, 7.1, 5.8, 6.0], end=2000)
    found = [find_main_shock(MODEL, past, moment) for moment in (0, 1, 2, 60.1, 200.1, 1500)]
    assert [each and each.mag for each in found] == [None, 6.4, 7.1, 7.1, 6.0, None]
    assert find_main_shock(MODEL, past, 200.1, Extent(177, 178.5, -3, -2)) is None


def test_a_great_earthquake_still_leads_weeks_later_in_a_busy_region():
    busy_region = replace(MODEL, parameters=replace(KERNEL, log10_mu=-4.0))
    assert find_main_shock(busy_region, history([0, 1], [180, 181], 0, [9.0, 7.2]), 21.0).mag == 9


@pytest.mark.parametrize("days", [1, 21, 300])
@pytest.mark.parametrize("since", [1e-6, HOUR, 20])
def test_an_aftershock_never_takes_the_lead_from_a_great_earthquake(days, since):
    past = history([0, days], [180, 182], 0, [9.1, 7.2])
    assert find_main_shock(MODEL, past, days + since).mag == 9.1
    assert leading_shocks(days + since - past.days, past.lon, past.lat, past.mag, np.zeros(2)).tolist() == [0]


def test_the_prior_learns_nothing_from_before_the_start_or_from_an_outage():
    past = history([0, 120, 240, 360], 180, 0, 6.5, gaps=[(230, 250)])
    assert earlier_main_shocks(MODEL, past.between(100, 400)).tolist() == [1, 3]


def test_a_sequence_from_before_the_start_still_updates_its_forecast(busy):
    late = forecast(busy.between(0.9, 1), 1.0, catalogs=20)
    assert late.update.factor == pytest.approx(forecast(busy, 1.0, catalogs=20).update.factor, rel=0.15)


def test_the_making_of_the_table_can_be_cancelled(busy):
    fractions = []
    progress = replace(SILENT, on_fraction=fractions.append, is_cancelled=lambda: max(fractions, default=0) > 0.91)
    with pytest.raises(Cancelled):
        forecast(busy, 1.0, catalogs=20, progress=progress)


def test_the_update_recovers_the_productivity_and_the_ranges_hold():
    rng, has_factor, has_count, ratios = np.random.default_rng(0), [], [], []
    for seed in range(20):
        factor = 3 ** rng.standard_normal()
        past = sequence(factor, seed, mag=6.5, end=40.0)
        found = forecast(past, 0.25, seed=seed, catalogs=100, prior=GENERIC, magnitudes=[4.0])
        later = past.days[(past.days >= 0.25) & (GRID.pixel_of(past.lon, past.lat) >= 0)] - 0.25
        counts = (later[:, None] < [1, 7, 30]).sum(axis=0)
        has_count.append((counts >= found.table.low[:3, 0]) & (counts <= found.table.high[:3, 0]))
        has_factor.append(found.update.low < factor < found.update.high)
        ratios.append(found.update.factor / factor)
    assert np.mean(has_factor) >= 0.85
    assert np.mean(has_count) >= 0.85
    assert np.median(ratios) == pytest.approx(1, abs=0.25)
    assert np.std(np.log(ratios)) < 0.6 * np.log(3)


def test_aftershocks_beyond_the_models_region_count_in_the_update(busy):
    half = Region.of(Extent(177, 180.001, -3, 3))
    cut = forecast(replace(busy, region=half), 1.0, catalogs=20, model=replace(MODEL, background=Background(half)))
    assert cut.update.factor == pytest.approx(forecast(busy, 1.0, catalogs=20).update.factor, rel=0.15)


def test_events_missed_in_the_first_hours_do_not_lower_the_forecast():
    whole = sequence(6.0, 2, mag=7.5, end=0.25)
    lag = whole.days[:, None] - whole.days
    listed = ~((lag > 0) & (lag < 200 / 86_400) & (whole.mag > whole.mag[:, None])).any(axis=1)
    thinned = history(*(column[listed] for column in (whole.days, whole.lon, whole.lat, whole.mag)), end=0.25)
    assert listed.mean() < 0.4
    assert 3 < forecast(thinned, 0.25, catalogs=20).update.factor < 12


@pytest.mark.parametrize("spread", [0.3, 1.5])
def test_the_prior_learns_how_much_sequences_differ(spread):
    rng = np.random.default_rng(0)
    days, deep = 150.0 * np.arange(50), np.arange(50) % 4 == 0
    factors = np.exp(spread * rng.permutation(stats.norm.ppf((np.arange(50) + 0.5) / 50)) - 2.5 * deep)
    shocks = np.array([days, np.full(50, 180.0), np.zeros(50), np.full(50, 6.5)])
    each = simulate(replace(MODEL, mmax=6.0), Past(0 * days, *shocks[1:], factors), 0, 140, rng, with_background=False)
    past = history(*np.hstack([shocks, [each.days + days[each.ancestor], each.lon, each.lat, each.mag]]), end=7500.0)
    prior = learn_prior(MODEL, past, np.where(np.isin(past.row, np.flatnonzero(deep)), 150.0, 10.0), rng)
    assert prior.productivity_spread == pytest.approx(spread, abs=0.4)
    assert prior.trend[2] < -1


def test_no_later_event_has_any_effect_and_a_seed_repeats(busy):
    found, again, other = (
        forecast(past, 1.0, seed=seed) for past, seed in ((busy, 0), (busy.between(0, 1), 0), (busy, 1))
    )
    assert found.expected == pytest.approx(again.expected, rel=1e-12)
    assert np.array_equal(found.table.high, again.table.high)
    assert found.futures.days == pytest.approx(again.futures.days, rel=1e-12)
    assert found.expected != pytest.approx(other.expected, rel=1e-3)


def test_the_map_the_table_and_the_futures_agree(busy):
    found = forecast(busy, HOUR, catalogs=1000)
    table, futures = found.table, found.futures
    counted = np.bincount(GRID.pixel_of(futures.lon, futures.lat), minlength=400).reshape(20, 20) / futures.count
    assert found.expected.min() > 0
    assert found.expected.sum() == pytest.approx(table.expected[1, 1], rel=0.005)
    assert found.expected.sum() == pytest.approx(counted.sum(), rel=0.02)
    assert np.abs(found.expected - counted).sum() < 0.1 * counted.sum()
    assert HOUR <= futures.days.min() < futures.days.max() < HOUR + 7
    assert table.extrapolated.tolist() == [True, False, False, False, False]
    assert table.observed[1] == np.sum((busy.days > 0) & (busy.days < HOUR) & (GRID.pixel_of(busy.lon, busy.lat) >= 0))
    assert (np.diff(table.probability, axis=1) <= 0).all()
    assert table.above_main_shock == pytest.approx(table.probability[:, -1])


def test_an_area_beside_the_epicentre_gets_its_part_of_the_same_forecast(busy):
    whole, beside = forecast(busy, 1.0), forecast(busy, 1.0, RasterGrid.covering(Extent(180.2, 181, -1, 1), 0.1))
    assert beside.main_shock == whole.main_shock
    assert beside.expected.sum() == pytest.approx(whole.expected[:, 12:].sum(), rel=0.2)


def test_early_aftershocks_draw_the_map_along_the_rupture():
    along = np.linspace(0, 0.8, 40)
    past = history(np.append(0, np.geomspace(0.01, 0.5, 40)), 180, np.append(0, along), np.append(7.5, 4 + along), 0.5)
    by_row = forecast(past, 0.5).expected.sum(axis=1)
    assert by_row[:10].sum() > 4 * by_row[10:].sum()


def test_time_without_records_is_not_taken_for_quiet(busy):
    early = busy.between(0, HOUR)
    ended = forecast(early, 3.0)
    in_outage = forecast(replace(early, end=3.0, gaps=np.array([[HOUR, 3.0]])), 3.0)
    quiet = forecast(replace(early, end=3.0), 3.0)
    assert ended.futures.days.min() >= 3
    assert in_outage.update.factor == pytest.approx(ended.update.factor, rel=0.15)
    assert ended.expected.sum() > 10 * quiet.expected.sum()


def test_a_quiet_time_has_the_background_and_no_main_shock():
    barren = replace(MODEL, parameters=replace(KERNEL, log10_k0=-12.0))
    count = round(365 * barren.background_rate * 10)
    past = history(np.linspace(0, 364, count), *REGION.draw(count, np.random.default_rng(0)), 4.4, end=365.0)
    found = forecast(past, 365.0, None, model=barren)
    assert (found.main_shock, found.update) == (None, None)
    assert found.expected.sum() == pytest.approx(7 * count / 365, rel=0.1)
    assert np.isnan(found.table.above_main_shock).all()
    assert 0 < found.table.probability[0, -1] < 0.01


def test_a_catalogue_with_no_events_gives_the_models_background():
    assert forecast(history([], [], [], [], end=1.0), 1.0).expected.min() > 0


def test_a_main_shock_past_the_models_largest_can_be_exceeded(busy):
    assert forecast(busy, HOUR, model=replace(MODEL, mmax=6.0), catalogs=50).table.above_main_shock[0] > 0


def test_futures_that_run_away_are_capped_and_kept():
    explosive = replace(MODEL, parameters=replace(KERNEL, log10_k0=-0.6, a=1.0))
    found = forecast(history(0, 180, 0, 6.0, end=0.001), 0.001, model=explosive, catalogs=20)
    assert found.capped_share > 0.5
    assert found.futures.count == 20


def test_a_sequence_too_large_to_simulate_is_refused():
    with pytest.raises(TooLarge, match="larger magnitude"):
        forecast(history(0, 180, 0, 9.0, end=1e-6), 1e-6, model=replace(MODEL, m0=1.0))
