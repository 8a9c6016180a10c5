"""The report of Gutenberg-Richter fits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from ...seismology.arrays import Array
from ...seismology.recurrence.binning import from_each_bin_up
from ..i18n import tr
from ..reports import plots
from ..reports.page import Page

if TYPE_CHECKING:
    from .recurrence import ZoneRecurrence

TABLE = ("n_total", "mc", "n", "b", "b_sd", "a_annual", "rate", "return_period", "status")


def describe_recurrence(page: Page, result: ZoneRecurrence, plotted: int = 60) -> None:
    """A table of the zones, and a plot for each of the busiest."""
    columns = [next(column for column in result.columns if column.name == name) for name in TABLE]
    busiest = result.zones.busiest(plotted)
    result.zones.tabulate(page, columns, 200 if plotted > 12 else plotted)
    caption = tr("Events in each magnitude bin (bars) and from it up (dots), the fitted law (line), and Mc (dotted).")
    for start in range(0, len(busiest), 12):
        page.figure(_frequency_figure(result, busiest[start : start + 12]), caption)


def _frequency_figure(result: ZoneRecurrence, zones: Array) -> Figure:
    fit, labels = result.fit, result.fit.bins.labels
    figure, panels = plots.panels(len(zones), 4, 2.1 if len(zones) > 2 else 4)
    for zone, plot in zip(zones, panels):
        counts, seen = fit.counts[zone], fit.counts[zone] > 0
        plot.vlines(labels[seen], 0.7, counts[seen], color="#bbbbbb", linewidth=2)
        plot.plot(labels[seen], from_each_bin_up(counts)[seen], ".", color=plots.BLUE, markersize=4)
        title = result.zones.names[zone][:22]
        if np.isfinite(fit.b[zone]):
            ends = np.array([fit.mc[zone], max(labels[seen][-1], fit.mc[zone] + 0.5)])
            plot.plot(ends, 10 ** (fit.a[zone] - fit.b[zone] * ends), color=plots.ORANGE)
            plot.axvline(fit.mc[zone], color=plots.GREY, linestyle=":")
            title += f", b {fit.b[zone]:.2f}"
        plots.label(plot, "M", title=title, log="y")
        plot.set_ylim(0.7, max(2 * counts.sum(), 10))
    return figure
