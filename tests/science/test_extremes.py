import numpy as np
import pytest
from scipy import optimize, stats

from cases import ROOT, events, magnitudes, table
from seismorisk.seismology.catalog.events import Catalog
from seismorisk.seismology.catalog.observation import Observation
from seismorisk.seismology.extremes import gev
from seismorisk.seismology.extremes.blocks import Samples
from seismorisk.seismology.extremes.fitting import fit_gev
from seismorisk.seismology.extremes.likelihood import evaluate
from seismorisk.seismology.extremes.maxima import zone_maxima
from seismorisk.seismology.extremes.moments import weighted_moments
from seismorisk.seismology.extremes.settings import ExtremeMethod, ExtremeSettings
from seismorisk.seismology.extremes.uncertainty import assess

MAXIMA = table(ROOT / "tests" / "reference" / "papers" / "monthly_maxima.csv")["mag"]
TRUTH = np.array([6, np.log(0.5), -0.2])


def simulated(zones, blocks, seed=0):
    return stats.genextreme(0.2, 6, 0.5).rvs((zones, blocks), np.random.default_rng(seed))


def assessed(fit, years=(100,), step=0.0, simulations=99):
    return assess(
        fit, np.full(len(fit.status), -np.inf), step, ExtremeSettings(return_periods=years, simulations=simulations)
    )


def test_the_published_fit(either_path):
    fit = fit_gev(Samples.of(MAXIMA))
    assert fit.parameters[:, 0] == pytest.approx([5.92987, 0.71808, -0.30442], abs=2e-4)
    assert fit.standard_errors[:, 0] == pytest.approx([0.07432, 0.04996, 0.04650], rel=2e-3)
    bands = np.diff(np.append(gev.cdf(fit.theta, np.arange(4, 7.6, 0.5))[0], 1))
    assert bands == pytest.approx([0.00791, 0.04212, 0.12593, 0.22760, 0.26403, 0.20339, 0.10124, 0.02697], abs=1e-4)
    sure = assessed(fit, step=0.1)
    assert sure.ks_d[0] == pytest.approx(0.0922, abs=2e-4)
    assert gev.upper_bound(fit.theta)[0] == pytest.approx(8.29, abs=0.005)
    assert sure.bound_interval[0, 0] < 8.29 < 8.6 < sure.bound_interval[1, 0]


def test_the_sign_of_xi():
    assert gev.return_level(TRUTH, 100, 1)[0] == pytest.approx(7.50, abs=0.005)


def test_derivatives_match_finite_differences(either_path):
    samples = Samples(simulated(1, 30), np.linspace(0.5, 1, 30)[None], np.ones((1, 30), bool)).censored_at(
        np.array([5.8])
    )
    at, steps = TRUTH + 0.05, np.eye(3) * 1e-5
    found = evaluate(np.vstack([at, at + steps, at - steps]), np.zeros(7, int), samples, 10)
    numeric = (found[1:4] - found[4:]) / 2e-5
    assert found[0, 1:4] == pytest.approx(numeric[:, 0], rel=1e-5)
    assert found[0, 4:] == pytest.approx(numeric[:, 1:4][np.triu_indices(3)], rel=1e-5)


def test_fits_agree_with_scipy():
    x = simulated(20, 60)
    full, gumbel = fit_gev(Samples.of(x)), fit_gev(Samples.of(x), ExtremeMethod.GUMBEL)
    for row, (mu, sigma, xi), (place, scale, _) in zip(x, full.parameters.T, gumbel.parameters.T):
        assert (-xi, mu, sigma) == pytest.approx(stats.genextreme.fit(row, 0.1, loc=6, scale=0.5), abs=1e-3)
        assert (place, scale) == pytest.approx(stats.gumbel_r.fit(row), abs=1e-4)


@pytest.mark.parametrize("method", [ExtremeMethod.MAXIMUM_LIKELIHOOD, ExtremeMethod.WEIGHTED_MOMENTS])
@pytest.mark.parametrize("floor", [-np.inf, 6.0])
def test_parameters_are_recovered_with_or_without_censoring(method, floor):
    fit = fit_gev(Samples.of(simulated(1, 40_000)).censored_at(np.array([floor])), method)
    assert fit.theta[0] == pytest.approx(TRUTH, abs=0.025)


@pytest.mark.parametrize("blocks", [20, 100])
def test_intervals_are_those_of_the_profile_likelihood(blocks):
    x = simulated(2, blocks, 1)
    fit = fit_gev(Samples.of(x))
    limits = assessed(fit, simulations=0).level_interval[:, 0]
    for row, theta, best, ends in zip(x, fit.theta, fit.log_likelihood, limits.T):
        for level in ends:

            def cost(p, row=row, level=level):
                shape = stats.genextreme(-p[1], 0, np.exp(p[0]))
                return min(-shape.logpdf(row - level + shape.ppf(0.99)).sum(), 1e6)

            starts = [theta[1:], (theta[1], 0.1), (theta[1], -0.5)]
            profile = -min(optimize.minimize(cost, start, method="Nelder-Mead", tol=1e-3).fun for start in starts)
            assert 3.5 < 2 * (best - profile) < 3.87  # 3.84 is exact; a finite set of rays falls a little short


@pytest.mark.parametrize("method", [ExtremeMethod.MAXIMUM_LIKELIHOOD, ExtremeMethod.WEIGHTED_MOMENTS])
def test_intervals_cover_and_the_ks_test_keeps_its_level_on_rounded_data(method):
    fit = fit_gev(Samples.of(np.round(simulated(400, 50, 2), 1)), method)
    sure, ok = assessed(fit, step=0.1), fit.status == "ok"
    low, high = sure.level_interval[:, 0, ok]
    assert ok.mean() > 0.95
    assert np.mean((low <= 7.504) & (high >= 7.504)) > 0.92
    assert np.mean(sure.ks_p[ok] <= 0.1) == pytest.approx(0.1, abs=0.06)


@pytest.mark.parametrize("method", ExtremeMethod)
@pytest.mark.parametrize("maxima", [[5, 5, 5, 5.1, 5.1, 5.2, 5.4, 7.6], [5.0] * 20, [5, 6]])
def test_a_degenerate_sample_gets_a_status_or_a_sane_fit(maxima, method):
    fit = fit_gev(Samples.of(maxima), method, min_blocks=3)
    assert np.isnan(fit.theta).all() if fit.status[0] != "ok" else fit.parameters[1, 0] > 0.1


def test_empty_blocks_are_censored_and_those_in_outages_skipped():
    times = np.array(["2019-12-31T22:00", "2020-06-01", "2023-06-01", "2024-06-01"], "datetime64[ms]")
    edges = np.array(["2019", "2025", "2021", "2022", "2024-01", "2024-04"], "datetime64[ms]")
    catalog = Catalog.of(times, 100, 0, [7, 6, 4.4, 5])
    found = zone_maxima(
        catalog, Observation(*edges[:2], edges[2:].reshape(2, 2)), [np.arange(4)], ExtremeSettings(mc=4.5)
    )
    assert found.samples.exposure[0] == pytest.approx([1, 1, 0, 1, 1, 0.75], abs=0.01)
    assert found.samples.x[0, [0, 1, 3, 4, 5]] == pytest.approx([7, 6, 4.45, 4.45, 5])
    assert list(found.samples.observed[0]) == [True, True, False, False, False, True]


def test_maxima_of_a_sparse_gutenberg_richter_catalogue_are_gumbel():
    rng = np.random.default_rng(3)
    catalog = events(rng.uniform(0, 146_097, 4000), mag=magnitudes(rng, 4000, mc=5))  # 400 years
    observation = Observation(np.datetime64("2000", "ms"), np.datetime64("2400", "ms"))
    fit = fit_gev(
        zone_maxima(catalog, observation, [np.arange(4000)], ExtremeSettings(block="month")).samples,
        ExtremeMethod.GUMBEL,
    )
    assert gev.return_level(fit.theta, 100, 12)[0, 0] == pytest.approx(4.95 + 3, abs=0.12)


def sparse_months(events_a_year):
    """Monthly maxima of a Gutenberg-Richter law with b = 1 from M 4, whose 100-year level is 6 + log10(rate)."""
    x = 4 + (np.log(events_a_year / 12) + np.random.default_rng(4).gumbel(size=(10, 12_000))) / np.log(10)
    return Samples.of(x).censored_at(np.full(10, 4.0))


def test_weighted_moments_converge_however_many_rounds_it_takes():
    assert np.nanmedian(gev.return_level(weighted_moments(sparse_months(5)), 100, 12)) == pytest.approx(6.7, abs=0.1)
    assert np.isnan(weighted_moments(sparse_months(5), rounds=5)).all()


def test_weighted_moments_are_refused_where_most_blocks_are_censored():
    assert set(fit_gev(sparse_months(5), ExtremeMethod.WEIGHTED_MOMENTS).status) == {
        "too many censored blocks: try maximum likelihood"
    }
    fit = fit_gev(sparse_months(10), ExtremeMethod.WEIGHTED_MOMENTS)  # 43 % are censored
    assert np.nanmedian(gev.return_level(fit.theta, 100, 12)) == pytest.approx(7, abs=0.1)
