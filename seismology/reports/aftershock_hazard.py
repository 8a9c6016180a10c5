"""The report and summary of an aftershock hazard map."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..core.messages import Message, tr
from ..hazard.sequence_results import AftershockHazard
from ..io.rasters import preview_step
from .hazard_model import aftershock_assumptions
from .page import Page

ALGORITHM = "aftershockhazard"
TITLE = Message("Aftershock hazard map")
MOST_MAPS = 6


def describe(page: Page, result: AftershockHazard) -> None:
    grid = result.grid.thinned(preview_step(result.grid, len(result.bands)))
    shown = replace(result, bands=result.bands[:MOST_MAPS], chances=result.chances[:MOST_MAPS], grid=grid)
    preview = shown.to_raster().gathered()
    for band in range(len(shown.bands)):
        page.figure(preview.plot(band), preview.classes(band).title)
    page.caution(
        tr("This is not an official forecast. It leaves out the small chance of a shock larger than the first.")
    )
    page.bullets(aftershock_assumptions(result.aftershocks, [result.shock.regime]))


def summary(result: AftershockHazard) -> dict[str, Any]:
    return {"expected_aftershocks": result.expected, "bands": result.names, "highest_chances": result.highest_chances}
