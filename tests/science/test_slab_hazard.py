"""A point source 200 km down, against OpenQuake, from sites before the arc and behind it."""

import numpy as np
import pandas as pd
import pytest

from cases import ROOT, listening, table
from seismorisk import seismology as sr
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.core.errors import InputError

SITES = table(ROOT / "tests" / "reference" / "arc" / "site_model.csv")
OPENQUAKE = table(ROOT / "tests" / "reference" / "arc" / "point_slab.csv")
SLAB = sr.PointSources.of(110.9061, -7.0641, 200, 4.3, 0.9, 5.5, 7.6, sr.Regime.SLAB)
MODEL = sr.HazardModel(SLAB)
LEVELS = OPENQUAKE["level_g"][:20]
EXPECTED = OPENQUAKE["AbrahamsonEtAl2015SSlab"][OPENQUAKE["imt"] == "PGA"].reshape(30, -1)
GRID = sr.RasterGrid.covering(sr.Extent(110, 112, -8, -6), 0.5)
NORTH = sr.Raster(GRID, np.repeat([1, 1, 0, np.nan], 4).reshape(1, 4, 4), ("backarc",))


@pytest.mark.parametrize("imt", ["PGA", "SA(1.0)"])
def test_rates_match_openquake(imt):
    rows = OPENQUAKE["imt"] == imt
    model = sr.HazardModel(SLAB, sr.HazardSettings(imt))
    levels = OPENQUAKE["level_g"][rows][:20]
    rates = sr.hazard_curves(model, SITES["lon"], SITES["lat"], levels, SITES["vs30"], backarc=SITES["backarc"])
    assert rates.ravel() == pytest.approx(OPENQUAKE["AbrahamsonEtAl2015SSlab"][rows], rel=0.003, abs=1e-7)


@pytest.mark.parametrize("words", [(0, 1), (False, True), ("tidak", "Ya"), (None, "back-arc")])
def test_a_field_gives_curves_and_disaggregation(words):
    sites = pd.DataFrame(SITES).assign(backarc=[words[int(flag)] for flag in SITES["backarc"]])[:4]
    fields = {"vs30_field": "vs30", "backarc_field": "backarc"}
    curves = sr.site_hazard(MODEL, sites, levels_g=LEVELS, **fields)
    assert curves.rates[:, 0] == pytest.approx(EXPECTED[:4], rel=0.003, abs=1e-7)
    parts = sr.disaggregate(MODEL, sites, sr.DisaggregationSettings(level_g=LEVELS[6]), **fields)
    assert parts.annual_rate == pytest.approx(EXPECTED[:4, 6], rel=0.001)


@pytest.mark.parametrize("vs30", [760, sr.Raster(GRID, np.linspace(200, 900, 16).reshape(1, 4, 4), ("vs30",))])
def test_each_pixel_is_on_its_own_side_of_the_arc(vs30):
    interface = sr.PointSources.of(110.9, [-7.1, -9], [200, 30], 4.3, 0.9, 5.5, 7.6, [2, 1])
    model = sr.HazardModel(interface)
    fore, back, both = (
        sr.HazardMap(model, GRID, [475], vs30, backarc=given).compute().values[0] for given in (False, True, NORTH)
    )
    assert (back < 0.8 * fore).all()
    assert both == pytest.approx(np.vstack([back[:2], fore[2:]]), rel=1e-5)


def test_models_without_the_term_say_so():
    model = sr.HazardModel(SLAB, sr.HazardSettings(models={"slab": "Zhao 2006"}))
    progress, said = listening()
    found = sr.HazardMap(model, GRID, backarc=NORTH).compute(progress)
    assert np.array_equal(found.values, sr.HazardMap(model, GRID).compute().values)
    assert "back-arc has no effect" in str(said[0])


def test_an_unused_field_and_a_raster_of_elsewhere_are_named():
    progress, said = listening()
    sites = pd.DataFrame({"lon": [109.0], "lat": [-7.0], "backarc": [1]})
    sr.site_hazard(MODEL, sites, progress=progress)
    sr.site_hazard(MODEL, sites, backarc=NORTH, progress=progress)
    assert 'To use the field "backarc"' in str(said[1])
    assert "has no data here" in str(said[-1])


@pytest.mark.parametrize(
    ("keywords", "complaint"),
    [
        ({"backarc": 2}, "True or False"),
        ({"backarc": [0, 1, 1]}, "one for each site"),
        ({"backarc": sr.Raster(GRID, np.full((1, 4, 4), 760.0), ("vs30",))}, "holds 760"),
        ({"backarc_field": "side"}, 'Row 2 has "north"'),
    ],
)
def test_refusals(keywords, complaint):
    with pytest.raises(InputError, match=complaint):
        sr.site_hazard(MODEL, pd.DataFrame({"lon": [111, 112], "lat": -7, "side": ["1", "north"]}), **keywords)


def test_the_command_takes_the_field(tmp_path):
    sources, sites, out = (str(tmp_path / f"{name}.csv") for name in ("sources", "sites", "out"))
    source = {"lon": 110.9061, "lat": -7.0641, "depth_km": 200, "a": 4.3, "b": 0.9, "mmin": 5.5, "mmax": 7.6}
    pd.DataFrame([{**source, "regime": "slab"}]).to_csv(sources, index=False)
    pd.DataFrame(SITES)[2:3].to_csv(sites, index=False)
    assert (
        main(["curves", "--point-sources", sources, "--sites", sites, "--backarc-field", "backarc", "--out", out]) == 0
    )
    assert pd.read_csv(out)["annual_rate"][0] == pytest.approx(EXPECTED[2, 0], rel=0.003)
