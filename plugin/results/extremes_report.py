"""The report of extreme-value fits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from ...seismology.core.arrays import Array
from ...seismology.extremes import gev
from ...seismology.extremes.blocks import mean_excess
from ...seismology.figures import plots
from ...seismology.figures.maps import Backdrop, zone_map
from ...seismology.reports.page import Page
from ...seismology.tables.fields import Column
from ..i18n import tr

if TYPE_CHECKING:
    from .extremes import ZoneExtremes

PLOTTED = 40


def describe_extremes(page: Page, result: ZoneExtremes, edges: Array, chances: Array) -> None:
    zones, style, columns = result.zones, result.style, {column.name: column for column in result.columns}
    if len(zones.names) > 1:
        figure = zone_map(zones.shapes, result.shown.values, style.classes, style.missing, Backdrop(page.simulated))
        page.figure(figure, style.classes.title)
    page.heading(tr("Return levels"))
    page.zone_table(
        zones, [columns["mag_max"], *(column for name, column in columns.items() if name.startswith("level"))]
    )
    page.heading(tr("The fits"))
    page.zone_table(
        zones,
        [columns[name] for name in "n_blocks n_censored mu mu_se sigma sigma_se xi xi_se ks_d ks_p status".split()],
    )
    page.heading(tr("Upper bound"))
    page.caution(
        tr(
            "A bound is the end of a fitted curve, not a physical limit. It is infinite wherever the data allow xi to "
            "be 0 or more."
        )
    )
    page.zone_table(zones, [columns[name] for name in ("mag_max", "bound", "bound_low", "bound_high")])
    page.heading(tr("Probabilities of the bands"))
    names = [
        f"< {edges[1]:g}",
        *(f"{low:g}\u2013{high:g}" for low, high in zip(edges[1:-2], edges[2:-1])),
        f"> {edges[-2]:g}",
    ]
    page.zone_table(zones, [Column(name, np.round(values, 5), name) for name, values in zip(names, chances.T)])
    fitted = np.flatnonzero(np.isfinite(result.fit.theta[:, 0]))
    chosen = np.sort(fitted[np.argsort([-len(zones.members[zone]) for zone in fitted], kind="stable")[:PLOTTED]])
    caption = tr(
        "Left: return levels, with 95 % intervals. Middle: a good fit follows the diagonal. Right: the mean excess "
        "of the maxima falls in a straight line where the tail is bounded."
    )
    for start in range(0, len(chosen), 5):
        page.figure(_figure(result, chosen[start : start + 5]), caption)


def _figure(result: ZoneExtremes, zones: Array) -> Figure:
    figure, panels = plots.panels(3 * len(zones), 3, 2.1 if len(zones) > 1 else 3)
    for zone, levels, quantiles, excess in zip(zones, panels[::3], panels[1::3], panels[2::3]):
        sample, theta, per_year = result.maxima.samples[zone], result.fit.theta[zone], result.blocks_a_year
        seen, n = np.sort(sample.x[sample.observed]), sample.used.sum()
        chance = ((np.arange(n) + 0.56) / (n + 0.12))[n - len(seen) :]  # Gringorten's plotting positions
        years = np.geomspace(1.05 / per_year, 1.5 * max(*result.years, n / per_year), 60)
        levels.plot(years, gev.return_level(theta, years, per_year), color=plots.ORANGE)
        levels.plot(1 / (1 - chance) / per_year, seen, ".", color=plots.BLUE, markersize=4)
        levels.vlines(result.years, *np.minimum(result.sure.level_interval[..., zone], 10), color=plots.GREY)
        levels.set_ylim(seen[0] - 0.2, min(levels.get_ylim()[1], 10))
        quantiles.plot(seen[[0, -1]], seen[[0, -1]], color=plots.ORANGE)
        quantiles.plot(gev.quantile(theta, chance), seen, ".", color=plots.BLUE, markersize=4)
        thresholds = np.unique(seen)[:-1]
        excess.plot(thresholds, mean_excess(seen, thresholds), ".-", color=plots.BLUE, markersize=4)
        plots.label(levels, tr("Return period (years)"), "M", result.zones.names[zone][:30], log="x")
        plots.label(quantiles, tr("Fitted"), tr("Observed"))
        plots.label(excess, tr("Threshold"), tr("Mean excess"))
    return figure
