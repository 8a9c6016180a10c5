"""What the reports and summaries of the models in time share."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..core.messages import tr
from ..figures.context import Backdrop
from ..figures.legends import VIRIDIS, Classes, round_number
from ..figures.maps import graduated_map
from ..io.saved_models import temporal_model
from ..temporal.forecast import Forecast
from ..temporal.result import HawkesFit, TemporalFit
from ..temporal.zones import ZoneFits
from .page import Page, interval_text


def summary(fit: TemporalFit) -> dict[str, Any]:
    forecast, by_zone = fit.forecast, fit.zones
    ks_d, ks_p = fit.ks_test
    return {
        "n": len(fit.series.fitted),
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "parameters": {name: {"estimate": value, "se": fit.errors[name]} for name, value in fit.values.items()},
        "branching_ratio": fit.branching_ratio,
        "ks_d": ks_d,
        "ks_p": ks_p,
        "forecast": forecast and {column.name: column.values for column in forecast.columns()},
        "forecast_mag": forecast and forecast.mag,
        "forecast_simulations": forecast and forecast.runs,
        "zones": by_zone and by_zone.zones.records(by_zone.columns()),
        "model": temporal_model(fit),
    }


def describe(page: Page, fit: TemporalFit) -> None:
    page.table(
        [tr("Parameter"), tr("Estimate"), tr("Standard error")],
        [(name, round_number(value, 5), fit.errors[name]) for name, value in fit.values.items()],
    )
    page.table(
        [tr("Log-likelihood"), "AIC", tr("Branching ratio"), tr("KS distance"), tr("KS p-value")],
        [[round_number(fit.log_likelihood, 7), round_number(fit.aic, 7), fit.branching_ratio, *fit.ks_test]],
    )
    page.paragraph(
        tr("Times are in days. The branching ratio is the mean number of events that each one triggers directly.")
    )
    page.figure(fit.plot(), tr("The mean intensity in short steps of time, by component. Outages are shaded."))
    page.figure(
        fit.plot_residuals(),
        tr("Left: observed and fitted counts. Right: if the model is right, the rescaled waits follow the diagonal."),
    )
    if isinstance(fit, HawkesFit) and fit.rivals:
        page.heading(tr("Choice of orders"))
        header = [tr("Trend"), tr("Harmonics"), tr("Own response"), tr("Outside response"), "AIC"]
        page.table(header, ([*rival.model.orders, round_number(rival.aic, 7)] for rival in fit.rivals))
    if fit.forecast is not None:
        _describe_forecast(page, fit.forecast, str(np.datetime_as_string(fit.observation.end, "D")))
    if fit.zones is not None:
        _describe_zones(page, fit.zones)


def _describe_forecast(page: Page, forecast: Forecast, start: str) -> None:
    page.heading(tr("Forecast from {date}", date=start))
    if forecast.bands:
        caption = tr(
            "The bands hold 95 % of the simulated counts, and the simulation's own error in the chance. Neither allows "
            "for error in the parameters."
        )
        page.figure(forecast.plot(), caption)
    mean, _, low, high = forecast.counts
    low = np.where(np.isnan(high), np.nan, low)
    last = len(forecast.days) - 1
    rows = [
        [forecast.days[step], mean[step], interval_text(low[step], high[step]), forecast.chance[0, step]]
        for step in sorted({0, min(6, last), last})
    ]
    page.table([tr("Days ahead"), tr("Mean number"), tr("95 % interval"), forecast.chance_label], rows)


def _describe_zones(page: Page, fits: ZoneFits) -> None:
    page.heading(tr("Zones"))
    style = fits.style
    ratios = Classes(fits.zones.titled(tr("Branching ratio")), "", (0.2, 0.4, 0.6, 0.8, 1), VIRIDIS)
    for values, classes in ((fits.rate_per_area, style.classes), (fits.branching_ratio, ratios)):
        figure = graduated_map(
            fits.zones.shapes, values, replace(style, classes=classes), fits.status, Backdrop(page.simulated)
        )
        page.figure(figure, classes.title)
    status, *figures = fits.columns()
    page.zone_table(fits.zones, [*figures, status])
