"""The report of extreme-value fits."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core.messages import Message, number, tr
from ..core.parallel import slices
from ..extremes.zones import ZoneExtremes
from ..tables.fields import Column
from .page import Page

ALGORITHM = "extremevalues"
TITLE = Message("Extreme magnitudes")
FITS = ("n_blocks", "n_censored", "mu", "mu_se", "sigma", "sigma_se", "xi", "xi_se", "ks_d", "ks_p", "status")
BOUNDS = ("mag_max", "bound", "bound_low", "bound_high")
MOST_PLOTTED, ZONES_A_FIGURE = 40, 5


def summary(result: ZoneExtremes) -> dict[str, Any]:
    chances = result.fit.band_probabilities(result.band_edges)
    records = ({**record, "bands": own} for record, own in zip(result.zones.records(result.columns), chances))
    return {"band_edges": [-np.inf, *result.band_edges, np.inf], "zones": records}


def describe(page: Page, result: ZoneExtremes) -> None:
    zones = result.zones
    if len(zones) > 1:
        page.figure(result.plot(), result.style.classes.title)
    page.heading(tr("Return levels"))
    levels = [column for column in result.columns if column.name.startswith("level")]
    page.zone_table(zones, [result.column("mag_max"), *levels])
    page.heading(tr("The fits"))
    page.zone_table(zones, [result.column(name) for name in FITS])
    page.heading(tr("Upper bound"))
    page.caution(
        tr(
            "A bound is the end of a fitted curve, not a physical limit. It is infinite wherever the data allow xi to "
            "be 0 or more."
        )
    )
    page.zone_table(zones, [result.column(name) for name in BOUNDS])
    page.heading(tr("Probabilities of the bands"))
    page.zone_table(zones, _band_columns(result))

    fitted = np.flatnonzero(result.fit.fitted).tolist()
    busiest = sorted(sorted(fitted, key=lambda zone: -len(zones.members[zone]))[:MOST_PLOTTED])
    caption = tr(
        "Left: return levels, with 95 % intervals. Middle: a good fit follows the diagonal. Right: the mean excess "
        "of the maxima falls in a straight line where the tail is bounded."
    )
    for part in slices(len(busiest), ZONES_A_FIGURE):
        page.figure(result.plot_fits(busiest[part]), caption)


def _band_columns(result: ZoneExtremes) -> list[Column]:
    edges = result.band_edges
    between = [f"{number(low)}\u2013{number(high)}" for low, high in zip(edges, edges[1:])]
    names = [f"< {number(edges[0])}", *between, f"> {number(edges[-1])}"]
    chances = np.round(result.fit.band_probabilities(edges), 5)
    return [Column(name, values, name) for name, values in zip(names, chances.T)]
