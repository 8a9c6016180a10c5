"""What is made of a sequence's simulated futures: the chance of shaking, and the files of pyCSEP."""

import json
import os
import subprocess
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import truncnorm

from cases import ROOT, magnitudes
from seismorisk import seismology as sr
from seismorisk.seismology.core.messages import language, speaking
from seismorisk.seismology.geo.earth import geodesic_km, wrap_longitude
from seismorisk.seismology.ground_motion.imt import PGV
from seismorisk.seismology.ground_motion.scenario import Scenario
from seismorisk.seismology.io import csep
from seismorisk.seismology.reports.advisory import chance_text, time_text
from seismorisk.seismology.risk.sequence_shaking import ShakingModel, shaking_chances
from seismorisk.seismology.sources.ruptures import STYLES
from seismorisk.seismology.spacetime.forecast.result import Futures, SequenceForecast

CRUSTAL = ShakingModel(6, sr.Regime.CRUST, (10.0,), sr.HazardSettings())


def invented(counts, lon=120.0, lat=0.0, m0=4.5, pixel=0.04):
    """Futures with these counts. Each is a cloud about a centre of its own, north-east of the middle of the map."""
    rng = np.random.default_rng(1)
    grid = sr.RasterGrid.covering(sr.Extent(lon - 1, lon + 1, lat - 1, lat + 1), pixel)
    catalog = np.repeat(np.arange(len(counts)), counts)
    x, y = np.clip(
        rng.normal(0.1, 0.1, (2, len(counts)))[:, catalog] + rng.normal(0, 0.08, (2, len(catalog))), -0.9, 0.9
    )
    mag = np.minimum(magnitudes(rng, len(catalog), mc=m0), 7.5)
    futures = Futures(len(counts), catalog, np.full(len(catalog), 18_000.25), wrap_longitude(lon + x), lat + y, mag)
    seen = np.bincount(grid.pixel_of(futures.lon, futures.lat), minlength=grid.rows * grid.columns)
    expected = seen.reshape(grid.shape) / len(counts) + 1e-6
    return SequenceForecast(18_000.0, 7.0, None, grid, expected, None, futures, None, m0, 0.1, 1.0, 7.55, 0.0)


def uneven_counts(futures, mean):
    rng = np.random.default_rng(2)
    return rng.poisson(rng.gamma(0.5, 2 * mean, futures))


def by_brute_force(forecast, shaking, lon, lat, repeats=12):
    """Draw a strike, a depth and a motion for every event, and count the futures in which any reaches the intensity."""
    rng, futures, style = np.random.default_rng(3), forecast.futures, STYLES[shaking.regime]
    (model,), shape = shaking.models, (repeats, len(futures.mag))
    mag, depth = np.broadcast_to(futures.mag, shape), rng.choice(shaking.depths_km, shape)
    km = geodesic_km(futures.lon, futures.lat, lon, lat)
    rjb, rrup = style.distances_km(mag, km, depth, rng.uniform(0, 2 * np.pi, shape))
    distance = rjb if model.distance == "rjb" else rrup
    scenario = Scenario.of(mag, distance, depth, 260.0, rake=style.rake, **style.geometry(mag, depth, True))
    mean, sigma = model.predict(PGV, scenario)
    mmi = sr.mmi_from_motion(np.exp(mean + sigma * truncnorm.ppf(rng.random(shape), -3, 3)))
    return np.mean([len(set(futures.catalog[reached])) for reached in mmi >= shaking.intensity - 0.5]) / futures.count


@pytest.mark.parametrize(
    ("lon", "lat", "shaking"),
    [
        (120, 0, CRUSTAL),
        (
            180,
            55,
            ShakingModel(5, sr.Regime.INTERFACE, (20.0, 40.0), sr.HazardSettings(models={"interface": "Kuehn 2020"})),
        ),
    ],
)
def test_shaking_matches_a_simulation_of_every_motion(lon, lat, shaking):
    forecast = invented(uneven_counts(1500, 8), lon, lat)
    chances = shaking_chances(forecast, shaking, 260.0)
    centres = forecast.grid.centres()
    for pixel in [(22, 27), (18, 33), (30, 20), (22, 42)]:
        drawn = by_brute_force(forecast, shaking, centres[0][pixel], centres[1][pixel])
        error = np.sqrt(drawn / 1500 / 12)
        assert drawn > 0.003
        assert chances[pixel] == pytest.approx(drawn, abs=3 * error + 0.02 * drawn)


def test_uneven_counts_shake_less_often_than_poisson_ones_of_the_same_mean():
    counts = uneven_counts(300, 40)
    uneven, even = (invented(each, pixel=0.1) for each in (counts, np.full(300, round(counts.mean()))))
    assert shaking_chances(uneven, CRUSTAL, 260.0).max() < 0.85 * shaking_chances(even, CRUSTAL, 260.0).max()


def test_events_too_small_for_the_futures_still_shake():
    counts = np.random.default_rng(4).poisson(0.3, 3000)
    from_large, from_small = invented(counts, m0=5.2, pixel=0.1), invented(5 * counts, pixel=0.1)
    highest = [shaking_chances(each, CRUSTAL, 260.0).max() for each in (from_large, from_small)]
    assert highest[0] == pytest.approx(highest[1], rel=0.15)


def test_each_pixel_has_its_own_ground():
    forecast = invented(uneven_counts(60, 5), pixel=0.1)
    speeds = np.full((1, 20, 20), 300.0)
    speeds[0, :, 11:], speeds[0, 0] = 600, np.nan
    chances = shaking_chances(forecast, CRUSTAL, sr.Raster(forecast.grid, speeds, ("vs30",)))
    assert np.isnan(chances[0]).all()
    for columns, vs30 in [(slice(11), 300.0), (slice(11, None), 600.0)]:
        even = shaking_chances(forecast, CRUSTAL, vs30)
        np.testing.assert_allclose(chances[1:, columns], even[1:, columns], rtol=0.02, atol=1e-4)


def test_futures_without_events_do_not_shake():
    assert not shaking_chances(invented(np.zeros(5, int), pixel=0.2), CRUSTAL, 260.0).any()


def test_pycsep_reads_and_tests_both_exports(tmp_path):
    python = Path(os.environ.get("SEISMORISK_PEERS", ROOT / ".venv-peers")) / "pycsep" / "bin" / "python"
    if not python.exists():
        pytest.skip("It needs pyCSEP, which make test installs in an environment of its own.")
    cases = {
        "first and last empty": invented([0, 30, 0, 0, 45, 20, 0, 0], pixel=0.1),
        "across 180": invented([40, 25, 0, 31], lon=180, lat=-20, pixel=0.1),
    }
    for name, forecast in cases.items():
        (folder := tmp_path / name).mkdir()
        futures = forecast.futures
        csep.write_catalogs(forecast, np.full(len(futures.mag), 10.0), folder / "catalogs.csv")
        csep.write_gridded(forecast, (0, 30), folder / "gridded.dat")
        observed = np.column_stack([futures.lon % 360, futures.lat, futures.mag])[::4]
        (folder / "observed.json").write_text(json.dumps(observed.tolist()))
    command = [python, "-I", ROOT / "tests" / "support" / "csep_peer.py", *(tmp_path / name for name in cases)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    for forecast, read in zip(cases.values(), json.loads(done.stdout)):
        futures = forecast.futures
        counts = np.bincount(futures.catalog, minlength=futures.count)
        assert read["counts"] == counts.tolist()
        assert read["first_time"] == 18_000.25 * 86_400_000
        assert read["total"] == pytest.approx(forecast.expected.sum(), rel=1e-5)
        at_events = forecast.expected.ravel()[forecast.grid.pixel_of(futures.lon, futures.lat)][::4]
        np.testing.assert_allclose(read["at_events"], at_events, rtol=1e-5)
        assert read["by_magnitude"][0] / read["by_magnitude"][10] == pytest.approx(10, rel=1e-4)
        by_magnitude = np.bincount(np.round(10 * futures.mag - 45).astype(int), minlength=31) / futures.count
        np.testing.assert_allclose(read["simulated_by_magnitude"], by_magnitude)
        assert read["quantiles"]["catalogs number_test"] == np.mean(counts >= len(at_events))
        assert len(read["quantiles"]) == 6
        assert all(0 <= quantile <= 1 for quantile in read["quantiles"].values())
        assert read["quantiles"]["gridded spatial_test"] > 0.01


def test_chances_are_never_certain_nor_nil():
    said = [chance_text(chance) for chance in (1, 0.994, 0.5, 0.0096, 0.0049, 0.00052, 0)]
    assert said == ["over 99 %", "over 99 %", "50 %", "1 %", "1 in 200", "1 in 2,000", "under 1 in 10,000"]


def test_times_are_told_in_the_zone_that_was_asked():
    said = [time_text(np.datetime64("2018-09-28T17:02:44.000"), zone) for zone in ("UTC", "wita", "-07:00")]
    assert said == ["2018-09-28 17:02 UTC", "2018-09-29 01:02 WITA", "2018-09-28 10:02 UTC-07:00"]


def test_a_sheets_language_is_that_of_its_own_thread_alone():
    elsewhere = []
    started = threading.Event()
    other = threading.Thread(target=lambda: started.wait() and elsewhere.append(chance_text(0.0005)))
    other.start()
    with speaking("id"):
        started.set()
        other.join()
        assert chance_text(0.0005) == "1 dari 2.000"
    assert (elsewhere, language()) == (["1 in 2,000"], "en")
