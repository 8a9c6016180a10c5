"""Read a catalogue forecast and a gridded one with pyCSEP, test both against some events, and print what it found.

It runs in pyCSEP's own environment. Each argument is a folder with catalogs.csv, gridded.dat and observed.json.
"""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path

import csep
from csep.core import catalog_evaluations, catalogs, poisson_evaluations


def evaluated(folder):
    gridded = csep.load_gridded_forecast(str(folder / "gridded.dat"))
    region = gridded.region
    simulated = csep.load_catalog_forecast(str(folder / "catalogs.csv"), region=region)
    events = json.loads((folder / "observed.json").read_text())
    rows = [(str(at), 0, lat, lon, 10, mag) for at, (lon, lat, mag) in enumerate(events)]
    observed = catalogs.CSEPCatalog(data=rows, region=region, name="observed")
    quantiles = {}
    for name in ("number_test", "spatial_test", "magnitude_test"):
        quantiles[f"catalogs {name}"] = getattr(catalog_evaluations, name)(simulated, observed, verbose=False).quantile[
            0
        ]
    quantiles["gridded number_test"] = poisson_evaluations.number_test(gridded, observed).quantile[0]
    for name in ("spatial_test", "magnitude_test"):
        test = getattr(poisson_evaluations, name)
        quantiles[f"gridded {name}"] = test(gridded, observed, num_simulations=100, seed=1).quantile
    first = next(catalog for catalog in list(simulated) if catalog.event_count)
    return {
        "counts": [catalog.event_count for catalog in simulated],
        "first_time": int(first.get_epoch_times()[0]),
        "total": float(gridded.event_count),
        "at_events": gridded.spatial_counts()[region.get_index_of(*list(zip(*events))[:2])].tolist(),
        "by_magnitude": gridded.magnitude_counts().tolist(),
        "simulated_by_magnitude": simulated.expected_rates.magnitude_counts().tolist(),
        "quantiles": {name: float(value) for name, value in quantiles.items()},
    }


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):
        found = [evaluated(Path(folder)) for folder in sys.argv[1:]]
    json.dump(found, sys.stdout)
