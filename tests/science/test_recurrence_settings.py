"""No argument of a Gutenberg-Richter fit is ignored in silence."""

import numpy as np
import pytest

from cases import events, magnitudes
from seismorisk import seismology as sr

CATALOG = events(np.linspace(0, 7304, 3000), mag=magnitudes(np.random.default_rng(0), 3000))
OBSERVATION = sr.Observation(np.datetime64("2000", "ms"), np.datetime64("2020", "ms"))
PERIODS = sr.CompletenessPeriods({4: 2010, 5: 2000}, CATALOG.time, OBSERVATION)


def fit(years=20, members=None, mag=CATALOG.mag, **settings):
    return sr.fit_recurrence(mag, years, members, sr.RecurrenceSettings(**settings))


def test_a_given_mc_is_used():
    found = fit(mc=5.3)
    assert (found.mc[0], found.n[0]) == (5.3, np.sum(CATALOG.mag > 5.25))


@pytest.mark.parametrize("method", ["least squares", "LEAST_SQUARES", 1, sr.RecurrenceMethod.LEAST_SQUARES])
def test_a_method_is_chosen_by_name_number_or_member(method):
    found = fit(method=method)
    assert found.b[0] == found.line.b[0] != fit().b[0]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"method": "banana"}, "method is 'banana'. Choose among maximum_likelihood"),
        ({"method": sr.McMethod.FIXED}, "Choose among"),
        ({"mc_method": 9}, "mc_method is 9"),
        ({"mc_method": "fixed"}, "none was given"),
        ({"mc_method": "ks", "mc": 5}, "mc fixes Mc"),
        ({"mc": np.nan}, "Give a number"),
        ({"mc": 53}, "mc is 53"),
        ({"bin_width": -0.1}, "bin_width is -0.1"),
        ({"min_events": 2.5}, "whole number"),
        ({"target_mag": 60}, "target_mag is 60"),
        ({"seed": -1}, "seed is -1"),
        ({"resamples": 1}, "too few resamples"),
        ({"resamples": 100, "method": "b-positive"}, "resamples is only for"),
        ({"mmax": 8}, "only for Weichert"),
        ({"periods": PERIODS}, "only for Weichert"),
        ({"method": "weichert"}, "needs periods"),
        ({"method": "weichert", "periods": PERIODS, "mc": 5}, "takes Mc from periods"),
        ({"method": "weichert", "periods": PERIODS, "mmax": 5}, "below the largest event"),
        ({"method": "weichert", "periods": PERIODS, "mag": CATALOG.mag[:9]}, "3,000 times"),
        ({"method": "weichert", "periods": {4: 2000}}, "as a CompletenessPeriods"),
        ({"years": 0}, "years is 0"),
        ({"mag": []}, "needs some events"),
        ({"mag": [4, 5, -999]}, "Event 3 has a magnitude of -999"),
        ({"mag": [[4, 5], [5, 6]]}, "one list of numbers"),
        ({"members": []}, "no zones"),
        ({"members": np.arange(5)}, "for each zone"),
        ({"members": [[0, -1]]}, "not among the 3,000"),
        ({"members": [[0, 3000]]}, "not among the 3,000"),
    ],
)
def test_a_wrong_or_idle_argument_is_refused(arguments, complaint):
    with pytest.raises(sr.InputError, match=complaint):
        fit(**arguments)


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ({"method": "weichert", "periods": PERIODS, "years": 5}, "years is not used"),
        ({"method": "hierarchical", "min_events": 50}, "min_events is not used"),
        ({"bin_width": 0.05}, "bins are that wide"),
        ({"bin_width": 0.001, "mag": magnitudes(np.random.default_rng(1), 500, step=1e-9)}, "at the finest"),
    ],
)
def test_an_argument_that_is_overruled_gets_a_warning(arguments, warning):
    with pytest.warns(sr.SeismologyWarning, match=warning):
        fit(**arguments)


def test_zones_may_be_masks_lists_or_empty():
    early = np.arange(3000) < 1000
    found = fit(members=[early, list(range(1000)), []], mc=4)
    assert list(found.n) == [1000, 1000, 0]
    assert list(found.to_frame().status) == ["ok", "ok", "no events"]
    assert repr(found) == "Recurrence(zones=3, fitted=2, method=MAXIMUM_LIKELIHOOD)"
