"""The report and summary of an audit."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core.messages import Message, number, tr
from ..quality.audit import Audit
from ..quality.suspects import Suspects
from .page import Page

ALGORITHM = "auditcatalog"
LISTED_SUSPECTS = 10
TITLE = Message("Audit a catalogue")


def summary(found: Audit) -> dict[str, Any]:
    columns = found.columns()
    spells = zip(found.spell_edges, found.spell_edges[1:], found.spells.mc, found.spells.b)
    return {
        "n": len(found.events),
        "outages": [{column.name: column.values[at] for column in columns} for at in range(len(found.outages))],
        "exact_repeats": found.repeats,
        "near_duplicates": found.near_duplicates,
        "suspects": found.suspects.count,
        "default_depths": [{"depth_km": depth, "share": share} for depth, share in found.default_depths.items()],
        "mag_step": found.mag_step,
        "mag_types": found.mag_types,
        "completeness": [{"start": start, "end": end, "mc": mc, "b": b} for start, end, mc, b in spells],
    }


def describe(page: Page, found: Audit) -> None:
    caption = tr("Outages are shaded. Mc is found in stretches of time. Spikes in depth are defaults.")
    page.figure(found.plot(), caption)
    types = ", ".join(f"{name} ({count})" for name, count in list(found.mag_types.items())[:10])
    checks = {
        tr("Events"): len(found.events),
        tr("Years observed"): found.observation.years,
        tr("Outages"): len(found.outages),
        tr("Suspects (probably false)"): found.suspects.count,
        tr("Exact repeats"): found.repeats,
        tr("Near-duplicates"): found.near_duplicates,
        tr("Depths at a default (%)"): 100 * sum(found.default_depths.values()),
        tr("Events without a depth"): int(np.isnan(found.events.depth_km).sum()),
        tr("Magnitudes are rounded to"): found.mag_step or tr("not rounded"),
        tr("Magnitude types"): types or tr("not given"),
    }
    page.table([tr("Check"), tr("Value")], checks.items())
    if len(found.outages):
        start, end, days, missed = columns = found.columns()
        first_day, last_day = (np.datetime_as_string(column.values, "D") for column in (start, end))
        page.table([column.alias for column in columns], zip(first_day, last_day, days.values, missed.values))
    if found.suspects.count:
        _describe_suspects(page, found.suspects)


def _describe_suspects(page: Page, found: Suspects) -> None:
    caption = tr("Suspects are probably false. Some are real, so look up the largest in another agency's catalogue.")
    page.figure(found.plot(), caption)
    largest = found.events[np.argsort(-found.events.mag, kind="stable")[:LISTED_SUSPECTS]]
    headings = [tr("Time (UTC)"), tr("Longitude"), tr("Latitude"), tr("Depth (km)"), tr("Magnitude")]
    times = np.char.replace(np.datetime_as_string(largest.time, "s"), "T", " ")
    lon, lat = ([number(degrees, ".2f") for degrees in values] for values in (largest.lon, largest.lat))
    page.table(headings, zip(times, lon, lat, largest.depth_km, largest.mag.round(1)))
