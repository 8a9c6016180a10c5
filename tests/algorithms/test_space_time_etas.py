"""Space-time ETAS through QGIS: the fit, its summary, declustering by it, and simulation from it."""

import gzip
import json

import numpy as np
import pytest

from cases import box, magnitudes
from real_qgis import Log, bands, column, geojson, refusal, rows, run, summary
from seismorisk import seismology as sr
from seismorisk.seismology.core.times import from_days

NINE = ["log10_mu", "log10_k0", "a", "log10_c", "omega", "log10_tau", "log10_d", "gamma", "rho"]
EXTENT = "178,182,-2,2"
DATES = {"START": "2002-01-01", "END": "2016-01-01"}


def write_events(path, days, lon, lat, mag, **fields):
    import pandas

    time = np.datetime_as_string(from_days(days + 10_957))
    table = {"time": time, "longitude": (lon + 180) % 360 - 180, "latitude": lat, "mag": mag.round(1), **fields}
    pandas.DataFrame(table).to_csv(path, index=False)
    return path


def cascades(seed, background=600, productivity=0.12):
    """Simulated here, apart from the library: 20 years across 180 degrees, with p = 1.3, alpha = 1.6 and rho = 1."""
    rng = np.random.default_rng(seed)
    generation = np.array(
        [
            rng.uniform(0, 7305, background),
            rng.uniform(178, 182, background),
            rng.uniform(-2, 2, background),
            magnitudes(rng, background),
        ]
    )
    found = []
    while generation.size:
        found.append(generation)
        days, lon, lat, mag = np.repeat(generation, rng.poisson(productivity * np.exp(1.6 * (generation[3] - 4))), 1)
        when, far, way = 1 - rng.random((3, len(days)))
        step = np.sqrt(4 * np.exp(mag - 4) * (1 / far - 1)) / 111.3 * np.exp(2j * np.pi * way)
        later = days + 0.01 * (when ** (-1 / 0.3) - 1)
        generation = np.array([later, lon + step.real, lat + step.imag, magnitudes(rng, len(days))])[:, later < 7305]
    events = np.hstack(found)
    return events, np.arange(events.shape[1]) < background


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    events, is_background = cascades(1)
    return write_events(tmp_path_factory.mktemp("etas") / "events.csv", *events, truth=is_background.astype(int))


def fit(folder, catalog, log=None, **parameters):
    outputs = {"OUTPUT": folder / "events.gpkg", "BACKGROUND": folder / "rate.tif", "SUMMARY": folder / "fit.json"}
    run("spacetimeetas", log, **{"INPUT": catalog, "MIN_MAG": 4, "EXTENT": EXTENT, **outputs, **parameters})
    return summary(outputs["SUMMARY"])


@pytest.fixture(scope="module")
def plain(catalog):
    return fit(catalog.parent, catalog, MODEL=1, **DATES, TEST_END="2020-01-01")


def test_the_plain_fit_recovers_what_made_the_events(catalog, plain):
    assert (plain["status"], list(plain["parameters"])) == ("ok", NINE)
    found = {**plain["parameters"], **plain["usual_terms"]}
    for name, truth in {"p": 1.3, "alpha": 1.6, "b": 1, "log10_c": -2, "log10_d": 0.6, "gamma": 1, "rho": 1}.items():
        assert abs(found[name]["estimate"] - truth) < 3 * found[name]["se"] < 1, name
    chance, truth = (column(catalog.parent / "events.gpkg", name) for name in ("p_background", "truth"))
    assert len(chance) == plain["n"]
    assert np.mean((chance > 0.5) == truth.astype(int)) > 0.9
    rate = bands(catalog.parent / "rate.tif")["background_rate"]
    assert rate.mean() == pytest.approx(600 / 20 / (4 * 111.3 * 4 * 110.6) * 1e4, rel=0.12)
    assert 0 < rate.std() < 0.15 * rate.mean()  # smoothed from events that lie evenly


def test_the_test_is_scored_but_never_fitted(catalog, plain, tmp_path):
    assert fit(tmp_path, catalog, MODEL=1, **DATES)["parameters"] == plain["parameters"]
    test, rate = plain["test"], plain["n"] / 5113
    assert test["poisson"]["temporal"] == pytest.approx(np.log(rate) - rate * 1461 / test["events"])
    assert test["poisson"]["spatial"] == pytest.approx(-np.log(plain["area_km2"]))
    assert test["total"] == test["map_model"]["total"] > test["poisson"]["total"] + 1


def test_the_best_reports_both_of_its_models(catalog, plain, tmp_path):
    test = fit(tmp_path, catalog, **DATES, TEST_END="2020-01-01")["test"]
    assert test["spatial"] == test[test["model"]]["spatial"] != test["map_model"]["spatial"]
    assert test["events"] == test["map_model"]["events"] == plain["test"]["events"]
    assert test["map_model"]["total"] == pytest.approx(plain["test"]["total"], abs=0.15)
    assert test["model"] == "mixture"
    assert test["total"] > max(test[name]["total"] for name in ("next_event", "map_model")) - 0.03
    expected = [test[name]["expected"] for name in ("next_event", "map_model")]
    assert test["expected"] == pytest.approx(np.interp(test["map_shares"]["temporal"], [0, 1], expected))


def test_an_outage_does_not_lower_the_background(plain, tmp_path):
    events, _ = cascades(1)
    holed = write_events(tmp_path / "holed.csv", *events[:, (events[0] < 2000) | (events[0] > 4000)])
    found = fit(tmp_path, holed, MODEL=1, **DATES)
    assert len(found["observation"]["gaps"]) == 1
    mu, whole = (each["parameters"]["log10_mu"]["estimate"] for each in (found, plain))
    assert mu == pytest.approx(whole, abs=0.06)


def test_a_simulation_is_like_the_events_and_is_marked(catalog, plain, tmp_path):
    path = tmp_path / "simulated.gpkg"
    run("simulatecatalog", MODEL=catalog.parent / "fit.json", SEED=3, OUTPUT=path)
    assert column(path, "simulated").all()
    assert len(rows(path)) == pytest.approx(plain["n"], rel=0.3)
    again = fit(tmp_path, path, MODEL=1)
    assert again["simulated"]
    assert again["usual_terms"]["p"]["estimate"] == pytest.approx(plain["usual_terms"]["p"]["estimate"], abs=0.15)


def test_declustering_draws_family_trees(catalog, tmp_path):
    run("decluster", INPUT=catalog, METHOD=4, MIN_MAG=4, MAX_DAYS=10_000, SEED=1, OUTPUT=tmp_path / "out.gpkg")
    names = ("cluster_id", "mainshock", "background", "p_background", "truth", "mag")
    cluster, main, drawn, chance, truth, mag = (column(tmp_path / "out.gpkg", name).astype(float) for name in names)
    assert np.mean(drawn == truth) > 0.88
    assert drawn.sum() == pytest.approx(chance.sum(), abs=3 * np.sqrt(np.sum(chance * (1 - chance))))
    for members in (cluster == each for each in np.unique(cluster)):
        assert (drawn[members].sum(), main[members].sum()) == (1, 1)
        assert mag[members] @ main[members] == mag[members].max()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_declustering_repeats_with_its_seed_and_cuts_long_links(catalog):
    first, again, other, cut = (
        sr.decluster_catalog(catalog, "etas", progress=sr.Progress(warn=len), **options)
        for options in ({}, {}, {"seed": 1}, {"max_days": 0.1})
    )
    assert first.cluster_id.tolist() == again.cluster_id.tolist() != other.cluster_id.tolist()
    assert first.p_background.tolist() == other.p_background.tolist()
    assert cut.mainshock.sum() > first.mainshock.sum() + 50


def test_declustering_warns_of_events_too_small_to_trigger(tmp_path):
    events, _ = cascades(1)
    small = events[:, np.argsort(events[3])[-100:]] + [[0.01], [0.01], [0], [0]]
    small[3] = np.linspace(3, 3.8, 100)
    path, warnings = write_events(tmp_path / "small.csv", *np.hstack([events, small])), []
    usual = sr.decluster_catalog(path, "etas", progress=sr.Progress(warn=warnings.append))
    assert usual.mainshock[usual.catalog.mag < 3.9].mean() < 0.1, warnings
    assert "They trigger nothing" in " ".join(warnings)


def test_declustering_lets_no_great_earthquake_claim_others_for_decades(shared):
    options = {"selection": sr.Selection(min_mag=5.4), "progress": sr.Progress(warn=len)}
    usual, whole = (
        sr.decluster_catalog(shared / "data" / "usgs.csv", "etas", max_days=days, **options) for days in (None, np.inf)
    )
    assert (usual.mainshock >= whole.mainshock).all()
    assert usual.mainshock.sum() > whole.mainshock.sum() + 20


def test_events_without_triggering_get_a_status_and_no_map(tmp_path):
    path, log = write_events(tmp_path / "even.csv", *cascades(2, 300, productivity=0)[0]), Log()
    found = fit(tmp_path, path, log, REPORT=tmp_path / "fit.html")
    assert (found["status"], found["model"]) == ("no triggering", None)
    assert "no map" in " ".join(log.warnings)
    assert not (tmp_path / "rate.tif").exists()
    assert "no triggering" in refusal("simulatecatalog", MODEL=tmp_path / "fit.json", OUTPUT="memory:")


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"MIN_MAG": 5.5}, "at least 100 events"),
        ({"TEST_END": "2010-01-01"}, "Set both"),
        ({"END": "2020-02-01", "TEST_END": "2021-01-01"}, "nothing to score"),
        ({"EXTENT": "10,12,0,2"}, "No event lies"),
        ({"WINDOW": box(10, 12, 0, 2)}, "lies in WINDOW"),
        ({"WINDOW": box(178, 180, 0, 2), "EXTENT": EXTENT}, "not both"),
    ],
)
def test_refusals(catalog, tmp_path, parameters, words):
    if "WINDOW" in parameters:
        window = geojson(tmp_path / "window.geojson", "Polygon", [([parameters["WINDOW"]], {})])
        parameters = {**parameters, "WINDOW": window}
    assert words in refusal("spacetimeetas", INPUT=catalog, OUTPUT="memory:", **parameters)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda saved: saved.update(format_version=99), "newer"),
        (lambda saved: saved.update(algorithm="etas"), "SUMMARY of etas"),
        (lambda saved: saved["model"].pop("region"), "not a whole"),
        (lambda saved: saved["model"].update(region=[]), "not a whole"),
        (lambda saved: saved["model"]["parameters"].update(rho=None), "not a whole"),
        (lambda saved: saved["model"]["parameters"].update(log10_c=1e9), "not a whole"),
    ],
)
def test_the_reader_refuses_other_files(plain, tmp_path, change, words):
    saved = json.loads(json.dumps(plain))
    change(saved)
    (tmp_path / "fit.json").write_text(json.dumps(saved), encoding="utf-8")
    with pytest.raises(sr.InputError, match=words):
        sr.read_space_time_model(tmp_path / "fit.json")


def test_gzip_is_read_and_refused_when_cut_short(catalog, plain, tmp_path):
    packed, path = gzip.compress(catalog.read_bytes()), tmp_path / "events.csv.gz"
    path.write_bytes(packed)
    assert fit(tmp_path, path, MODEL=1, **DATES)["parameters"] == plain["parameters"]
    (tmp_path / "cut.csv.gz").write_bytes(packed[:-100])
    with pytest.raises(sr.InputError, match="cut short"):
        sr.import_catalog(tmp_path / "cut.csv.gz")


def test_gzip_is_refused_past_the_limit(catalog, tmp_path, monkeypatch):
    monkeypatch.setattr("seismorisk.seismology.io.formats.detect.MAX_CHARACTERS", 10_000)
    (tmp_path / "large.csv.gz").write_bytes(gzip.compress(catalog.read_bytes()))
    with pytest.raises(sr.InputError, match=r"unpacks to over 0\.01 MB"):
        sr.import_catalog(tmp_path / "large.csv.gz")


@pytest.mark.parametrize("model", ["best", "plain"])
def test_the_sample_is_fitted_without_a_warning(model):
    warnings = []
    found = sr.space_time_etas(sr.load_sample().catalog, model=model, progress=sr.Progress(warn=warnings.append))
    assert (found.status, warnings) == ("ok", [])
    assert found.estimate.held_stable == (model == "plain")


def test_the_etas_packages_example(shared, tmp_path):
    """That package, which has no edge correction, finds these values for the same targets."""
    folder = shared / "reference" / "etas"
    ring = json.loads((folder / "benchmarks.json").read_text(encoding="utf-8"))["comcat_25"]["polygon_lon_lat"]
    window = geojson(tmp_path / "window.geojson", "Polygon", [([ring], {})])
    dates = {"START": "1981-01-01", "END": "2007-01-01"}
    found = fit(tmp_path, folder / "example_36.csv.gz", MODEL=1, MIN_MAG=3.6, EXTENT=None, WINDOW=window, **dates)
    assert (found["status"], found["n"], found["m0"]) == ("ok", 2350, 3.6)
    assert found["background_events"] == pytest.approx(340, rel=0.1)
    for name, theirs in {"log10_mu": -7.4286, "log10_c": -3.1419, "omega": -0.0432, "gamma": 1.1888}.items():
        assert abs(found["parameters"][name]["estimate"] - theirs) < 2 * found["parameters"][name]["se"], name
