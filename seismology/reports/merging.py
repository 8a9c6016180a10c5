"""The report and summary of a merger."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from ..core.messages import Message, joined, number, tr
from ..quality.coverage import Coverage
from ..quality.merging.figure import conversions_figure, history_figure
from ..quality.merging.merger import Merged
from ..quality.merging.scales import Scale
from .page import Page

ALGORITHM = "mergecatalogs"
TITLE = Message("Merge catalogues")
MOST_PLOTS, MOST_SUSPECTS = 6, 20


def summary(merged: Merged) -> dict[str, Any]:
    scales = [
        {
            "catalog": merged.inputs[scale.catalog].name,
            "type": str(scale.family),
            "events": len(scale.mag),
            "conversion": scale.conversion and asdict(scale.conversion),
        }
        for scale in merged.scales
    ]
    return {"n": len(merged.catalog), "suspects": merged.suspect.sum(), "catalogs": _catalogs(merged), "scales": scales}


def _catalogs(merged: Merged) -> list[dict[str, Any]]:
    listed = merged.rows >= 0
    found = []
    for at, each in enumerate(merged.inputs):
        cover = Coverage.of(each.events)
        box = cover.extent
        found.append(
            {
                "name": each.name,
                "first": cover.first,
                "last": cover.last,
                "extent": [box.west, box.east, box.south, box.north],
                "events": len(each.events),
                "matched": np.sum(listed[at] & (listed.sum(axis=0) > 1)),
                "used": np.sum(merged.source == at),
                "suspects": np.sum(listed[at] & merged.suspect),
            }
        )
    return found


def describe(page: Page, merged: Merged) -> None:
    caption = tr("Each earthquake, by the catalogue that gave its time and place. Small ones are thinned out.")
    page.figure(history_figure(merged), caption)
    header = [tr("Catalogue"), tr("Period"), tr("West, east, south, north"), tr("Events")]
    header += [tr("Also in another"), tr("Gave the time and place"), tr("Suspects")]
    page.table(header, map(_catalog_row, _catalogs(merged)))

    page.heading(tr("Magnitudes"))
    header = [tr("Catalogue"), tr("Magnitude type"), tr("Events"), tr("Pairs fitted"), tr("Mean difference")]
    page.table([*header, tr("Scatter"), tr("Conversion")], [_scale_row(merged, scale) for scale in merged.scales])
    if fitted := [scale for scale in merged.scales if scale.conversion is not None][:MOST_PLOTS]:
        caption = tr("Earthquakes with two magnitudes. Pairs near either catalogue's lower limit are not fitted.")
        page.figure(conversions_figure(merged, fitted), caption)

    if merged.suspect.any():
        page.heading(tr("The largest suspects"))
        suspects = merged.catalog[merged.suspect]
        shown = suspects[np.argsort(-suspects.mag, kind="stable")[:MOST_SUSPECTS]]
        names = [merged.inputs[at].name for at in merged.source[shown.row]]
        times = np.char.replace(np.datetime_as_string(shown.time, "s"), "T", " ")
        places = [joined(number(degrees, ".2f") for degrees in place) for place in zip(shown.lon, shown.lat)]
        header = [tr("Time (UTC)"), tr("Longitude, latitude"), tr("Depth (km)"), tr("Magnitude"), tr("Catalogue")]
        page.table(header, zip(times, places, shown.depth_km, shown.mag, names))


def _catalog_row(found: dict[str, Any]) -> list[Any]:
    period = " \u2013 ".join(np.datetime_as_string(found[end], "M") for end in ("first", "last"))
    box = joined(number(edge, ".1f") for edge in found["extent"])
    return [found["name"], period, box, *(number(found[key], ",") for key in ("events", "matched", "used", "suspects"))]


def _scale_row(merged: Merged, scale: Scale) -> list[Any]:
    start = [merged.inputs[scale.catalog].name, scale.family, number(len(scale.mag), ",")]
    fit = scale.conversion
    if fit is None:
        return [*start, "", "", "", tr("none: too few pairs") if scale.is_unchecked else tr("the common scale")]
    formula = fit.formula if fit.changes else tr("none needed")
    return [*start, number(fit.pairs, ","), number(fit.difference, "+.2f"), number(fit.sd, ".2f"), formula]
