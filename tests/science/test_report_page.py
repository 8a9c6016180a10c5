"""Reports: their order, their ranked warnings, their inputs, and how a browser shows and prints them."""

import html
import re

import geopandas
import numpy as np
import pandas as pd
import pytest
from browser import on_paper, on_screens
from shapely.geometry import LineString

from cases import SAMPLE
from seismorisk import seismology as sr
from seismorisk.seismology.core.effects import CountedWarning, Effect, LocalWarning, MinorWarning, effect_of
from seismorisk.seismology.core.messages import Message
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.figures.land import is_on_land
from seismorisk.seismology.studies.selecting import EVERYTHING, events_for, select

CATALOG = SAMPLE / "simulated_catalog.csv"
LAPTOP, PHONE = (1366, 650), (360, 640)
TOWNS = pd.DataFrame(
    {"name": ["<b>Upper</b>", "Lower"], "lon": [100.7, 99.3], "lat": [-0.3, -1.7], "population": [90_000, 4_000]}
)


@pytest.fixture(scope="module")
def maps():
    """All of this extent is sea but for its corners, where the towns are."""
    return sr.risk_maps(CATALOG, cities=TOWNS, extent=(99, 101, -2, 0), pixel_size=0.1, progress=SILENT)


@pytest.fixture(scope="module")
def report(maps, tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    maps.write(folder, SILENT)
    return (folder / "report.html").read_text(encoding="utf-8")


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page.partition("<body>")[2])).split())


def test_the_main_report_opens_with_the_hazard_map_and_what_it_means(report):
    order = ["simulated data", "<h1>", '<img alt="PGA with a 10 %', "In brief", "Towns most at risk<", "<nav>"]
    places = [report.index(mark) for mark in [*order, "How often large earthquakes recur</h2>", 'id="inputs"']]
    assert places == sorted(places)
    assert report.index("<img") == places[2]
    assert not re.search(r"<b>|<script|<link|url\(|(src|href)=\"(?!data:|#)", report)


def test_the_summary_gives_the_figures_of_the_map(maps, report):
    pixels = maps.to_frame()
    on_land = pixels[is_on_land(pixels.lon.to_numpy(), pixels.lat.to_numpy(), maps.hazard.grid.extent)]
    low, high = re.search(r"nine tenths of the land it is ([\d.]+) g to ([\d.]+) g", words_of(report)).groups()
    assert [float(low), float(high)] == pytest.approx(on_land["PGA 475 years"].quantile([0.05, 0.95]), rel=0.05)
    motion = maps.hazard.sample(np.array([100.7]), np.array([-0.3]))[0, 0]
    assert f"The largest town, <b>Upper</b>, has {motion:.2g} g" in words_of(report)


def test_land_is_told_from_sea_on_both_sides_of_180_degrees():
    viti_levu, sea, savaii = (178.0, -17.8), (-177.0, -15.0), (-172.45, -13.6)
    lon, lat = np.transpose([viti_levu, sea, savaii])
    assert is_on_land(lon, lat, sr.Extent(175, 190, -20, -12)).tolist() == [True, False, True]


def test_a_report_names_its_files_and_no_folder(report):
    assert f"catalog simulated_catalog.csv {len(pd.read_csv(CATALOG))}" in words_of(report.replace("\u202f", ""))
    assert "cities not a file 2" in words_of(report)
    assert str(SAMPLE) not in report


def test_warnings_are_ranked_by_their_effect():
    run = sr.Run(SILENT)
    run.progress.warn(MinorWarning("fifth"))
    run.progress.warn(CountedWarning("sixth", count=1, out_of=1000))
    run.progress.warn(Message("In a file: {warning}", warning=LocalWarning("third")))
    run.progress.aside().warn(Message("fourth"))
    run.progress.warn(CountedWarning("second", count=300, out_of=1000))
    run.progress.aside().warn(Message("first"))
    run.progress.warn(Message("first"))
    text = words_of(run.html(run.page("Title", False)))
    assert text.startswith("Title 2 warnings can change the results.")
    assert (
        "Can change the results first second (30 % of the events) Affects a part of the results In a file: third "
        "fourth For the record fifth sixth (0.1 % of the events)"
    ) in text


def test_outages_matter_only_if_they_are_counted_as_quiet_time():
    rng = np.random.default_rng(1)
    days = np.sort(np.append(rng.uniform(0, 1500, 900), rng.uniform(1700, 3600, 1100)))
    time = np.datetime64("2000-01-01") + (days * 86400).astype("timedelta64[s]")
    events = sr.Catalog.of(time, *rng.uniform(10, 11, (2, 2000)), (3 + rng.exponential(0.43, 2000)).round(1))
    for find_outages, effect in [(True, Effect.MINOR), (False, Effect.MAJOR)]:
        found = sr.risk_maps(events, pixel_size=0.5, find_outages=find_outages, progress=SILENT)
        assert {effect_of(warning) for warning in found.run.log.warnings if "outage" in warning} == {effect}


def test_a_merged_run_tells_of_a_stray_once(tmp_path):
    table = pd.read_csv(CATALOG).iloc[:600]
    strays = table.iloc[::2].reset_index(drop=True)
    strays.loc[5, "longitude"] = 20.0
    strays.loc[9, "time"] = "1950" + strays.time[9][4:]
    strays.to_csv(tmp_path / "strays.csv", index=False)
    run = sr.Run(SILENT)
    merged = sr.merge_catalogs([tmp_path / "strays.csv", table.iloc[1::2]], progress=run.progress)
    select(events_for(merged, EVERYTHING, run.progress), EVERYTHING, run.progress)
    for words in ("lies far from the rest", "dated far from the rest"):
        assert sum(words in warning for warning in run.log.warnings) == 1


def test_cancel_is_heard_at_every_part_of_a_page():
    page = sr.Run().page("Title", False, sr.Progress(is_cancelled=lambda: True))
    steps = [(page.heading, "a"), (page.paragraph, "a"), (page.table, ["a"], []), (page.figure, None, "a")]
    for step, *arguments in [*steps, (page.html, {})]:
        with pytest.raises(sr.Cancelled):
            step(*arguments)


def test_the_map_is_on_the_first_screen_of_a_laptop_and_a_phone(report, tmp_path):
    for (width, height), seen in zip([LAPTOP, PHONE], on_screens(report, [LAPTOP, PHONE], tmp_path)):
        assert seen["picture"]["top"] < height / 3
        assert seen["picture"]["bottom"] <= height
        assert seen["picture"]["width"] > width / 4
        assert seen["overflow"] == seen["broken_pictures"] == 0
        assert len(seen["links"]) > 10
        assert all(seen["links"])
        assert "The catalogue\n" in seen["text"]
        assert "Magnitudes are rounded to" not in seen["text"]


def test_what_is_folded_or_wide_is_printed_in_full_on_a4(tmp_path):
    run = sr.Run(SILENT, {"crs": "x" * 300 + "end"})
    page = run.page("Title", False)
    page.folds = True
    page.heading("Details")
    header = ["Site", *(f"Motion{column}" for column in range(25))]
    page.table(header, [[f"Site{row}", *(100_000 + 100 * row + np.arange(25))] for row in range(90)])
    sheets, size = on_paper(run.html(page), tmp_path)
    assert size == pytest.approx((595, 842), abs=1)
    printed = re.sub(r"\s", "", "".join(sheets))
    assert all(str(100_000 + 100 * row + column) in printed for row in range(90) for column in range(25))
    assert printed.count("x") == 300
    assert all("Motion" in sheet for sheet in sheets if "Site" in sheet)


def test_a_map_lists_the_faults_that_reach_it():
    lines = [LineString([(lon, 0), (lon, 0.5)]) for lon in (100.2, 102.5, 110)]
    names = ["Inside", "Beside", "Remote"]
    faults = geopandas.GeoDataFrame({"name": names, "slip_rate": 5}, geometry=lines, crs="EPSG:4326")
    model = sr.hazard_model(faults=faults, progress=SILENT)
    page = sr.Run().report(sr.hazard_raster(model, extent=(100, 101, 0, 1), pixel_size=0.5, progress=SILENT))
    assert [f"<td>{name}</td>" in page for name in names] == [True, True, False]
    assert "listed: 2 of 3" in page
