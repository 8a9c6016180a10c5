import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cases import ROOT, listening, magnitudes, table
from seismorisk.seismology.core.arrays import groups
from seismorisk.seismology.recurrence.completeness import McMethod
from seismorisk.seismology.recurrence.gutenberg_richter import (
    RecurrenceMethod,
    RecurrenceSettings,
    fit_recurrence,
    warn_of_missed_tail,
)

PAPERS = ROOT / "tests" / "reference" / "papers"


def fixed(mc, **more):
    return RecurrenceSettings(mc_method=McMethod.FIXED, mc=mc, **{"min_events": 2, **more})


def test_least_squares_reproduces_the_38_published_cells():
    counts, expected = table(PAPERS / "gr_cell_counts.csv"), table(PAPERS / "gr_cell_least_squares.csv")
    cell, mag = (np.repeat(counts[key], counts["count"].astype(int)) for key in ("cell_id", "mag"))
    fit = fit_recurrence(
        mag, 14, groups(cell), RecurrenceSettings(RecurrenceMethod.LEAST_SQUARES, McMethod.NONE, min_events=0)
    )
    assert len(fit.b) == 38
    assert fit.a == pytest.approx(expected["a"], abs=1e-5)
    assert fit.b == pytest.approx(expected["b"], abs=1e-5)
    assert fit.b_sd == pytest.approx(expected["b_se"], abs=1e-5)


@pytest.mark.parametrize("step", [0.1, 0.01, 1e-9])
def test_b_and_the_rate_are_recovered_however_magnitudes_are_rounded(step):
    fit = fit_recurrence(magnitudes(np.random.default_rng(0), 200_000, 1.2, 4, step), 20, None, fixed(4))
    assert fit.b[0] == pytest.approx(1.2, abs=0.01)
    assert fit.rate(6)[0] == pytest.approx(10_000 * 10**-2.4, rel=0.04)
    assert fit.probability(7, 0.1)[0] == pytest.approx(1 - np.exp(-0.1 * fit.rate(7)[0]))


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_magnitude_equal_to_mc_counts(kind):
    assert fit_recurrence(np.array([4.0, 4.1, 4.1, 4.3, 5.2], kind), 1, None, fixed(4.1)).n[0] == 4


@pytest.mark.parametrize(("mag", "mc"), [([4, 4.5, 5], 6), ([4.5], 4), ([4.5] * 50, 4.5)])
def test_nothing_to_fit_gets_a_status(mag, mc):
    fit = fit_recurrence(np.array(mag, float), 1, None, fixed(mc))
    assert fit.status[0] != "ok"
    assert np.isnan([fit.a, fit.b, fit.rate(6)]).all()


@given(st.integers(0, 10**6), st.integers(-20, 20))
def test_shifting_and_shuffling_magnitudes_changes_only_mc(seed, tenths):
    rng = np.random.default_rng(seed)
    mag = magnitudes(rng, 400)
    first, second = (fit_recurrence(values, 1) for values in (mag, rng.permutation(mag) + tenths / 10))
    assert second.b == pytest.approx(first.b, nan_ok=True)
    assert second.mc == pytest.approx(first.mc + tenths / 10, nan_ok=True)


@pytest.mark.parametrize("method", McMethod)
@pytest.mark.parametrize(("step", "cut", "width"), [(0.01, 4.25, 0.1), (1e-9, 4.22, 0.1), (0.1, 4.5, 0.2)])
def test_no_fit_starts_in_a_bin_that_the_catalogue_fills_in_part(step, cut, width, method):
    mag = magnitudes(np.random.default_rng(1), 100_000, step=step)
    mc = cut - width / 2 if method == McMethod.FIXED else None
    fit = fit_recurrence(mag[mag > cut - 1e-6], 1, None, RecurrenceSettings(mc_method=method, mc=mc, bin_width=width))
    assert fit.mc[0] > cut
    assert fit.b[0] == pytest.approx(1, abs=0.025)


@pytest.mark.parametrize("share", [0.3, 0.65, 0.75, 0.9])
def test_b_is_recovered_from_a_cut_catalogue_of_mixed_rounding(share):
    rng = np.random.default_rng(2)
    mag = magnitudes(rng, 400_000, mc=3.8, step=1e-9)
    mag = np.where(rng.random(len(mag)) < share, np.round(mag, 1), np.round(mag, 2))
    assert fit_recurrence(mag[mag >= 4], 1, None, fixed(4)).b[0] == pytest.approx(1, abs=0.007)


@pytest.mark.parametrize("mixed", [False, True])
def test_a_law_that_misses_the_large_events_is_flagged(mixed):
    rng, (progress, said) = np.random.default_rng(4), listening()
    mag = 5 + rng.exponential(1 / np.log(10), 5000)
    mag = np.append(mag, rng.uniform(5, 5.3, 8000 * mixed))  # as when converted mb piles up beside Mw
    warn_of_missed_tail(fit_recurrence(mag, 10, None, fixed(5)), progress)
    assert ("too low in 1 of 1" in " ".join(said)) == mixed
