"""The back-arc, through QGIS."""

import numpy as np
import pytest

from examples import TRENCH, VOLCANOES
from real_qgis import bands, refusal, rows, run
from seismorisk import seismology as sr

ARC = {"SUBDUCTION": TRENCH, "VOLCANOES": VOLCANOES}


@pytest.fixture
def slab(tmp_path):
    (tmp_path / "slab.csv").write_text("lon,lat,depth_km,a,b,mmin,mmax,regime\n101,0,150,4,1,5,7.5,slab\n")
    (tmp_path / "sites.csv").write_text("lon,lat,behind\n99.5,-1.5,0\n102,0.5,1\n")
    return {"POINT_SOURCES": tmp_path / "slab.csv"}


@pytest.mark.parametrize("algorithm", ["hazardcurves", "disaggregate"])
def test_a_field_and_the_volcanoes_agree(algorithm, slab, tmp_path):
    level = {"LEVELS": "0.02"} if algorithm == "hazardcurves" else {"LEVEL": 0.02}
    totals = []
    for at, given in enumerate([{}, {"BACKARC_FIELD": "behind"}, ARC]):
        out = tmp_path / f"{at}.gpkg"
        run(algorithm, **slab, **level, **given, SITES=tmp_path / "sites.csv", OUTPUT=out)
        totals.append(sum(row["annual_rate"] for row in rows(out)))
    assert totals[1] == totals[2] < 0.6 * totals[0]


def test_a_raster_and_the_volcanoes_agree(slab, tmp_path):
    grid = sr.RasterGrid.covering(sr.Extent(99, 102, -2, 1), 0.5)
    behind = sr.volcanic_front(TRENCH, VOLCANOES).behind(*grid.centres(slice(0, grid.rows)))
    sr.write_raster(sr.Raster(grid, behind[None] * 1.0, ("backarc",)), tmp_path / "arc.tif")
    raster = {"BACKARC_RASTER": tmp_path / "arc.tif"}
    area = {**slab, "EXTENT": "99,102,-2,1", "PIXEL_SIZE": 0.5}
    for name, given in {"none": {}, "raster": raster, "front": ARC}.items():
        run("hazardraster", **area, **given, OUTPUT=tmp_path / f"{name}.tif")
    none, by_raster, by_front = (
        bands(tmp_path / f"{name}.tif")["PGA 475 years"] for name in ("none", "raster", "front")
    )
    assert np.array_equal(by_raster, by_front)
    assert np.array_equal(by_front < 0.9 * none, behind)
    assert "not both" in refusal("hazardraster", **area, **raster, **ARC, OUTPUT=tmp_path / "both.tif")
