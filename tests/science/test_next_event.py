"""The next-event model must earn its score honestly."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from seismology.core.errors import InputError
from seismology.core.progress import SILENT
from seismology.geo.earth import wrap_longitude
from seismology.spacetime.history import History
from seismology.spacetime.next_event import neighbours
from seismology.spacetime.next_event.kernels import densities, kernel_table
from seismology.spacetime.next_event.model import fit_next_event
from seismology.spacetime.next_event.past import Past
from seismology.spacetime.parameters import Parameters
from seismology.spacetime.scoring import score
from seismology.spacetime.sphere import positions_km

TRUE = Parameters(-5.0, -1.75, 1.7, -2.3, 0.05, 2.5, 0.3, 0.8, 0.8)
SQUARE = [(179, -1), (181, -1), (181, 1), (179, 1)]
KM = 6378.1 * np.pi / 180
SPLIT, END = 400.0, 750.0


def simulated(seed, on_a_fault=False):
    """Plain ETAS, across the antimeridian. Events outside the square trigger, but are no targets."""
    rng = np.random.default_rng(seed)

    def sizes(count):
        return -np.log1p(-rng.random(count) * (1 - np.exp(-2.3 * 3))) / 2.3

    n = rng.poisson(TRUE.mu * (2 * KM) ** 2 * END)
    generations = [np.array([rng.uniform(0, END, n), rng.uniform(179, 181, n), rng.uniform(-1, 1, n), sizes(n)])]
    while generations[-1].size:
        days, lon, lat, m = np.repeat(generations[-1], rng.poisson(TRUE.offspring(generations[-1][3])), axis=1)
        n = len(days)
        step = TRUE.distances(rng.random(n), m) / KM * np.exp(2j * np.pi * rng.random(n))
        children = np.array([days + TRUE.delays(rng.random(n)), lon + step.real, lat + step.imag, sizes(n)])
        generations.append(children[:, (children[0] < END) & (abs(step) < 20)])
    days, lon, lat, m = np.hstack(generations)
    if on_a_fault:
        lat = 0.7 * (lon - 180) + 0.03 * lat + rng.normal(0, 0.003, len(lat))
    return History.of(days, wrap_longitude(lon), lat, 3 + m, m0=3, start=100, end=END, region=SQUARE)


def fitted(history, split=200):
    return fit_next_event(history.between(history.start, split)), history.between(SPLIT, END)


def integral_over_the_square(density):
    """By cells that are split in four while they, or their neighbours, hold much of the mass."""
    step, total = 0.05, 0.0
    offsets = np.arange(-1 + step / 2, 1, step)
    centres = (offsets + 1j * offsets[:, None]).ravel()
    while len(centres):
        mass = density(180 + centres.real, centres.imag) * (step * KM) ** 2
        heavy = centres[mass > 0.002]
        split = (abs(centres[:, None] - heavy) < 1.5 * step).any(axis=1)
        total += mass[~split].sum()
        step /= 2
        centres = (centres[split, None] + step / 2 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])).ravel()
    return total


@pytest.fixture(scope="module")
def blended():
    return fitted(simulated(1), SPLIT)


@pytest.fixture(scope="module")
def case(blended):
    """The networks alone, as for a large catalogue."""
    return replace(blended[0], blend=None), blended[1]


@pytest.fixture(params=["case", "blended"])
def either(request):
    return request.getfixturevalue(request.param)


def test_it_comes_near_the_true_model_and_does_not_beat_it(either):
    model, later = either
    ours, true = model.score(later), score(TRUE, later)
    assert ours.events == true.events > 400
    assert -0.03 < ours.temporal - true.temporal < 0.01
    assert -0.2 < ours.spatial - true.spatial < 0.02


def test_a_few_hundred_events_do_about_as_well_as_plain_etas_where_that_is_true(blended):
    model, later = blended
    assert model.blend.space_share > 0.5
    assert model.score(later).total > score(model.blend.plain, later).total - 0.02


def test_the_density_in_space_integrates_to_nearly_one_and_no_more(either):
    model, later = either
    central = (abs(later.lon) > 179.5) & (abs(later.lat) < 0.5)
    largest = np.argmax(later.mag * (central & later.is_target))
    day = later.days[largest] + 1e-3
    assert 0.9 < integral_over_the_square(partial(model.in_space, later.between(SPLIT, day), day)) < 1.005


def test_every_kernel_integrates_to_at_most_one_over_the_earth(case):
    """By rings and spokes round an event, out to its antipode, with kernels up to continents wide."""
    model, later = case
    past = Past.of(later, replace(model.scales, far_km=5000.0), SILENT)
    edges = np.geomspace(1e-3, 2 * 6378.1, 800)
    angle = 2 * np.arcsin(np.sqrt(edges[1:] * edges[:-1]) / (2 * 6378.1))[:, None, None]
    spokes = np.exp(2j * np.pi * np.arange(64) / 64)[:, None]
    for event in (1, 400, len(later)):
        up = positions_km(later.lon[event - 1], later.lat[event - 1]) / 6378.1
        east, north = past.events.axes[event]
        points = 6378.1 * (np.cos(angle) * up + np.sin(angle) * (spokes.real * east + spokes.imag * north))
        at = (points.reshape(-1, 3) - past.events.origin).astype(np.float32)
        values = densities(past, kernel_table(past), at, np.full((len(at), 1), event))
        totals = np.pi * np.diff(edges**2) @ values.reshape(799, 64, -1).mean(axis=1)
        assert totals.max() < 1.001
        assert np.median(totals) > 0.999


def test_no_neighbour_is_counted_twice_or_comes_from_the_future():
    rng = np.random.default_rng(0)
    days, xyz = np.sort(rng.integers(0, 3000, 5000)).astype(float), rng.normal(size=(5000, 3))
    seen = np.searchsorted(days, days)
    found = np.sort(neighbours.find_neighbours(days, xyz, rng.exponential(0.5, 5000), seen, xyz, SILENT), axis=1)
    assert (found < seen[:, None]).all()
    assert ((np.diff(found) > 0) | (found[:, 1:] == neighbours.NONE)).all()
    for event in (50, 300, 4999):
        nearest = np.argsort(np.linalg.norm(xyz[: seen[event]] - xyz[event], axis=1))[: neighbours.NEAREST_RECENT]
        assert np.isin(nearest, found[event]).all()


def test_an_event_sees_neither_its_magnitude_nor_an_equal_time_nor_the_future(blended):
    model, later = blended
    place = np.flatnonzero(np.diff(later.targets) == 1)[200]
    first = later.targets[place]
    days = later.days.copy()
    days[first + 1] = days[first]
    tied = replace(later, days=days)
    mag, lat = tied.mag.copy(), tied.lat.copy()
    mag[first:] += 1.5
    lat[first] *= 0.5
    lat[first + 2 :] *= -1
    changed = replace(tied, mag=mag, lat=lat, days=np.where(days > days[first], (days + END) / 2, days))
    before, after = model.score(tied), model.score(changed)
    same = [*range(place), place + 1]
    np.testing.assert_allclose(after.rate[: place + 2], before.rate[: place + 2], rtol=1e-5)
    np.testing.assert_allclose(after.density[same], before.density[same], rtol=1e-5)
    assert abs(np.log(after.density[place + 2] / before.density[place + 2])) > 0.01


def test_the_score_is_that_of_a_forecast_made_before_the_event(blended):
    model, later = blended
    scored = model.score(later)
    for place in (0, 333):
        event = later.targets[[place]]
        day = later.days[event[0]]
        without = later.between(SPLIT, day)
        density = model.in_time(without, [day])[0] * model.in_space(without, day, later.lon[event], later.lat[event])
        assert density[0] == pytest.approx(scored.density[place], rel=1e-4)


def test_the_expected_count_is_the_integral_of_the_rate_outside_outages(case):
    model, later = case
    later = replace(later.between(SPLIT, SPLIT + 60), gaps=np.array([[SPLIT + 20, SPLIT + 30]]))
    starts = np.append(later.days[later.days > SPLIT], [SPLIT, SPLIT + 20, SPLIT + 30])
    edges = np.unique(np.minimum(starts[:, None] + np.append(0, np.geomspace(1e-7, 60, 200)), later.end))
    middles = (edges[1:] + edges[:-1]) / 2
    recorded = (middles < SPLIT + 20) | (middles > SPLIT + 30)
    integral = (model.in_time(later, middles)[0] * np.diff(edges))[recorded].sum()
    assert model.score(later).expected == pytest.approx(integral, rel=1e-3)


def test_the_running_count_ends_at_the_expected_one(blended):
    model, later = blended
    later = replace(later, gaps=np.array([[SPLIT + 20, SPLIT + 30]]))
    counts = model.in_time(later, [SPLIT, SPLIT + 20, SPLIT + 30, END])[1]
    assert counts[0] == 0
    assert counts[1] == pytest.approx(counts[2])
    assert counts[3] == pytest.approx(model.score(later).expected)


def test_a_shock_beyond_any_fitted_does_not_blow_the_rate_up(either):
    """The true model expects hundreds of aftershocks from it."""
    model, later = either
    mag = later.mag.copy()
    mag[later.targets[100]] = 9.5
    scored, usual = model.score(replace(later, mag=mag)), model.score(later)
    assert usual.expected < scored.expected < usual.expected + 100


def test_nothing_is_gained_from_rounded_coordinates():
    """The density summed over the lattice's own points is no more than 1, though many events share each."""
    history, step = simulated(2), 0.1
    model, later = fitted(replace(history, lon=history.lon.round(1), lat=history.lat.round(1)))
    lon, lat = (values.ravel() for values in np.meshgrid(np.arange(1790, 1811) / 10, np.arange(-10, 11) / 10))
    inside = np.array([0.5, *np.ones(19), 0.5])
    for day in later.days[later.targets[[50, 300]]] + 1e-4:
        assert model.in_space(later, day, lon, lat) @ np.outer(inside, inside).ravel() * (step * KM) ** 2 < 1.005


def test_nothing_is_gained_from_a_copied_epicentre(case):
    model, later = case
    event = later.targets[[10]]
    day = later.days[event[0]] + 1e-4
    lon, lat = np.repeat(later.lon[event], 2), later.lat[event] + [0, 1e-4]
    copied, beside = model.in_space(later, day, lon, lat)
    assert copied < beside


def test_it_learns_a_fault():
    model, later = fitted(simulated(3, on_a_fault=True))
    along, across = model.in_space(later, 600.0, np.array([180.3, 180.3]), np.array([0.21, 0.41]))
    assert along > 100 * across


def test_too_few_events_are_refused():
    with pytest.raises(InputError, match="the model needs 50"):
        fit_next_event(simulated(1).between(100, 110))
