"""Faults from a GeoDataFrame's fields, and their documented defaults."""

from dataclasses import replace

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, MultiLineString, Point

from seismorisk import seismology as sr
from seismorisk.seismology.core.progress import Log

EQUATOR = LineString([(100, 0), (101, 0)])


def frame(geometry=(EQUATOR,), **columns):
    return geopandas.GeoDataFrame(geometry=list(geometry), crs=4326).assign(**columns)


@pytest.mark.parametrize("crs", [4326, 3857, 32647])
def test_a_single_magnitude_releases_the_moment_of_the_slip_in_any_crs(crs):
    traces = frame(Slip_Rate=10, MaxMag=7, mfd="single", dip=30, lower_seis_depth=12, Nama="Semangko")
    [fault] = sr.read_faults(traces.to_crs(crs))
    moment_a_year = 30e9 * (111.2e3 * 24e3) * 0.01
    assert fault.annual_rate == pytest.approx(moment_a_year / 10 ** (9.05 + 1.5 * 7), rel=2e-3)
    assert fault.name == "Semangko"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, [90, 0, 0, 15, 7.4]),
        ({"rake": 29}, [90, 29, 0, 15, 7.4]),
        ({"rake": 31}, [45, 31, 0, 15, 7.5]),
        ({"rake": 270}, [60, -90, 0, 15, 7.5]),
        ({"regime": "interface", "dip_dir": "N"}, [13, 90, 10, 50, 8.2]),
    ],
)
def test_the_documented_defaults(fields, expected):
    [row] = sr.faults_to_frame(sr.read_faults(frame(slip_rate=1, **fields))).itertuples()
    assert [row.dip, row.rake, row.top_km, row.bottom_km, row.mmax] == expected
    assert (row.mmin, row.b, row.mfd) == (5, 1, "exponential")


def test_a_buried_plane_starts_down_dip_of_its_trace_even_across_180_degrees():
    traces = frame([LineString([(179.5, 0), (-179.5, 0)])], slip_rate=1, dip=45, top_km=10, dip_dir="S")
    lon, lat = np.array(sr.faults_to_frame(sr.read_faults(traces)).geometry[0].coords).T
    assert lat == pytest.approx(-10 / 111.2, abs=1e-3)
    assert lon[[0, -1]] % 360 == pytest.approx([179.5, 180.5])
    assert np.ptp(lon) == pytest.approx(1)


def test_blanks_take_the_defaults_which_are_noted():
    log = Log()
    traces = frame(
        [EQUATOR, LineString([(100, 1), (101, 1)]), None], slip_rate=[4, np.nan, 1], dip=[90, 50, None]
    ).set_index(np.array([7, 7, 3]))
    settings = sr.FaultSettings(slip_rate=2, mfd="characteristic", dip_side="both")
    faults = sr.read_faults(traces, settings=settings, progress=log.recording(sr.Progress(warn=len)))
    assert [(fault.name, fault.slip_mm_a_year) for fault in faults] == [("1", 4), ("2", 2), ("2", 2)]
    assert "faults: The slip rate is the default, 2 mm a year (1 of 2 features)." in log.assumptions
    assert log.warnings[1:] == ["faults: 1 feature has no line or no rate, and is not a source (3)."]


@pytest.mark.parametrize(
    "other", [[(101, 0), (102, 0)], [(102, 0), (101, 0)], [(99, 0), (100, 0)], [(100, 0), (99, 0)]]
)
def test_parts_that_meet_are_one_fault_in_the_direction_of_the_first(other):
    [fault] = sr.read_faults(frame([MultiLineString([list(EQUATOR.coords), other])], slip_rate=1))
    lon, _ = fault.surface.top_edge()
    assert lon[-1] - lon[0] == pytest.approx(2)


def test_an_interface_leaves_magnitudes_under_seven_and_a_half_to_points():
    faults = sr.read_faults(trenches=frame(mmax=9, dip_dir="N"), settings=sr.FaultSettings(trench_slip_rate=40))
    points = sr.PointSources.of(np.linspace(100, 101, 11), 1, 25, 4, 1, 5, 8.8, "interface")
    points, [fault] = sr.without_double_counting(points, faults)
    assert fault.mmin == points.mmax.max() == 7.5


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: sr.read_faults(frame()), "No feature is a source"),
        (lambda: sr.read_faults(frame([Point(100, 0)], slip_rate=1)), "as lines"),
        (lambda: sr.read_faults(frame(slip_rate=1, dip=120)), 'In row 1, dip is "120"'),
        (lambda: sr.read_faults(frame([LineString([(0, 100), (0, 101)])], slip_rate=1)), "CRS"),
        (lambda: sr.read_faults(frame(slip_rate=1, regime="slab")), "crust, interface or stable"),
        (lambda: sr.FaultSettings(slip_rate=-1), "slip_rate"),
        (lambda: sr.FaultSettings(mfd="banana"), "Choose among"),
        (lambda: sr.FaultSettings(dip_side="north"), "right, left, both"),
        (lambda: sr.without_double_counting(sr.PointSources.of(0, 0, 9, 4, 1, 5, 7), (), -5), "buffer_km"),
    ],
)
def test_bad_arguments_are_refused(call, fault):
    with pytest.raises(sr.InputError, match=fault):
        call()


def test_only_lines_among_the_gridded_sources_are_warned_of_for_lacking_a_rate():
    log = Log()
    lines = [EQUATOR, LineString([(100, 0.3), (108, 0.3)]), LineString([(120, 0), (121, 0)])]
    traces = frame(lines, slip_rate=[4, np.nan, np.nan], dip=[90] * 3)
    grid = replace(sr.PointSources.of([100, 100.5], 0, depth_km=10, a=4, b=1, mmin=5, mmax=7), cell_km=55)
    sr.read_faults(traces, background=grid, progress=log.recording(sr.Progress(warn=len)))
    assert "faults: 1 feature has no line or no rate, and is not a source (2)." in log.warnings
    assert "Lines without a rate beyond the gridded sources: 1." in log.notes
