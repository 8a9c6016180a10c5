"""Smoothed rates."""

from __future__ import annotations

from dataclasses import asdict

from ...seismology.catalog.events import Catalog
from ...seismology.catalog.observation import Observation
from ...seismology.figures.maps import Backdrop, raster_map
from ...seismology.geo.raster import Raster
from ...seismology.io.saved_models import spatial_model
from ...seismology.reports.page import Page
from ...seismology.spatial.simulation import PointProcess
from ...seismology.spatial.smoothing.components import TREND
from ...seismology.spatial.smoothing.kernels import Kernel
from ...seismology.spatial.smoothing.learning import Smoothed
from ..i18n import tr
from ..job import Job
from ..legacy import write_raster, write_report, write_summary
from .rates import rate_classes


def write_smoothed(job: Job, found: Smoothed, catalog: Catalog, observation: Observation) -> None:
    grid, rates = found.window.grid, found.rate_map(observation.years)
    classes = rate_classes(rates, catalog.mag.min())
    write_raster(job, "OUTPUT", Raster(grid, rates[None], ("rate",)), lambda _: classes)

    def fill(page: Page) -> None:
        page.figure(raster_map(grid, rates, classes, Backdrop(job.simulated)), classes.title)
        describe_blend(page, found)
        parts = sorted(found.parts.items(), key=lambda item: -item[1])
        page.table([tr("Part"), tr("Weight")], ([_name(part), weight] for part, weight in parts))

    write_report(job, fill)
    if job.given("SUMMARY"):
        parts = [
            {"weight": weight, **(asdict(part) if isinstance(part, Kernel) else {"kind": part})}
            for part, weight in found.parts.items()
        ]
        process = PointProcess(grid, found.share * found.n / grid.areas_km2())
        write_summary(
            job,
            {"n": found.n, "damping": found.damping, "parts": parts, "model": spatial_model(process, catalog)},
            observation,
        )
    job.set_figures(N=found.n, RATE=found.n / observation.years)


def describe_blend(page: Page, found: Smoothed) -> None:
    kernels = {part: weight for part, weight in found.parts.items() if isinstance(part, Kernel)}
    page.paragraph(
        tr("The smoothing was chosen by how well the earlier events foretell the later ones."),
        tr("An event in a burst of n has the weight n^-{damping:g}.", damping=found.damping),
        tr(
            "Of the weight, {stretched:.0%} is in kernels stretched along the seismicity, {recent:.0%} favours recent "
            "events, and {geology:.0%} uses the covariates.",
            stretched=sum(weight for part, weight in kernels.items() if part.stretched),
            recent=sum(weight for part, weight in kernels.items() if part.recent),
            geology=sum(weight for part, weight in kernels.items() if part.tilted) + found.parts.get(TREND, 0),
        ),
    )


def _name(part: Kernel | str) -> str:
    if not isinstance(part, Kernel):
        return tr("Trend in the covariates") if part == TREND else tr("Even")
    width = (
        tr("{size:g} x the distance to neighbour {rank}", size=part.size, rank=part.rank)
        if part.rank
        else f"{part.size:.3g} km"
    )
    traits = {tr("stretched"): part.stretched, tr("recent"): part.recent, tr("tilted by the covariates"): part.tilted}
    return ", ".join([width, *(name for name, has in traits.items() if has)])
