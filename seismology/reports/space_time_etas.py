"""The report and summary of a space-time ETAS fit."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core.messages import Message, number, tr
from ..core.times import DAYS_PER_YEAR
from ..figures.legends import round_number
from ..io.saved_models import space_time_model
from ..spacetime.fitting import Status
from ..spacetime.result import FAILURES, SECOND, EtasModel, SpaceTimeFit
from ..spacetime.scoring import Score
from .page import Page

ALGORITHM = "spacetimeetas"
TITLE = Message("Space-time ETAS model")
MEANINGS = {
    "log10_mu": Message("The mean background rate, in events a day per km\u00b2"),
    "log10_k0": Message("A factor on the rate of all aftershocks"),
    "a": Message("How that rate grows with the parent's magnitude"),
    "log10_c": Message("The days before the rate starts to fall"),
    "omega": Message("How fast it then falls: Omori's p less 1"),
    "log10_tau": Message("The days after which triggering dies out"),
    "log10_d": Message("The square of the aftershock zone's width at the smallest magnitude, in km\u00b2"),
    "gamma": Message("How that zone grows with magnitude"),
    "rho": Message("How fast aftershocks thin out with distance"),
}
USUAL_TERMS = {
    "p": Message("Omori's p"),
    "c_days": Message("Omori's c (days)"),
    "alpha": Message("Growth of the number of aftershocks with magnitude, alpha"),
    "alpha_base_10": Message("The same in base 10, to compare with b"),
    "b": Message("b-value"),
}
LAGS_DAYS = (1, 30, DAYS_PER_YEAR)


def summary(fit: SpaceTimeFit) -> dict[str, Any]:
    estimate, chosen = fit.estimate, fit.chosen
    return {
        "status": fit.status,
        "model_name": fit.kind.name.lower(),
        "n": len(fit.events),
        "m0": chosen.m0,
        "area_km2": chosen.region.area_km2,
        "log_likelihood": estimate.log_likelihood,
        "parameters": {name: {"estimate": value, "se": fit.errors[name]} for name, value in fit.values.items()},
        "unidentified": estimate.unidentified,
        "usual_terms": {name: {"estimate": value, "se": se} for name, (value, se) in fit.usual_terms().items()},
        "branching_ratio": fit.branching_ratio,
        "held_stable": estimate.held_stable,
        "background_events": fit.p_background.sum(),
        "test": _test(fit),
        "model": space_time_model(fit.model) if fit.is_stable else None,
    }


def _test(fit: SpaceTimeFit) -> dict[str, Any] | None:
    if fit.test is None or fit.chosen.test is None:
        return None
    period = {name: getattr(fit.chosen.test, name) for name in ("start", "end", "gaps")}
    scores = {name: _figures(score) for name, score in fit.scores.items()}
    taken = {"model": next(iter(scores)), "map_shares": fit.map_shares and vars(fit.map_shares)}
    return {**period, **_figures(fit.test), **taken, **scores}


def _figures(score: Score) -> dict[str, float]:
    return {name: getattr(score, name) for name in ("events", "temporal", "spatial", "total", "expected")}


def describe(page: Page, fit: SpaceTimeFit) -> None:
    page.subtitle = tr(
        "{count:,} events from M {mag:g} up, {period}.",
        count=len(fit.events),
        mag=fit.chosen.m0,
        period=fit.observation.described(),
    )
    if fit.is_stable:
        _describe_result(page, fit)
    else:
        page.caution(Message("{reason} So there is no map and no model.", reason=FAILURES[fit.estimate.status]))
    if fit.scores:
        _describe_test(page, fit)
    if fit.estimate.status is not Status.NO_TRIGGERING:
        _describe_parameters(page, fit)
    page.heading(tr("Residuals in time"))
    caption = tr(
        "Counts so far. On the right, each event counts by its chance of being background: a bend there shows a swarm "
        "or a change in the network. Outages are shaded."
    )
    page.figure(fit.plot_residuals(page.progress), caption)


def _describe_result(page: Page, fit: SpaceTimeFit) -> None:
    model = fit.model
    page.paragraph(
        tr(
            "The background is {rate} events a year, or {share:.0%} of all. The others were triggered.",
            rate=round_number(model.background_rate * DAYS_PER_YEAR),
            share=fit.p_background.mean(),
        ),
        tr("On average an event triggers {ratio:.2f} others directly: the branching ratio.", ratio=fit.branching_ratio),
    )
    if fit.estimate.held_stable:
        page.paragraph(fit.estimate.held_note())
    if fit.kind is EtasModel.PLAIN:
        caption = tr(
            "Smoothed from the events' chances of being background. The plain model itself has an even background."
        )
    else:
        caption = tr("Where events arise that no earlier one triggered. It is not a map of hazard.")
    page.figure(fit.plot(), caption)

    page.heading(tr("Aftershocks of one earthquake"))
    page.paragraph(
        tr("The mean number of direct aftershocks from M {mag:g} up. Each goes on to have its own.", mag=model.m0)
    )
    mags = np.arange(np.ceil(model.m0 + 0.5), fit.chosen.history.mag.max() + 0.5)[-5:]
    page.table(
        [tr("Magnitude"), tr("In a day"), tr("In 30 days"), tr("In a year")],
        ([mag, *(float(model.offspring(mag, before=days)) for days in LAGS_DAYS)] for mag in mags),
    )


def _describe_parameters(page: Page, fit: SpaceTimeFit) -> None:
    page.heading(tr("Parameters"))
    values, errors = fit.values, fit.errors
    header = [tr("Parameter"), tr("Estimate"), tr("Standard error")]
    page.table(header, ([USUAL_TERMS[name], *pair] for name, pair in fit.usual_terms().items()), "names")
    if fit.estimate.model.second is not None:
        page.paragraph(
            tr("Those are of the first kernel. A second, the same for all magnitudes, adds swarms and slow changes.")
        )
    page.table(
        [*header, tr("Meaning")],
        ([name, round_number(values[name], 4), errors[name], MEANINGS[name.removeprefix(SECOND)]] for name in values),
        "names",
    )
    if fit.estimate.unidentified:
        page.paragraph(fit.estimate.unidentified_note())
    page.paragraph(
        tr("A name that starts with log10 is the logarithm of what it means."),
        tr("The errors take the model to be true, and so are too small for real earthquakes."),
    )


def _describe_test(page: Page, fit: SpaceTimeFit) -> None:
    page.heading(tr("Test on later events"))
    names = {
        "mixture": tr("Mixture of the next two"),
        "next_event": tr("Next-event model, for scoring only"),
        "map_model": tr("Plain ETAS") if fit.kind is EtasModel.PLAIN else tr("ETAS that draws the maps"),
        "poisson": tr("Poisson, even in space"),
    }
    poisson = fit.scores["poisson"]
    page.paragraph(
        tr(
            "The parameters are frozen, and each of {count:,} events is scored given all before it.",
            count=poisson.events,
        ),
        tr("Scores are log-likelihoods an event, in days and km. Higher is better."),
    )
    page.table(
        [tr("Model"), tr("Score in time"), tr("Score in space"), tr("Gain over Poisson"), tr("Events expected")],
        (
            [
                names[name],
                *(number(value, ".4f") for value in (score.temporal, score.spatial, score.total - poisson.total)),
                round(score.expected),
            ]
            for name, score in fit.scores.items()
        ),
    )
    if fit.map_shares is not None:
        page.paragraph(fit.map_shares.described())
