"""Smoothed rates."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from ..core.messages import Message, number, tr
from ..io.saved_models import spatial_model
from ..spatial.rate_maps import SmoothedSeismicity
from ..spatial.smoothing.components import TREND, Part
from ..spatial.smoothing.kernels import Kernel
from ..spatial.smoothing.learning import Smoothed
from .page import Page

ALGORITHM = "smoothseismicity"
TITLE = Message("Smooth seismicity")


def summary(found: SmoothedSeismicity) -> dict[str, Any]:
    smoothed = found.smoothed
    parts = [
        {"weight": weight, **(asdict(part) if isinstance(part, Kernel) else {"kind": part})}
        for part, weight in smoothed.parts.items()
    ]
    model = spatial_model(smoothed.process, found.events)
    return {"n": smoothed.n, "damping": smoothed.damping, "parts": parts, "model": model}


def describe(page: Page, found: SmoothedSeismicity) -> None:
    rates = found.to_raster()
    page.figure(rates.plot(), rates.classes().title)
    describe_blend(page, found.smoothed)
    parts = sorted(found.smoothed.parts.items(), key=lambda item: -item[1])
    page.table([tr("Part"), tr("Weight")], ([_name(part), weight] for part, weight in parts))


def describe_blend(page: Page, found: Smoothed) -> None:
    kernels = {part: weight for part, weight in found.parts.items() if isinstance(part, Kernel)}
    page.paragraph(
        tr("The smoothing was chosen by how well the earlier events forecast the later ones."),
        tr("An event in a burst of n has the weight n^-{damping:g}.", damping=found.damping),
        tr(
            "Of the weight, {stretched:.0%} is in kernels stretched along the seismicity, {recent:.0%} favours recent "
            "events, and {geology:.0%} uses the covariates.",
            stretched=sum(weight for part, weight in kernels.items() if part.stretched),
            recent=sum(weight for part, weight in kernels.items() if part.recent),
            geology=sum(weight for part, weight in kernels.items() if part.tilted) + found.parts.get(TREND, 0),
        ),
    )


def _name(part: Part) -> str:
    if not isinstance(part, Kernel):
        return tr("Trend in the covariates") if part == TREND else tr("Uniform")
    width = (
        tr("{size:g} x the distance to neighbour {rank}", size=part.size, rank=part.rank)
        if part.rank
        else f"{number(part.size, '.3g')} km"
    )
    traits = {tr("stretched"): part.stretched, tr("recent"): part.recent, tr("tilted by the covariates"): part.tilted}
    return ", ".join([width, *(name for name, has in traits.items() if has)])
