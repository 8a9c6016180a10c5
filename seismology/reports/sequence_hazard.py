"""The report and summary of the hazard curves of listed shocks."""

from __future__ import annotations

from typing import Any

from ..core.messages import Message, tr
from ..hazard.sequence_results import SequenceHazard
from .page import Page

ALGORITHM = "sequencehazard"
TITLE = Message("Sequence hazard at a site")


def describe(page: Page, result: SequenceHazard) -> None:
    page.figure(result.plot(), tr("Left: the curves with all the aftershocks. Right: what the first a of them add."))
    header = [column.alias for column in result.columns()[1:]]
    page.table(header, zip(result.levels_g, result.psha, result.apsha[-1], result.spsha[-1]))


def summary(result: SequenceHazard) -> dict[str, Any]:
    return {name: getattr(result, name) for name in ("imt", "levels_g", "psha", "apsha", "spsha")}
