"""Trench lines, the regimes of the events beside them, and their great earthquakes."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString

from cases import events, lines, listening, magnitudes
from seismorisk import seismology as sr
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.io.source_layers import with_faults
from seismorisk.seismology.io.trench_lines import read_trenches
from seismorisk.seismology.sources.gridded.megathrust import Megathrust
from seismorisk.seismology.sources.gridded.membership import membership_of
from seismorisk.seismology.sources.trenches import nearest_inland

KM_A_DEGREE = 111.2
NORTHWARD = [[100, -5], [100, 5]]
SLAB_TO_THE_EAST = events(lon=[102.0] * 3, depth_km=120)
GRID = sr.RasterGrid.covering(sr.Extent(95, 110, -8, 8), 0.5)


def boundaries(*vertex_lists, **fields):
    return geopandas.GeoDataFrame(fields, geometry=[LineString(each) for each in vertex_lists], crs=4326)


def inland_km(trenches, *places):
    return nearest_inland(trenches, *np.array(places, dtype=float).T)[1].inland_km


def distant_crust():
    rng = np.random.default_rng(0)
    return events(np.linspace(0, 3650, 300), rng.uniform(108, 109, 300), rng.uniform(-1, 1, 300), magnitudes(rng, 300))


def moment_nm(sources):
    """Summed in narrow bins."""
    edges = np.arange(7.5, 9.6, 0.01)
    return sum(sources.between(low, low + 0.01).annual_rate.sum() * 10 ** (1.5 * (low + 0.005) + 9.05) for low in edges)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("east_count", [0, 2, 4])
def test_coincident_trenches_take_a_slab_each(way, east_count):
    slabs = events(lon=[98.5] * 3 + [101.5] * east_count, depth_km=120)
    trenches = read_trenches(lines(NORTHWARD, NORTHWARD[::way]), slabs, SILENT)
    expected = [55.6, 55.6 if east_count else np.nan]
    assert inland_km(trenches, (99.5, 0), (100.5, 0)) == pytest.approx(expected, abs=0.2, nan_ok=True)


@pytest.mark.parametrize("catalog", ["usgs.csv", "bmkg.csv"])
def test_indonesian_trenches_dip_the_right_way(catalog, shared):
    found = sr.read_catalog(shared / "data" / catalog, progress=SILENT)
    trenches = read_trenches(shared / "data" / "subduction.geojson", found, SILENT)
    inland_and_seaward = {
        "Sunda": [(110, -9.5), (110, -11.5)],
        "Philippine": [(126.3, 8), (128, 8)],
        "North Sulawesi": [(121.5, 1.6), (121.5, 3)],
        "Seram": [(130, -3), (130.5, -1.9)],
        "New Guinea": [(140, -2.5), (140, -0.5)],
    }
    for name, places in inland_and_seaward.items():
        assert list(inland_km(trenches, *places) < 150) == [True, False], name
    assert (inland_km(trenches, (125.5, 1.1), (126.8, 1.1)) < 100).all()  # the Molucca Sea


def test_of_plate_boundaries_only_subduction_is_used_and_its_stated_side_beats_the_events():
    progress, said = listening()
    layer = boundaries(NORTHWARD, [[104, -5], [104, 5]], boundary=["SUB", "CTF"], dip_dir=["W", ""])
    [trench] = read_trenches(layer, SLAB_TO_THE_EAST, progress)
    assert inland_km([trench], (99, 0), (101, 0)) == pytest.approx([KM_A_DEGREE, np.nan], abs=0.3, nan_ok=True)
    assert "1 of its 2 lines is a trench" in said[0]


def test_lines_that_run_on_are_one_trench():
    pieces = boundaries([[100, 5], [100, 0]], [[100, -5], [100, 0]], convergence_mm=[60, 40])
    [trench] = read_trenches(pieces, events(lon=102.0, lat=[-2, 2], depth_km=120), SILENT)
    assert trench.length_km == pytest.approx(10 * KM_A_DEGREE, rel=0.01)
    assert trench.convergence_mm[[0, -1]].tolist() == [40, 60]


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"boundary": ["OSR"]}, "No line is a subduction zone"),
        ({"convergence_mm": [6000]}, "row 1.*faster than any plate"),
        ({"dip_dir": ["down"]}, "Row 1.*dip_dir"),
    ],
)
def test_bad_trenches_are_refused(fields, fault):
    with pytest.raises(sr.InputError, match=fault):
        read_trenches(boundaries(NORTHWARD, **fields), SLAB_TO_THE_EAST, SILENT)


@pytest.mark.parametrize(
    ("km", "depth_km", "mag", "regime"),
    [
        (-20, 10, 5, "crust"),
        (100, 28, 5, "interface"),
        (190, 8, 5, "crust"),
        (190, 8, 8.2, "interface"),
        (190, 47, 5, "interface"),
        (240, 20, 5, "crust"),
        (240, 50, 5, "slab"),
        (100, 61, 5, "slab"),
    ],
)
def test_an_event_goes_to_the_regime_that_its_place_and_depth_suit(km, depth_km, mag, regime):
    trenches = read_trenches(lines(NORTHWARD), SLAB_TO_THE_EAST, SILENT)
    lon = [100 + km / KM_A_DEGREE] + [120] * 60
    found = events(lon=lon, mag=mag, depth_km=np.append(depth_km, np.arange(60.0)))
    shares = membership_of(found, trenches).shares
    assert sr.Regime(shares[:, 0].argmax()).label == regime
    assert shares.sum(axis=0) == pytest.approx(1)


@pytest.mark.parametrize("coupling", [0.25, 0.5])
def test_a_silent_trench_releases_its_share_of_the_convergence(coupling):
    trench = boundaries(NORTHWARD, convergence_mm=[60], dip_dir=["E"])
    sources = sr.build_sources(distant_crust(), 10, GRID, trench, sr.SourceSettings(coupling=coupling)).sources
    great = sources[sources.regime == sr.Regime.INTERFACE]
    area_m2 = 10 * KM_A_DEGREE * np.hypot(200, 45) * 1e6
    from_great = 1 - 10 ** (-0.5 * (9.0 - 7.5))  # of the moment of all sizes, with b = 1
    assert moment_nm(great) == pytest.approx(3e10 * area_m2 * 0.060 * coupling * from_great, rel=0.03)
    assert np.minimum(great.strike, 360 - great.strike).max() < 1
    assert (great.lon > 100).all()


def test_as_fault_sources_plate_boundaries_slip_a_quarter_of_their_convergence():
    layer = boundaries(NORTHWARD, [[104, -5], [104, 5]], boundary=["SUB", "CTF"], dip_dir="E", convergence_mm=[60, 9])
    [fault] = sr.read_faults(trenches=layer, progress=SILENT)
    assert (fault.regime, fault.slip_mm_a_year) == (sr.Regime.INTERFACE, 15)


@pytest.mark.parametrize(("own_rate", "count"), [({}, 0), ({"slip_rate": [40]}, 1)])
def test_a_trench_that_made_the_point_sources_does_not_count_again(own_rate, count):
    trench = boundaries(NORTHWARD, convergence_mm=[60], dip_dir=["E"], **own_rate)
    built = sr.build_sources(distant_crust(), 10, GRID, trench).sources
    warnings = []
    points, faults = with_faults(built, None, trench, sr.FaultSettings(), sr.Progress(warn=warnings.append))
    assert len([fault for fault in faults if fault.magnitudes.mmax > 8]) == count
    kept = moment_nm(points[points.has_plane]) / moment_nm(built[built.has_plane])
    assert kept == pytest.approx(1 - count, abs=0.02)
    assert count or not warnings


@pytest.mark.parametrize("kinds", [["Subduction_Thrust", "Transform"], ["Trench (locked)", ""], [":SUB*", "OSR"]])
def test_subduction_is_known_by_its_other_names(kinds):
    layer = boundaries(NORTHWARD, [[104, -5], [104, 5]], type=kinds, dip_dir="E")
    [trench] = read_trenches(layer, SLAB_TO_THE_EAST, SILENT)
    assert trench.lonlat()[0] == pytest.approx(100)


def test_ridges_and_transforms_never_pass_for_trenches():
    layer = boundaries(NORTHWARD, [[104, -5], [104, 5]], boundary=["Convergent", "Divergent"])
    with pytest.raises(sr.InputError, match="No line is a subduction zone"):
        read_trenches(layer, SLAB_TO_THE_EAST, SILENT)


@pytest.mark.parametrize("dip_dir", ["5", "355", "S"])
def test_a_dip_dir_along_the_line_leaves_the_side_to_the_events(dip_dir):
    progress, said = listening()
    trenches = read_trenches(boundaries(NORTHWARD, dip_dir=[dip_dir]), SLAB_TO_THE_EAST, progress)
    assert inland_km(trenches, (101, 0)) == pytest.approx([KM_A_DEGREE], abs=0.3)
    assert "runs nearly along their line" in said[0]


def test_a_repeated_line_counts_once_and_a_short_one_that_runs_on_still_counts():
    progress, said = listening()
    repeat, next_piece = [[100.1, 4], [100.1, -2]], [[100, 5], [100, 5.15]]
    layer = boundaries(repeat, NORTHWARD, next_piece, name=["copy", "arc", "tip"], dip_dir="E", convergence_mm=60)
    [trench] = read_trenches(layer, SLAB_TO_THE_EAST, progress)
    assert trench.length_km == pytest.approx(10.15 * KM_A_DEGREE, abs=2)
    assert said == ["These trench lines lie on others that dip the same way, and are left out: copy."]


def test_a_giant_earthquake_far_inland_is_of_the_interface():
    """As that of Alaska in 1964, which would otherwise give the crust an Mmax of 9.4."""
    trenches = read_trenches(lines(NORTHWARD), SLAB_TO_THE_EAST, SILENT)
    found = events(lon=100 + 320 / KM_A_DEGREE, mag=[9.2, 7.9], depth_km=25)
    assert membership_of(found, trenches).interface.tolist() == [1, 0]


def test_great_earthquakes_stay_on_the_stretch_that_converges():
    pieces = [[100, -15], [100, -10]], [[100, -10], [100, 15]]
    layer = boundaries(*pieces, convergence_mm=[60, 0], dip_dir="E")
    grid = sr.RasterGrid.covering(sr.Extent(95, 110, -18, 18), 1)
    sources = sr.build_sources(distant_crust(), 10, grid, layer).sources
    largest = sources[sources.has_plane & (sources.mmin == 8.5)]
    assert np.average(largest.lat, weights=largest.annual_rate) == pytest.approx(-12, abs=0.4)


def test_birds_trenches_make_the_worlds_great_earthquakes(shared):
    """The world has two to three interface earthquakes from M 7.5 up in a year, and plates give the least rate."""
    trenches = read_trenches(shared / "data" / "plate_boundaries.geojson", SLAB_TO_THE_EAST, SILENT)
    rates = [Megathrust.of(trench, 9.0, *np.zeros((2, 0)), 0.25).rate.sum() for trench in trenches]
    assert 1.5 < sum(rates) < 2.5
    overriding = {"Tonga": (-174, -20), "Adak": (-177, 51.5), "Chile": (-72, -33), "Cascadia": (-124, 45)}
    assert (inland_km(trenches, *overriding.values()) < 200).all()


@pytest.mark.parametrize(
    "fields", [{"convergence_mm": [5, 5, 6000]}, {"convergence_mm": ["5", "5", "fast"]}, {"dip_dir": ["", "", "down"]}]
)
def test_errors_count_rows_among_all_the_boundaries(fields):
    layer = boundaries(*[NORTHWARD] * 3, boundary=["OTF", "OSR", "SUB"], **fields)
    with pytest.raises(sr.InputError, match="[Rr]ow 3"):
        read_trenches(layer, SLAB_TO_THE_EAST, SILENT)


def test_trenches_as_faults_count_rows_among_all_the_boundaries():
    layer = boundaries(*[NORTHWARD] * 2, boundary=["OTF", "SUB"], slip_rate=[5, 40], dip_dir=["", "down"])
    with pytest.raises(sr.InputError, match="[Rr]ow 2"):
        sr.hazard_model(None, trenches=layer, progress=SILENT)
