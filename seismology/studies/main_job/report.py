"""The report of the main job."""

from __future__ import annotations

from ...core.effects import Effect
from ...core.messages import Message, tr
from ...reports.annual_risk import describe_deaths
from ...reports.audit import describe as describe_audit
from ...reports.cluster_model import describe_clusters
from ...reports.detection import describe_detection
from ...reports.hazard_model import describe_model, faults_in_reach
from ...reports.map_spread import describe_range
from ...reports.page import Page, interval_text
from ...reports.recurrence import describe_recurrence
from ...reports.smoothing import describe_blend
from ...reports.source_checks import describe_checks, source_assumptions
from ...spatial.neyman_scott import cautions_of
from .analysis import Analysis
from .pictures import hazard_pictures
from .summary import describe_worst_districts, in_brief, percent_in_50, subtitle

EFFECT_NAMES = {
    Effect.MAJOR: Message("Can change the shaking map"),
    Effect.LOCAL: Message("Affects one region, or only rates or deaths"),
}


def describe(page: Page, found: Analysis, png: dict[str, bytes]) -> None:
    """The hazard map and what it means; then the other maps; and then, folded, what a specialist would check."""
    plan = found.hazard.plan
    first, *others = [(png[name], _caption(*band)) for name, band in zip(hazard_pictures(found), plan.bands)]
    page.effect_names.update(EFFECT_NAMES)
    page.subtitle = subtitle(found)
    page.figure(*first)
    page.heading(tr("In brief"))
    page.points(in_brief(found))
    found.town_shaking.describe(page)
    if found.deaths is not None:
        describe_worst_districts(page, found.deaths)
    page.start_details()

    if others:
        page.heading(tr("More maps of shaking"))
    for picture, caption in others:
        page.figure(picture, caption)
    _describe_spread(page, found, png)
    if found.districts is not None:
        found.districts.describe_shaking(page)
    if found.deaths is not None:
        page.heading(tr("Expected deaths a year"))
        describe_deaths(page, found.deaths, png["deaths_per_million"], png["deaths_per_year"])

    page.heading(tr("How often large earthquakes recur"))
    page.figure(png["recurrence"], tr("The average time between earthquakes of the target magnitude near each place."))
    page.figure(png["b_value"], tr("A low b-value means a greater share of large earthquakes."))
    page.heading(tr("Where earthquakes happen"))
    page.figure(png["intensity"], tr("Events a year per 10,000 km\u00b2, from the magnitude of completeness up."))
    describe_blend(page, found.rates.smoothed)
    of_sources, faults = source_assumptions(found.built, plan.model), faults_in_reach(plan.model, plan.grid)
    describe_model(page, plan.model, plan.vs30, of_sources=of_sources, listed_faults=faults)

    page.folds = True
    describe_checks(page, found.checks, plan.model)
    page.heading(tr("Recurrence in the busiest cells"))
    describe_recurrence(page, found.recurrence, brief=True)
    _describe_rates(page, found)
    describe_detection(page, found.detection, found.record.observation)
    page.heading(tr("The catalogue"))
    describe_audit(page, found.record.audit)
    page.folds = False

    credits = list(found.credits)
    if len(found.towns) and found.towns.credit:
        credits.append(tr("Towns: {credit}", credit=found.towns.credit))
    if credits:
        page.heading(tr("Credits"))
        page.paragraph(tr("Keep these with the maps when you pass them on."))
        page.bullets(credits)


def _caption(imt: str, years: float) -> str:
    return tr("{imt} with a {chance:g} % chance of being exceeded in 50 years.", imt=imt, chance=percent_in_50(years))


def _describe_spread(page: Page, found: Analysis, png: dict[str, bytes]) -> None:
    page.heading(tr("How uncertain the shaking is"))
    page.figure(png["hazard_q16"], tr("The low end of the 16 to 84 % range, in the colours of the first map."))
    page.figure(png["hazard_q84"], tr("The high end of that range."))
    describe_range(page, found.spread, found.hazard.motions.values)

    page.heading(tr("Which kind of source rules each place"))
    caption = tr(
        "The kind whose earthquakes most often exceed the first map's motion. Others may come close, and the order "
        "can change with the return period and the intensity measure."
    )
    page.figure(png["ruling_source"], caption)


def _describe_rates(page: Page, found: Analysis) -> None:
    rates = found.rates
    if rates.scores:
        page.heading(tr("Skill on later earthquakes"))
        page.paragraph(
            tr(
                "Each kind of map was made again from the earlier events alone, and scored on the {count} later ones. "
                "A gain of one bit means that their places were twice as likely as on a uniform map.",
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
        for caution in cautions_of(rates.clusters):
            page.paragraph(caution)
