"""The counts of a fit through time, against those observed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..core.arrays import Array
from ..core.messages import tr
from ..core.progress import SILENT, Progress
from ..core.times import from_days
from ..figures import plots
from .history import History
from .model import SpaceTimeModel

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STEPS = 120


def expected_so_far(model: SpaceTimeModel, history: History, progress: Progress = SILENT) -> tuple[Array, Array, Array]:
    """Some days from the start to the end, and by each the targets expected in all and from the background alone."""
    days = np.union1d(np.linspace(history.start, history.end, STEPS + 1), history.spells.ravel())
    totals = np.zeros(len(days))
    for kernel in model.kernels:
        progress.check()
        inside = history.region.share_inside(history.lon, history.lat, kernel.D(history.m), kernel.rho)
        productivity = kernel.K(history.m) * kernel.S(history.m) * inside
        for step, count in enumerate(np.searchsorted(history.days, days)):
            progress.check()
            totals[step] += productivity[:count] @ kernel.G(days[step] - history.days[:count])
    is_recorded = np.searchsorted(history.spells.ravel(), (days[1:] + days[:-1]) / 2) % 2
    triggered, background = (
        np.append(0, np.cumsum(np.diff(total) * is_recorded)) for total in (totals, model.background_rate * days)
    )
    return days, triggered + background, background


def residual_chart(model: SpaceTimeModel, history: History, p_background: Array, progress: Progress = SILENT) -> Figure:
    """Cumulative counts of all events, and of the background, in which each event counts by its chance."""
    days, expected, background = expected_so_far(model, history, progress)
    so_far = np.searchsorted(history.days[history.targets], days)
    observed_background = np.append(0, np.cumsum(p_background))[so_far]
    years = plots.years_of(from_days(days))
    figure, (left, right) = plots.panels(2)
    for plot, name, observed, fitted in (
        (left, tr("Events"), so_far, expected),
        (right, tr("Background events"), observed_background, background),
    ):
        plot.plot(years, observed, color=plots.BLUE, label=tr("Observed"))
        plot.plot(years, fitted, color=plots.ORANGE, label=tr("Fitted"))
        plots.shade_outages(plot, from_days(history.gaps))
        plots.label(plot, tr("Year"), name, legend=True)
    return figure
