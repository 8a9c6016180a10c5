"""Aftershock forecasts replayed from earlier events only, beside what then happened."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from harness import ROOT, SHARED, print_row

sys.path.insert(0, str(ROOT))
import seismology as sr
from seismology.core.progress import SILENT
from seismology.core.times import to_days
from seismology.geo.earth import geodesic_km
from seismology.spacetime.fitting import Status
from seismology.spacetime.forecast.forecasting import forecast_sequence
from seismology.spacetime.forecast.main_shock import area_round, main_shock_at, reach_km
from seismology.spacetime.forecast.prior import learn_prior
from seismology.spacetime.forecast.result import SequenceForecast
from seismology.spacetime.history import History
from seismology.spacetime.map_fitting import fit_map_model
from seismology.studies.ongoing import at_like_depths

USGS_REGION, USGS_M0, MAIN_MAG, SHADOW_DAYS = sr.Extent(92, 144, -14, 9), 4.7, 6.5, 100
FIRST_FULL_YEAR, HELD_OUT_FROM = 2001, 2011
DELAYS = {"1 hour": 1 / 24, "1 day": 1.0}
WINDOWS = {1: "Day", 7: "Week", 30: "Month", 365: "Year"}
CHANCE_CLASSES = (0, 0.01, 0.03, 0.1, 0.3, 0.6, 0.9, 1)
BMKG, COMCAT = SHARED / "data" / "bmkg.csv", SHARED / "reference" / "etas" / "comcat_25.csv.gz"
NAMED = {
    "Lombok M 6.4": (BMKG, ("2018-07-28T23:48", "2018-07-29T22:48")),
    "Lombok M 6.8": (BMKG, ("2018-08-05T12:47", "2018-08-06T11:47")),
    "Palu M 7.5": (BMKG, ("2018-09-28T11:03", "2018-09-29T10:03")),
    "Cianjur M 5.6": (BMKG, ("2022-11-21T07:21", "2022-11-22T06:21")),
    "Ridgecrest M 7.1": (COMCAT, ("2019-07-06T04:20", "2019-07-07T02:50")),
}
"""The last moment is that of the USGS's own forecast."""
EXTENTS = {"Cianjur M 5.6": (106.4, 107.6, -7.4, -6.3)}
"""By default that forecast would be of the M 6.7 off Sumatra, three days before."""


def day_of(year: int) -> float:
    return float(to_days(np.datetime64(f"{year}-01-01", "ms")))


def outcomes(found: SequenceForecast, events: sr.Catalog) -> Iterator[dict[str, Any]]:
    """A row for each entry of the table whose window ends before the catalogue does."""
    table, lag = found.table, to_days(events.time) - found.moment
    later = (lag >= 0) & (found.grid.pixel_of(events.lon, events.lat) >= 0)
    for row, days in enumerate(table.window_days[table.window_days < lag.max()]):
        mag = events.mag[later & (lag < days)]
        larger = {"larger_chance": table.above_main_shock[row], "larger": np.any(mag >= found.main_shock.mag)}
        for column, least in enumerate(table.magnitudes):
            figures = {name: getattr(table, name)[row, column] for name in ("median", "low", "high", "probability")}
            yield {"days": days, "mag": least, "count": np.sum(mag >= least - 1e-4), **figures, **larger}


def is_aftershock(history: History, at: int) -> bool:
    lag = history.days[at] - history.days
    larger = (lag > 0) & (lag < SHADOW_DAYS) & (history.mag > history.mag[at])
    km = geodesic_km(history.lon[larger], history.lat[larger], history.lon[at], history.lat[at])
    return bool(np.any(km < reach_km(history.mag[larger])))


def replay_usgs() -> pd.DataFrame:
    """The model and the prior are fitted each New Year, and in the first year just before each main shock."""
    events = sr.read_catalog(SHARED / "data" / "usgs.csv", progress=SILENT)
    span = {"start": day_of(2000), "end": day_of(2023), "region": USGS_REGION}
    history = History.of(to_days(events.time), events.lon, events.lat, events.mag, m0=USGS_M0, **span)
    depth_km, rows, fitted_to = events.depth_km[history.row], [], None
    for at in np.flatnonzero((history.mag >= MAIN_MAG) & history.inside):
        main, year = main_shock_at(history, int(at)), pd.Timestamp(events.time[history.row[at]]).year
        if (end := day_of(year) if year >= FIRST_FULL_YEAR else main.day) != fitted_to:
            fitted_to, earlier = end, history.between(history.start, end)
            if (fit := fit_map_model(earlier)).status == Status.OK:
                prior = learn_prior(fit.model, earlier, depth_km, np.random.default_rng(year))
        if fit.status != Status.OK:
            print(f"No forecast for the M {main.mag} of {events.time[history.row[at]]}: {fit.status.value}.")
        elif not is_aftershock(history, at):
            grid = area_round(main, pixels_across=30)
            given = {"main_shock": main, "depth_km": depth_km, "prior": prior, "magnitudes": (USGS_M0, 5, 6, 7)}
            for delay, days in DELAYS.items():
                found = forecast_sequence(fit.model, history, main.day + days, 1.0, grid, int(at), 1000, **given)
                rows += [{"shock": at, "year": year, "delay": delay, **row} for row in outcomes(found, events)]
    return pd.DataFrame(rows)


def print_ranges(label: str, rows: pd.DataFrame) -> None:
    held = rows["count"].between(rows.low, rows.high)
    wide = rows[rows.high > 0]
    shares = held, held[wide.index], rows["count"] > rows.high, rows["count"] < rows.low
    usual = f"{wide.low.median():.0f} to {wide.high.median():.0f}" if len(wide) else ""
    print_row(label, len(rows), len(wide), *(f"{share.mean():.0%}" if len(share) else "" for share in shares), usual)


def print_scores(rows: pd.DataFrame) -> None:
    print(f"\n{rows.shock.nunique()} main shocks of {rows.year.min()} to {rows.year.max()}.")
    print_row("", "Ranges", "Not 0 to 0", "Held", "Of those", "Count above", "Below", "Median range", header=True)
    print_ranges("All", rows)
    for delay, part in rows.groupby("delay", sort=False):
        print_ranges(f"After {delay}", part)
    for (mag, days), part in rows.groupby(["mag", "days"]):
        print_ranges(f"M {mag:g}, {WINDOWS[days].lower()}", part)

    print_row("Chance of at least one", "Forecasts", "Mean chance", "Happened", header=True)
    for chances, part in rows.groupby(pd.cut(rows.probability, CHANCE_CLASSES), observed=True):
        label = f"{chances.left:.0%} to {chances.right:.0%}"
        print_row(label, len(part), f"{part.probability.mean():.1%}", f"{(part['count'] > 0).mean():.1%}")

    print_row("After 1 hour: foreseen, seen", *WINDOWS.values(), header=True)
    first = rows[rows.delay == "1 hour"].assign(happened=lambda rows: rows["count"] > 0)
    for label, mag, columns in (
        ("M 6", 6, ["probability", "happened"]),
        ("M 7", 7, ["probability", "happened"]),
        ("The main shock's size", 7, ["larger_chance", "larger"]),
    ):
        sums = first[first.mag == mag].groupby("days")[columns].sum().to_numpy()
        print_row(label, *(f"{foreseen:.1f}, {seen:.0f}" for foreseen, seen in sums))


def print_usgs_replay() -> None:
    rows = replay_usgs()
    for part in (rows[rows.year < HELD_OUT_FROM], rows[rows.year >= HELD_OUT_FROM]):
        print_scores(part)


def replay_named() -> Iterator[tuple[str, sr.AftershockForecast, sr.Catalog, float]]:
    """With the defaults. The events to compare with are those at the depths that the forecast keeps."""
    for name, (path, moments) in NAMED.items():
        events = sr.read_catalog(pd.read_csv(path), progress=SILENT)
        for delay, moment in zip(DELAYS, moments):
            started = time.process_time()
            found = sr.aftershock_forecast(events, moment=moment, extent=EXTENTS.get(name), progress=SILENT)
            cpu_s = time.process_time() - started
            yield f"{name}, {delay}", found, at_like_depths(events, found.main_shock.depth_km[0], SILENT), cpu_s


def map_gain(found: SequenceForecast, events: sr.Catalog) -> float:
    """Nats an event over an even map of the same area."""
    lag = to_days(events.time) - found.moment
    later = events[(lag >= 0) & (lag < found.days) & (events.mag >= found.m0 - 1e-4)]
    pixel = found.grid.pixel_of(later.lon, later.lat)
    ratios = found.expected.ravel()[pixel[pixel >= 0]] / found.expected.mean()
    return float(np.log(ratios).mean()) if len(ratios) else np.nan


def print_named(label: str, found: sr.AftershockForecast, events: sr.Catalog, cpu_s: float) -> None:
    rows = pd.DataFrame(outcomes(found.sequence, events))
    about = [label, found.sequence.m0, map_gain(found.sequence, events), cpu_s]
    for mag in (3, 4, 5) if label.startswith("Ridgecrest") else (4, 5):
        cells = [
            (
                "{count} ({low}-{high})" if row["low"] <= row["count"] <= row["high"] else "**{count}** ({low}-{high})"
            ).format(**row)
            for row in rows[rows.mag == mag].to_dict("records")
        ]
        print_row(*about, mag, *cells, *[""] * (len(WINDOWS) - len(cells)))
        about = [""] * len(about)


def print_beside_usgs(found: SequenceForecast) -> None:
    windows = json.loads((COMCAT.parent / "usgs_ridgecrest_forecast.json").read_text())["forecast"]
    table = found.table
    print_row("Ridgecrest, 1 day: ours; the USGS's", *WINDOWS.values(), header=True)
    for mag in (3, 5, 6, 7):
        theirs = [next(each for each in window["bins"] if each["magnitude"] == mag) for window in windows]
        at = table.magnitudes.tolist().index(mag)
        if mag == 3:
            ranges = zip(table.low[:, at], table.high[:, at], theirs)
            print_row("M 3, range", *(f"{a}-{b}; {c['p95minimum']}-{c['p95maximum']}" for a, b, c in ranges))
        else:
            chances = zip(table.probability[:, at], theirs)
            print_row(f"M {mag}, chance", *(f"{ours:.1%}; {other['probability']:.1%}" for ours, other in chances))


def print_named_replays() -> None:
    print_row("Forecast", "From M", "Map's gain", "CPU s", "M", *WINDOWS.values(), header=True)
    for label, found, events, cpu_s in replay_named():
        print_named(label, found, events, cpu_s)
    print_beside_usgs(found.sequence)
