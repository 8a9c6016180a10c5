"""Write tests/reference/dipping_faults.json: invented dipping faults, worked out by OpenQuake's hazardlib.

Run it with the Python of the OpenQuake environment that benchmarks/install_peers.sh makes.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
from openquake.hazardlib import geo, mfd, scalerel, site, source, tom, valid
from openquake.hazardlib.calc.hazard_curve import calc_hazard_curves

LEVELS = [0.02, 0.05, 0.1, 0.2, 0.4, 0.8]
SITES = [[110.2, -7.0], [110.05, -6.95], [109.93, -7.05], [110.1, -6.6], [110.7, -7.1]]
CRUST = {"regime": "crust", "top_km": 2, "bottom_km": 16, "annual_rate": 0.01, "b": 1, "mmin": 6, "mmax": 6.8}
BENT = [[110.0, -7.25], [110.0, -7.0], [110.06, -6.78]]
CASES = [
    ("thrust", "Boore 2014", "BooreEtAl2014", BENT, {**CRUST, "dip": 40, "rake": 90}, 0.5),
    ("normal", "Zhao 2006", "ZhaoEtAl2006Asc", BENT, {**CRUST, "dip": 60, "rake": -90}, 0.5),
    (
        "interface",
        "BC Hydro",
        "AbrahamsonEtAl2015SInter",
        [[109.0, -8.0], [109.0, -6.0]],
        {
            **CRUST,
            "regime": "interface",
            "dip": 15,
            "rake": 90,
            "top_km": 10,
            "bottom_km": 45,
            "mmin": 7.5,
            "mmax": 8.4,
        },
        2.5,
    ),
]


def rates(gsim: str, trace: list[list[float]], fields: dict[str, Any], mesh_km: float) -> list[Any]:
    share = 10 ** -fields["mmin"] - 10 ** -fields["mmax"]
    law = mfd.TruncatedGRMFD(fields["mmin"], fields["mmax"], 0.1, np.log10(fields["annual_rate"] / share), 1)
    fault = source.SimpleFaultSource(
        "1", "", "any", law, mesh_km, scalerel.PeerMSR(), 2, tom.PoissonTOM(1), fields["top_km"], fields["bottom_km"],
        geo.Line([geo.Point(*vertex) for vertex in trace]), fields["dip"], fields["rake"],
    )  # fmt: skip
    sites = site.SiteCollection([site.Site(geo.Point(*place), 500, backarc=False) for place in SITES])
    levels = {"PGA": LEVELS, "SA(1.0)": LEVELS}
    curves = calc_hazard_curves([fault], sites, levels, {"any": valid.gsim(gsim)}, truncation_level=3)
    chances = np.stack([curves[name] for name in levels], axis=1).astype(float)
    return list(np.vectorize(lambda value: float(f"{value:.5g}"))(-np.log1p(-chances)).tolist())


if __name__ == "__main__":
    common = {"sites": SITES, "vs30": 500, "levels": LEVELS}
    found = [
        json.dumps(
            {
                "name": name,
                "model": model,
                "trace": trace,
                "fields": fields,
                **common,
                "rates": rates(gsim, trace, fields, mesh),
            }
        )
        for name, model, gsim, trace, fields, mesh in CASES
    ]
    (Path(__file__).parents[2] / "tests" / "reference" / "dipping_faults.json").write_text(
        "[\n" + ",\n".join(found) + "\n]\n"
    )
