"""The part of a report on completeness by place and period."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.messages import number, tr
from ..core.times import DAYS_PER_YEAR
from ..figures import plots
from ..quality.audit_figure import MOST_DOTS
from ..quality.detection import Detection
from .page import Page

MAG_STEP = 0.5


def describe_detection(page: Page, detection: Detection, observation: Observation) -> None:
    page.heading(tr("Completeness through time"))
    page.paragraph(
        tr(
            "The recurrence and rate maps count each event for the years in which its place recorded its size. "
            "Those are found from the main shocks in and near the map, which are taken to come at a steady rate."
        )
    )
    caption = tr(
        "Events from Mc up, and the magnitude from which the usual place is complete. There is no line where even "
        "the largest are missed. Outages are shaded."
    )
    page.figure(_figure(detection, observation), caption)
    bins = detection.bins
    rows = []
    for first in range(0, detection.bin.max() + 1, max(round(MAG_STEP / bins.width), 1)):
        years = np.quantile(detection.years[detection.tile, first], [0.5, 0.05, 0.95])
        is_larger = detection.bin >= first
        mag = number(float(bins.label(first)), ".1f")
        rows.append([mag, *years, int(is_larger.sum()), int(detection.counted[is_larger].sum())])
    header = [
        tr("Magnitude"),
        tr("Years recorded, usual place"),
        tr("Worst places (5 %)"),
        tr("Best places (5 %)"),
        tr("Events from this magnitude up"),
        tr("Of which counted"),
    ]
    page.table(header, rows)


def _figure(detection: Detection, observation: Observation) -> Any:
    figure, (plot,) = plots.panels(1)
    events = detection.events
    drawn = np.argsort(events.mag)[-np.unique(np.geomspace(1, len(events), MOST_DOTS).astype(int))]
    for is_counted, colour, name in [(True, plots.BLUE, tr("Counted")), (False, "#b0b0b0", tr("Too seldom recorded"))]:
        each = events[drawn[detection.counted[drawn] == is_counted]]
        plot.plot(plots.years_of(each.time), each.mag, ".", color=colour, markersize=3, label=plots.literal(name))
    mc = detection.mc_by_epoch()
    mc = np.where(mc < detection.bins.labels[-1], mc, np.nan)
    edges = _calendar_years(np.append(0, np.cumsum(detection.epoch_years)), observation)
    plots.stairs(plot, mc, edges, color=plots.ORANGE, linewidth=2, label="Mc")
    plots.shade_outages(plot, observation.gaps)
    plots.label(plot, tr("Year"), tr("Magnitude"))
    plot.legend(fontsize=8, frameon=False, ncol=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure


def _calendar_years(years_observed: Array, observation: Observation) -> Array:
    times = observation.spells.ravel()
    return np.interp(years_observed * DAYS_PER_YEAR, observation.days_until(times), plots.years_of(times))
