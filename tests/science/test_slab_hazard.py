"""A point source 200 km down, against OpenQuake."""

import numpy as np
import pytest

from cases import ROOT, table
from seismorisk import seismology as sr

SITES = table(ROOT / "tests" / "reference" / "arc" / "site_model.csv")
OPENQUAKE = table(ROOT / "tests" / "reference" / "arc" / "point_slab.csv")
SLAB = sr.PointSources.of(110.9061, -7.0641, 200, 4.3, 0.9, 5.5, 7.6, sr.Regime.SLAB)


@pytest.mark.parametrize("imt", ["PGA", "SA(1.0)"])
def test_fore_arc_rates_match_openquake(imt):
    rows = OPENQUAKE["imt"] == imt
    expected = OPENQUAKE["AbrahamsonEtAl2015SSlab"][rows].reshape(30, -1)
    model = sr.HazardModel(SLAB, sr.HazardSettings(imt))
    for site in np.flatnonzero(SITES["backarc"] == 0):
        lon, lat, vs30 = (SITES[name][site] for name in ("lon", "lat", "vs30"))
        rates = sr.hazard_curves(model, lon, lat, OPENQUAKE["level_g"][rows][:20], vs30).ravel()
        assert rates == pytest.approx(expected[site], rel=0.003, abs=1e-7)
