"""Where sources lie and how often they break, against docs/source-model.md, closed forms and simulation."""

import numpy as np
import pytest

from cases import events, lines
from seismorisk import seismology as sr
from seismorisk.seismology.sources import aftershocks, ruptures
from seismorisk.seismology.sources.points import lattice, shares_on_lattice

KM_A_DEGREE = 111.32
TRENCH = lines([[100, -5], [100, 5]])
GRID = sr.RasterGrid.covering(sr.Extent(99, 107, -3, 3), 0.2)


def ideal_arc(step):
    """In ten years, 300 events a year from M 4 up with b = 1, at the quantiles of their distribution."""
    rng = np.random.default_rng(0)
    lowest = 4 - step / 2
    mag = np.repeat(lowest - np.log10((np.arange(1000) + 0.5) / 1000), 3)
    if step:
        mag = np.round(mag / step) * step
    kind = np.arange(3000) % 3
    lon = np.array([105, 100.8, 103])[kind] + rng.uniform(-0.5, 0.5, 3000)
    depth_km = np.array([18, 25, 120])[kind]
    return events(rng.uniform(0, 3652.5, 3000), lon, rng.uniform(-2, 2, 3000), mag, depth_km), lowest


@pytest.fixture(scope="module")
def built():
    return sr.build_sources(ideal_arc(0.1)[0], 10, GRID, TRENCH, sr.SourceSettings(mc=4))


@pytest.mark.parametrize("step", [0, 0.1, 0.2, 0.25])
def test_rates_do_not_depend_on_how_magnitudes_were_rounded(step):
    catalog, lowest = ideal_arc(step)
    sources = sr.build_sources(catalog[catalog.lon > 104], 10, GRID, None, sr.SourceSettings(mc=4)).sources
    assert (10 ** (sources.a - sources.b * lowest)).sum() == pytest.approx(100, rel=0.02)


def test_each_regime_has_its_documented_depth_and_mmax(built):
    crust, interface, slab = (built.sources[built.sources.regime == regime] for regime in range(3))
    assert (set(crust.depth_km), set(slab.depth_km)) == ({10}, {120})
    assert 7.0 <= crust.mmax[crust.lon < 100].mean() < 7.7 < crust.mmax[crust.lon > 104].mean() <= crust.mmax.max() == 8
    assert set(slab.mmax) == {8.0}
    assert interface.mmax.max() == 9.0

    inland_km = (interface.lon - 100) * KM_A_DEGREE
    breadth_km = 240  # 0.71 of the way to the slab at 103 E
    assert 200 < inland_km.max() <= breadth_km + 25
    assert interface.depth_km == pytest.approx(5 + 45 * inland_km / breadth_km, abs=9)


def test_magnitudes_on_a_lattice_keep_the_mean_of_their_distribution():
    mmin, mmax, beta = np.array([5.0, 5.03]), np.array([7.0, 6.48]), np.log(10)
    magnitudes = lattice(5, 7, 0.1)
    shares = shares_on_lattice(np.ones(2), mmin, mmax, magnitudes, 0.1)
    mean = mmin + 1 / beta - (mmax - mmin) / np.expm1(beta * (mmax - mmin))
    assert shares @ magnitudes == pytest.approx(mean, abs=0.003)


@pytest.mark.parametrize(
    ("scaling", "mag", "area_km2"),
    [
        (ruptures.STRIKE_SLIP, 7, 759),
        (ruptures.REVERSE, 7, 741),
        (ruptures.NORMAL, 7, 741),
        (ruptures.INTERFACE, 8, 13_804),
        (ruptures.SLAB, 7, 1012),
    ],
)
def test_median_rupture_areas(scaling, mag, area_km2):
    assert np.prod(scaling.size_km(np.array(mag), np.inf)) == pytest.approx(area_km2, rel=1e-3)
    assert scaling.magnitude(area_km2) == pytest.approx(mag, abs=1e-3)


@pytest.mark.parametrize("regime", sr.Regime)
def test_distances_to_a_rupture_match_a_mesh_of_its_plane(regime):
    style, mag, depth_km = ruptures.STYLES[regime], np.array(7.0), (10, 30, 100, 10)[regime]
    length, width = style.size_km(mag)
    along, down = np.meshgrid(np.linspace(-0.5, 0.5, 201) * length, np.linspace(-0.5, 0.5, 201) * width)
    across = down * np.cos(np.radians(style.dip))
    depth = depth_km + down * np.sin(np.radians(style.dip))
    for azimuth in np.radians([-80, -10, 30, 90]):
        on_map = np.hypot(along - 60 * np.cos(azimuth), across - 60 * np.sin(azimuth))
        expected = on_map.min(), np.hypot(on_map, depth).min()
        assert style.distances_km(mag, np.array(60), depth_km, azimuth) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("regime", "count"), [("crust", 10.27), ("interface", 9.778), ("slab", 9.778 * 10 ** (2.47 - 3.3))]
)
def test_each_regime_has_the_aftershocks_of_its_own_generic_values(regime, count):
    mean_over_median = np.exp((0.49**2 + 570**2 / 1e7) * np.log(10) ** 2 / 2)
    assert sr.Aftershocks().expected(regime, 7, [4.5, 7])[0] == pytest.approx(count * mean_over_median, rel=5e-4)


def test_aftershocks_fill_the_area_of_utsu():
    km, shares = aftershocks.zone_rings(7.1, np.array([0.0]))
    assert 2 * np.pi * (shares * km**2).sum() == pytest.approx(1000, rel=0.005)  # a disc's mean square radius is halved


def test_sources_go_to_a_frame_and_back_from_any_crs(built):
    frame = built.to_frame()
    again = sr.read_point_sources(frame.to_crs(32747))
    for name, values in vars(built.sources).items():
        assert getattr(again, name) == pytest.approx(values, abs=1e-7, nan_ok=True)
    assert frame["rate"].sum() == pytest.approx(300 * 10 ** (3.95 - 5), rel=0.05)
    assert len(repr(built) + repr(built.sources)) < 150


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"lat": 106.8}, '"lat" is 106.8'),
        ({"b": [1, np.nan]}, 'row 2, "b" is blank'),
        ({"a": [1, 2, 3]}, "one for every source"),
        ({"mmax": 5}, "must be above"),
        ({"regime": 0.5}, '"regime" is 0.5'),
        ({"regime": ["Slab", "mantle"]}, 'row 2, "regime" is "mantle"'),
    ],
)
def test_point_sources_check_their_arrays(change, fault):
    good = {"lon": [100, 101], "lat": 0, "depth_km": 10, "a": 4, "b": 1, "mmin": 5, "mmax": 7, "regime": 0}
    with pytest.raises(sr.InputError, match=fault):
        sr.PointSources(**{**good, **change})


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: sr.build_sources(events(), 0, GRID), "years is 0"),
        (lambda: sr.build_sources(events(mag=[5, np.nan]), 1, GRID), "Row 2"),
        (lambda: sr.build_sources(events(), 1, GRID.extent), "RasterGrid"),
        (lambda: sr.SourceSettings(mmax=0), "must be above"),
        (lambda: sr.SourceSettings(mc=np.nan), "mc is"),
        (lambda: sr.Aftershocks((-2, 1, 0.1, 1)), "Omori"),
        (lambda: sr.Aftershocks({"crust": aftershocks.ITALY}).expected("slab", 7, [5, 6]), "regime slab"),
    ],
)
def test_bad_arguments_are_refused(call, fault):
    with pytest.raises(sr.InputError, match=fault):
        call()
