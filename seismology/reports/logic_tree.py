"""What a report says of the logic tree."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.messages import Message, joined, shown, tr
from ..hazard.curves import HazardModel
from ..hazard.logic_tree import acting_branches, realization_count
from ..sources.branches import NO_BRANCHES
from .page import Page


def describe_quantiles(page: Page, model: HazardModel, quantiles: Sequence[float], has_bands: bool = False) -> None:
    """How to read the quantiles, if there are any."""
    if not quantiles:
        return
    lines = [
        tr(
            "Quantiles are over the logic tree, whose realizations number {count:,}. They show only the doubt that its "
            "branches express, and none about missing faults, the catalogue or the ground.",
            count=realization_count(model),
        )
    ]
    if has_bands:
        lines.append(tr("Lines are means. A band joins the outermost quantiles, or a lone quantile and the mean."))
    page.bullets(lines)


def branch_assumptions(model: HazardModel) -> list[str]:
    """A sentence for each set of source branches."""
    branches = acting_branches(model)
    lines = []
    if branches.b_shifts != NO_BRANCHES.b_shifts:
        lines.append(tr("Branches add to every b: {values}.", values=_listed(branches.b_shifts)))
    if branches.mmax_shifts != NO_BRANCHES.mmax_shifts:
        lines.append(tr("Branches add to every Mmax: {values}.", values=_listed(branches.mmax_shifts)))
    if lines:
        lines.append(tr("On these branches, faults keep their moment rate and point sources their number of events."))
    if branches.slip_factors != NO_BRANCHES.slip_factors:
        lines.append(tr("Branches multiply slip rates: {values}.", values=_listed(branches.slip_factors)))
        if branches.own_slip_ranges:
            lines.append(tr("A fault with its own range of slip rates takes the ends of that range instead."))
    return lines


def _listed(pairs: Sequence[tuple[float, float]]) -> str:
    return shown(
        joined(Message("{value:g} (weight {weight:.2g})", value=value, weight=weight) for value, weight in pairs)
    )
