"""The parameters of a logic tree, beside its ground-motion models."""

from __future__ import annotations

from . import parameters as p
from .i18n import tr
from .sections import Section


def quantiles() -> p.Parameter:
    parameter = p.explained(
        p.text("QUANTILES", tr("Quantiles of the logic tree (such as 0.16, 0.84)")),
        tr("They follow the mean, as further bands or fields. They need several ground-motion models, or branches."),
    )
    return p.advanced(parameter, section=Section.RESULTS)[0]


def source_branches() -> list[p.Parameter]:
    trees = [tr("None"), tr("Usual: b \u00b1 0.1, Mmax \u00b1 0.2, slip \u00b1 30 % or a fault's own range")]
    return p.advanced(
        p.choice("SOURCE_TREE", tr("Branches of the sources"), trees),
        p.text("B_SHIFTS", tr("Branches: shifts of b (such as -0.1, 0, 0.1)")),
        p.text("B_WEIGHTS", tr("Branches: weights of the shifts of b (blank: equal)")),
        p.text("MMAX_SHIFTS", tr("Branches: shifts of Mmax")),
        p.text("MMAX_WEIGHTS", tr("Branches: weights of the shifts of Mmax (blank: equal)")),
        p.text("SLIP_FACTORS", tr("Branches: factors on slip rates")),
        p.text("SLIP_WEIGHTS", tr("Branches: weights of the factors (blank: equal)")),
        section=Section.BRANCHES,
    )
