from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from seismorisk.seismology.catalog.observation import Selection
from seismorisk.seismology.io.importing import import_catalog
from seismorisk.seismology.recurrence.magnitude_law import MagnitudeLaw
from seismorisk.seismology.temporal import forecast
from seismorisk.seismology.temporal.estimates import rescaled_waits_test
from seismorisk.seismology.temporal.etas import fitting as etas
from seismorisk.seismology.temporal.etas.model import NAMES, Etas
from seismorisk.seismology.temporal.hawkes import fitting as hawkes
from seismorisk.seismology.temporal.hawkes.model import Hawkes, Intensity, Orders
from seismorisk.seismology.temporal.omori import Omori
from seismorisk.seismology.temporal.processes import simulate
from seismorisk.seismology.temporal.runs import Plan
from seismorisk.seismology.temporal.series import Series

LAW = MagnitudeLaw(1, 4, 7, 0.1)
FULL = {"T1": 0.5, "T2": 4e-5, "C1": 0.15, "C2": -0.1, "a1": 0.2, "a2": 1.6, "c": 2.0, "b1": 0.25, "d": 0.3}
STUDY = {
    "T1": 7.938e-3,
    "T2": -3.13e-7,
    "c": 0.09908,
    "a1": 0.03788,
    "a2": -0.00535,
    "d": 0.00487,
    "b1": 0,
    "b2": 0.899e-6,
}


def series_of(days, end, mag=5.0, external=(), spells=None):
    days = np.array(days, dtype=float)
    return Series(
        days,
        np.broadcast_to(mag, days.shape),
        np.array(spells or [[0, end]], dtype=float),
        np.array(external, dtype=float),
    )


def simulated(model, end, seed=0, external=()):
    runs = simulate(model, series_of([], end, external=external), Plan(0, end, LAW, seed=seed))
    order = np.argsort(runs.days)
    return series_of(runs.days[order], end, runs.mag[order], external)


def small_series(seed):
    """With ties, an outage and outside events."""
    rng = np.random.default_rng(seed)
    days = np.sort(np.append(rng.uniform(0, 40, 12), rng.uniform(60, 100, 12)).round(0))
    return series_of(days, 100, LAW.quantile(rng.random(24)), np.sort(rng.uniform(-5, 100, 6)), [[0, 40], [60, 100]])


def directly(rate, series):
    breaks = np.unique(np.concatenate([series.days, series.external, series.spells.ravel()]))
    pieces = [(a, b) for a, b in zip(breaks, breaks[1:]) if any(low <= a and b <= high for low, high in series.spells)]
    return sum(np.log(rate(t)) for t in series.fitted) - sum(
        integrate.quad(rate, a, b, epsabs=1e-10)[0] for a, b in pieces
    )


@pytest.fixture(scope="module")
def java(shared):
    catalog = import_catalog(shared / "reference" / "temporal" / "java_m5.csv").catalog
    return Series.of(*Selection(np.datetime64("2000", "ms"), np.datetime64("2023", "ms")).apply(catalog))


def test_the_reference_fits(java, either_path):
    assert hawkes.estimate(java, Orders(response=0)).log_likelihood == pytest.approx(-1385.242, abs=1e-3)
    simple, full = hawkes.estimate(java, Orders()), etas.estimate(java, 5)
    assert (simple.log_likelihood, full.log_likelihood) == pytest.approx((-938.101, -840.830), abs=2e-3)
    assert simple.values == pytest.approx([0.026159, 2.2024, 6.7582], rel=1e-3)
    assert full.values == pytest.approx([0.023146, 0.00184, 0.1193, 3.3522, 1.35744], rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_hawkes_likelihood_and_its_gradient(seed, either_path):
    series, model = small_series(seed), Hawkes.named(FULL, 30, 100)

    def rate(t):
        own, other = t - series.days[series.days < t], t - series.external[series.external < t]
        background = 0.5 + 4e-5 * t + 0.15 * np.cos(2 * np.pi * t / 30) - 0.1 * np.sin(2 * np.pi * t / 30)
        return background + ((0.2 + 1.6 * own) * np.exp(-2 * own)).sum() + (0.25 * np.exp(-0.3 * other)).sum()

    def at(x):
        return Intensity(replace(model, weights=x[:-2], decay_rates=tuple(np.exp(x[-2:]))), series).likelihood()

    x = np.append(model.weights, np.log(model.decay_rates))
    assert at(x)[0] == pytest.approx(directly(rate, series), abs=1e-6)
    assert at(x)[1] == pytest.approx(
        [(at(x + step)[0] - at(x - step)[0]) / 2e-6 for step in np.eye(9) * 1e-6], abs=1e-5
    )


@pytest.mark.parametrize("p", [0.6, 1.0, 1.3, 3.0])
def test_the_etas_likelihood_and_its_gradient(p, either_path):
    series, model = small_series(0), Etas(0.2, 0.02, 0.05, 1.2, p, 4)
    series = replace(series, days=np.append(-3, series.days), mag=np.append(6.5, series.mag))

    def rate(t):
        past = series.days < t
        return 0.2 + (0.02 * np.exp(1.2 * (series.mag[past] - 4)) * (t - series.days[past] + 0.05) ** -p).sum()

    def at(x):
        return etas.evaluate(replace(model, **dict(zip(NAMES, x))), series).intensity.likelihood()

    x, intensity = model.values, etas.evaluate(model, series).intensity
    assert at(x)[0] == pytest.approx(directly(rate, series), abs=1e-4)
    assert at(x)[1] == pytest.approx(
        [(at(x + step)[0] - at(x - step)[0]) / 2e-6 for step in np.eye(5) * 1e-6], rel=1e-4, abs=1e-4
    )
    assert np.log(intensity.components(series.fitted).sum(axis=0)).sum() - intensity.compensator(np.array([100.0]))[
        0
    ] == pytest.approx(at(x)[0], abs=1e-4)


def test_trend_cycle_and_outside_input_are_recovered_together():
    outside = np.sort(np.random.default_rng(9).uniform(0, 6000, 600))
    series = simulated(Hawkes.named(FULL, 365.25, 6000), 6000, external=outside)
    fit = hawkes.estimate(series, Orders(2, 1, 2, 1))
    truth = np.array([FULL[name] for name in fit.names])
    assert (np.abs(fit.values - truth) < 3.5 * fit.errors).all()
    assert fit.branching_ratio == pytest.approx(0.5, abs=0.04)
    assert rescaled_waits_test(fit.intensity.compensator(series.fitted))[1] > 0.05
    poisson = hawkes.estimate(series, Orders(response=0))
    assert rescaled_waits_test(poisson.intensity.compensator(series.fitted))[1] < 1e-6


def test_aic_finds_the_orders():
    series = simulated(Hawkes.named({"T1": 0.3, "C1": 0.2, "a1": 1.0, "c": 2.0}, 100, 4000), 4000)
    fits = hawkes.select_orders(series, Orders(2, 2, 2, 0), 100)
    aic = {fit.model.orders: fit.aic - fits[0].aic for fit in fits}
    assert aic[Orders(1, 1, 1, 0)] < 4  # AIC takes a term too many about one time in six
    assert all(value > 30 for orders, value in aic.items() if not (orders.harmonics and orders.response))


@pytest.mark.parametrize("p", [1.0, 1.25])
def test_etas_is_recovered_with_an_outage(p):
    model = Etas(0.5, 0.015, 0.01, 1.5, p, 4)
    series = simulated(model, 6000)
    seen = (series.days < 3000) | (series.days > 3400)
    fit = etas.estimate(series_of(series.days[seen], 6000, series.mag[seen], spells=[[0, 3000], [3400, 6000]]), 4)
    assert (np.abs(fit.values - model.values) < 3.5 * fit.errors).all()
    assert etas.estimate(series, 4, fixed_p=1).model.p == 1


def test_the_studys_parameters_go_negative():
    fit = hawkes.evaluate(Hawkes.named(STUDY, 365.25, 100), series_of([0], 100))
    assert fit.intensity.components(np.zeros(1), just_after=True).sum() == pytest.approx(0.045818, abs=1e-9)
    assert fit.lowest == pytest.approx((17.17, 7.933e-3 - 0.00985), rel=0.005)
    assert np.isnan(fit.log_likelihood)


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_a_fit_stays_above_zero_where_the_data_pull_it_below(seed):
    rng = np.random.default_rng(seed)
    days = np.cumsum(5 + rng.exponential(2, 60))  # never two within five days, and none at all at the end
    fit = hawkes.estimate(series_of(days, days[-1] + 150), Orders(3, 0, 2, 0))
    assert np.isfinite(fit.log_likelihood)
    assert (
        fit.intensity.components(np.append(np.linspace(0, days[-1] + 150, 100_000), days), True).sum(axis=0).min() >= 0
    )


def test_ties_do_not_trigger_each_other():
    series = series_of([0, 0, 5, 5.001, 30], 31)
    for fit in (
        hawkes.evaluate(Hawkes.named({"T1": 0.1, "a1": 1, "c": 2}, 1, 31), series),
        etas.evaluate(Etas(0.1, 0.1, 0.01, 1, 1, 5), series),
    ):
        assert np.isfinite(fit.log_likelihood)
        assert fit.intensity.components(series.days).sum(axis=0)[:2] == pytest.approx([0.1, 0.1])


def ahead(model, days, runs, law=LAW, seed=0):
    """The forecast of M 6 from just after an M 7."""
    past = series_of([99.9], 100, 7.0)
    plan = Plan(100, 100 + days, law, runs, seed)
    return forecast.forecast_from_runs(lambda batch: simulate(model, past, batch), plan, forecast.days_ahead(days), 6)


def test_forecasts_match_closed_forms():
    steady = ahead(Hawkes.named({"T1": 2.0}, 1, 100), 10, 4000)
    assert steady.counts[:, -1] == pytest.approx([20, 20, 12, 29], abs=0.6)
    assert (
        steady.chance[1, -1] - 0.005
        < 1 - np.exp(-20 * (1e-2 - 10**-3.1) / (1 - 10**-3.1))
        < steady.chance[2, -1] + 0.005
    )
    cascade = ahead(Hawkes.named({"T1": 0, "a1": 1.5, "c": 2}, 1, 100), 60, 20_000)
    assert cascade.counts[0, -1] == pytest.approx(0.75 * np.exp(-0.2) / (1 - 0.75), rel=0.06)
    found = ahead(Etas(0, 1e-6, 0.05, 5, 1, 4), 10, 4000, MagnitudeLaw(1, 4, 4.1, 0.1))
    assert found.counts[0, -1] == pytest.approx(1e-6 * np.exp(15) * np.log(10.15 / 0.15), rel=0.02)


@pytest.fixture
def little_room(monkeypatch):
    """50 events for each of 2,000 runs, and 2,000 for a run at the very most."""
    for kind in ("etas", "hawkes"):
        monkeypatch.setattr(f"seismorisk.seismology.temporal.{kind}.simulation.MAX_SIMULATED", 100_000)


@pytest.mark.parametrize("model", [Hawkes.named({"T1": 20.0}, 1, 100), Etas(20, 0, 0.05, 1, 1, 4)])
def test_a_forecast_too_large_to_hold_at_once_is_still_poisson(model, little_room, monkeypatch):
    found = ahead(model, 10, 2000)
    assert (found.runs, found.stopped) == (2000, 0)
    assert found.counts[1:] == pytest.approx(stats.poisson.ppf([[0.5], [0.025], [0.975]], 20 * found.days), abs=3)
    assert found.chance[0] == pytest.approx(-np.expm1(-20 * found.days * 0.00921), abs=0.035)
    monkeypatch.setattr(forecast, "MAX_WORK", 80_000)
    fewer = ahead(model, 10, 2000)
    assert 400 <= fewer.runs < 2000
    assert fewer.counts[0, -1] == pytest.approx(200, abs=2)
    assert np.array_equal(fewer.counts, ahead(model, 10, 2000).counts)


def test_an_explosive_forecast_gives_only_what_the_limit_left_whole(little_room):
    found = ahead(Hawkes.named({"T1": 20, "a1": 2, "c": 1}, 1, 100), 10, 2000)
    exact = (20 + 2 * np.exp(-0.1) + 20) * np.expm1(found.days) - 20 * found.days
    assert found.counts[0, :3] == pytest.approx(exact[:3], rel=0.1)
    assert np.isnan(found.counts[:, 5:]).all()
    wild = ahead(Etas(20, 1, 0.05, 0, 1, 4), 10, 2000)
    assert wild.stopped == wild.runs
    assert np.isnan(wild.counts).all()


def test_small_real_cells_reach_the_peak_of_a_plain_search(shared):
    events = import_catalog(shared / "data" / "usgs.csv").catalog
    events = events[events.mag >= 5]
    days = (events.time - events.time.min()) / np.timedelta64(1, "D")
    cell, end, gaps = events.lon // 3 * 1000 + (events.lat // 3), days.max() + 1, []
    for own in (np.sort(days[cell == each]) for each in np.unique(cell) if 30 <= (cell == each).sum() < 100):
        lags, shares, best = own[:, None] - own, np.linspace(0, 0.9, 91)[:, None], -np.inf
        for c in np.geomspace(0.01, 1000, 40):
            response = np.where(lags > 0, c * np.exp(-c * np.abs(lags)), 0).sum(axis=1)
            mix = (1 - shares) / end + shares * response / -np.expm1(-c * (end - own)).sum()
            best = max(best, np.log(len(own) * mix).sum(axis=1).max() - len(own))
        gaps += [best - hawkes.estimate(series_of(own, end), Orders(trend)).log_likelihood for trend in (1, 3)]
    assert len(gaps) > 30
    assert max(gaps) < 0.1


def test_the_ks_test_agrees_with_scipys_exact_one():
    waits = np.random.default_rng(3).exponential(1.3, 30)
    assert rescaled_waits_test(np.cumsum(waits)) == pytest.approx(tuple(stats.kstest(waits, "expon")), rel=0.03)


def test_omoris_time_factor_is_the_integral():
    exact = integrate.quad(lambda t: (t + 0.1) ** -1.3, 2, 90)[0]
    assert Omori(-2, 1, 0.1, 1.3).time_factor(2, 90) == pytest.approx(exact)


def test_the_omori_values_of_a_fit_give_as_many_aftershocks():
    """Magnitudes rounded to 4.0 and up are those from 3.95."""
    fit = etas.evaluate(Etas(0.1, 0.02, 0.05, np.log(10), 1.1, 4), series_of([1, 2], 10, [4, 6]))
    omori = fit.omori(LAW)
    assert 10 ** (omori.a + omori.b * (6 - 3.95)) == pytest.approx(0.02 * 100)
    assert (omori.c_days, omori.p, fit.omori_excess(LAW)) == pytest.approx((0.05, 1.1, 1))
