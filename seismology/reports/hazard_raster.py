"""The report and summary of a hazard map."""

from __future__ import annotations

from typing import Any

from ..core.messages import Message
from ..hazard.map_result import HazardRaster
from .hazard_model import describe_model, faults_in_reach
from .logic_tree import describe_quantiles
from .page import Page

ALGORITHM = "hazardraster"
TITLE = Message("Hazard map")
PICTURED_BANDS = 6


def describe(page: Page, found: HazardRaster) -> None:
    of_mean = found.plan.band_quantiles.count(None)
    first_of_quantiles = range(of_mean, len(found.plan.bands), of_mean)
    for band in (*range(min(of_mean, PICTURED_BANDS)), *first_of_quantiles):
        page.figure(found.plot(band), found.motions.classes(band).title)
    if found.increase is not None:
        page.figure(found.increase.plot(), found.plan.names[0])
    describe_quantiles(page, found.plan.model, found.plan.quantiles)
    faults = faults_in_reach(found.plan.model, found.plan.grid)
    describe_model(page, found.plan.model, found.plan.vs30, found.plan.ground, listed_faults=faults)


def summary(found: HazardRaster) -> dict[str, Any]:
    bands = []
    for (imt, years), quantile, top in zip(found.plan.bands, found.plan.band_quantiles, found.max_g):
        band = {"imt": imt, "return_period": years, "max_cm_s" if imt == "PGV" else "max_g": top}
        bands.append(band if quantile is None else {**band, "quantile": quantile})
    return {"bands": bands}
