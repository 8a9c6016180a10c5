"""The parts of the spatial statistics, each against a closed form or a direct simulation."""

import numpy as np
import pytest
from scipy import stats

from cases import events, lines, thomas_points
from seismorisk import seismology as sr
from seismorisk.seismology.spatial.envelopes import Envelope
from seismorisk.seismology.spatial.pattern import analyse_pattern
from seismorisk.seismology.spatial.ripley import KFunctions, besag_l, pair_correlation
from seismorisk.seismology.spatial.scoring import score_rates
from seismorisk.seismology.spatial.smoothing.kernels import Epicentres, Kernel

DECADE = sr.Observation(np.datetime64("2000", "ms"), np.datetime64("2010", "ms"))
STRIP = sr.RasterGrid.covering(sr.Extent(0, 4, -0.5, 0.5), 1)
SQUARE = sr.RasterGrid.covering(sr.Extent(100, 105.4, -2.7, 2.7), 0.1)


def strip_raster(*values):
    return sr.Raster(STRIP, np.array([[values]], float), ("value",))


def strip_events(*counts):
    """So many in each pixel, on a regular lattice, which has no clusters."""
    lon = np.concatenate([pixel + (np.arange(count) + 0.5) / count for pixel, count in enumerate(counts)])
    return events(1, lon, np.arange(len(lon)) * 0.381966 % 1 * 0.98 - 0.49)


def test_the_trend_of_two_levels_is_their_log_rate_ratio():
    fit = sr.fit_neyman_scott(strip_events(10, 10, 16, 16), strip_raster(0, 0, 1, 1), progress=sr.Progress(warn=id))
    se = np.sqrt(1 / 20 + 1 / 32)
    slope = fit.to_frame().loc["value"]
    assert (slope["estimate"], slope["se"]) == pytest.approx((np.log(32 / 20), se))
    assert (slope["low"], slope["high"]) == pytest.approx(stats.norm.interval(0.95, np.log(32 / 20), se), rel=1e-5)
    assert slope["p"] == pytest.approx(2 * stats.norm.sf(np.log(32 / 20) / se))
    rate, low, high = fit.rate_raster(years=5).values[:, 0, 0]
    assert rate == pytest.approx(10 / 5 / 1.2309, rel=1e-3)
    assert (low, high) == pytest.approx(rate * np.exp(stats.norm.interval(0.95, 0, 20**-0.5)), rel=1e-5)


def test_the_error_of_a_clustered_count_is_that_of_a_compound_poisson_sum():
    """With clusters of Poisson(m) events, well inside the window, the variance is 1 + m times the mean."""
    fit = sr.fit_neyman_scott(thomas_points(np.random.default_rng(0), 1e-3, 2, 8), SQUARE)
    assert fit.mean_cluster_size == pytest.approx(8, rel=0.15)
    assert fit.standard_errors[0] ** 2 == pytest.approx((1 + fit.mean_cluster_size) / len(fit.events), rel=0.03)


@pytest.mark.parametrize("kernel", sr.ClusterKernel)
def test_siblings_lie_as_far_apart_as_drawn_offspring_do(kernel):
    rng = np.random.default_rng(0)
    offsets = rng.normal(size=(2, 100_000)) + 1j * rng.normal(size=(2, 100_000))
    if kernel == sr.ClusterKernel.CAUCHY:  # Student's t with one degree of freedom
        offsets /= np.abs(rng.normal(size=offsets.shape))
    elif kernel == sr.ClusterKernel.MATERN:
        offsets *= np.sqrt(rng.random(offsets.shape)) / np.abs(offsets)
    shares = np.array([0.1, 0.5, 0.8])
    assert kernel.radius_km(shares, 7) == pytest.approx(7 * np.quantile(np.abs(offsets), shares), rel=0.02)
    apart_km = 7 * np.quantile(np.abs(offsets[0] - offsets[1]), shares)
    assert kernel.siblings_within(apart_km, 7) == pytest.approx(shares, abs=0.005)


def test_the_quadrat_test_is_pearsons():
    counts = [12, 20, 25, 23]
    pattern = analyse_pattern(strip_events(*counts), sr.Window.of(strip_raster(1, 2, 2, 3)), 4, 1, simulations=0)
    for test, expected in ((pattern.quadrats, [20] * 4), (pattern.fitted_quadrats, [10, 20, 20, 30])):
        assert (test.chi2, test.p_value) == pytest.approx(tuple(stats.chisquare(counts, expected)))
    assert pattern.to_frame()["fit_expected"].tolist() == pytest.approx([10, 20, 20, 30])


def test_l_and_g_of_a_poisson_and_a_thomas_process():
    r_km = np.linspace(0, 60, 129)
    assert besag_l(np.pi * r_km**2) == pytest.approx(r_km)
    k = np.pi * r_km**2 + (1 - np.exp(-(r_km**2) / 400)) / 1e-3
    assert pair_correlation(k, r_km) == pytest.approx(1 + np.exp(-(r_km**2) / 400) / (400 * np.pi * 1e-3), rel=0.005)


def test_an_envelope_of_199_runs_from_the_fifth_lowest_to_the_fifth_highest():
    r_km = np.arange(3.0)
    observed, *simulated = (KFunctions(size * r_km, r_km, 0, 100) for size in (1000, *range(199, 0, -1)))
    envelope = Envelope.of(r_km, observed, simulated, inhomogeneous=False)
    assert envelope.to_frame().loc[1].tolist() == [1, 1000, 5, 100, 195]
    assert envelope.p_value == 1 / 200


def test_a_burst_is_within_50_km_and_30_days():
    """Far-off events stretch the time span, so that none are close by chance."""
    days = [-1e5, 1e5, 0, 0, 29, 0, 5000, 5031]
    lon = [90, 95, 100, 100 + 49 / 111.32, 100, 100 - 51 / 111.32, 103, 103]
    assert Epicentres(events(days, lon), SQUARE).burst_sizes.tolist() == [1, 1, 3, 2, 2, 1, 1, 1]


def test_recent_events_and_lone_events_weigh_more():
    def west_and_east(catalog, kernel, damping):
        mass = Epicentres(catalog, SQUARE).mass(kernel, damping)
        return mass[:, :27].sum(), mass[:, 27:].sum()

    assert west_and_east(events([0, 900], [101, 104]), Kernel(10, recent=True), 0) == pytest.approx((1 / 20, 1))
    burst = events([-1e5, 0, 0, 0, 0], [101, 104, 104, 104, 104])
    assert west_and_east(burst, Kernel(10), 0.5) == pytest.approx((1, 4 / 4**0.5))


def test_an_adaptive_width_is_the_distance_to_that_neighbour():
    epicentres = Epicentres(events(0, 101 + np.array([0, 10, 30, 70]) / 111.32), SQUARE)
    assert epicentres.neighbour_km(2) == pytest.approx([30, 20, 30, 60], rel=1e-3)


def test_the_floor_mixes_in_a_homogeneous_rate():
    score = score_rates(events(1, [0.5, 3.5]), DECADE, strip_raster(4, 0, 0, 0), floor=0.2)
    assert score.to_frame()["gain_bits"].tolist() == pytest.approx(np.log2([0.8 * 4 + 0.2, 0.2]))


def test_events_that_come_together_count_once_in_the_interval_of_the_gain():
    pixel = np.random.default_rng(0).integers(0, 4, 20)
    days = (np.arange(20) + 0.5) * DECADE.days / 20
    swarms = events(np.repeat(days, 5), np.repeat(pixel + 0.5, 5))
    gains = np.log2(np.array([4, 2, 1, 1]) / 2)[pixel]
    score = score_rates(swarms, DECADE, strip_raster(4, 2, 1, 1), floor=0, simulations=0)
    assert score.interval == pytest.approx(stats.t.interval(0.95, 19, gains.mean(), stats.sem(gains)))


def test_a_distance_raster_holds_geodesics_from_pixel_centres():
    layers = {"west": lines([[0, -5], [0, 5]]), "north": lines([[-1, 1], [5, 1]])}
    west, north = sr.distance_raster(layers, STRIP).values[:, 0]
    assert west == pytest.approx(111.3195 * np.array([0.5, 1.5, 2.5, 3.5]), rel=1e-5)
    assert north == pytest.approx([110.5744] * 4, rel=1e-5)
