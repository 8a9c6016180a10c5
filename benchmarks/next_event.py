"""The next-event model beside the other space-time models: python next_event.py CASE [ARGUMENT ...]."""

from __future__ import annotations

import json
import sys
import time
from typing import Any

import inputs
import numpy as np
from harness import ours, print_row, timed
from plain_fits import FOLDER, read

from seismology.core.times import to_days
from seismology.geo.extent import Extent
from seismology.quality.outages import outages_of
from seismology.spacetime.fitting import fit_plain
from seismology.spacetime.history import History
from seismology.spacetime.map_fitting import fit_map_model
from seismology.spacetime.map_scoring import score_model
from seismology.spacetime.next_event import kernels
from seismology.spacetime.next_event.blend import expected_by
from seismology.spacetime.next_event.model import fit_next_event
from seismology.spacetime.parameters import Parameters
from seismology.spacetime.scoring import score

BLOCK_DAYS = 30
INDONESIA = {"bmkg": (4.0, "2010", "2019", "2023"), "usgs": (4.5, "2002", "2017", "2023")}
"""The smallest magnitude, the start of the fit, and the start and end of the test."""
LEADS = ("Round kernels", "+ widths from the neighbours", "+ shaped by earlier epicentres", "+ shaped by the sequence")


def about(name: str) -> dict[str, Any]:
    return dict(json.loads((FOLDER / "benchmarks.json").read_text()).get(name, {}))


def periods(name: str) -> tuple[History, History]:
    if name not in INDONESIA:
        return read(name)
    events, (m0, *years) = inputs.catalog(name), INDONESIA[name]
    start, split, end = to_days([f"{year}-01-01" for year in years])
    gaps = to_days(outages_of(events)[0].ravel())
    columns = to_days(events.time), events.lon, events.lat, events.mag
    test = History.of(*columns, m0=m0, start=split, end=end, region=Extent(95, 141, -11, 6), gaps=gaps)
    return test.between(start, split), test


def gain_interval(test: History, gains: Any, edges: Any, fewer_expected: Any) -> list[float]:
    """The 95 % interval of the gain, by drawing whole blocks of time, since events come in sequences."""
    days = test.days[test.targets]
    nats, events = np.histogram(days, edges, weights=gains)[0] + np.diff(fewer_expected), np.histogram(days, edges)[0]
    drawn = np.random.default_rng(0).integers(len(nats), size=(10_000, len(nats)))
    return list(np.quantile(nats[drawn].sum(axis=1) / events[drawn].sum(axis=1), [0.025, 0.975]))


def compared(name: str) -> dict[str, Any]:
    """The reference is ETAS with the published parameters, where there are any, and otherwise our fit."""
    fitted, test = periods(name)
    began = time.process_time()
    model = fit_next_event(fitted)
    best = model.score(test)
    seconds = time.process_time() - began

    reference, maps = fit_plain(fitted).parameters, fit_map_model(fitted).model
    scores = {"Plain ETAS, our fit": score(reference, test)}
    if "published_parameters" in about(name):
        reference = Parameters(**about(name)["published_parameters"])
        scores = {"Plain ETAS, published parameters": score(reference, test), **scores}
    if maps is not None:
        scores["The model that draws the maps"] = score_model(maps, test)
    scores["The next-event model"] = best

    edges = np.append(np.arange(test.start, test.end, BLOCK_DAYS), test.end)
    gains = np.log(best.density / next(iter(scores.values())).density)
    fewer = expected_by(reference, test, edges) - model.in_time(test, edges)[1]
    return {
        "scores": {title: [each.temporal, each.spatial, each.expected] for title, each in scores.items()},
        "events": [len(test), len(fitted.targets), best.events],
        "interval": gain_interval(test, gains, edges, fewer),
        "seconds": seconds,
    }


def on_validation_years(name: str, families: str) -> float:
    del kernels.FAMILIES[int(families) :]
    known, split = read(name)[0], float(to_days([about(name)["validation_start"]])[0])
    return fit_next_event(known.between(known.start, split)).score(known.between(split, known.end)).spatial


def print_next_event() -> None:
    for name in ("comcat_25", "sanjac_10", *INDONESIA):
        run = ours("next_event.py", "compared", name, SEISMORISK_NO_NUMBA="1")
        found = run["answer"]
        reference = sum(next(iter(found["scores"].values()))[:2])
        print_row(name, "Temporal", "Spatial", "Gain", "Expected", header=True)
        for title, (temporal, spatial, expected) in found["scores"].items():
            gain = temporal + spatial - reference
            print_row(title, f"{temporal:.4f}", f"{spatial:.4f}", f"{gain:.3f}", f"{expected:,.0f}")
        print("\n{:,} events: {:,} fitted and {:,} scored.".format(*found["events"]))
        print("The last gain lies between {:.3f} and {:.3f}.".format(*found["interval"]))
        print(f"Its fit and score took {found['seconds']:.0f} CPU s. All the models need {run['peak_mb']:.0f} MB.")


def print_leads() -> None:
    names = "comcat_25", "sanjac_10"
    print_row("Spatial score on the validation years", *names, header=True)
    for count, title in enumerate(LEADS, 1):
        scores = [ours("next_event.py", "on_validation_years", name, count)["answer"] for name in names]
        print_row(title, *(f"{each:.3f}" for each in scores))


if __name__ == "__main__":
    case, *arguments = sys.argv[1:]
    timed(lambda: globals()[case](*arguments))
