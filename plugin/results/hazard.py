"""Hazard sources, and what a hazard model assumes."""

from __future__ import annotations

import numpy as np

from ...seismology.arrays import Array
from ...seismology.hazard.curves import HazardModel
from ...seismology.hazard.point_sources import PointSources
from ...seismology.hazard.regimes import Regime
from ..i18n import tr
from ..inputs.events import SIMULATED
from ..outputs.features import Column, Features, of_points
from ..reports.page import Page
from ..styles.legends import RATES, Classes, Graduated, log_breaks

REGIMES = {Regime.CRUST: tr("crust"), Regime.INTERFACE: tr("interface"), Regime.SLAB: tr("slab")}


def source_features(sources: PointSources, simulated: bool) -> tuple[Features, Graduated]:
    labels = np.array([regime.label for regime in Regime], dtype=object)
    columns = [
        Column("depth_km", sources.depth_km, tr("Depth (km)")),
        Column("a", sources.a, tr("a-value (a year)")),
        Column("b", sources.b, tr("b-value")),
        Column("mmin", sources.mmin, tr("Smallest magnitude")),
        Column("mmax", sources.mmax, tr("Largest magnitude")),
        Column("regime", labels[sources.regime], tr("Regime")),
        Column("rate", sources.annual_rate, tr("Events a year")),
        *[Column(SIMULATED, np.ones(len(sources), dtype=bool), tr("Simulated"))] * simulated,
    ]
    classes = Classes(tr("Events a year"), tr("a year"), log_breaks(sources.annual_rate, decades=3), RATES)
    return of_points(sources.lon, sources.lat, columns), Graduated("rate", classes)


def describe_model(page: Page, model: HazardModel, ground: str) -> None:
    """Everything that a hazard result assumes."""
    settings, rows = model.settings, []
    page.heading(tr("What the hazard model assumes"))
    page.caution(
        tr(
            "This is a screening estimate from the sources below. It does not replace the map of a building code, "
            "such as SNI 1726, or a study of the site."
        )
    )
    for regime in model.regimes:
        points = model.points[model.points.regime == regime]
        models = ", ".join(f"{each.name} ({weight:.2g})" for each, weight in settings.weighted(regime))
        spans = [span(values) for values in (points.b, points.mmin, points.mmax, points.depth_km)]
        rows.append([REGIMES[regime], len(points), points.annual_rate.sum(), *spans, models, settings.reach_km(regime)])
    header = [tr("Regime"), tr("Point sources"), tr("Events a year"), "b", "Mmin", "Mmax", tr("Depth (km)")]
    page.table([*header, tr("Models (weight)"), tr("Reach (km)")], rows)
    finite = tr("Ruptures of point sources have a size that suits their regime, and no preferred strike.")
    page.bullets(
        [
            tr("Earthquakes follow a Poisson process, at rates that do not change. Magnitudes are taken to be Mw."),
            finite if settings.finite else tr("Ruptures are points, which understates hazard by about 15 %."),
            tr("Scatter about the median is cut at {count:g} standard deviations.", count=settings.truncation),
            tr("The ground has Vs30 {vs30}. Basins, slopes, liquefaction and tsunamis are left out.", vs30=ground),
            tr("Every site is taken to be in the fore-arc, which overstates shaking from the slab behind the arc."),
        ]
    )


def span(values: Array) -> str:
    ends = sorted({round(float(end), 2) for end in ((values.min(), values.max()) if len(values) else ())})
    return "\u2013".join(f"{end:g}" for end in ends)
