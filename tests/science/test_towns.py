"""Towns: the bundled list, the reader, their ranking, and districts whose people are not known."""

import csv
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from shapely.geometry import box

import seismorisk.seismology as sr
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.geo.towns import Towns, bundled_towns
from seismorisk.seismology.io.towns import read_towns
from seismorisk.seismology.risk.intensity import intensity_words
from seismorisk.seismology.studies.main_job.towns import TownShaking, towns_on_map
from seismorisk.seismology.tables.layer import Layer

TABLE = pd.DataFrame(
    {"name": ["Small", "Large", "Far"], "lon": [99.5, 100.5, 110], "lat": [-1.5, -0.5, 0], "pop": [900, 139_902, 5000]}
)
EXTENT = (99, 101, -2, 0)


def read(given, name=None, people=None, said=None):
    return read_towns(given, name, people, SILENT if said is None else replace(SILENT, warn=said.append))


@pytest.mark.parametrize(
    ("name", "lon", "lat"), [("Padang", 100.35, -0.95), ("Wellington", 174.78, -41.29), ("Lima", -77.03, -12.05)]
)
def test_bundled_towns_lie_where_an_atlas_has_them(name, lon, lat):
    assert bundled_towns().within(sr.Extent(lon - 0.05, lon + 0.05, lat - 0.05, lat + 0.05)).name.tolist() == [name]


def test_bundled_towns_have_no_suburbs_and_cross_180_degrees():
    towns = bundled_towns()
    assert towns.within(sr.Extent(106.6, 107.05, -6.45, -6)).name.tolist() == ["Jakarta"]
    assert {"Suva", "Apia"} <= set(towns.within(sr.Extent(176, 190, -22, -12)).name)
    assert towns.within(sr.Extent(177, 180, -19, -16)).name[0] == "Suva"  # the capital, though Nasinu is larger
    assert "CC BY 4.0" in towns.credit


def test_only_real_data_gets_the_bundled_towns():
    assert towns_on_map(None, False, sr.Extent(*EXTENT), SILENT).name[0] == "Padang"
    assert len(towns_on_map(None, True, sr.Extent(*EXTENT), SILENT)) == 0


@pytest.mark.parametrize("simulated", [False, True])
def test_any_map_of_real_data_names_towns_and_credits_them(simulated):
    frame = gpd.GeoDataFrame(geometry=[box(99, -2, 101, 0)], crs=4326)
    figure = Layer.of_frame(frame).plot(simulated)
    words = " ".join(text.get_text() for text in figure.findobj(Text))
    assert ("Padang" in words, "GeoNames" in words) == (not simulated, not simulated)


@pytest.mark.parametrize(
    "text",
    [
        "city,lon,lat,population\nSmall,99.5,-1.5,900\nLarge,100.5,-0.5,139902\n",
        "Nama Kota;Bujur;Lintang;Jumlah Penduduk (jiwa)\nSmall;99,5;-1,5;900\nLarge;100,5;-0,5;139.902\n",
        'Town,Latitude,Longitude,Pop 2010,Pop 2020\nSmall,-1.5,99.5,1,900\n Large ,-0.5,100.5,1,"139,902"\n',
    ],
)
def test_fields_are_found_in_both_languages(text, tmp_path):
    (tmp_path / "towns.csv").write_text(text)
    towns = read(tmp_path / "towns.csv")
    assert [*zip(towns.name, towns.lon, towns.lat, towns.population)] == [
        ("Large", 100.5, -0.5, 139_902),
        ("Small", 99.5, -1.5, 900),
    ]


def test_points_may_be_projected_and_their_fields_chosen():
    points = gpd.points_from_xy(TABLE.lon, TABLE.lat)
    frame = gpd.GeoDataFrame({"a": TABLE.name, "b": TABLE["pop"]}, geometry=points, crs=4326).to_crs(3857)
    assert read(frame, "a", "b").lon == pytest.approx([100.5, 110, 99.5])
    assert read(frame, "a").name.tolist() == ["Small", "Large", "Far"]


def test_towns_carry_their_credit_and_say_if_they_are_simulated():
    assert [read(TABLE.assign(**more)).credit for more in ({}, {"credit": "BIG"}, {"simulated": 1})] == [
        "",
        "BIG",
        "simulated",
    ]


def test_rows_that_are_left_out_are_named():
    said = []
    towns = read(TABLE.assign(name=["Small", " ", "Far"], lat=[-1.5, -0.5, None]), said=said)
    assert towns.name.tolist() == ["Small"]
    assert "(2 in all): 2, 3." in str(said[0])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE.rename(columns={"name": "label"}), "town's name, among label"),
        (TABLE.assign(pop=[1, -99, 3]), 'row 2, "pop" is -99'),
        (TABLE.assign(pop=[1, 139.902, 3]), "no marks between thousands"),
        (TABLE.assign(name=""), "No row has both"),
        (TABLE.assign(name="x" * 101), "over 100 letters"),
    ],
)
def test_bad_towns_are_refused(table, message):
    with pytest.raises(sr.InputError, match=message):
        read(table)


def shaking(imt, motions, people):
    names = np.array(list("abcd"), dtype=object)
    return TownShaking(
        Towns(names, np.zeros(4), np.zeros(4), np.array(people, float)), [(imt, 475)], np.array([motions])
    )


def test_people_decide_only_within_a_class_of_intensity():
    # Worden and others (2012): VIII runs from 0.29 to 0.55 g.
    motions = [0.5, 0.31, 0.28, np.nan]
    found = shaking("PGA", motions, [1e3, 1e5, 1e7, 1e6])
    assert found.words() == ["VIII (severe)", "VIII (severe)", "VII (very strong)", ""]
    assert (found.ranked().tolist(), found.largest().tolist()) == ([1, 0, 2], [2, 1, 0])
    assert found.to_frame().name.tolist() == ["b", "a", "c", "d"]
    assert shaking("PGA", motions, [np.nan] * 4).ranked().tolist() == [0, 1, 2]
    assert shaking("SA(0.2)", motions, [1e3, 1e5, 1e7, 1e6]).ranked().tolist() == [0, 1, 2]
    assert (intensity_words(1), intensity_words(10)) == ("I (not felt)", "X (extreme)")


@pytest.fixture(scope="module")
def maps():
    squares = [box(99.2, -1.8, 99.6, -1.4), box(100.4, -0.6, 100.8, -0.2), box(104, 0, 105, 1)]
    districts = gpd.GeoDataFrame({"nama": ["West", "East", "Beyond"]}, geometry=squares, crs=4326)
    towns = TABLE.assign(name=["=Small", "<b>Large", "Far"])
    given = {"cities": towns, "districts": districts, "extent": EXTENT, "pixel_size": 0.2}
    return sr.risk_maps(sr.load_sample().catalog, **given, progress=SILENT)


def test_towns_have_the_values_of_their_pixels(maps):
    towns = maps.towns.set_index("name")
    assert set(towns.index) == {"=Small", "<b>Large"}
    assert towns.pga_475["=Small"] == pytest.approx(maps.hazard.values[0, 7, 2], abs=1e-5)
    assert towns.pga_2475["<b>Large"] == pytest.approx(maps.hazard.values[1, 2, 7], abs=1e-5)


def test_districts_without_people_are_ranked_by_their_mean_over_area(maps):
    means = [maps.hazard.values[0, 7:9, 1:3].mean(), maps.hazard.values[0, 1:3, 7:9].mean(), np.nan]
    assert maps.districts.pga_475_mean.tolist() == pytest.approx(means, rel=0.01, nan_ok=True)
    assert maps.districts.rank_by_shaking[np.nanargmax(means)] == 1
    assert "deaths_per_year" not in maps.districts
    assert not any("no figures" in warning for warning in maps.warnings)


def test_the_folder_names_towns_and_districts(maps, tmp_path):
    maps.write(tmp_path, SILENT)
    with (tmp_path / "towns.csv").open(encoding="utf-8-sig") as file:
        assert {row["name"] for row in csv.DictReader(file)} == {"'=Small", "<b>Large"}
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Large" in report and "<b>Large" not in report and "West" in report
    assert (tmp_path / "districts.csv").exists() and not [*tmp_path.glob("deaths_*")]
