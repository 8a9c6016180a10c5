"""The report of the main job."""

from __future__ import annotations

import numpy as np

from ...seismology.reports.audit import describe as describe_audit
from ...seismology.reports.cluster_model import describe_clusters
from ...seismology.reports.hazard_model import describe_model, describe_vs30
from ...seismology.reports.page import Page, interval_text
from ...seismology.reports.recurrence import describe_recurrence
from ...seismology.reports.smoothing import describe_blend
from ..i18n import tr
from ..job import Job
from ..legacy import parameters_used
from .analysis import Analysis
from .rates import Rates


def footnote(found: Analysis, picture: str) -> str:
    """What a picture must say when it travels without the report."""
    start, end = (np.datetime_as_string(time, "M") for time in (found.observation.start, found.observation.end))
    period = tr(
        "From {years:.1f} years of observation, {start} to {end}.", years=found.observation.years, start=start, end=end
    )
    remarks = {
        "recurrence": tr("Each value is for a whole cell, and counts aftershocks too."),
        "intensity": tr("Smoothed from all depths, aftershocks included."),
        "hazard": tr(
            "Vs30 {vs30}. A screening estimate, not the map of a building code.", vs30=describe_vs30(found.hazard.vs30)
        ),
    }
    return f"{period} {remarks[picture]} SeismoRisk."


def sheet_notes(job: Job, found: Analysis, picture: str) -> str:
    """The sources and assumptions under a printed map."""
    used, model = parameters_used(job), found.hazard.model
    names = ", ".join(used[name] for name in ("INPUT", "FAULTS", "SUBDUCTION", "VOLCANOES") if used[name])
    lines = [tr("Sources: {layers}; coasts from Natural Earth.", layers=names), footnote(found, picture)]
    if picture == "hazard":
        models = ", ".join(dict.fromkeys(each.name for each in model.ground_motion_models))
        counts = {"points": len(model.points), "faults": len(model.faults), "models": models}
        lines.append(
            tr(
                "Poisson occurrence at {points} point sources and on {faults} fault planes. Ground motion by {models}.",
                **counts,
            )
        )
    return "\n".join([*lines, tr("report.html lists every assumption and warning.")])


def risk_report(job: Job, found: Analysis, pictures: dict[str, bytes]) -> Page:
    page = job.run.page(tr("Risk maps"), job.simulated)
    page.heading(tr("How often large earthquakes recur"))
    page.figure(
        pictures["recurrence"], tr("The average time between earthquakes of the target magnitude in each cell.")
    )
    page.figure(pictures["b_value"], tr("A low b-value means a greater share of large earthquakes."))
    describe_recurrence(page, found.recurrence, brief=True)
    page.heading(tr("Where earthquakes happen"))
    page.figure(pictures["intensity"], tr("Events a year per 10,000 km\u00b2, from the magnitude of completeness up."))
    _describe_rates(page, found.rates)
    page.heading(tr("How hard the ground shakes"))
    for picture, (imt, years) in zip(
        (pictures[name] for name in pictures if name.startswith("hazard")), found.hazard.bands
    ):
        chance = -100 * np.expm1(-50 / years)
        page.figure(
            picture, tr("{imt} with a {chance:.2g} % chance of being exceeded in 50 years.", imt=imt, chance=chance)
        )
    describe_model(page, found.hazard.model, found.hazard.vs30)
    page.heading(tr("The catalogue"))
    describe_audit(page, found.audit)
    return page


def _describe_rates(page: Page, rates: Rates) -> None:
    describe_blend(page, rates.smoothed)
    if rates.scores:
        page.heading(tr("How well such maps foretell"))
        page.paragraph(
            tr(
                "Each kind of map was made again from the earlier events alone, and scored on the {count} later ones. "
                "A gain of one bit means that their places were twice as likely as on an even map.",
                count=len(next(iter(rates.scores.values())).gains),
            )
        )
        rows = (
            [name, score.gain_bits, interval_text(*score.interval), score.area_skill]
            for name, score in rates.scores.items()
        )
        page.table([tr("Map"), tr("Gain (bits an event)"), tr("95 % interval"), tr("Area skill")], rows)
    if rates.clusters is not None:
        page.heading(tr("What geology explains"))
        describe_clusters(page, rates.clusters, rates.years)
