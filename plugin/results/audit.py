"""An audit as a table of outages, a summary and a report."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ...seismology.core.times import to_days
from ...seismology.figures import plots
from ...seismology.quality.audit import Audit
from ...seismology.reports.page import Page
from ...seismology.tables.fields import Column
from ..i18n import tr
from ..job import Job
from ..legacy import of_table, write_report, write_summary, write_vector


def _columns(found: Audit) -> list[Column]:
    return [
        Column("start", found.outages[:, 0], tr("Start (UTC)")),
        Column("end", found.outages[:, 1], tr("End (UTC)")),
        Column("days", np.diff(to_days(found.outages), axis=1).ravel(), tr("Days")),
        Column("events_missed", np.round(found.missed), tr("Events missed, at least")),
    ]


def write_audit(job: Job, found: Audit) -> None:
    columns = _columns(found)
    write_vector(job, "OUTPUT", of_table(columns))
    write_report(job, lambda page: describe_audit(page, found))
    spells = zip(found.spell_edges, found.spell_edges[1:], found.spells.mc, found.spells.b)
    summary = {
        "n": len(found.events),
        "outages": [{column.name: column.values[at] for column in columns} for at in range(len(found.outages))],
        "exact_repeats": found.repeats,
        "near_duplicates": found.near_duplicates,
        "default_depths": [{"depth_km": depth, "share": share} for depth, share in found.default_depths.items()],
        "mag_step": found.mag_step,
        "mag_types": found.mag_types,
        "completeness": [dict(zip(("start", "end", "mc", "b"), spell)) for spell in spells],
    }
    write_summary(job, summary, found.observation)
    job.set_figures(OUTAGES=len(found.outages), OUTAGE_DAYS=columns[2].values.sum(), YEARS=found.observation.years)


def describe_audit(page: Page, found: Audit) -> None:
    caption = tr("Outages are shaded. Mc is found in stretches of time. Spikes in depth are defaults.")
    page.figure(_figure(found), caption)
    types = ", ".join(f"{name} ({count})" for name, count in list(found.mag_types.items())[:10])
    checks = {
        tr("Events"): len(found.events),
        tr("Years observed"): found.observation.years,
        tr("Outages"): len(found.outages),
        tr("Exact repeats"): found.repeats,
        tr("Near-duplicates"): found.near_duplicates,
        tr("Depths at a default (%)"): 100 * sum(found.default_depths.values()),
        tr("Events without a depth"): int(np.isnan(found.events.depth_km).sum()),
        tr("Magnitudes are rounded to"): found.mag_step or tr("not rounded"),
        tr("Magnitude types"): types or tr("not given"),
    }
    page.table([tr("Check"), tr("Value")], checks.items())
    if len(found.outages):
        columns = _columns(found)
        cells = [np.datetime_as_string(column.values, "D") for column in columns[:2]] + [c.values for c in columns[2:]]
        page.table([column.alias for column in columns], zip(*cells))


def _figure(found: Audit) -> Figure:
    figure, (counts, completeness, sizes, depths) = plots.panels(4)
    events, year = found.events, plots.years_of(found.events.time)
    steps = np.linspace(year[0], year[-1] + 1e-6, 161)
    plots.stairs(counts, np.histogram(year, steps)[0] / np.diff(steps) / 365.25, steps, fill=True, color=plots.BLUE)
    shown = np.argsort(events.mag)[np.unique(np.geomspace(1, len(year), 8000).astype(int)) * -1]
    completeness.plot(year[shown], events.mag[shown], ".", color="#c4c4c4", markersize=2)
    mc = np.nan_to_num(found.spells.mc, nan=events.mag.min())
    plots.stairs(
        completeness, mc, plots.years_of(found.spell_edges), color=plots.ORANGE, linewidth=2, zorder=3, label="Mc"
    )
    for plot in (counts, completeness):
        plots.shade_outages(plot, found.observation.gaps)
    sizes.bar(
        found.spells.bins.labels, found.spells.counts.sum(axis=0), 0.8 * found.spells.bins.width, color=plots.BLUE
    )
    depths.hist(events.depth_km[events.depth_km < 100.5], np.arange(-5.5, 101), color=plots.BLUE)
    plots.label(counts, tr("Year"), tr("Events a day"))
    plots.label(completeness, tr("Year"), tr("Magnitude"), legend=True)
    plots.label(sizes, tr("Magnitude"), tr("Events"), log="y")
    plots.label(depths, tr("Depth (km)"), tr("Events"))
    return figure
