"""Quadrats and K functions."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...seismology.core.arrays import Array
from ...seismology.figures import plots
from ...seismology.figures.legends import DIVERGING, RATES, Classes, Graduated, log_breaks, round_number
from ...seismology.figures.maps import Backdrop, zone_map
from ...seismology.reports.page import Page
from ...seismology.spatial.envelopes import Envelope
from ...seismology.spatial.pattern import Pattern
from ...seismology.spatial.ripley import besag_l, pair_correlation
from ...seismology.tables.fields import Column
from ..i18n import tr
from ..job import Job
from ..legacy import of_cells, of_table, write_report, write_summary, write_vector


def draw_envelope(plot: Any, r_km: Array, envelope: Envelope) -> None:
    observed, low, mean, high = (
        besag_l(k) - r_km for k in (envelope.observed, envelope.low, envelope.mean, envelope.high)
    )
    plot.fill_between(r_km, low, high, color="#d5d5d5", label=tr("95 % of simulations"))
    plot.plot(r_km, mean, color=plots.GREY, linestyle=":")
    plot.plot(r_km, observed, color=plots.ORANGE, label=tr("Observed"))
    plots.label(plot, "r (km)", "L(r) - r (km)", tr("Inhomogeneous K") if envelope.inhomogeneous else "K", legend=True)


def verdict(envelope: Envelope) -> str:
    if envelope.p_value <= 0.05:
        return tr(
            "Over all distances at once, the events differ from the simulations (p = {p:.2g}).", p=envelope.p_value
        )
    return tr("Over all distances at once, the events are like the simulations (p = {p:.2g}).", p=envelope.p_value)


def write_pattern(job: Job, found: Pattern) -> None:
    quadrats, fitted = found.quadrats, found.fitted_quadrats
    columns = [
        Column("cell_id", quadrats.index + 1, tr("Cell")),
        Column("count", quadrats.counts, tr("Events")),
        Column("expected", quadrats.expected, tr("Expected if even")),
        Column("residual", quadrats.residuals, tr("Pearson residual")),
    ]
    if fitted is not None:
        columns.append(Column("fit_expected", fitted.expected, tr("Expected from the intensity")))
        columns.append(Column("fit_residual", fitted.residuals, tr("Pearson residual from the intensity")))
    style = Graduated("residual", Classes(tr("Pearson residual"), "", (-8, -4, -2, 2, 4, 8), DIVERGING))
    write_vector(job, "OUTPUT", of_cells(quadrats.cells, columns), style)
    curves = _curves(found)
    write_vector(job, "K_TABLE", of_table(curves))
    write_report(job, lambda page: _describe(page, found, style.classes))
    tests = {
        name: test and {"chi2": test.chi2, "df": len(test.counts) - 1, "p": test.p_value}
        for name, test in (("quadrat", quadrats), ("quadrat_fitted", fitted))
    }
    envelopes = {"envelope_inhom_p" if each.inhomogeneous else "envelope_p": each.p_value for each in found.envelopes}
    write_summary(
        job, {"n": len(found.events), **tests, **envelopes, "k": {column.name: column.values for column in curves}}
    )
    job.set_figures(CHI2=quadrats.chi2, P_VALUE=quadrats.p_value)


def _curves(found: Pattern) -> list[Column]:
    r, columns = (
        found.r_km,
        [
            Column("r_km", found.r_km, "r (km)"),
            Column("k_poisson", np.pi * found.r_km**2, tr("K of a Poisson process")),
        ],
    )
    kinds = [("", found.k.k, ""), ("_inhom", found.k.k_inhom, f", {tr('inhomogeneous')}")][
        : 1 + (found.fitted_quadrats is not None)
    ]
    for at, (suffix, k, kind) in enumerate(kinds):
        columns.append(Column(f"k{suffix}", k, f"K (km\u00b2){kind}"))
        columns.append(Column(f"l{suffix}", besag_l(k), f"L (km){kind}"))
        columns.append(Column(f"g{suffix}", pair_correlation(k, r), tr("Pair correlation") + kind))
        for envelope in found.envelopes[at : at + 1]:
            columns.append(Column(f"k{suffix}_low", envelope.low, tr("Lower envelope of K") + kind))
            columns.append(Column(f"k{suffix}_high", envelope.high, tr("Upper envelope of K") + kind))
    return columns


def _describe(page: Page, found: Pattern, residuals: Classes) -> None:
    quadrats, backdrop = found.quadrats, Backdrop(page.simulated)
    counts = Classes(tr("Events in each quadrat"), "", log_breaks(quadrats.counts * 1.0), RATES)
    for values, classes in ((quadrats.counts, counts), (quadrats.residuals, residuals)):
        page.figure(zone_map(quadrats.cells.shapes(), values, classes, "", backdrop), classes.title)
    tests = [(tr("The rate is even"), quadrats), (tr("The rate follows the intensity"), found.fitted_quadrats)]
    rows = (
        [name, test.chi2, len(test.counts) - 1, round_number(test.p_value) if test.p_value > 1e-5 else "< 0.00001"]
        for name, test in tests
        if test
    )
    page.table([tr("Hypothesis"), "\u03c7\u00b2", tr("Degrees of freedom"), "p"], rows)
    page.paragraph(tr("The test takes events to be independent, so clusters alone can make it reject."))
    figure, (sizes, pairs) = plots.panels(2)
    sizes.plot(found.r_km, found.k.k, color=plots.ORANGE, label=tr("Observed"))
    sizes.plot(found.r_km, np.pi * found.r_km**2, color=plots.GREY, linestyle=":", label="Poisson")
    pairs.plot(found.r_km, pair_correlation(found.k.k, found.r_km), color=plots.ORANGE)
    pairs.axhline(1, color=plots.GREY, linestyle=":")
    plots.label(sizes, "r (km)", "K (km\u00b2)", legend=True)
    plots.label(pairs, "r (km)", tr("Pair correlation"))
    page.figure(figure, tr("Above the dotted lines, events have more neighbours than chance would give them."))
    for envelope in found.envelopes:
        figure, [plot] = plots.panels()
        draw_envelope(plot, found.r_km, envelope)
        page.figure(figure, verdict(envelope))
