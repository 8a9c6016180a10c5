"""Fault maps as they are published: each layout gives what its plain twin gives, or says why not."""

import math

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, MultiLineString

from seismorisk import seismology as sr

TRACE = [(100, 0), (100.2, 0.03), (100.4, 0)]


def read(traces=(TRACE,), settings=sr.FaultSettings(), **columns):  # noqa: B008
    """The faults as a table, and the warnings as one text."""
    lines = [trace if hasattr(trace, "wkb") else LineString(trace) for trace in traces]
    said = []
    frame = geopandas.GeoDataFrame(geometry=lines, crs=4326).assign(**columns)
    faults = sr.read_faults(frame, settings=settings, progress=sr.Progress(warn=said.append))
    return sr.faults_to_frame(faults), " ".join(said)


def apart(count):
    return [[(100, at / 4), (100.2, at / 4)] for at in range(count)]


def assert_same(found, twin):
    for name in ("dip", "rake", "top_km", "bottom_km", "mmax", "annual_rate"):
        assert found[name].tolist() == pytest.approx(twin[name].tolist()), name
    assert np.array(found.geometry[0].coords) == pytest.approx(np.array(twin.geometry[0].coords))


PLAIN = {"slip_rate": 6, "dip": 30, "rake": 90, "dip_dir": "N", "top_km": 2, "bottom_km": 18}
LAYOUTS = [
    "net_slip_rate=(6.,4,8) average_dip=(30,,) average_rake=(90,70,110) dip_dir=N upper_seis_depth=(2,,) "
    "lower_seis_depth=(18,12,22)",
    "net_slip_r=(6,4,8) average_di=(30,25,50) average_ra=(,,) slip_type=Blind_Thrust downthrown=S upper_seis=(2,,) "
    "lower_seis=(18,,) catalog_na=x",
    "SRMIN=4 SRMAX=8 DIPMIN=20 DIPMAX=40 RAKEMIN=80 RAKEMAX=100 DipDir=10 MINDEPTH=2 MAXDEPTH=18",
    "SlipRateMax=9 slip_rate_sd=1 SlipRatePref=6 dip_err=5 Dip_Int=30 kolom7=Sesar_Naik dip_dir=U top=2 bottom=18",
    "laju_geser_cm_thn=0,6 kemiringan=30° arah_dip=Utara jenis_pata=Anjak kedalaman_atas=2km kedalaman_bawah=18",
    "Tasa_mm_año=6±1 Buzamiento=30°NNO cinemát=Falla_Inversa prof_min=2 prof_max=18",
    "x1=6mm/yr dip=20-40 dip2=N type=Certain x2=R top_depth_m=2000 bottom_depth_m=18000 sense=Reverse",
    "slip_rate_m_per_yr=0.006 性质=逆断层 倾角=30 倾向=N ztor=2 zbot=18",
    "vert_slip_=(3,,) average_di=(30,,) dip_dir=N top_km=2 bottom_km=18",
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_reads_as_its_plain_twin_without_a_warning(layout):
    cells = {name: cell.replace("_", " ") for name, cell in (pair.split("=") for pair in layout.split())}
    found, said = read(**cells)
    assert_same(found, read(**PLAIN)[0])
    assert not said


@pytest.mark.parametrize(
    ("parts", "slip", "rake"),
    [
        ({"strike_slip_rate": "(-3,-4,-2)"}, 3, 0),
        ({"strike_sli": "(3,,)", "dip_slip_r": "(4,,)"}, 5, math.degrees(math.atan(4 / 3))),
        ({"vert_slip_rate": "(1,,)", "dip": 30}, 2, 90),
        ({"shortening": "(-1,-2,-0.5)", "dip": 60}, 2, -90),
        ({"shortening_rate": "(-1,,)"}, 2, -90),
        ({"shortening_rate": 4, "vert_slip_rate": 3, "slip_type": "Reverse"}, 5, 90),
        ({"dip_slip_rate": 4, "shortening_rate": 1, "slip_type": "Normal"}, 4, -90),
        ({"net_slip_rate": "(7,,)", "strike_slip_rate": "(3,,)"}, 7, 0),
        ({"net_slip_rate": "(,,)", "strike_slip_rate": "(,2,4)"}, 3, 0),
    ],
)
def test_the_parts_of_a_slip_rate_add_as_a_vector(parts, slip, rake):
    found, said = read(**parts)
    assert [found.slip_rate[0], found.rake[0]] == pytest.approx([slip, rake])
    assert not said


@pytest.mark.parametrize(
    ("fields", "ranges"),
    [
        ({"net_slip_rate": "(6,4,8)", "average_dip": "(35,50,25)"}, [4, 8, 25, 50]),
        ({"slip_rate_err": 3, "slip_rate": 2, "dip": 85, "dip_sd": 10}, [0, 5, 75, 90]),
        ({"slip_rate": 2, "slip_rate_min": 1, "slip_rate_max": 5, "dip": "(90,,)"}, [1, 5, np.nan, np.nan]),
        ({"shortening_rate": "(-1,-2,0.5)", "dip": 60}, [0, 4, np.nan, np.nan]),
        ({"strike_slip_rate": "(4,3,7.5)", "dip_slip_rate": "(4,,)", "dip": "50 to 70"}, [5, 8.5, 50, 70]),
    ],
)
def test_ranges_are_kept(fields, ranges):
    found = read(**fields)[0].loc[0, ["slip_rate_min", "slip_rate_max", "dip_min", "dip_max"]]
    assert found.tolist() == pytest.approx(ranges, nan_ok=True)


def test_the_fields_of_merged_layers_fill_each_others_blanks():
    found, said = read(apart(2), slip_rate=[2, None], net_slip_rate=[None, "(3,,)"])
    assert (found.slip_rate.tolist(), said) == ([2, 3], "")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"RATE": 4}, '"RATE" is ambiguous, and is taken as mm of slip'),
        ({"rate": 0.2}, "taken as earthquakes a year"),
        ({"annual_rate": 4}, "needs more slip"),
        ({"annual_rate": 0.001, "slip_rate": 9}, "far from their slip_rate"),
        ({"slip_rate": 120}, "over 60 mm a year"),
        ({"slip_rate": 0.004}, "not metres"),
        ({"slip_rate": "(4,6,8)"}, "(best,least,most)"),
        ({"slip_rate_": 1, "slip_rat_1": 5}, '"slip_rat_1" is not used'),
        ({"slip_rate_mm_xx": 1, "slip_rate_mm_yr": 5}, '"slip_rate_mm_xx" is not used'),
        ({"slip_rate_model": 3}, '"slip_rate_model" is ambiguous'),
        ({"slip_rate": 2, "dip_of_plane": 40}, '"dip_of_plane" looks like dip'),
        ({"slip_rate": 2, "rake": 90, "kulma": 35}, '"kulma" looks like dip'),
        ({"slip_rate": 2, "rake": 90, "suunta": "NE"}, '"suunta" looks like dip_dir'),
        ({"slip_rate": 2, "ket": "Sesar naik di utara Flores"}, '"ket" looks like mechanism'),
        ({"slip_rate": 2, "mechanism": "normal", "gerak": "naik"}, '"gerak" is not used'),
        ({"slip_rate": 2, "slip_type": "Subduction_Thrust"}, "as trenches"),
        ({"strike_slip_rate": 2, "shortening_rate": 1, "dip": 90}, "too steep"),
    ],
)
def test_what_is_doubtful_is_named(fields, words):
    assert words in read(**fields)[1]


@pytest.mark.parametrize(
    "fields",
    [
        {"rate": 0.002},
        {"slip_rate_mm_p16": 1, "slip_rate_mm_p50": 3, "style": "dashed"},
        {"slip_rate": 2, "slip_rate_quality": 1, "slip_rate_err_pct": 20, "length_km": 45, "strike": "N60E"},
        {"slip_rate": 2, "mechanism": "reverse", "type_code": "R45S", "name": "Flores Thrust", "id": 10},
        {"slip_rate": 2, "status": "active", "recurrence": 500, "b_id": 2, "region": "NE", "class": "B"},
    ],
)
def test_no_false_alarm(fields):
    assert read(**fields)[1] == ""


def test_a_table_of_faults_reads_back_the_same():
    first = read(slip_rate="(6,4,8)", dip="(30,20,40)", mechanism="reverse")[0]
    assert sr.read_faults(first)[0].annual_rate == pytest.approx(first.annual_rate[0])


@pytest.mark.parametrize("fields", [{"SR": 1}, {"slip_rate_max": 5}, {"slip_rate_err": 1}, {"fault_slip_rate": "fast"}])
def test_a_refusal_names_the_field_that_is_no_rate(fields):
    with pytest.raises(sr.InputError, match=f'No feature is a source.*"{next(iter(fields))}"'):
        read(**fields)


@pytest.mark.parametrize("bad", ["(0,,)", "steep", "(45,x,60)", "1e999", "45 mm/yr"])
def test_a_bad_feature_is_left_out_only_among_many(bad):
    found, said = read(apart(20), slip_rate=1, dip=[90] * 19 + [bad], name=list("abcdefghijklmnopqrst"))
    assert len(found) == 19
    assert "left out: t (row 20). In row 20, dip is" in said
    for dips in ([90, 90, bad], [90, 90] + [bad] * 3 + [90] * 15):
        with pytest.raises(sr.InputError, match="In row 3, dip is"):
            read(apart(len(dips)), slip_rate=1, dip=dips)


@pytest.mark.parametrize(
    ("other", "fields", "is_copy"),
    [
        (TRACE, {}, True),
        (TRACE[::-1], {}, True),
        (np.add(TRACE, 0.01), {}, True),
        (TRACE[:2], {}, True),
        (np.add(TRACE, (0, 0.04)), {}, False),
        (np.add(TRACE, (0.4, 0)), {}, False),
        ([(100.2, -0.2), (100.2, 0.2)], {}, False),
        (TRACE, {"top_km": [0, 10], "bottom_km": [10, 20]}, False),
        (TRACE, {"mfd": "single", "mmin": [6, 7], "mmax": [6, 7]}, False),
    ],
)
def test_lines_that_coincide(other, fields, is_copy):
    assert ("count twice: row 1 = row 2" in read([TRACE, other], slip_rate=2, **fields)[1]) == is_copy


@pytest.mark.parametrize(
    ("trace", "is_doubled"),
    [
        (TRACE + TRACE[1::-1], True),
        ([*TRACE, (100.3, 0.005)], True),
        ([(100, 0), (100.3, 0), (100.1, 0), (100.4, 0)], True),
        (MultiLineString([TRACE, TRACE]), True),
        ([(100, 0), (100.2, 0), (100.2, 0.2), (100, 0.2), (100, 0)], True),
        ([(100, 0), (100.2, 0), (100.2, 0.2)], False),
        ([(100 + math.cos(turn), math.sin(turn)) for turn in np.linspace(0, 3.6, 20)], False),
        ([(179.8, 0), (-179.8, 0)], False),
    ],
)
def test_a_trace_that_doubles_back(trace, is_doubled):
    assert ("double back" in read([trace], slip_rate=2)[1]) == is_doubled
