"""The spatial studies, from frames in a projected CRS to tables, pictures and reports."""

import json

import numpy as np
import pytest

from cases import listening, thomas_points
from seismorisk import seismology as sr

CATALOG = thomas_points(np.random.default_rng(0), 4e-4, 10, 10, slope=-0.003)
FRAME = CATALOG.to_frame().to_crs(32647).assign(station=np.arange(len(CATALOG)))
GRID = sr.RasterGrid.covering(sr.Extent(100, 105.4, -2.7, 2.7), 0.2)
EAST = sr.Raster(GRID, (GRID.centres()[0][None] - 100) * 111.32, ("east",))
WEST_HALF = sr.rectangles(sr.Extent(100, 103, -2.5, 2.5), 1, 1).to_frame().to_crs(32647)
IN_WEST_HALF = np.count_nonzero((CATALOG.lon < 103) & (np.abs(CATALOG.lat) < 2.5))


def summary_of(result):
    """The result must also draw itself and its report."""
    assert result.plot().axes
    assert "<img" in sr.Run().report(result)
    assert len(repr(result)) < 200
    return json.loads(sr.Run().summary(result))


def test_a_smoothed_map_keeps_the_annual_rate_in_any_crs():
    rates = sr.smooth_seismicity(FRAME, method="fixed", bandwidth_km=20, crs=32647, pixel_size=20_000)
    raster = rates.to_raster()
    assert (raster.values[0] * raster.grid.areas_km2()).sum() / 10_000 == pytest.approx(len(FRAME) / 10, rel=0.01)
    assert summary_of(rates)["n"] == len(FRAME)


def test_a_width_for_another_method_is_named():
    progress, said = listening()
    sr.smooth_seismicity(CATALOG, EAST, method="adaptive", rank=2, bandwidth_km=9, pixel_size=0.5, progress=progress)
    assert "covariates is not used: it is for the blend method." in said
    assert "bandwidth_km is not used: it is for the fixed method." in said


def test_a_cluster_model_takes_covariates_on_several_grids(tmp_path):
    coarse = sr.RasterGrid.covering(sr.Extent(99, 106, -3, 3), 0.5)
    sr.write_raster(sr.Raster(coarse, coarse.centres()[1][None], ("east",)), tmp_path / "north.tif")
    model = sr.neyman_scott(FRAME, [EAST, tmp_path / "north.tif"], simulations=3)
    terms = summary_of(model)["coefficients"]
    assert list(terms) == ["intercept", "east", "east_2"]
    assert terms["east"]["low"] < -0.003 < terms["east"]["high"]
    assert model.fit.clusters.scale_km == pytest.approx(10, rel=0.15)


def test_a_pattern_needs_only_points_and_polygons():
    pattern = sr.point_pattern(FRAME[["geometry"]], WEST_HALF, across=3, down=3, simulations=19)
    assert pattern.to_frame()["count"].sum() == IN_WEST_HALF
    assert summary_of(pattern)["envelope_p"] == 0.05


def test_a_score_keeps_the_columns_of_its_events():
    forecast = sr.Raster(GRID, np.exp(-0.003 * EAST.values), ("rate",))
    with pytest.warns(sr.SeismologyWarning, match="The map expects"):
        score = sr.score_forecast(FRAME, forecast, floor=0, simulations=9)
    frame = score.to_frame()
    on_map = GRID.extent.contains(CATALOG.lon, CATALOG.lat)
    assert frame["station"].tolist() == FRAME["station"][on_map].tolist()
    slope, _ = np.polyfit(CATALOG.lon[on_map] * 111.32, frame["gain_bits"], 1)
    assert slope == pytest.approx(-0.003 / np.log(2), rel=0.01)
    assert summary_of(score)["gain_bits"] == pytest.approx(frame["gain_bits"].mean())
