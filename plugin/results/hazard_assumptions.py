"""Everything that a hazard result assumes, for its report."""

from __future__ import annotations

import numpy as np

from ...seismology.catalog.regimes import Regime
from ...seismology.core.arrays import Array
from ...seismology.hazard.curves import HazardModel
from ...seismology.reports.page import Page
from ...seismology.sources.aftershocks import Aftershocks
from ...seismology.sources.faults.fault import Fault
from ..hazard_parameters import REGIMES
from ..i18n import tr, tr_message

DISTRIBUTIONS = (tr("Truncated exponential"), tr("Characteristic"), tr("Mmax only"))


def span(values: Array) -> str:
    ends = sorted({round(float(end), 2) for end in ((values.min(), values.max()) if len(values) else ())})
    return "\u2013".join(f"{end:g}" for end in ends)


def describe_model(page: Page, model: HazardModel, ground: str) -> None:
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
        rows.append(
            [REGIMES[regime.name], len(points), points.annual_rate.sum(), *spans, models, settings.reach_km(regime)]
        )
    header = [tr("Regime"), tr("Point sources"), tr("Events a year"), "b", "Mmin", "Mmax", tr("Depth (km)")]
    page.table([*header, tr("Models (weight)"), tr("Reach (km)")], rows)
    finite = tr("Ruptures of point sources have a size that suits their regime, and no preferred strike.")
    no_faults = tr("There are no fault sources. A short catalogue knows nothing of a locked fault or megathrust.")
    on_faults = tr("Fault ruptures float over the plane. Slip is all seismic, with a rigidity of 30 GPa.")
    page.bullets(
        [
            tr("Earthquakes follow a Poisson process, at rates that do not change. Magnitudes are taken to be Mw."),
            finite if settings.finite else tr("Ruptures are points, which understates hazard by about 15 %."),
            on_faults if model.faults else no_faults,
            *map(tr_message, page.log.assumptions),
            tr("Scatter about the median is cut at {count:g} standard deviations.", count=settings.truncation),
            tr("The ground has Vs30 {vs30}. Basins, slopes, liquefaction and tsunamis are left out.", vs30=ground),
            tr("Every site is taken to be in the fore-arc, which overstates shaking from the slab behind the arc."),
            *aftershock_assumptions(settings.aftershocks, model.regimes),
        ]
    )
    if model.faults:
        header = [
            tr("Fault"),
            tr("Regime"),
            tr("Length (km)"),
            tr("Dip"),
            tr("Rake"),
            tr("Depth (km)"),
            tr("Slip (mm a year)"),
        ]
        page.table([*header, tr("Magnitudes"), "M", tr("Events a year")], map(_fault_row, model.faults))


def aftershock_assumptions(aftershocks: Aftershocks | None, regimes: list[Regime]) -> list[str]:
    if aftershocks is None:
        return [tr("Aftershocks are left out.")]
    general = tr(
        "Aftershocks run from M {mag:g} up to their main shock, from day {start:g} to day {end:g}, and lie evenly in a "
        "circle of 10^(M - 4.1) km\u00b2 about it. Real sequences can be ten times more or less productive.",
        mag=aftershocks.min_mag,
        start=aftershocks.start_days,
        end=aftershocks.end_days,
    )
    laws = ((REGIMES[regime.name], aftershocks.omori[regime]) for regime in regimes)
    return [
        general,
        *(f"Omori ({name}): a {law.a:.3g}, b {law.b:.3g}, c {law.c_days:.3g}, p {law.p:.3g}." for name, law in laws),
    ]


def _fault_row(fault: Fault) -> list[object]:
    surface, magnitudes = fault.surface, fault.magnitudes
    depths, sizes = span(np.array([surface.top_km, surface.bottom_km])), span(np.array([fault.mmin, magnitudes.mmax]))
    geometry = [surface.length_km, fault.dip, fault.rake, depths, fault.slip_mm_a_year]
    return [
        fault.name,
        REGIMES[fault.regime.name],
        *geometry,
        DISTRIBUTIONS[magnitudes.distribution],
        sizes,
        fault.annual_rate,
    ]
