"""The pictures and the printed sheets of the main job, and the notes under them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.progress import Progress
from ...figures.context import Backdrop
from ...figures.legends import round_number
from ...figures.plots import to_pdf, to_png
from ...recurrence.zones import MapField
from ...reports.hazard_model import describe_vs30
from ...reports.hazard_raster import PICTURED_BANDS
from .analysis import Analysis
from .context import Context
from .rates import EVEN_RECORD

DESIGN_LIFE_YEARS = 50


@dataclass(frozen=True)
class Sheet:
    """One map. ``name`` is that of its picture, and ``band`` counts from 0 among those of the hazard map."""

    name: str
    title: str
    subtitle: str
    notes: str
    plot: Callable[[Backdrop], Any]
    backdrop: Backdrop
    band: int = 0

    def drawing(self) -> Any:
        """A figure for the screen."""
        return self.plot(replace(self.backdrop, title=self.title, subtitle=self.subtitle))

    def printed(self) -> Any:
        """A figure that fills a page, with all the notes."""
        words = {"title": self.title, "subtitle": self.subtitle, "footnote": self.notes}
        return self.plot(replace(self.backdrop, printed=True, **words))  # type: ignore[arg-type]


def sheets(found: Analysis) -> list[Sheet]:
    """Every printed map, in order: each band of the hazard, the rate, the recurrence, b, and any deaths."""
    return _Sheets(Context.of(found)).printed()


def drawings(found: Analysis) -> dict[str, Callable[[], Any]]:
    """What draws each picture, by the name of its file."""
    maker = _Sheets(Context.of(found))
    pictured = [sheet for sheet in maker.printed() if sheet.band < PICTURED_BANDS]
    return {sheet.name: sheet.drawing for sheet in (*pictured, *maker.only_pictured())}


def draw_pictures(found: Analysis, progress: Progress) -> dict[str, bytes]:
    return {name: to_png(draw(), progress) for name, draw in progress.each(list(drawings(found).items()))}


def print_sheets(found: Analysis, progress: Progress) -> bytes:
    """All the sheets as one PDF."""
    return to_pdf((sheet.printed() for sheet in progress.each(sheets(found))), tr("Risk maps"), progress)


def hazard_pictures(found: Analysis) -> list[str]:
    return [hazard_name(band) for band in range(min(len(found.hazard.plan.bands), PICTURED_BANDS))]


def hazard_name(band: int) -> str:
    return f"hazard_{band + 1}" if band else "hazard"


class _Sheets:
    """Makes the sheets of one run, which share their context."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.found = found = context.found
        geology = {kind: layer.shapes() for kind, layer in context.geology.items()}
        districts = None if found.districts is None else found.districts.shapes
        extent = found.hazard.plan.grid.extent.in_lonlat()
        self.backdrop = Backdrop(found.simulated, geology, towns=found.towns, districts=districts, extent=extent)

    def printed(self) -> list[Sheet]:
        found = self.found
        made = [self._hazard(band) for band in range(len(found.hazard.plan.bands))]
        rates = found.rates.raster
        made.append(
            self._sheet(
                "intensity", "intensity", tr("Where earthquakes happen"), rates.classes().title, partial(rates.plot, 0)
            )
        )
        periods, title = found.nearby.raster, tr("How often large earthquakes recur")
        made.append(self._sheet("recurrence", "recurrence", title, periods.classes().title, partial(periods.plot, 0)))
        title, subtitle = tr("The share of large earthquakes"), found.recurrence.style(MapField.B).classes.title
        made.append(self._sheet("b_value", "cells", title, subtitle, partial(found.recurrence.map, MapField.B)))
        return made + self._deaths("deaths_per_million", per_million=True)

    def only_pictured(self) -> list[Sheet]:
        spread = self.found.spread
        rasters = {"hazard_q16": spread.low, "hazard_q84": spread.high, "ruling_source": spread.ruling}
        made = [self._sheet(name, "hazard", "", "", partial(raster.plot, 0)) for name, raster in rasters.items()]
        return made + self._deaths("deaths_per_year", per_million=False)

    def notes(self, topic: str) -> str:
        lines = [self._caveat(topic)]
        if topic == "hazard":
            model = self.found.hazard.plan.model
            lines.append(
                tr(
                    "Poisson occurrence at {points:,} point sources and on {faults} fault planes. "
                    "Ground motion by {models}.",
                    points=len(model.points),
                    faults=len(model.faults),
                    models=", ".join(dict.fromkeys(each.name for each in model.ground_motion_models)),
                )
            )
        lines.append(tr("report.html lists every assumption and warning."))
        return "\n".join([" ".join(lines), *self._credits(topic)])

    def _hazard(self, band: int) -> Sheet:
        hazard = self.found.hazard
        imt, years = hazard.plan.bands[band]
        measures = {"PGA": tr("peak ground acceleration"), "PGV": tr("peak ground velocity")}
        title = tr("Earthquake hazard: {measure}", measure=measures.get(imt, tr("spectral acceleration")))
        subtitle = tr(
            "{imt} with a {chance} % chance of being exceeded in 50 years (return period {years:g} years). "
            "Vs30 {vs30}.",
            imt=imt,
            chance=round_number(-100 * np.expm1(-DESIGN_LIFE_YEARS / years), 2),
            years=years,
            vs30=describe_vs30(hazard.plan.vs30),
        )
        sheet = self._sheet(hazard_name(band), "hazard", title, subtitle, partial(hazard.motions.plot, band))
        return replace(sheet, band=band)

    def _deaths(self, name: str, per_million: bool) -> list[Sheet]:
        if (risk := self.found.deaths) is None:
            return []
        subtitle = risk.style(per_million).classes.title
        sheet = self._sheet(
            name, "districts", tr("Earthquake risk by district"), subtitle, partial(risk.plot, per_million)
        )
        return [replace(sheet, backdrop=replace(sheet.backdrop, districts=None, sea_veiled=False))]

    def _sheet(self, name: str, topic: str, title: str, subtitle: str, plot: Callable[[Backdrop], Any]) -> Sheet:
        footnote = " ".join([self._caveat(topic), *self._credits(topic), "SeismoRisk."])
        return Sheet(name, title, subtitle, self.notes(topic), plot, replace(self.backdrop, footnote=footnote))

    def _credits(self, topic: str) -> list[str]:
        return self.context.credit_lines(of_hazard=topic in ("hazard", "districts"))

    def _caveat(self, topic: str) -> str:
        """What a picture must say when it travels without the report."""
        found = self.found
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
            "recurrence": found.nearby.caveat,
            "cells": tr(
                "Each value is for a whole cell, from M {mc:g} up, aftershocks included. "
                "The largest events may follow another b.",
                mc=found.record.mc,
            ),
            "intensity": tr("Smoothed from all depths, aftershocks included."),
            "hazard": tr(
                "Vs30 {vs30}. A screening estimate, not the map of a building code.",
                vs30=describe_vs30(found.hazard.plan.vs30),
            ),
        }
        if found.deaths is not None:
            remarks["districts"] = found.deaths.caveat
        return f"{period} {remarks[topic]}"
