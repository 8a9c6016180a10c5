"""The public way in to the models in time."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import box

from seismorisk import seismology as sr
from seismorisk.seismology.core.progress import SILENT, Log

START = np.datetime64("2000-01-01", "ms")
ETAS = "mu=0.1, K=0.02, c=0.5, alpha=1, p=2"


def on_days(days, mag=5.0):
    return sr.Catalog.of(START + (np.asarray(days) * 86_400_000).astype("timedelta64[ms]"), 100, 0, mag)


def during(start, end, *gaps):
    return sr.Selection(*on_days([start, end]).time, gaps=on_days(gaps).time.reshape(-1, 2))


STEADY = on_days(np.random.default_rng(0).uniform(0, 1000, 200))


def test_each_event_gets_the_intensity_of_the_formula():
    """Out of order, with one event of history, one in an outage and one after the end."""
    catalog = on_days([3, -1, 1, 6, 20], [5, 7, 6, 5, 5])
    fit = sr.fit_etas(
        catalog,
        selection=during(0, 10, 5, 7),
        settings=sr.EtasSettings(parameters=ETAS),
        history_start="1999-01-01",
        progress=SILENT,
    )
    frame = fit.to_frame().sort_values("time")
    history, first = 0.02 * np.e**2, 0.02 * np.e
    before = 0.1 + np.array([history / 2.5**2, history / 4.5**2 + first / 2.5**2])
    assert frame["mag"].tolist() == [6, 5]
    assert frame["intensity"].tolist() == pytest.approx(before)
    assert frame["intensity_after"].tolist() == pytest.approx(before + np.array([first, 0.02]) / 0.5**2)
    assert frame["p_background"].tolist() == pytest.approx(0.1 / before)
    assert frame["rescaled"].iloc[0] == pytest.approx(0.1 + history * (1 / 1.5 - 1 / 2.5))
    assert fit.branching_ratio == pytest.approx((history + first + 0.02) / 3 * (1 / 0.5 - 1 / 10.5))
    assert len(repr(fit)) < 200


def test_a_poisson_fit_has_the_textbook_estimate_error_and_aic():
    fit = sr.fit_hawkes(STEADY, selection=during(0, 1000), settings=sr.HawkesSettings(response_order=0))
    assert fit.parameter_frame().loc["T1"].tolist() == pytest.approx([0.2, 200**0.5 / 1000], rel=1e-4)
    assert fit.aic == pytest.approx(2 - 2 * (200 * np.log(0.2) - 200), abs=1e-4)


def test_a_forecast_has_wilsons_interval():
    """Whose limits are the chances from which the share seen is 1.96 standard deviations away."""
    fit = sr.fit_hawkes(STEADY, selection=during(0, 1000), settings=sr.HawkesSettings(response_order=0))
    last = sr.forecast_events(fit, sr.ForecastSettings(5, 5, 400)).to_frame().iloc[-1]
    limits = last[["chance_low", "chance_high"]].to_numpy()
    assert (limits - last["chance"]) / np.sqrt(limits * (1 - limits) / 400) == pytest.approx([-1.96, 1.96], abs=1e-3)
    assert (last["days"], last["mean"]) == pytest.approx((5, 1), abs=0.15)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: sr.HawkesSettings(trend_order=13), "trend_order"),
        (lambda: sr.HawkesSettings(harmonics=1.5), "harmonics"),
        (lambda: sr.HawkesSettings(period_days=0), "period_days"),
        (lambda: sr.HawkesSettings(select="no"), "select"),
        (lambda: sr.HawkesSettings(parameters="c=1, c=2"), "twice"),
        (lambda: sr.EtasSettings(parameters={"mu": "low"}), "names and numbers"),
        (lambda: sr.EtasSettings(fixed_p=0), "fixed_p"),
        (lambda: sr.ForecastSettings(days=-1), "days"),
        (lambda: sr.ForecastSettings(simulations=0), "simulations"),
        (lambda: sr.fit_hawkes(STEADY, settings=sr.HawkesSettings(external_order=1)), "needs outside events"),
        (lambda: sr.simulate_catalog("no such file.json"), "no such file"),
        (lambda: sr.simulate_catalog("any.json", years=0), "years"),
        (lambda: sr.fit_etas(on_days(range(20), np.nan)), "no magnitude"),
        (lambda: sr.fit_etas(STEADY, history_start="2001-01-01"), "history_start must be earlier"),
    ],
)
def test_bad_arguments_are_refused(call, fault):
    with pytest.raises(sr.InputError, match=fault):
        call()


@pytest.mark.parametrize(
    ("settings", "external", "warning"),
    [
        ({"parameters": "T1=0.2", "trend_order": 2, "select": True}, None, "no effect: trend_order, select"),
        ({"period_days": 30}, None, "period_days has no effect"),
        ({"external_order": 0}, STEADY, "external has no effect"),
    ],
)
def test_a_setting_without_effect_is_warned_of(settings, external, warning):
    log = Log()
    sr.fit_hawkes(STEADY, settings=sr.HawkesSettings(**settings), external=external, progress=log.recording(SILENT))
    assert any(warning in text for text in log.warnings)


@pytest.mark.parametrize("study", [sr.fit_hawkes, sr.fit_etas])
def test_a_frame_in_metres_goes_to_zones_pictures_a_report_and_a_simulation(study, tmp_path):
    events = STEADY.to_frame().to_crs(32747).assign(station="PDG")
    zones = geopandas.GeoDataFrame(
        {"name": ["here", "empty"]}, geometry=[box(99, -1, 101, 1), box(102, 0, 103, 1)], crs=4326
    )
    run = sr.Run(SILENT)
    forecast = sr.ForecastSettings(days=7, simulations=100)
    fit = study(events, zones, selection=during(0, 1000), forecast=forecast, progress=run.progress)

    frame = fit.to_frame()
    assert (frame.crs, set(frame["station"])) == (events.crs, {"PDG"})
    by_zone = fit.zones.to_frame().set_index("name")
    assert by_zone["status"].tolist() == ["ok", "too few events"]
    assert by_zone.loc["here", "background_rate"] == pytest.approx(0.2 * 365.25, rel=1e-4)
    assert all(result.plot().axes for result in (fit, fit.forecast, fit.zones))
    assert "Forecast from 2002-09-27" in run.report(fit)

    run.write_summary(fit, tmp_path / "fit.json")
    direct, saved = (sr.simulate_catalog(model, years=20, seed=1) for model in (fit, tmp_path / "fit.json"))
    assert np.array_equal(direct.time, saved.time)
    assert len(saved) == pytest.approx(20 * 365.25 * 0.2, rel=0.15)
    assert sr.read_catalog(saved.to_frame()).simulated
