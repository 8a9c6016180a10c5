"""The pictures of the main job, and the notes under them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.progress import SILENT, Progress
from ...figures.context import Backdrop
from ...figures.plots import to_png
from ...recurrence.zones import MapField
from ...reports.hazard_model import describe_vs30
from ...reports.hazard_raster import PICTURED_BANDS
from ..geology import geology_shapes
from .analysis import Analysis
from .rates import EVEN_RECORD


def drawings(found: Analysis) -> dict[str, Callable[[], Any]]:
    """What draws each picture, by the name of its file."""

    def backdrop(topic: str) -> Backdrop:
        return Backdrop(found.simulated, geology_shapes(found.geology, SILENT), footnote(found, topic))

    draw = {
        "recurrence": partial(found.recurrence.map, MapField.RETURN_PERIOD, backdrop("recurrence")),
        "b_value": partial(found.recurrence.map, MapField.B, backdrop("recurrence")),
        "intensity": partial(found.rates.raster.plot, 0, backdrop("intensity")),
    }
    for band, name in enumerate(hazard_pictures(found)):
        draw[name] = partial(found.hazard.motions.plot, band, backdrop("hazard"))
    spread = found.spread
    for name, raster in {"hazard_q16": spread.low, "hazard_q84": spread.high, "ruling_source": spread.ruling}.items():
        draw[name] = partial(raster.plot, 0, backdrop("hazard"))
    if found.districts is not None:
        plain = Backdrop(found.simulated, footnote=footnote(found, "districts"))
        draw["deaths_per_million"] = partial(found.districts.risk.plot, True, plain)
        draw["deaths_per_year"] = partial(found.districts.risk.plot, False, plain)
    return dict(draw)


def draw_pictures(found: Analysis, progress: Progress) -> dict[str, bytes]:
    return {name: to_png(draw()) for name, draw in progress.each(list(drawings(found).items()))}


def footnote(found: Analysis, topic: str) -> str:
    """What a picture must say when it travels without the report."""
    observation = found.record.observation
    years, limits, detection = observation.years, (observation.start, observation.end), found.detection
    if topic in ("hazard", "districts"):
        detection = found.built.fit.detection
        years, limits = detection.epoch_years.sum(), (detection.events.time.min(), detection.events.time.max())
    start, end = (np.datetime_as_string(time, "M") for time in limits)
    period = tr("From {years:.1f} years of observation, {start} to {end}.", years=years, start=start, end=end)
    if np.median(detection.years[detection.tile, detection.bin]) < EVEN_RECORD * years:
        period += " " + tr("Smaller events count for fewer of them.")
    remarks = {
        "recurrence": tr("Each value is for a whole cell, and counts aftershocks too."),
        "intensity": tr("Smoothed from all depths, aftershocks included."),
        "hazard": tr(
            "Vs30 {vs30}. A screening estimate, not the map of a building code.",
            vs30=describe_vs30(found.hazard.plan.vs30),
        ),
    }
    if found.districts is not None:
        remarks["districts"] = found.districts.risk.caveat
    note = f"{period} {remarks[topic]} SeismoRisk."
    if not found.credits:
        return note
    return " ".join([note, tr("Data: {credits}.", credits="; ".join(found.credits))])


def sheet_notes(found: Analysis, topic: str) -> str:
    """The sources and assumptions under a printed map."""
    layers = [found.record.events.origin.layer, *found.geology.values()]
    names = ", ".join(layer.name for layer in layers if layer is not None and layer.name)
    lines = [tr("Sources: {layers}; coasts from Natural Earth.", layers=names), footnote(found, topic)]
    if topic == "hazard":
        model = found.hazard.plan.model
        lines.append(
            tr(
                "Poisson occurrence at {points} point sources and on {faults} fault planes. Ground motion by {models}.",
                points=len(model.points),
                faults=len(model.faults),
                models=", ".join(dict.fromkeys(each.name for each in model.ground_motion_models)),
            )
        )
    return "\n".join([*lines, tr("report.html lists every assumption and warning.")])


def hazard_pictures(found: Analysis) -> list[str]:
    bands = min(len(found.hazard.plan.bands), PICTURED_BANDS)
    return ["hazard", *(f"hazard_{number}" for number in range(2, bands + 1))]
