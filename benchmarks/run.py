"""The benchmarks.

python run.py [peers] [hazard] [time] [whole] [skill] [national] [export] [arc] [deaths] [annual] [site] [cancel]
              [etas] [next] [leads] [mapmodel] [replay] [sequences]
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import inputs
import numpy as np
from aftershock_replay import print_named_replays, print_usgs_replay
from annual_deaths import print_annual_deaths
from cancel_gaps import heavy_cases
from harness import HERE, PEERS, ROOT, measure, ours, print_row
from map_fits import print_map_fits
from national_maps import print_national_maps
from next_event import print_leads, print_next_event
from openquake_jobs import arc, exported
from past_earthquakes import print_past_earthquakes
from plain_fits import print_plain_fits
from site_reports import print_site_reports
from skill import print_skill
from whole_cases import cases


def peers(folder: Path) -> None:
    """Each peer beside us on one core. The answers must agree within the tolerance, which is relative."""
    inputs.write_for_peers(folder)
    scripts, thomas = HERE / "peers", [0.05, 0.15, *[0.02] * 4, *[0.15] * 4]
    openquake, seismostats = (
        [PEERS / name / "bin" / "python", scripts / f"{name}_cases.py"] for name in ("openquake", "seismostats")
    )
    r = ["Rscript", scripts / "r_cases.R"]
    rows = [
        ("Hazard map, finite ruptures", "OpenQuake", openquake, ["hazard_map"], 0.03),
        ("Thomas fit with errors, Sumatra", "spatstat", r, ["thomas", "sumatra"], thomas),
        ("Thomas fit, Indonesia", "spatstat", r, ["thomas", "indonesia"], thomas[:6]),
        ("Gardner-Knopoff", "SeismoStats", seismostats, ["gardner_knopoff"], 0.001),
        ("Mc by KS test, one cell", "SeismoStats", seismostats, ["mc_by_ks"], 1e-6),
        ("GEV in 1,000 zones", "scipy", seismostats, ["gev"], 0.01),
        ("GEV in 1,000 zones", "evd", r, ["gev"], 0.01),
    ]
    header = "Work", "Peer", "Its CPU s", "Ours, warm", "Times faster", "Ours, compiling", "Without numba"
    print_row(*header, "Its MB", "Ours", "Largest difference", header=True)
    for work, peer, command, (case, *more), tolerance in rows:
        theirs, warm = measure([*command, case, folder, *more]), ours("library_cases.py", case, folder, *more)
        with tempfile.TemporaryDirectory() as cache:
            cold = ours("library_cases.py", case, folder, *more, NUMBA_CACHE_DIR=cache)
        plain = ours("library_cases.py", case, folder, *more, SEISMORISK_NO_NUMBA="1")
        expected = np.array(theirs["answer"])
        gaps = np.abs(np.array(warm["answer"])[: len(expected)] - expected) / np.maximum(
            np.abs(expected), 0.1 * (case == "gev")
        )
        verdict = f"{gaps.max():.1%}" + (
            f", DISAGREES in {wrong} of {len(gaps):,}" if (wrong := (gaps > tolerance).sum()) else ""
        )
        times = float(theirs["cpu_s"]), warm["cpu_s"], theirs["cpu_s"] / warm["cpu_s"], cold["first_s"], plain["cpu_s"]
        print_row(work, peer, *times, theirs["peak_mb"], warm["peak_mb"], verdict)


def hazard(folder: Path) -> None:
    print_row("Indonesia", "Cores", "Wall s", "CPU s", "Peak MB", "Map's digest", header=True)
    runs = [
        ("0.05", 2, "", ""),
        ("0.05", 1, "", ""),
        ("0.05", 2, "aftershocks", ""),
        ("0.15", 2, "", ""),
        ("0.5", 1, "", ""),
        ("0.5", 1, "", "1"),
    ]
    for size, cores, aftershocks, no_numba in runs:
        found = ours(
            "library_cases.py", "indonesia", folder, size, aftershocks, cores=cores, SEISMORISK_NO_NUMBA=no_numba
        )
        title = f"{size} degrees" + ", with aftershocks" * bool(aftershocks) + ", without numba" * bool(no_numba)
        print_row(title, cores, found["wall_s"], found["cpu_s"], found["peak_mb"], found["answer"][0][:8])
    print(f"\n{found['answer'][1]:,} point sources and {found['answer'][2]} fault planes.")


def time(folder: Path) -> None:
    print_row("Model", "90,153 events, CPU s", "Ten times as many", "Ratio", header=True)
    for model in ("hawkes", "etas"):
        usual, large = (ours("library_cases.py", "in_time", folder, model, times)["cpu_s"] for times in (1, 10))
        print_row(model, usual, large, large / usual)


def _write_inputs(folder: Path, times: int) -> None:
    design = (ROOT / "resources" / "designs" / "zulfita_darwis_2024.csv").read_text().splitlines()
    sites = np.random.default_rng(0).uniform((99, -3), (103, 1), (10 * times, 2))
    folder.mkdir(exist_ok=True)
    inputs.write_csv(folder / "catalog.csv", inputs.repeated(inputs.catalog(), times))
    np.savetxt(folder / "sites.csv", sites, "%.3f", ",", header="lon,lat", comments="")
    (folder / "design.csv").write_text("\n".join(design[:2] + design[2:] * times))


def cancel(folder: Path) -> None:
    """Each run is the first of its process, and so imports every package. numba compiles afresh."""
    _write_inputs(folder, 1)
    print_row("Algorithm", "CPU s", "Longest wait for a cancel, CPU s", "From", "To", header=True)
    for name in heavy_cases(folder):
        with tempfile.TemporaryDirectory() as cache:
            found = ours("cancel_gaps.py", name, folder, NUMBA_CACHE_DIR=cache)
        print_row(f"`{name}`", found["cpu_s"], *found["longest"][0])


def whole(folder: Path) -> None:
    for times in (1, 10):
        _write_inputs(folder / str(times), times)
    print_row(
        "Algorithm", "First run, CPU s", "Second run", "Peak MB", "Ten times the input, CPU s", "Peak MB", header=True
    )
    for name in cases(folder, 1):
        usual, large = (ours("whole_cases.py", name, folder / str(times), times) for times in (1, 10))
        print_row(f"`{name}`", usual["first_s"], usual["cpu_s"], usual["peak_mb"], large["cpu_s"], large["peak_mb"])
    print(
        "\nLoading the provider takes "
        f"{min(ours('whole_cases.py', 'loading', folder, 1)['answer'] for _ in range(3)):.3f} s."
    )


if __name__ == "__main__":
    parts = {"peers": peers, "hazard": hazard, "time": time, "whole": whole, "skill": lambda _: print_skill()}
    parts.update(export=exported, arc=arc, national=lambda _: print_national_maps())
    parts.update(site=print_site_reports, cancel=cancel)
    parts.update(next=lambda _: print_next_event(), leads=lambda _: print_leads())
    parts.update(etas=lambda _: print_plain_fits(), mapmodel=lambda _: print_map_fits())
    parts.update(deaths=lambda _: print_past_earthquakes(), annual=lambda _: print_annual_deaths())
    parts.update(replay=lambda _: print_usgs_replay(), sequences=lambda _: print_named_replays())
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[part](Path(scratch))
