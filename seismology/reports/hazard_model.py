"""Everything that a hazard result assumes, for its report."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.messages import Message, joined, number, shown, tr
from ..geo.earth import cartesian_km
from ..geo.raster import Raster, RasterGrid
from ..hazard.backarc import has_backarc, tell_backarc_apart
from ..hazard.basins import DEPTH_RANGES, fields_told_apart, given_details
from ..hazard.curves import HazardModel
from ..hazard.ground import Ground
from ..hazard.legends import REGIME_NAMES
from ..sources.aftershocks import Aftershocks
from ..sources.faults.fault import Fault
from .logic_tree import branch_assumptions
from .page import Page

ROCK = Ground()
DISTRIBUTIONS = (Message("Truncated exponential"), Message("Characteristic"), Message("Mmax only"))
SAMPLED_SIDE = 100


def span(values: Array) -> str:
    """The least and the greatest, or one number if they are the same."""
    ends = sorted({round(float(end), 2) for end in ((values.min(), values.max()) if len(values) else ())})
    return "\u2013".join(map(number, ends))


def describe_vs30(vs30: Array | float | Raster) -> str:
    """Such as "760 m/s"."""
    if isinstance(vs30, Raster):
        return tr("from a raster")
    return f"{span(np.atleast_1d(vs30))} m/s"


def describe_model(
    page: Page,
    model: HazardModel,
    vs30: Array | float | Raster,
    ground: Ground = ROCK,
    of_sources: Sequence[str] = (),
    listed_faults: Sequence[Fault] | None = None,
) -> None:
    """The sources, the ground-motion models and the assumptions. ``of_sources`` says how the sources were made."""
    settings = model.settings
    page.heading(tr("What the hazard model assumes"))
    page.caution(
        tr(
            "This is a screening estimate from the sources below. It does not replace the map of a building code, "
            "such as SNI 1726, or a study of the site."
        )
    )
    rows = []
    for regime in model.regimes:
        points = model.points[model.points.regime == regime]
        models = ", ".join(f"{each.name} ({number(weight, '.2g')})" for each, weight in settings.weighted(regime))
        spans = [span(values) for values in (points.b, points.mmin, points.mmax, points.depth_km)]
        rows.append(
            [REGIME_NAMES[regime], len(points), points.annual_rate.sum(), *spans, models, settings.reach_km(regime)]
        )
    header = [tr("Regime"), tr("Point sources"), tr("Events a year"), "b", "Mmin", "Mmax", tr("Depth (km)")]
    page.table([*header, tr("Models (weight)"), tr("Reach (km)")], rows)
    finite = tr("Ruptures of point sources have a size that suits their regime, and no preferred strike.")
    no_faults = tr("There are no fault sources. A short catalogue knows nothing of a locked fault or megathrust.")
    if model.points.has_plane.any():
        finite = tr("Ruptures of point sources have a size that suits their regime, and any strike unless given one.")
        no_faults = tr("There are no fault sources. A short catalogue knows nothing of a locked crustal fault.")
    on_faults = tr("Fault ruptures float over the plane. Slip is all seismic, with a rigidity of 30 GPa.")
    page.bullets(
        [
            tr("Earthquakes follow a Poisson process, at rates that do not change. Magnitudes are taken to be Mw."),
            *of_sources,
            finite if settings.finite else tr("Ruptures are points, which understates hazard by about 15 %."),
            on_faults if model.faults else no_faults,
            *branch_assumptions(model),
            *page.log.assumptions,
            tr("Scatter about the median is cut at {count:g} standard deviations.", count=settings.truncation),
            _ground_assumption(vs30, model, ground),
            _backarc_assumption(model, ground.backarc),
            *aftershock_assumptions(settings.aftershocks, model.regimes),
        ]
    )
    if faults := model.faults if listed_faults is None else listed_faults:
        header = [
            tr("Fault"),
            tr("Regime"),
            tr("Length (km)"),
            tr("Dip"),
            tr("Rake"),
            tr("Depth (km)"),
            tr("Slip (mm a year)"),
        ]
        page.table([*header, tr("Magnitudes"), "M", tr("Events a year")], map(_fault_row, faults))
    if 0 < len(faults) < len(model.faults):
        words = {"shown": len(faults), "total": len(model.faults)}
        page.paragraph(tr("Fault planes listed: {shown} of {total}. The others add little or nothing here.", **words))


def faults_in_reach(model: HazardModel, grid: RasterGrid) -> list[Fault]:
    """Those that shake some of a map, as far as a sample of its pixels tells."""
    rows, columns = np.meshgrid(*(np.linspace(0.5, count - 0.5, SAMPLED_SIDE) for count in grid.shape))
    places_km = cartesian_km(*grid.lonlat_at(rows.ravel(), columns.ravel()))
    tree = cKDTree(places_km[np.isfinite(places_km).all(axis=1)])

    def gap_km(fault: Fault) -> float:
        centres_km, radii_km = fault.surface.shadow_circles()
        return float((tree.query(centres_km)[0] - radii_km).min())

    return [fault for fault in model.faults if gap_km(fault) < model.settings.reach_km(fault.regime)]


def _ground_assumption(vs30: Array | float | Raster, model: HazardModel, ground: Ground) -> str:
    taken = fields_told_apart(model.ground_motion_models)
    used = {name: values[np.isfinite(values)] for name, values in given_details(ground).items() if name in taken}
    units = {name: f" {unit}" for name, (_, _, unit) in DEPTH_RANGES.items()}
    described = ", ".join([describe_vs30(vs30), *(f"{name} {span(used[name])}{units.get(name, '')}" for name in used)])
    if used.keys() & units.keys():
        return tr("The ground has Vs30 {vs30}. Slopes, liquefaction and tsunamis are left out.", vs30=described)
    return tr("The ground has Vs30 {vs30}. Basins, slopes, liquefaction and tsunamis are left out.", vs30=described)


def _backarc_assumption(model: HazardModel, backarc: object) -> str:
    if not has_backarc(backarc):
        return tr("Every site is taken to be in the fore-arc, which overstates shaking from the slab behind the arc.")
    if not tell_backarc_apart(model.ground_motion_models):
        return tr("The back-arc has no effect, as no ground-motion model in use has a term for it.")
    return tr("Sites behind the arc take the back-arc term of each ground-motion model that has one.")


def aftershock_assumptions(aftershocks: Aftershocks | None, regimes: list[Regime]) -> list[str]:
    """A sentence on the sequences, and each regime's Omori parameters."""
    if aftershocks is None:
        return [tr("Aftershocks are left out.")]
    general = tr(
        "Aftershocks run from M {mag:g} up to their main shock, from day {start:g} to day {end:g}, and lie evenly in a "
        "circle of 10^(M - 4.1) km\u00b2 about it. Real sequences can be ten times more or less productive.",
        mag=aftershocks.min_mag,
        start=aftershocks.start_days,
        end=aftershocks.end_days,
    )
    lines = [general]
    for regime in regimes:
        omori = aftershocks.omori[regime]
        named = zip("abcp", omori.as_dict().values())
        values = shown(joined(f"{letter} {number(value, '.3g')}" for letter, value in named))
        lines.append(f"Omori ({shown(REGIME_NAMES[regime])}): {values}.")
        widest, narrowest = omori.a_sigma([0, 10])
        if widest:
            spread = span(np.array([narrowest, widest]))
            lines[-1] += " " + tr("Results are averaged over a standard deviation of {spread} in a.", spread=spread)
    return lines


def _fault_row(fault: Fault) -> list[object]:
    surface, magnitudes = fault.surface, fault.magnitudes
    depths = span(np.array([surface.top_km, surface.bottom_km]))
    sizes = span(np.array([fault.mmin, magnitudes.mmax]))
    geometry = [surface.length_km, fault.dip, fault.rake, depths, fault.slip_mm_a_year]
    return [
        fault.name,
        REGIME_NAMES[fault.regime],
        *geometry,
        DISTRIBUTIONS[magnitudes.distribution],
        sizes,
        fault.annual_rate,
    ]
