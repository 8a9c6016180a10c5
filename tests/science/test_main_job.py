"""The main job from Python, without QGIS."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from shapely.geometry import box

from cases import RELEASED_SAMPLE, ROOT
from seismorisk import seismology as sr

AREA = {"extent": (99, 101, -2, 0), "pixel_size": 0.1}
FILES = {
    "faults": RELEASED_SAMPLE / "schematic_faults.geojson",
    "subduction": RELEASED_SAMPLE / "schematic_trench.geojson",
    "volcanoes": RELEASED_SAMPLE / "schematic_volcanoes.geojson",
}
CATALOG = RELEASED_SAMPLE / "simulated_catalog.csv"


@pytest.fixture(scope="module")
def maps():
    return sr.risk_maps(CATALOG, **FILES, **AREA)


def test_the_maps_recover_the_simulated_catalogue(maps):
    table = pd.read_csv(CATALOG)
    inside = table.longitude.between(99, 101) & table.latitude.between(-2, 0) & (table.mag >= maps.mc)
    count = (maps.intensity.values[0] * maps.intensity.grid.areas_km2()).sum() / 1e4 * maps.observation.years
    assert count == pytest.approx(inside.sum(), rel=0.01)
    assert isinstance(maps.recurrence, geopandas.GeoDataFrame)
    assert maps.recurrence.b.median() == pytest.approx(1, abs=0.15)
    assert (maps.hazard.values[1] > maps.hazard.values[0]).all()
    assert any("outage" in warning for warning in maps.warnings)
    assert list(maps.to_frame()) == ["lon", "lat", "rate", "PGA 475 years", "PGA 2475 years"]
    assert len(repr(maps)) < 100


def test_frames_in_another_crs_give_the_same_maps(maps):
    table = pd.read_csv(CATALOG)
    points = geopandas.points_from_xy(table.pop("longitude"), table.pop("latitude"))
    events = geopandas.GeoDataFrame(table, geometry=points, crs="EPSG:4326").to_crs("EPSG:3857")
    geology = {name: geopandas.read_file(path).to_crs("EPSG:3857") for name, path in FILES.items()}
    with pytest.warns(sr.SeismologyWarning, match="outage"):
        again = sr.risk_maps(events, **geology, **AREA)
    assert again.hazard.values == pytest.approx(maps.hazard.values, rel=0.02)  # lines are straight in their own CRS
    assert again.recurrence.n.sum() == maps.recurrence.n.sum()


@pytest.fixture(scope="module")
def folder(maps, tmp_path_factory):
    maps.write(path := tmp_path_factory.mktemp("job") / "new" / "maps")
    return path


def test_the_folder_holds_what_the_result_does(maps, folder):
    np.testing.assert_array_equal(sr.read_raster(folder / "hazard.tif").values, maps.hazard.values)
    assert geopandas.read_file(folder / "recurrence.gpkg").b.tolist() == maps.recurrence.b.tolist()
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("simulated data", "simulated_catalog.csv", "outage"))
    assert str(RELEASED_SAMPLE) not in page
    assert (folder / "hazard.png").read_bytes()[1:4] == b"PNG"


def test_writing_never_replaces_an_input_and_cancelling_leaves_nothing(maps, tmp_path):
    with pytest.raises(sr.Cancelled):
        maps.write(tmp_path / "cancelled", sr.Progress(is_cancelled=lambda: True))
    assert not list(tmp_path.iterdir())
    sr.write_layer(sr.load_sample().catalog, own := tmp_path / "sources.gpkg")
    small = sr.risk_maps(own, extent=(100, 101, -2, 0), pixel_size=0.5, settings=sr.HazardSettings(max_distance_km=50))
    with pytest.raises(sr.InputError, match="also an input"):
        small.write(tmp_path)
    assert list(tmp_path.iterdir()) == [own]


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"extent": (-2, 0, 99, 101)}, "not in degrees"),
        ({"extent": (10, 12, 40, 42)}, "No event lies in the extent"),
        ({"pixel_size": 0}, "pixel_size"),
        ({"cell_size": -1}, "cell_size"),
        ({"vs30": 7.6}, "vs30"),
        ({"return_periods": []}, "return_periods"),
        ({"settings": sr.RecurrenceSettings()}, "HazardSettings"),
        ({"faults": "nowhere.gpkg"}, r'"nowhere" \(faults\).*no file'),
    ],
)
def test_a_wrong_argument_is_named(wrong, words):
    with pytest.raises(sr.InputError, match=words):
        sr.risk_maps(CATALOG, **wrong)


def test_regions_coupling_and_a_vs30_raster_reach_the_hazard_map():
    small = {"extent": (99, 101, -2, 0), "pixel_size": 0.5, "settings": sr.HazardSettings(max_distance_km=200)}
    trench = geopandas.read_file(FILES["subduction"]).assign(convergence_mm=60)
    regions = geopandas.GeoDataFrame({"region": ["stable"]}, geometry=[box(100, -9, 110, 9)], crs="EPSG:4326")
    soft = sr.Raster(sr.RasterGrid.covering(sr.Extent(99, 100, -2, 0), 0.5), np.full((1, 4, 2), 300.0), ("vs30",))
    maps = sr.risk_maps(CATALOG, subduction=trench, tectonic_regions=regions, coupling=1, vs30=soft, **small)
    built = maps.analysis.built
    assert built.fit.settings.coupling == 1
    assert built.to_frame().query("regime == 'stable'").geometry.x.min() == pytest.approx(100, abs=0.1)
    assert (np.isfinite(maps.hazard.values[0]) == [True, True, False, False]).all()


def test_the_model_checks_itself(maps, folder):
    assert not maps.analysis.checks.to_frame().disagrees.any()
    assert not any("the model predicts" in warning for warning in maps.warnings)
    low, high, ruling = (
        sr.read_raster(folder / f"{name}.tif") for name in ("hazard_q16", "hazard_q84", "ruling_source")
    )
    assert (low.values < 0.9 * maps.hazard.values).all()
    assert (high.values > 1.1 * maps.hazard.values).all()
    assert 3 in ruling.values[1]
    assert "Crustal faults" in (folder / "ruling_source.qml").read_text(encoding="utf-8")
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("fitted to these same events", "no convergence_mm", "one ground-motion model")
    )


QUICK = {"pixel_size": 0.5, "settings": sr.HazardSettings(max_distance_km=100)}
INPUTS = ROOT / "tests" / "inputs"


def yearly_count(maps):
    return (maps.intensity.values[0] * maps.intensity.grid.areas_km2()).sum() / 1e4


def simulated(count, seed=0):
    """A century of earthquakes from M 4.0 up, with b = 1."""
    rng = np.random.default_rng(seed)
    time = pd.Timestamp("1920") + pd.to_timedelta(rng.uniform(0, 36525, count).round(3), "D")
    mag = np.round(3.95 + rng.exponential(1 / np.log(10), count), 1)
    lon, lat = rng.uniform(100, 108, count), rng.uniform(0, 4, count)
    return pd.DataFrame({"time": time, "lon": lon, "lat": lat, "depth": rng.uniform(5, 25, count), "mag": mag})


def test_a_history_that_thins_gives_the_true_rate():
    maps = sr.risk_maps(INPUTS / "history_thins.csv", **QUICK)
    assert maps.recurrence.rate.sum() == pytest.approx(0.163, rel=0.2)
    assert maps.observation.years > 900


def test_a_century_of_large_events_and_a_decade_of_small_ones_in_half_the_area():
    events = simulated(20_000)
    is_local = (events.time >= "2010") & (events.lon < 104)
    merged = events.assign(catalog=np.where(is_local, "local", "world"))[is_local | (events.mag >= 5.5)]
    maps = sr.risk_maps(merged, cell_size=2, extent=(100, 108, 0, 4), **QUICK)
    true_rate = 200 * 10 ** (4 - maps.mc)
    assert maps.mc < 4.5
    assert yearly_count(maps) == pytest.approx(true_rate, rel=0.2)
    west, east = (half.mean() for half in np.split(maps.intensity.values[0], 2, axis=1))
    assert east / west == pytest.approx(1, abs=0.3)
    assert maps.recurrence.rate.sum() == pytest.approx(2, rel=0.2)
    assert maps.recurrence.n_total.sum() == len(merged)


def test_aftershocks_count_but_are_no_change_of_completeness():
    events = simulated(1500)
    burst = simulated(1500, seed=1).assign(lon=104, lat=2, time=pd.date_range("2015", periods=1500, freq="60min"))
    burst.loc[0, "mag"] = 7.8
    maps = sr.risk_maps(pd.concat([events, burst], ignore_index=True), mc=4, **QUICK)
    assert yearly_count(maps) == pytest.approx(30, rel=0.05)


@pytest.mark.parametrize("west", [107.9, 108.5])
def test_a_quiet_extent_still_gets_its_maps(west, tmp_path):
    maps = sr.risk_maps(simulated(600), extent=(west, west + 1, 1, 2), **QUICK)
    assert (maps.hazard.values[1] > 0).all()
    assert (maps.intensity.values > 0).all()
    assert "ok" not in set(maps.recurrence.status)
    assert any("too few for a fit" in warning for warning in maps.warnings)
    maps.write(tmp_path)
    assert "Completeness through time" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_automatic_mc_that_leaves_too_few_events_comes_down():
    events = simulated(45).assign(mag=np.random.default_rng(0).normal(5, 0.35, 45).round(1))
    assert sr.fit_recurrence(events.mag, 100).n[0] < 30
    maps = sr.risk_maps(events, **QUICK)
    assert (events.mag >= maps.mc).sum() >= 30
    assert maps.max_g > 0
    with pytest.raises(sr.InputError, match="a lower mc"):
        sr.risk_maps(events, mc=5.5, **QUICK)


def test_a_blank_extent_leaves_out_a_stray():
    events = simulated(600)
    events.loc[0, ["lon", "lat"]] = -120, 36
    maps = sr.risk_maps(events, **QUICK)
    assert maps.hazard.grid.extent.width < 9
    assert any("leaves these strays out" in warning for warning in maps.warnings)
    assert sr.adaptive_grid(events, 100).events.sum() == 599
