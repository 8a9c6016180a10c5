from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases import events, listening, magnitudes
from seismorisk.seismology.catalog.declustering import neighbours, windows
from seismorisk.seismology.catalog.declustering.clusters import DeclusterMethod, decluster
from seismorisk.seismology.catalog.observation import Selection
from seismorisk.seismology.core.errors import InputError, SeismologyWarning
from seismorisk.seismology.core.times import from_days, to_days
from seismorisk.seismology.io.importing import import_catalog
from seismorisk.seismology.quality.audit import audit
from seismorisk.seismology.quality.outages import find_outages


def simulated(rng, mains=1500, share=1.0):
    """Main shocks, then the close aftershocks of a tenth of them."""
    day, lon, lat = rng.uniform((0, 100, -5), (3650, 110, 5), (mains, 3)).T
    mag = magnitudes(rng, mains)
    parent = rng.choice(np.argsort(-mag)[: mains // 10], int(mains * share))
    after = [
        day[parent] + 10 ** rng.uniform(-3, 1, len(parent)),
        *(v[parent] + rng.normal(0, 0.03, len(parent)) for v in (lon, lat)),
    ]
    smaller = np.minimum(magnitudes(rng, len(parent)), mag[parent] - 0.1)
    return events(*(np.append(*pair) for pair in zip((day, lon, lat, mag), (*after, smaller))))


def test_the_outages_of_bmkg_and_none_in_usgs(bmkg, shared):
    days = np.diff(to_days(find_outages(bmkg.time)[0]))
    assert (len(days), round(days.sum())) == (10, 762)
    assert len(find_outages(import_catalog(shared / "data" / "usgs.csv").catalog.time, 0)[0]) == 0


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_neither_growth_nor_aftershocks_look_like_an_outage_but_a_silence_does(seed):
    rng = np.random.default_rng(seed)
    days = np.concatenate(
        [rng.uniform(0, 9000, 300), rng.uniform(9000, 10_000, 3000), 4000 + 10 ** rng.uniform(-3, 2, 800)]
    )
    assert len(find_outages(from_days(days), 0)[0]) == 0
    found = to_days(find_outages(from_days(days[(days < 9500) | (days > 9530)]))[0])
    assert found.ravel() == pytest.approx([9500, 9530], abs=5)


def test_rates_use_the_time_really_observed():
    gaps = from_days(np.array([[100, 200], [150, 300], [900, 2000]]) + 10_957)
    catalog, observation = Selection(gaps=gaps).apply(events([0, 100, 120, 300, 1000]))
    assert observation.days == pytest.approx(700)
    assert len(catalog) == 3


def test_an_audit_names_each_fault():
    rng = np.random.default_rng(0)
    mag = np.append(magnitudes(rng, 3000, mc=5), magnitudes(rng, 3000, mc=4))
    catalog = events(
        np.sort(rng.uniform(0, 3000, 6000)),
        mag=mag,
        depth_km=np.where(rng.random(6000) < 0.3, 33, rng.integers(0, 99, 6000)),
    )
    progress, said = listening()
    found = audit(*Selection().apply(catalog), ["mb", "Mww", "mwc"], progress=progress)
    assert found.default_depths == pytest.approx({33: 0.3}, abs=0.03)
    assert (found.mag_step, found.mag_types) == (0.1, {"Mw": 2, "mb": 1})
    assert said[-1].startswith(("Completeness changes from M 5.0 to M 4.0", "Completeness changes from M 5.0 to M 4.1"))


@pytest.mark.parametrize(("mc", "value"), [(4, 0), (-1, 0), (2, -1), (4, None)])
def test_an_audit_names_a_placeholder_for_magnitudes(mc, value):
    rng, (progress, said) = np.random.default_rng(1), listening()
    mag = magnitudes(rng, 3000, mc=mc)
    if value is not None:
        mag[:900] = value
    audit(*Selection().apply(events(rng.uniform(0, 3000, 3000), mag=mag)), progress=progress)
    named = [message for message in said if "placeholder" in message]
    assert named == [] if value is None else f"exactly {value}," in named[0]


@pytest.mark.parametrize(("low", "count"), [(-9, 21_573), (4, 8788), (4.5, 4971)])
def test_gardner_knopoff_matches_seismostats(bmkg, low, count, either_path):
    assert decluster(bmkg[bmkg.mag >= low]).mainshock.sum() == count


def test_windows_match_the_published_table_and_stay_finite():
    km, days = windows.gardner_knopoff(np.array([4.0, 6.0, 8.0]))
    assert km == pytest.approx([30, 54, 94], rel=0.02)
    assert days == pytest.approx([42, 510, 985], rel=0.03)
    assert np.isfinite(windows.gruenthal(np.array([-0.5]))).all()


def test_etas_is_sent_on_to_the_study_that_fits_it():
    with pytest.raises(InputError, match="decluster_catalog"):
        decluster(simulated(np.random.default_rng(1)), "etas")


@pytest.mark.parametrize("method", [method for method in DeclusterMethod if method != DeclusterMethod.ETAS])
def test_simulated_aftershocks_are_found_in_any_order(method, either_path):
    rng = np.random.default_rng(1)
    catalog = simulated(rng)
    found = decluster(catalog, method)
    assert found.mainshock[:1500].mean() > (
        0.6 if method == DeclusterMethod.GRUENTHAL else 0.75
    )  # its windows are the widest
    assert found.mainshock[1500:].mean() < 0.1
    assert np.array_equal(np.bincount(found.cluster_id, found.mainshock)[1:], np.ones(found.cluster_id.max()))
    order = rng.permutation(len(catalog))
    assert np.array_equal(decluster(catalog[order], method).cluster_id, found.cluster_id[order])


def test_nearest_neighbours_leave_a_poisson_catalogue_alone():
    assert (
        decluster(simulated(np.random.default_rng(2), 3000, 0), DeclusterMethod.NEAREST_NEIGHBOUR).mainshock.mean()
        > 0.98
    )


def test_nearest_parents_match_a_full_search(either_path):
    rng = np.random.default_rng(3)
    years, xyz, mag = np.sort(rng.uniform(0, 9, 700)).round(2), rng.uniform(0, 300, (700, 3)), magnitudes(rng, 700)
    wait = years[:, None] - years
    eta = np.where(wait > 0, wait * np.maximum(np.linalg.norm(xyz[:, None] - xyz, axis=2), 1) ** 1.6 * 10**-mag, np.inf)
    assert neighbours.nearest_parents(years, xyz, mag)[1] == pytest.approx(np.log10(eta.min(axis=1)))


def test_the_cap_and_the_antimeridian():
    catalog = events([0, 200], [179.9, -179.9], mag=[7, 5])
    assert list(decluster(catalog).mainshock) == [True, False]
    assert list(decluster(catalog, max_days=100).mainshock) == [True, True]


def test_nearest_neighbours_hardly_depend_on_the_seed(shared):
    catalog = import_catalog(shared / "data" / "usgs_m55_1965_2016.csv").catalog
    counts = [decluster(catalog, DeclusterMethod.NEAREST_NEIGHBOUR, seed=seed).mainshock.sum() for seed in range(4)]
    assert max(counts) < 1.05 * min(counts)


@pytest.mark.parametrize(
    "start", ["2000-01-03", datetime(2000, 1, 3), datetime.fromisoformat("2000-01-03T07:00+07:00")]
)
def test_a_selection_takes_times_as_people_write_them(start):
    assert len(Selection(start).apply(events(np.arange(10)))[0]) == 8


@pytest.mark.parametrize(
    ("method", "km", "days"),
    [
        ("gardner knopoff", [22.615, 59.61, 61.334], [11.904, 821.788, 884.912]),
        ("uhrhammer", [4.007, 61.658, 66.82], [2.305, 153.546, 173.73]),
        ("gruenthal", [34.118, 76.113, 77.638], [27.145, 740.881, 903.649]),
    ],
)
def test_edges_of_the_windows_are_those_of_seismostats(method, km, days):
    """The windows of M 3, 6.4 and 6.5 in SeismoStats 1.0.1. Pairs of events lie just inside and outside each edge."""
    inside_outside = np.array([0.998, 1.002])
    for mag, reach_km, reach_days in zip([3, 6.4, 6.5], km, days):
        day = [0, 1, 1, *(reach_days * inside_outside), *(-0.5 * reach_days * inside_outside)]
        lon = [0, *(reach_km / 111.195 * inside_outside * [1, -1]), 0, 0, 0, 0]
        found = decluster(events(day, lon, mag=[mag] + [1] * 6), method, foreshock_share=0.5)
        assert list(found.mainshock) == [True] + [False, True] * 3


@pytest.mark.parametrize(("days", "count"), [(20, 0), (22, 1)])
def test_edges_of_an_outage_follow_the_documented_rule(days, count):
    """Among 1000 Poisson waits of a day, a silence needs 1.5 ln(1000 / 0.001) = 20.7 days."""
    waits = np.random.default_rng(0).permutation(-np.log((np.arange(500) + 0.5) / 500))
    outages, missed = find_outages(from_days(np.cumsum([0, *waits, days, *waits])))
    assert len(outages) == count
    assert missed == pytest.approx([days] * count, rel=0.02)


@pytest.mark.parametrize(
    ("seconds", "km", "mag", "count"), [(4.9, 49, 6, 1), (5.1, 0, 5, 0), (1, 51, 5, 0), (1, 0, 6.1, 0)]
)
def test_edges_of_a_near_duplicate(seconds, km, mag, count):
    catalog = events([0.5, 0.5 + seconds / 86_400, 9], [100, 100 + km / 111.32, 100], mag=[5, mag, 5])
    assert audit(catalog).near_duplicates == count


def test_an_audit_takes_any_order_and_lists_its_outages():
    days = np.delete(np.arange(400), slice(100, 160))
    with pytest.warns(SeismologyWarning) as caught:
        found = audit(events(np.random.default_rng(0).permutation(days)))
    assert str(caught[0].message) == "The catalogue has 1 outage, 61 days long."
    assert found.to_frame()["days"].tolist() == [61]
    assert found.observation.days == pytest.approx(399 - 61)
    assert repr(found) == "Audit(events=340, outages=1, repeats=0, near_duplicates=0)"


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: decluster(events(), "banana"), "Choose among"),
        (lambda: decluster(events(), -1), "Choose among"),
        (lambda: decluster(events(), max_days=-1), "max_days"),
        (lambda: decluster(events(), foreshock_share=50), "foreshock_share"),
        (lambda: decluster(events(mag=[5, np.nan])), "Row 2"),
        (lambda: decluster(events(lon=-6, lat=106.8)), "swapped"),
        (lambda: decluster(events()[:0]), "no events"),
        (lambda: find_outages(np.linspace(2000, 2020, 99)), "dates and times"),
        (lambda: find_outages(events().time, np.nan), "min_days"),
        (lambda: audit(events([0, 9]), Selection().apply(events([0, 5]))[1]), "outside the observation"),
        (lambda: audit(events([0, 9]), mag_types="mb"), "mag_types"),
    ],
)
def test_bad_arguments_are_refused(call, fault):
    with pytest.raises(InputError, match=fault):
        call()


@pytest.mark.parametrize("options", [{"seed": 1}, {"method": "nearest neighbour", "foreshock_share": 0}])
def test_an_option_of_another_method_is_named(options):
    with pytest.warns(SeismologyWarning, match="has no effect"):
        decluster(events([0, 1, 2]), **options)
