"""The reference map with finite ruptures, by OpenQuake's hazardlib as a library, with its default short cuts."""

from __future__ import annotations

import json
import time
from pathlib import Path

import numpy as np
from openquake.baselib.general import DictArray
from openquake.hazardlib import contexts, geo, mfd, pmf, scalerel, site, source, tom, valid
from openquake.hazardlib.calc.filters import IntegrationDistance
from openquake.hazardlib.calc.hazard_curve import classical

LEVELS = 0.005 * 600 ** (np.arange(20) / 19)
POINTSOURCE_DISTANCE_KM = 100


def annual_rates(rows: np.ndarray, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    planes, sources = pmf.PMF([(0.25, geo.NodalPlane(strike, 90, 0)) for strike in (0, 45, 90, 135)]), []
    for at, (x, y, depth, a, b, low, high) in enumerate(rows):
        law, depths = mfd.TruncatedGRMFD(low, high, 0.1, a, b), pmf.PMF([(1.0, depth)])
        shape = (1, scalerel.WC1994(), 1.5, tom.PoissonTOM(1), 0, 20)
        sources.append(source.PointSource(str(at), "", "any", law, *shape, geo.Point(x, y), planes, depths))
        sources[-1].id, sources[-1].grp_id, sources[-1].trt_smr = at, 0, 0
    sites = site.SiteCollection([site.Site(geo.Point(x, y), 760) for x, y in zip(lon, lat)])
    settings = {
        "imtls": DictArray({"PGA": LEVELS}),
        "truncation_level": 3,
        "investigation_time": 1,
        "maximum_distance": IntegrationDistance.new("300")("any"),
        "pointsource_distance": {"default": POINTSOURCE_DISTANCE_KM},
    }
    maker = contexts.ContextMaker("any", [valid.gsim("BooreEtAl2014")], settings)
    return np.asarray(classical(sources, sites, maker)["rmap"].array[:, :, 0], dtype=float)


if __name__ == "__main__":
    rows = np.loadtxt(
        Path(__file__).parents[2] / "tests" / "reference" / "psha_points" / "sources.csv", delimiter=",", skiprows=1
    )
    lon, lat = (axis.ravel() for axis in np.meshgrid(98.05 + np.arange(50) / 10, 1.95 - np.arange(50) / 10))
    annual_rates(rows[::300], lon[::100], lat[::100])  # its own compiling is not counted
    start = time.process_time()
    rates = np.log(np.maximum(annual_rates(rows, lon, lat), 1e-30))
    answer = [float(np.exp(np.interp(np.log(475), -curve, np.log(LEVELS)))) for curve in rates]
    print(json.dumps({"cpu_s": time.process_time() - start, "answer": answer}))
