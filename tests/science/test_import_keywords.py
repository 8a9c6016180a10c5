"""`import_catalog` as a notebook calls it."""

import pickle

import pandas as pd
import pytest

from cases import SAMPLE, listening
from seismorisk import seismology as sr
from seismorisk.seismology.core.messages import as_parameter, shown
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.io.importing import ImportOptions

FILE = """time,lat,lon,depth,mag,magType,type,code,stations,geometry
2020-01-01T12:00:00,0,100,10,5.0,mb,earthquake,007,12,a
2020-01-01T12:00:00,0,100,10,5.0,mb,earthquake,008,,b
2020-01-01T12:00:04,0,100.3,20,5.1,Mw,earthquake,009,,c
2020-02-01T12:00:00,5,105,200,4.0,ML,quarry blast,010,3,d
2020-03-01T12:00:00,5,105,30,,ML,earthquake,011,4,e
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.csv").write_text(FILE)
    return tmp_path / "a.csv"


@pytest.mark.parametrize(
    ("keywords", "rows"),
    [
        ({}, [0, 2, 3]),
        ({"drop_duplicates": False}, [0, 1, 2, 3]),
        ({"drop_near_duplicates": True}, [0, 3]),
        ({"drop_near_duplicates": True, "near_seconds": 3}, [0, 2, 3]),
        ({"drop_near_duplicates": True, "near_km": 30}, [0, 2, 3]),
        ({"earthquakes_only": True}, [0, 2]),
        ({"start": "2020-01-15"}, [3]),
        ({"end": pd.Timestamp("2020-01-01 19:00:04+07:00")}, [0]),
        ({"min_mag": 5.1}, [2]),
        ({"min_mag": 5.2, "to_mw": "Scordilis 2006"}, [0]),
        ({"max_depth_km": 15}, [0]),
        ({"extent": (104, 106, 4, 6)}, [3]),
        ({"end": "2020-01-01T06:00", "time_zone": "WIB"}, [0, 2]),
        ({"mag_field": "stations", "min_mag": 3.5}, [4]),
        ({"depth_field": 9, "max_depth_km": 5}, [3]),
    ],
    ids=str,
)
def test_each_keyword_has_its_effect(path, keywords, rows):
    assert sr.import_catalog(path, progress=SILENT, **keywords).catalog.row.tolist() == rows


def test_columns_and_date_order_by_keyword(tmp_path):
    (tmp_path / "a.csv").write_text("a,b,c,d,e,f\n01/02/2020,03:00,100,-5,5,mb\n")
    columns = {"time_field": ["a", "b"], "lat_field": "d", "lon_field": 3, "mag_field": "e", "mag_type_field": "f"}
    catalog = sr.import_catalog(tmp_path / "a.csv", date_order="month first", to_mw=1, **columns).catalog
    assert (str(catalog.time[0]), catalog.lon[0], catalog.lat[0]) == ("2020-01-02T03:00:00.000", 100, -5)
    assert catalog.mag[0] == 5.28


def test_keywords_add_to_options_and_win(path):
    options = ImportOptions(drop_repeats=False, selection=sr.Selection(min_mag=5.1, max_depth_km=15))
    assert sr.import_catalog(path, options, SILENT, min_mag=4).catalog.row.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"to_mw": "banana"}, "to_mw is 'banana'"),
        ({"date_order": "banana"}, "date_order is 'banana'"),
        ({"time_zone": "banana"}, "Unknown time zone"),
        ({"near_km": -1}, "near_km is -1"),
        ({"near_seconds": "soon"}, "near_seconds is"),
        ({"mag_field": "size"}, 'mag_field is "size"'),
        ({"extent": (-6, 6, 95, 106)}, "not in degrees"),
        ({"options": "WIB"}, "by keyword"),
    ],
    ids=str,
)
def test_bad_keywords_are_refused(path, keywords, message):
    with pytest.raises(sr.InputError, match=message):
        sr.import_catalog(path, **keywords)


def test_keywords_that_the_file_cannot_honour_are_not_passed_over(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("time,lat,lon,mag\n1600000000,0,100,5\n")
    with pytest.warns(sr.SeismologyWarning, match="earthquakes_only drops nothing"):
        sr.import_catalog(path, earthquakes_only=True)
    with pytest.warns(sr.SeismologyWarning, match="always taken as UTC, not WIB"):
        sr.import_catalog(path, time_zone="WIB")
    with pytest.raises(sr.InputError, match="for max_depth_km. Name it in depth_field") as caught:
        sr.import_catalog(path, max_depth_km=50)
    assert "for MAX_DEPTH. Name it in DEPTH_FIELD" in shown(caught.value.message, as_parameter)


def test_the_frame_keeps_the_files_own_columns(path):
    frame = sr.import_catalog(path, progress=SILENT, to_mw="Scordilis 2006").to_frame()
    assert frame.crs.to_epsg() == 4326
    assert frame.geometry.x.tolist() == [100, 100.3, 105]
    assert frame["mag"].tolist() == [5.28, 5.1, 4]
    assert frame["mag_original"].tolist() == [5, 5.1, 4]
    assert frame["code"].tolist() == ["007", "009", "010"]
    assert frame["stations"].fillna(-1).tolist() == [12, -1, 3]
    assert frame["geometry"].tolist() == ["a", "c", "d"]
    assert not {"lat", "lon", "depth"} & set(frame.columns)


def test_the_result_accounts_for_every_row(path):
    progress, said = listening()
    imported = pickle.loads(pickle.dumps(sr.import_catalog(path, progress=progress)))
    assert repr(imported) == "Imported(events=3, rejected=2)"
    assert imported.rejected_frame()[["line", "reason"]].values.tolist() == [
        [3, "exact repeat: of line 2"],
        [6, "no magnitude"],
    ]
    assert "2 rows rejected: 1 exact repeat; 1 no magnitude." in said


def test_an_extent_may_be_a_frame_in_a_projected_crs(path):
    near_100_east = sr.import_catalog(path, progress=SILENT, extent=(99, 101, -1, 1)).to_frame().to_crs(32647)
    imported = sr.import_catalog(path, progress=SILENT, extent=near_100_east.buffer(5000))
    assert imported.catalog.row.tolist() == [0, 2]
    assert sum(len(points.get_offsets()) for points in imported.plot().axes[0].collections) >= 2


def test_a_simulated_file_stays_marked(path):
    assert sr.import_catalog(SAMPLE / "simulated_catalog.csv", progress=SILENT).catalog.simulated
    assert not sr.import_catalog(path, progress=SILENT).catalog.simulated
