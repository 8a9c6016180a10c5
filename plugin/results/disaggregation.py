"""Disaggregation as a table and a report."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ...seismology.catalog.regimes import Regime
from ...seismology.core.arrays import Array
from ...seismology.figures import plots
from ...seismology.ground_motion.imt import imt_name
from ...seismology.hazard.disaggregation import EPSILON_EDGES, Disaggregation
from ...seismology.reports.page import Page
from ...seismology.tables.fields import Column
from ..hazard_parameters import REGIMES
from ..i18n import tr
from ..inputs.sites import Sites
from ..job import Job
from ..legacy import of_table, write_report, write_summary, write_vector
from .hazard_assumptions import describe_model, span


def write_disaggregation(job: Job, sites: Sites, found: Disaggregation) -> None:
    names, first, model = sites.layer.feature_names(), found.settings, found.model
    site, regime, mag, distance, epsilon = cells = np.nonzero(found.rates)
    rates, totals = found.rates[cells], found.annual_rate
    columns = [
        Column("site", np.array(names, dtype=object)[site], tr("Site")),
        Column("site_row", site + 1, tr("Row of the site")),
        Column("level_g", found.level_g[site], tr("Level (g)")),
        Column("regime", np.array([each.label for each in Regime], dtype=object)[regime], tr("Regime")),
        *_bounds("mag", np.round(np.array([mag, mag + 1]) * first.mag_width, 6), tr("Magnitude")),
        *_bounds("km", np.array([distance, distance + 1]) * first.distance_width_km, tr("Rupture distance (km)")),
        *_bounds("epsilon", EPSILON_EDGES[np.array([epsilon, epsilon + 1])], "Epsilon"),
        Column("annual_rate", rates, tr("Exceedances a year")),
        Column("share", rates / totals[site], tr("Share of the site's hazard")),
    ]
    write_vector(job, "OUTPUT", of_table(columns))
    keys = ("level_g", "mean_mag", "mean_distance_km", "mean_epsilon")
    records = [
        {"site": name, "annual_rate": total, **{key: getattr(found, key)[at] for key in keys}}
        for at, (name, total) in enumerate(zip(names, totals))
    ]
    write_summary(job, {"imt": imt_name(model.settings.periods[0]), "sites": records})
    job.set_figures(MEAN_MAG=found.mean_mag[0], MEAN_KM=found.mean_distance_km[0])

    def fill(page: Page) -> None:
        header = [
            tr("Site"),
            tr("Exceedances a year"),
            f"{imt_name(model.settings.periods[0])} (g)",
            tr("Mean magnitude"),
        ]
        page.table(
            [*header, tr("Mean distance (km)"), tr("Mean epsilon")], (list(record.values()) for record in records)
        )
        for at in np.flatnonzero(totals)[:20]:
            page.figure(
                _figure(found, at),
                tr("{name}: shares of the hazard at {level:.3g} g.", name=names[at], level=found.level_g[at]),
            )
        describe_model(page, model, f"{span(sites.vs30)} m/s")

    write_report(job, fill)


def _bounds(stem: str, edges: Array, alias: str) -> list[Column]:
    return [
        Column(f"{stem}_from", edges[0], tr("{figure}, from", figure=alias)),
        Column(f"{stem}_to", edges[1], tr("{figure}, to", figure=alias)),
    ]


def _figure(found: Disaggregation, at: int) -> Figure:
    figure, (cells, epsilons) = plots.panels(2, height=3.6)
    percent, below = 100 * found.rates[at] / found.rates[at].sum(), np.zeros(len(EPSILON_EDGES) - 1)
    names = ["< -2", "-2, -1", "-1, 0", "0, 1", "1, 2", "> 2"]
    for regime, colour in zip(Regime, plots.SERIES):
        if not percent[regime].any():
            continue
        shares = percent[regime].sum(axis=2)
        mag, distance = np.nonzero(shares > 0.05)
        places = (distance + 0.5) * found.settings.distance_width_km, (mag + 0.5) * found.settings.mag_width
        cells.scatter(*places, s=25 * shares[mag, distance], color=colour, alpha=0.6, linewidths=0)
        heights = percent[regime].sum(axis=(0, 1))
        epsilons.bar(names, heights, bottom=below, color=colour, label=f"{REGIMES[regime.name]}: {heights.sum():.0f} %")
        below = below + heights
    cells.margins(0.12)
    plots.label(cells, tr("Rupture distance (km)"), tr("Magnitude"))
    plots.label(epsilons, "Epsilon", "%", legend=True)
    return figure
