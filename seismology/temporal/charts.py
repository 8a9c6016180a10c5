"""The pictures of a fit in time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.messages import tr
from ..core.times import from_days, to_days
from ..figures import plots
from .estimates import uniform_residuals
from .triggering import AnyEstimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def intensity_chart(estimate: AnyEstimate, observation: Observation) -> Figure:
    """Each component's mean in 500 steps of time, since the peaks themselves are too narrow to draw."""
    figure, [plot] = plots.panels(height=3.4)
    intensity = estimate.intensity
    series = intensity.series
    edges = np.linspace(0, series.end, 501)
    recorded_days = np.diff(series.while_observed(lambda days: days, edges))
    years = plots.years_of(from_days(to_days(observation.start) + edges))
    middles = (years[1:] + years[:-1]) / 2
    names = (tr("Background"), tr("Own response"), tr("Outside response"))[: len(intensity.components(edges[:1]))]
    for part, (name, colour) in enumerate(zip(names, plots.SERIES)):
        rates = np.diff(intensity.compensator(edges, part)) / np.where(recorded_days > 1e-9, recorded_days, np.nan)
        if np.nan_to_num(rates).any():
            floored = np.maximum(rates, series.mean_rate / 100)
            plot.plot(middles, floored, color=colour, linewidth=0.9, label=name, zorder=5 - part)
    plots.shade_outages(plot, observation.gaps)
    plots.label(plot, tr("Year"), tr("Events a day"), log="y", legend=True)
    return figure


def residual_chart(time: Array, compensator: Array) -> Figure:
    """The observed and fitted counts through time, and the rescaled waits against their expected quantiles."""
    figure, (counts, waits) = plots.panels(2)
    n = len(compensator)
    drawn = np.unique(np.linspace(0, n - 1, 2000).astype(int))
    years = plots.years_of(time[drawn])
    counts.plot(years, drawn + 1, color=plots.BLUE, label=tr("Observed"))
    counts.plot(years, compensator[drawn], color=plots.ORANGE, label=tr("Fitted"))
    plots.label(counts, tr("Year"), tr("Events"), legend=True)
    waits.plot([0, 1], [0, 1], color=plots.GREY, linestyle=":")
    waits.plot((drawn + 0.5) / n, uniform_residuals(compensator)[drawn], color=plots.BLUE)
    plots.label(waits, tr("Fitted"), tr("Observed"))
    return figure
