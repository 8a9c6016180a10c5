"""Geology from a mirror on loopback."""

import json
import os
import time

import geopandas
import numpy as np
import pytest

import geology_mirror as invented
from geology_mirror import FAULTS, ONE_ROW, SILENCE, STEPS, TOWNS, VOLCANOES, Mirror
from seismorisk import seismology as sr
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.geo.earth import to_lonlat
from seismorisk.seismology.io.geology import files, homes
from seismorisk.seismology.io.geology.plates import read_boundaries
from seismorisk.seismology.io.stable_regions import read_tectonic_regions
from seismorisk.seismology.io.trench_lines import read_trenches
from seismorisk.seismology.studies.main_job.pictures import sheets

SAMPLE_AREA, DATE_LINE, NOWHERE = (99, 101, -2, 0), (178, 182, -19, -16), (-60, -58, -10, -8)
QUICK = {"extent": SAMPLE_AREA, "pixel_size": 0.5, "settings": sr.HazardSettings(max_distance_km=100)}


@pytest.fixture(autouse=True)
def own_cache_and_short_waits(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("SEISMORISK_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(files, "FIRST_WAIT_S", 0.01)


def download(extent=SAMPLE_AREA, mirror=None, **keywords):
    return sr.download_geology(extent, url=(mirror or invented.shared()).url, **{"progress": SILENT, **keywords})


def listening(said):
    return sr.Progress(info=said.append, warn=said.append)


def test_the_invented_steps_have_the_published_columns():
    row = invented.steps(("AA/BB", "SUB*", [[-100, -10], [-101, -11]], [(55.5, -120.5, -100.5)])).decode()
    assert (len(row), row[6:11], row[46:51], row[66:72], row[92:96]) == (97, "AA/BB", " 55.5", "-120.5", "SUB*")


def test_trenches_are_whole_with_their_mean_velocity_and_side():
    trenches = download(margin_km=100).subduction
    assert set(trenches.plates) == {"AA/BB", "CC/BB"}
    onward = trenches.iloc[-1]
    assert (onward.convergence_mm, onward.right_lateral_mm, onward.length_km) == (75, -5, 400)
    assert (onward.boundary, onward.dip_dir, onward.orogen) == ("SUB", "left", True)
    assert trenches.total_bounds[2] == 120
    assert set(download().plate_boundaries["boundary"]) == {"SUB", "OSR"}


def test_a_long_boundary_keeps_its_change_of_speed():
    points = [[lon, 0] for lon in range(25)]
    lines = read_boundaries(invented.steps(("AA/BB", "SUB", points, [(100, -20, 0)] * 12 + [(100, -80, 0)] * 12)))
    assert [line.properties["convergence_mm"] for line in lines] == [20, 80]
    assert [line.properties["name"] for line in lines] == ["AA/BB 1", "AA/BB 13"]


def test_plate_boundaries_do_not_become_faults_and_prose_does_not_stop_the_rest():
    said = []
    faults = download(progress=listening(said)).faults.set_index("name", drop=False)
    assert list(faults.index) == ["Inland", "Beyond", "Wordy"]
    assert faults.notes["Wordy"] == "shortening_rate: many studies differ"
    assert all(any(words in message for message in said) for words in ("3 of GEM's lines", "Trench again", "Wordy"))
    warnings = []
    sources = sr.read_faults(faults, progress=sr.Progress(warn=warnings.append))
    assert {each.name: each.slip_mm_a_year for each in sources} == {"Inland": 5, "Beyond": 1, "Wordy": 1}
    assert not any("credit" in warning for warning in warnings)


def test_geology_reaches_beyond_the_extent_and_towns_do_not():
    found = download()
    assert list(found.cities.city) == ['Kota "Bésar"', "Smallton"]
    assert list(found.cities.columns[:5]) == ["city", "country", "lon", "lat", "population"]
    assert list(found.volcanoes.name) == ["Near", "Old"]
    assert list(download(margin_km=0).faults.name) == ["Inland"]


def test_a_fault_that_only_crosses_the_extent_is_kept():
    assert list(download((100.45, 100.55, -0.4, -0.3), margin_km=0).faults.name) == ["Inland"]


@pytest.mark.parametrize("extent", [DATE_LINE, (178, -178, -19, -16), (-182, -178, -19, -16)])
def test_across_180_degrees(extent):
    found = download(extent)
    for layer in (found.faults, found.subduction, found.volcanoes, found.cities):
        assert len(layer) == 1
        assert extent[0] <= layer.total_bounds[0] <= layer.total_bounds[2] <= extent[0] + 4
    (trench,) = read_trenches(found.subduction, sr.load_sample().catalog, SILENT)
    assert trench.length_km == pytest.approx(279, abs=3)
    assert trench.beside(np.array([-179.0]), np.array([-19.5])).inland_km[0] > 0
    assert to_lonlat(trench.points)[1][0] == pytest.approx(-20)
    regions = read_tectonic_regions(found.tectonic_regions, SILENT)
    assert regions.stable_at(np.array([179, 181, 183.0]), np.full(3, -17.0), SILENT).tolist() == [False, False, True]


def test_later_regions_override_earlier_ones():
    regions = download().tectonic_regions
    assert list(regions.region) == ["stable", "active", "subduction"]
    stable = read_tectonic_regions(regions, SILENT).stable_at(np.array([98, 101, 103.0]), np.zeros(3), SILENT)
    assert stable.tolist() == [False, False, True]


def test_empty_layers_are_taken_as_none(tmp_path):
    download(NOWHERE).write(tmp_path)
    assert len(geopandas.read_file(tmp_path / "subduction.gpkg", layer="subduction")) == 0
    empty = {name: tmp_path / f"{name}.gpkg" for name in ("faults", "subduction", "volcanoes")}
    catalog = sr.load_sample().catalog
    without, given = (sr.risk_maps(catalog, **geology, **QUICK, progress=SILENT) for geology in ({}, empty))
    np.testing.assert_array_equal(given.hazard.values, without.hazard.values)
    assert given.analysis.credits == []
    assert sum("is empty" in note for note in given.run.log.assumptions) == 3


def test_the_maps_print_the_credits_of_what_they_used_as_text(tmp_path):
    found = download()
    theirs = "<b>Survey</b> $x^$ {name}"
    geology = {"faults": found.faults.assign(credit=theirs), "subduction": found.subduction}
    maps = sr.risk_maps(
        sr.load_sample().catalog, **geology, tectonic_regions=found.tectonic_regions, **QUICK, progress=SILENT
    )
    assert maps.analysis.credits == [theirs, homes.PLATES_CREDIT, homes.REGIONS_CREDIT]
    maps.write(tmp_path, SILENT)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Survey&lt;/b&gt;" in page
    assert homes.PLATES_CREDIT in page
    assert theirs in sheets(maps.analysis)[0].notes
    figure = maps.plot()
    (note,) = [text for text in figure.axes[0].texts if "Bird" in text.get_text()]
    figure.savefig(tmp_path / "drawn.png")
    assert note.get_window_extent().y0 > 0


def test_files_are_fetched_once_and_only_if_wanted(tmp_path):
    with Mirror() as mirror:
        assert download(mirror=mirror, layers=["volcanoes"]).faults is None
        download(DATE_LINE, mirror, layers=["volcanoes"])
        assert mirror.asked == [VOLCANOES]
        download(mirror=mirror, layers=["volcanoes"], cache=False)
        assert mirror.asked == [VOLCANOES] * 2


def test_a_damaged_copy_is_replaced_and_an_old_one_serves_at_need(tmp_path):
    with Mirror() as mirror:
        download(mirror=mirror, layers=["cities"], cache=tmp_path)
        (kept,) = tmp_path.iterdir()
        kept.write_bytes(kept.read_bytes()[:-9])
        download(mirror=mirror, layers=["cities"], cache=tmp_path)
        os.utime(kept, (time.time() - 40 * 86_400,) * 2)
        mirror.files[TOWNS], said = None, []
        assert len(download(mirror=mirror, layers=["cities"], cache=tmp_path, progress=listening(said)).cities) == 2
        assert mirror.asked == [TOWNS] * 3
        assert any("A copy 40 days old" in message for message in said)


def test_a_busy_mirror_and_a_broken_answer_are_asked_again():
    with Mirror(script=[503, ONE_ROW]) as mirror:
        assert "CC/BB" in set(download(mirror=mirror, layers=["subduction"]).subduction.plates)
        assert len(mirror.asked) == 3


@pytest.mark.parametrize("name", invented.world())
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda body: body[:-30], "cut short"),
        (lambda body: b"\n<!DOCTYPE html><p>Sign in", "web page"),
        (lambda body: b"", "cut short|no features"),
        (lambda body: b'{"features": [{"geometry": 3}]}', "cut short"),
        (lambda body: None, "status 404"),
    ],
)
def test_a_bad_file_is_named_and_not_kept(name, spoil, words):
    good = invented.world()[name]
    with Mirror({name: spoil(good)}) as mirror:
        with pytest.raises(sr.InputError, match=f"{name} gives no usable file.*({words})"):
            download(mirror=mirror)
        mirror.files[name] = good
        download(mirror=mirror)
        assert sorted(mirror.asked) == sorted([*mirror.files, name])


def test_a_capped_answer_is_refused():
    capped = json.dumps({**json.loads(invented.world()[VOLCANOES]), "numberMatched": 1200}).encode()
    with Mirror({VOLCANOES: capped}) as mirror, pytest.raises(sr.InputError, match="some of its 1,200"):
        download(mirror=mirror)


def test_a_file_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 1000)
    with Mirror({STEPS: b" " * 1001}) as mirror, pytest.raises(sr.InputError, match="over the limit"):
        download(mirror=mirror)


def test_a_silent_mirror_can_be_cancelled(tmp_path):
    with Mirror(script=[SILENCE]) as mirror:
        with pytest.raises(sr.Cancelled):
            download(mirror=mirror, cache=tmp_path, progress=sr.Progress(is_cancelled=lambda: bool(mirror.asked)))
        assert mirror.asked == [STEPS]
    assert not list(tmp_path.iterdir())


def test_a_folder_is_a_mirror_too(tmp_path):
    for name, body in invented.world().items():
        (tmp_path / name).write_bytes(body)
    assert repr(sr.download_geology(SAMPLE_AREA, url=tmp_path, progress=SILENT)) == repr(download())
    (tmp_path / FAULTS).unlink()
    with pytest.raises(sr.InputError, match=f'no file "{FAULTS}"'):
        sr.download_geology(SAMPLE_AREA, url=tmp_path, progress=SILENT)


@pytest.mark.parametrize("keywords", [{"url": "no such folder"}, {"layers": ["roads"]}, {"margin_km": -1}])
def test_bad_arguments(keywords):
    with pytest.raises(sr.InputError, match=next(iter(keywords))):
        sr.download_geology(SAMPLE_AREA, **{"url": invented.shared().url, **keywords})


def test_the_command_writes_all_of_its_layers_or_none(tmp_path):
    line = ["geology", "--extent", "99,101,-2,0", "--out", str(tmp_path / "out"), "--url"]
    with Mirror({TOWNS: None}) as mirror:
        assert main([*line, mirror.url]) == 1
        assert not list(tmp_path.iterdir())
        assert main([*line, mirror.url, "--layers", "faults", "subduction"]) == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["faults.gpkg", "subduction.gpkg"]
