"""The model that draws the maps, on the public benchmark and in Indonesia: python map_fits.py CASE NAME."""

from __future__ import annotations

import json
import sys
import time
from typing import Any

import numpy as np
from harness import SHARED, ours, print_row, timed
from plain_fits import FOLDER, read

from seismology.core.times import to_days
from seismology.geo.extent import Extent
from seismology.io.importing import import_catalog
from seismology.quality.outages import outages_of
from seismology.spacetime.history import History
from seismology.spacetime.map_fitting import fit_map_model
from seismology.spacetime.map_scoring import score_model
from seismology.spacetime.simulation import simulate

INDONESIA = Extent(94, 142, -12, 7)
CATALOGS = 10


def indonesian(name: str) -> History:
    """From M 4.5 in 2010 to 2022, less outages."""
    events = import_catalog(SHARED / "data" / f"{name}.csv").catalog
    start, end = to_days(["2010-01-01", "2023-01-01"])
    columns, gaps = (to_days(events.time), events.lon, events.lat, events.mag), to_days(outages_of(events)[0])
    return History.of(*columns, m0=4.5, start=start, end=end, region=INDONESIA, gaps=gaps)


def fit_and_check(name: str) -> dict[str, Any]:
    """The fitted years are simulated from the events before them. A benchmark's test years are scored."""
    fitted, test = (indonesian(name), None) if name in ("bmkg", "usgs") else read(name)
    began = time.process_time()
    model = fit_map_model(fitted).model
    seconds = time.process_time() - began
    assert model is not None
    found = simulate(model, fitted, fitted.start, fitted.end, 0, catalogs=CATALOGS)
    rate = np.sum(fitted.region.contains(found.lon, found.lat)) / CATALOGS / (fitted.end - fitted.start)
    scores = None if test is None else score_model(model, test)
    return {
        "events": len(fitted.targets),
        "seconds": seconds,
        "ratio": model.branching_ratio,
        "rate": rate / (len(fitted.targets) / fitted.duration),
        "scores": scores and [scores.temporal, scores.spatial],
    }


def print_map_fits() -> None:
    sets = json.loads((FOLDER / "benchmarks.json").read_text())
    titles = "Fitted events", "Fit, CPU s", "MB", "Branching ratio", "Simulated rate", "Temporal", "Spatial", "Gain"
    print_row("Map model", *titles, header=True)
    for name in ("comcat_25", "sanjac_10", "bmkg", "usgs"):
        run = ours("map_fits.py", "fit_and_check", name, SEISMORISK_NO_NUMBA="1")
        found, scores = run["answer"], ["", "", ""]
        if found["scores"]:
            etas = sets[name].get("recomputed_scores", sets[name]["published_scores"])["etas"]
            scores = [f"{each:.4f}" for each in (*found["scores"], sum(found["scores"]) - sum(etas))]
        figures = (
            f"{found['events']:,}",
            found["seconds"],
            run["peak_mb"],
            f"{found['ratio']:.2f}",
            f"{found['rate']:.2f}",
        )
        print_row(name, *figures, *scores)


if __name__ == "__main__":
    case, *arguments = sys.argv[1:]
    timed(lambda: globals()[case](*arguments))
