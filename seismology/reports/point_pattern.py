"""Quadrats and K functions."""

from __future__ import annotations

from typing import Any

from ..core.messages import Message, tr
from ..figures.context import Backdrop
from ..figures.legends import RATES, Classes, log_breaks, round_number
from ..figures.maps import zone_map
from ..spatial.envelopes import Envelope
from ..spatial.legends import pearson_classes
from ..spatial.pattern import Pattern
from ..spatial.quadrats import Quadrats
from .page import Page

ALGORITHM = "pointpattern"
TITLE = Message("Point pattern tests")


def summary(pattern: Pattern) -> dict[str, Any]:
    return {
        "n": len(pattern.events),
        "quadrat": _test_summary(pattern.quadrats),
        "quadrat_fitted": _test_summary(pattern.fitted_quadrats),
        **{"envelope_inhom_p" if each.inhomogeneous else "envelope_p": each.p_value for each in pattern.envelopes},
        "k": {column.name: column.values for column in pattern.k_columns()},
    }


def describe(page: Page, pattern: Pattern) -> None:
    quadrats = pattern.quadrats
    count_classes = Classes(tr("Events in each quadrat"), "", log_breaks(quadrats.counts.astype(float)), RATES)
    for values, classes in ((quadrats.counts, count_classes), (quadrats.residuals, pearson_classes())):
        page.figure(zone_map(quadrats.cells.shapes(), values, classes, "", Backdrop(page.simulated)), classes.title)
    rows = [_test_row(tr("The rate is uniform"), quadrats)]
    if pattern.fitted_quadrats is not None:
        rows.append(_test_row(tr("The rate follows the intensity"), pattern.fitted_quadrats))
    page.table([tr("Hypothesis"), "\u03c7\u00b2", tr("Degrees of freedom"), "p"], rows)
    page.paragraph(tr("The test takes events to be independent, so clusters alone can make it reject."))
    page.figure(
        pattern.plot_k(), tr("Above the dotted lines, events have more neighbours than chance would give them.")
    )
    for envelope in pattern.envelopes:
        describe_envelope(page, envelope)


def describe_envelope(page: Page, envelope: Envelope) -> None:
    page.figure(envelope.plot(), _verdict(envelope))


def _verdict(envelope: Envelope) -> str:
    if envelope.p_value <= 0.05:
        return tr(
            "Over all distances at once, the events differ from the simulations (p = {p:.2g}).", p=envelope.p_value
        )
    return tr("Over all distances at once, the events are like the simulations (p = {p:.2g}).", p=envelope.p_value)


def _test_row(hypothesis: str, test: Quadrats) -> list[Any]:
    p_value = round_number(test.p_value) if test.p_value > 1e-5 else f"< {round_number(1e-5)}"
    return [hypothesis, test.chi2, test.degrees_of_freedom, p_value]


def _test_summary(test: Quadrats | None) -> dict[str, float] | None:
    return None if test is None else {"chi2": test.chi2, "df": test.degrees_of_freedom, "p": test.p_value}
