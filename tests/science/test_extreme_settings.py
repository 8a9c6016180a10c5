"""The public extreme-value fit, from a catalogue and settings."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from cases import events, listening, magnitudes
from seismorisk import seismology as sr
from seismorisk.seismology.extremes.blocks import Blocks, Samples
from seismorisk.seismology.extremes.moments import weighted_moments

RNG = np.random.default_rng(0)
CATALOG = events(RNG.uniform(0, 21_915, 1500), mag=magnitudes(RNG, 1500, mc=5))
SELECTION = sr.Selection("2000-01-01", "2060-01-01")


def fit(band_edges=(5, 6), **settings):
    settings = sr.ExtremeSettings(**{"simulations": 0, **settings})
    return sr.extreme_values(
        CATALOG, settings=settings, selection=SELECTION, band_edges=band_edges, progress=listening()[0]
    ).fit


def gumbel_of(x):
    """By the likelihood equations, which old scipy solves only roughly."""
    scale = optimize.brentq(lambda scale: scale - x.mean() + np.average(x, weights=np.exp(-x / scale)), 0.1, 2)
    return stats.gumbel_r(-scale * np.log(np.mean(np.exp(-x / scale))), scale)


@pytest.mark.parametrize(("block", "months"), [("year", 12), ("quarter", 3)])
def test_levels_and_bands_are_those_of_scipy_on_the_calendar_maxima(block, months):
    number = CATALOG.time.astype("datetime64[M]").astype(int) // months
    maxima = [CATALOG.mag[number == one].max() for one in np.unique(number)]
    gumbel = gumbel_of(np.array(maxima))
    found = fit(method="gumbel", block=block, empty_blocks="skip")
    assert found.return_level(50)[0] == pytest.approx(gumbel.isf(months / 12 / 50), abs=1e-4)
    assert found.band_probabilities([6, 7])[0] == pytest.approx(np.diff(gumbel.cdf([0, 6, 7, 99])), abs=1e-4)
    assert found.upper_bound[0] == np.inf


def test_empty_months_are_censored_at_the_lower_edge_of_the_bin_of_mc():
    mc = sr.fit_recurrence(CATALOG.mag, 60).mc[0]
    assert fit(block="month").maxima.floor[0] == pytest.approx(mc - 0.05, abs=1e-5)
    assert fit(block="month", mc=5.5).maxima.floor[0] == pytest.approx(5.45)


def test_a_block_counts_from_half_its_length():
    observation = sr.Observation(np.datetime64("2001-04-16", "ms"), np.datetime64("2001-06-15", "ms"))
    assert list(Blocks.covering(observation, 1).exposure) == [0.5, 1, 0]


def test_weighted_moments_give_the_law_that_has_the_samples_l_moments():
    x = np.array([5.1, 5.3, 5.4, 5.6, 5.7, 6.0, 6.1, 6.6])
    mu, log_sigma, xi = weighted_moments(Samples.of(x))[0]
    law = stats.genextreme(-xi, mu, np.exp(log_sigma))
    for size in (1, 2, 3):  # the mean of the largest value, over all subsets of that size
        in_sample = np.sum(x * special.comb(np.arange(len(x)), size - 1)) / special.comb(len(x), size)
        in_law, _ = integrate.quad(lambda chance, size=size: size * law.ppf(chance) * chance ** (size - 1), 0, 1)
        assert in_law == pytest.approx(in_sample, abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"method": "banana"}, "method is 'banana'"),
        ({"block": "week"}, "Choose among month, quarter, year"),
        ({"empty_blocks": True}, "Choose among censor, skip"),
        ({"return_periods": []}, "return_periods is empty"),
        ({"return_periods": [1, 10]}, "longer than a block"),
        ({"return_periods": "10,50"}, "Give a number"),
        ({"mc": 5, "empty_blocks": "skip"}, "Leave out one"),
        ({"min_blocks": 1}, "Give 4 or more"),
        ({"method": "weighted moments", "simulations": 10}, "39 or more"),
        ({"band_edges": [6, 5]}, "rising magnitudes"),
    ],
)
def test_a_wrong_or_idle_argument_is_refused(arguments, complaint):
    with pytest.raises(sr.InputError, match=complaint):
        fit(**arguments)


def test_a_return_period_far_beyond_the_record_gets_a_warning():
    settings = sr.ExtremeSettings("gumbel", return_periods=500, simulations=0)
    with pytest.warns(sr.SeismologyWarning, match="500 years are far beyond the record of 60.0 years"):
        sr.extreme_values(CATALOG, selection=SELECTION, settings=settings)
