"""The nine-parameter space-time ETAS on the public benchmark: python plain_fits.py CASE [ARGUMENT ...]."""

from __future__ import annotations

import gzip
import json
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from harness import SHARED, ours, print_row, timed

from seismology.core.times import to_days
from seismology.io.importing import import_catalog
from seismology.spacetime.climbing import climb
from seismology.spacetime.exposure import Exposure
from seismology.spacetime.fitting import bounds, fit_plain
from seismology.spacetime.history import History
from seismology.spacetime.likelihood import Evaluation, Likelihood
from seismology.spacetime.pairs import find_pairs
from seismology.spacetime.parameters import NAMES, Parameters
from seismology.spacetime.region import Region
from seismology.spacetime.scoring import score

FOLDER = SHARED / "reference" / "etas"
PACKAGE_CPU_S = 80
PACKAGE_EXAMPLE = (-7.4286, -2.4661, 1.7231, -3.1419, -0.0432, 3.7089, -0.3322, 1.1888, 0.5589)
"""What the etas package took and found for its example. It measures magnitudes from 3.55."""


def read(name: str, m0: float | None = None) -> tuple[History, History]:
    """The years to fit, and those to test. The example has ComCat's dates and polygon."""
    sets = json.loads((FOLDER / "benchmarks.json").read_text())
    about = sets.get(name, sets["comcat_25"])
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / f"{name}.csv"
        path.write_bytes(gzip.decompress((FOLDER / f"{name}.csv.gz").read_bytes()))
        events = import_catalog(path).catalog
    start, split, end = to_days([about[key] for key in ("fit_start", "test_start", "test_end")])
    region = replace(Region.of(about["polygon_lon_lat"]), stated_area_km2=about["area_km2"])
    columns = to_days(events.time), events.lon, events.lat, events.mag
    test = History.of(*columns, m0=m0 or about["m0"], start=split, end=end, region=region)
    return test.between(start, split), test


def example() -> list[Any]:
    fit = fit_plain(read("example_36", 3.55)[0])
    return [fit.parameters.values.tolist(), fit.errors.tolist(), fit.branching_ratio, fit.p_background.sum()]


class WholePlane(Exposure):
    def in_space(self, p: Parameters) -> Any:
        return np.outer([1, 0, 0], np.ones(len(self.history)))


def as_the_package() -> list[float]:
    """Our likelihood with the package's three shortcuts: no edges, no distant pairs, and delays taken as uncensored."""
    history = read("example_36", 3.55)[0]
    p, exposure = fit_plain(history).parameters, WholePlane(history)
    reach_km = 100 * 10 ** (0.59 * history.mag - 2.44)  # rupture lengths of Wells and Coppersmith (1994)
    parts = find_pairs(history, p, share=0.002)
    parts = [replace(part, weight=part.weight * (part.r2 < reach_km[part.parent] ** 2)) for part in parts]
    likelihood = Likelihood(history, parts, exposure)

    def censoring(values: Any) -> float:
        trial = Parameters.of(values)
        return float(children @ np.log(np.maximum(exposure.in_time(trial)[0], 1e-300) / trial.G()))

    def uncensored(values: Any) -> Evaluation:
        found = likelihood(Parameters.of(values))
        slopes = np.array([censoring(values + step) - censoring(values - step) for step in 1e-4 * np.eye(9)]) / 2e-4
        return replace(found, log_likelihood=found.log_likelihood + censoring(values), gradient=found.gradient + slopes)

    for _ in range(8):
        density, children = likelihood(p).density, np.zeros(len(history))
        for part in parts:
            m = history.m[part.parent]
            rate = part.weight * p.K(m) * p.g(part.lag) * (part.r2 + p.D(m)) ** -(1 + p.rho)
            children += np.bincount(part.parent, rate / np.repeat(density[part.rows], part.counts), len(history))
        p = Parameters.of(climb(uncensored, p.values, bounds(history))[0])
    return p.values.tolist()


def published() -> list[Any]:
    values = json.loads((FOLDER / "benchmarks.json").read_text())["comcat_25"]["published_parameters"]
    found = score(Parameters(**values), read("comcat_25")[1])
    return [found.events, found.temporal, found.spatial, found.expected]


def fit_and_score(name: str) -> list[Any]:
    fitted, test = read(name)
    fit = fit_plain(fitted)
    found = score(fit.parameters, test)
    return [len(test), found.temporal, found.spatial, fit.free_branching_ratio, fit.branching_ratio]


def fit_only(m0: str) -> int:
    fitted, test = read("comcat_25", float(m0))
    fit_plain(replace(test, start=fitted.start))
    return len(test)


def print_plain_fits() -> None:
    found = ours("plain_fits.py", "example", SEISMORISK_NO_NUMBA="1")
    values, errors, ratio, background = found["answer"]
    print_row("example_36", *NAMES, header=True)
    rows = {"Ours": values, "Standard error": errors, "etas package": PACKAGE_EXAMPLE}
    rows["Ours, with its shortcuts"] = ours("plain_fits.py", "as_the_package")["answer"]
    for title, row in rows.items():
        print_row(title, *(f"{value:.3f}" for value in row))
    print(f"\nBranching ratio {ratio:.2f}, with {background:.0f} background events; {found['peak_mb']:.0f} MB.")
    print(f"Read and fitted in {found['cpu_s']:.2f} CPU s, {PACKAGE_CPU_S / found['cpu_s']:.0f} times faster.")
    line = "The published parameters on {:,} events: {:.4f} in time, {:.4f} in space, {:,.1f} expected."
    print(line.format(*ours("plain_fits.py", "published")["answer"]))

    print_row("Fit and score", "Events", "Temporal", "Spatial", "Free ratio", "Ratio", "CPU s", "MB", header=True)
    for name in ("comcat_25", "sanjac_10"):
        found = ours("plain_fits.py", "fit_and_score", name, SEISMORISK_NO_NUMBA="1")
        events, *figures = found["answer"]
        print_row(name, f"{events:,}", *(f"{each:.4f}" for each in figures), found["cpu_s"], found["peak_mb"])

    print_row("Fit of all ComCat from M", "Events", "CPU s", "MB", header=True)
    runs = {m0: ours("plain_fits.py", "fit_only", m0, SEISMORISK_NO_NUMBA="1") for m0 in ("3.4", "3.1", "2.8", "2.5")}
    for m0, found in runs.items():
        print_row(m0, f"{found['answer']:,}", found["cpu_s"], found["peak_mb"])
    sizes, seconds = np.log([(found["answer"], found["cpu_s"]) for found in runs.values()]).T
    print(f"\nTime grows as the number of events to the power {np.polyfit(sizes, seconds, 1)[0]:.2f}.")


if __name__ == "__main__":
    case, *arguments = sys.argv[1:]
    timed(lambda: globals()[case](*arguments))
