"""The pictures of a site report. Their margins are fixed and their ticks few, so that they draw quickly."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..catalog.regimes import Regime
from ..core.messages import tr
from ..figures import plots
from ..ground_motion.imt import PGV, unit_of
from ..hazard.disaggregation import DEFAULTS as BINS
from ..hazard.legends import REGIME_NAMES
from ..risk.site_result import Breakdown, SiteReport

RATE_LIMITS = (1e-5, 0.1)
MOST_CURVES = 4
LEAST_PERCENT = 0.2
_BAND = {"alpha": 0.15, "linewidth": 0}


def _blank(width_px: int) -> tuple[Any, Any]:
    height_px = 170 + width_px // 4
    figure = plots.new_figure(figsize=(width_px / 100, height_px / 100), dpi=100)
    plot = figure.add_axes([76 / width_px, 42 / height_px, 1 - 88 / width_px, 1 - 50 / height_px])
    plot.tick_params(labelsize=8)
    plot.grid(color="#e8e8e8", linewidth=0.6)
    plot.set_axisbelow(True)
    plots.number_ticks(plot.xaxis, plot.yaxis)
    for side in ("top", "right"):
        plot.spines[side].set_visible(False)
    return figure, plot


def curves(found: SiteReport, width_px: int) -> Any:
    """Of the first featured measures that are in one unit."""
    figure, plot = _blank(width_px)
    unit = unit_of(found.featured[0])
    imts = [imt for imt in found.featured if unit_of(imt) == unit][:MOST_CURVES]
    rows = [found.imts.index(imt) for imt in imts]
    least, most = min(RATE_LIMITS[0], 0.5 / max(found.return_periods)), RATE_LIMITS[1]
    for imt, row, colour in zip(imts, rows, plots.SERIES):
        rates = np.maximum(found.rates[row], least / 100)
        plot.plot(found.levels[row], rates, color=colour, label=imt)
        plot.fill_betweenx(rates, *found.level_range[:, row], color=colour, **_BAND)
    for years in found.return_periods:
        plot.axhline(1 / years, color=plots.GREY, linestyle=":", linewidth=1)
    seen = found.levels[rows][found.rates[rows] > least]
    highest = 2 * (seen.max() if len(seen) else found.levels[rows].min())
    plot.set(xlim=(highest / 500, highest), ylim=(least, most))
    label = tr("Level (g)") if unit == "g" else tr("Level (cm/s)")
    plots.label(plot, label, tr("Exceedances a year"), log="xy")
    plot.legend(fontsize=8, frameon=False, loc="lower left")
    plot.minorticks_off()
    return figure


def spectra(found: SiteReport, width_px: int) -> Any:
    """With PGA at a period of 0."""
    figure, plot = _blank(width_px)
    rows = found.periods != PGV
    for at, (years, colour) in enumerate(zip(found.return_periods, 2 * plots.SERIES)):
        label = tr("{years:g} years", years=years)
        plot.plot(found.periods[rows], found.motions[rows, at], "o-", color=colour, markersize=3, label=label)
        plot.fill_between(found.periods[rows], *found.motion_range[:, rows, at], color=colour, **_BAND)
    plot.set_ylim(bottom=0)
    plots.label(plot, tr("Period (s)"), tr("Level (g)"))
    plot.legend(fontsize=8, frameon=False, loc="upper right")
    return figure


def disaggregation(breakdown: Breakdown, width_px: int) -> Any:
    """A circle for each regime, magnitude and distance, whose area is its share."""
    figure, plot = _blank(width_px)
    percent = 100 * breakdown.rates.sum(axis=3) / breakdown.rates.sum()
    for regime, colour in zip(Regime, plots.SERIES):
        mag, distance = np.nonzero(percent[regime] > LEAST_PERCENT)
        if len(mag):
            centres = (distance + 0.5) * BINS.distance_width_km, (mag + 0.5) * BINS.mag_width
            plot.scatter(*centres, s=25 * percent[regime, mag, distance], color=colour, alpha=0.6, linewidths=0)
            label = f"{plots.literal(REGIME_NAMES[regime])}: {percent[regime].sum():.0f} %"
            plot.plot([], [], "o", color=colour, alpha=0.6, label=label)
    _, mag, distance = np.nonzero(percent > LEAST_PERCENT)
    if len(mag):
        plot.set_xlim(0, max(1.5 * (distance.max() + 1) * BINS.distance_width_km, 100))
        plot.set_ylim((mag.min() - 0.5) * BINS.mag_width, (mag.max() + 1.5) * BINS.mag_width)
    plots.label(plot, tr("Rupture distance (km)"), tr("Magnitude"))
    plot.legend(fontsize=8, frameon=False, loc="lower right")
    return figure
