"""Aftershock forecasts through QGIS and the command, on the simulated sample."""

import json
from dataclasses import replace

import numpy as np
import pytest
from browser import on_paper, on_screens

from cases import SAMPLE, events, listening, magnitudes, table
from real_qgis import Log, bands, refusal, run, summary
from seismorisk import seismology as sr
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.studies.forecast_models import least_useful_mag

CATALOG = SAMPLE / "simulated_catalog.csv"
FROM = "2016-07-09T00:00:00"
"""Six hours after the sample's M 7.2."""
FILES = {
    "OUTPUT": "out.tif",
    "SHAKING": "shaking.tif",
    "TABLE": "table.csv",
    "CATALOGS": "catalogs.csv",
    "GRIDDED": "gridded.dat",
    "SUMMARY": "summary.json",
}
QUICK = {"simulations": 100, "pixel_size": 0.2}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder, log = tmp_path_factory.mktemp("forecast"), Log()
    outputs = {name: folder / file for name, file in {**FILES, "REPORT": "advisory.html"}.items()}
    results = run("aftershockforecast", log, INPUT=CATALOG, FROM=FROM, SIMULATIONS=300, PIXEL_SIZE=0.1, **outputs)
    return folder, results


@pytest.fixture(scope="module")
def sample():
    return sr.load_sample().catalog


@pytest.fixture(scope="module")
def fit(sample):
    return sr.space_time_etas(sample, model="plain", selection=sr.Selection(min_mag=4.8), progress=listening()[0])


def test_the_maps_the_table_and_the_exports_agree(made):
    folder, results = made
    assert "runs beyond the map" not in (folder / "advisory.html").read_text(encoding="utf-8")
    found, rows = summary(folder / "summary.json"), table(folder / "table.csv")
    assert results["MAIN_MAG"] == found["main_shock"]["mag"] == 7.2
    total = bands(folder / "out.tif")["expected"].sum()
    assert total == pytest.approx(results["EXPECTED"], rel=1e-4)
    assert np.loadtxt(folder / "gridded.dat")[:, 8].sum() == pytest.approx(total, rel=1e-4)
    simulated = table(folder / "catalogs.csv")
    assert simulated["catalog_id"].max() == 299
    assert np.isfinite(simulated["mag"]).sum() / 300 == pytest.approx(total, rel=0.25)
    assert 0 < bands(folder / "shaking.tif")["MMI VI"].max() == pytest.approx(results["MAX_CHANCE"], rel=1e-5)

    assert [window["label"] for window in found["forecast"]] == ["1 Day", "1 Week", "1 Month", "1 Year"]
    week = found["forecast"][1]
    assert (week["timeStart"], week["timeEnd"]) == (1_468_022_400_000, 1_468_022_400_000 + 7 * 86_400_000)
    for name in ("magnitude", "probability", "p95minimum", "p95maximum"):
        np.testing.assert_allclose([each[name] for each in week["bins"]], rows[name][rows["days"] == 7], rtol=1e-5)
    assert 0 < week["aboveMainshockMag"]["probability"] <= week["bins"][-1]["probability"]


def test_the_command_makes_the_same_forecast_without_the_later_events(made, tmp_path):
    header, *lines = CATALOG.read_text().splitlines()
    (tmp_path / "past.csv").write_text("\n".join([header, *(line for line in lines if line < FROM)]))
    flags = [f"--{name.lower().replace('output', 'out')}={tmp_path / file}" for name, file in FILES.items()]
    assert (
        main(["forecast", str(tmp_path / "past.csv"), "--from", FROM, "--simulations=300", "--pixel-size=0.1", *flags])
        == 0
    )
    assert (tmp_path / "catalogs.csv").read_bytes() == (made[0] / "catalogs.csv").read_bytes()
    readers = {
        "gridded.dat": np.loadtxt,
        "out.tif": lambda path: bands(path)["expected"],
        "shaking.tif": lambda path: bands(path)["MMI VI"],
        "table.csv": lambda path: table(path)["probability"],
    }
    for file, read in readers.items():
        np.testing.assert_allclose(read(tmp_path / file), read(made[0] / file), rtol=2e-6)


def test_the_advisory_is_a_sheet_in_each_language_and_fits_a_phone(made, tmp_path):
    page = (made[0] / "advisory.html").read_text(encoding="utf-8")
    (english, indonesian), size = on_paper(page, tmp_path)
    assert size == pytest.approx((595, 842), abs=2)
    assert all(words in english for words in ("simulated data", "magnitude 7.2", "no official warning", "1 year"))
    assert all(words in indonesian for words in ("data simulasi", "7,2", "bukan prediksi", "1 tahun"))
    (phone,) = on_screens(page, [(340, 640)], tmp_path)
    assert (phone["overflow"], phone["broken_pictures"], all(phone["links"])) == (0, 0, True)


def test_by_default_it_starts_at_the_last_event_and_uses_it(sample, fit):
    progress, said = listening()
    shock = np.datetime64("2016-07-08T17:50:13")
    found = sr.aftershock_forecast(sample[sample.time <= shock], fit, **QUICK, progress=progress)
    assert (found.main_shock.time[0], found.start) == (shock, shock + np.timedelta64(1, "ms"))
    assert any("It has seen what it forecasts" in each for each in said)


def test_no_sequence_before_the_start_of_the_fit_teaches_the_prior(sample, fit):
    def sequences(model, start=None):
        options = {"selection": sr.Selection(start), **QUICK, "progress": listening()[0]}
        return sr.aftershock_forecast(sample, model, moment=FROM, **options).sequence.update.earlier_sequences

    assert 0 < sequences(None, "2015-01-01") < sequences(None)
    late = replace(fit.observation, start=np.datetime64("2016-07-05"))
    assert sequences(replace(fit, chosen=replace(fit.chosen, observation=late))) == 0


def test_a_stale_catalogue_is_warned_of(sample, fit):
    progress, said = listening()
    sr.aftershock_forecast(
        sample[sample.time < np.datetime64(FROM)], fit, moment="2016-09-01", **QUICK, progress=progress
    )
    assert any("not up to date" in each for each in said)


def test_the_days_that_a_stale_catalogue_lacks_are_not_taken_for_calm(sample, fit):
    stale, options = sample[sample.time < np.datetime64(FROM)], {**QUICK, "progress": listening()[0]}
    year = sr.aftershock_forecast(stale, fit, moment=FROM, days=365, **{**options, "simulations": 1000}).sequence
    later = sr.aftershock_forecast(stale, fit, moment="2017-01-09", days=180, extent=year.grid.extent, **options)
    foreseen = np.sum(year.futures.days > later.sequence.moment) / year.futures.count
    assert later.expected == pytest.approx(foreseen, rel=0.3)
    with pytest.raises(sr.InputError, match="over a year before"):
        sr.aftershock_forecast(stale, fit, moment="2018-01-01", **options)


def test_a_town_beside_the_sequence_is_shaken_by_all_of_it(made, sample):
    progress, said = listening()
    town = sr.aftershock_forecast(
        sample, moment=FROM, extent=(101.2, 101.3, -3.3, -3.2), simulations=300, progress=progress
    )
    assert any("cuts the sequence" in each for each in said)
    assert town.expected < 0.1 * made[1]["EXPECTED"]
    on_whole_map = sr.read_raster(made[0] / "shaking.tif").sample([101.25], [-3.25])[0, 0]
    assert town.shaking_map().values.mean() == pytest.approx(on_whole_map, rel=0.35)


def test_a_model_that_does_not_suit_is_refused(sample, fit, tmp_path):
    def refused(catalog, model):
        with pytest.raises(sr.InputError) as error:
            sr.aftershock_forecast(catalog, model, moment=FROM, **QUICK, progress=listening()[0])
        return str(error.value)

    assert "another region" in refused(replace(sample, lon=sample.lon + 30), fit)
    assert "none is below M 5.5" in refused(sample[sample.mag >= 5.5], fit)
    assert "simulated events" in refused(sr.Catalog.of(sample.time, sample.lon, sample.lat, sample.mag), fit)
    (tmp_path / "bad.json").write_text(json.dumps({**json.loads(sr.Run().summary(fit)), "status": "runs away"}))
    assert "runs away" in refused(sample, tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"FROM": "2005-03-01"}, "at least 100 events"),
        ({"FROM": "1990-01-01"}, "No event is as early as FROM"),
        ({"EXTENT": "10,11,40,41"}, "No event lies in the extent"),
        ({"LOCAL_ZONE": "Mars"}, "Unknown time zone"),
    ],
)
def test_what_cannot_be_forecast_leaves_no_map(parameters, words, tmp_path):
    assert words in refusal("aftershockforecast", INPUT=CATALOG, **parameters, OUTPUT=tmp_path / "out.tif")
    assert not list(tmp_path.iterdir())


def test_events_without_triggering_give_no_forecast():
    rng = np.random.default_rng(0)
    poisson = events(rng.uniform(0, 3000, 200), *rng.uniform(0, 2, (2, 200)), magnitudes(rng, 200))
    with pytest.raises(sr.InputError, match="No model could be fitted"):
        sr.aftershock_forecast(poisson, **QUICK, progress=listening()[0])


def test_the_smallest_magnitude_is_near_the_end_of_the_fading():
    rng = np.random.default_rng(0)
    assert least_useful_mag(magnitudes(rng, 3000, mc=2.5)) == 2.5
    mag = magnitudes(rng, 60_000, mc=2.0)
    recorded = mag[rng.normal(3.0, 0.3, len(mag)) < mag]
    assert 3.1 <= least_useful_mag(recorded) <= 3.7
