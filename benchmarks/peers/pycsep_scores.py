"""Write tests/reference/pycsep.json: two invented forecasts and simulated events, scored by pyCSEP.

Run it with the Python of the pyCSEP environment that benchmarks/install_peers.sh makes.
"""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
from csep.core import catalogs, forecasts, poisson_evaluations, regions

if __name__ == "__main__":
    rng = np.random.default_rng(0)
    forecast, baseline = (np.round(70 * rng.dirichlet(np.full(200, shape)), 12).reshape(10, 20) for shape in (1, 5))
    row, column = np.divmod(np.arange(200), 20)
    corners = np.round(np.column_stack([100 + column / 10, 0.9 - row / 10]), 1)
    mixed = (0.9 * forecast + 0.1 * baseline).ravel()
    lon, lat = (corners[rng.choice(200, 80, p=mixed / mixed.sum())] + 0.05).round(2).T
    region = regions.CartesianGrid2D.from_origins(corners, dh=0.1, magnitudes=np.array([5.0]))
    ours, theirs = (
        forecasts.GriddedForecast(data=rates.reshape(-1, 1), region=region, magnitudes=region.magnitudes, name="")
        for rates in (forecast, baseline)
    )
    seen = catalogs.CSEPCatalog(
        data=[(str(at), at, y, x, 10, 5.5) for at, (x, y) in enumerate(zip(lon, lat))], region=region
    )
    spatial = poisson_evaluations.spatial_test(ours, seen, num_simulations=20_000, seed=1)
    paired = poisson_evaluations.paired_t_test(ours, theirs, seen)
    found = {
        **{
            name: values.tolist()
            for name, values in {"forecast": forecast, "baseline": baseline, "lon": lon, "lat": lat}.items()
        },
        "number_test": list(poisson_evaluations.number_test(ours, seen).quantile),
        "spatial_log_likelihood": spatial.observed_statistic,
        "spatial_quantile": spatial.quantile,
        "gain_nats": [paired.observed_statistic, *paired.test_distribution],
    }
    (Path(__file__).parents[2] / "tests" / "reference" / "pycsep.json").write_text(json.dumps(found) + "\n")
