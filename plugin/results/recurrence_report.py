"""The report of Gutenberg-Richter fits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from ...seismology.core.arrays import Array
from ...seismology.figures import plots
from ...seismology.recurrence import gibbs
from ...seismology.recurrence.binning import from_each_bin_up
from ...seismology.recurrence.gutenberg_richter import Method
from ...seismology.reports.page import MAX_TABLE_ROWS, Page
from ..i18n import tr

if TYPE_CHECKING:
    from .recurrence import ZoneRecurrence

TABLE = (
    "n_total",
    "mc",
    "n",
    "b",
    "b_low",
    "b_high",
    "rate",
    "return_period",
    "return_period_low",
    "return_period_high",
    "status",
)
STATISTICS = ("n_total", "mag_min", "mag_median", "mag_mean", "mag_max", "mag_sd")
CHAINS = ("a", "a_sd", "b", "b_sd", "r_hat", "ess", "mc_error", "aicc", "aicc_ls")


def describe_recurrence(page: Page, result: ZoneRecurrence, brief: bool = False) -> None:
    """Tables of the zones, and a plot for each of the busiest."""

    def table(names: tuple[str, ...]) -> None:
        columns = [next(column for column in result.columns if column.name == name) for name in names]
        page.zone_table(result.zones, columns, 12 if brief else MAX_TABLE_ROWS)

    table(TABLE[:-1] if brief else TABLE)
    page.paragraph(tr("Intervals take events to be independent. Aftershocks make the true ones wider."))
    busiest = result.zones.busiest(12 if brief else 60)
    caption = tr("Events in each magnitude bin (bars) and from it up (dots), the fitted law (line), and Mc (dotted).")
    for start in range(0, len(busiest), 12):
        page.figure(_frequency_figure(result, busiest[start : start + 12]), caption)
    if brief:
        return
    page.heading(tr("Magnitudes"))
    table(STATISTICS)
    if result.fit.settings.method == Method.BAYESIAN_REGRESSION:
        page.heading(tr("The Gibbs chains"))
        page.paragraph(
            tr("R-hat should be under 1.01. Both fits are scored by the same AICc, each at its own estimates."),
            tr("With priors this vague they should agree, and neither allows for the dependence of cumulative counts."),
        )
        table(CHAINS)
        fitted = np.flatnonzero(np.isfinite(result.fit.b))
        for zone in fitted[np.argsort(-result.fit.n[fitted], kind="stable")[:6]]:
            caption = tr(
                "Zone {name}: traces of the three chains, and densities after burn-in.", name=result.zones.names[zone]
            )
            page.figure(
                _chain_figure(gibbs.sample(result.fit.line, np.array([zone]), result.fit.settings.seed)), caption
            )


def _chain_figure(chains: gibbs.Chains) -> Figure:
    figure, panels = plots.panels(6, 3, 1.8)
    for trace, density, name, draws in zip(panels, panels[3:], ("a", "b", "tau"), (chains.a, chains.b, chains.tau)):
        kept = draws[0, :, gibbs.BURN_IN :]
        for chain, values, colour in zip(draws[0], kept, plots.SERIES):
            trace.plot(np.arange(10, gibbs.STEPS, 10), chain[10::10], color=colour, linewidth=0.3)
            density.hist(
                values,
                np.linspace(np.quantile(kept, 0.001), np.quantile(kept, 0.999), 40),
                density=True,
                histtype="step",
                color=colour,
            )
        plots.label(trace, tr("Step"), name)
        plots.label(density, name, tr("Density"))
    return figure


def _frequency_figure(result: ZoneRecurrence, zones: Array) -> Figure:
    fit, labels = result.fit, result.fit.bins.labels
    figure, panels = plots.panels(len(zones), 4, 2.1 if len(zones) > 2 else 4)
    for zone, plot in zip(zones, panels):
        counts = (fit.counts if fit.scaled_counts is None else fit.scaled_counts)[zone]
        seen = counts > 0
        plot.vlines(labels[seen], 0.7, counts[seen], color="#bbbbbb", linewidth=2)
        plot.plot(labels[seen], from_each_bin_up(counts)[seen], ".", color=plots.BLUE, markersize=4)
        title = result.zones.names[zone][:22]
        if np.isfinite(fit.b[zone]):
            ends = np.array([fit.mc[zone], max(labels[seen][-1], fit.mc[zone] + 0.5)])
            plot.plot(ends, 10 ** (fit.a[zone] - fit.b[zone] * ends), color=plots.ORANGE)
            plot.axvline(fit.mc[zone], color=plots.GREY, linestyle=":")
            title += f", b {fit.b[zone]:.2f}"
        plot.set_ylim(0.7, max(2 * counts.sum(), 10))
        plots.label(plot, "M", title=title, log="y")
    return figure
