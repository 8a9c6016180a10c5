"""The model that draws the maps, fitted to simulated catalogues."""

from dataclasses import replace

import numpy as np
import pytest
from plain_etas import M0, TRUTH, plain_sums, simulated

from seismorisk.seismology.core.errors import Cancelled
from seismorisk.seismology.core.progress import Progress
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.raster import RasterGrid
from seismorisk.seismology.spacetime.background import Background
from seismorisk.seismology.spacetime.exposure import Exposure
from seismorisk.seismology.spacetime.fitting import Status
from seismorisk.seismology.spacetime.history import History
from seismorisk.seismology.spacetime.map_fitting import fit_map_model
from seismorisk.seismology.spacetime.map_scoring import score_model
from seismorisk.seismology.spacetime.model import SpaceTimeModel
from seismorisk.seismology.spacetime.parameters import Parameters
from seismorisk.seismology.spacetime.region import Region
from seismorisk.seismology.spacetime.simulation import simulate

BOX = Extent(179, 181, -21, -19)
GAP = (1000.0, 1400.0)


def two_kernels_and_a_fault():
    region, along = Region.of(BOX), np.linspace(-0.6, 0.6, 20)
    fault = Background(region, 0.1, 180 + along, along - 20, np.full(20, 5.0), np.full(20, 0.9 / 20))
    first = Parameters(-5.3, -2.5, 2.4, -2.5, 0.2, 2.8, 0.0, 1.0, 0.8)
    second = Parameters(-5.3, -0.5, 0.0, 0.3, 0.1, 2.5, 1.3, 0.0, 1.0)
    return SpaceTimeModel(first, np.zeros((17, 17)), M0, 0.1, 1.0, 0.0, 6.0, fault, second)


def history_of(found, end, gaps=()):
    seen = Region.of(BOX).contains(found.lon, found.lat)
    for first, last in gaps:
        seen &= (found.days < first) | (found.days > last)
    columns = (each[seen] for each in (found.days, found.lon, found.lat, found.mag))
    return History.of(*columns, m0=M0, start=0, end=end, region=BOX, gaps=gaps)


@pytest.fixture(scope="module")
def case():
    """The truth, the years to fit with an outage in them, the years to test, and the fit."""
    truth = two_kernels_and_a_fault()
    history = history_of(simulate(truth, None, 0, 6000, 1), 6000, [GAP])
    fitted = history.between(0, 4500)
    return truth, fitted, history.between(4500, 6000), fit_map_model(fitted)


def test_it_recovers_an_uneven_background_and_a_second_kernel(case):
    truth, _, test, fit = case
    assert fit.status is Status.OK
    assert fit.model.second is not None
    assert fit.model.parameters.alpha == pytest.approx(truth.parameters.alpha, abs=0.2)
    assert fit.branching_ratio == pytest.approx(truth.branching_ratio, abs=0.12)
    assert fit.model.background_rate == pytest.approx(truth.background_rate, rel=0.25)
    best, ours = score_model(truth, test).total, score_model(fit.model, test).total
    assert best - 0.05 < ours < best


def test_its_simulations_have_the_rate_of_the_catalogue(case):
    _, fitted, _, fit = case
    found = simulate(fit.model, None, 0, 4500, 0, catalogs=20)
    rate = fitted.region.contains(found.lon, found.lat).sum() / 20 / 4500
    assert rate == pytest.approx(len(fitted.targets) / fitted.duration, rel=0.1)


def test_its_density_is_the_sum_of_its_parts(case):
    _, _, test, fit = case
    model, few = fit.model, test.between(4500, 4600)
    rate, density = sum(plain_sums(kernel, few) for kernel in model.kernels)
    background = model.parameters.mu * model.background.relative(few.lon[few.targets], few.lat[few.targets])
    found = score_model(model, few)
    assert found.rate == pytest.approx(rate + model.background_rate, rel=1e-4)
    assert found.density == pytest.approx(density + background, rel=1e-4)


def test_its_density_in_space_integrates_to_at_most_one(case):
    """Probes at one time, on a fine grid, do not see each other."""
    _, _, test, fit = case
    past, grid = test.between(0, 150), RasterGrid.covering(BOX, 0.01)
    lon, lat = (each.ravel() for each in grid.centres())
    probes = np.full(len(lon), 160.0), lon, lat, np.full(len(lon), M0)
    columns = map(np.append, (past.days, past.lon, past.lat, past.mag), probes)
    found = score_model(fit.model, History.of(*columns, m0=M0, start=159, end=161, region=BOX))
    assert 0.95 < ((found.density / found.rate).reshape(grid.shape) * grid.areas_km2()).sum() <= 1.002


def test_no_event_sees_its_own_magnitude_or_later_events(case):
    _, _, test, fit = case
    scored = test.targets[100]
    index = np.arange(len(test))
    changed = replace(
        test,
        mag=np.where(index >= scored, 6.0, test.mag),
        lon=np.where(index > scored, test.lon[scored], test.lon),
        lat=np.where(index > scored, test.lat[scored], test.lat),
    )
    before, after = score_model(fit.model, test), score_model(fit.model, changed)
    assert after.rate[:101] == pytest.approx(before.rate[:101], rel=1e-9)
    assert after.density[:101] == pytest.approx(before.density[:101], rel=1e-5)
    assert after.density[101] != pytest.approx(before.density[101], rel=0.1)


@pytest.mark.parametrize("seed", [0, 1])
def test_on_plain_etas_it_finds_plain_etas_and_does_not_beat_the_truth(seed):
    history = simulated(TRUTH, seed, days=6000)
    fit, test = fit_map_model(history.between(0, 3000)), history.between(3000, 6000)
    assert fit.status is Status.OK
    assert fit.model.second is None
    errors = np.sqrt(np.diag(fit.model.covariance))
    assert (np.abs(fit.model.values - TRUTH.values) < 4 * errors)[errors > 0].all()

    def log_likelihood(model):
        """In so small a box, only the aftershocks that fall inside may be charged for, or the truth is not the best."""
        expected = model.background_rate * test.duration + Exposure(test).triggered(model.parameters)[0]
        return np.log(score_model(model, test).density).sum() - expected

    gain = log_likelihood(fit.model) - log_likelihood(SpaceTimeModel.of(test, TRUTH))
    assert -0.03 * len(test.targets) < gain < 3


def test_a_catalogue_that_runs_away_gets_a_status():
    history = simulated(replace(TRUTH, log10_k0=TRUTH.log10_k0 + 0.5), 0, most=1500)
    assert fit_map_model(history).status is Status.RUNS_AWAY


def test_events_with_no_triggering_or_too_few_get_a_status():
    model = two_kernels_and_a_fault()
    found = simulate(
        replace(model, parameters=replace(model.parameters, log10_k0=-20), second=None, covariance=np.zeros((9, 9))),
        None,
        0,
        2000,
        0,
    )
    history = history_of(found, 2000)
    assert fit_map_model(history).status is Status.NO_TRIGGERING
    few = fit_map_model(history.between(0, 50))
    assert (few.status, few.model) == (Status.TOO_FEW, None)
    assert fit_map_model(replace(history, lon=history.lon * 0 + 180, lat=history.lat * 0 - 20)).status is Status.TOO_FEW


def test_it_can_be_cancelled(case):
    with pytest.raises(Cancelled):
        fit_map_model(case[1], Progress(is_cancelled=lambda: True))
