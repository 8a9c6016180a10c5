"""The report of a fit in time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from ...seismology.core.times import from_days, to_days
from ...seismology.figures import plots
from ...seismology.figures.legends import VIRIDIS, Classes, Graduated, round_number
from ...seismology.figures.maps import Backdrop, zone_map
from ...seismology.reports.page import Page, interval_text
from ...seismology.tables.fields import Column
from ...seismology.tables.zones import Zones
from ...seismology.temporal.forecast import Forecast
from ..i18n import tr

if TYPE_CHECKING:
    from ...seismology.temporal.result import TemporalFit


def describe_fit(
    page: Page, result: TemporalFit, forecast: Forecast | None, zones: tuple[Zones, list[Column], Graduated] | None
) -> None:
    fit = result.estimate
    page.table(
        [tr("Parameter"), tr("Estimate"), tr("Standard error")],
        zip(fit.names, (round_number(v, 5) for v in fit.values), fit.errors),
    )
    figures = [round_number(value, 7) for value in (fit.log_likelihood, fit.aic)]
    page.table(
        [tr("Log-likelihood"), "AIC", tr("Branching ratio"), tr("KS distance"), tr("KS p-value")],
        [[*figures, fit.branching_ratio, *result.ks_test]],
    )
    page.paragraph(
        tr("Times are in days. The branching ratio is the mean number of events that each one triggers directly.")
    )
    page.figure(
        _intensity_figure(result), tr("The mean intensity in short steps of time, by component. Outages are shaded.")
    )
    caption = tr(
        "Left: observed and fitted counts. Right: if the model is right, the rescaled waits follow the diagonal."
    )
    page.figure(_residual_figure(result), caption)
    if result.rivals:
        page.heading(tr("Choice of orders"))
        header = [tr("Trend"), tr("Harmonics"), tr("Own response"), tr("Outside response"), "AIC"]
        page.table(header, ([*rival.model.orders, round_number(rival.aic, 7)] for rival in result.rivals))
    if forecast is not None:
        _describe_forecast(page, forecast, str(np.datetime_as_string(result.observation.end, "D")))
    if zones is not None:
        page.heading(tr("Zones"))
        (areas, columns, style), backdrop = zones, Backdrop(page.simulated)
        ratios = Classes(tr("Branching ratio"), "", (0.2, 0.4, 0.6, 0.8, 1), VIRIDIS)
        for column, classes in ((columns[3], style.classes), (columns[4], ratios)):
            page.figure(zone_map(areas.shapes, column.values, classes, style.missing, backdrop), classes.title)
        areas.tabulate(page, columns[1:] + columns[:1])


def chance_label(forecast: Forecast) -> str:
    return tr("Chance") if np.isnan(forecast.mag) else tr("Chance of M {mag:g} and up", mag=forecast.mag)


def _describe_forecast(page: Page, forecast: Forecast, start: str) -> None:
    page.heading(tr("Forecast from {date}", date=start))
    chance = chance_label(forecast)
    bands = {tr("Number of events"): forecast.counts[1:], chance: forecast.chance}
    if bands := {name: band for name, band in bands.items() if np.isfinite(band[0]).any()}:
        figure, panels = plots.panels(len(bands))
        for plot, (name, (middle, low, high)) in zip(panels, bands.items()):
            plot.fill_between(forecast.days, low, high, color="#d5d5d5")
            plot.plot(forecast.days, middle, color=plots.ORANGE)
            plots.label(plot, tr("Days ahead"), name)
        caption = tr(
            "The bands hold 95 % of the simulated counts, and the simulation's own error in the chance. Neither allows "
            "for error in the parameters."
        )
        page.figure(figure, caption)
    shown = np.unique(np.minimum([0, 6, len(forecast.days) - 1], len(forecast.days) - 1))
    limits = np.where(np.isnan(forecast.counts[3]), np.nan, forecast.counts[2:])
    rows = (
        [forecast.days[at], forecast.counts[0, at], interval_text(*limits[:, at]), forecast.chance[0, at]]
        for at in shown
    )
    page.table([tr("Days ahead"), tr("Mean number"), tr("95 % interval"), chance], rows)


def _intensity_figure(result: TemporalFit) -> Figure:
    figure, [plot] = plots.panels(height=3.4)
    series, intensity = result.series, result.estimate.intensity
    edges = np.linspace(0, series.end, 501)
    recorded = np.diff(series.while_observed(lambda days: days, edges))
    years = plots.years_of(from_days(to_days(result.observation.start) + edges))
    names = (tr("Background"), tr("Own response"), tr("Outside response"))[: len(intensity.components(edges[:1]))]
    mean = len(series.fitted) / series.observed_days
    for part, (name, colour) in enumerate(zip(names, plots.SERIES)):
        rates = np.diff(intensity.compensator(edges, part)) / np.where(recorded > 1e-9, recorded, np.nan)
        if np.nan_to_num(rates).any():
            plot.plot(
                (years[1:] + years[:-1]) / 2,
                np.maximum(rates, mean / 100),
                color=colour,
                linewidth=0.9,
                label=name,
                zorder=5 - part,
            )
    plots.shade_outages(plot, result.observation.gaps)
    plots.label(plot, tr("Year"), tr("Events a day"), log="y", legend=True)
    return figure


def _residual_figure(result: TemporalFit) -> Figure:
    figure, (counts, waits) = plots.panels(2)
    n = len(result.compensator)
    shown, years = np.unique(np.linspace(0, n - 1, 2000).astype(int)), plots.years_of(result.catalog.time[-n:])
    counts.plot(years[shown], shown + 1, color=plots.BLUE, label=tr("Observed"))
    counts.plot(years[shown], result.compensator[shown], color=plots.ORANGE, label=tr("Fitted"))
    waits.plot([0, 1], [0, 1], color=plots.GREY, linestyle=":")
    waits.plot(
        (shown + 0.5) / n,
        np.sort(-np.expm1(-np.maximum(np.diff(result.compensator, prepend=0), 0)))[shown],
        color=plots.BLUE,
    )
    plots.label(counts, tr("Year"), tr("Events"), legend=True)
    plots.label(waits, tr("Fitted"), tr("Observed"))
    return figure
