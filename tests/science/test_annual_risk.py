"""Expected deaths a year, against closed forms and the toll of single earthquakes."""

import json
from dataclasses import replace

import geopandas
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm
from shapely.geometry import box

import seismorisk.seismology as sr
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.core.progress import SILENT

SHARES = np.array([5.2348e-11, 7.5494e-8, 1.1714e-5, 4.1256e-4, 5.1825e-3])  # PAGER's, for Indonesia
EDGES_CM_S = 10 ** ((np.arange(5, 10) - 0.5 - [3.78, 2.89, 2.89, 2.89, 2.89]) / [1.47, 3.16, 3.16, 3.16, 3.16])
LON, LAT, RATE = 110.0, -2.0, 0.01


def zones_of(*boxes, people=1e6):
    names = [f"zone {number}" for number in range(len(boxes))]
    return geopandas.GeoDataFrame({"name": names, "population": people}, geometry=[box(*b) for b in boxes], crs=4326)


def around(reach, lon=LON, lat=LAT):
    return lon - reach, lat - reach, lon + reach, lat + reach


def one_earthquake(mag=7.0, lon=LON, lat=LAT, depth_km=10, regime="crust", **settings):
    """Point ruptures of one magnitude, at `RATE`."""
    low, high = mag - 0.005, mag + 0.005
    source = sr.PointSources.of(lon=lon, lat=lat, depth_km=depth_km, a=4, b=1, mmin=low, mmax=high, regime=regime)
    a = 4 + np.log10(RATE / source.annual_rate[0])
    source = sr.PointSources.of(lon=lon, lat=lat, depth_km=depth_km, a=a, b=1, mmin=low, mmax=high, regime=regime)
    return sr.HazardModel(source, sr.HazardSettings(**{"finite": False, "mag_step": 0.01, **settings}))


def risk_of(model, zones, progress=SILENT, **keywords):
    return sr.annual_risk(model, zones, **{"vs30": 300, **keywords}, progress=progress)


def warned(model, zones, **keywords):
    run = sr.Run(SILENT)
    return risk_of(model, zones, run.progress, **keywords), " ".join(run.log.warnings)


def test_an_even_population_dies_by_the_areas_of_the_rings():
    def excess(km, edge):
        return np.exp(sr.predict_motion("BooreEtAl2014", "PGV", mag=7, rjb=km, rake=0, vs30=300).mean_ln.item()) - edge

    radii = np.array([brentq(excess, 0, 299, (edge,)) for edge in EDGES_CM_S[1:]])
    rings = -np.diff(np.pi * radii**2, append=0)
    quarters = [(x, y, x + 0.5, y + 0.5) for x in (LON - 0.5, LON) for y in (LAT - 0.5, LAT)]
    found = risk_of(one_earthquake(), zones_of(*quarters))
    per_km2 = 4e6 / (111.195**2 * np.cos(np.radians(LAT)))
    assert found.total == pytest.approx(RATE * per_km2 * rings @ SHARES[1:], rel=0.04)
    assert np.array(found.total_range) / found.total == pytest.approx(np.exp(1.714702 * norm.ppf([0.1, 0.9])))


@pytest.mark.parametrize(("regime", "mag", "depth_km"), [("crust", 7.0, 10), ("slab", 7.8, 60)])
def test_one_source_gives_its_rate_times_the_toll_of_its_scenario(regime, mag, depth_km):
    """A point source has every strike. The slab's model has no PGV of its own."""
    zones = zones_of(*[(x, y, x + 0.6, y + 0.6) for x in (LON - 0.7, LON - 0.1) for y in (LAT - 0.6, LAT)])
    extent = LON - 0.8, LON + 0.8, LAT - 0.8, LAT + 0.8
    given = {"depth_km": depth_km, "regime": regime, "vs30": 300, "extent": extent, "pixel_size": 0.01}
    scenarios = [sr.scenario((LON, LAT), mag, strike=strike, **given, progress=SILENT) for strike in (20, 80, 140)]
    tolls = [sr.exposure(each.motions, zones, progress=SILENT).deaths.sum() for each in scenarios]
    found = risk_of(one_earthquake(mag, depth_km=depth_km, regime=regime, finite=True), zones)
    assert found.total == pytest.approx(RATE * np.mean(tolls), rel=0.03)


def test_the_motion_is_not_scattered_whatever_the_truncation():
    town = zones_of(around(0.005))
    for truncation in (0, 3):
        found = risk_of(one_earthquake(truncation=truncation, periods="SA(0.2)"), town)
        assert found.deaths_per_million[0] == pytest.approx(1e6 * RATE * SHARES[-1], rel=1e-3)


def test_aftershocks_add_deaths_and_rock_takes_them_away():
    zones, model = zones_of(around(0.3)), one_earthquake(6.5)
    plain = risk_of(model, zones).total
    sequences = replace(model, settings=replace(model.settings, aftershocks=sr.Aftershocks()))
    on_rock, warnings = warned(model, zones, vs30=760)
    assert 0 < on_rock.total < plain / 2
    assert "Deaths are for rock" in warnings
    assert plain < risk_of(sequences, zones).total < 2 * plain


def test_a_raster_puts_the_people_where_they_live():
    grid = sr.RasterGrid.covering(sr.Extent(LON - 0.51, LON + 0.51, LAT - 0.51, LAT + 0.51), 0.02)
    people = np.zeros((1, *grid.shape))
    people[0, 25, 25], people[0, 2, 2] = 1000, 3000
    found = risk_of(one_earthquake(), zones_of(around(0.5)), population=sr.Raster(grid, people, ["people"]))
    assert found.total == pytest.approx(1000 * RATE * SHARES[-1], rel=0.01)


def test_ranks_and_zones_without_figures():
    zones = zones_of(around(0.005), around(0.05, LON + 0.15), around(0.1), around(0.1, LON + 8), people=[10, 1e6, 0, 5])
    found, warnings = warned(one_earthquake(), zones)
    frame = found.to_frame()
    assert frame["status"].tolist() == ["ok", "ok", "no people", "no source in reach"]
    assert frame["rank"][:3].tolist() == [2, 1, 3]
    assert frame["rank_per_million"][:2].tolist() == [1, 2]
    assert frame.loc[3, ["deaths_per_year", "deaths_per_million", "rank"]].isna().all()
    assert "no source is in reach of it: zone 3" in warnings
    with pytest.raises(sr.InputError, match="No source is in reach of any zone"):
        risk_of(one_earthquake(), zones[3:])


def test_zones_that_the_vs30_raster_misses():
    grid = sr.RasterGrid.covering(sr.Extent(LON - 1, LON + 0.1, LAT - 1, LAT + 1), 0.1)
    vs30 = sr.Raster(grid, np.full((1, *grid.shape), 300.0), ["vs30"])
    zones = zones_of(around(0.05), around(0.11), around(0.3))
    found, warnings = warned(one_earthquake(), zones, vs30=vs30)
    assert found.status == ["ok", "partly outside: scaled up", "outside the map or the Vs30 raster"]
    assert found.deaths_per_year[:2] == pytest.approx(risk_of(one_earthquake(), zones).deaths_per_year[:2], rel=0.1)
    assert np.isnan(found.deaths_per_year[2])
    assert "1 zone gets no figures" in warnings


def test_zones_beyond_gridded_sources_are_named():
    model = one_earthquake()
    model = replace(model, points=replace(model.points, cell_km=np.array([10.0])))
    found, warnings = warned(model, zones_of(around(0.1), around(0.1, LON + 1)))
    assert found.status == ["ok", "beyond the gridded sources"]
    assert "far too low: zone 1" in warnings


@pytest.mark.parametrize("place", [(29.0, 41.0), (101.7, 3.1), (125.6, -8.6), (180.0, -17.0)])
def test_indonesias_curve_is_not_taken_for_granted_elsewhere(place):
    model, zones = one_earthquake(7, *place), zones_of(around(0.005, *place))
    with pytest.raises(sr.InputError, match="Give country"):
        risk_of(model, zones)
    assert "100 % of the people live outside Indonesia" in warned(model, zones, country="ID")[1]
    found, warnings = warned(model, zones, country="AF")
    assert found.total == pytest.approx(1e6 * RATE * norm.cdf(np.log(9 / 11.613073) / 0.180683), rel=1e-3)
    assert not warnings


def test_the_command_and_its_documents(tmp_path, capsys):
    (tmp_path / "sources.csv").write_text(f"lon,lat,depth_km,a,b,mmin,mmax,regime\n{LON},{LAT},10,4,1,5,7.5,crust\n")
    zones = zones_of(around(0.2), around(0.2, LON + 8)).assign(name=["<b>near</b>", "far"])
    (tmp_path / "zones.geojson").write_text(zones.to_json())
    files = {"point-sources": "sources.csv", "zones": "zones.geojson", "out": "risk.csv"}
    files.update(report="risk.html", summary="risk.json")
    assert main(["risk", *(f"--{flag}={tmp_path / name}" for flag, name in files.items())]) == 0
    summary, page = json.loads((tmp_path / "risk.json").read_text()), (tmp_path / "risk.html").read_text("utf-8")
    near, far = summary["zones"]
    assert summary["deaths_per_year_low"] < summary["deaths_per_year"] == near["deaths_per_year"]
    assert (far["deaths_per_year"], far["rank"]) == (None, None)
    assert "&lt;b&gt;near" in page
    assert "tsunamis and landslides are left out" in page
    assert "range" in "".join(capsys.readouterr())
