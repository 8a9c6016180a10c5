"""The score of a rate map."""

from __future__ import annotations

from typing import Any

from ..core.messages import Message, tr
from ..spatial.scoring import Score
from .page import Page, interval_text

ALGORITHM = "scoreforecast"
TITLE = Message("Score a rate map")


def summary(score: Score) -> dict[str, Any]:
    return {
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


def describe(page: Page, score: Score) -> None:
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
    page.figure(
        score.plot(), tr("Left: the Molchan diagram, where a guess follows the dotted line. Right: each event's gain.")
    )
