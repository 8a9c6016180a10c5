"""What a report says of how the gridded sources were made, and of how the model fares in its checks."""

from __future__ import annotations

import numpy as np

from ..catalog.regimes import Regime
from ..core.messages import Message, joined, shown, tr
from ..hazard.curves import HazardModel
from ..sources.building import BuiltSources
from ..sources.checks.counts import MODEL_ERROR, Count
from ..sources.checks.moment import Budget
from ..sources.checks.verdict import NEAR_KM, SourceChecks, place_of
from ..sources.gridded.megathrust import GREAT_MAG
from ..sources.gridded.membership import DEEPEST_KM
from .page import Page, interval_text

MOMENT_UNIT_NM = 1e18


def source_assumptions(built: BuiltSources, model: HazardModel) -> list[str]:
    """A sentence or two on each step from the catalogue to the ``model``."""
    fit = built.fit
    counted = fit.detection.events[fit.detection.counted]
    first, last = (np.datetime_as_string(time, "Y") for time in (counted.time.min(), counted.time.max()))
    lines = [
        tr(
            "Point sources are smoothed from {count:,} main shocks of {first} to {last}, from M {mag:.1f} up, in the "
            "map or not. Each counts for the years in which its place recorded its size, and larger ones weigh more.",
            count=len(counted),
            first=first,
            last=last,
            mag=counted.mag.min(),
        ),
        tr(
            "Future earthquakes are expected near past ones, with each region's own b. No crust is quieter than a "
            "craton, but beyond the catalogue that may be far too quiet. Events deeper than {km:g} km are left out.",
            km=DEEPEST_KM,
        ),
    ]
    if fit.settings.mmax is None:
        lines.append(
            tr("Mmax goes by regime, by how active the crust is, and by an interface's area. Large events raise it.")
        )
    if not fit.trenches:
        lines.append(tr("No trench was given, so all shallow events are crustal, and no megathrust is smoothed."))
    elif (model.points.regime == Regime.INTERFACE).any():
        lines.append(
            tr(
                "An event above an interface is shared between it and the crust, by its depth. From M {mag:g} up, an "
                "interface ruptures along its trench. It does so at the catalogue's rate, or if that is more, at the "
                "one which releases {percent:g} % of any known convergence.",
                mag=GREAT_MAG,
                percent=100 * fit.settings.coupling,
            )
        )
    if Regime.STABLE not in model.regimes:
        lines.append(Message("All the crust is taken to be active. {TECTONIC_REGIONS} can mark where it is stable."))
    if model.faults:
        lines.append(
            Message(
                "Unless {FAULT_BUFFER:buffer_km} is 0, points beside a fault give up the earthquakes that it supplies, "
                "and slip rates in the crust are lowered where a long record has too few earthquakes for them."
            )
        )
    return lines


def describe_checks(page: Page, checks: SourceChecks, model: HazardModel) -> None:
    page.heading(tr("Does the model match the catalogue?"))
    page.paragraph(
        tr(
            "These are the main shocks of the point sources and faults together, within about {km:g} km of the map. "
            "Each magnitude counts only where and when the catalogue recorded it.",
            km=NEAR_KM,
        ),
        tr(
            "The point sources were fitted to these same events, so agreement at small magnitudes proves little, and "
            "a false event passes unseen. What can fail is the faults, the plates' motion and the largest magnitudes."
        ),
    )
    if checks.counts:
        _describe_counts(page, checks)
    else:
        page.caution(tr("The catalogue records nothing there that the model could be checked against."))
    if checks.budgets:
        _describe_moment(page, checks.budgets, any(fault.regime == Regime.INTERFACE for fault in model.faults))


def _describe_counts(page: Page, checks: SourceChecks) -> None:
    page.figure(checks.plot(), tr("Predicted and observed main shocks. A ring marks a count that disagrees."))
    header = [tr("Regime"), tr("From M"), tr("Years"), tr("Predicted"), tr("Of those, on faults"), tr("95 % by chance")]
    page.table([*header, tr("Observed"), tr("Verdict")], map(_count_row, checks.counts))
    page.paragraph(
        tr(
            "A row disagrees if chance cannot explain it, even with the model's rate {factor:g} times higher or lower, "
            "and allowing for the number of rows. Where few events are predicted, even a large error can pass. An "
            "event that may be of two regimes is shared, and stable crust counts as crust.",
            factor=MODEL_ERROR,
        )
    )


def _count_row(row: Count) -> list[object]:
    low, high = row.interval
    if row.disagrees:
        verdict = tr("Disagrees")
    elif low <= round(row.observed) <= high:
        verdict = tr("Within the range")
    else:
        verdict = tr("Model somewhat high") if row.predicted > row.observed else tr("Model somewhat low")
    counts = [round(row.predicted, 2), round(row.on_faults, 2), interval_text(low, high), round(row.observed, 1)]
    return [row.regime.word, row.mag, row.years, *counts, verdict]


def _describe_moment(page: Page, budgets: list[Budget], has_slip_rates: bool) -> None:
    page.heading(tr("Does the model match the plates' motion?"))
    page.paragraph(
        tr(
            "The plates supply a moment of 30 GPa times an interface's area times their convergence. The coupling is "
            "the share that earthquakes release, and cannot stay above 100 %. Moment rates are in 10\u00b9\u2078 N m a "
            "year, on the stretch of each trench that lies among the sources."
        ),
        Message(
            "Most moment comes in the rare greatest earthquakes, so the catalogue's coupling is usually far too low, "
            "and far too high if it holds one. The model's mostly follows the setting {COUPLING}."
        ),
    )
    header = [tr("Trench"), tr("Length (km)"), tr("Width (km)"), tr("Convergence (mm a year)")]
    moments = [tr("Plates' moment"), tr("Model's moment"), tr("Catalogue's moment")]
    couplings = [tr("Model's coupling (%)"), tr("Catalogue's coupling (%)")]
    page.table([*header, *moments, *couplings], map(_budget_row, budgets))
    if unknown := [place_of(each) for each in budgets if np.isnan(each.plates_nm)]:
        basis = tr("the catalogue and any slip rates") if has_slip_rates else tr("the catalogue alone")
        page.caution(
            tr(
                "These trenches have no convergence_mm, so their great earthquakes rest on {basis}. A locked "
                "interface is quiet, and may be missed: {names}.",
                basis=basis,
                names=shown(joined(unknown, "; ")),
            )
        )


def _budget_row(each: Budget) -> list[object]:
    moments = [value / MOMENT_UNIT_NM for value in (each.plates_nm, each.model_nm, each.catalogue_nm)]
    couplings = [round(100 * value, 1) for value in (each.model_coupling, each.catalogue_coupling)]
    return [place_of(each), round(each.length_km), each.width_km, each.convergence_mm, *moments, *couplings]
