"""Errors and intervals against textbook formulas, scipy and simulation."""

import numpy as np
import pytest
from scipy import stats

from cases import events, magnitudes
from seismorisk.seismology import CompletenessPeriods, Observation, RecurrenceSettings, fit_recurrence
from seismorisk.seismology.recurrence.binning import describe_magnitudes
from seismorisk.seismology.recurrence.gibbs import aicc
from seismorisk.seismology.recurrence.magnitude_law import MagnitudeLaw


def equal_zones(zones, size):
    return list(np.arange(zones * size).reshape(zones, size))


def test_b_and_its_error_are_those_of_the_formulas():
    mag = np.array([4.0, 4.0, 4.1, 4.2, 4.4, 4.5, 5.3])
    fit = fit_recurrence(mag, 1, None, RecurrenceSettings(mc=4, min_events=2))
    b_value = np.log10(1 + 0.1 / (mag.mean() - 4)) / 0.1
    assert fit.b[0] == pytest.approx(b_value)
    assert fit.b_sd[0] == pytest.approx(np.log(10) * b_value**2 * stats.sem(mag))


def test_maximum_curvature_is_the_fullest_bin_plus_two_tenths():
    mag = np.repeat([4.0, 4.1, 4.2, 4.3, 4.4, 4.5], [20, 90, 70, 55, 45, 35])
    assert fit_recurrence(mag, 1, None, RecurrenceSettings(mc_method="maximum curvature")).mc[0] == 4.3


def test_the_ks_test_rejects_a_few_complete_catalogues():
    """Fewer than its level of 10 %, because b is fitted to the same events."""
    mag = magnitudes(np.random.default_rng(0), 1000 * 300)
    fit = fit_recurrence(mag, 1, equal_zones(1000, 300), RecurrenceSettings(mc_method="ks"))
    assert 0.008 < np.mean(fit.mc != 4) < 0.1


@pytest.mark.parametrize("method", ["maximum likelihood", "weichert"])
def test_intervals_of_b_and_the_rate_cover_95_times_in_100(method):
    rng = np.random.default_rng(1)
    zone = np.repeat(np.arange(2000), rng.poisson(300, 2000))
    catalog = events(rng.uniform(0, 7305, len(zone)), mag=magnitudes(rng, len(zone)))  # 20 years
    observation = Observation(np.datetime64("2000", "ms"), np.datetime64("2020", "ms"))
    periods = CompletenessPeriods({4: 2010, 4.5: 2000}, catalog.time, observation)
    settings = (
        RecurrenceSettings(method, periods=periods, mmax=11) if method == "weichert" else RecurrenceSettings(mc=4)
    )
    members = np.split(np.arange(len(zone)), np.flatnonzero(np.diff(zone)) + 1)
    estimate = fit_recurrence(catalog.mag, 20, members, settings).estimate
    for (low, high), truth in ((estimate.b_interval, 1), (estimate.count_interval, 300 / 100)):
        assert np.mean((low < truth) & (truth < high)) == pytest.approx(0.95, abs=0.015)


def test_the_interval_of_a_least_squares_rate_is_that_of_the_regression():
    labels = np.array([4.0, 4.1, 4.2, 4.3, 4.4, 4.5])
    counts = np.array([40, 35, 20, 22, 9, 12])
    fit = fit_recurrence(np.repeat(labels, counts), 1, None, RecurrenceSettings("least squares", mc=4))
    log_cumulative = np.log10(counts[::-1].cumsum()[::-1])
    (_, at_target), covariance = np.polyfit(labels - 6, log_cumulative, 1, cov=True)
    limits = stats.norm(at_target, np.sqrt(covariance[1, 1])).interval(0.95)
    assert np.log10(fit.estimate.count_interval[:, 0]) == pytest.approx(limits)


def test_aicc_is_that_of_a_normal_likelihood_with_three_parameters():
    residuals = np.random.default_rng(2).normal(size=12)
    log_likelihood = stats.norm(0, np.sqrt(np.mean(residuals**2))).logpdf(residuals).sum()
    expected = -2 * log_likelihood + 2 * 3 + 2 * 3 * (3 + 1) / (12 - 3 - 1)
    assert aicc(np.array(12), np.sum(residuals**2)) == pytest.approx(expected)


def test_simulated_magnitudes_fill_each_bin_as_the_truncated_law_says():
    mag = MagnitudeLaw(1.2, 4, 4.4, 0.1).quantile((np.arange(100_000) + 0.5) / 100_000)
    labels, counts = np.unique(mag, return_counts=True)
    weights = 10 ** (-1.2 * labels)
    assert labels == pytest.approx([4, 4.1, 4.2, 4.3, 4.4])
    assert counts / len(mag) == pytest.approx(weights / weights.sum(), abs=1e-4)


def test_the_statistics_of_zones_are_numpys():
    mag = np.random.default_rng(3).uniform(4, 7, 11)
    members = [np.arange(4), np.arange(0), np.arange(2, 11)]
    found = describe_magnitudes(mag, members)
    for zone in (0, 2):
        own = mag[members[zone]]
        expected = [own.min(), np.median(own), own.mean(), own.max(), own.std(ddof=1)]
        assert [found[name][zone] for name in ("min", "median", "mean", "max", "sd")] == pytest.approx(expected)
    assert np.isnan([values[1] for values in found.values()]).all()
