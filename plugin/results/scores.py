"""The score of a rate map."""

from __future__ import annotations

from ...seismology.catalog.observation import Observation
from ...seismology.figures import plots
from ...seismology.figures.legends import DIVERGING, Classes, Graduated
from ...seismology.reports.page import Page, interval_text
from ...seismology.spatial.scoring import Score
from ...seismology.tables.fields import Column
from ..i18n import tr
from ..job import Job
from ..legacy import Events, write_report, write_summary, write_vector


def write_score(job: Job, score: Score, events: Events, observation: Observation) -> None:
    if min(score.at_least, score.at_most) < 0.025:
        job.warn(
            f"The map expects {score.expected:,.1f} events, and there are {len(score.gains):,}. Check that MIN_MAG and "
            "MAX_DEPTH are the map's own. Clusters also make the Poisson test too strict."
        )
    classes = Classes(tr("Gain (bits an event)"), tr("bits"), (-4, -2, -1, 1, 2, 4), DIVERGING[::-1])
    features = events.features(score.events, [Column("gain_bits", score.gains, tr("Gain (bits an event)"))])
    write_vector(job, "OUTPUT", features, Graduated("gain_bits", classes, mag_field=events.mag_field))
    write_report(job, lambda page: _describe(page, score))
    summary = {
        "n": len(score.gains),
        "gain_bits": score.gain_bits,
        "gain_interval": score.interval,
        "t_test_interval": score.t_interval,
        "number_test": {
            "observed": len(score.gains),
            "expected": score.expected,
            "p_at_least": score.at_least,
            "p_at_most": score.at_most,
        },
        "spatial_test": {"log_likelihood": score.spatial_log_likelihood, "quantile": score.spatial_quantile},
        "molchan": {"area_skill": score.area_skill, "alarmed": score.alarmed, "missed": score.missed},
    }
    write_summary(job, summary, observation)
    job.set_figures(GAIN_BITS=score.gain_bits, AREA_SKILL=score.area_skill)


def _describe(page: Page, score: Score) -> None:
    figures = {
        tr("Gain (bits an event)"): score.gain_bits,
        tr("Its 95 % interval, allowing for clusters"): interval_text(*score.interval),
        tr("Events"): len(score.gains),
        tr("Events expected"): score.expected,
        tr("Number test: chance of so many or more"): score.at_least,
        tr("Number test: chance of so few or fewer"): score.at_most,
        tr("Spatial test: quantile"): score.spatial_quantile,
        tr("Area skill"): score.area_skill,
    }
    page.table([tr("Check"), tr("Value")], figures.items())
    page.paragraph(
        tr(
            "The events' places were {times:.2g} times as likely on this map as on the baseline.",
            times=2**score.gain_bits,
        ),
        tr("A test fails below 0.025. Both take events to be independent, so aftershocks can fail a good map."),
    )
    figure, (molchan, gains) = plots.panels(2, height=4)
    molchan.plot(score.alarmed, score.missed, color=plots.ORANGE)
    molchan.plot([0, 1], [1, 0], color=plots.GREY, linestyle=":")
    gains.hist(score.gains, 30, color=plots.BLUE)
    plots.label(molchan, tr("Share of the area under alarm"), tr("Share of the events missed"))
    plots.label(gains, tr("Gain (bits an event)"), tr("Events"))
    page.figure(
        figure, tr("Left: the Molchan diagram, where a guess follows the dotted line. Right: each event's gain.")
    )
